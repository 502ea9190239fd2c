//! `\numexpr`, `\dimexpr` and `\glueexpr` as operands, with e-TeX's own rounding.

use std::cmp::Ordering;

use super::parser::{Parse, Parser};
use super::register::Internal;
use super::{Cause, Mistake, Operand};
use crate::tex::{Checked, Give, Type, Undefined, Value, rounded_quotient};

impl Parser<'_> {
    /// An expression up to, and without, its `\relax`. Notes in `outer` what it looked up and left open.
    pub(super) fn etex(&mut self, ty: Type, outer: &mut Operand) -> Parse<Internal> {
        let was_in_etex = std::mem::replace(&mut self.in_etex, true);
        let sum = self.etex_sum(ty, outer);
        self.in_etex = was_in_etex;
        sum
    }

    fn etex_sum(&mut self, ty: Type, outer: &mut Operand) -> Parse<Internal> {
        let start = self.log.len();
        let mut sum = self.etex_term(ty, outer)?;
        while let Some(sign @ (b'+' | b'-')) = self.peek_char()? {
            self.bump();
            let term = self.etex_term(ty, outer)?;
            let value = sum.value.zip(term.value).map(|pair| match pair {
                (Value::Length(a), Value::Length(b)) => a.etex_sum(b, sign == b'-').map(Value::Length),
                (a, b) => a.plus(if sign == b'-' { b.negated() } else { b }),
            });
            sum = Internal { ty, value: self.checked(start, value)?, give: sum.give.max(term.give) };
        }
        Ok(sum)
    }

    fn etex_term(&mut self, ty: Type, outer: &mut Operand) -> Parse<Internal> {
        let start = self.log.len();
        let mut term = self.etex_factor(ty, outer)?;
        if let Some(Value::Length(glue)) = &mut term.value {
            *glue = glue.normalized();
        }
        while let Some(operator @ (b'*' | b'/')) = self.peek_char()? {
            self.bump();
            let mut by = [Some(1), Some(1)];
            by[usize::from(operator == b'/')] = self.etex_factor(Type::Integer, outer)?.value.map(Value::number);
            // A product and the division after it are rounded once, together.
            if operator == b'*' && self.peek_char()? == Some(b'/') {
                self.bump();
                by[1] = self.etex_factor(Type::Integer, outer)?.value.map(Value::number);
            }
            if by[1] == Some(0) {
                return Err(self.fault_at(start, Mistake::Undefined(Undefined::DivisionByZero)));
            }
            let scale = |(value, (times, over)): (Value, (i32, i32))| -> Checked<Value> {
                value.map(|part| rounded_quotient(part * i64::from(times), over.into()))
            };
            term.value = self.checked(start, term.value.zip(by[0].zip(by[1])).map(scale))?;
        }
        Ok(term)
    }

    /// A factor and the spaces after it.
    fn etex_factor(&mut self, ty: Type, outer: &mut Operand) -> Parse<Internal> {
        self.skip_spaces()?;
        let factor = if self.peek_char()? == Some(b'(') {
            self.bump();
            let inner = self.nested(|parser| parser.etex(ty, outer))?;
            if self.peek_char()? != Some(b')') {
                return Err(self.mistake(Mistake::UnclosedParenthesis));
            }
            self.bump();
            outer.unterminated = 0;
            inner
        } else if self.peek_is("ifdim")? || self.peek_is("ifnum")? {
            self.nested(|parser| parser.choice(ty, outer))?
        } else {
            let operand = self.operand(ty)?;
            (outer.looked_up, outer.unterminated) = (outer.looked_up || operand.looked_up, operand.unterminated);
            Internal { ty, value: operand.value, give: operand.give }
        };
        self.skip_spaces()?;
        Ok(factor)
    }

    /// The sign between the two sides of a test.
    pub fn relation(&mut self) -> Parse<Ordering> {
        self.skip_spaces()?;
        let relation = match self.peek_char()? {
            Some(b'<') => Ordering::Less,
            Some(b'=') => Ordering::Equal,
            Some(b'>') => Ordering::Greater,
            _ => {
                return Err(
                    self.fault(Cause::Unsupported("a test compares one operand with another, by `<`, `=` or `>`"))
                );
            }
        };
        self.bump();
        Ok(relation)
    }

    /// `\ifdim a>b x\else y\fi`, which is how `\maxof` is written without calc. Its value is left open.
    fn choice(&mut self, ty: Type, outer: &mut Operand) -> Parse<Internal> {
        let compared = if self.peek_is("ifdim")? { Type::Dimen } else { Type::Integer };
        self.bump();
        self.scan(compared)?;
        self.relation()?;
        self.scan(compared)?;
        let mut give = Give::Rigid;
        for end in ["else", "fi"] {
            give = give.max(self.etex_factor(ty, outer)?.give);
            if !self.peek_is(end)? {
                return Err(self.fault(Cause::Unsupported("a conditional stands in the expression")));
            }
            self.bump();
        }
        Ok(Internal { ty, value: None, give })
    }
}
