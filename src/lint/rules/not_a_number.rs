//! `\setcounter{page}{\roman{part}}`

use crate::calc::Mistake;
use crate::facts::{Words, length_of_space, number_advice};
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::syntax::{readable, word};

pub(in crate::lint) const CODE: Code = &Description {
    name: "not-a-number",
    severity: Severity::Error,
    summary: "something else stands where a number or length belongs",
    explanation: "`\\roman` and `\\ref` give text, `$…$` starts a formula, and `width=` is a key, which only some \
                  commands take. TeX says \"Missing number, treated as zero\".",
    flags: "",
    example: r"\parbox{width=3cm}{text}",
};

const STOPS: &str = "so TeX stops with \"Missing number\"";

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    if let Some(name) = misreading.unknown() {
        return of_command(misreading, name);
    }
    let rest = misreading.rest();
    let letters = readable(word(rest.as_bytes()));
    let message = match rest[letters.len()..].trim_start().chars().next() {
        _ if !misreading.is(Mistake::MissingOperand) => return None,
        Some('$') if letters.is_empty() => format!("a value is not written as a formula, {STOPS}"),
        Some('=') if !letters.is_empty() => format!("this argument takes a value and no `{letters}=`, {STOPS}"),
        _ if !letters.is_empty() => format!("`{letters}` is not a number, {STOPS}"),
        _ => return None,
    };
    Some(misreading.finding_on_all(CODE, message, "write a number, with a unit if it is a length"))
}

fn of_command(misreading: &Misreading, name: &str) -> Option<Finding> {
    let (slot, bare) = (misreading.slot, name.trim_start_matches('\\'));
    if let Some(length) = length_of_space(name) {
        let message = format!("`{name}` makes a space and is no length, {STOPS}");
        return Some(misreading.finding(CODE, message, &format!("use `{length}`")));
    } else if Words::NoValue.has(bare) {
        // An environment without its width has a rule of its own.
        let message = format!("a value or its unit is missing before `{name}`, so TeX stops with an error");
        return (!slot.tokens().is_named(slot.call, "begin"))
            .then(|| misreading.finding(CODE, message, "write a number, with a unit if it is a length"));
    }
    let (instead, is_certain) = number_advice(name)?;
    let message = format!("`{name}` gives text, {}", if is_certain { STOPS } else { "which is not always a number" });
    Some(misreading.finding(CODE, message, &format!("use `{instead}`")).doubtful_if(!is_certain))
}
