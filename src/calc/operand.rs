//! TeX's scanning of integers, dimens and glue (§§440–462).

use super::number::{Head, Number};
use super::parser::{Parse, Parser};
use super::register::Internal;
use super::{Cause, Fault, Lexeme, Mistake, Multiple, Operand, Token};
use crate::syntax::Span;
use crate::tex::{Checked, Decimal, Flex, Give, Glue, Order, Scaled, Type, Unit, Value};

/// Units that depend on the font or the engine.
const RELATIVE_UNITS: [&str; 9] = ["em", "ex", "px", "nd", "nc", "zw", "zh", "q", "h"];

impl Parser<'_> {
    /// Scans a quantity of type `ty` as TeX would, and returns its value if that is known.
    pub fn scan(&mut self, ty: Type) -> Parse<Option<Value>> {
        self.nested(|parser| parser.operand(ty)).map(|operand| operand.value)
    }

    /// How much the value of one of TeX's own assignments can give, from the text after the register.
    pub fn give(&mut self) -> Parse<Give> {
        let _ = self.keyword("=")? || self.keyword("by")?;
        self.operand(Type::Glue).map(|operand| operand.give)
    }

    pub(super) fn operand(&mut self, ty: Type) -> Parse<Operand> {
        self.skip_spaces()?;
        let start = self.log.len();
        let mut operand = Operand::default();
        if ty == Type::Integer {
            self.integer(&mut operand)?;
        } else if !self.length(ty, false, &mut operand)?.1 && ty == Type::Glue {
            self.flexes(&mut operand)?;
        }
        operand.tokens = start..self.log.len();
        operand.give = operand.value.map_or(operand.give, Value::give);
        Ok(operand)
    }

    fn integer(&mut self, operand: &mut Operand) -> Parse<()> {
        let negative = self.signs()?;
        let start = self.log.len();
        let value = match self.head(false, operand)? {
            Head::Number(number) => number.value.map(|(whole, _)| whole),
            Head::Internal(internal) => {
                operand.multiple = Some(Multiple {
                    times: if negative { -1 } else { 1 },
                    of: start..self.log.len(),
                    register: Some(internal.ty),
                });
                internal.value.map(Value::number)
            }
            Head::Printed(_) => return Err(self.fault_at(start, Mistake::Decimal)),
            Head::Assumed => None,
        };
        operand.value = value.map(|n| Value::Integer(if negative { -n } else { n }));
        Ok(())
    }

    /// The argument of `\real`: whatever can stand before a register.
    pub(super) fn coefficient(&mut self) -> Parse<Option<Decimal>> {
        let negative = self.signs()?;
        let value = match self.head(true, &mut Operand::default())? {
            Head::Number(number) => number.value.map(|(_, decimal)| decimal),
            Head::Internal(Internal { ty: Type::Integer, value, .. }) => {
                value.map(|value| Decimal::whole(value.number()))
            }
            Head::Assumed => None,
            _ => return Err(self.fault(Cause::Unsupported("`\\real` holds a length"))),
        };
        Ok(value.map(|decimal| if negative { decimal.negated() } else { decimal }))
    }

    /// A natural size, or with `flexible` a stretch. Returns its order, and whether it was a whole glue.
    fn length(&mut self, ty: Type, flexible: bool, operand: &mut Operand) -> Parse<(Order, bool)> {
        let negative = self.signs()?;
        let (start, sign) = (self.log.len(), if negative { -1 } else { 1 });
        let signed = |value: Value| if negative { value.negated() } else { value };
        let number = match self.head(true, operand)? {
            Head::Number(number) => number,
            Head::Internal(Internal { ty: Type::Integer, value, .. }) => {
                Number { fraction: true, ..Number::whole(value.map(Value::number)) }
            }
            Head::Internal(internal) => {
                operand.value = self.checked(start, internal.value.map(|value| signed(value).coerced(ty)))?;
                operand.multiple =
                    Some(Multiple { times: sign, of: start..self.log.len(), register: Some(internal.ty) });
                operand.give = if ty == Type::Glue { internal.give } else { Give::Rigid };
                return Ok((Order::Finite, internal.ty == Type::Glue));
            }
            Head::Printed(internal) if internal.give > Give::Rigid && ty != Type::Glue => {
                return Err(self.fault(Cause::Unsupported("`\\the` may print a stretch where none can stand")));
            }
            Head::Printed(internal) => {
                // A sign before the printed text reaches only the natural size.
                operand.value = internal.value.map(|value| match value {
                    Value::Length(glue) if negative => Value::Length(Glue { width: glue.width.negated(), ..glue }),
                    value => value,
                });
                (operand.give, operand.spells_stretch) = (internal.give, internal.give > Give::Rigid);
                return Ok((Order::Finite, operand.spells_stretch));
            }
            Head::Assumed if self.unit_follows()? => Number::default(),
            Head::Assumed => {
                operand.give = if ty == Type::Glue { Give::Finite } else { Give::Rigid };
                return Ok((Order::Finite, false));
            }
        };
        self.skip_spaces()?;
        let unit_start = self.log.len();
        let (size, order, relative) = self.unit(number, flexible, start, operand)?;
        operand.value = self.checked(start, size)?.map(|size| signed(size.into()));
        if relative && !number.fraction {
            operand.multiple = number.value.map(|(whole, _)| Multiple {
                times: sign * whole,
                of: unit_start..self.log.len(),
                register: None,
            });
        }
        Ok((order, false))
    }

    fn unit_follows(&mut self) -> Parse<bool> {
        self.skip_spaces()?;
        let start = self.log.len();
        let flex = self.keyword("plus")? || self.keyword("minus")?;
        self.rewind(start);
        let could_be = |token: &Token| match &token.lexeme {
            Lexeme::Char(byte) => byte.is_ascii_alphabetic(),
            Lexeme::Name(name) => !matches!(&**name, "relax" | "else" | "fi"),
            lexeme => *lexeme == Lexeme::Assumed,
        };
        Ok(!flex && self.peek()?.is_some_and(could_be))
    }

    /// The unit after `number`: the size, its order, and whether the unit is a quantity that the number scales.
    fn unit(
        &mut self,
        number: Number,
        flexible: bool,
        start: usize,
        operand: &mut Operand,
    ) -> Parse<(Option<Checked<Scaled>>, Order, bool)> {
        let decimal = number.value.map(|(_, decimal)| decimal);
        if flexible && self.keyword("fil")? {
            let order = if !self.keyword("l")? {
                Order::Fil
            } else if self.keyword("l")? {
                Order::Filll
            } else {
                Order::Fill
            };
            return Ok((decimal.map(|decimal| Unit::PT.of(decimal)), order, false));
        }
        if let Some(internal) = self.internal(operand)? {
            return Ok((
                decimal.zip(internal.value).map(|(decimal, value)| decimal.times(value.number())),
                Order::Finite,
                true,
            ));
        }
        if self.peek()?.is_some_and(|token| token.lexeme == Lexeme::Assumed) {
            self.bump();
            return Ok((None, Order::Finite, false));
        }
        for (index, name) in RELATIVE_UNITS.into_iter().enumerate() {
            if self.keyword(name)? {
                return Ok((None, Order::Finite, index < 2));
            }
        }
        let magnified = self.keyword("true")?;
        for unit in Unit::ALL {
            if self.keyword(unit.name)? {
                if !self.units.contains(&unit) {
                    self.units.push(unit);
                }
                let number =
                    number.value.map(|(whole, decimal)| if unit == Unit::SP { Decimal::whole(whole) } else { decimal });
                return Ok((number.filter(|_| !magnified).map(|number| unit.of(number)), Order::Finite, false));
            }
        }
        let next = self.peek()?.map(|token| token.lexeme.clone());
        let fault = match next {
            Some(Lexeme::Name(name)) if Self::knows(&name) && name.ends_with("of") => {
                self.mistake(if self.in_etex { Mistake::FunctionInEtex } else { Mistake::ScaledFunction })
            }
            Some(Lexeme::Name(name)) if Self::knows(&name) && &*name != "relax" => {
                self.fault(Cause::Unsupported("a number runs on into a command"))
            }
            Some(Lexeme::Digits(_)) => self.fault(Cause::Unsupported("a number runs on into a command")),
            _ => self.mistake(Mistake::MissingUnit),
        };
        Err(if matches!(fault.cause, Cause::Mistake(_)) {
            Fault { span: self.span_from(start), ..fault }
        } else {
            fault
        })
    }

    fn flexes(&mut self, operand: &mut Operand) -> Parse<()> {
        let natural_end = self.log.len();
        for keyword in ["plus", "minus"] {
            if !self.keyword(keyword)? {
                continue;
            }
            let mut part = Operand::default();
            let (order, _) = self.length(Type::Dimen, true, &mut part)?;
            operand.value = operand.value.zip(part.value).and_then(|pair| {
                let (Value::Length(glue), Value::Length(size)) = pair else { return None };
                let flex = Flex { amount: size.width, order };
                Some(Value::Length(if keyword == "plus" {
                    Glue { stretch: flex, ..glue }
                } else {
                    Glue { shrink: flex, ..glue }
                }))
            });
            operand.give = operand.give.max(if order == Order::Finite { Give::Finite } else { Give::Infinite });
            operand.natural_end = Some(natural_end).filter(|_| operand.unterminated == 0);
            (operand.spells_stretch, operand.multiple, operand.unterminated) = (true, None, part.unterminated);
            operand.looked_up |= part.looked_up;
        }
        Ok(())
    }

    /// Takes `word`, in either letter case and after any spaces, if it comes next (§407).
    fn keyword(&mut self, word: &str) -> Parse<bool> {
        self.skip_spaces()?;
        let start = self.log.len();
        for letter in word.bytes() {
            if self.peek_char()?.map(|byte| byte.to_ascii_lowercase()) != Some(letter) {
                self.rewind(start);
                return Ok(false);
            }
            self.bump();
        }
        Ok(true)
    }

    pub(super) fn checked<T>(&self, start: usize, result: Option<Checked<T>>) -> Parse<Option<T>> {
        result.transpose().map_err(|undefined| self.fault_at(start, Mistake::Undefined(undefined)))
    }

    /// The text of the log from `start` on.
    pub(super) fn span_from(&self, start: usize) -> Span {
        match (self.log.get(start), self.log.last()) {
            (Some((first, _)), Some((last, _))) => first.span.start..last.span.end.max(first.span.end),
            _ => self.stream.end..self.stream.end,
        }
    }

    pub(super) fn fault_at(&self, start: usize, mistake: Mistake) -> Fault {
        Fault { cause: Cause::Mistake(mistake), span: self.span_from(start) }
    }
}
