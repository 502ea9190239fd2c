//! `\hspace{2rem}`

use crate::calc::Mistake;
use crate::facts::unit_meant;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::lint::names::is_register;
use crate::syntax::{readable, trailing_word, word};

pub(in crate::lint) const CODE: Code = &Description {
    name: "wrong-unit",
    severity: Severity::Error,
    summary: "a unit that TeX does not have",
    explanation: "TeX's units are pt, mm, cm, in, em, ex, bp, pc, dd, cc and sp. `mu` is only for math glue, and \
                  `fil` only follows `plus` or `minus`. A share of the line is written `0.5\\linewidth`.",
    flags: "",
    example: r"\hspace{2rem}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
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
    let is_dropped = misreading.is(Mistake::LeftOver) && !misreading.slot.refuses().tail;
    let is_unit = !unit.is_empty() && !is_register(misreading.slot.view, &unit) && !matches!(&*unit, "plus" | "minus");
    is_unit.then(|| {
        let advice = "use pt, mm, cm, in, em or ex, or a length such as `\\linewidth`";
        misreading
            .finding_on_all(CODE, format!("`{unit}` is no unit here, so TeX {does}"), advice)
            .doubtful_if(is_dropped)
    })
}
