//! Values as a person would write them.

use super::{Decimal, Order, Scaled, Unit, Value, rounded_quotient};

/// The shortest text that scans back to `value`, in one of `units` or else in points.
pub(crate) fn spell(value: Value, units: &[Unit]) -> String {
    let Value::Length(glue) = value else { return value.to_string() };
    let mut parts = vec![size(glue.width, units)];
    parts.extend(glue.flexes().map(|(keyword, flex)| match flex.order {
        Order::Finite => format!("{keyword} {}", size(flex.amount, units)),
        order => format!("{keyword} {}{}", flex.amount.points(), order.unit()),
    }));
    parts.join(" ")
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
    let Value::Length(glue) = value else { return value.to_string() };
    let convert = |size: Scaled| {
        exactly(size, unit).unwrap_or_else(|| {
            let steps =
                rounded_quotient(i64::from(size.sp()) * unit.points.1 * 100_000, unit.points.0 << 16).unwrap_or(0);
            let text =
                format!("{}{}.{:05}", if steps < 0 { "-" } else { "" }, steps.abs() / 100_000, steps.abs() % 100_000);
            format!("{}{}", text.trim_end_matches('0').trim_end_matches('.'), unit.name)
        })
    };
    let mut parts = vec![convert(glue.width)];
    parts.extend(glue.flexes().map(|(keyword, flex)| match flex.order {
        Order::Finite => format!("{keyword} {}", convert(flex.amount)),
        order => format!("{keyword} {}{}", flex.amount, order.unit()),
    }));
    parts.join(" ")
}
