//! `\hspace{(\textwidth-1cm}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "unclosed-parenthesis",
    severity: Severity::Error,
    summary: "a parenthesis is never closed",
    explanation: "calc raises no error for this. It leaves groups open, and the assignment ends with them.",
    flags: "",
    example: r"\hspace{(\textwidth-1cm}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::UnclosedParenthesis))
        .then(|| misreading.finding(CODE, "this `(` is never closed", "add the missing `)`"))
}
