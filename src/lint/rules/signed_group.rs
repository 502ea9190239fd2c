//! `\hspace{-(\textwidth-1cm)}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "signed-group",
    severity: Severity::Error,
    summary: "a sign stands before a parenthesis",
    explanation: "In calc a sign belongs to the number after it. To negate a parenthesis, multiply it by -1.",
    flags: "",
    example: r"\hspace{-(\textwidth-1cm)}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::SignedGroup))
        .then(|| misreading.finding(CODE, "calc allows no sign before a parenthesis", "multiply the parenthesis by -1"))
}
