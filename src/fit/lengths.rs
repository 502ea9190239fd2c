//! Sizes, as they are shown to people and written into their documents.

pub(super) use crate::page::{POINT, Sp};

/// What sticks out by no more than this is not reported.
pub(crate) const SLIGHT: Sp = 2 * POINT;
/// Sizes that differ by less are the same, as far as rounding goes.
pub(super) const HAIR: Sp = POINT / 10;
const POINTS_PER_CM: f64 = 72.27 / 2.54;
/// A factor is written with two decimals, and one below this with three.
const SMALL_FACTOR: f64 = 0.25;
/// What TeX's own rounding may have taken off a factor.
const ROUNDING: f64 = 3e-5;

#[expect(clippy::cast_precision_loss, reason = "TeX's sizes have 31 bits")]
pub(crate) fn points(size: Sp) -> f64 {
    size as f64 / POINT as f64
}

#[expect(clippy::cast_possible_truncation, reason = "TeX's sizes have 31 bits")]
pub(super) fn of_points(points: f64) -> Sp {
    (points * f64::from(1 << 16)).round() as Sp
}

pub(super) fn ratio(size: Sp, whole: Sp) -> f64 {
    points(size) / points(whole.max(1))
}

pub(super) fn scaled(size: Sp, factor: f64) -> Sp {
    of_points(points(size) * factor)
}

pub(crate) fn in_cm(size: Sp) -> String {
    format!("{:.1}cm", points(size) / POINTS_PER_CM)
}

/// `84.6pt (3.0cm)`, or `3.2pt (1.1mm)`.
pub(crate) fn in_points_and_cm(size: Sp) -> String {
    let cm = points(size) / POINTS_PER_CM;
    let metric = if cm < 1.0 { format!("{:.1}mm", cm * 10.0) } else { in_cm(size) };
    format!("{:.1}pt ({metric})", points(size))
}

/// The short decimal that is nearest to `number` and not above it.
pub(super) fn short_decimal(number: f64) -> String {
    let parts = if number < SMALL_FACTOR { 1000.0 } else { 100.0 };
    let text = format!("{:.3}", ((number + ROUNDING) * parts).floor() / parts);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// `size` as a share of the `register`, which is `whole` large.
pub(super) fn share(size: Sp, whole: Sp, register: &str) -> String {
    if (size - whole).abs() < HAIR { register.into() } else { short_decimal(ratio(size, whole)) + register }
}

pub(super) fn short_cm(size: Sp) -> String {
    short_decimal(points(size) / POINTS_PER_CM) + "cm"
}

/// The number that `text` begins with, and the rest.
pub(super) fn leading_number(text: &str) -> Option<(f64, &str)> {
    let (number, rest) = text
        .split_at(text.find(|character: char| !character.is_ascii_digit() && character != '.').unwrap_or(text.len()));
    Some((number.parse().ok()?, rest.trim_start()))
}
