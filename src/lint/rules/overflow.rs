//! `\hspace{10000pt*2}`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::tex::Undefined;

pub(super) const RULE: Rule = Rule { explain, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "overflow",
    severity: Severity::Error,
    summary: "a value is too large for TeX",
    explanation: "A length must stay below 16384pt, and an integer below 2147483648, at every step. The denominator \
                  of a `\\ratio` can overflow from about 3277pt. Divide before you multiply.",
    flags: "",
    example: r"\hspace{10000pt*2}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::Undefined(Undefined::Overflow))).then(|| {
        misreading.finding(
            CODE,
            "the value is too large for TeX",
            "keep lengths below 16384pt and integers below 2147483648 at every step",
        )
    })
}
