//! Resolves names against the listings of folders. Each folder is listed once, and each file read once.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::file::{File, has_extension};
use super::files::{Entry, Files, ReadError};
use super::parallel::Cache;
use crate::scope::{DOCUMENTS, OTHER_CODE, PACKAGE_PARTS, PACKAGES};

/// Marks a folder that a program generated, such as Cargo's `target`.
const CACHE_TAG: &str = "CACHEDIR.TAG";

/// What a folder holds, sorted by name.
type Listing = Arc<[(OsString, Entry)]>;

/// The files below a folder.
#[derive(Debug, Default)]
pub(super) struct FileTree {
    /// Each as it is found, and with its links resolved; sorted.
    pub files: Vec<(PathBuf, PathBuf)>,
    pub folders: Vec<PathBuf>,
    latex_count: OnceLock<usize>,
}

impl FileTree {
    pub fn latex_count(&self) -> usize {
        *self.latex_count.get_or_init(|| self.latex_files().count())
    }

    pub fn latex_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|(found, _)| is_latex(found)).map(|(_, real)| real.as_path())
    }
}

fn is_latex(path: &Path) -> bool {
    [DOCUMENTS, PACKAGES, PACKAGE_PARTS, OTHER_CODE].iter().any(|extensions| has_extension(path, extensions))
}

pub(super) struct Paths<'a> {
    pub files: &'a dyn Files,
    listings: Cache<OsString, Listing>,
    trees: Cache<(OsString, usize), Option<Arc<FileTree>>>,
    loaded: Cache<OsString, Result<Arc<File>, ReadError>>,
}

impl<'a> Paths<'a> {
    pub fn new(files: &'a dyn Files) -> Self {
        Self { files, listings: Cache::default(), trees: Cache::default(), loaded: Cache::default() }
    }

    /// `path` has no links in it.
    pub fn load(&self, path: &Path) -> Result<Arc<File>, ReadError> {
        self.loaded.get(path.into(), || File::read(self.files, path).map(Arc::new))
    }

    fn listing(&self, folder: &Path) -> Listing {
        self.listings.get(folder.into(), || {
            let mut entries = self.files.list(folder);
            entries.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
            entries.into()
        })
    }

    fn entry(&self, folder: &Path, name: &OsStr) -> Option<Entry> {
        let listing = self.listing(folder);
        listing.binary_search_by(|(known, _)| known.as_os_str().cmp(name)).ok().map(|at| listing[at].1.clone())
    }

    /// Whether a program generated `folder`, so that it is no part of the project around it.
    pub fn is_generated(&self, folder: &Path) -> bool {
        folder.ends_with("node_modules") || self.files.entry(&folder.join(CACHE_TAG)).is_some()
    }

    /// Where `name` leads from the folder `base`, with no links in it, and whether that is a folder.
    fn follow(&self, base: &Path, name: &str) -> Option<(PathBuf, bool)> {
        let (mut path, mut is_folder) = (base.to_owned(), true);
        for part in Path::new(name).components() {
            match part {
                _ if !is_folder => return None,
                Component::CurDir => {}
                Component::ParentDir => drop(path.pop()),
                Component::RootDir | Component::Prefix(_) => path.push(part),
                Component::Normal(name) => {
                    (path, is_folder) = match self.entry(&path, name)? {
                        Entry::File => (path.join(name), false),
                        Entry::Folder => (path.join(name), true),
                        Entry::LinkToFile(target) => (target, false),
                        Entry::LinkToFolder(target) => (target, true),
                    }
                }
            }
        }
        Some((path, is_folder))
    }

    pub fn folder(&self, base: &Path, name: &str) -> Option<PathBuf> {
        self.follow(base, name).filter(|&(_, is_folder)| is_folder).map(|(path, _)| path)
    }

    /// The file that `name` means in `base`, with the first of `extensions` that exists.
    pub fn file(&self, base: &Path, name: &str, extensions: &[&str]) -> Option<PathBuf> {
        let mut found = extensions.iter().filter_map(|extension| self.follow(base, &format!("{name}{extension}")));
        found.find(|&(_, is_folder)| !is_folder).map(|(path, _)| path)
    }

    /// All below `folder` but for hidden and generated folders, unless that is more than `limit` entries.
    pub fn tree(&self, folder: &Path, limit: usize) -> Option<Arc<FileTree>> {
        self.trees.get((folder.into(), limit), || {
            let (mut tree, mut listed) = (self.files_in(folder), 0);
            while let Some(inner) = tree.folders.get(listed).filter(|_| tree.files.len() + tree.folders.len() <= limit)
            {
                if self.entry(inner, CACHE_TAG.as_ref()).is_none() {
                    let FileTree { files, folders, .. } = self.files_in(inner);
                    tree.files.extend(files);
                    tree.folders.extend(folders);
                }
                listed += 1;
            }
            (tree.files.len() + tree.folders.len() <= limit).then(|| {
                tree.files.sort_unstable_by(|(a, _), (b, _)| a.as_os_str().cmp(b.as_os_str()));
                Arc::new(tree)
            })
        })
    }

    /// What stands directly in `folder`.
    pub fn files_in(&self, folder: &Path) -> FileTree {
        let mut tree = FileTree::default();
        for (name, entry) in self.listing(folder).iter() {
            let is_passed_over = || name.as_encoded_bytes().starts_with(b".") || name == "node_modules";
            match entry {
                Entry::File => tree.files.push((folder.join(name), folder.join(name))),
                Entry::LinkToFile(target) => tree.files.push((folder.join(name), target.clone())),
                Entry::Folder if !is_passed_over() => tree.folders.push(folder.join(name)),
                Entry::Folder | Entry::LinkToFolder(_) => {}
            }
        }
        tree
    }
}
