//! `\hspace{\textwidth/0}`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::tex::Undefined;

pub(super) const RULE: Rule = Rule { explain, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "division-by-zero",
    severity: Severity::Error,
    summary: "division by zero",
    explanation: "TeX reports this as \"Arithmetic overflow\" and goes on with the undivided value.",
    flags: "",
    example: r"\hspace{\textwidth/0}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::Undefined(Undefined::DivisionByZero)))
        .then(|| misreading.finding(CODE, "division by zero", "change the divisor"))
}
