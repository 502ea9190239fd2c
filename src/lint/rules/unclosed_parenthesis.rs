//! `\hspace{(\textwidth-1cm}`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "unclosed-parenthesis",
    severity: Severity::Error,
    summary: "a parenthesis is never closed",
    explanation: "calc raises no error for this. It leaves groups open, and the assignment ends with them.",
    flags: "",
    example: r"\hspace{(\textwidth-1cm}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::UnclosedParenthesis))
        .then(|| misreading.finding(CODE, "this `(` is never closed", "add the missing `)`"))
}

/// In a sum, it hardly matters where the parenthesis ends.
fn repair(typo: &Typo) -> Option<Repair> {
    (typo.is(Mistake::UnclosedParenthesis) && typo.at == 0 && !typo.text.contains(['*', '/']))
        .then(|| typo.replaced(typo.len()..typo.len(), ")", Safety::Likely))
}
