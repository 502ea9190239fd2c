//! A size that may not be known exactly.

use std::iter::Sum;
use std::ops::{Add, Sub};

/// Scaled points, with room for sums.
pub(crate) type Sp = i64;

pub(crate) const POINT: Sp = 1 << 16;

/// A size in two cases: on the narrowest page that the document may have, and on the widest. It is known if the two
/// agree. What is too wide in both cases is too wide on every page, so shares of an unknown line can still be checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent(pub [Sp; 2]);

impl Extent {
    /// From a narrow column to a poster.
    pub const ANY_LINE: Self = Self([150 * POINT, 3400 * POINT]);
    /// Nothing or more.
    pub const SOME: Self = Self::at_least(0);

    pub const fn known(size: Sp) -> Self {
        Self([size; 2])
    }

    /// The second case differs only so that nothing computed from it counts as known.
    pub const fn at_least(size: Sp) -> Self {
        Self([size, size + POINT / 64])
    }

    pub fn value(self) -> Option<Sp> {
        (self.0[0] == self.0[1]).then_some(self.0[0])
    }

    pub fn least(self) -> Sp {
        self.0[0].min(self.0[1])
    }

    pub fn map(self, change: impl Fn(Sp) -> Sp) -> Self {
        Self(self.0.map(change))
    }

    pub fn with(self, other: Self, combine: impl Fn(Sp, Sp) -> Sp) -> Self {
        Self([combine(self.0[0], other.0[0]), combine(self.0[1], other.0[1])])
    }

    /// A line that is no wider than this one.
    pub fn or_narrower(self) -> Self {
        Self([self.0[0] / 3, self.0[1]])
    }
}

impl Add for Extent {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.with(other, Sp::saturating_add)
    }
}

impl Sub for Extent {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.with(other, Sp::saturating_sub)
    }
}

impl Sum for Extent {
    fn sum<I: Iterator<Item = Self>>(extents: I) -> Self {
        extents.fold(Self::default(), Add::add)
    }
}
