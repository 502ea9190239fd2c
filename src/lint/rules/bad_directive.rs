//! `% texcalc: skpi`

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity, nearest};
use crate::prove::FileInDocument;
use crate::scope::{DIRECTIVES, Directives};
use crate::syntax::{Span, readable};

pub(super) const RULE: Rule = Rule::new(CODE);
pub(in crate::lint) const CODE: Code = &Description {
    name: "bad-directive",
    severity: Severity::Warning,
    summary: "a comment looks like a directive and is none",
    explanation: "The directives are `texcalc: skip`, `texcalc: off`, `texcalc: on` and `texcalc: skip-file`.",
    flags: "",
    example: "% texcalc: skpi",
};

/// This is asked in every run, since a misspelt directive protects nothing.
pub(crate) fn find(view: FileInDocument, directives: &Directives) -> Vec<Finding> {
    let finding = |span: &Span| {
        let written = readable(view.tokens().text[span.clone()].trim_ascii_end());
        let hint = match nearest(written.rsplit([' ', ':']).next().unwrap_or_default(), DIRECTIVES) {
            Some(directive) => format!("did you mean `texcalc: {directive}`?"),
            None => CODE.explanation.to_lowercase().trim_end_matches('.').to_owned(),
        };
        Finding::new(CODE, span.clone(), format!("`{written}` is no directive")).with_hint(hint)
    };
    directives.malformed.iter().map(finding).collect()
}
