//! What is found in a file, and the edits that go with it.

use super::{Code, Edit, Severity};
use crate::syntax::Span;

/// How sure it is that a repair does what the author meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Safety {
    /// The text has one possible meaning.
    Safe,
    Likely,
}

/// A diagnostic, and the edits that go with it.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
    pub hint: Option<String>,
    /// By how many scaled points something is too large, if that is exactly known.
    pub excess: Option<i64>,
    pub edits: Vec<Edit>,
    /// What may have been meant, where only the author can choose. An editor offers these, and `--fix` makes none.
    pub guesses: Vec<Edit>,
    /// Whether it tells the outcome of a site.
    pub site: bool,
    /// For a site that is kept, the flags that would each rewrite it.
    pub flags: Vec<&'static str>,
    /// Whether the edits use the lengths that [`Report::declaration`] declares.
    pub needs_declaration: bool,
    /// If the edit repairs a mistake, how sure that is. Other edits keep the pages as they are.
    pub repair: Option<Safety>,
    /// Whether TeX may never meet it, or let it pass. An error is then only a warning.
    pub doubtful: bool,
}

impl Finding {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            span,
            message: message.into(),
            notes: Vec::new(),
            hint: None,
            excess: None,
            edits: Vec::new(),
            guesses: Vec::new(),
            site: false,
            flags: Vec::new(),
            needs_declaration: false,
            repair: None,
            doubtful: false,
        }
    }

    pub fn severity(&self) -> Severity {
        if self.doubtful { self.code.severity.min(Severity::Warning) } else { self.code.severity }
    }

    pub fn with_fix(self, span: Span, text: impl Into<Vec<u8>>, safety: Safety) -> Self {
        Self { edits: vec![Edit::new(span, text)], repair: Some(safety), ..self }
    }

    pub fn fix(&self) -> Option<(&Edit, Safety)> {
        self.edits.first().zip(self.repair)
    }

    pub fn doubtful_if(self, doubtful: bool) -> Self {
        Self { doubtful: self.doubtful || doubtful, ..self }
    }

    pub fn is_change(&self) -> bool {
        !self.edits.is_empty() && self.repair.is_none()
    }

    /// Turns a change into the reason why it is not made.
    pub fn withdraw(&mut self, code: Code, why: &str) {
        *self = Self { site: self.site, ..Self::new(code, self.span.clone(), why) };
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// What was found in a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    /// In the order of the text.
    pub findings: Vec<Finding>,
    /// Declares the scratch lengths that hoisted sites need.
    pub declaration: Option<Edit>,
    /// Why the page of its document is not known, if there are boxes on it.
    pub page_hidden_by: Option<String>,
}

impl Report {
    /// The edits of the findings that `accept` takes by index, sorted. They do not overlap.
    pub fn edits(&self, accept: impl Fn(usize) -> bool) -> Vec<&Edit> {
        let accepted = || {
            self.findings
                .iter()
                .enumerate()
                .filter(|(index, finding)| finding.is_change() && accept(*index))
                .map(|(_, finding)| finding)
        };
        let declaration = self.declaration.iter().filter(|_| accepted().any(|finding| finding.needs_declaration));
        let mut edits: Vec<_> = declaration.chain(accepted().flat_map(|finding| &finding.edits)).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits
    }

    pub fn has_changes(&self) -> bool {
        self.findings.iter().any(Finding::is_change)
    }

    /// Keeps every site that would have been rewritten, for one reason.
    pub fn withdraw(&mut self, code: Code, why: &str) {
        self.findings.iter_mut().filter(|finding| finding.is_change()).for_each(|finding| finding.withdraw(code, why));
    }

    pub fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.findings.extend(findings);
        self.findings.sort_by_key(|finding| finding.span.start);
    }
}
