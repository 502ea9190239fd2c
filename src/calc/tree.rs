//! The expression tree. Its leaves point into the list of tokens that the parser read.

use std::ops::Range;

use super::{Paste, Token};
use crate::syntax::Span;
use crate::tex::{Decimal, Give, Type, Unit, Value};

/// An expression with the tokens that it was read from.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub expr: Expr,
    pub ty: Type,
    /// Every token but the spaces, and whether a space came before it.
    pub log: Vec<(Token, bool)>,
    pub pastes: Vec<Paste>,
    /// Whether braces or `\relax` were used in a way that only calc allows.
    pub ornaments: bool,
    /// The fixed units that were used.
    pub units: Vec<Unit>,
}

impl Parsed {
    /// Whether TeX alone could not read it.
    pub fn needs_calc(&self) -> bool {
        self.ornaments || !matches!(self.expr.sole_factor(), Some(Factor::Operand(_)))
    }
}

/// Terms with `+` and `-` between them.
#[derive(Debug)]
pub(crate) struct Expr {
    pub first: Term,
    /// Each with whether it is subtracted, and the operator's place in the log.
    pub rest: Vec<(bool, usize, Term)>,
}

impl Expr {
    /// Whether an integer divides anything in it, which e-TeX would round.
    pub fn divides(&self) -> bool {
        let in_factor = |factor: &Factor| match factor {
            Factor::Group(_, inner, _) => inner.divides(),
            Factor::Extreme(_, pair) => pair.iter().any(Self::divides),
            Factor::Operand(_) | Factor::Measure(_) => false,
        };
        let in_step = |step: &Step| matches!(&step.by, Scale::Integer(by) if step.divide || in_factor(by));
        let mut terms = std::iter::once(&self.first).chain(self.rest.iter().map(|(_, _, term)| term));
        terms.any(|term| in_factor(&term.factor) || term.steps.iter().any(in_step))
    }

    /// What competes in `\maxof` (with `greatest`) or `\minof`, in order, through calls inside one another.
    pub fn contenders(&self, greatest: bool) -> Vec<&Self> {
        match self.sole_factor() {
            Some(Factor::Extreme(same, pair)) if *same == greatest => {
                pair.iter().flat_map(|side| side.contenders(greatest)).collect()
            }
            _ => vec![self],
        }
    }

    pub fn sole_factor(&self) -> Option<&Factor> {
        (self.rest.is_empty() && self.first.steps.is_empty()).then_some(&self.first.factor)
    }
}

/// A factor, multiplied and divided from left to right.
#[derive(Debug)]
pub(crate) struct Term {
    pub factor: Factor,
    pub steps: Vec<Step>,
}

#[derive(Debug)]
pub(crate) struct Step {
    pub divide: bool,
    /// The operator's place in the log.
    pub at: usize,
    pub by: Scale,
}

#[derive(Debug)]
pub(crate) enum Scale {
    Integer(Factor),
    Real(Coefficient),
    Ratio(Box<[Expr; 2]>),
}

#[derive(Debug)]
pub(crate) enum Factor {
    Operand(Operand),
    /// With the places of its parentheses in the log.
    Group(usize, Box<Expr>, usize),
    /// `\maxof` with `true`, else `\minof`.
    Extreme(bool, Box<[Expr; 2]>),
    Measure(Measure),
}

/// `\widthof` or one of its kin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Measure {
    /// The command's name without the `of`.
    pub dimension: &'static str,
    /// The text between the braces, unless a macro hides the call.
    pub text: Option<Span>,
    pub span: Span,
}

/// The argument of `\real`.
#[derive(Debug)]
pub(crate) struct Coefficient {
    pub tokens: Range<usize>,
    pub value: Option<Decimal>,
}

/// What TeX reads in one go as a number or length.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operand {
    pub tokens: Range<usize>,
    pub value: Option<Value>,
    /// Whether the value is not evident from the text, but comes from a register or counter.
    pub looked_up: bool,
    pub give: Give,
    /// Whether its text may hold `plus` or `minus`, at which `\dimexpr` would stop.
    pub spells_stretch: bool,
    /// Where in the log the natural size ends, if `plus` or `minus` follows.
    pub natural_end: Option<usize>,
    pub multiple: Option<Multiple>,
    /// How many e-TeX expressions at its end lack their `\relax`.
    pub unterminated: usize,
}

/// An operand that is a whole number times a register, `em` or `ex`, so that a coefficient can replace the number.
#[derive(Clone, Debug)]
pub(crate) struct Multiple {
    pub times: i32,
    pub of: Range<usize>,
    /// The register's type, if the operand is just a register, perhaps with a sign.
    pub register: Option<Type>,
}
