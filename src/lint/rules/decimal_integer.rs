//! `\hspace{\textwidth*0.5}`

use crate::calc::{Grammar, Mistake};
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
    (misreading.is(Mistake::Decimal)).then(|| {
        misreading.finding(
            CODE,
            "a number with a fraction stands where only a whole number can, so TeX stops or prints the fraction",
            match misreading.slot.grammars[0] {
                Grammar::Test => "to compare fractions, give both sides a unit and use `\\ifdim`",
                Grammar::Calc => "use a whole number; to scale by a fraction, write `*\\real{…}`",
                _ => "use a whole number; to scale a length, put the fraction before it, as in `0.5\\linewidth`",
            },
        )
    })
}
