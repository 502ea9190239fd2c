//! `\begin{tabularx}{lX}`

use crate::calc::Mistake;
use crate::facts::{Facts, Takes};
use crate::finding::Safety;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::syntax::{Kind, readable};

pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-width",
    severity: Severity::Error,
    summary: "a table lacks its width",
    explanation: "`tabularx`, `tabulary` and `tabular*` take the width of the table first, and then the columns.",
    flags: "",
    example: r"\begin{tabularx}{lX} a & b \end{tabularx}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let (slot, tokens) = (misreading.slot, misreading.slot.tokens());
    let (name, next) = tokens.word(slot.call + 1).filter(|_| tokens.is_named(slot.call, "begin"))?;
    let takes_columns = Facts::listed_hosts(name).iter().any(|host| host.takes == Takes::Columns);
    let columns_follow = tokens.is(tokens.after_options(slot.range.end + 1), Kind::Open);
    let is_first = slot.range.start == next + 1 && misreading.is(Mistake::MissingOperand);
    (takes_columns && is_first && !columns_follow).then(|| {
        let message = format!("`{}` wants its width first, and takes the columns for it", readable(name));
        let at = tokens.span(next).start;
        Finding::new(CODE, slot.span(), message).with_hint("put `{\\linewidth}` before the columns").with_fix(
            at..at,
            r"{\linewidth}",
            Safety::Likely,
        )
    })
}
