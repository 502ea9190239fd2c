//! The pages of some documents as they are, against which changes are tried.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::engine::program;
use super::job::{Input, Typesetter, Typesetting};
use super::original::Original;
use super::setup::TexSettings;
use super::{OnStep, interrupt};
use crate::log::first_difference;
use crate::project::{Config, DocumentFiles, InMemory, each};

/// What is to be typeset.
pub(super) struct Brief<'a> {
    pub documents: Vec<(Arc<DocumentFiles>, Arc<Config>)>,
    pub settings: &'a TexSettings,
    pub default_tolerance: f64,
    /// The files that may be changed, as they are.
    pub originals: &'a InMemory,
    /// The same with marks in them, to watch what runs; the most telling first.
    pub watching: &'a [Input],
    pub on_step: OnStep<'a>,
}

/// A document that typesets.
pub(super) struct Reference {
    pub files: Arc<DocumentFiles>,
    original: Typesetting,
    pub watched: Vec<Typesetting>,
    /// Words for the user, if the first engine failed and another served.
    pub change_of_engine: Option<String>,
    typesetter: Typesetter,
    tolerance: f64,
    /// What each set of texts that was tried comes to, by its digest.
    verdicts: FxHashMap<u64, Verdict>,
    /// Whether `original` is known to have no trace of the marks.
    is_unmarked: bool,
}

#[derive(Clone, Debug)]
struct Verdict {
    difference: Option<String>,
    loaded_calc: bool,
}

/// A document that does not typeset.
pub(super) struct Failed {
    pub files: Arc<DocumentFiles>,
    pub why: String,
}

pub(super) struct Judge<'a> {
    pub references: Vec<Reference>,
    pub failed: Vec<Failed>,
    originals: &'a InMemory,
    on_step: OnStep<'a>,
    trials: usize,
}

impl<'a> Judge<'a> {
    /// Typesets each document. It is an error only if TeX cannot be run at all.
    pub fn new(brief: &Brief<'a>) -> Result<Self, String> {
        interrupt::watch();
        let (mut references, mut failed) = (Vec::new(), Vec::new());
        for outcome in each(&brief.documents, |(files, config)| Reference::new(files, config, brief)) {
            match outcome? {
                Ok(reference) => references.push(reference),
                Err(failure) => failed.push(failure),
            }
        }
        // A main file that only builds through a wrapper has been typeset with that.
        failed.retain(|failure: &Failed| {
            !references.iter().any(|reference: &Reference| reference.reads(&failure.files.root().path))
        });
        Ok(Self { references, failed, originals: brief.originals, on_step: brief.on_step, trials: 0 })
    }

    /// Whether TeX reads the changed text of the file at `path`, in some document and wherever it reads the file.
    pub fn can_confirm(&self, path: &Path) -> bool {
        self.references.iter().any(|reference| reference.reads(path)) && !self.bypasses(path)
    }

    /// Whether some document reads the file at `path` by an absolute path, and so never its scratch copy.
    pub fn bypasses(&self, path: &Path) -> bool {
        self.references.iter().any(|reference| reference.original.bypassed.contains(path))
    }

    /// Whether `document` was typeset, by itself or through a wrapper.
    pub fn has_typeset(&self, document: &DocumentFiles) -> bool {
        self.references.iter().any(|reference| reference.reads(&document.root().path))
    }

    /// How some document differs from its original with `texts`, which has all the files that may be changed.
    pub fn difference(&mut self, texts: &InMemory) -> Result<Option<String>, String> {
        self.trials += 1;
        let (originals, on_step, trial) = (self.originals, self.on_step, self.trials);
        let verdict = |reference: &mut Reference| {
            on_step(&format!("typesetting {}, trial {trial}", reference.files.root().source.name));
            reference.verdict(texts, originals).map(|verdict| verdict.difference)
        };
        let differences: Vec<_> = self.references.par_iter_mut().map(verdict).collect::<Result<_, _>>()?;
        Ok(differences.into_iter().flatten().next())
    }
}

impl Reference {
    fn new(files: &Arc<DocumentFiles>, config: &Config, brief: &Brief) -> Result<Result<Self, Failed>, String> {
        let name = &files.root().source.name;
        let failed = |why: String| Ok(Err(Failed { files: Arc::clone(files), why }));
        (brief.on_step)(&format!("typesetting {name} as it is"));
        let Original { setup, watched } = match brief.settings.usual(files, config) {
            Ok(usual) => Original::of(&usual, files, brief.originals, brief.watching)?,
            Err(why) => return failed(why),
        };
        if let Some(why) = setup.failure(name) {
            return failed(why);
        }
        Ok(Ok(Self {
            files: Arc::clone(files),
            original: setup.outcome,
            watched,
            change_of_engine: setup.failed_engine.map(|first| {
                format!(
                    "{name} is typeset with {}, since {} fails on it",
                    program(setup.typesetter.engine),
                    program(first)
                )
            }),
            typesetter: setup.typesetter,
            tolerance: brief.settings.tolerance.or(config.written.tolerance).unwrap_or(brief.default_tolerance),
            verdicts: FxHashMap::default(),
            is_unmarked: brief.watching.is_empty(),
        }))
    }

    /// Whether TeX runs the file at `path` for this document.
    pub fn reads(&self, path: &Path) -> bool {
        self.original.ran.contains(path)
    }

    pub fn files_read(&self) -> impl Iterator<Item = &PathBuf> {
        self.original.ran.iter()
    }

    /// Whether calc is loaded by the document itself with `texts`, if those have been tried.
    pub fn loads_calc_with(&self, texts: &InMemory) -> bool {
        let loaded =
            self.verdicts.get(&self.digest(texts)).map_or(self.original.log.loaded_calc, |verdict| verdict.loaded_calc);
        loaded && !self.typesetter.add_calc
    }

    fn digest(&self, texts: &InMemory) -> u64 {
        let mut hasher = DefaultHasher::new();
        texts.0.iter().filter(|(path, _)| self.original.opened.contains(*path)).for_each(|file| file.hash(&mut hasher));
        hasher.finish()
    }

    fn verdict(&mut self, texts: &InMemory, originals: &InMemory) -> Result<Verdict, String> {
        let digest = self.digest(texts);
        if digest == self.digest(originals) {
            return Ok(Verdict { difference: None, loaded_calc: self.original.log.loaded_calc });
        } else if let Some(verdict) = self.verdicts.get(&digest) {
            return Ok(verdict.clone());
        }
        let after = self.typesetter.start()?.typeset(&Input::of(texts))?;
        let mut difference = self.compare(&after);
        if difference.is_some() && after.log.error.is_none() && !std::mem::replace(&mut self.is_unmarked, true) {
            let again = self.typesetter.start()?.typeset(&Input::of(originals))?;
            // The digests go by the files that are read, so those must stay the same.
            self.original = Typesetting { opened: std::mem::take(&mut self.original.opened), ..again };
            difference = self.compare(&after);
        }
        Ok(self.verdicts.entry(digest).or_insert(Verdict { difference, loaded_calc: after.log.loaded_calc }).clone())
    }

    fn compare(&self, after: &Typesetting) -> Option<String> {
        let (old, new, name) = (&self.original.log, &after.log, &self.files.root().source.name);
        if let Some(error) = &new.error {
            Some(format!("{name} fails: {}", error.message))
        } else if let Some(page) = first_difference(&old.pages, &new.pages, self.tolerance) {
            Some(format!("page {page} of {name} differs"))
        } else if !old.paper.looks_like(&new.paper, self.tolerance) {
            Some(format!("the paper of {name} differs"))
        } else if let Some(file) = self.original.written.first_difference(&after.written) {
            Some(format!("{name} writes another {file}"))
        } else {
            (new.overfull_boxes > old.overfull_boxes).then(|| format!("{name} gets an overfull box"))
        }
    }
}
