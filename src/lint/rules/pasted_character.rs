//! A dash or a space from a word processor.

use super::Rule;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "pasted-character",
    severity: Severity::Error,
    summary: "a dash or space that TeX does not read as part of a number",
    explanation: "Text that is copied from a web page or a PDF may hold a typographic minus or a space that does not \
                  break. They look right, and TeX stops at them. `~` and `\\,` between a number and its unit do the \
                  same.",
    flags: "",
    example: r"\hspace{1~cm}",
};

const DASHES: &str = "\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2015}\u{2212}";
const SPACES: [&str; 9] = ["\u{a0}", "\u{2009}", "\u{200b}", "\u{202f}", "~", r"\,", r"\;", r"\:", r"\ "];

fn explain(misreading: &Misreading) -> Option<Finding> {
    let (rest, after) = (misreading.rest(), misreading.after());
    let message = if let Some(dash) = rest.chars().next().filter(|first| DASHES.contains(*first)) {
        format!("`{dash}` (U+{:04X}) is not the minus sign `-`, so TeX stops with \"Missing number\"", u32::from(dash))
    } else if SPACES.iter().any(|space| rest.starts_with(space) || after.starts_with(space)) {
        "a special space stands in the value, so TeX stops there".into()
    } else {
        return None;
    };
    // What follows a whole value is only printed.
    let is_certain = misreading.can_be_repaired();
    Some(misreading.finding_on_all(CODE, message, "type it again").doubtful_if(!is_certain))
}

fn repair(typo: &Typo) -> Option<Repair> {
    let (at, character) = [typo.at, typo.at + 1].into_iter().find_map(|at| Some((at, typo.get(at, Piece::Other)?)))?;
    let plain = if DASHES.contains(character) { "-" } else { SPACES.contains(&character).then_some("")? };
    // Between two numbers, a dash makes a range, and a space may part a whole number from its fraction.
    let parts_numbers = typo.has(at.wrapping_sub(1), Piece::Number) && typo.has(at + 1, Piece::Number);
    (!parts_numbers).then(|| typo.replaced(at..at + 1, plain, Safety::Safe))
}
