//! Which of the files that no document reaches still need calc, once this run has rewritten them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::file::File;
use super::parallel::Cache;
use crate::finding::{Report, apply};
use crate::prove::Analysis;
use crate::rewrite::unread_text_needs_calc;

/// Both maps go by address: that of a source, and that of a set of unread files.
#[derive(Debug, Default)]
pub(super) struct UnreadSites {
    rewritten: FxHashMap<usize, Vec<u8>>,
    first: Cache<usize, Option<String>>,
}

impl UnreadSites {
    pub fn after<'a>(reports: impl Iterator<Item = (&'a File, &'a Report)>) -> Self {
        let rewritten = reports
            .filter(|(_, report)| report.has_changes())
            .map(|(file, report)| (Arc::as_ptr(&file.source).addr(), apply(&file.source.text, report.edits(|_| true))));
        Self { rewritten: rewritten.collect(), first: Cache::default() }
    }

    /// Names the first such file that the main document of `analysis` may read.
    pub fn first_in(&self, analysis: &Analysis) -> Option<String> {
        analysis.scope.is_whole().then_some(())?;
        let unread = &analysis.scope.document.unread;
        self.first.get(Arc::as_ptr(unread).addr(), || {
            let needy = unread.sources.iter().find(|source| {
                let text = self.rewritten.get(&Arc::as_ptr(source).addr()).unwrap_or(&source.text);
                unread_text_needs_calc(text, analysis.scope.facts)
            });
            needy.map(|source| format!("{} holds an expression, and the document may read it unseen", source.name))
        })
    }
}
