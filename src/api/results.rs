//! Edits and diagnostics, in the bytes of the source as it was given.

use std::ops::Range;

use crate::finding::{self, Finding, Safety, Severity};
use crate::project::Reviewed;
use crate::syntax::Locator;

/// The result of [`rewrite`](crate::rewrite()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The source with the edits made, in its own encoding.
    pub output: Vec<u8>,
    /// In order and disjoint.
    pub edits: Vec<Edit>,
    /// What became of each site.
    pub diagnostics: Vec<Diagnostic>,
}

/// A replacement of some bytes of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace.
    pub span: Range<usize>,
    /// What replaces them, in the source's encoding.
    pub replacement: Vec<u8>,
}

/// Something to say about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A stable name, which `texcalc explain` knows.
    pub code: &'static str,
    /// How serious it is.
    pub severity: Severity,
    /// The bytes that it is about.
    pub span: Range<usize>,
    /// The line where they begin, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// For people; the wording may change.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// A repair of the mistake. Unlike the edits of `rewrite`, it changes what TeX does.
    pub fix: Option<Fix>,
}

/// A repair that `check --fix` would make.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The change.
    pub edit: Edit,
    /// Whether the text has this one possible meaning. If not, it takes `--unsafe-fixes`.
    pub is_safe: bool,
}

/// What a length or counter is worth, as an editor shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The bytes that it is about.
    pub span: Range<usize>,
    /// Plain text for people; the wording may change.
    pub text: String,
}

impl Rewrite {
    pub(super) fn of(reviewed: &Reviewed) -> Self {
        let (file, findings) = (&reviewed.target.file, reviewed.report.findings.iter());
        let mut locator = Locator::new(reviewed.text(), file.encoding);
        let stored =
            |edit: &finding::Edit| Edit { span: locator.stored(&edit.span), replacement: file.stored(&edit.text) };
        Self {
            output: file.stored(&reviewed.edited_text()),
            edits: reviewed.report.edits(|_| true).into_iter().map(stored).collect(),
            diagnostics: diagnostics(reviewed, findings),
        }
    }
}

/// `findings`, which are in order, with their lines and columns.
pub(super) fn diagnostics<'a>(reviewed: &Reviewed, findings: impl Iterator<Item = &'a Finding>) -> Vec<Diagnostic> {
    let [mut locator, mut fixes] = [(); 2].map(|()| Locator::new(reviewed.text(), reviewed.target.file.encoding));
    let diagnostic = |finding: &Finding| {
        let (line, column) = locator.locate(finding.span.start);
        let (span, message, hint) = (locator.stored(&finding.span), finding.message.clone(), finding.hint.clone());
        let fix = finding.fix().map(|(edit, safety)| Fix {
            edit: Edit { span: fixes.stored(&edit.span), replacement: reviewed.target.file.stored(&edit.text) },
            is_safe: safety == Safety::Safe,
        });
        Diagnostic { fix, code: finding.code.name, severity: finding.severity(), span, line, column, message, hint }
    };
    findings.map(diagnostic).collect()
}

/// The diagnostics that `check` shows.
pub(super) fn checked(reviewed: &Reviewed) -> Vec<Diagnostic> {
    diagnostics(
        reviewed,
        reviewed.report.findings.iter().filter(|finding| reviewed.target.options.reports(finding.code)),
    )
}
