//! `\setlength{\baselineskip}{18pt}` in the preamble.

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity};
use crate::page::Remark;
use crate::prove::Analysis;
use crate::scope::Place;

pub(super) const RULE: Rule = Rule::new(CODE);
pub(in crate::lint) const CODE: Code = &Description {
    name: "idle-setting",
    severity: Severity::Warning,
    summary: "a setting of the page does not do what it says",
    explanation: "geometry ignores the size of the text when it has both margins, and takes options only when it is first \
                  loaded. `\\begin{document}` sets `\\baselineskip` anew, and after it `\\textwidth` no longer decides how \
                  long the lines are.",
    flags: "",
    example: r"\documentclass{article}\setlength{\baselineskip}{18pt}\begin{document}a\end{document}",
};

pub(in crate::lint) fn find(analysis: &Analysis, place: Place, remark: Remark) -> Option<Finding> {
    let (scope, tokens) = (&analysis.scope, &analysis.scope.files[place.file]);
    let end = tokens.after_arguments(place.token + 1);
    let is_read_later = |name: &[u8], is_meant: &dyn Fn(Place) -> bool| {
        scope
            .uses(name)
            .iter()
            .any(|&other| other > Place { token: end.max(place.token + 2), ..place } && is_meant(other))
    };
    let (message, hint) = match remark {
        Remark::OverSpecified(size) => (
            format!("geometry has both margins and the {size} of the text, so it ignores the {size}"),
            format!("leave out the {size}, or one of the margins"),
        ),
        Remark::GeometryTwice => (
            "geometry is loaded already with other options, so LaTeX stops with \"Option clash\"".into(),
            r"load it once, and give further keys to `\geometry{…}`".into(),
        ),
        Remark::BaselineInPreamble if !is_read_later(b"baselineskip", &|other| analysis.is_in_preamble(other)) => (
            r"`\begin{document}` sets `\baselineskip` anew, so this has no effect".into(),
            r"use `\linespread`, or the package setspace".into(),
        ),
        Remark::TextWidthInBody
            if ["hsize", "linewidth", "columnwidth"].iter().all(|name| !analysis.may_assign(name))
                && [&b"onecolumn"[..], b"twocolumn"].iter().all(|name| !is_read_later(name, &|_| true)) =>
        {
            (
                r"after `\begin{document}`, `\textwidth` does not change how long the lines are".into(),
                r"set it in the preamble, or use geometry's `\newgeometry`".into(),
            )
        }
        _ => return None,
    };
    Some(Finding::new(CODE, tokens.span(place.token), message).with_hint(hint))
}
