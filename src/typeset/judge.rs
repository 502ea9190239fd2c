//! The pages of some documents as they are, against which changes are tried.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::engine::{Marked, Typesetter, Typesetting, engine_of};
use super::log::Log;
use super::pages::first_difference;
use super::{OnStep, interrupt};
use crate::project::{Config, DocumentFiles, Engine, InMemory, each};

const DEFAULT_TIMEOUT_SECONDS: u32 = 120;

/// How the user wants TeX run. Where it has `None`, the configuration decides.
#[derive(Clone, Debug)]
pub(crate) struct TexSettings {
    pub engine: Option<Engine>,
    pub timeout: Option<u32>,
    /// In points.
    pub tolerance: Option<f64>,
    /// The only main files to typeset, unless there are none.
    pub mains: Vec<PathBuf>,
}

impl TexSettings {
    pub(super) fn wants(&self, document: &DocumentFiles) -> bool {
        if self.mains.is_empty() { document.has_main_file() } else { self.mains.contains(&document.root().path) }
    }
}

/// What is to be typeset.
pub(super) struct Brief<'a> {
    pub documents: Vec<(Arc<DocumentFiles>, Arc<Config>)>,
    pub settings: &'a TexSettings,
    pub default_tolerance: f64,
    /// The files that may be changed, as they are.
    pub originals: &'a InMemory,
    pub marked: Option<Marked<'a>>,
    pub on_step: OnStep<'a>,
}

/// A document that typesets.
pub(super) struct Reference {
    pub files: Arc<DocumentFiles>,
    pub original: Typesetting,
    typesetter: Typesetter,
    tolerance: f64,
    /// What each set of texts that was tried comes to, by its digest.
    verdicts: FxHashMap<u64, Verdict>,
    /// Whether it is known to give the same pages each time.
    is_steady: bool,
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

    /// Whether a document that typesets has the file at `path`.
    pub fn can_confirm(&self, path: &Path) -> bool {
        self.references.iter().any(|reference| reference.reads(path) || reference.files.id(path).is_some())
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
        let (main, settings, written) = (files.root(), brief.settings, &config.written);
        let failed = |why: String| Ok(Err(Failed { files: Arc::clone(files), why }));
        (brief.on_step)(&format!("typesetting {} as it is", main.source.name));
        let engine = match settings.engine.or(written.engine).map_or_else(|| engine_of(files), Ok) {
            Ok(engine) => engine,
            Err(why) => return failed(why),
        };
        let seconds = settings.timeout.or_else(|| Some(written.timeout?.get())).unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        let usual = Typesetter {
            main: main.path.clone(),
            folder: main.folder().to_owned(),
            search_path: files.search_path.clone(),
            engine,
            limit: Duration::from_secs(seconds.into()),
            now: SystemTime::now(),
            add_calc: false,
        };
        let (typesetter, original) = working_setup(&usual, files, brief)?;
        if let Some(error) = &original.log.error {
            let error = Typesetter::describe(error, &std::env::current_dir().unwrap_or_default());
            return failed(format!(
                "{} does not compile as it is, with {}: {error}",
                main.source.name,
                typesetter.program()
            ));
        }
        let tolerance = settings.tolerance.or(written.tolerance).unwrap_or(brief.default_tolerance);
        Ok(Ok(Self {
            files: Arc::clone(files),
            original,
            typesetter,
            tolerance,
            verdicts: FxHashMap::default(),
            is_steady: false,
        }))
    }

    /// Whether TeX opens the file at `path` for this document.
    pub fn reads(&self, path: &Path) -> bool {
        self.original.opened.contains(path)
    }

    /// Whether calc is loaded by the document itself with `texts`, if those have been tried.
    pub fn loads_calc_with(&self, texts: &InMemory) -> bool {
        let loaded =
            self.verdicts.get(&self.digest(texts)).map_or(self.original.log.loaded_calc, |verdict| verdict.loaded_calc);
        loaded && !self.typesetter.add_calc
    }

    fn digest(&self, texts: &InMemory) -> u64 {
        let mut hasher = DefaultHasher::new();
        texts.0.iter().filter(|(path, _)| self.reads(path)).for_each(|file| file.hash(&mut hasher));
        hasher.finish()
    }

    fn verdict(&mut self, texts: &InMemory, originals: &InMemory) -> Result<Verdict, String> {
        let digest = self.digest(texts);
        if digest == self.digest(originals) {
            return Ok(Verdict { difference: None, loaded_calc: self.original.log.loaded_calc });
        } else if let Some(verdict) = self.verdicts.get(&digest) {
            return Ok(verdict.clone());
        }
        let log = self.typesetter.run(texts, None)?.log;
        let mut difference = self.compare(&log);
        // The marks may have left a trace in the first typesetting, or the document may differ from run to run.
        if difference.is_some() && log.error.is_none() && !std::mem::replace(&mut self.is_steady, true) {
            let again = self.typesetter.run(originals, None)?.log;
            (self.original.log.pages, self.original.log.overfull_boxes) = (again.pages, again.overfull_boxes);
            difference = self.compare(&log);
        }
        Ok(self.verdicts.entry(digest).or_insert(Verdict { difference, loaded_calc: log.loaded_calc }).clone())
    }

    fn compare(&self, after: &Log) -> Option<String> {
        let (before, name) = (&self.original.log, &self.files.root().source.name);
        if let Some(error) = &after.error {
            return Some(format!("{name} fails: {}", error.message));
        }
        match first_difference(&before.pages, &after.pages, self.tolerance) {
            Some(page) => Some(format!("page {page} of {name} differs")),
            None => (after.overfull_boxes > before.overfull_boxes).then(|| format!("{name} gets an overfull box")),
        }
    }
}

/// The first way in which the document typesets: in its own folder, in one above it, or in its own with those above
/// it searched too. If there is none, the way that gets furthest, with its error.
fn working_setup(
    usual: &Typesetter,
    files: &DocumentFiles,
    brief: &Brief,
) -> Result<(Typesetter, Typesetting), String> {
    let mut best = with_calc(usual.clone(), brief)?;
    let above = usual.folder.ancestors().skip(1).take_while(|folder| folder.starts_with(&files.project_folder));
    let above: Vec<_> = above.map(Path::to_owned).collect();
    if above.is_empty() || best.1.log.error.as_ref().is_none_or(|error| error.place.is_none()) {
        return Ok(best);
    }
    let searching = Typesetter { search_path: [&usual.search_path[..], &above].concat(), ..usual.clone() };
    for other in above.into_iter().map(|folder| Typesetter { folder, ..usual.clone() }).chain([searching]) {
        let other = with_calc(other, brief)?;
        if other.1.log.error.is_none() {
            return Ok(other);
        } else if other.1.opened.len() > best.1.opened.len() {
            best = other;
        }
    }
    Ok(best)
}

/// The promise is the pages with calc loaded, whether or not the document loads it.
fn with_calc(typesetter: Typesetter, brief: &Brief) -> Result<(Typesetter, Typesetting), String> {
    let as_it_is = typeset_original(&typesetter, brief)?;
    if as_it_is.log.loaded_calc {
        return Ok((typesetter, as_it_is));
    }
    let helped = Typesetter { add_calc: true, ..typesetter.clone() };
    let with_calc = typeset_original(&helped, brief)?;
    Ok(if with_calc.log.error.is_none() { (helped, with_calc) } else { (typesetter, as_it_is) })
}

/// If the marks are what makes TeX fail, nothing is known to have run.
fn typeset_original(typesetter: &Typesetter, brief: &Brief) -> Result<Typesetting, String> {
    let typeset = typesetter.run(brief.originals, brief.marked.as_ref())?;
    let may_be_our_fault = brief.marked.is_some()
        && typeset.log.loaded_calc
        && typeset.log.error.as_ref().is_some_and(|error| error.place.is_some());
    if may_be_our_fault { typesetter.run(brief.originals, None) } else { Ok(typeset) }
}
