//! How an operand begins: signs, digits, and the commands that print digits (§§440–445, 452).

use super::parser::{Parse, Parser};
use super::register::Internal;
use super::{Cause, Lexeme, Mistake, Operand, Token, is_function};
use crate::tex::{Decimal, Give, Scaled, Type, Undefined, Value};

/// A number, before any unit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Number {
    /// The whole part, and the number with its fraction.
    pub(super) value: Option<(i32, Decimal)>,
    pub(super) fraction: bool,
}

impl Number {
    pub(super) fn whole(value: Option<i32>) -> Self {
        Self { value: value.map(|n| (n, Decimal::whole(n))), fraction: false }
    }
}

/// How an operand begins, after its signs.
pub(super) enum Head {
    Number(Number),
    Internal(Internal),
    /// The text that `\the` makes of a length.
    Printed(Internal),
    Assumed,
}

impl Parser<'_> {
    /// Whether the signs come to a minus.
    pub(super) fn signs(&mut self) -> Parse<bool> {
        let (start, mut negative) = (self.log.len(), false);
        self.skip_spaces()?;
        while let Some(sign @ (b'+' | b'-')) = self.peek_char()? {
            negative ^= sign == b'-';
            self.bump();
            self.skip_spaces()?;
        }
        if self.log.len() > start && self.peek_char()? == Some(b'(') {
            return Err(self.fault_at(start, Mistake::SignedGroup));
        }
        Ok(negative)
    }

    pub(super) fn head(&mut self, fraction_allowed: bool, operand: &mut Operand) -> Parse<Head> {
        if let Some(internal) = self.internal(operand)? {
            return Ok(Head::Internal(internal));
        }
        let Some(token) = self.peek()?.cloned() else { return Err(self.mistake(Mistake::MissingOperand)) };
        let number = match (&token.lexeme, token.name().unwrap_or_default()) {
            (Lexeme::Char(b'.' | b','), _) if !fraction_allowed => return Err(self.mistake(Mistake::Decimal)),
            (Lexeme::Char(b'0'..=b'9' | b'.' | b','), _) => {
                let whole = self.digits(10)?;
                if fraction_allowed { self.fraction(Some(whole))? } else { Number::whole(Some(whole)) }
            }
            (&Lexeme::Char(radix @ (b'"' | b'\'')), _) => {
                self.bump();
                let (start, value) = (self.log.len(), self.digits(if radix == b'"' { 16 } else { 8 })?);
                if self.log.len() == start {
                    return Err(self.mistake(Mistake::MissingOperand));
                }
                Number::whole(Some(value))
            }
            (Lexeme::Char(b'`'), _) => Number::whole(Some(self.character_code()?)),
            (Lexeme::Assumed, _) => {
                self.bump();
                return Ok(Head::Assumed);
            }
            (&Lexeme::Digits(fraction), _) => self.unknown_digits(fraction, fraction_allowed)?,
            (_, "the" | "number" | "arabic" | "strip@pt" | "inteval" | "dimeval" | "skipeval" | "fpeval") => {
                return self.printed(&token, fraction_allowed, operand);
            }
            (_, name) if self.in_etex && is_function(name.as_bytes()) => {
                return Err(self.mistake(Mistake::FunctionInEtex));
            }
            (Lexeme::Open, _) if self.in_etex => return Err(self.mistake(Mistake::BracesInEtex)),
            (_, "real" | "ratio") => return Err(self.mistake(Mistake::MisplacedReal)),
            (_, name) if Self::knows(name) && name.ends_with("of") => return Err(self.mistake(Mistake::ScaledFunction)),
            (Lexeme::Open, _) => {
                return Err(self.fault(Cause::Unsupported("braces stand inside braces or after a sign")));
            }
            (Lexeme::Char(b'='), _) => return Err(self.fault(Cause::Unsupported("an operand begins with `=`"))),
            _ => return Err(self.mistake(Mistake::MissingOperand)),
        };
        Ok(Head::Number(number))
    }

    fn unknown_digits(&mut self, fraction: bool, fraction_allowed: bool) -> Parse<Number> {
        if fraction && !fraction_allowed {
            return Err(
                self.fault(Cause::Unsupported("a number that may have a fraction stands where an integer belongs"))
            );
        }
        self.bump();
        Ok(Number { value: None, fraction })
    }

    /// A command that expands to the digits of a quantity.
    fn printed(&mut self, command: &Token, fraction_allowed: bool, operand: &mut Operand) -> Parse<Head> {
        let name = command.name().unwrap_or_default();
        if matches!(name, "strip@pt" | "fpeval") {
            let mut number = self.unknown_digits(name == "strip@pt", fraction_allowed)?;
            if name == "fpeval" {
                self.raw_argument()?;
            } else {
                let size = self
                    .nested(|parser| parser.scan(Type::Dimen))?
                    .and_then(|value| Scaled::new(value.number().into()).ok());
                number.value = size.map(|size| (size.sp() / Scaled::POINT.sp(), size.points()));
            }
            operand.looked_up = true;
            return Ok(Head::Number(number));
        }
        self.bump();
        let internal = match name {
            "arabic" => self.counter(operand)?,
            "number" => {
                let inner = self.nested(|parser| parser.operand(Type::Integer))?;
                (operand.looked_up, operand.unterminated) = (operand.looked_up || inner.looked_up, inner.unterminated);
                Internal { ty: Type::Integer, value: inner.value, give: Give::Rigid }
            }
            "the" => self.internal(operand)?.ok_or_else(|| self.mistake(Mistake::MissingOperand))?,
            "inteval" => self.braced(|parser| parser.etex(Type::Integer, operand))?,
            "dimeval" => self.braced(|parser| parser.etex(Type::Dimen, operand))?,
            _ => self.braced(|parser| parser.etex(Type::Glue, operand))?,
        };
        if internal.ty != Type::Integer {
            return Ok(Head::Printed(internal));
        }
        if self.peek_char()?.is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(self.fault(Cause::Unsupported("a number runs on from a command")));
        }
        let whole = internal.value.map(Value::number);
        Ok(Head::Number(if fraction_allowed { self.fraction(whole)? } else { Number::whole(whole) }))
    }

    fn digits(&mut self, radix: u32) -> Parse<i32> {
        let (start, mut value) = (self.log.len(), Some(0_i32));
        while let Some(digit) = self
            .peek_char()?
            .filter(|byte| !byte.is_ascii_lowercase())
            .and_then(|byte| char::from(byte).to_digit(radix))
        {
            value = value.and_then(|value| value.checked_mul(radix.cast_signed())?.checked_add(digit.cast_signed()));
            self.bump();
        }
        value.ok_or_else(|| self.fault_at(start, Mistake::Undefined(Undefined::Overflow)))
    }

    fn fraction(&mut self, whole: Option<i32>) -> Parse<Number> {
        if !matches!(self.peek_char()?, Some(b'.' | b',')) {
            return Ok(Number::whole(whole));
        }
        self.bump();
        let mut digits = Vec::new();
        while let Some(digit @ b'0'..=b'9') = self.peek_char()? {
            digits.push(digit - b'0');
            self.bump();
        }
        let decimal = |whole: i32| {
            let size = Decimal::from_digits(whole.saturating_abs(), &digits);
            (whole, if whole < 0 { size.negated() } else { size })
        };
        Ok(Number { value: whole.map(decimal), fraction: true })
    }

    fn character_code(&mut self) -> Parse<i32> {
        self.bump();
        let code = match self.stream.peek().map(|token| &token.lexeme) {
            Some(&Lexeme::Char(byte)) if byte.is_ascii_graphic() && byte != b'^' => byte,
            Some(Lexeme::Name(name)) if name.len() == 1 && &**name != "^" => name.as_bytes()[0],
            _ => return Err(self.fault(Cause::Unsupported("the character's code depends on the engine"))),
        };
        self.bump();
        Ok(code.into())
    }
}
