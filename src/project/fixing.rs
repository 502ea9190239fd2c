//! Applies the repairs that `check` offers, until none is left.

use std::sync::Arc;

use super::change::Change;
use super::files::{Files, InMemory, Overlay};
use super::review::{Reviewed, Target, review};
use super::workspace::Workspace;
use crate::finding::{Code, Edit, Finding, Patch, Safety, apply};

/// One repair may show the next mistake in the same argument, but not for long.
const MOST_ROUNDS: usize = 8;

/// Which repairs are made.
#[derive(Clone, Copy)]
pub(crate) struct FixChoice<'a> {
    pub boldest: Safety,
    pub ignored: &'a [Code],
}

pub(crate) struct Fixed {
    pub changes: Vec<Change>,
    /// Each file as it becomes, with what is still found in it.
    pub after: Vec<Reviewed>,
    pub count: usize,
}

impl FixChoice<'_> {
    /// The edits that repair `file`, in order. Of two that touch, the second waits for the next round.
    pub fn edits(self, file: &Reviewed) -> Vec<&Edit> {
        let is_wanted =
            |finding: &&Finding| file.target.options.reports(finding.code) && !self.ignored.contains(&finding.code);
        let fixes = file.report.findings.iter().filter(is_wanted).filter_map(Finding::fix);
        let mut edits: Vec<_> = fixes.filter(|(_, safety)| *safety <= self.boldest).map(|(edit, _)| edit).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits.dedup_by(|later, earlier| later.span.start <= earlier.span.end);
        edits
    }
}

/// Repairs `reviewed`, which was read from `files`. Nothing is written.
pub(crate) fn fix(files: &dyn Files, reviewed: Vec<Reviewed>, choice: FixChoice) -> Fixed {
    let mut patches: Vec<_> = reviewed.iter().map(|file| (file.target.clone(), Patch::default())).collect();
    let (mut after, mut unsaved, mut count) = (reviewed, InMemory::default(), 0);
    for _ in 0..MOST_ROUNDS {
        let before = count;
        for (file, (_, patch)) in after.iter().zip(&mut patches) {
            let repairs = Patch::new(choice.edits(file).into_iter().cloned().collect());
            if !repairs.edits().is_empty() {
                count += repairs.edits().len();
                *patch = patch.then(file.text(), &repairs);
                let repaired = file.target.file.stored(&apply(file.text(), repairs.edits()));
                unsaved.0.insert(file.target.file.path.clone(), repaired);
            }
        }
        if count == before {
            break;
        }
        after = review_again(files, &unsaved, after);
    }
    Fixed { changes: patches.into_iter().map(|(target, patch)| Change::new(target, patch)).collect(), after, count }
}

/// Reviews the files of `earlier` with the texts that are `unsaved`.
pub(crate) fn review_again(files: &dyn Files, unsaved: &InMemory, earlier: Vec<Reviewed>) -> Vec<Reviewed> {
    let overlay = Overlay { unsaved, saved: files };
    let workspace = Workspace::for_run(&overlay, true);
    let again = |file: Reviewed| {
        let text = workspace.load(&file.target.file.path).unwrap_or_else(|_| Arc::clone(&file.target.file));
        Target { file: text, is_named: true, ..file.target }
    };
    review(&workspace, earlier.into_iter().map(again).collect(), &|_| ())
}
