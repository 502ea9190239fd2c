//! The tokens of an expression as TeX sees them: a character each, with macros pasted in as text.

use std::ops::Range;
use std::rc::Rc;

use super::{Cause, Fault};
use crate::limits;
use crate::scope::{FileId, Place};
use crate::syntax::{Kind, Span, Tokens, readable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    Char(u8),
    Space,
    Open,
    Close,
    Name(Rc<str>),
    /// `#1`, with its slot and where it stands.
    Parameter(usize, Place),
    /// Digits that we do not know; with `true`, perhaps with a fraction.
    Digits(bool),
    /// A name or parameter that is taken to be one plain quantity.
    Assumed,
}

impl Lexeme {
    fn named(name: &[u8]) -> Self {
        Self::Name(str::from_utf8(name).map_or_else(|_| readable(name).into(), Rc::from))
    }
}

/// Where a token comes from, which decides how it can be written back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It stands in the expression.
    Written,
    /// It is part of this macro call, which can only be written back whole.
    Pasted(usize),
    /// It comes from a macro, and may be written out in its place.
    Inlined,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
    /// Where the white space and comments before it begin.
    pub gap: usize,
    pub origin: Origin,
}

impl Token {
    pub fn is_char(&self, byte: u8) -> bool {
        self.lexeme == Lexeme::Char(byte)
    }

    pub fn name(&self) -> Option<&str> {
        if let Lexeme::Name(name) = &self.lexeme { Some(name) } else { None }
    }

    pub fn fault(&self, cause: Cause) -> Fault {
        Fault { cause, span: self.span.clone() }
    }

    /// The token as TeX would print it, without a space after a name.
    pub fn spelling(&self) -> Vec<u8> {
        match &self.lexeme {
            &Lexeme::Char(byte) => vec![byte],
            Lexeme::Space => b" ".to_vec(),
            Lexeme::Open => b"{".to_vec(),
            Lexeme::Close => b"}".to_vec(),
            Lexeme::Name(name) => format!("\\{name}").into_bytes(),
            Lexeme::Parameter(slot, _) => format!("#{}", slot + 1).into_bytes(),
            Lexeme::Digits(_) | Lexeme::Assumed => b"?".to_vec(),
        }
    }
}

/// A macro call or parameter in the expression.
#[derive(Clone, Debug)]
pub(crate) struct Paste {
    /// The call with its arguments.
    pub span: Span,
    pub gap: usize,
}

/// Splits `range` of a file into TeX's tokens.
pub(crate) fn tokenize(tokens: &Tokens, file: FileId, range: Range<usize>) -> Vec<Token> {
    let mut list = Vec::with_capacity(tokens.extent(&range).len());
    let expl3 = tokens.is_expl3(tokens.span(range.start).start);
    let mut gap = tokens.gap(range.start).start;
    // An argument without braces ends with its one token.
    let is_undelimited = range.len() == 1
        && matches!(tokens.kind(range.start.wrapping_sub(1)), Some(Kind::Command | Kind::Close))
        && !matches!(tokens.kind(range.end), Some(Kind::Close | Kind::Mark(_)));
    for index in range.start..=range.end {
        let (before, span) = (tokens.gap(index), tokens.span(index));
        let mut add = |lexeme: Lexeme, span: Span| {
            let next = if lexeme == Lexeme::Space { gap } else { span.end };
            list.push(Token { lexeme, span, gap: std::mem::replace(&mut gap, next), origin: Origin::Written });
        };
        let after_word = index > 0
            && tokens
                .name(index - 1)
                .is_some_and(|name| name.first().is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'@'));
        if tokens.follows_blank_line(index) && !(index == range.end && is_undelimited) {
            add(Lexeme::Name("par".into()), before.end..before.end);
        } else if !expl3 && !after_word && tokens.text[before.clone()].first().is_some_and(|&byte| byte != b'%') {
            add(Lexeme::Space, before);
        }
        match tokens.kind(index).filter(|_| index < range.end) {
            None => break,
            Some(Kind::Open) => add(Lexeme::Open, span),
            Some(Kind::Close) => add(Lexeme::Close, span),
            Some(Kind::Command) => add(Lexeme::named(&tokens.bytes(index)[1..]), span),
            Some(Kind::Parameter) => add(
                Lexeme::Parameter(usize::from(tokens.text[span.end - 1] - b'1'), Place { file, token: index }),
                span,
            ),
            Some(Kind::Mark(_) | Kind::Text | Kind::Verbatim) => {
                for at in span {
                    match tokens.text[at] {
                        b'~' if expl3 => add(Lexeme::Space, at..at + 1),
                        b' ' | b'\t' if expl3 || matches!(tokens.text[at.saturating_sub(1)], b' ' | b'\t') => {}
                        b' ' | b'\t' => add(Lexeme::Space, at..at + 1),
                        byte => add(Lexeme::Char(byte), at..at + 1),
                    }
                }
            }
        }
    }
    list
}

/// Splits a text that is no part of a document.
pub(crate) fn tokenize_text(text: &[u8]) -> Vec<Token> {
    let tokens = Tokens::plain(text);
    tokenize(&tokens, FileId::MAX, 0..tokens.len())
}

/// Tokens that are still to be read.
#[derive(Debug)]
pub(crate) struct Stream {
    /// The next token is the last.
    stack: Vec<Token>,
    pub pastes: Vec<Paste>,
    /// How many more tokens macros may add.
    budget: usize,
    /// How many more macros that came from macros may expand.
    inner_macros: usize,
    /// Where the text ends.
    pub end: usize,
    /// How deep the parsers that read it are nested.
    pub(super) depth: usize,
}

impl Stream {
    pub fn new(mut tokens: Vec<Token>) -> Self {
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.reverse();
        Self {
            stack: tokens,
            pastes: Vec::new(),
            budget: limits::PASTED_TOKENS,
            inner_macros: limits::INNER_MACROS,
            end,
            depth: 0,
        }
    }

    /// The stream with a limit on the tokens that macros add, and no other.
    pub fn with_budget(self, budget: usize) -> Self {
        Self { budget, inner_macros: usize::MAX, ..self }
    }

    pub fn peek(&self) -> Option<&Token> {
        self.stack.last()
    }

    /// The tokens to come, in order.
    pub fn ahead(&self) -> impl Iterator<Item = &Token> {
        self.stack.iter().rev()
    }

    pub fn next(&mut self) -> Option<Token> {
        self.stack.pop()
    }

    /// Puts `tokens` before the rest.
    pub fn push(&mut self, tokens: impl DoubleEndedIterator<Item = Token>) {
        self.stack.extend(tokens.rev());
    }

    pub fn skip_spaces(&mut self) {
        while self.stack.pop_if(|token| token.lexeme == Lexeme::Space).is_some() {}
    }

    /// Reads an undelimited argument, with its braces if it has them.
    pub fn argument(&mut self) -> Option<Vec<Token>> {
        self.skip_spaces();
        let mut depth = 0_i64;
        let length = self.ahead().position(|token| {
            depth += i64::from(token.lexeme == Lexeme::Open) - i64::from(token.lexeme == Lexeme::Close);
            depth <= 0
        })?;
        (depth == 0).then(|| self.stack.drain(self.stack.len() - 1 - length..).rev().collect())
    }

    /// Reads an undelimited argument without its braces, and says where it ends.
    pub fn inner_argument(&mut self) -> Option<(Vec<Token>, Token)> {
        let mut tokens = self.argument()?;
        let last = tokens.last()?.clone();
        if last.lexeme == Lexeme::Close {
            tokens.pop();
            tokens.remove(0);
        }
        Some((tokens, last))
    }

    /// Puts `body` before the rest once more, at the cost of its length.
    pub fn repeat(&mut self, cause: &Token, body: &[Token]) -> Result<(), Fault> {
        let endless = || cause.fault(Cause::Limit("the loop runs too long, perhaps without end"));
        self.budget = self.budget.checked_sub(body.len() + 1).ok_or_else(endless)?;
        self.push(body.iter().cloned());
        Ok(())
    }

    /// Lets `read` have a stream of `tokens` that shares this one's limits.
    pub fn aside<T>(&mut self, tokens: Vec<Token>, read: impl FnOnce(&mut Self) -> T) -> T {
        let mut inner =
            Self { budget: self.budget, inner_macros: self.inner_macros, depth: self.depth, ..Self::new(tokens) };
        let result = read(&mut inner);
        self.budget = inner.budget;
        result
    }

    /// Replaces the call of a macro by `body`, in which `is_parameter` picks the tokens that stand for arguments.
    /// With `inline` the result may be written out; else the call can only be written back as it stands.
    pub fn expand(
        &mut self,
        call: &Token,
        arity: usize,
        body: &[Token],
        is_parameter: impl Fn(Place) -> bool,
        inline: bool,
    ) -> Result<(), Fault> {
        let fault = |cause: Cause| Fault { cause, span: call.span.clone() };
        let (mut arguments, mut end) = (Vec::with_capacity(arity), call.span.end);
        for _ in 0..arity {
            let (argument, last) =
                self.inner_argument().ok_or_else(|| fault(Cause::Mistake(super::Mistake::MissingArgument)))?;
            end = end.max(last.span.end);
            arguments.push(argument);
        }
        let origin = match call.origin {
            Origin::Pasted(paste) => {
                self.pastes[paste].span.end = self.pastes[paste].span.end.max(end);
                call.origin
            }
            _ if inline => Origin::Inlined,
            Origin::Written => {
                self.pastes.push(Paste { span: call.span.start..end, gap: call.gap });
                Origin::Pasted(self.pastes.len() - 1)
            }
            Origin::Inlined => {
                return Err(fault(Cause::Unsupported("a macro inside an inlined one has no certain value")));
            }
        };
        let before = self.stack.len();
        for token in body.iter().rev() {
            let replacement = match token.lexeme {
                Lexeme::Parameter(slot, place) if slot < arity && is_parameter(place) => &arguments[slot][..],
                _ => std::slice::from_ref(token),
            };
            let moved = |token: &Token| Token {
                lexeme: token.lexeme.clone(),
                span: call.span.start..end,
                gap: call.span.start,
                origin,
            };
            self.stack.extend(replacement.iter().rev().map(moved));
            if self.stack.len() - before >= self.budget.min(limits::PENDING_TOKENS) {
                break;
            }
        }
        if let Some(first) = self.stack[before..].last_mut() {
            first.gap = call.gap;
        }
        let endless = || call.fault(Cause::Limit("macros expand too far, perhaps without end"));
        let left = self.budget.checked_sub(self.stack.len() - before + 1);
        self.budget = left.filter(|_| self.stack.len() < limits::PENDING_TOKENS).ok_or_else(endless)?;
        self.inner_macros =
            self.inner_macros.checked_sub(usize::from(call.origin != Origin::Written)).ok_or_else(endless)?;
        Ok(())
    }
}
