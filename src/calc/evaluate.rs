//! What calc makes of an expression.

use super::{Coefficient, Expr, Factor, Scale, Step, Term};
use crate::tex::{Checked, Decimal, Give, Scaled, Undefined, Unit, Value};

/// One thing that calc does to the value so far.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Add(Value),
    Subtract(Value),
    Multiply(i32),
    Divide(i32),
    Scale(Decimal),
    /// Keeps the value if it is greater (with `true`) or less, else takes this one.
    Extreme(bool, Value),
}

impl Operation {
    pub fn apply(self, value: Value) -> Checked<Value> {
        match self {
            Self::Add(other) => value.plus(other),
            Self::Subtract(other) => value.plus(other.negated()),
            Self::Multiply(n) => value.times(n),
            Self::Divide(n) => value.over(n),
            Self::Scale(coefficient) => value.scaled(coefficient),
            Self::Extreme(true, other) => Ok(if value.number() > other.number() { value } else { other }),
            Self::Extreme(false, other) => Ok(if value.number() < other.number() { value } else { other }),
        }
    }
}

/// calc's `\ratio`: long division to six decimals, in TeX's integers.
pub(crate) fn ratio(numerator: i32, denominator: i32) -> Checked<Decimal> {
    let divisor = denominator.saturating_abs();
    let whole = numerator.saturating_abs().checked_div(divisor).ok_or(Undefined::DivisionByZero)?;
    let (mut remainder, mut digits) = (numerator.saturating_abs() % divisor, [0; 6]);
    for digit in &mut digits {
        let shifted = remainder.checked_mul(10).ok_or(Undefined::Overflow)?;
        (*digit, remainder) = (u8::try_from(shifted / divisor).unwrap_or(9), shifted % divisor);
    }
    let size = Decimal::from_digits(whole, &digits);
    Ok(if (numerator < 0) == (denominator < 0) { size } else { size.negated() })
}

/// Told of each operation: the value before, the operation, and the value after.
pub(crate) type Trace<'a> = &'a mut dyn FnMut(Value, Operation, Value);

/// A value, `None` if it depends on something unknown, or the place in the log of the operator that fails.
type Outcome<T> = Result<Option<T>, (Undefined, usize)>;

fn operate(value: Option<Value>, operation: Option<Operation>, at: usize, trace: Trace) -> Outcome<Value> {
    if let Some(Operation::Divide(0)) = operation {
        return Err((Undefined::DivisionByZero, at));
    }
    let (Some(value), Some(operation)) = (value, operation) else { return Ok(None) };
    let result = operation.apply(value).map_err(|undefined| (undefined, at))?;
    trace(value, operation, result);
    Ok(Some(result))
}

impl Expr {
    pub fn evaluate(&self, trace: Trace) -> Outcome<Value> {
        self.rest.iter().try_fold(self.first.evaluate(trace)?, |sum, (subtract, at, term)| {
            let operation = term.evaluate(trace)?.map(if *subtract { Operation::Subtract } else { Operation::Add });
            operate(sum, operation, *at, trace)
        })
    }

    pub fn value(&self) -> Outcome<Value> {
        self.evaluate(&mut |_, _, _| ())
    }

    /// The most stretch that the result can have.
    pub fn give(&self) -> Give {
        if let Ok(Some(value)) = self.value() {
            return value.give();
        }
        self.rest.iter().map(|(_, _, term)| term.give()).fold(self.first.give(), Give::max)
    }
}

impl Term {
    fn evaluate(&self, trace: Trace) -> Outcome<Value> {
        self.steps.iter().try_fold(self.factor.evaluate(trace)?, |value, step| {
            operate(value, step.operation(trace)?, step.at, trace)
        })
    }

    fn give(&self) -> Give {
        match &self.factor {
            _ if self.steps.iter().any(Step::drops_stretch) => Give::Rigid,
            Factor::Operand(operand) => operand.give,
            Factor::Group(_, inner, _) => inner.give(),
            Factor::Extreme(_, pair) => pair[0].give().max(pair[1].give()),
            Factor::Measure(_) => Give::Rigid,
        }
    }
}

impl Step {
    pub fn drops_stretch(&self) -> bool {
        !matches!(self.by, Scale::Integer(_))
    }

    fn operation(&self, trace: Trace) -> Outcome<Operation> {
        let coefficient = match &self.by {
            Scale::Integer(factor) => {
                let by = factor.evaluate(trace)?.map(Value::number);
                return Ok(by.map(if self.divide { Operation::Divide } else { Operation::Multiply }));
            }
            Scale::Real(real) if self.divide => real.reciprocal(),
            Scale::Real(real) => real.value.map(Ok),
            Scale::Ratio(pair) => {
                let (first, second) = (pair[0].evaluate(trace)?, pair[1].evaluate(trace)?);
                match if self.divide { (second, first) } else { (first, second) } {
                    (_, Some(denominator)) if denominator.number() == 0 => Some(Err(Undefined::DivisionByZero)),
                    (numerator, denominator) => numerator.zip(denominator).map(|(a, b)| ratio(a.number(), b.number())),
                }
            }
        };
        Ok(coefficient.transpose().map_err(|undefined| (undefined, self.at))?.map(Operation::Scale))
    }
}

impl Coefficient {
    /// What dividing by it multiplies by: the ratio of a point to that many points.
    pub fn reciprocal(&self) -> Option<Checked<Decimal>> {
        self.value.map(|value| ratio(Scaled::POINT.sp(), Unit::PT.of(value)?.sp()))
    }
}

impl Factor {
    fn evaluate(&self, trace: Trace) -> Outcome<Value> {
        match self {
            Self::Operand(operand) => Ok(operand.value),
            Self::Group(_, inner, _) => inner.evaluate(trace),
            Self::Extreme(greatest, pair) => {
                let (first, second) = (pair[0].evaluate(trace)?, pair[1].evaluate(trace)?);
                operate(first, second.map(|second| Operation::Extreme(*greatest, second)), 0, trace)
            }
            Self::Measure(_) => Ok(None),
        }
    }
}
