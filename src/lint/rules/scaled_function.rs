//! `\hspace{0.68\widthof{text}}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "scaled-function",
    severity: Severity::Error,
    summary: "a sign or coefficient stands before one of calc's functions",
    explanation: "`\\widthof`, `\\maxof` and their kin are not registers, so nothing can stand before them. Multiply \
                  afterwards.",
    flags: "",
    example: r"\hspace{0.68\widthof{text}}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::ScaledFunction)).then(|| {
        misreading.finding(
            CODE,
            "no sign or coefficient can stand before one of calc's functions",
            "multiply afterwards, with `*\\real{…}`",
        )
    })
}
