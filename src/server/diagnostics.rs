//! Findings as the editor shows them.

use bstr::ByteSlice;
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, Url};
use serde_json::{Value, json};

use super::client::{notification, plain_text};
use super::positions::{Columns, Positions};
use crate::finding::{Finding, Severity};
use crate::project::Reviewed;
use crate::syntax::without_mark;

/// The findings of `file` that its configuration does not ignore.
pub(super) fn reported(file: &Reviewed) -> impl Iterator<Item = &Finding> {
    file.report.findings.iter().filter(|finding| file.target.options.reports(finding.code))
}

pub(super) fn diagnostic(finding: &Finding, positions: &Positions) -> Diagnostic {
    let severity = match finding.severity() {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::HINT,
    };
    let parts = std::iter::once(&finding.message).chain(&finding.notes).chain(&finding.hint);
    Diagnostic {
        range: positions.range(&finding.span),
        severity: Some(severity),
        code: Some(NumberOrString::String(finding.code.name.into())),
        source: Some("texcalc".into()),
        message: parts.map(|part| plain_text(part)).collect::<Vec<_>>().join("; "),
        ..Diagnostic::default()
    }
}

/// The errors and warnings of a file that is not open. An editor shows no byte-order mark, and one character for each
/// byte that is not UTF-8.
pub(super) fn of_closed(file: &Reviewed, columns: Columns) -> Vec<Diagnostic> {
    let mistakes: Vec<_> = reported(file).filter(|finding| finding.severity() > Severity::Note).collect();
    if mistakes.is_empty() {
        return Vec::new();
    }
    let shown = without_mark(file.text());
    let chunks =
        ByteSlice::utf8_chunks(shown).map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len()));
    let (text, mark) = (chunks.collect::<String>(), file.text().len() - shown.len());
    let positions = Positions::new(&text, columns);
    let moved = |finding: &Finding| Finding {
        span: finding.span.start.saturating_sub(mark)..finding.span.end.saturating_sub(mark),
        ..finding.clone()
    };
    mistakes.into_iter().map(|finding| diagnostic(&moved(finding), &positions)).collect()
}

/// The message that gives a file these diagnostics, in place of those that it had.
pub(super) fn published(uri: &Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) -> Value {
    let params = lsp_types::PublishDiagnosticsParams::new(uri.clone(), diagnostics, version);
    notification("textDocument/publishDiagnostics", &json!(params))
}
