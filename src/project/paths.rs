//! Resolves names against the listings of folders. Each folder is listed once, and each file read once.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::file::File;
use super::files::{Entry, Files, ReadError};
use super::names::{folded_name, has_extension};
use super::parallel::Cache;
use crate::scope::{DOCUMENTS, OTHER_CODE, PACKAGE_PARTS, PACKAGES};

/// Marks a folder that a program generated, such as Cargo's `target`.
const CACHE_TAG: &str = "CACHEDIR.TAG";

/// What a folder holds.
struct Listing {
    /// Sorted by name.
    entries: Vec<(OsString, Entry)>,
    /// For each folded name, the first entry that has it.
    by_folded_name: OnceLock<FxHashMap<String, usize>>,
}

/// How closely a name has to match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Exact,
    Folded,
}

impl Listing {
    fn find(&self, name: &OsStr, spelling: Spelling) -> Option<&(OsString, Entry)> {
        let fold = |name: &OsStr| folded_name(&name.to_string_lossy());
        let all_folded = || self.entries.iter().enumerate().rev().map(|(at, (name, _))| (fold(name), at)).collect();
        let at = match self.entries.binary_search_by(|(known, _)| known.as_os_str().cmp(name)) {
            Ok(at) => at,
            Err(_) if spelling == Spelling::Exact => return None,
            Err(_) => *self.by_folded_name.get_or_init(all_folded).get(&fold(name))?,
        };
        self.entries.get(at)
    }
}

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
    listings: Cache<OsString, Arc<Listing>>,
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

    fn listing(&self, folder: &Path) -> Arc<Listing> {
        self.listings.get(folder.into(), || {
            let mut entries = self.files.list(folder);
            entries.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
            Arc::new(Listing { entries, by_folded_name: OnceLock::new() })
        })
    }

    /// Whether a program generated `folder`, so that it is no part of the project around it.
    pub fn is_generated(&self, folder: &Path) -> bool {
        folder.ends_with("node_modules") || self.files.entry(&folder.join(CACHE_TAG)).is_some()
    }

    /// Where `name` leads from the folder `base`, with no links in it, and whether that is a folder.
    fn follow(&self, base: &Path, name: &str, spelling: Spelling) -> Option<(PathBuf, bool)> {
        let (mut path, mut is_folder) = (base.to_owned(), true);
        for part in Path::new(name).components() {
            match part {
                _ if !is_folder => return None,
                Component::CurDir => {}
                Component::ParentDir => drop(path.pop()),
                Component::RootDir | Component::Prefix(_) => path.push(part),
                Component::Normal(name) => {
                    (path, is_folder) = match self.listing(&path).find(name, spelling)? {
                        (name, Entry::File) => (path.join(name), false),
                        (name, Entry::Folder) => (path.join(name), true),
                        (_, Entry::LinkToFile(target)) => (target.clone(), false),
                        (_, Entry::LinkToFolder(target)) => (target.clone(), true),
                    }
                }
            }
        }
        Some((path, is_folder))
    }

    pub fn folder(&self, base: &Path, name: &str) -> Option<PathBuf> {
        self.follow(base, name, Spelling::Folded).filter(|&(_, is_folder)| is_folder).map(|(path, _)| path)
    }

    /// The file that `name` means in `base`, with the first of `extensions` that exists. As in TeX Live, another letter
    /// case will do only where no file is spelt exactly so.
    pub fn file(&self, base: &Path, name: &str, extensions: &[&str]) -> Option<PathBuf> {
        let spelt = |spelling: Spelling| {
            extensions.iter().filter_map(move |extension| self.follow(base, &format!("{name}{extension}"), spelling))
        };
        let mut found = spelt(Spelling::Exact).chain(spelt(Spelling::Folded));
        found.find(|&(_, is_folder)| !is_folder).map(|(path, _)| path)
    }

    /// All below `folder` but for hidden and generated folders, unless that is more than `limit` entries.
    pub fn tree(&self, folder: &Path, limit: usize) -> Option<Arc<FileTree>> {
        self.trees.get((folder.into(), limit), || {
            let (mut tree, mut listed) = (self.files_in(folder), 0);
            while let Some(inner) = tree.folders.get(listed).filter(|_| tree.files.len() + tree.folders.len() <= limit)
            {
                if self.listing(inner).find(CACHE_TAG.as_ref(), Spelling::Exact).is_none() {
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
        for (name, entry) in &self.listing(folder).entries {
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
