//! `\hspace{\real{0.5}*\textwidth}`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "misplaced-real",
    severity: Severity::Error,
    summary: "`\\real` or `\\ratio` does not follow `*` or `/`",
    explanation: "These two only scale what stands before them, so they cannot begin a term.",
    flags: "",
    example: r"\hspace{\real{0.5}*\textwidth}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::MisplacedReal)).then(|| {
        misreading.finding(
            CODE,
            format!("`{}` can only follow `*` or `/`", misreading.culprit()),
            "put the length first",
        )
    })
}

fn repair(typo: &Typo) -> Option<Repair> {
    let factor = typo.get(typo.at, Piece::Command).filter(|_| typo.is(Mistake::MisplacedReal))?;
    let length = typo.factor_from(typo.at + 1 + usize::from(typo.has(typo.at + 1, Piece::Times)))?;
    match factor.strip_prefix(r"\real{").and_then(|rest| rest.strip_suffix('}')) {
        Some(number) if number.parse::<f64>().is_ok() => typo.with_product(typo.at..length.end, number, &length),
        _ => Some(typo.replaced(typo.at..length.end, &format!("({})*{factor}", typo.source(&length)), Safety::Safe)),
    }
}
