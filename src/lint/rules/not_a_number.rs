//! `\setcounter{page}{\roman{part}}`

use super::Rule;
use crate::calc::Mistake;
use crate::facts::{Words, length_of_space, number_advice};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::names::counter_exists;
use crate::lint::typo::{Piece, Repair, Typo};
use crate::syntax::{readable, word};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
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

fn explain(misreading: &Misreading) -> Option<Finding> {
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

fn repair(typo: &Typo) -> Option<Repair> {
    let (at, view) = (typo.at, typo.slot.view);
    let replaced = |new: &str, safety| Some(typo.replaced(at..at + 1, new, safety));
    if let Some(inside) = typo.text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
        Some(Repair { text: inside.into(), safety: Safety::Safe })
    } else if let Some(command) = typo.get(at, Piece::Command) {
        if let Some(length) = length_of_space(command) {
            // Where stretch is dropped, nothing is left of `\hfill`.
            let is_kept = !length.contains("fil") || typo.wanted_type() == Type::Glue;
            return replaced(length, Safety::Safe).filter(|_| is_kept && typo.len() == 1);
        }
        let (name, argument) = command.split_at(command.find('{')?);
        let (instead, is_certain) = number_advice(name)?;
        replaced(&format!("{instead}{argument}"), Safety::Likely).filter(|_| is_certain)
    } else if matches!(typo.get(0, Piece::Word), Some("width" | "length")) && typo.get(1, Piece::Other) == Some("=") {
        // Of a command with several lengths, this may be the wrong one.
        let mut earlier = view
            .tokens()
            .level(typo.slot.call..typo.slot.range.start.saturating_sub(1))
            .filter_map(|at| view.tokens().group(at));
        let is_first = earlier.all(|group| view.sites().around(view.place(group.start)).is_none());
        is_first.then(|| Repair { text: typo.source(&(2..typo.len())).into(), safety: Safety::Safe })
    } else {
        replaced(
            &format!("\\value{{{}}}", typo.get(at, Piece::Word).filter(|name| counter_exists(view, name))?),
            Safety::Likely,
        )
    }
}
