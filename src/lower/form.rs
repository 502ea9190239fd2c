//! A piece of e-TeX expression, with what is needed to combine it safely with others.

use std::borrow::Cow;
use std::ops::Range;

use crate::tex::{Give, Type, Value};

/// A bit of the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// A token of the original, by its place in the log.
    Token(usize),
    /// The white space and comments before that token.
    Gap(usize),
    Text(Cow<'static, str>),
    /// Ends a number.
    Space,
}

pub(super) type Pieces = Vec<Piece>;

pub(super) fn text(text: impl Into<Cow<'static, str>>) -> Pieces {
    vec![Piece::Text(text.into())]
}

/// The tokens of `range` with what stands between them.
pub(super) fn copy(range: Range<usize>) -> Pieces {
    range.flat_map(|at| [Piece::Gap(at), Piece::Token(at)]).skip(1).collect()
}

/// An operator with the author's spacing.
pub(super) fn operator(at: usize) -> Pieces {
    vec![Piece::Gap(at), Piece::Token(at), Piece::Gap(at + 1)]
}

/// `\numexpr…\relax` or one of its kin.
pub(super) fn wrapped(ty: Type, inside: Pieces) -> Pieces {
    let command = match ty {
        Type::Integer => "\\numexpr",
        Type::Dimen => "\\dimexpr",
        Type::Glue => "\\glueexpr",
    };
    [text(command), inside, text("\\relax")].concat()
}

/// How tightly a form holds together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// TeX reads it without e-TeX.
    #[default]
    Bare,
    /// One factor of an e-TeX expression.
    Factor,
    Product,
    Sum,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub pieces: Pieces,
    pub level: Level,
    pub value: Option<Value>,
    /// Whether a macro or parameter is in it, whose name must stay even if its value is known.
    pub pinned: bool,
    /// What it can give, where that matters; else `Rigid`.
    pub give: Give,
    /// Whether `plus` or `minus` may stand in it outside any expression.
    pub spelled: bool,
    /// Whether an infinite stretch may have become zero, and kept its order.
    pub vanishing: bool,
    /// Whether it begins with a register, so that a sign in front negates all of it.
    pub negatable: bool,
    /// If it equals a whole number times something that takes a coefficient: both.
    pub multiple: Option<(i32, Pieces)>,
    /// If it is just a register or an e-TeX expression, perhaps with a sign: its type.
    pub register: Option<Type>,
    /// If it is in the author's parentheses: what is inside.
    pub inner: Option<Box<Form>>,
}

impl Form {
    pub fn bare(pieces: Pieces) -> Self {
        Self { pieces, ..Self::default() }
    }

    /// Something that TeX reads as a register of type `ty`.
    pub fn internal(ty: Type, pieces: Pieces) -> Self {
        Self { multiple: Some((1, pieces.clone())), register: Some(ty), negatable: true, ..Self::bare(pieces) }
    }

    /// The value, if it may replace the text.
    pub fn constant(&self) -> Option<Value> {
        self.value.filter(|_| !self.pinned)
    }

    /// The form without the author's outer parentheses.
    pub fn stripped(mut self) -> Self {
        while let Some(inner) = self.inner.take() {
            self = *inner;
        }
        self
    }

    /// The pieces, in parentheses if they hold together less than `level`.
    pub fn at_most(self, level: Level) -> Pieces {
        if self.level <= level { self.pieces } else { [text("("), self.pieces, text(")")].concat() }
    }

    /// The kind of e-TeX expression that it needs, if calc reads it as `ty`.
    pub fn kind(&self, ty: Type) -> Type {
        match ty {
            Type::Integer => ty,
            _ if self.give > Give::Rigid => Type::Glue,
            _ => Type::Dimen,
        }
    }

    /// The form as something that TeX reads like a register, perhaps with a sign.
    pub fn into_register(self, ty: Type) -> Pieces {
        let form = self.stripped();
        if form.register.is_some() { form.pieces } else { wrapped(form.kind(ty), form.pieces) }
    }
}
