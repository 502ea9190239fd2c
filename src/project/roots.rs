//! Where a file's project begins.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Entry;
use super::paths::{FileTree, Paths};
use crate::limits;

/// How much of a project is in sight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Whole,
    /// The root is the home folder or the like. Its subfolders are not searched, so only main files are whole.
    SharedFolder,
    /// The project is past the limit on its size.
    TooLarge,
}

#[derive(Clone, Debug)]
pub(super) struct Root {
    pub folder: PathBuf,
    pub tree: Arc<FileTree>,
    pub extent: Extent,
}

/// The root for the files in `folder`: that of their repository, or else the highest folder that is still small.
pub(super) fn root_of(paths: &Paths, folder: &Path) -> Root {
    let with_tree = |folder: &Path, limit: usize| {
        Some(Root { folder: folder.to_owned(), tree: paths.tree(folder, limit)?, extent: Extent::Whole })
    };
    let only_beside =
        |extent: Extent| Root { folder: folder.to_owned(), tree: Arc::new(paths.files_in(folder)), extent };
    let is_boundary = |above: &Path| paths.files.is_shared(above) || (above != folder && paths.is_generated(above));
    let above: Vec<&Path> = folder.ancestors().take_while(|above| !is_boundary(above)).collect();
    if above.is_empty() {
        return only_beside(Extent::SharedFolder);
    }
    if let Some(repository) = repository(paths, &above) {
        return with_tree(repository, limits::PROJECT_ENTRIES).unwrap_or_else(|| only_beside(Extent::TooLarge));
    }
    let is_small = |root: &Root| root.tree.latex_count() <= limits::PARENT_SOURCES;
    let small_parents =
        above[1..].iter().map_while(|parent| with_tree(parent, limits::PARENT_ENTRIES).filter(is_small));
    let root = small_parents.last().or_else(|| with_tree(folder, limits::PROJECT_ENTRIES));
    root.unwrap_or_else(|| only_beside(Extent::TooLarge))
}

/// The first of `folders` that is a repository. A submodule, whose `.git` is a file, belongs to the one around it.
fn repository<'a>(paths: &Paths, folders: &[&'a Path]) -> Option<&'a Path> {
    let mut submodule = None;
    for &folder in folders {
        match paths.files.entry(&folder.join(".git")) {
            Some(Entry::File) => submodule = Some(folder),
            Some(_) => return Some(folder),
            None => {}
        }
    }
    submodule
}
