//! The files of one document.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use crate::facts::{Inclusion, loads};
use crate::scope::{Document, FileId, Include, Member};

/// A root file and all that it reads.
#[derive(Debug, Default)]
pub(crate) struct DocumentFiles {
    /// The root comes first. Each has the member of `document` at the same place.
    pub files: Vec<Arc<File>>,
    pub document: Document,
    ids: FxHashMap<OsString, FileId>,
    /// The files that it prints.
    pub(super) printed: Vec<PathBuf>,
    /// The files that fit a name which it puts together, though nothing shows that they are meant.
    pub(super) possible: Vec<PathBuf>,
    /// The folders that TeX must be told to search, beside the root file's.
    pub search_path: Vec<PathBuf>,
    /// Where its project begins.
    pub project_folder: PathBuf,
    /// Whether the search for files ran into a limit, so that some are missing.
    pub past_limit: bool,
}

impl DocumentFiles {
    /// Each of `documents` once, in order.
    pub fn distinct<'a>(documents: impl Iterator<Item = &'a Arc<Self>>) -> Vec<&'a Arc<Self>> {
        let mut seen = FxHashSet::default();
        documents.filter(|document| seen.insert(Arc::as_ptr(document))).collect()
    }

    pub(super) fn add(&mut self, file: &Arc<File>, includes: Vec<Include>) -> FileId {
        self.ids.insert(file.path.clone().into(), self.files.len());
        let includes = includes.into_iter().map(|include| (include, Vec::new())).collect();
        self.document.members.push(Member { source: Arc::clone(&file.source), includes });
        self.files.push(Arc::clone(file));
        self.files.len() - 1
    }

    pub fn root(&self) -> &Arc<File> {
        &self.files[0]
    }

    /// Whether TeX can be run on the root: it is a main file, or a wrapper that sets some options and inputs one.
    pub fn has_main_file(&self) -> bool {
        let inputs_main = |(include, members): &(Include, Vec<FileId>)| {
            include.kind == Inclusion::Input
                && members.iter().any(|&member| self.files[member].is_main() && !self.files[member].is_standalone())
        };
        self.root().is_main()
            || (!self.root().source.package && self.document.members[0].includes.iter().any(inputs_main))
    }

    /// Whether the file at `path` is one that no document is known to reach, and that this one may read.
    pub fn may_read_unseen(&self, path: &Path) -> bool {
        self.document.unread.sources.iter().any(|source| path.ends_with(&source.name))
    }

    /// The first package or class of TeX Live that the document asks for, and that may load `package`.
    pub fn installed_loader_of(&self, package: &str) -> Option<&str> {
        let loads_it = |include: &&Include, certain: bool| {
            loads(&include.package_file())
                .is_some_and(|loaded| loaded.iter().any(|load| load.name == package && load.certain >= certain))
        };
        let loader =
            [true, false].into_iter().find_map(|certain| self.unresolved().find(|include| loads_it(include, certain)));
        loader.map(|include| &*include.name)
    }

    /// The names of the packages and classes that it asks for, and that are not found in the project.
    pub fn installed_files(&self) -> impl Iterator<Item = String> {
        let is_package = |include: &&Include| matches!(include.kind, Inclusion::Package | Inclusion::Class);
        self.unresolved().filter(is_package).map(Include::package_file)
    }

    /// The paths of its files, but for those outside its project.
    pub fn paths_in_project(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|file| &file.path).filter(|path| path.starts_with(&self.project_folder))
    }

    pub fn id(&self, path: &Path) -> Option<FileId> {
        self.ids.get(path.as_os_str()).copied()
    }

    /// The includes that lead to no file of the project.
    pub(super) fn unresolved(&self) -> impl Iterator<Item = &Include> {
        let includes = self.document.members.iter().flat_map(|member| &member.includes);
        includes.filter(|(_, members)| members.is_empty()).map(|(include, _)| include)
    }
}
