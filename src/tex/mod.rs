//! TeX's quantities and arithmetic, in integers. Section numbers are those of *TeX: The Program*.

mod glue;
mod scaled;
mod spelling;
mod unit;

pub(crate) use glue::{Flex, Give, Glue, Order};
pub(crate) use scaled::{Decimal, Scaled, rounded_quotient};
pub(crate) use spelling::{decimals, in_unit, spell, spell_near};
pub(crate) use unit::{Unit, plain_factor, plain_length};

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    Overflow,
    DivisionByZero,
}

/// The result of an operation that TeX can refuse.
pub(crate) type Checked<T> = Result<T, Undefined>;

/// The three kinds of register, which are also the types of expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Type {
    Integer,
    Dimen,
    Glue,
}

impl Type {
    /// The type that calc computes in, for a register of this one.
    pub fn in_calc(self) -> Self {
        if self == Self::Integer { self } else { Self::Glue }
    }

    /// Reads a type as the data tables spell it.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "integer" => Some(Self::Integer),
            "dimen" => Some(Self::Dimen),
            "glue" => Some(Self::Glue),
            _ => None,
        }
    }
}

/// What an expression comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Integer(i32),
    Length(Glue),
}

impl Value {
    /// An integer, if it is within TeX's range.
    pub fn integer(wide: i64) -> Checked<Self> {
        i32::try_from(wide).ok().filter(|&n| n != i32::MIN).map(Self::Integer).ok_or(Undefined::Overflow)
    }

    /// What a new register of this type holds.
    pub fn zero(ty: Type) -> Self {
        if ty == Type::Integer { Self::Integer(0) } else { Self::Length(Glue::default()) }
    }

    /// The type of register that holds all of it.
    pub fn ty(self) -> Type {
        if matches!(self, Self::Integer(_)) { Type::Integer } else { Type::Glue }
    }

    /// The value where TeX wants an integer: a length is its size in sp (§429).
    pub fn number(self) -> i32 {
        match self {
            Self::Integer(n) => n,
            Self::Length(glue) => glue.width.sp(),
        }
    }

    /// The value as a register of type `ty` would hold it.
    pub fn coerced(self, ty: Type) -> Checked<Self> {
        match (ty, self) {
            (Type::Integer, _) => Ok(Self::Integer(self.number())),
            (Type::Glue, Self::Length(_)) => Ok(self),
            _ => Ok(Scaled::new(self.number().into())?.into()),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Integer(n) => Self::Integer(n.saturating_neg()),
            Self::Length(glue) => Self::Length(glue.negated()),
        }
    }

    /// `\advance` (§1238).
    pub fn plus(self, other: Self) -> Checked<Self> {
        match (self, other) {
            (Self::Length(a), Self::Length(b)) => a.plus(b).map(Self::Length),
            _ => Self::integer(i64::from(self.number()) + i64::from(other.number())),
        }
    }

    /// Applies `operation` to an integer, or to each part of a length.
    pub fn map(self, operation: impl Fn(i64) -> Checked<i64>) -> Checked<Self> {
        match self {
            Self::Integer(n) => Self::integer(operation(n.into())?),
            Self::Length(glue) => glue.map(operation).map(Self::Length),
        }
    }

    /// `\multiply` (§1240).
    pub fn times(self, n: i32) -> Checked<Self> {
        self.map(|x| Ok(x * i64::from(n)))
    }

    /// `\divide`, which truncates toward zero (§106).
    pub fn over(self, n: i32) -> Checked<Self> {
        self.map(|x| x.checked_div(n.into()).ok_or(Undefined::DivisionByZero))
    }

    /// The value with a coefficient in front, which drops any stretch (§455).
    pub fn scaled(self, coefficient: Decimal) -> Checked<Self> {
        let product = coefficient.times(self.number())?;
        Ok(match self {
            Self::Integer(_) => Self::Integer(product.sp()),
            Self::Length(_) => product.into(),
        })
    }

    pub fn give(self) -> Give {
        match self {
            Self::Integer(_) => Give::Rigid,
            Self::Length(glue) => glue.give(),
        }
    }
}

impl From<Scaled> for Value {
    fn from(width: Scaled) -> Self {
        Self::Length(Glue { width, ..Glue::default() })
    }
}

/// Prints as `\the` does.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integer(n) => n.fmt(f),
            Self::Length(glue) => glue.fmt(f),
        }
    }
}
