//! From the arguments to the files of a run: those on the disk, or the text on standard input.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::args::Selection;
use super::changes::Delivery;
use super::targets::Search;
use super::terminal::Progress;
use super::transaction::OnFailure;
use crate::disk::{Disk, located, read_bounded, relative};
use crate::project::{Files, Flags, InMemory, OptionsFinder, Overlay, Reviewed, Target, Workspace, review};

/// A shorter run shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

/// The files of a run, with what was found in each.
#[derive(Debug, Default)]
pub(super) struct Run {
    pub files: Vec<Reviewed>,
    pub errors: Vec<String>,
    /// Lines for the summary, about the files that were not taken.
    pub passed_over: Vec<String>,
    /// The text on standard input, under the name that it stands for.
    piped: Option<InMemory>,
    /// Whether that text has no name, and so no project.
    is_alone: bool,
}

impl Run {
    pub fn new(selection: &Selection, flags: Flags, quiet: bool) -> Result<Self, String> {
        Self::with_documents(selection, flags, quiet, None)
    }

    /// With `mains`, those are taken too, and each main file that is named stands for all its document.
    pub fn with_documents(
        selection: &Selection,
        flags: Flags,
        quiet: bool,
        mains: Option<&[PathBuf]>,
    ) -> Result<Self, String> {
        let only_checks = flags.warn;
        let mut finder = OptionsFinder::new(&Disk, flags);
        if is_piped(selection)? {
            return Self::piped(selection.stdin_filename.as_deref(), &mut finder);
        }
        let paths = [&selection.paths[..], mains.unwrap_or_default()].concat();
        let (workspace, mut search) = (Workspace::for_run(&Disk, only_checks), Search::of(&paths, &mut finder)?);
        if mains.is_some() {
            search.add_files_of_named_documents(&workspace, &mut finder)?;
        }
        let targets = search.read(&workspace);
        let progress = Progress::new("reading", targets.len(), quiet, PATIENCE);
        let files = review(&workspace, targets, &|done| progress.advance(done));
        Ok(Self { files, passed_over: search.passed_over(), errors: search.errors, ..Self::default() })
    }

    fn piped(name: Option<&Path>, finder: &mut OptionsFinder) -> Result<Self, String> {
        let cannot = |why: &dyn std::fmt::Display| format!("cannot read standard input: {why}");
        let shown = name.map_or_else(|| "-".into(), relative);
        let (link, text) = (located(&shown), read_bounded(std::io::stdin().lock(), 0).map_err(|why| cannot(&why))?);
        let options = finder.of_file(&link)?;
        let link = if name.is_some() { link } else { InMemory::root().join(&shown) };
        let path: PathBuf = dunce::canonicalize(&link).unwrap_or_else(|_| link.clone());
        let mut run =
            Self { piped: Some(InMemory([(path.clone(), text)].into())), is_alone: name.is_none(), ..Self::default() };
        run.files = run.with_files(|files| {
            let workspace = Workspace::new(files);
            let file = workspace.load(&path).map_err(|why| cannot(&why))?;
            let target = Target { shown, link, is_named: true, file, options: Arc::clone(&options) };
            Ok::<_, String>(if options.force_exclude && options.excludes(&target.link) {
                vec![Reviewed { target, report: crate::finding::Report::default(), documents: Vec::new() }]
            } else {
                review(&workspace, vec![target], &|_| ())
            })
        })?;
        Ok(run)
    }

    /// Lets `work` have the files as this run sees them.
    pub fn with_files<T>(&self, work: impl FnOnce(&dyn Files) -> T) -> T {
        match &self.piped {
            Some(text) if self.is_alone => work(text),
            Some(text) => work(&Overlay { unsaved: text, saved: &Disk }),
            None => work(&Disk),
        }
    }

    pub fn is_piped(&self) -> bool {
        self.piped.is_some()
    }

    /// Where its changes go, unless they are only shown.
    pub fn destination(&self) -> Delivery {
        if self.is_piped() { Delivery::Pipe } else { Delivery::Write(OnFailure::KeepCalc) }
    }
}

/// Whether the text comes from standard input.
fn is_piped(selection: &Selection) -> Result<bool, String> {
    let has_name = selection.stdin_filename.is_some();
    let piped = selection.paths.iter().any(|path| path == Path::new("-")) || (selection.paths.is_empty() && has_name);
    if piped && selection.paths.len() > 1 {
        Err("`-` cannot be combined with other paths".into())
    } else if !piped && has_name {
        Err("--stdin-filename names standard input, so the path must be `-`".into())
    } else {
        Ok(piped)
    }
}
