//! `0.5textwidth`

use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::lint::names::is_register;
use crate::syntax::{readable, word};

pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-backslash",
    severity: Severity::Error,
    summary: "the name of a length lacks its backslash",
    explanation: "Without its backslash, a length's name is just letters. TeX stops, and prints them.",
    flags: "",
    example: r"\hspace{0.5textwidth}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let is_name = |text: String| {
        let name = readable(word(text.trim_start_matches('/').as_bytes()));
        is_register(misreading.slot.view, &name).then_some(name)
    };
    let name = is_name(misreading.rest())
        .or_else(|| is_name(misreading.after()))
        .filter(|_| misreading.unknown().is_none())?;
    let message = format!("`{name}` has no backslash, so TeX stops and prints it on the page");
    Some(misreading.finding_on_all(CODE, message, &format!("write `\\{name}`")))
}
