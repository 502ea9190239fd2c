//! What TeX fetches instead of scanning: registers, counters and e-TeX expressions (§413).

use super::parser::{Parse, Parser};
use super::{Cause, Lexeme, Mistake, Operand, Token};
use crate::facts::Selector;
use crate::syntax::readable;
use crate::tex::{Give, Type, Value};

/// A quantity that TeX fetches instead of scanning.
#[derive(Clone, Copy, Debug)]
pub(super) struct Internal {
    pub ty: Type,
    pub value: Option<Value>,
    pub give: Give,
}

impl Parser<'_> {
    /// A register, a counter's `\value` or an e-TeX expression, if one comes next.
    pub(super) fn internal(&mut self, operand: &mut Operand) -> Parse<Option<Internal>> {
        operand.unterminated = 0;
        if let Some(quantity) = self.peek_register()? {
            self.bump();
            self.nested(|parser| parser.selector(quantity.selector, operand))?;
            operand.looked_up = true;
            return Ok(Some(Internal { ty: quantity.ty, value: quantity.value, give: quantity.give }));
        }
        let ty = match self.peek()?.and_then(Token::name) {
            Some("value") => {
                self.bump();
                return self.counter(operand).map(Some);
            }
            Some("numexpr") => Type::Integer,
            Some("dimexpr") => Type::Dimen,
            Some("glueexpr") => Type::Glue,
            _ => return Ok(None),
        };
        self.bump();
        let internal = self.nested(|parser| parser.etex(ty, operand))?;
        if self.peek_is("relax")? && operand.unterminated == 0 {
            self.bump();
        } else {
            operand.unterminated += 1;
        }
        Ok(Some(internal))
    }

    fn selector(&mut self, selector: Selector, operand: &mut Operand) -> Parse<()> {
        if matches!(selector, Selector::Number | Selector::NumberAndFont) {
            operand.unterminated = self.operand(Type::Integer)?.unterminated;
        }
        if matches!(selector, Selector::NumberAndFont | Selector::FontAndNumber) {
            self.skip_spaces()?;
            match self.peek()?.and_then(Token::name) {
                Some("font") => drop(self.bump()),
                Some("textfont" | "scriptfont" | "scriptscriptfont") => {
                    self.bump();
                    self.scan(Type::Integer)?;
                }
                _ => return Err(self.fault(Cause::Unsupported("the font is named in a way that cannot be followed"))),
            }
        }
        if selector == Selector::FontAndNumber {
            self.scan(Type::Integer)?;
        }
        Ok(())
    }

    /// The counter named by the next argument. However its name is put together, it is an integer register.
    pub(super) fn counter(&mut self, operand: &mut Operand) -> Parse<Internal> {
        let name = self.raw_argument()?;
        let value = self.names.counter(name.trim_start_matches('{').trim_end_matches('}'));
        operand.looked_up = true;
        Ok(Internal { ty: Type::Integer, value: value.map(Value::Integer), give: Give::Rigid })
    }

    /// Takes an argument without expanding it, and returns its text.
    pub(super) fn raw_argument(&mut self) -> Parse<String> {
        self.skip_raw_spaces();
        let argument = self.stream.argument().ok_or_else(|| self.mistake(Mistake::MissingArgument))?;
        let (length, text): (usize, Vec<u8>) = (argument.len(), argument.iter().flat_map(Token::spelling).collect());
        if matches!(argument[0].lexeme, Lexeme::Parameter(..)) {
            return Err(self.fault(Cause::Unsupported("a parameter without braces may be several arguments")));
        }
        self.stream.push(argument.into_iter());
        for _ in 0..length {
            self.bump();
        }
        Ok(readable(&text))
    }
}
