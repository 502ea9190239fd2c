//! `\vspace{}`

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(super) const RULE: Rule = Rule { explain, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "empty-argument",
    severity: Severity::Error,
    summary: "a number or length is left empty",
    explanation: "TeX says \"Missing number, treated as zero\".",
    flags: "",
    example: r"\vspace{}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    misreading.slot.range.is_empty().then(|| {
        Finding::new(CODE, misreading.at.clone(), "this argument is empty, so TeX stops with \"Missing number\"")
            .with_hint("give it a value, or remove the command")
    })
}
