//! Where a file's project begins.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Entry;
use super::names::has_extension;
use super::paths::{FileTree, Paths};
use crate::limits;
use crate::scope::DOCUMENTS;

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

/// How far a project reaches that has no repository.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Up to its main file, and on while the folder above has LaTeX files. That is all that a mistake depends on.
    Own,
    /// As far as the folder stays small, since a neighbour may use a file that is to be changed.
    Neighbours,
}

/// The root for the files in `folder`: that of their repository, or else as `reach` says.
pub(super) fn root_of(paths: &Paths, folder: &Path, reach: Reach) -> Root {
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
    let has_main_file = |folder: &&Path| {
        let beside = paths.files_in(folder);
        let mut documents = beside.latex_files().filter(|path| has_extension(path, DOCUMENTS));
        documents.any(|path| paths.load(path).is_ok_and(|file| file.is_main() && !file.is_standalone()))
    };
    let home = if reach == Reach::Own { above.iter().position(has_main_file) } else { None };
    let belongs = |(level, parent): &(usize, &&Path)| {
        home.is_none_or(|home| *level <= home) || paths.files_in(parent).latex_count() > 0
    };
    let parents = above.iter().enumerate().skip(1).take_while(belongs).map(|(_, parent)| parent);
    let small_parents = parents.map_while(|parent| with_tree(parent, limits::PARENT_ENTRIES).filter(is_small));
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
