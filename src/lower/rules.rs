//! One rule for each part of calc's grammar. Division, extremes and operands have files of their own.

use super::form::{Form, Level, Piece, Pieces, copy, operator, text, wrapped};
use super::natural::{in_font_unit, natural_constant};
use super::{Obstacle, Request, Target};
use crate::calc::{Coefficient, Expr, Factor, Measure, Operation, Origin, Parsed, Scale, Step, Term, Token, ratio};
use crate::tex::{Give, Scaled, Type, Unit, Value, decimals, spell};

/// More pieces than any token of the original turns into, gaps and brackets included.
const PIECES_PER_TOKEN: usize = 8;

/// A merged multiplier stays below this, so that it times a divisor's power of two fits in an integer.
const MULTIPLIERS: i32 = 1 << 14;

/// A coefficient has sixteen fraction bits, so 1/p needs p at most 2¹⁶.
pub(super) const DIVISORS: i32 = 1 << 17;

pub(super) type Lowering = Result<Form, Obstacle>;

/// What is wanted of a part of the expression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Want {
    /// The type that calc reads it as.
    pub ty: Type,
    /// Whether its stretch reaches the result.
    pub stretch: bool,
}

impl Want {
    const INTEGER: Self = Self { ty: Type::Integer, stretch: false };
    const DIMEN: Self = Self { ty: Type::Dimen, stretch: false };
}

pub(super) struct Lowerer<'a> {
    pub parsed: &'a Parsed,
    pub request: &'a Request<'a>,
    pub measures: Vec<Measure>,
}

impl<'a> Lowerer<'a> {
    pub fn new(parsed: &'a Parsed, request: &'a Request<'a>) -> Self {
        Self { parsed, request, measures: Vec::new() }
    }

    /// The whole argument, and whether it is a plain value.
    pub fn whole(&mut self) -> Result<(Pieces, bool), Obstacle> {
        let (request, ty) = (self.request, self.parsed.ty);
        if let Some(multiple) =
            request.natural.then(|| in_font_unit(self.parsed)).flatten().filter(|text| !text.contains(' '))
        {
            return Ok((text(multiple), true));
        }
        let mut form = self.expression(&self.parsed.expr, Want { ty, stretch: request.ty == Type::Glue })?.stripped();
        if let Some(value) = form.constant() {
            form = self.constant(value);
            if request.natural {
                form.pieces = text(natural_constant(value, self.parsed));
            }
        } else if let (Level::Product, Some((times, unit))) = (form.level, &form.multiple) {
            form = Form::bare([text(times.to_string()), unit.clone()].concat());
        }
        let first = form.pieces.iter().find(|piece| **piece != Piece::Text("-".into()));
        let must_expand = matches!(first, Some(Piece::Text(first)) if first.starts_with("\\fpeval"));
        let stands_alone =
            form.level == Level::Bare && !(form.spelled && request.rigid_too) && (request.direct || !must_expand);
        let (folded, kind) = (stands_alone && form.constant().is_some(), form.kind(ty));
        let is_etex = |piece: &Piece| match piece {
            Piece::Text(text) => text.contains("expr"),
            _ => self
                .token(piece)
                .and_then(Token::name)
                .is_some_and(|name| name.ends_with("expr") || name.ends_with("eval")),
        };
        if request.target == Target::Plain && (!stands_alone || form.pieces.iter().any(is_etex)) {
            return Err(Obstacle::NotPlain);
        }
        let pieces = if stands_alone { form.pieces } else { wrapped(kind, form.pieces) };
        Ok((pieces, folded))
    }

    pub fn constant(&self, value: Value) -> Form {
        let give = value.give();
        Form {
            value: Some(value),
            give,
            spelled: give > Give::Rigid,
            ..Form::bare(text(spell(value, &self.parsed.units)))
        }
    }

    /// The plain value of `operation` on `form`, if both are constant.
    pub fn folded(&self, form: &Form, operation: Option<Operation>) -> Option<Form> {
        Some(self.constant(operation?.apply(form.constant()?).ok()?))
    }

    fn simplified(&self, form: Form) -> Form {
        form.constant().filter(|_| self.request.simplify).map_or(form, |value| self.constant(value))
    }

    /// Refuses a form that has grown past all use, before it is doubled again.
    pub fn bounded(&self, form: Form) -> Lowering {
        if form.pieces.len() > 2 * self.request.limit() + PIECES_PER_TOKEN * self.parsed.log.len() {
            Err(Obstacle::TooLong)
        } else {
            Ok(form)
        }
    }

    pub fn require_expandable(&self) -> Result<(), Obstacle> {
        self.request.expandable.then_some(()).ok_or(Obstacle::Unexpandable)
    }

    /// The token of the original that `piece` is, if it is one.
    pub fn token(&self, piece: &Piece) -> Option<&Token> {
        if let Piece::Token(at) = piece { Some(&self.parsed.log[*at].0) } else { None }
    }

    pub fn is_pasted(&self, at: usize) -> bool {
        matches!(self.parsed.log[at].0.origin, Origin::Pasted(_))
    }

    pub fn expression(&mut self, expr: &Expr, want: Want) -> Lowering {
        let mut sum = self.term(&expr.first, want)?;
        for &(subtract, at, ref term) in &expr.rest {
            let term = self.term(term, want)?;
            let operation = term.value.map(if subtract { Operation::Subtract } else { Operation::Add });
            let value = sum.value.zip(operation).and_then(|(value, operation)| operation.apply(value).ok());
            let (pinned, give) = (sum.pinned || term.pinned || self.is_pasted(at), sum.give.max(term.give));
            // e-TeX forgets the order of a vanished stretch only where a parenthesis closes.
            let mut pieces = if sum.vanishing { [text("("), sum.pieces, text(")")].concat() } else { sum.pieces };
            if subtract && term.give == Give::Infinite && !self.request.natural {
                // e-TeX does not negate a subtracted stretch of higher order, so the negation is added.
                pieces.extend([vec![Piece::Gap(at)], text("+"), vec![Piece::Gap(at + 1)], self.negated(term)].concat());
            } else {
                pieces.extend([operator(at), term.at_most(Level::Product)].concat());
            }
            sum = self.simplified(Form { pieces, level: Level::Sum, value, pinned, give, ..Form::default() });
        }
        self.bounded(sum)
    }

    fn negated(&self, form: Form) -> Pieces {
        match (form.constant(), &form.multiple) {
            (Some(value), _) => self.constant(value.negated()).pieces,
            (_, Some((-1, register))) if form.register.is_some() => register.clone(),
            _ if form.negatable && form.level <= Level::Product => [text("-"), form.pieces].concat(),
            _ => [form.at_most(Level::Product), text("*-1")].concat(),
        }
    }

    fn term(&mut self, term: &Term, want: Want) -> Lowering {
        // A coefficient drops the stretch of all before it, and nothing after it brings any back.
        let rigid = term.steps.iter().any(Step::drops_stretch);
        let inner = Want { stretch: want.stretch && !rigid, ..want };
        let mut form = self.factor(&term.factor, inner)?;
        // The form before its last constant multipliers and divisors, and their products: a division takes them in.
        let mut ratio: Option<(Form, i32, i32)> = None;
        for step in &term.steps {
            let earlier = ratio.take();
            form = match &step.by {
                Scale::Integer(factor) => {
                    let by = self.factor(factor, Want::INTEGER)?;
                    let n = by.constant().map(Value::number).filter(|_| !self.is_pasted(step.at));
                    let merged = |(base, times, over): (Form, i32, i32)| match n? {
                        n if step.divide => {
                            Some((base, times, over.checked_mul(n).filter(|over| over.abs() < DIVISORS)?))
                        }
                        n => Some((
                            base,
                            times.checked_mul(n).filter(|times| over == 1 && times.abs() < MULTIPLIERS)?,
                            1,
                        )),
                    };
                    ratio = earlier.and_then(merged).or_else(|| n.and_then(|_| merged((form.clone(), 1, 1))));
                    match (step.divide, self.folded(&form, n.map(Operation::Divide)), &ratio) {
                        (false, ..) => self.product(form, step.at, by),
                        (true, Some(folded), _) => folded,
                        (true, None, Some((base, times, over))) => {
                            self.by_constant(base.clone(), *times, *over, inner)?
                        }
                        (true, None, None) => self.by_quantity(form, step.at, by, inner)?,
                    }
                }
                Scale::Real(real) if step.divide => {
                    let points = [copy(real.tokens.clone()), text("pt")].concat();
                    let value = real.value.and_then(|value| Unit::PT.of(value).ok()).map(Value::from);
                    let denominator =
                        Form { value, pinned: real.tokens.clone().any(|at| self.is_pasted(at)), ..Form::bare(points) };
                    self.ratio(form, self.constant(Scaled::POINT.into()), denominator, want)?
                }
                Scale::Real(real) => self.real(form, real, want),
                Scale::Ratio(pair) => {
                    let (first, second) =
                        (self.expression(&pair[0], Want::DIMEN)?, self.expression(&pair[1], Want::DIMEN)?);
                    if step.divide {
                        self.ratio(form, second, first, want)?
                    } else {
                        self.ratio(form, first, second, want)?
                    }
                }
            };
            form = self.bounded(self.simplified(form))?;
        }
        Ok(form)
    }

    fn product(&self, form: Form, at: usize, by: Form) -> Form {
        let n = by.constant().map(Value::number).filter(|_| !self.is_pasted(at));
        let multiple =
            form.multiple.clone().zip(n).filter(|_| form.give == Give::Rigid && self.parsed.ty != Type::Integer);
        Form {
            level: Level::Product,
            value: form.value.zip(by.value).and_then(|(value, by)| value.times(by.number()).ok()),
            pinned: form.pinned || by.pinned || self.is_pasted(at),
            give: form.give,
            vanishing: form.vanishing || (form.give == Give::Infinite && n.is_none_or(|n| n == 0)),
            negatable: form.negatable && form.level <= Level::Product,
            multiple: multiple.and_then(|((times, unit), n)| Some((times.checked_mul(n)?, unit))),
            pieces: [form.at_most(Level::Product), operator(at), by.at_most(Level::Factor)].concat(),
            ..Form::default()
        }
    }

    fn real(&self, form: Form, real: &Coefficient, want: Want) -> Form {
        let pinned = real.tokens.clone().any(|at| self.is_pasted(at));
        let value = real.value.filter(|_| !pinned);
        self.folded(&form, value.map(Operation::Scale)).unwrap_or_else(|| {
            let is_decimal =
                |at: usize| matches!(self.parsed.log[at].0.spelling()[..], [b'0'..=b'9' | b'.' | b',' | b'-']);
            let written = value.filter(|_| !real.tokens.clone().all(is_decimal)).map(|value| text(value.to_string()));
            Self::scaled(written.unwrap_or_else(|| copy(real.tokens.clone())), form, want)
        })
    }

    fn ratio(&self, form: Form, numerator: Form, denominator: Form, want: Want) -> Lowering {
        let constant = numerator
            .constant()
            .zip(denominator.constant())
            .and_then(|(a, b)| ratio(a.number(), b.number()).ok().map(|decimal| (decimal, a, b)));
        let Some((decimal, a, b)) = constant else { return self.by_ratio(form, numerator, denominator, want) };
        Ok(self.folded(&form, Some(Operation::Scale(decimal))).unwrap_or_else(|| {
            // calc's own six decimals are easier to recognize than the shortest that scan the same.
            let millionths = i64::from(a.number()) * 1_000_000 / i64::from(b.number());
            Self::scaled(text(decimals(millionths, 6)), form, want)
        }))
    }

    /// `form` with a coefficient in front, which truncates as calc does.
    pub fn scaled(mut coefficient: Pieces, form: Form, want: Want) -> Form {
        let form = form.stripped();
        let unit = match form.multiple.clone() {
            Some((1, unit)) => unit,
            Some((-1, unit)) => {
                match coefficient.first_mut() {
                    Some(Piece::Text(number)) if number.starts_with('-') => *number = number[1..].to_owned().into(),
                    _ => coefficient.insert(0, Piece::Text("-".into())),
                }
                unit
            }
            _ => wrapped(if want.ty == Type::Integer { Type::Integer } else { Type::Dimen }, form.pieces),
        };
        let pieces = [coefficient, unit].concat();
        if want.ty == Type::Integer {
            Form::internal(Type::Dimen, wrapped(Type::Dimen, pieces))
        } else {
            Form::bare(pieces)
        }
    }

    fn factor(&mut self, factor: &Factor, want: Want) -> Lowering {
        match factor {
            Factor::Operand(operand) => Ok(self.operand(operand, want)),
            &Factor::Group(open, ref inner, close) => {
                let inner = self.expression(inner, want)?;
                let pieces = [
                    vec![Piece::Token(open), Piece::Gap(open + 1)],
                    inner.pieces.clone(),
                    vec![Piece::Gap(close), Piece::Token(close)],
                ]
                .concat();
                let pasted = self.is_pasted(open) || self.is_pasted(close);
                let group = Form {
                    pieces,
                    level: Level::Factor,
                    value: inner.value,
                    pinned: inner.pinned || pasted,
                    give: inner.give,
                    ..Form::default()
                };
                Ok(self.simplified(Form { inner: (!pasted).then(|| Box::new(inner)), ..group }))
            }
            Factor::Extreme(greatest, pair) => self.extreme(*greatest, pair, want),
            Factor::Measure(measure) => self.measure(measure),
        }
    }
}
