//! The files that a run is asked to work on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::terminal::cannot_read;
use crate::disk::{located, relative};
use crate::project::{Options, OptionsFinder, ReadError, Target, Workspace, each, has_extension, is_wanted_in_folder};
use crate::report::counted;
use crate::scope::{DOCUMENTS, PACKAGE_PARTS, PACKAGES};
use crate::syntax::Unreadable;

const SOURCES: [&[&str]; 3] = [DOCUMENTS, PACKAGES, PACKAGE_PARTS];

/// A file that is yet to be read.
struct Found {
    shown: PathBuf,
    /// Absolute, with no links in it; and the same but for a link in the last place.
    path: PathBuf,
    link: PathBuf,
    is_named: bool,
    options: Arc<Options>,
}

#[derive(Default)]
pub(super) struct Search {
    found: Vec<Found>,
    seen: FxHashSet<OsString>,
    /// Why some paths could not be looked at.
    pub errors: Vec<String>,
    /// The files that only `.gitignore` or `.ignore` keeps out.
    ignored: FxHashSet<OsString>,
}

impl Search {
    pub fn of(paths: &[PathBuf], finder: &mut OptionsFinder) -> Result<Self, String> {
        let mut search = Self::default();
        let here = [PathBuf::from(".")];
        for given in if paths.is_empty() { &here[..] } else { paths } {
            let shown = given.strip_prefix(".").unwrap_or(given);
            match given.canonicalize() {
                Ok(path) if path.is_dir() => search.add_folder(shown, &path, finder)?,
                Ok(path) => {
                    let link = if given.is_symlink() { located(given) } else { path.clone() };
                    let options = finder.of_file(&link)?;
                    if !(options.force_exclude && options.excludes(&link)) {
                        search.add(Found { shown: shown.to_owned(), path, link, is_named: true, options });
                    }
                }
                Err(error) => search.errors.push(cannot_read(given, error)),
            }
        }
        Ok(search)
    }

    /// For each main file that is named, adds the files of the project that it reads.
    pub fn add_files_of_named_documents(
        &mut self,
        workspace: &Workspace,
        finder: &mut OptionsFinder,
    ) -> Result<(), String> {
        let named: Vec<_> = self
            .found
            .iter()
            .filter(|found| found.is_named)
            .filter_map(|found| workspace.load(&found.path).ok())
            .collect();
        for main in named {
            let root = workspace.root_folder(main.folder());
            for document in workspace.documents_of(&main).iter().filter(|document| document.root().path == main.path) {
                for path in document.files.iter().map(|file| &file.path).filter(|path| path.starts_with(&root)) {
                    let options = finder.of_file(path)?;
                    if is_wanted_in_folder(path, &options) {
                        self.add(Found {
                            shown: relative(path),
                            path: path.clone(),
                            link: path.clone(),
                            is_named: false,
                            options,
                        });
                    }
                }
            }
        }
        Ok(())
    }

    /// How many files were passed over because they are ignored.
    pub fn ignored(&self) -> usize {
        self.ignored.difference(&self.seen).count()
    }

    /// Reads the files, and returns those that are text.
    pub fn read(&mut self, workspace: &Workspace) -> Vec<Target> {
        let files = each(&self.found, |found| workspace.load(&found.path));
        let mut targets = Vec::with_capacity(files.len());
        for (Found { shown, link, is_named, options, .. }, file) in
            std::mem::take(&mut self.found).into_iter().zip(files)
        {
            match file {
                Ok(file) => targets.push(Target { shown, link, is_named, file, options }),
                Err(ReadError::Content(Unreadable::Binary)) if !is_named => {}
                Err(error) => self.errors.push(cannot_read(&shown, error)),
            }
        }
        targets
    }

    fn add(&mut self, found: Found) {
        if self.seen.insert(found.path.clone().into()) {
            self.found.push(found);
        }
    }

    fn add_folder(&mut self, shown: &Path, folder: &Path, finder: &mut OptionsFinder) -> Result<(), String> {
        let no_ignore = finder.of_folder(folder)?.no_ignore;
        let (taken, errors) = walk(folder, &SOURCES, !no_ignore);
        self.errors.extend(errors);
        for (link, is_link) in &taken {
            let options = finder.of_file(link)?;
            let path =
                if *is_link { link.canonicalize().ok().filter(|path| path.is_file()) } else { Some(link.clone()) };
            if let Some(path) = path.filter(|_| is_wanted_in_folder(link, &options)) {
                let shown = shown.join(link.strip_prefix(folder).unwrap_or(link));
                self.add(Found { shown, path, link: link.clone(), is_named: false, options });
            }
        }
        let (options, taken) =
            (finder.of_folder(folder)?, taken.iter().map(|(link, _)| link).collect::<FxHashSet<_>>());
        let is_ignored = |link: &PathBuf| {
            !taken.contains(link) && is_wanted_in_folder(link, &options) && !has_extension(link, PACKAGE_PARTS)
        };
        let all = if no_ignore { Vec::new() } else { walk(folder, &SOURCES, false).0 };
        self.ignored.extend(all.into_iter().map(|(link, _)| link).filter(is_ignored).map(OsString::from));
        Ok(())
    }
}

/// A line for the summary, if some files were `ignored`.
pub(super) fn ignored_note(ignored: usize) -> Option<String> {
    let files = counted(ignored, "file");
    (ignored > 0)
        .then(|| format!("  passed over {files} that .gitignore or .ignore lists; --no-ignore takes those too"))
}

/// The files of some `kinds` below `folder` in order, each with whether it is a link; and what could not be read.
pub(super) fn walk(folder: &Path, kinds: &[&[&str]], heed_ignore_files: bool) -> (Vec<(PathBuf, bool)>, Vec<String>) {
    let is_source = |entry: &ignore::DirEntry| {
        kinds.iter().any(|extensions| has_extension(entry.path(), extensions))
            && entry.file_type().is_some_and(|kind| kind.is_file() || kind.is_symlink())
    };
    let (mut files, mut errors) = (Vec::new(), Vec::new());
    for entry in
        ignore::WalkBuilder::new(folder).standard_filters(heed_ignore_files).hidden(true).require_git(false).build()
    {
        match entry {
            Ok(entry) if is_source(&entry) => files.push((entry.path().to_owned(), entry.path_is_symlink())),
            Ok(_) => {}
            Err(error) => errors.push(format!("cannot read {error}")),
        }
    }
    files.sort_unstable_by(|(a, _), (b, _)| a.as_os_str().cmp(b.as_os_str()));
    errors.sort();
    (files, errors)
}
