//! A text as each of its possible readers takes it: calc, e-TeX, or TeX alone.

use super::parser::{Parse, Parser};
use super::{Cause, Fault, Lexeme, Mistake, Operand};
use crate::tex::{Type, Value};

/// Who reads a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grammar {
    Calc,
    /// As the inside of `\dimexpr` or its kin.
    Etex,
    /// One quantity, and nothing after it.
    Plain,
    /// One quantity, and then whatever the document goes on with.
    Operand,
    /// Two quantities with `<`, `=` or `>` between them, and then whatever follows.
    Test,
}

impl Parser<'_> {
    /// Reads the stream by `grammar`, and returns the value if it is known.
    pub fn read_by(mut self, grammar: Grammar, ty: Type) -> Parse<Option<Value>> {
        match grammar {
            Grammar::Calc => Ok(self.parse(ty.in_calc())?.expr.value().ok().flatten()),
            Grammar::Etex => {
                let value = self.etex(ty, &mut Operand::default())?.value;
                self.end(ty).map(|()| value)
            }
            Grammar::Plain => {
                let value = self.whole_operand(ty)?;
                self.end(ty).map(|()| value)
            }
            Grammar::Operand => self.whole_operand(ty),
            Grammar::Test => self.test(ty).map(|()| None),
        }
    }

    /// An operand whose e-TeX expression, if it has one, does not break off at a decimal point.
    fn whole_operand(&mut self, ty: Type) -> Parse<Option<Value>> {
        let operand = self.operand(ty)?;
        let ends_in_relax = self.stream.ahead().any(|token| token.name() == Some("relax"));
        if operand.unterminated > 0 && ends_in_relax && self.fraction_follows() {
            return Err(self.mistake(Mistake::Decimal));
        }
        Ok(operand.value)
    }

    fn fraction_follows(&self) -> bool {
        let is_digit = |lexeme: &Lexeme| matches!(lexeme, Lexeme::Char(b'0'..=b'9'));
        let mut ahead = self.stream.ahead();
        self.log.last().is_some_and(|(token, _)| is_digit(&token.lexeme))
            && ahead.next().is_some_and(|token| token.is_char(b'.'))
            && ahead.next().is_some_and(|token| is_digit(&token.lexeme))
    }

    fn test(&mut self, ty: Type) -> Parse<()> {
        self.whole_operand(ty)?;
        if self.fraction_follows() {
            return Err(self.mistake(Mistake::Decimal));
        }
        self.skip_spaces()?;
        if self.peek_char()?.is_some_and(|next| next.is_ascii_alphabetic() || b"+-*/!".contains(&next)) {
            return Err(self.mistake(Mistake::NoRelation));
        }
        self.relation()?;
        self.whole_operand(ty).map(drop)
    }

    /// Makes sure that nothing is left that TeX would print.
    fn end(&mut self, ty: Type) -> Parse<()> {
        self.skip_spaces()?;
        while self.peek_is("relax")? {
            self.bump();
            self.skip_spaces()?;
        }
        if self.peek_char()?.is_none() {
            // A command may be anything, and prints nothing for sure.
            let is_over = self.peek()?.is_none();
            return if is_over { Ok(()) } else { Err(self.fault(Cause::Unsupported("a command follows the value"))) };
        }
        let fault = self.unexpected(ty);
        match fault.cause {
            Cause::Mistake(Mistake::Unexpected) => {
                Err(Fault { cause: Cause::Mistake(Mistake::LeftOver), span: fault.span.start..self.stream.end })
            }
            _ => Err(fault),
        }
    }
}
