//! One expression and its value.

use std::fmt;

use super::Error;
use crate::eval::{Calculator, Outcome};
use crate::prove::Binding;
use crate::tex;

/// Values of registers and counters.
#[derive(Clone, Debug, Default)]
pub struct Bindings(pub(super) Vec<Binding>);

impl Bindings {
    /// Gives `name` the value of the expression `value`, which may use earlier bindings. `name` is a command with
    /// its backslash, or a counter.
    ///
    /// # Errors
    /// If `name` is neither, or `value` does not come to a value of its type.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self, Error> {
        let binding = self.calculator().supply(name, value).map_err(Error::new)?;
        self.0.push(binding);
        Ok(self)
    }

    fn calculator(&self) -> Calculator {
        let mut calculator = Calculator::default();
        self.0.iter().for_each(|binding| calculator.bind(binding));
        calculator
    }
}

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ValueType {
    /// A whole number, as for \setcounter
    #[cfg_attr(feature = "cli", value(alias = "count"))]
    Integer,
    /// A length without stretch
    Dimen,
    /// A length that may stretch, as for \setlength
    #[cfg_attr(feature = "cli", value(alias = "length", alias = "skip"))]
    Glue,
}

impl ValueType {
    pub(crate) fn inner(self) -> tex::Type {
        match self {
            Self::Integer => tex::Type::Integer,
            Self::Dimen => tex::Type::Dimen,
            Self::Glue => tex::Type::Glue,
        }
    }
}

/// An integer or a length. It prints as TeX's `\the` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(tex::Value);

impl Value {
    /// The integer, if it is one.
    #[must_use]
    pub fn integer(self) -> Option<i32> {
        matches!(self.0, tex::Value::Integer(_)).then(|| self.0.number())
    }

    /// The natural size in scaled points, if it is a length.
    #[must_use]
    pub fn scaled_points(self) -> Option<i32> {
        matches!(self.0, tex::Value::Length(_)).then(|| self.0.number())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The result of [`evaluate`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evaluation {
    /// All that the expression uses has a value.
    Value(Value),
    /// An exact form that needs no calc, with the known values put in.
    Residual(String),
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Residual(form) => form.fmt(f),
        }
    }
}

/// Computes what calc would, as an expression of type `ty`, or of the type that fits.
///
/// ```
/// use texcalc::{Bindings, evaluate};
///
/// let mut bindings = Bindings::default();
/// let third = r"(\textwidth-2cm)/3";
/// assert_eq!(evaluate(third, None, &bindings)?.to_string(), r"0.5\dimexpr(\textwidth-2cm)*2/3\relax");
/// bindings.set(r"\textwidth", "345pt")?;
/// assert_eq!(evaluate(third, None, &bindings)?.to_string(), "96.0315pt");
/// assert_eq!(evaluate("2cm+4", None, &bindings).unwrap_err().span, Some(4..5));
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If calc would reject the expression, it measures a box, or it holds a name that is not known.
pub fn evaluate(expression: &str, ty: Option<ValueType>, bindings: &Bindings) -> Result<Evaluation, Error> {
    let answer = bindings.calculator().evaluate(expression.as_bytes(), ty.map(ValueType::inner));
    match answer.map_err(|finding| Error { message: finding.message, span: Some(finding.span) })?.outcome {
        Outcome::Value(value) => Ok(Evaluation::Value(Value(value))),
        Outcome::Residual(form) => Ok(Evaluation::Residual(form)),
    }
}
