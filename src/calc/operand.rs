//! TeX's scanning of integers, dimens and glue (§§440–462).

use super::parser::{Parse, Parser};
use super::{Cause, Fault, Lexeme, Mistake, Multiple, Operand, Token};
use crate::facts::Selector;
use crate::syntax::readable;
use crate::tex::{Checked, Decimal, Flex, Give, Glue, Order, Scaled, Type, Undefined, Unit, Value};

/// Units that depend on the font or the engine.
const RELATIVE_UNITS: [&str; 9] = ["em", "ex", "px", "nd", "nc", "zw", "zh", "q", "h"];

/// A quantity that TeX fetches instead of scanning.
#[derive(Clone, Copy, Debug)]
pub(super) struct Internal {
    pub ty: Type,
    pub value: Option<Value>,
    pub give: Give,
}

/// A number, before any unit.
#[derive(Clone, Copy, Debug, Default)]
struct Number {
    /// The whole part, and the number with its fraction.
    value: Option<(i32, Decimal)>,
    fraction: bool,
}

impl Number {
    fn whole(value: Option<i32>) -> Self {
        Self { value: value.map(|n| (n, Decimal::whole(n))), fraction: false }
    }
}

/// How an operand begins, after its signs.
enum Head {
    Number(Number),
    Internal(Internal),
    /// The text that `\the` makes of a length.
    Printed(Internal),
    Assumed,
}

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
                self.mistake(Mistake::ScaledFunction)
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

    /// Whether the signs come to a minus.
    fn signs(&mut self) -> Parse<bool> {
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

    fn head(&mut self, fraction_allowed: bool, operand: &mut Operand) -> Parse<Head> {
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
            _ => {
                let ty = if name == "inteval" {
                    Type::Integer
                } else if name == "dimeval" {
                    Type::Dimen
                } else {
                    Type::Glue
                };
                self.braced(|parser| parser.etex(ty, operand))?
            }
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
                _ => return Err(self.mistake(Mistake::MissingArgument)),
            }
        }
        if selector == Selector::FontAndNumber {
            self.scan(Type::Integer)?;
        }
        Ok(())
    }

    /// The counter named by the next argument. However its name is put together, it is an integer register.
    fn counter(&mut self, operand: &mut Operand) -> Parse<Internal> {
        let name = self.raw_argument()?;
        let value = self.names.counter(name.trim_start_matches('{').trim_end_matches('}'));
        operand.looked_up = true;
        Ok(Internal { ty: Type::Integer, value: value.map(Value::Integer), give: Give::Rigid })
    }

    /// Takes an argument without expanding it, and returns its text.
    fn raw_argument(&mut self) -> Parse<String> {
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
    fn span_from(&self, start: usize) -> crate::syntax::Span {
        match (self.log.get(start), self.log.last()) {
            (Some((first, _)), Some((last, _))) => first.span.start..last.span.end.max(first.span.end),
            _ => self.stream.end..self.stream.end,
        }
    }

    fn fault_at(&self, start: usize, mistake: Mistake) -> Fault {
        Fault { cause: Cause::Mistake(mistake), span: self.span_from(start) }
    }
}
