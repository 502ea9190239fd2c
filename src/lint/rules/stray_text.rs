//! `\parbox{5cm plus 1cm}`

use super::Rule;
use crate::calc::Grammar;
use crate::calc::Mistake;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "stray-text",
    severity: Severity::Error,
    summary: "text is left over after the value",
    explanation: "TeX reads one value and goes on with what follows, which usually lands on the page. The width of a \
                  box cannot stretch, so `plus` and `minus` are such text there, and a counter takes no unit.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\parbox{5cm plus 1cm}{text}\end{document}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let is_unit = misreading.is(Mistake::UnitInInteger) && misreading.slot.grammars[0] == Grammar::Plain;
    if !misreading.is(Mistake::LeftOver) && !is_unit {
        return None;
    }
    let (rest, refuses) = (misreading.rest(), misreading.slot.refuses());
    let (cause, advice) = if rest.starts_with("plus") || rest.starts_with("minus") {
        ("this length cannot stretch or shrink", "leave out `plus` and `minus`")
    } else if misreading.slot.ty == Type::Integer {
        ("a whole number belongs here", "write a number without a unit")
    } else {
        ("the value ends before this", "remove it; to compute, use `\\dimexpr…\\relax` with a unit on each term")
    };
    let does = if refuses.tail { "prints" } else { "drops or prints" };
    Some(misreading.finding(CODE, format!("{cause}, so TeX {does} `{rest}`"), advice).doubtful_if(!refuses.tail))
}

fn repair(typo: &Typo) -> Option<Repair> {
    let rest = (typo.is(Mistake::LeftOver) || typo.is(Mistake::Unexpected)).then(|| typo.at..typo.len())?;
    let follows_name = typo.has(typo.before(), Piece::Command);
    if let Some(number) = typo.get(typo.at, Piece::Number).filter(|_| follows_name && typo.at == 1 && rest.len() == 1) {
        return typo
            .with_product(0..rest.end, number, &(0..1))
            .map(|repair| Repair { safety: Safety::Likely, ..repair });
    }
    let is_needless = match typo.source(&rest) {
        "." | "," | ";" | ":" => true,
        "pt" | "cm" | "mm" | "in" | "em" | "ex" | "bp" => follows_name,
        _ => matches!(typo.get(typo.at, Piece::Word), Some("plus" | "minus")) && typo.wanted_type() == Type::Dimen,
    };
    is_needless.then(|| Repair { text: typo.source(&(0..typo.at)).into(), safety: Safety::Likely })
}
