//! Values as a person would write them.

use super::{Decimal, Order, Scaled, Unit, Value, rounded_quotient};

/// Five decimals of a point are finer than a scaled point.
const MOST_PLACES: u32 = 5;

/// The shortest text that scans back to `value`, in one of `units` or else in points.
pub(crate) fn spell(value: Value, units: &[Unit]) -> String {
    written(value, |part| size(part, units), |amount| amount.points().to_string())
}

/// The text with the fewest decimals that scans to within `slack` sp of `value`, in one of `units` or else in points.
pub(crate) fn spell_near(value: Value, units: &[Unit], slack: i32) -> String {
    let near = |part: Scaled| {
        let with_places = |places: u32| {
            let texts = units.iter().chain([&Unit::PT]).filter_map(|&unit| rounded_within(part, unit, places, slack));
            texts.min_by_key(String::len)
        };
        (0..=MOST_PLACES).find_map(with_places).unwrap_or_else(|| size(part, units))
    };
    written(value, near, |amount| amount.points().to_string())
}

fn rounded_within(size: Scaled, unit: Unit, places: u32, slack: i32) -> Option<String> {
    let power = 10_i64.pow(places);
    let steps = rounded_quotient(i64::from(size.sp()).abs() * unit.points.1 * power, unit.points.0 << 16).ok()?;
    let digits: Vec<u8> =
        format!("{:0width$}", steps % power, width = places as usize).bytes().map(|digit| digit - b'0').collect();
    let scanned = unit.of(Decimal::from_digits(i32::try_from(steps / power).ok()?, &digits)).ok()?;
    let is_near = (scanned.sp() - size.sp().abs()).abs() <= slack && (steps == 0) == (size.sp() == 0);
    (is_near && (unit != Unit::SP || places == 0))
        .then(|| format!("{}{}", decimals(steps * i64::from(size.sp().signum()), places), unit.name))
}

/// `value` with each part as `finite` writes it with its unit, or as `infinite` writes the number before `fil`.
fn written(value: Value, finite: impl Fn(Scaled) -> String, infinite: impl Fn(Scaled) -> String) -> String {
    let Value::Length(glue) = value else { return value.to_string() };
    let flexes = glue.flexes().map(|(keyword, flex)| match flex.order {
        Order::Finite => format!(" {keyword} {}", finite(flex.amount)),
        order => format!(" {keyword} {}{}", infinite(flex.amount), order.unit()),
    });
    std::iter::once(finite(glue.width)).chain(flexes).collect()
}

fn size(size: Scaled, units: &[Unit]) -> String {
    let points = format!("{}pt", size.points());
    let shortest = units.iter().filter_map(|&unit| exactly(size, unit)).min_by_key(String::len);
    shortest.filter(|text| text.len() <= points.len()).unwrap_or(points)
}

/// A unit above a point steps over most sizes, so only some can be written in it.
fn exactly(size: Scaled, unit: Unit) -> Option<String> {
    let (numerator, denominator) = unit.points;
    let bits = (i64::from(size.sp()).abs() * denominator + numerator - 1) / numerator;
    let number = if unit == Unit::SP {
        Decimal::whole(size.sp())
    } else {
        Scaled::new(bits * i64::from(size.sp().signum())).ok()?.points()
    };
    (unit.of(number) == Ok(size)).then(|| format!("{number}{}", unit.name))
}

/// `value` converted to `unit`: exactly where TeX can write it so, else rounded to five decimals.
pub(crate) fn in_unit(value: Value, unit: Unit) -> String {
    let rounded = |size: Scaled| {
        let steps =
            rounded_quotient(i64::from(size.sp()) * unit.points.1 * 10_i64.pow(MOST_PLACES), unit.points.0 << 16);
        format!("{}{}", decimals(steps.unwrap_or(0), MOST_PLACES), unit.name)
    };
    written(value, |size| exactly(size, unit).unwrap_or_else(|| rounded(size)), |amount| amount.to_string())
}

/// `number` with the point moved left by `places`, and no zeros at the end.
pub(crate) fn decimals(number: i64, places: u32) -> String {
    let (sign, power) = (if number < 0 { "-" } else { "" }, 10_i64.pow(places));
    let text = format!("{sign}{}.{:0width$}", number.abs() / power, number.abs() % power, width = places as usize);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
