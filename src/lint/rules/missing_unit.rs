//! `\hspace{2cm+4}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-unit",
    severity: Severity::Error,
    summary: "a length has no unit",
    explanation: "Each term of a length begins with a length. A bare number can only follow `*` or `/`, so \
                  `2*\\textwidth` is wrong and `2\\textwidth` is right. TeX says \"Illegal unit of measure\" and \
                  takes points.",
    flags: "",
    example: r"\hspace{2cm+4}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::MissingUnit)).then(|| {
        misreading.finding(
            CODE,
            format!("`{}` has no unit, so TeX stops with \"Illegal unit of measure\"", misreading.culprit()),
            "give it a unit, such as `pt`",
        )
    })
}
