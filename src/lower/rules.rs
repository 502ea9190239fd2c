//! One rule for each part of calc's grammar. Division has a file of its own.

use super::form::{Form, Level, Piece, Pieces, copy, operator, text, wrapped};
use super::{Obstacle, Request, Target, scratch};
use crate::calc::{Coefficient, Expr, Factor, Measure, Operand, Operation, Origin, Parsed, Scale, Step, Term, ratio};
use crate::tex::{Give, Scaled, Type, Unit, Value, spell};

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
        let mut form = self.expression(&self.parsed.expr, Want { ty, stretch: request.ty == Type::Glue })?.stripped();
        if let Some(value) = form.constant() {
            form = self.constant(value);
        } else if let (Level::Product, Some((times, unit))) = (form.level, &form.multiple) {
            form = Form::bare([text(times.to_string()), unit.clone()].concat());
        }
        let starts_with = |command: &str| matches!(form.pieces.iter().find(|piece| **piece != Piece::Text("-".into())), Some(Piece::Text(first)) if first.starts_with(command));
        let stands_alone = form.level == Level::Bare
            && !(form.spelled && request.rigid_too)
            && (request.direct || !starts_with("\\fpeval"));
        let (folded, kind) = (stands_alone && form.constant().is_some(), form.kind(ty));
        let is_etex = |piece: &Piece| match piece {
            Piece::Text(text) => text.contains("expr"),
            Piece::Token(at) => {
                self.parsed.log[*at].0.name().is_some_and(|name| name.ends_with("expr") || name.ends_with("eval"))
            }
            _ => false,
        };
        if request.target == Target::Plain && (!stands_alone || form.pieces.iter().any(is_etex)) {
            return Err(Obstacle::NotPlain);
        }
        // LaTeX's commands expand to digits, so they serve only where the host reads them at once.
        let evaluates = request.target == Target::Latex
            && request.direct
            && request.expandable
            && !(kind == Type::Glue && request.rigid_too);
        let pieces = match kind {
            _ if stands_alone => form.pieces,
            _ if !evaluates => wrapped(kind, form.pieces),
            Type::Integer => [text("\\inteval{"), form.pieces, text("}")].concat(),
            Type::Dimen => [text("\\dimeval{"), form.pieces, text("}")].concat(),
            Type::Glue => [text("\\skipeval{"), form.pieces, text("}")].concat(),
        };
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
        if form.pieces.len() > 2 * self.request.limit() + 8 * self.parsed.log.len() {
            Err(Obstacle::TooLong)
        } else {
            Ok(form)
        }
    }

    pub fn require_expandable(&self) -> Result<(), Obstacle> {
        self.request.expandable.then_some(()).ok_or(Obstacle::Unexpandable)
    }

    fn is_pasted(&self, at: usize) -> bool {
        matches!(self.parsed.log[at].0.origin, Origin::Pasted(_))
    }

    fn expression(&mut self, expr: &Expr, want: Want) -> Lowering {
        let mut sum = self.term(&expr.first, want)?;
        for &(subtract, at, ref term) in &expr.rest {
            let term = self.term(term, want)?;
            let operation = term.value.map(if subtract { Operation::Subtract } else { Operation::Add });
            let value = sum.value.zip(operation).and_then(|(value, operation)| operation.apply(value).ok());
            let (pinned, give) = (sum.pinned || term.pinned || self.is_pasted(at), sum.give.max(term.give));
            // e-TeX forgets the order of a vanished stretch only where a parenthesis closes.
            let mut pieces = if sum.vanishing { [text("("), sum.pieces, text(")")].concat() } else { sum.pieces };
            if subtract && term.give == Give::Infinite {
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
                            Some((base, times, over.checked_mul(n).filter(|over| over.abs() < 1 << 17)?))
                        }
                        n => Some((base, times.checked_mul(n).filter(|times| over == 1 && times.abs() < 1 << 14)?, 1)),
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
            let digits = format!(
                "{}{}.{:06}",
                if decimal.is_negative() { "-" } else { "" },
                millionths.abs() / 1_000_000,
                millionths.abs() % 1_000_000
            );
            Self::scaled(text(digits.trim_end_matches('0').trim_end_matches('.').to_owned()), form, want)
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
            Factor::Extreme(greatest, pair) => {
                let mut forms: Vec<Form> = Vec::new();
                for contender in pair.iter().flat_map(|side| side.contenders(*greatest)) {
                    // The later wins a tie, so of two that are the same only the later counts.
                    let form = self.expression(contender, want)?.stripped();
                    forms.retain(|earlier| !self.same_register(earlier, &form));
                    forms.push(form);
                }
                let mut forms = forms.into_iter();
                let first = forms.next().unwrap_or_default();
                forms.try_fold(first, |best, next| self.extreme(*greatest, best, next, want))
            }
            Factor::Measure(measure) => self.measure(measure),
        }
    }

    fn same_register(&self, first: &Form, second: &Form) -> bool {
        let lexeme =
            |piece: &Piece| if let Piece::Token(at) = piece { Some(&self.parsed.log[*at].0.lexeme) } else { None };
        let is_name = |form: &Form| form.register.is_some() && form.pieces.len() == 1;
        is_name(first)
            && is_name(second)
            && lexeme(&first.pieces[0]).is_some_and(|name| Some(name) == lexeme(&second.pieces[0]))
    }

    fn extreme(&self, greatest: bool, first: Form, second: Form, want: Want) -> Lowering {
        if let Some(folded) = self.folded(&first, second.constant().map(|second| Operation::Extreme(greatest, second)))
        {
            return Ok(folded);
        }
        self.require_expandable()?;
        let compared = |form: &Form| {
            let pieces = if form.level == Level::Bare && !form.spelled {
                form.pieces.clone()
            } else {
                wrapped(form.kind(want.ty), form.pieces.clone())
            };
            [pieces, vec![Piece::Space]].concat()
        };
        let mut left = compared(&first);
        left.pop();
        let test = [
            text(if want.ty == Type::Integer { "\\ifnum" } else { "\\ifdim" }),
            left,
            text(if greatest { ">" } else { "<" }),
            compared(&second),
        ]
        .concat();
        let give = first.give.max(second.give);
        let pieces =
            [test, first.at_most(Level::Factor), text("\\else"), second.at_most(Level::Factor), text("\\fi")].concat();
        self.bounded(Form { pieces, level: Level::Factor, give, ..Form::default() })
    }

    fn measure(&mut self, measure: &Measure) -> Lowering {
        let first =
            self.request.hoist.filter(|_| measure.text.is_some()).ok_or(Obstacle::Measure(measure.span.clone()))?;
        let mut register = |dimension: &'static str| {
            self.measures.push(Measure { dimension, ..measure.clone() });
            text(scratch(first + self.measures.len() - 1))
        };
        Ok(match measure.dimension {
            "totalheight" => Form {
                pieces: [register("height"), text("+"), register("depth")].concat(),
                level: Level::Sum,
                ..Form::default()
            },
            dimension => Form::internal(Type::Glue, register(dimension)),
        })
    }

    fn operand(&self, operand: &Operand, want: Want) -> Form {
        let (caution, range) = (self.request.caution, operand.tokens.clone());
        let pinned = range.clone().any(|at| self.is_pasted(at));
        let value = operand.value.and_then(|value| {
            if want.stretch || want.ty == Type::Integer { Some(value) } else { value.coerced(Type::Dimen).ok() }
        });
        let inlined = operand.looked_up || range.clone().any(|at| self.parsed.log[at].0.origin == Origin::Inlined);
        if let Some(value) =
            value.filter(|value| !pinned && (inlined || (operand.spells_stretch && value.give() == Give::Rigid)))
        {
            return self.constant(value);
        }
        let ends_pasted = want.ty == Type::Glue && self.is_pasted(range.end - 1);
        let register = operand.multiple.as_ref().and_then(|multiple| multiple.register).filter(|_| !pinned);
        let doubted = ends_pasted || (caution.registers && register == Some(Type::Glue));
        let mut spelled = operand.spells_stretch || (ends_pasted && caution.spelled);
        let give = operand.give.max(if doubted { caution.give } else { Give::Rigid }).max(if spelled {
            Give::Finite
        } else {
            Give::Rigid
        });
        let mut pieces = [copy(range.clone()), text("\\relax".repeat(operand.unterminated))].concat();
        pieces.retain(|piece| *piece != Piece::Text("".into()));
        if spelled && !want.stretch {
            // `\dimexpr` would stop at `plus`: the stretch is left out, or else read by an expression of its own.
            let natural = operand.natural_end.filter(|&end| !(end..range.end).any(|at| self.is_pasted(at)));
            (pieces, spelled) =
                (natural.map_or_else(|| wrapped(Type::Glue, pieces), |end| copy(range.start..end)), false);
        }
        let multiple = operand.multiple.as_ref().filter(|_| !pinned && operand.unterminated == 0);
        Form {
            pieces,
            // A macro alone gets an expression around it: the argument then says that it was looked at.
            level: if pinned && (ends_pasted || want.ty != Type::Glue) { Level::Factor } else { Level::Bare },
            value: value.filter(|_| !(pinned && caution.opaque)),
            pinned,
            give: if want.stretch { give } else { Give::Rigid },
            spelled,
            negatable: register.is_some(),
            multiple: multiple.map(|multiple| (multiple.times, copy(multiple.of.clone()))),
            register: register.filter(|_| multiple.is_some()),
            ..Form::default()
        }
    }
}
