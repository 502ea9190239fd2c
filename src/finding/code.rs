//! What users are told about each kind of finding.

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// What `rewrite` does with a site, or why it does not.
    Note,
    /// TeX accepts it, or fails obscurely, and the author probably meant something else.
    Warning,
    /// TeX or calc rejects it, or prints stray text.
    Error,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One kind of finding. `texcalc explain` and `docs/diagnostics.md` are made of these, and a test runs each example.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Description {
    /// What users write to ignore it. It never changes.
    pub name: &'static str,
    pub severity: Severity,
    pub summary: &'static str,
    pub explanation: &'static str,
    /// The flags that the example needs.
    pub flags: &'static str,
    pub example: &'static str,
}

/// The most serious come first, and then they go by name.
impl Ord for Description {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        other.severity.cmp(&self.severity).then(self.name.cmp(other.name))
    }
}

impl PartialOrd for Description {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// Names a kind of finding.
pub(crate) type Code = &'static Description;
