//! A text that cannot be read, parsed loosely, so that a rule can change it at the place of the fault.

use std::ops::Range;

use logos::Logos;

use super::slot::{Slot, Trouble};
use crate::calc::{Grammar, Mistake, tokenize_text};
use crate::finding::Safety;
use crate::syntax::{Span, Tokens};
use crate::tex::{Give, Type};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
pub(super) enum Piece {
    #[regex(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+")]
    Number,
    #[regex("[A-Za-z]+")]
    Word,
    /// With its arguments, so that no repair reaches into a measured text.
    #[regex(r"\\[A-Za-z@]+", take_arguments)]
    Command,
    #[regex(r"\\(dim|num|glue)expr")]
    Expression,
    #[token(r"\relax")]
    Relax,
    #[regex("[-+]")]
    Sign,
    #[regex(r"\*|×|\\times|\\cdot")]
    Times,
    #[token("/")]
    Over,
    #[regex("[({]")]
    Open,
    #[regex("[)}]")]
    Close,
    #[regex(r"\\[^A-Za-z@]")]
    Other,
}

fn take_arguments(lexer: &mut logos::Lexer<Piece>) {
    let rest = Tokens::plain(lexer.remainder().as_bytes());
    let groups = rest.level(0..rest.len()).take_while(|&at| rest.group(at).is_some());
    if let Some(last) = groups.last().filter(|_| !matches!(lexer.slice(), r"\maxof" | r"\minof")) {
        lexer.bump(rest.span(rest.after(last) - 1).end);
    }
}

struct Part {
    piece: Piece,
    span: Span,
    /// How many parentheses and e-TeX expressions are open around it, and the innermost of those expressions.
    depth: usize,
    expression: Option<Type>,
}

/// A changed text, which may hold more faults.
pub(super) struct Repair {
    pub text: String,
    pub safety: Safety,
}

pub(super) struct Typo<'a, 'b, 'c> {
    pub slot: &'c Slot<'a, 'b>,
    pub text: &'c str,
    pub trouble: Trouble,
    /// The part at fault.
    pub at: usize,
    parts: Vec<Part>,
}

impl<'a, 'b, 'c> Typo<'a, 'b, 'c> {
    /// `None` unless `text` is wrong by `grammar`.
    pub fn new(slot: &'c Slot<'a, 'b>, text: &'c str, grammar: Grammar) -> Option<Self> {
        let (trouble, fault) = Trouble::of(slot.verdict_by(grammar, &tokenize_text(text.as_bytes())))?;
        let parts = parts(text, (grammar == Grammar::Etex).then_some(slot.ty));
        Some(Self { slot, text, trouble, at: parts.partition_point(|part| part.span.end <= fault.start), parts })
    }

    pub fn is(&self, mistake: Mistake) -> bool {
        self.trouble == Trouble::Mistake(mistake)
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// The text of the part at `index`, if it is such a `piece`.
    pub fn get(&self, index: usize, piece: Piece) -> Option<&'c str> {
        self.parts.get(index).filter(|part| part.piece == piece).map(|part| &self.text[part.span.clone()])
    }

    pub fn has(&self, index: usize, piece: Piece) -> bool {
        self.get(index, piece).is_some()
    }

    /// The index before the fault. At the start of the text, no part has it.
    pub fn before(&self) -> usize {
        self.at.checked_sub(1).unwrap_or(self.len())
    }

    fn extent(&self, parts: &Range<usize>) -> Span {
        let start = self.parts.get(parts.start).map_or(self.text.len(), |part| part.span.start);
        start..self.parts.get(parts.clone()).and_then(<[Part]>::last).map_or(start, |part| part.span.end)
    }

    pub fn source(&self, parts: &Range<usize>) -> &'c str {
        &self.text[self.extent(parts)]
    }

    /// What is kept of a value that stands at the fault.
    pub fn wanted_type(&self) -> Type {
        self.expression().unwrap_or_else(|| self.slot.kept_type())
    }

    pub fn expression(&self) -> Option<Type> {
        self.parts.get(self.at)?.expression
    }

    /// The parts from `start` up to the next operator, if there are any.
    pub fn factor_from(&self, start: usize) -> Option<Range<usize>> {
        let depth = self.parts.get(start)?.depth;
        let goes_on = |part: &&Part| {
            let is_stretch = matches!(&self.text[part.span.clone()], "plus" | "minus");
            let is_operator = matches!(part.piece, Piece::Sign | Piece::Times | Piece::Over) || is_stretch;
            part.depth > depth || (part.depth == depth && !is_operator)
        };
        Some(start..start + self.parts[start..].iter().take_while(goes_on).count()).filter(|parts| !parts.is_empty())
    }

    /// The parts of the term that ends before the operator at `end`, without its sign.
    pub fn term_before(&self, end: usize) -> Option<Range<usize>> {
        let depth = self.parts.get(end)?.depth;
        let goes_on = |part: &&Part| part.depth > depth || (part.depth == depth && part.piece != Piece::Sign);
        let start = end - self.parts[..end].iter().rev().take_while(goes_on).count();
        let sign = start.wrapping_sub(2);
        let is_whole = !self.has(start.wrapping_sub(1), Piece::Sign)
            || !(self.has(sign, Piece::Times) || self.has(sign, Piece::Over));
        (start < end && is_whole).then_some(start..end)
    }

    pub fn replaced(&self, parts: Range<usize>, new: &str, safety: Safety) -> Repair {
        let Span { start, end } = self.extent(&parts);
        let ends_name = crate::syntax::trailing_word(&self.text.as_bytes()[..start]).0.ends_with(b"\\");
        let space = if ends_name && new.starts_with(char::is_alphabetic) { " " } else { "" };
        Repair { text: [&self.text[..start], space, new, &self.text[end..]].concat(), safety }
    }

    /// The text with `number` times `length` in the place of `parts`. A macro is multiplied whole, and a whole number
    /// multiplies the stretch too.
    pub fn with_product(&self, parts: Range<usize>, number: &str, length: &Range<usize>) -> Option<Repair> {
        let (slot, ty, is_fraction) = (self.slot, self.wanted_type(), number.contains(['.', ',']));
        let is_macro = |name: &str| slot.view.analysis.may_be_macro(&name.as_bytes()[1..]);
        let has_macro = length.clone().filter_map(|at| self.get(at, Piece::Command)).any(is_macro);
        let length = if has_macro { format!("({})", self.source(length)) } else { self.source(length).into() };
        let loses_stretch = slot.expressions(&length, ty)?.iter().any(|parsed| parsed.expr.give() > Give::Rigid);
        let product = if is_fraction { format!(r"{length}*\real{{{number}}}") } else { format!("{length}*{number}") };
        let calc_reads = slot.grammars[..] == [Grammar::Calc] && self.expression().is_none();
        let exact = slot.exact_form(&product, ty).filter(|exact| !calc_reads || !exact.contains("expr"));
        let safety = if is_fraction && loses_stretch && ty == Type::Glue { Safety::Likely } else { Safety::Safe };
        (ty != Type::Integer).then(|| self.replaced(parts, &exact.unwrap_or(product), safety))
    }
}

/// `outermost` is the type of the e-TeX expression that all of `text` is, if it is one.
fn parts(text: &str, outermost: Option<Type>) -> Vec<Part> {
    let mut open: Vec<(Piece, Option<Type>)> = Vec::new();
    let part = |(piece, span): (Result<Piece, ()>, Span)| {
        let piece = piece.unwrap_or(Piece::Other);
        open.pop_if(|(opener, _)| {
            matches!((*opener, piece), (Piece::Open, Piece::Close) | (Piece::Expression, Piece::Relax))
        });
        let (depth, expression) = (open.len(), open.last().map_or(outermost, |(_, ty)| *ty));
        match (piece, &text[span.clone()]) {
            (Piece::Open, _) => open.push((piece, expression)),
            (Piece::Expression, r"\numexpr") => open.push((piece, Some(Type::Integer))),
            (Piece::Expression, r"\dimexpr") => open.push((piece, Some(Type::Dimen))),
            (Piece::Expression, _) => open.push((piece, Some(Type::Glue))),
            _ => {}
        }
        Part { piece, span, depth, expression }
    };
    Piece::lexer(text).spanned().map(part).collect()
}
