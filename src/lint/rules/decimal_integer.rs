//! `\hspace{\textwidth*0.5}`

use super::Rule;
use crate::calc::{Grammar, Mistake};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "decimal-integer",
    severity: Severity::Error,
    summary: "a fraction stands where an integer belongs",
    explanation: "Counters hold integers, and so do the factors after `*` and `/`. To multiply or divide by a \
                  fraction, put it in `\\real`.",
    flags: "",
    example: r"\hspace{\textwidth*0.5}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::Decimal)).then(|| {
        misreading.finding(
            CODE,
            "a number with a fraction stands where only a whole number can, so TeX stops or prints the fraction",
            match misreading.slot.grammars[0] {
                Grammar::Test => "to compare fractions, give both sides a unit and use `\\ifdim`",
                Grammar::Calc => "use a whole number; to scale by a fraction, write `*\\real{…}`",
                _ => "use a whole number; to scale a length, put the fraction before it, as in `0.5\\linewidth`",
            },
        )
    })
}

/// A quotient with more decimals than TeX prints is not written as one.
const MOST_DECIMALS: u32 = 5;

fn repair(typo: &Typo) -> Option<Repair> {
    let number = typo.get(typo.at, Piece::Number).filter(|_| typo.is(Mistake::Decimal))?;
    let (whole, decimals) = number.split_once(['.', ','])?;
    if !whole.is_empty() && decimals.bytes().all(|digit| digit == b'0') {
        return Some(typo.replaced(typo.at..typo.at + 1, whole, Safety::Safe));
    }
    let length = typo.term_before(typo.before()).filter(|_| typo.factor_from(typo.at) == Some(typo.at..typo.at + 1))?;
    if typo.has(typo.before(), Piece::Times) {
        return typo.with_product(length.start..typo.at + 1, number, &length);
    }
    let scale = 10_u64.checked_pow(decimals.len().try_into().ok()?).filter(|_| typo.has(typo.before(), Piece::Over))?;
    let divisor = [whole, decimals].concat().parse().ok()?;
    match as_decimal(scale, divisor) {
        Some(factor) => typo.with_product(length.start..typo.at + 1, &factor, &length),
        None => Some(typo.replaced(typo.before()..typo.at + 1, &format!("*{scale}/{divisor}"), Safety::Safe)),
    }
}

/// `3/4` as `0.75`, if that has an end.
pub(super) fn as_decimal(above: u64, below: u64) -> Option<String> {
    let one = 10_u64.pow(MOST_DECIMALS);
    let dividend = above.checked_mul(one)?;
    let quotient = dividend.checked_div(below).filter(|quotient| quotient * below == dividend)?;
    let text = format!("{}.{:0width$}", quotient / one, quotient % one, width = MOST_DECIMALS as usize);
    Some(text.trim_end_matches('0').trim_end_matches('.').to_owned())
}
