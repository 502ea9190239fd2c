//! A finding with its lines and columns, as every format needs it.

use serde::Serialize;

use crate::finding::{Finding, Safety};
use crate::fit::points;
use crate::project::{Reviewed, path_text};
use crate::syntax::{Locator, readable};

/// One diagnostic in `--format json`.
#[derive(Serialize)]
pub(super) struct Record<'a> {
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub severity: String,
    pub code: &'static str,
    pub message: &'a str,
    pub hint: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    /// In points.
    #[serde(skip_serializing_if = "Option::is_none")]
    excess: Option<f64>,
    /// What the text becomes, where that is the only edit.
    replacement: Option<String>,
    /// What `check --fix` would do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<FixRecord>,
}

#[derive(Serialize)]
pub(super) struct FixRecord {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub text: String,
    /// Whether it is made without `--unsafe-fixes`.
    pub safe: bool,
}

impl Record<'_> {
    pub fn message_with_hint(&self, separator: &str) -> String {
        let notes = self.notes.iter().map(String::as_str);
        std::iter::once(self.message).chain(notes).chain(self.hint).collect::<Vec<_>>().join(separator)
    }
}

/// The findings of `file` that are `wanted`.
pub(super) fn records(file: &Reviewed, wanted: impl Fn(&Finding) -> bool) -> Vec<(&Finding, Record<'_>)> {
    let findings: Vec<_> = file.report.findings.iter().filter(|finding| wanted(finding)).collect();
    if findings.is_empty() {
        return Vec::new();
    }
    // A locator is quick when it is asked in order.
    let [mut starts, mut ends, mut fixes] = [(); 3].map(|()| Locator::new(file.text(), file.target.file.encoding));
    let mut records = Vec::with_capacity(findings.len());
    for finding in findings {
        let ((line, column), (end_line, end_column)) =
            (starts.locate(finding.span.start), ends.locate(finding.span.end));
        let replacement = match &finding.edits[..] {
            [edit] if edit.span == finding.span && finding.is_change() => Some(readable(&edit.text)),
            _ => None,
        };
        let fix = finding.fix().map(|(edit, safety)| {
            let ((line, column), (end_line, end_column)) = (fixes.locate(edit.span.start), fixes.locate(edit.span.end));
            FixRecord { line, column, end_line, end_column, text: readable(&edit.text), safe: safety == Safety::Safe }
        });
        let record = Record {
            path: path_text(&file.target.shown),
            line,
            column,
            end_line,
            end_column,
            severity: finding.severity().to_string(),
            code: finding.code.name,
            message: &finding.message,
            hint: finding.hint.as_deref(),
            notes: &finding.notes,
            excess: finding.excess.and_then(|excess| format!("{:.5}", points(excess)).parse().ok()),
            replacement,
            fix,
        };
        records.push((finding, record));
    }
    records
}
