//! Fixed-point numbers with sixteen fraction bits.

use std::fmt;

use super::{Checked, Undefined};

const UNITY: i64 = 1 << 16;

/// A size in scaled points, within TeX's range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scaled(i32);

impl Scaled {
    pub const POINT: Self = Self(1 << 16);
    /// `\maxdimen`.
    pub const MAX: Self = Self((1 << 30) - 1);

    pub fn new(sp: i64) -> Checked<Self> {
        i32::try_from(sp)
            .ok()
            .filter(|n| n.unsigned_abs() <= Self::MAX.0.unsigned_abs())
            .map(Self)
            .ok_or(Undefined::Overflow)
    }

    pub fn sp(self) -> i32 {
        self.0
    }

    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    /// The number of points, as `\strip@pt` prints it.
    pub fn points(self) -> Decimal {
        Decimal(self.0.into())
    }
}

/// Prints the number of points with at least one decimal (§103).
impl fmt::Display for Scaled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.points().to_string();
        write!(f, "{text}{}", if text.contains('.') { "" } else { ".0" })
    }
}

/// A number as TeX holds it between reading its digits and reading its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal(i64);

impl Decimal {
    pub fn whole(n: i32) -> Self {
        Self(i64::from(n) * UNITY)
    }

    /// `whole`, a point and `digits` (values 0 to 9), rounded as in §102.
    pub fn from_digits(whole: i32, digits: &[u8]) -> Self {
        let doubled = digits.iter().take(17).rev().fold(0, |sum, &digit| (sum + i64::from(digit) * 2 * UNITY) / 10);
        Self(i64::from(whole) * UNITY + (doubled + 1) / 2)
    }

    /// `numerator / denominator`, if sixteen fraction bits hold it exactly.
    pub fn exactly(numerator: i32, denominator: i32) -> Option<Self> {
        let scaled = Self::whole(numerator).0;
        (scaled.checked_rem(denominator.into())? == 0).then(|| Self(scaled / i64::from(denominator)))
    }

    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    /// The number times 2¹⁶.
    pub(super) fn bits(self) -> i64 {
        self.0
    }

    /// What [`Self::times`] cuts off, in 2⁻¹⁶ of a scaled point.
    pub fn remainder(self, sp: i32) -> i64 {
        self.0 % UNITY * i64::from(sp) % UNITY
    }

    /// The product with an internal quantity, truncated toward zero (§455).
    pub fn times(self, sp: i32) -> Checked<Scaled> {
        Scaled::new(self.0.checked_mul(sp.into()).ok_or(Undefined::Overflow)? / UNITY)
    }
}

/// Prints the fewest digits that scan back to the same number.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = (self.0.abs() / UNITY, self.0.abs() % UNITY);
        write!(f, "{}{whole}", if self.0 < 0 { "-" } else { "" })?;
        if fraction == 0 {
            return Ok(());
        }
        for places in 1..=5_u32 {
            let power = 10_i64.pow(places);
            let nearest = (2 * fraction * power + UNITY) / (2 * UNITY);
            // Five places are finer than 2⁻¹⁶, so the last round always succeeds.
            if (2 * nearest * UNITY + power) / (2 * power) == fraction {
                return write!(f, ".{nearest:0width$}", width = places as usize);
            }
        }
        Ok(())
    }
}

/// e-TeX's division, which rounds half away from zero.
pub(crate) fn rounded_quotient(numerator: i64, denominator: i64) -> Checked<i64> {
    if denominator == 0 {
        return Err(Undefined::DivisionByZero);
    }
    let size = (numerator.abs() + denominator.abs() / 2) / denominator.abs();
    Ok(size * numerator.signum() * denominator.signum())
}
