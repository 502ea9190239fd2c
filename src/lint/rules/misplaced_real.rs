//! `\hspace{\real{0.5}*\textwidth}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "misplaced-real",
    severity: Severity::Error,
    summary: "`\\real` or `\\ratio` does not follow `*` or `/`",
    explanation: "These two only scale what stands before them, so they cannot begin a term.",
    flags: "",
    example: r"\hspace{\real{0.5}*\textwidth}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::MisplacedReal)).then(|| {
        misreading.finding(
            CODE,
            format!("`{}` can only follow `*` or `/`", misreading.culprit()),
            "put the length first",
        )
    })
}
