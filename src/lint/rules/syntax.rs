//! Whatever cannot be read, and no other rule explains.

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "syntax",
    severity: Severity::Error,
    summary: "calc cannot read the expression",
    explanation: "An operand, an operator or an argument is missing, or something stands where it cannot.",
    flags: "",
    example: r"\hspace{\textwidth*2cm}",
};

pub(in crate::lint) fn describe(misreading: &Misreading) -> Finding {
    let culprit = misreading.culprit();
    let (message, advice) = match misreading.mistake {
        Mistake::UnitInInteger => (
            "a length stands where calc reads an integer".into(),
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
    misreading.finding(CODE, message, advice)
}
