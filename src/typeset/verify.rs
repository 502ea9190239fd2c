//! `--verify`: typesets each affected document before and after, and holds back the changes that move a page.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::engine::{self as typeset, Pages, Typesetter};
use crate::finding::apply;
use crate::project::{DocumentFiles, Engine, Reviewed, each};
use crate::rewrite::outcomes;
use crate::syntax::readable;

/// How the user wants TeX run. Where it has `None`, the configuration decides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TexSettings {
    pub engine: Option<Engine>,
    pub timeout: Option<u32>,
}

/// A change: the index of a file, and of a finding in it.
type Change = (usize, usize);

/// Withdraws the changes that cannot be confirmed, in the files that `wanted` picks. Returns how many documents
/// were typeset.
pub(crate) fn verify(
    files: &mut [Reviewed],
    args: TexSettings,
    wanted: impl Fn(&Reviewed) -> bool,
) -> Result<usize, String> {
    let mut mains: Vec<Arc<DocumentFiles>> = Vec::new();
    let mut seen = FxHashSet::default();
    for file in files.iter_mut().filter(|file| wanted(file) && file.report.has_changes()) {
        let own: Vec<_> = file.documents.iter().filter(|tree| tree.files[0].is_main()).cloned().collect();
        if own.is_empty() {
            file.report.withdraw(
                outcomes::UNCONFIRMED,
                "held back: no main file that includes this one was found, so nothing can be typeset",
            );
        }
        mains.extend(own.into_iter().filter(|tree| seen.insert(tree.files[0].path.clone())));
    }
    if mains.is_empty() {
        return Ok(0);
    }
    let references = each(&mains, |tree| Reference::new(tree, files, args));
    let references: Vec<_> =
        references.into_iter().collect::<Result<_, _>>().map_err(|why| format!("{why}; nothing was written"))?;
    // What one document holds back changes what another must confirm.
    let mut confirmed: Vec<Option<Vec<Change>>> = vec![None; references.len()];
    loop {
        let pending: Vec<_> = (0..references.len())
            .filter(|&index| confirmed[index].as_ref() != Some(&references[index].changes(files)))
            .collect();
        if pending.is_empty() {
            return Ok(mains.len());
        }
        let verdicts = each(&pending, |&index| references[index].judge(files));
        for (index, verdict) in pending.into_iter().zip(verdicts) {
            let Verdict { accepted, held } = verdict.map_err(|why| format!("{why}; nothing was written"))?;
            for ((file, finding), why) in held {
                files[file].report.findings[finding].withdraw(outcomes::UNCONFIRMED, &format!("held back: {why}"));
            }
            confirmed[index] = Some(accepted);
        }
    }
}

/// A document and the pages of its original.
struct Reference<'a> {
    tree: &'a DocumentFiles,
    typesetter: Typesetter,
    pages: Pages,
}

#[derive(Default)]
struct Verdict {
    accepted: Vec<Change>,
    held: Vec<(Change, String)>,
}

impl<'a> Reference<'a> {
    fn new(tree: &'a DocumentFiles, files: &[Reviewed], args: TexSettings) -> Result<Self, String> {
        let main = &tree.files[0];
        let written = files
            .iter()
            .find(|file| tree.id(&file.target.file.path).is_some())
            .map(|file| &file.target.options.config.written);
        let seconds = args.timeout.or_else(|| Some(written?.timeout?.get())).unwrap_or(120);
        let engine = args.engine.or_else(|| written?.engine).map_or_else(|| typeset::engine_of(tree), Ok)?;
        let mut typesetter = Typesetter {
            main: main.path.clone(),
            engine,
            limit: Duration::from_secs(seconds.into()),
            now: std::time::SystemTime::now(),
            add_calc: false,
        };
        let texts = texts(tree, files, &[]);
        let mut pages = typesetter.run(&texts)?;
        // The promise is the pages with calc loaded, whether or not the document loads it.
        if !pages.loaded_calc || pages.error.is_some() {
            typesetter.add_calc = true;
            let with_calc = typesetter.run(&texts)?;
            typesetter.add_calc = with_calc.error.is_none();
            pages = if typesetter.add_calc { with_calc } else { pages };
        }
        match &pages.error {
            Some(error) => {
                Err(format!("{} does not compile as it is, with {}: {error}", main.source.name, typesetter.program()))
            }
            None => Ok(Self { tree, typesetter, pages }),
        }
    }

    fn changes(&self, files: &[Reviewed]) -> Vec<Change> {
        let own = files.iter().enumerate().filter(|(_, file)| self.tree.id(&file.target.file.path).is_some());
        own.flat_map(|(index, file)| {
            (0..file.report.findings.len())
                .filter(|&at| file.report.findings[at].is_change())
                .map(move |at| (index, at))
        })
        .collect()
    }

    fn judge(&self, files: &[Reviewed]) -> Result<Verdict, String> {
        let (all, mut verdict) = (self.changes(files), Verdict::default());
        let findings = || {
            files
                .iter()
                .filter(|file| self.tree.id(&file.target.file.path).is_some())
                .flat_map(|file| &file.report.findings)
        };
        let (drops, sites): (Vec<_>, Vec<_>) =
            all.iter().partition(|&&(file, at)| files[file].report.findings[at].code == outcomes::CALC_DROPPED);
        let complete = !findings().any(|finding| finding.code == outcomes::UNCONFIRMED);
        if (complete || drops.is_empty()) && self.difference(files, &all)?.is_none() {
            return Ok(Verdict { accepted: all, held: Vec::new() });
        } else if self.difference(files, &[])?.is_some() {
            return Err(format!(
                "{} gives other pages each time it is typeset, so nothing can be confirmed",
                self.tree.files[0].source.name
            ));
        }
        self.narrow(files, &sites, &mut verdict)?;
        if complete && verdict.held.is_empty() {
            self.narrow(files, &drops, &mut verdict)?;
        } else {
            verdict.held.extend(drops.into_iter().map(|change| (change, "a site that is held back needs calc".into())));
        }
        verdict.accepted.sort_unstable();
        Ok(verdict)
    }

    /// Accepts all of `changes` that leave the pages alone, by halving.
    fn narrow(&self, files: &[Reviewed], changes: &[Change], verdict: &mut Verdict) -> Result<(), String> {
        if changes.is_empty() {
            return Ok(());
        }
        match (changes, self.difference(files, &[&verdict.accepted, changes].concat())?) {
            (_, None) => verdict.accepted.extend(changes),
            (&[change], Some(difference)) => {
                let finding = &files[change.0].report.findings[change.1];
                let site = readable(&files[change.0].target.file.source.text[finding.span.clone()]);
                let cause =
                    if finding.site { format!("when `{site}` {}", finding.message) } else { "without calc".into() };
                verdict.held.push((change, format!("{cause}, {difference}")));
            }
            _ => {
                let (first, second) = changes.split_at(changes.len() / 2);
                self.narrow(files, first, verdict)?;
                self.narrow(files, second, verdict)?;
            }
        }
        Ok(())
    }

    /// How the document differs from its original when `changes` are made.
    fn difference(&self, files: &[Reviewed], changes: &[Change]) -> Result<Option<String>, String> {
        let (after, name) = (self.typesetter.run(&texts(self.tree, files, changes))?, &self.tree.files[0].source.name);
        let (old, new) = (&self.pages.digests, &after.digests);
        let page = (0..old.len().max(new.len())).find(|&page| old.get(page) != new.get(page));
        Ok(after
            .error
            .map(|error| format!("{name} fails: {error}"))
            .or(page.map(|page| format!("page {} of {name} differs", page + 1))))
    }
}

/// The stored bytes of the main file and of the document's files in this run, with `changes` made.
fn texts(tree: &DocumentFiles, files: &[Reviewed], changes: &[Change]) -> Vec<(PathBuf, Vec<u8>)> {
    let changes: FxHashSet<_> = changes.iter().collect();
    let text = |(index, Reviewed { target, report, .. }): (usize, &Reviewed)| {
        let file = &target.file;
        let edits = report.edits(|at| changes.contains(&(index, at)));
        (file.path.clone(), file.encoding.encode(&apply(&file.source.text, &edits)).into_owned())
    };
    let main = &tree.files[0];
    let own = files.iter().enumerate().filter(|(_, file)| tree.id(&file.target.file.path).is_some()).map(text);
    std::iter::once((main.path.clone(), main.encoding.encode(&main.source.text).into_owned())).chain(own).collect()
}
