//! The texts that are open in the editor, over the files on the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::Url;

use crate::disk::{Disk, located};
use crate::project::{
    ConfigChoice, Files, Flags, InMemory, OptionsFinder, Overlay, Reviewed, Target, Workspace, has_extension,
    is_wanted_in_folder, path_text, review,
};
use crate::scope::{DOCUMENTS, PACKAGES};

pub(super) struct Buffer {
    pub text: String,
    pub version: i32,
    /// `None` for a text that was never saved.
    path: Option<PathBuf>,
    is_latex: bool,
}

#[derive(Default)]
pub(super) struct Buffers(pub BTreeMap<Url, Buffer>);

/// What was found in some buffers, and what kept others from being read as the user wants.
#[derive(Default)]
pub(super) struct Outcome<'a> {
    pub files: Vec<(&'a Url, Reviewed)>,
    pub troubles: Vec<String>,
}

impl Buffer {
    pub fn new(uri: &Url, language: &str, version: i32, text: String) -> Self {
        let resolved = |path: PathBuf| dunce::canonicalize(&path).unwrap_or_else(|_| located(&path));
        let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file").map(resolved);
        let is_latex = matches!(language, "latex" | "tex" | "plaintex")
            || path.as_ref().is_some_and(|path| has_extension(path, DOCUMENTS) || has_extension(path, PACKAGES));
        Self { text, version, path, is_latex }
    }

    pub fn path(&self) -> PathBuf {
        self.path.clone().unwrap_or_else(|| InMemory::root().join("untitled.tex"))
    }
}

impl Buffers {
    /// Lets `work` have the files as `buffer` sees them.
    pub fn with_files<T>(&self, buffer: &Buffer, work: impl FnOnce(&dyn Files) -> T) -> T {
        let content = |buffer: &Buffer| (buffer.path(), buffer.text.clone().into_bytes());
        if buffer.path.is_none() {
            return work(&InMemory([content(buffer)].into()));
        }
        let unsaved = InMemory(self.0.values().filter(|other| other.path.is_some()).map(content).collect());
        work(&Overlay { unsaved: &unsaved, saved: &Disk })
    }

    /// Checks every buffer. Those with a file are read together.
    pub fn review_all(&self) -> Outcome<'_> {
        let (saved, untitled): (Vec<_>, Vec<_>) = self.0.iter().partition(|(_, buffer)| buffer.path.is_some());
        let mut all = Outcome::default();
        for group in untitled.chunks(1).chain([&saved[..]]) {
            let Outcome { files, troubles } = self.review(group, &Flags { warn: true, ..Flags::default() });
            all.files.extend(files);
            all.troubles.extend(troubles);
        }
        all
    }

    /// Checks the files that are not open, of the documents that the open ones are part of.
    pub fn review_closed(&self) -> Vec<Reviewed> {
        let saved: Vec<_> = self.0.values().filter(|buffer| buffer.is_latex && buffer.path.is_some()).collect();
        let Some(first) = saved.first() else { return Vec::new() };
        self.with_files(first, |files| {
            let (workspace, open) = (Workspace::for_run(files, true), saved.iter().map(|buffer| buffer.path()));
            let open: BTreeSet<_> = open.collect();
            let sources = open.iter().filter_map(|path| workspace.load(path).ok());
            let documents: Vec<_> = sources.flat_map(|file| workspace.documents_of(&file)).collect();
            let parts: BTreeSet<_> = documents.iter().flat_map(|document| document.paths_in_project()).collect();
            let mut finder = OptionsFinder::new(files, Flags { warn: true, ..Flags::default() });
            let target = |path: &PathBuf| {
                let options = finder.of_file(path).ok().filter(|options| is_wanted_in_folder(path, options))?;
                let file = workspace.load(path).ok()?;
                Some(Target { shown: path.clone(), link: path.clone(), is_named: false, file, options })
            };
            review(
                &workspace,
                parts.into_iter().filter(|path| !open.contains(*path)).filter_map(target).collect(),
                &|_| (),
            )
        })
    }

    pub fn review_one(&self, uri: &Url, flags: &Flags) -> Option<Reviewed> {
        Some(self.review(&[self.0.get_key_value(uri)?], flags).files.pop()?.1)
    }

    fn review<'a>(&self, group: &[(&'a Url, &Buffer)], flags: &Flags) -> Outcome<'a> {
        let Some((_, first)) = group.first() else { return Outcome::default() };
        self.with_files(first, |files| {
            let (workspace, mut troubles) = (Workspace::for_run(files, flags.warn), Vec::new());
            let mut finder = OptionsFinder::new(files, flags.clone());
            let mut defaults = OptionsFinder::new(files, Flags { config: ConfigChoice::None, ..flags.clone() });
            let mut target = |buffer: &Buffer| {
                let link = buffer.path();
                let configured =
                    finder.of_file(&link).map_err(|why| troubles.push(format!("{why}; the defaults are used")));
                let options =
                    configured.or_else(|()| defaults.of_file(&link)).ok().filter(|options| !options.excludes(&link))?;
                let file =
                    workspace.load(&link).map_err(|why| troubles.push(format!("{}: {why}", path_text(&link)))).ok()?;
                Some(Target { shown: link.clone(), link, is_named: true, file, options })
            };
            let latex = group.iter().filter(|(_, buffer)| buffer.is_latex);
            let (uris, targets): (Vec<_>, Vec<_>) =
                latex.filter_map(|&(uri, buffer)| Some((uri, target(buffer)?))).unzip();
            Outcome { files: uris.into_iter().zip(review(&workspace, targets, &|_| ())).collect(), troubles }
        })
    }
}
