//! The files of one document.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use crate::scope::{Document, FileId, Member};

/// A root file and all that it reads.
#[derive(Debug, Default)]
pub(super) struct Tree {
    pub files: Vec<Arc<File>>,
    /// For each file and each of its includes, the files that this leads to.
    pub links: Vec<Vec<Vec<FileId>>>,
    ids: FxHashMap<OsString, FileId>,
    /// The files that are printed.
    pub listed: FxHashSet<PathBuf>,
    /// Whether the search for files ran into a limit, so that some are missing.
    pub past_limit: bool,
}

impl Tree {
    /// A file that has no project.
    pub fn alone(file: Arc<File>) -> Self {
        let mut tree = Self::default();
        tree.add(file);
        tree
    }

    /// Each of `trees` once, in order.
    pub fn distinct<'a>(trees: impl Iterator<Item = &'a Arc<Self>>) -> Vec<&'a Arc<Self>> {
        let mut seen = FxHashSet::default();
        trees.filter(|tree| seen.insert(Arc::as_ptr(tree))).collect()
    }

    pub fn add(&mut self, file: Arc<File>) -> FileId {
        self.ids.insert(file.path.clone().into(), self.files.len());
        self.links.push(vec![Vec::new(); file.includes().len()]);
        self.files.push(file);
        self.files.len() - 1
    }

    pub fn id(&self, path: &Path) -> Option<FileId> {
        self.ids.get(path.as_os_str()).copied()
    }

    pub fn lists(&self, path: &Path) -> bool {
        !self.listed.is_empty() && self.listed.contains(path)
    }

    pub fn document(&self) -> Document {
        let member = |(file, links): (&Arc<File>, &Vec<Vec<FileId>>)| Member {
            source: Arc::clone(&file.source),
            includes: file.includes().iter().cloned().zip(links.iter().cloned()).collect(),
        };
        Document { members: self.files.iter().zip(&self.links).map(member).collect() }
    }
}
