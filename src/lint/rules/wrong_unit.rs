//! `\hspace{2rem}`

use super::Rule;
use crate::calc::Mistake;
use crate::facts::unit_meant;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};
use crate::syntax::{readable, trailing_word, word};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { explain, repair, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "wrong-unit",
    severity: Severity::Error,
    summary: "a unit that TeX does not have",
    explanation: "TeX's units are pt, mm, cm, in, em, ex, bp, pc, dd, cc and sp. `mu` is only for math glue, and \
                  `fil` only follows `plus` or `minus`. A share of the line is written `0.5\\linewidth`.",
    flags: "",
    example: r"\hspace{2rem}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    if misreading.unknown() == Some(r"\%") {
        let message = "TeX has no percent: it takes `\\%` for 37sp, which is next to nothing";
        return Some(
            misreading.finding_on_all(CODE, message, "for half of the line, write `0.5\\linewidth`").doubtful_if(true),
        );
    }
    let text = misreading.slot.tokens().text;
    let (unit, does) = if misreading.is(Mistake::MissingUnit) {
        (readable(word(misreading.after().as_bytes())), "stops with \"Illegal unit of measure\"".to_owned())
    } else {
        // TeX reads `3inch` as `3in` and some text.
        let (start, rest) = (trailing_word(&text[..misreading.at.start]).1, word(&text[misreading.at.start..]));
        let unit = readable(&[start, rest].concat());
        unit_meant(&unit).filter(|_| !rest.is_empty() && misreading.unknown().is_none())?;
        (unit, format!("reads `{}` and cannot use `{}`", readable(start), readable(rest)))
    };
    if matches!(&*unit, "em" | "ex") && text[..misreading.at.start].trim_ascii_end().ends_with(b"true") {
        let message = format!("`true` goes only before a fixed unit, and `{unit}` follows the font, so TeX {does}");
        return Some(misreading.finding_on_all(CODE, message, "leave out `true`"));
    }
    let is_dropped = misreading.is(Mistake::LeftOver) && !misreading.slot.refuses().tail;
    let is_unit = !unit.is_empty() && !matches!(&*unit, "plus" | "minus");
    is_unit.then(|| {
        let advice = "use pt, mm, cm, in, em or ex, or a length such as `\\linewidth`";
        misreading
            .finding_on_all(CODE, format!("`{unit}` is no unit here, so TeX {does}"), advice)
            .doubtful_if(is_dropped)
    })
}

fn repair(typo: &Typo) -> Option<Repair> {
    let at = typo.at + usize::from(typo.has(typo.at, Piece::Number));
    let (number, unit) = (typo.get(at.checked_sub(1)?, Piece::Number)?, typo.get(at, Piece::Word)?);
    if matches!(unit, "fil" | "fill" | "filll") && typo.len() == 2 && typo.wanted_type() == Type::Glue {
        return Some(typo.replaced(0..2, &format!("0pt plus {number}{unit}"), Safety::Safe));
    }
    Some(typo.replaced(at..at + 1, unit_meant(unit)?, Safety::Safe))
}
