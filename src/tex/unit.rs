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

/// The number that `text` is, if it is only digits with perhaps a point.
pub(crate) fn plain_factor(text: &str) -> Option<Decimal> {
    let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
    let digits = fraction.chars().map(|digit| u8::try_from(digit.to_digit(10)?).ok()).collect::<Option<Vec<_>>>()?;
    let whole = if whole.is_empty() && !digits.is_empty() { 0 } else { whole.parse::<u16>().ok()? };
    Some(Decimal::from_digits(whole.into(), &digits))
}

/// The scaled points in `text`, if it is only such a number and a unit.
pub(crate) fn plain_length(text: &str) -> Option<i64> {
    let (number, unit) = text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic())?);
    Some(Unit::named(unit)?.of(plain_factor(number)?).ok()?.sp().into())
}
