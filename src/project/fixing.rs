//! Applies the repairs that `check` offers, until none is left.

use std::sync::Arc;

use super::files::{Files, InMemory, Overlay};
use super::review::{Reviewed, Target, review};
use super::workspace::Workspace;
use crate::finding::{Code, Edit, Finding, Report, Safety, apply};
use crate::rewrite::outcomes;

/// One repair may show the next mistake in the same argument, but not for long.
const MOST_ROUNDS: usize = 8;

/// Which repairs are made.
#[derive(Clone, Copy)]
pub(crate) struct FixChoice<'a> {
    pub boldest: Safety,
    pub ignored: &'a [Code],
}

pub(crate) struct Fixed {
    /// Each file as it was, with one change that makes all its repairs.
    pub changes: Vec<Reviewed>,
    /// Each file as it becomes, with what is still found in it.
    pub after: Vec<Reviewed>,
    pub count: usize,
}

impl FixChoice<'_> {
    /// The edits that repair `file`, in order. Of two that touch, the second waits for the next round.
    pub fn edits(self, file: &Reviewed) -> Vec<&Edit> {
        let is_wanted =
            |finding: &&Finding| file.target.options.reports(finding.code) && !self.ignored.contains(&finding.code);
        let fixes = file.report.findings.iter().filter(is_wanted).filter_map(|finding| finding.fix.as_ref());
        let mut edits: Vec<_> = fixes.filter(|fix| fix.safety <= self.boldest).map(|fix| &fix.edit).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits.dedup_by(|later, earlier| later.span.start <= earlier.span.end);
        edits
    }
}

/// Repairs `reviewed`, which was read from `files`. Nothing is written.
pub(crate) fn fix(files: &dyn Files, reviewed: Vec<Reviewed>, choice: FixChoice) -> Fixed {
    let originals: Vec<_> = reviewed.iter().map(|file| (file.target.clone(), file.documents.clone())).collect();
    let (mut after, mut unsaved, mut count) = (reviewed, InMemory::default(), 0);
    for _ in 0..MOST_ROUNDS {
        let before = count;
        for file in &after {
            let edits = choice.edits(file);
            if !edits.is_empty() {
                count += edits.len();
                unsaved.0.insert(file.target.file.path.clone(), file.target.file.stored(&apply(file.text(), &edits)));
            }
        }
        if count == before {
            break;
        }
        let overlay = Overlay { unsaved: &unsaved, saved: files };
        let workspace = Workspace::new(&overlay);
        let again = |file: Reviewed| {
            let text = workspace.load(&file.target.file.path).unwrap_or_else(|_| Arc::clone(&file.target.file));
            Target { file: text, is_named: true, ..file.target }
        };
        after = review(&workspace, after.into_iter().map(again).collect(), &|_| ());
    }
    let change = |((target, documents), new): ((Target, _), &Reviewed)| {
        let findings = difference(&target.file.source.text, new.text()).into_iter().collect();
        Reviewed { target, report: Report { findings, declaration: None }, documents }
    };
    Fixed { changes: originals.into_iter().zip(&after).map(change).collect(), after, count }
}

/// One change from `old` to `new`, if they differ.
fn difference(old: &[u8], new: &[u8]) -> Option<Finding> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let same_end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let edit = Edit { span: start..old.len() - same_end, text: new[start..new.len() - same_end].to_vec() };
    let span = edit.span.clone();
    (old != new).then(|| Finding { edits: vec![edit], ..Finding::new(outcomes::LOWERED, span, "repaired") })
}
