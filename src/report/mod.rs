//! Findings as text, JSON, workflow commands and SARIF; edits as diffs. Each is returned, and none is printed.

mod diff;
mod formats;
mod record;
mod sarif;
mod snippet;
mod summary;
mod text;

pub(crate) use diff::unified_diff;
pub(crate) use formats::{concise, findings_as, json};
pub(crate) use snippet::snippet;
pub(crate) use summary::Summary;
pub(crate) use text::{counted, escape, harmless_json};

/// Where a report will be shown.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Screen {
    pub is_terminal: bool,
    pub colour: bool,
}
