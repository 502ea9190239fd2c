//! `\hspace{-(\textwidth-1cm)}`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "signed-group",
    severity: Severity::Error,
    summary: "a sign stands before a parenthesis",
    explanation: "In calc a sign belongs to the number after it. To negate a parenthesis, multiply it by -1.",
    flags: "",
    example: r"\hspace{-(\textwidth-1cm)}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::SignedGroup))
        .then(|| misreading.finding(CODE, "calc allows no sign before a parenthesis", "multiply the parenthesis by -1"))
}

fn repair(typo: &Typo) -> Option<Repair> {
    negated_afterwards(typo, Mistake::SignedGroup)
}

/// The factor at fault times -1, if `mistake` is the minus sign before it.
pub(super) fn negated_afterwards(typo: &Typo, mistake: Mistake) -> Option<Repair> {
    let sign =
        [typo.at, typo.before()].into_iter().find(|&at| typo.is(mistake) && typo.get(at, Piece::Sign) == Some("-"))?;
    let factor = typo.factor_from(sign + 1)?;
    // In `a+b` without a sign of its own, the minus is the operator.
    let operator = if typo.term_before(sign).is_some() && !typo.has(sign - 1, Piece::Times) { "+" } else { "" };
    Some(typo.replaced(sign..factor.end, &format!("{operator}{}*-1", typo.source(&factor)), Safety::Safe))
}
