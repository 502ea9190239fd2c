//! Applies the repairs that `check` offers, until none is left.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::change::Change;
use super::files::{Files, InMemory, Overlay};
use super::review::{Reviewed, Target, review};
use super::workspace::Workspace;
use crate::finding::{Code, Edit, Finding, Patch, Safety, apply};
use crate::fit::codes::MISFITS;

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
    /// The findings of `file` that are to be repaired, each with its edit.
    fn repairs(self, file: &Reviewed) -> impl Iterator<Item = (&Finding, &Edit)> {
        let is_wanted = move |finding: &&Finding| {
            file.target.options.reports(finding.code) && !self.ignored.contains(&finding.code)
        };
        file.report.findings.iter().filter(is_wanted).filter_map(move |finding| {
            finding.fix().filter(|(_, safety)| *safety <= self.boldest).map(|(edit, _)| (finding, edit))
        })
    }
}

/// What the rounds so far have done to one file.
#[derive(Default)]
struct Progress {
    patch: Patch,
    /// Where in the original a mistyped length was corrected.
    corrected: BTreeSet<usize>,
}

impl Progress {
    /// Makes one round of repairs to `file`, and gives them. Of two that touch, the second waits for the next round.
    fn advance(&mut self, file: &Reviewed, choice: FixChoice) -> Patch {
        let mut repairs: Vec<_> =
            choice.repairs(file).filter(|(finding, _)| !self.resizes_correction(finding)).collect();
        repairs.sort_by_key(|(_, edit)| (edit.span.start, edit.span.end));
        repairs.dedup_by(|(_, later), (_, earlier)| later.span.start <= earlier.span.end);
        let corrections = repairs.iter().filter(|(finding, _)| !MISFITS.contains(&finding.code));
        self.corrected.extend(corrections.map(|(_, edit)| self.patch.origin(edit.span.start)));
        let round = Patch::new(repairs.into_iter().map(|(_, edit)| edit.clone()).collect());
        self.patch = self.patch.then(file.text(), &round);
        round
    }

    /// A length that was just corrected is what its author meant. If it does not fit, they should hear of that first.
    fn resizes_correction(&self, finding: &Finding) -> bool {
        let original = self.patch.origin(finding.span.start)..=self.patch.origin(finding.span.end);
        MISFITS.contains(&finding.code) && self.corrected.range(original).next().is_some()
    }
}

/// Repairs `reviewed`, which was read from `files`. Nothing is written.
pub(crate) fn fix(files: &dyn Files, reviewed: Vec<Reviewed>, choice: FixChoice) -> Fixed {
    let mut all: Vec<_> = reviewed.iter().map(|file| (file.target.clone(), Progress::default())).collect();
    let (mut after, mut unsaved, mut count) = (reviewed, InMemory::default(), 0);
    for _ in 0..MOST_ROUNDS {
        let before = count;
        for (file, (_, progress)) in after.iter().zip(&mut all) {
            let repairs = progress.advance(file, choice);
            if !repairs.edits().is_empty() {
                count += repairs.edits().len();
                let repaired = file.target.file.stored(&apply(file.text(), repairs.edits()));
                unsaved.0.insert(file.target.file.path.clone(), repaired);
            }
        }
        if count == before {
            break;
        }
        after = review_again(files, &unsaved, after);
    }
    Fixed {
        changes: all.into_iter().map(|(target, progress)| Change::new(target, progress.patch)).collect(),
        after,
        count,
    }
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
