//! What a run makes of one file.

use super::review::{Reviewed, Target};
use crate::finding::{Patch, apply};
use crate::rewrite::outcomes;

/// The files of a run are written stage by stage, so that the documents typeset as before wherever it is cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Rewrite,
    DropCalc,
}

#[derive(Debug)]
pub(crate) struct Change {
    pub target: Target,
    pub patch: Patch,
    /// The text after each stage that changes it.
    pub stages: Vec<(Stage, Vec<u8>)>,
}

impl Change {
    pub fn new(target: Target, patch: Patch) -> Self {
        Self::in_stages(target, vec![(Stage::Rewrite, patch)])
    }

    /// Each patch is on the original text, and includes those before it.
    pub fn in_stages(target: Target, patches: Vec<(Stage, Patch)>) -> Self {
        let mut change = Self { target, patch: Patch::default(), stages: Vec::new() };
        for (stage, patch) in patches.into_iter().filter(|(_, patch)| !patch.edits().is_empty()) {
            let text = apply(change.old(), patch.edits());
            if text != change.text() {
                change.stages.push((stage, text));
            }
            change.patch = patch;
        }
        change
    }

    /// The change that the findings in `file` come to.
    pub fn of(file: &Reviewed) -> Self {
        let (report, target) = (&file.report, file.target.clone());
        let patch = |keeps_calc: bool| {
            let is_made = |index: usize| !keeps_calc || report.findings[index].code != outcomes::CALC_DROPPED;
            Patch::new(report.edits(is_made).into_iter().cloned().collect())
        };
        Self::in_stages(target, vec![(Stage::Rewrite, patch(true)), (Stage::DropCalc, patch(false))])
    }

    pub fn is_empty(&self) -> bool {
        self.stages.is_empty()
    }

    pub fn old(&self) -> &[u8] {
        &self.target.file.source.text
    }

    /// The text after all stages.
    pub fn text(&self) -> &[u8] {
        self.stages.last().map_or(self.old(), |(_, text)| text)
    }
}
