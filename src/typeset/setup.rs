//! Finds the way in which a document typesets.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::engine::{likely_engine, named_engine, program};
use super::job::{Input, Typesetter, Typesetting};
use super::needed::{NeededFiles, Reach};
use crate::disk::relative;
use crate::fit::TexError;
use crate::project::{Config, DocumentFiles, Engine, path_text};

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

    /// How `document` is tried first: in its own folder, with the engine that is asked for or needed.
    pub(super) fn usual(&self, document: &DocumentFiles, config: &Config) -> Result<Typesetter, String> {
        let (main, written) = (document.root(), &config.written);
        let seconds = self.timeout.or_else(|| Some(written.timeout?.get())).unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        let named = self.engine.or(written.engine).map_or_else(|| named_engine(document), |engine| Ok(Some(engine)))?;
        Ok(Typesetter {
            main: main.path.clone(),
            folder: main.folder().to_owned(),
            search_path: document.search_path.clone(),
            needed: Arc::new(NeededFiles::of(document, Reach::Named)),
            engine: named.map_or_else(|| likely_engine(document), Ok)?,
            is_engine_named: named.is_some(),
            limit: Duration::from_secs(seconds.into()),
            now: SystemTime::now(),
            add_calc: false,
            keeps_going: false,
        })
    }
}

/// A way to typeset a document, and what comes of it.
pub(super) struct Setup {
    pub typesetter: Typesetter,
    pub outcome: Typesetting,
    /// The engine that was tried first, if it is not this one.
    pub failed_engine: Option<Engine>,
}

impl Setup {
    pub fn new(typesetter: Typesetter, input: &Input) -> Result<Self, String> {
        let outcome = typesetter.start()?.typeset(input)?;
        Ok(Self { typesetter, outcome, failed_engine: None })
    }

    pub fn works(&self) -> bool {
        self.outcome.log.error.is_none()
    }

    /// The first way that works, with the `usual` engine and then with the others. If there is none, the way that gets
    /// furthest with the usual engine.
    pub fn search(
        usual: &Typesetter,
        document: &DocumentFiles,
        attempt: impl Fn(Typesetter) -> Result<Self, String>,
    ) -> Result<Self, String> {
        let best = Self::with_engine_of(usual, document, &attempt)?;
        if usual.is_engine_named || !best.may_be_cured(&["Unicode", "fontspec"]) {
            return Ok(best);
        }
        let engines = [Engine::Pdflatex, Engine::Xelatex, Engine::Lualatex];
        for engine in engines.into_iter().filter(|&engine| engine != usual.engine) {
            // An engine that is not installed is no way.
            let other = Self::with_engine_of(&Typesetter { engine, ..usual.clone() }, document, &attempt);
            if let Some(other) = other.ok().filter(Self::works) {
                return Ok(Self { failed_engine: Some(usual.engine), ..other });
            }
        }
        super::interrupt::check().map(|()| best)
    }

    /// Tries the `usual` way, then more of the project's files, a folder above, or those folders searched too.
    fn with_engine_of(
        usual: &Typesetter,
        document: &DocumentFiles,
        attempt: &impl Fn(Typesetter) -> Result<Self, String>,
    ) -> Result<Self, String> {
        let mut best = attempt(usual.clone())?;
        let ways =
            if best.may_be_cured(&["not found", "Unable to load"]) { other_ways(usual, document) } else { Vec::new() };
        for other in ways {
            let other = attempt(other)?;
            if other.works() {
                return Ok(other);
            } else if other.outcome.opened.len() > best.outcome.opened.len() {
                best = other;
            }
        }
        Ok(best)
    }

    /// Whether it fails, and another way may do better. If TeX has got through the document, that takes one of `causes`.
    fn may_be_cured(&self, causes: &[&str]) -> bool {
        let (log, has_got_through) =
            (&self.outcome.log, self.typesetter.keeps_going && !self.outcome.log.pages.is_empty());
        let is_curable =
            |error: &TexError| !has_got_through || causes.iter().any(|cause| error.message.contains(cause));
        !self.outcome.was_stopped && log.error.as_ref().is_some_and(is_curable)
    }

    /// Why the document, which is called `name`, does not typeset.
    pub fn failure(&self, name: &str) -> Option<String> {
        let (error, program) = (self.outcome.log.error.as_ref()?, program(self.typesetter.engine));
        Some(format!("{name} does not compile as it is, with {program}: {}", describe(error)))
    }
}

fn other_ways(usual: &Typesetter, document: &DocumentFiles) -> Vec<Typesetter> {
    let all = Typesetter { needed: Arc::new(NeededFiles::of(document, Reach::WholeProject)), ..usual.clone() };
    let above = usual.folder.ancestors().skip(1).take_while(|folder| folder.starts_with(&document.project_folder));
    let above: Vec<_> = above.map(Path::to_owned).collect();
    let mut ways: Vec<_> = above.iter().map(|folder| Typesetter { folder: folder.clone(), ..all.clone() }).collect();
    if all.needed.files.len() > usual.needed.files.len() {
        ways.insert(0, all.clone());
    }
    if !above.is_empty() {
        ways.push(Typesetter { search_path: [&usual.search_path[..], &above].concat(), ..all });
    }
    ways
}

fn describe(error: &TexError) -> String {
    let Some((file, line)) = &error.place else { return error.message.clone() };
    format!("{}:{line}: {}", path_text(&relative(Path::new(file))), error.message)
}
