//! The result of an expression: a value with the steps that led to it, or what is left of it in e-TeX.

use super::Calculator;
use crate::calc::{Cause, Fault, Lexeme, Mistake, Operation, Parsed, Parser, Stream, Token};
use crate::limits;
use crate::lower::{Caution, Obstacle, Request, Target, lower};
use crate::syntax::{Span, readable};
use crate::tex::{Type, Value};

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Value(Value),
    /// An exact form, with all that is known put in.
    Residual(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// Where the expression stands.
    pub span: Span,
    pub ty: Type,
    pub outcome: Outcome,
    steps: Vec<(Value, Operation, Value)>,
}

impl Answer {
    /// Each operation in words, with what truncation lost.
    pub fn steps(&self) -> impl Iterator<Item = String> {
        self.steps.iter().map(|&(before, operation, after)| {
            let (size, unit) =
                (i64::from(before.number()), if matches!(before, Value::Integer(_)) { "" } else { "sp" });
            let (text, lost) = match operation {
                Operation::Add(other) => (format!("{before} + {other}"), (0, 1)),
                Operation::Subtract(other) => (format!("{before} - {other}"), (0, 1)),
                Operation::Multiply(n) => (format!("{before} * {n}"), (0, 1)),
                Operation::Divide(n) => {
                    (format!("{before} / {n}"), (size.checked_rem(n.into()).unwrap_or(0), i64::from(n)))
                }
                Operation::Scale(by) => (format!("{before} * {by}"), (by.remainder(before.number()), 1 << 16)),
                Operation::Extreme(greatest, other) => {
                    (format!("{}({before}, {other})", if greatest { "max" } else { "min" }), (0, 1))
                }
            };
            let truncation = if lost.0 == 0 {
                String::new()
            } else {
                format!("  (truncation lost {}/{}{unit})", lost.0.abs(), lost.1.abs())
            };
            let dropped = if before.give() > after.give() && matches!(operation, Operation::Scale(_)) {
                "  (stretch dropped)"
            } else {
                ""
            };
            format!("{text} = {after}{truncation}{dropped}")
        })
    }
}

impl Calculator {
    /// Evaluates `tokens`, which were read from `text`, as `ty` or as whatever type fits.
    pub(super) fn expression(&mut self, tokens: Vec<Token>, ty: Option<Type>, text: &[u8]) -> Result<Answer, Fault> {
        let mut solid = tokens.iter().filter(|token| token.lexeme != Lexeme::Space).map(|token| token.span.clone());
        let first = solid.next().unwrap_or_default();
        let span = first.start..solid.map(|span| span.end).fold(first.end, usize::max);
        if tokens.len() > limits::EXPRESSION_SIZE {
            return Err(Fault { cause: Cause::Limit("the expression is too long"), span });
        }
        let parsed = match ty {
            Some(ty) => self.parse(tokens, ty.in_calc())?,
            None => self.infer(tokens)?,
        };
        let (ty, mut steps) = (ty.unwrap_or(parsed.ty), Vec::new());
        let value =
            parsed.expr.evaluate(&mut |before, operation, after| steps.push((before, operation, after))).ok().flatten();
        let outcome = match value.and_then(|value| value.coerced(ty).ok()) {
            Some(value) => Outcome::Value(value),
            None => Outcome::Residual(residual(&parsed, ty, text, &span)?),
        };
        Ok(Answer { span, ty, outcome, steps })
    }

    fn parse(&mut self, tokens: Vec<Token>, ty: Type) -> Result<Parsed, Fault> {
        Parser::new(&mut Stream::new(tokens), self).parse(ty)
    }

    /// An expression is a length, unless it has no unit at all.
    fn infer(&mut self, tokens: Vec<Token>) -> Result<Parsed, Fault> {
        let as_length = match self.parse(tokens.clone(), Type::Glue) {
            Err(fault) if fault.cause == Cause::Mistake(Mistake::MissingUnit) => fault,
            result => return result,
        };
        // As an integer, `2*\textwidth` would be a number of scaled points, which few mean.
        let is_length = |(before, token): (&Token, &Token)| {
            let converted = matches!(before.name(), Some("number" | "numexpr")) || before.lexeme == Lexeme::Open;
            !converted && token.name().and_then(|name| self.register(name)).is_some_and(|(ty, _)| ty != Type::Integer)
        };
        let has_length = tokens.iter().zip(&tokens[1.min(tokens.len())..]).any(is_length)
            && !tokens.iter().any(|token| matches!(token.name(), Some("number" | "numexpr" | "ratio")));
        match self.parse(tokens, Type::Integer) {
            Ok(parsed) if !has_length => Ok(parsed),
            Err(fault)
                if fault.span.start >= as_length.span.start
                    && fault.cause != Cause::Mistake(Mistake::UnitInInteger) =>
            {
                Err(fault)
            }
            _ => Err(as_length),
        }
    }
}

fn residual(parsed: &Parsed, ty: Type, text: &[u8], span: &Span) -> Result<String, Fault> {
    let request = |target: Target| Request {
        text,
        span: span.clone(),
        ty,
        rigid_too: false,
        target,
        round: false,
        natural: false,
        expandable: true,
        direct: false,
        hoist: None,
        simplify: true,
        expl3: false,
        caution: Caution::default(),
    };
    let lowered = lower(parsed, &request(Target::Etex)).or_else(|_| lower(parsed, &request(Target::Latex)));
    lowered.map(|lowered| readable(&lowered.text)).map_err(|obstacle| match obstacle {
        Obstacle::Measure(span) => Fault { cause: Cause::Unsupported("only TeX can measure a box"), span },
        _ => Fault {
            cause: Cause::Unsupported("something here has no value, and what is left has no short exact form"),
            span: span.clone(),
        },
    })
}
