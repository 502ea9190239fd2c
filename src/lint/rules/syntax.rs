//! Whatever cannot be read, and no other rule explains.

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::lint::names::all_is_known;
use crate::lint::slot::Trouble;

pub(super) const RULE: Rule = Rule { explain, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "syntax",
    severity: Severity::Error,
    summary: "the expression cannot be read",
    explanation: "An operand, an operator or an argument is missing, or something stands where it cannot.",
    flags: "",
    example: r"\hspace{\textwidth*2cm}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let Trouble::Mistake(mistake) = misreading.trouble else { return None };
    let culprit = misreading.culprit();
    let (message, advice) = match mistake {
        Mistake::NoRelation => (
            format!("`{culprit}` stands where the test needs `<`, `=` or `>`"),
            "to compute in a test, use `\\numexpr` or `\\dimexpr`",
        ),
        Mistake::UnitInInteger => (
            "a length stands where a whole number belongs".into(),
            "to scale by a quotient of lengths, write `*\\ratio{…}{…}`",
        ),
        Mistake::MissingOperand if culprit.is_empty() => {
            ("an operand is missing at the end".into(), "add it, or remove the operator")
        }
        Mistake::MissingOperand => (format!("`{culprit}` stands where a number or length belongs"), "add the operand"),
        Mistake::MissingArgument => ("an argument is missing".into(), "add it in braces"),
        _ => {
            (format!("`{culprit}` stands where an operator belongs"), "calc expects `+`, `-`, `*`, `/` or the end here")
        }
    };
    Some(misreading.finding(CODE, message, advice).doubtful_if(may_be_special(misreading)))
}

/// Whether the culprit is a mark that the document may have made a letter, or the edge of text that it only prints.
fn may_be_special(misreading: &Misreading) -> bool {
    let (slot, culprit) = (misreading.slot, misreading.culprit());
    let is_mark = culprit.starts_with(|first: char| first.is_ascii_punctuation() && first != '\\');
    let may_change_marks = !all_is_known(slot.view) || !slot.view.scope().uses(b"catcode").is_empty();
    misreading.is(Mistake::MissingOperand)
        && is_mark
        && (slot.candidate.is_none() || culprit.starts_with(['|', '"', '<']))
        && may_change_marks
}
