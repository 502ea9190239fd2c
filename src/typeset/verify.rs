//! `--verify`: typesets each affected document before and after, and holds back the changes that move a page.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::OnStep;
use super::bisect::accept_harmless;
use super::judge::{Brief, Judge};
use super::setup::TexSettings;
use crate::finding::{Finding, apply};
use crate::project::{Config, DocumentFiles, InMemory, Reviewed, Target};
use crate::rewrite::outcomes;
use crate::syntax::readable;

/// Why a file cannot be confirmed, if [`Judge::bypasses`] it.
pub(super) const BYPASSED: &str =
    "the document names this file by an absolute path, so TeX cannot try a changed copy; name it by a relative one";

/// A change: the index of a file, and of a finding in it.
type Change = (usize, usize);

#[derive(Debug, Default)]
pub(crate) struct Verified {
    /// How many documents were typeset.
    pub documents: usize,
    /// Why some could not be.
    pub failures: Vec<String>,
}

/// Withdraws the changes that cannot be confirmed, in the files that `wanted` picks.
pub(crate) fn verify(
    files: &mut [Reviewed],
    settings: &TexSettings,
    wanted: impl Fn(&Reviewed) -> bool,
    on_step: OnStep,
) -> Result<Verified, String> {
    let to_confirm: Vec<usize> =
        (0..files.len()).filter(|&index| files[index].report.has_changes() && wanted(&files[index])).collect();
    if to_confirm.is_empty() {
        return Ok(Verified::default());
    }
    let nothing_written = |why: String| format!("{why}; nothing was written");
    let originals = texts(files, &[]);
    let of_file = |&index: &usize| (&files[index].target, &files[index].documents[..]);
    let documents = main_documents(to_confirm.iter().map(of_file), settings);
    let brief = Brief { documents, settings, default_tolerance: 0.0, originals: &originals, watching: &[], on_step };
    let mut judge = Judge::new(&brief).map_err(nothing_written)?;
    for &index in &to_confirm {
        withdraw_unless_confirmable(&mut files[index], &judge);
    }
    confirm(files, &mut judge).map_err(nothing_written)?;
    Ok(Verified {
        documents: judge.references.len(),
        failures: judge.failed.into_iter().map(|failed| failed.why).collect(),
    })
}

/// Each document of `files` that is to be typeset, once, with its configuration.
pub(super) fn main_documents<'a>(
    files: impl Iterator<Item = (&'a Target, &'a [Arc<DocumentFiles>])>,
    settings: &TexSettings,
) -> Vec<(Arc<DocumentFiles>, Arc<Config>)> {
    let mut seen = FxHashSet::default();
    let all = files.flat_map(|(target, documents)| {
        documents.iter().map(|document| (Arc::clone(document), Arc::clone(&target.options.config)))
    });
    all.filter(|(document, _)| settings.wants(document) && seen.insert(document.root().path.clone())).collect()
}

fn withdraw_unless_confirmable(file: &mut Reviewed, judge: &Judge) {
    let path = &file.target.file.path;
    if !judge.can_confirm(path) {
        let why = match judge.failed.iter().find(|failed| failed.files.id(path).is_some()) {
            Some(failed) => format!("held back: {} does not compile", failed.files.root().source.name),
            None if judge.bypasses(path) => format!("held back: {BYPASSED}"),
            None if file.documents.iter().any(|document| judge.has_typeset(document)) => {
                "held back: TeX does not read this file when it typesets the document".into()
            }
            None => "held back: no main file that includes this one was found, so nothing can be typeset".into(),
        };
        file.report.withdraw(outcomes::UNCONFIRMED, &why);
    }
}

fn confirm(files: &mut [Reviewed], judge: &mut Judge) -> Result<(), String> {
    let of_file = |(index, file): (usize, &Reviewed)| {
        let changes = file.report.findings.iter().enumerate().filter(|(_, finding)| finding.is_change());
        changes.map(|(at, _)| (index, at)).collect::<Vec<Change>>()
    };
    let all: Vec<Change> = files.iter().enumerate().flat_map(of_file).collect();
    let (drops, sites): (Vec<_>, Vec<_>) =
        all.iter().partition(|&&change| finding(files, change).code == outcomes::CALC_DROPPED);
    if !drops.iter().any(|&drop| has_site_held_back(files, drop)) && judge.difference(&texts(files, &all))?.is_none() {
        return Ok(());
    }
    let mut accepted = Vec::new();
    for (change, difference) in
        accept_harmless(&mut accepted, &sites, &mut |changes| judge.difference(&texts(files, changes)))?
    {
        let site = finding(files, change);
        let old = readable(&files[change.0].text()[site.span.clone()]);
        let new = site.edits.last().map(|edit| readable(&edit.text)).unwrap_or_default();
        let why = format!("when `{old}` becomes `{new}`, {difference}");
        hold_back(files, change, &why);
    }
    let (needed, drops): (Vec<_>, Vec<_>) = drops.into_iter().partition(|&drop| has_site_held_back(files, drop));
    for (change, difference) in
        accept_harmless(&mut accepted, &drops, &mut |changes| judge.difference(&texts(files, changes)))?
    {
        hold_back(files, change, &format!("without calc, {difference}"));
    }
    for change in needed {
        hold_back(files, change, "an expression that is held back needs calc");
    }
    Ok(())
}

fn finding(files: &[Reviewed], (file, at): Change) -> &Finding {
    &files[file].report.findings[at]
}

fn hold_back(files: &mut [Reviewed], (file, at): Change, why: &str) {
    files[file].report.findings[at].withdraw(outcomes::UNCONFIRMED, &format!("held back: {why}"));
}

/// Whether a site is held back in some document of the file that `change` is in.
fn has_site_held_back(files: &[Reviewed], (file, _): Change) -> bool {
    let shares_document =
        |other: &&Reviewed| files[file].documents.iter().any(|document| document.id(&other.target.file.path).is_some());
    let mut findings = files.iter().filter(shares_document).flat_map(|other| &other.report.findings);
    findings.any(|finding| finding.site && finding.code == outcomes::UNCONFIRMED)
}

/// The stored bytes of the files that have findings, with `changes` made.
fn texts(files: &[Reviewed], changes: &[Change]) -> InMemory {
    let changes: FxHashSet<_> = changes.iter().collect();
    let text = |(index, file): (usize, &Reviewed)| {
        let edits = file.report.edits(|at| changes.contains(&(index, at)));
        (file.target.file.path.clone(), file.target.file.stored(&apply(file.text(), edits)))
    };
    InMemory(files.iter().enumerate().filter(|(_, file)| !file.report.findings.is_empty()).map(text).collect())
}
