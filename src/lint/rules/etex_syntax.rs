//! `\dimexpr{\textwidth-2cm}\relax`

use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;

pub(in crate::lint) const CODE: Code = &Description {
    name: "etex-syntax",
    severity: Severity::Error,
    summary: "`\\dimexpr` or its kin cannot read this",
    explanation: "`\\dimexpr`, `\\numexpr` and `\\glueexpr` group with parentheses, not with braces. calc's \
                  `\\widthof`, `\\real` and their kin do not work inside them, even where calc is loaded.",
    flags: "",
    example: r"\hspace{\dimexpr\widthof{a}+1pt\relax}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let (cause, advice) = if misreading.is(Mistake::BracesInEtex) {
        ("e-TeX groups with parentheses and not with braces".to_owned(), "write `(…)`")
    } else if misreading.is(Mistake::FunctionInEtex) {
        let cause =
            format!("calc's `{}` does not work inside an e-TeX expression", misreading.rest().split('{').next()?);
        (cause, "set a length first, with `\\settowidth` or `\\setlength`, and use that here")
    } else {
        return None;
    };
    Some(misreading.finding(CODE, format!("{cause}, so TeX stops with \"Missing number\""), advice))
}
