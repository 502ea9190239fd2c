//! The projects that one run looks at. Nothing is listed, read or gathered twice.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::document_files::DocumentFiles;
use super::documents::{Documents, Hold};
use super::file::File;
use super::files::{Files, ReadError};
use super::parallel::{Cache, each};
use super::paths::Paths;
use super::roots::{Reach, Root, root_of};
use crate::finding::Code;
use crate::page::PictureFile;
use crate::rewrite::outcomes;

pub(crate) struct Workspace<'a> {
    paths: Paths<'a>,
    reach: Reach,
    /// By folder, and by root.
    roots: Cache<OsString, Root>,
    projects: Cache<OsString, Arc<Documents>>,
}

/// What a file is to its project.
pub(crate) struct Membership {
    /// There is at least one.
    pub documents: Vec<Arc<DocumentFiles>>,
    hold: Option<Hold>,
    /// Whether another file loads or inputs it.
    pub is_loaded: bool,
}

impl Membership {
    /// Why the file must stay as it is. With `assume`, one that a document merely may read need not.
    pub fn obstacle(&self, assume: bool) -> Option<(Code, String)> {
        match &self.hold {
            Some(Hold::Printed(main)) => Some((outcomes::LISTED, format!("{main} prints this file"))),
            Some(Hold::MayBeRead(main)) if !assume => Some((
                outcomes::UNREACHED,
                format!("{main} may read or print this file in a way that cannot be followed"),
            )),
            _ => self.documents.iter().any(|document| document.past_limit).then(|| {
                (outcomes::LIMIT, "the document's files are too many, or nested too deeply, to be read whole".into())
            }),
        }
    }
}

impl<'a> Workspace<'a> {
    /// The picture that TeX finds as `name` from `folder`.
    pub(super) fn picture(&self, folder: &Path, name: &str) -> Option<PictureFile> {
        self.paths.files.picture(&self.paths.file(folder, name, &[""])?)
    }

    pub fn new(files: &'a dyn Files) -> Self {
        Self { paths: Paths::new(files), reach: Reach::Neighbours, roots: Cache::default(), projects: Cache::default() }
    }

    /// If it `only_checks`, the run rewrites nothing, and so need not know who else uses a file.
    pub fn for_run(files: &'a dyn Files, only_checks: bool) -> Self {
        Self { reach: if only_checks { Reach::Own } else { Reach::Neighbours }, ..Self::new(files) }
    }

    /// `path` is absolute, and has no links in it.
    pub fn load(&self, path: &Path) -> Result<Arc<File>, ReadError> {
        self.paths.load(path)
    }

    /// The documents that `file` is part of. There is at least one.
    pub fn documents_of(&self, file: &Arc<File>) -> Vec<Arc<DocumentFiles>> {
        self.project(file.folder()).containing(&self.paths, file)
    }

    fn root(&self, folder: &Path) -> Root {
        self.roots.get(folder.into(), || root_of(&self.paths, folder, self.reach))
    }

    fn project(&self, folder: &Path) -> Arc<Documents> {
        let root = self.root(folder);
        self.projects.get(root.folder.clone().into(), || Arc::new(Documents::of(&self.paths, root)))
    }

    /// What each of `files` is to its project. Each comes with the path by which it was found.
    pub fn memberships(&self, files: &[(&Arc<File>, &Path)]) -> Vec<Membership> {
        let folder_of: fn(&Path) -> &Path = |link| link.parent().unwrap_or(link);
        self.prepare(files.iter().flat_map(|(file, link)| [folder_of(link), file.folder()]));
        each(files, |(file, link)| self.membership(file, folder_of(link)))
    }

    /// Gathers the projects of `folders`, each once. This must come before threads ask for them: a thread that waits
    /// for its helpers takes on other work, and could come to wait for the project that it is gathering.
    fn prepare<'p>(&self, folders: impl Iterator<Item = &'p Path>) {
        let mut seen = FxHashSet::default();
        let folders: Vec<_> = folders.filter(|folder| seen.insert(folder.as_os_str())).collect();
        let roots = each(&folders, |folder| self.root(folder).folder);
        let mut seen = FxHashSet::default();
        let one_for_each_root: Vec<_> =
            folders.into_iter().zip(&roots).filter(|(_, root)| seen.insert(*root)).collect();
        each(&one_for_each_root, |(folder, _)| self.project(folder));
    }

    /// `link_folder` is where the file was found. If that was through a link, it may be part of two projects.
    fn membership(&self, file: &Arc<File>, link_folder: &Path) -> Membership {
        let mut projects = vec![self.project(link_folder), self.project(file.folder())];
        projects.dedup_by(|a, b| Arc::ptr_eq(a, b));
        Membership {
            documents: projects.iter().flat_map(|project| project.containing(&self.paths, file)).collect(),
            hold: projects.iter().find_map(|project| project.hold(file)),
            is_loaded: projects.iter().any(|project| project.is_loaded(file)),
        }
    }
}
