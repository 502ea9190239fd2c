//! `\hspace{2cm+4}`

use super::Rule;
use super::decimal_integer::as_decimal;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Edit, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::repair::is_right;
use crate::lint::typo::{Piece, Repair, Typo};
use crate::syntax::readable;

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-unit",
    severity: Severity::Error,
    summary: "a length has no unit",
    explanation: "Each term of a length begins with a length. A bare number can only follow `*` or `/`, so \
                  `2*\\textwidth` is wrong and `2\\textwidth` is right. TeX says \"Illegal unit of measure\" and \
                  takes points.",
    flags: "",
    example: r"\hspace{2cm+4}",
};

/// What is offered for a number alone, the likeliest first.
const LIKELY_UNITS: [&str; 4] = ["pt", "mm", "cm", "em"];
/// A number below 1 is more often a share of the line.
const UNIT_OF_SHARE: &str = r"\linewidth";

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::MissingUnit)).then(|| {
        let finding = misreading.finding(
            CODE,
            format!("`{}` has no unit, so TeX stops with \"Illegal unit of measure\"", misreading.culprit()),
            "give it a unit, such as `pt`",
        );
        Finding { guesses: if finding.fix().is_none() { with_likely_units(misreading) } else { Vec::new() }, ..finding }
    })
}

/// The number with each unit that makes the whole text right.
fn with_likely_units(misreading: &Misreading) -> Vec<Edit> {
    let (slot, number) = (misreading.slot, misreading.culprit());
    let is_share = number.parse::<f64>().is_ok_and(|value| value < 1.0);
    let before = readable(&slot.tokens().text[slot.span().start..misreading.at.start]);
    let units = is_share.then_some(UNIT_OF_SHARE).into_iter().chain(LIKELY_UNITS);
    let lengths = units.map(|unit| format!("{}{unit}", number.trim_end()));
    let right = lengths.filter(|length| is_right(slot, &format!("{before}{length} {}", misreading.after())));
    right.map(|length| Edit::new(misreading.at.clone(), length)).collect()
}

fn repair(typo: &Typo) -> Option<Repair> {
    let at = typo.is(Mistake::MissingUnit).then_some(typo.at)?;
    let number = typo
        .get(at, Piece::Number)
        .or_else(|| typo.get(at, Piece::Command).filter(|name| name.starts_with(r"\value")))?;
    let product =
        |start: usize| typo.factor_from(start).and_then(|length| typo.with_product(at..length.end, number, &length));
    if typo.has(at + 1, Piece::Times) {
        product(at + 2)
    } else if typo.get(at + 1, Piece::Open) == Some("(") {
        product(at + 1)
    } else if matches!(typo.get(at + 1, Piece::Word), Some("x" | "X")) {
        product(at + 2).map(|repair| Repair { safety: Safety::Likely, ..repair })
    } else if typo.has(at + 1, Piece::Over) {
        fraction(typo, number.parse().ok()?, typo.get(at + 2, Piece::Number)?.parse().ok()?)
    } else {
        let is_alone = typo.factor_from(at)?.len() == 1 || typo.has(at + 1, Piece::Relax);
        (is_alone && number.bytes().all(|byte| b"0.".contains(&byte)))
            .then(|| typo.replaced(at..at + 1, "0pt", Safety::Safe))
    }
}

/// `3/4\linewidth`
fn fraction(typo: &Typo, above: u64, below: u64) -> Option<Repair> {
    let length = typo.factor_from(typo.at + "3/4".len()).filter(|length| typo.has(length.start, Piece::Command))?;
    match as_decimal(above, below) {
        Some(factor) => typo.with_product(typo.at..length.end, &factor, &length),
        None => Some(typo.replaced(
            typo.at..length.end,
            &format!("({})*{above}/{below}", typo.source(&length)),
            Safety::Safe,
        )),
    }
}
