//! `\hspace{\textwidth/0}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::tex::Undefined;

pub(in crate::lint) const CODE: Code = &Description {
    name: "division-by-zero",
    severity: Severity::Error,
    summary: "division by zero",
    explanation: "TeX reports this as \"Arithmetic overflow\" and goes on with the undivided value.",
    flags: "",
    example: r"\hspace{\textwidth/0}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::Undefined(Undefined::DivisionByZero)))
        .then(|| misreading.finding(CODE, "division by zero", "change the divisor"))
}
