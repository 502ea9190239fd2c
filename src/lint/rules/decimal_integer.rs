//! `\hspace{\textwidth*0.5}`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "decimal-integer",
    severity: Severity::Error,
    summary: "a fraction stands where an integer belongs",
    explanation: "Counters hold integers, and so do the factors after `*` and `/`. To multiply or divide by a \
                  fraction, put it in `\\real`.",
    flags: "",
    example: r"\hspace{\textwidth*0.5}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    (misreading.mistake == Mistake::Decimal).then(|| {
        misreading.finding(
            CODE,
            "a number with a fraction stands where calc reads an integer",
            "use a whole number; to scale by a fraction, write `*\\real{…}`",
        )
    })
}
