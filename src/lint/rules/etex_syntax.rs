//! `\dimexpr{\textwidth-2cm}\relax`

use super::Rule;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "etex-syntax",
    severity: Severity::Error,
    summary: "`\\dimexpr` or its kin cannot read this",
    explanation: "`\\dimexpr`, `\\numexpr` and `\\glueexpr` group with parentheses, not with braces. calc's \
                  `\\widthof`, `\\real` and their kin do not work inside them, even where calc is loaded.",
    flags: "",
    example: r"\hspace{\dimexpr\widthof{a}+1pt\relax}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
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

fn repair(typo: &Typo) -> Option<Repair> {
    let (at, safe) = (typo.at, Safety::Safe);
    if typo.is(Mistake::FunctionInEtex) {
        let number = typo.get(at, Piece::Command)?.strip_prefix(r"\real{")?.strip_suffix('}')?;
        return Some(typo.replaced(at..at + 1, number, safe));
    }
    let group =
        typo.factor_from(at).filter(|group| typo.is(Mistake::BracesInEtex) && typo.has(group.end - 1, Piece::Close))?;
    let inside = typo.source(&(at + 1..group.end - 1));
    let is_whole = typo.has(typo.before(), Piece::Expression) && typo.has(group.end, Piece::Relax);
    Some(typo.replaced(group, &if is_whole { inside.into() } else { format!("({inside})") }, safe))
}
