//! The files that a run is asked to work on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glob::MatchOptions;
use rustc_hash::FxHashSet;

use super::terminal::cannot_read;
use crate::disk::{located, relative};
use crate::project::{
    Options, OptionsFinder, ReadError, Target, Workspace, each, has_extension, is_wanted_in_folder, path_text,
};
use crate::report::{counted, escape};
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
    /// Those that have the name of LaTeX source, and are not text.
    binary: Vec<PathBuf>,
}

impl Search {
    pub fn of(paths: &[PathBuf], finder: &mut OptionsFinder) -> Result<Self, String> {
        let mut search = Self::default();
        let here = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &here[..] } else { paths };
        for given in &paths.iter().flat_map(|path| expanded(path)).collect::<Vec<_>>() {
            let shown = given.strip_prefix(".").unwrap_or(given);
            match dunce::canonicalize(given) {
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
            for document in workspace.documents_of(&main).iter().filter(|document| document.root().path == main.path) {
                for path in document.paths_in_project() {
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

    /// Lines for the summary, about the files that were not taken.
    pub fn passed_over(&self) -> Vec<String> {
        let ignored = Some(self.ignored.difference(&self.seen).count()).filter(|&count| count > 0).map(|count| {
            format!("{} that .gitignore or .ignore lists; --no-ignore takes those too", counted(count, "file"))
        });
        let binary = self.binary.iter().map(|path| format!("{}: {}", escape(&path_text(path)), Unreadable::Binary));
        ignored.into_iter().chain(binary).map(|what| format!("  passed over {what}")).collect()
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
                Err(ReadError::Content(Unreadable::Binary)) if !is_named => {
                    self.binary.extend((!has_extension(&link, PACKAGE_PARTS)).then_some(shown));
                }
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
            let path = if *is_link {
                dunce::canonicalize(link).ok().filter(|path| path.is_file())
            } else {
                Some(link.clone())
            };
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

/// The paths that `*` and `?` in `given` stand for, since on Windows no shell expands them; else `given` itself.
fn expanded(given: &Path) -> Vec<PathBuf> {
    let pattern = given.to_str().filter(|text| text.contains(['*', '?']) && !given.exists());
    let options =
        MatchOptions { case_sensitive: !cfg!(windows), require_literal_leading_dot: true, ..MatchOptions::new() };
    // A bracket is only a character there.
    let matches = pattern.and_then(|pattern| glob::glob_with(&pattern.replace('[', "[[]"), options).ok());
    let paths: Vec<_> = matches.into_iter().flatten().flatten().collect();
    if paths.is_empty() { vec![given.to_owned()] } else { paths }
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
