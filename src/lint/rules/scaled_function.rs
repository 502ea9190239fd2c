//! `\hspace{0.68\widthof{text}}`

use super::Rule;
use super::signed_group::negated_afterwards;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "scaled-function",
    severity: Severity::Error,
    summary: "a sign or coefficient stands before one of calc's functions",
    explanation: "`\\widthof`, `\\maxof` and their kin are not registers, so nothing can stand before them. Multiply \
                  afterwards.",
    flags: "",
    example: r"\hspace{0.68\widthof{text}}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    (misreading.is(Mistake::ScaledFunction)).then(|| {
        misreading.finding(
            CODE,
            "no sign or coefficient can stand before one of calc's functions",
            "multiply afterwards, with `*\\real{…}`",
        )
    })
}

fn repair(typo: &Typo) -> Option<Repair> {
    let Some(number) = typo.get(typo.at, Piece::Number).filter(|_| typo.is(Mistake::ScaledFunction)) else {
        return negated_afterwards(typo, Mistake::ScaledFunction);
    };
    let function = typo.factor_from(typo.at + 1)?;
    typo.with_product(typo.at..function.end, number, &function)
}
