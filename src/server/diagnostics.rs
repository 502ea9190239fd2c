//! Findings as the editor shows them.

use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString};

use super::positions::Positions;
use crate::finding::{Finding, Severity};
use crate::project::Reviewed;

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
    Diagnostic {
        range: positions.range(&finding.span),
        severity: Some(severity),
        code: Some(NumberOrString::String(finding.code.name.into())),
        source: Some("texcalc".into()),
        message: finding
            .hint
            .as_ref()
            .map_or_else(|| finding.message.clone(), |hint| format!("{}; {hint}", finding.message)),
        ..Diagnostic::default()
    }
}
