//! Why a text has no expression.

use crate::syntax::Span;
use crate::tex::Undefined;

/// Something that calc or TeX rejects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mistake {
    MissingUnit,
    MissingOperand,
    /// A number with a fraction where an integer belongs.
    Decimal,
    /// A unit after an integer.
    UnitInInteger,
    SignedGroup,
    UnclosedParenthesis,
    /// A sign or coefficient before `\widthof`, `\maxof` or their kin.
    ScaledFunction,
    MisplacedReal,
    MissingArgument,
    Unexpected,
    /// Text after a whole quantity, where nobody reads an operator.
    LeftOver,
    /// Braces where e-TeX wants parentheses.
    BracesInEtex,
    /// `\widthof`, `\real` or their kin in an e-TeX expression.
    FunctionInEtex,
    /// Something else than `<`, `=` or `>` between the sides of a test.
    NoRelation,
    Undefined(Undefined),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Mistake(Mistake),
    /// A name that has no known meaning.
    Unknown(String),
    /// A macro whose text we cannot be sure of, and why.
    Macro(String),
    /// A parameter whose text we cannot be sure of, and why.
    Parameter(String),
    /// Valid, perhaps, but beyond what we model.
    Unsupported(&'static str),
    Limit(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub cause: Cause,
    /// The token at fault, or the macro call that it came from.
    pub span: Span,
}
