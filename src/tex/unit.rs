//! The units whose size is fixed.

use super::{Checked, Decimal, Scaled};

/// A unit that is a constant number of points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub name: &'static str,
    /// The size in points, as a fraction (§458).
    pub(super) points: (i64, i64),
}

impl Unit {
    pub const PT: Self = Self { name: "pt", points: (1, 1) };
    pub const SP: Self = Self { name: "sp", points: (1, 1 << 16) };
    pub const ALL: [Self; 9] = [
        Self::PT,
        Self { name: "in", points: (7227, 100) },
        Self { name: "pc", points: (12, 1) },
        Self { name: "cm", points: (7227, 254) },
        Self { name: "mm", points: (7227, 2540) },
        Self { name: "bp", points: (7227, 7200) },
        Self { name: "dd", points: (1238, 1157) },
        Self { name: "cc", points: (14856, 1157) },
        Self::SP,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.name.eq_ignore_ascii_case(name))
    }

    /// The size of `number` of this unit. §458 converts the whole part and the fraction
    /// in turn and carries the remainder, which comes to one truncated product.
    pub fn of(self, number: Decimal) -> Checked<Scaled> {
        Scaled::new(number.bits() * self.points.0 / self.points.1)
    }
}
