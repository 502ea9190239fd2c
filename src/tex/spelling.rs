//! Values as a person would write them.

use super::{Decimal, Order, Scaled, Unit, Value, rounded_quotient};

/// The shortest text that scans back to `value`, in one of `units` or else in points.
pub(crate) fn spell(value: Value, units: &[Unit]) -> String {
    written(value, |part| size(part, units), |amount| amount.points().to_string())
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
        let steps = rounded_quotient(i64::from(size.sp()) * unit.points.1 * 100_000, unit.points.0 << 16);
        format!("{}{}", decimals(steps.unwrap_or(0), 5), unit.name)
    };
    written(value, |size| exactly(size, unit).unwrap_or_else(|| rounded(size)), |amount| amount.to_string())
}

/// `number` with the point moved left by `places`, and no zeros at the end.
pub(crate) fn decimals(number: i64, places: u32) -> String {
    let (sign, power) = (if number < 0 { "-" } else { "" }, 10_i64.pow(places));
    let text = format!("{sign}{}.{:0width$}", number.abs() / power, number.abs() % power, width = places as usize);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
