//! Lengths that can stretch and shrink.

use std::fmt;

use super::{Checked, Scaled};

/// How infinite a stretch or shrink is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    #[default]
    Finite,
    Fil,
    Fill,
    Filll,
}

impl Order {
    pub fn unit(self) -> &'static str {
        match self {
            Self::Finite => "pt",
            Self::Fil => "fil",
            Self::Fill => "fill",
            Self::Filll => "filll",
        }
    }
}

/// The most stretch or shrink that a length may carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Give {
    #[default]
    Rigid,
    Finite,
    Infinite,
}

/// A stretch or a shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flex {
    pub amount: Scaled,
    pub order: Order,
}

impl Flex {
    pub fn is_zero(self) -> bool {
        self.amount.sp() == 0
    }

    /// The higher order wins, unless it is zero (§1239).
    fn plus(self, other: Self) -> Checked<Self> {
        Ok(if self.order == other.order {
            Self { amount: sum(self.amount, other.amount)?, ..self }
        } else if self.is_zero() || (other.order > self.order && !other.is_zero()) {
            other
        } else {
            self
        })
    }

    /// e-TeX's sum takes a higher order over as it stands, even to subtract it.
    fn etex_sum(self, other: Self, subtract: bool) -> Checked<Self> {
        let result = if self.order == other.order {
            Self { amount: sum(self.amount, if subtract { other.amount.negated() } else { other.amount })?, ..self }
        } else if other.order > self.order && !other.is_zero() {
            other
        } else {
            self
        };
        Ok(result.normalized())
    }

    fn normalized(self) -> Self {
        if self.is_zero() { Self::default() } else { self }
    }
}

fn sum(a: Scaled, b: Scaled) -> Checked<Scaled> {
    Scaled::new(i64::from(a.sp()) + i64::from(b.sp()))
}

/// A natural size with its stretch and shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Glue {
    pub width: Scaled,
    pub stretch: Flex,
    pub shrink: Flex,
}

impl Glue {
    pub fn plus(self, other: Self) -> Checked<Self> {
        Ok(Self {
            width: sum(self.width, other.width)?,
            stretch: self.stretch.plus(other.stretch)?,
            shrink: self.shrink.plus(other.shrink)?,
        })
    }

    /// The sum or difference that `\glueexpr` computes.
    pub fn etex_sum(self, other: Self, subtract: bool) -> Checked<Self> {
        Ok(Self {
            width: sum(self.width, if subtract { other.width.negated() } else { other.width })?,
            stretch: self.stretch.etex_sum(other.stretch, subtract)?,
            shrink: self.shrink.etex_sum(other.shrink, subtract)?,
        })
    }

    /// Forgets the order of a stretch or shrink that is zero.
    pub fn normalized(self) -> Self {
        Self { stretch: self.stretch.normalized(), shrink: self.shrink.normalized(), ..self }
    }

    pub fn negated(self) -> Self {
        let flip = |flex: Flex| Flex { amount: flex.amount.negated(), ..flex };
        Self { width: self.width.negated(), stretch: flip(self.stretch), shrink: flip(self.shrink) }
    }

    pub(super) fn map(self, operation: impl Fn(i64) -> Checked<i64>) -> Checked<Self> {
        let part = |size: Scaled| Scaled::new(operation(size.sp().into())?);
        Ok(Self {
            width: part(self.width)?,
            stretch: Flex { amount: part(self.stretch.amount)?, ..self.stretch },
            shrink: Flex { amount: part(self.shrink.amount)?, ..self.shrink },
        })
    }

    /// The stretch and shrink that are not zero, each with its keyword.
    pub fn flexes(self) -> impl Iterator<Item = (&'static str, Flex)> {
        [("plus", self.stretch), ("minus", self.shrink)].into_iter().filter(|(_, flex)| !flex.is_zero())
    }

    pub fn give(self) -> Give {
        let give = |(_, flex): (&str, Flex)| if flex.order == Order::Finite { Give::Finite } else { Give::Infinite };
        self.flexes().map(give).max().unwrap_or_default()
    }
}

/// Prints as `\the` does (§178).
impl fmt::Display for Glue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}pt", self.width)?;
        self.flexes().try_for_each(|(keyword, flex)| write!(f, " {keyword} {}{}", flex.amount, flex.order.unit()))
    }
}
