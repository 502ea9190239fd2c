//! The files that a run has read, and the documents that each is part of.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::asked::Asked;
use super::file::{File, has_extension};
use super::gather::gather;
use super::neighbours::Neighbours;
use super::parallel::{Cache, each};
use super::targets::Target;
use super::tree::Tree;
use crate::scope::{DOCUMENTS, PACKAGES};

/// How many files may lead to one file, and how many entries are searched for a name that is put together.
const ANCESTORS: usize = 10_000;
const ENTRIES: usize = 5000;

/// The documents that a file belongs to.
#[derive(Debug, Default)]
pub(super) struct Membership {
    pub trees: Vec<Arc<Tree>>,
    /// A document that prints the file.
    pub listed_by: Option<Arc<File>>,
}

/// A search for the files that name `file`: among those of this run, and around `folder`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Search {
    file: OsString,
    folder: OsString,
    wide: bool,
    /// Whether a name that is put together counts.
    variable: bool,
}

#[derive(Debug, Default)]
pub(super) struct Project {
    pub neighbours: Neighbours,
    /// What the files of this run mention, wherever they are.
    pub asked: Asked,
    files: Cache<OsString, Option<Arc<File>>>,
    trees: Cache<(OsString, Option<OsString>), Arc<Tree>>,
    contents: Cache<OsString, Arc<[PathBuf]>>,
    includers: Cache<Search, Arc<[Arc<Path>]>>,
}

impl Project {
    pub fn new(sifting: bool) -> Self {
        let mut project = Self::default();
        project.neighbours.sifting = sifting;
        project
    }

    /// Makes `file` the content of its path for the rest of the run.
    pub fn keep(&self, file: File) -> Arc<File> {
        let file = Arc::new(file);
        self.files.get(file.path.clone().into(), || Some(Arc::clone(&file))).unwrap_or(file)
    }

    pub fn load(&self, path: &Path) -> Option<Arc<File>> {
        self.files.get(path.into(), || File::read(path).ok().map(Arc::new))
    }

    /// Loads `path`, whose last part alone may be a link.
    fn load_linked(&self, path: &Path) -> Option<Arc<File>> {
        let is_link = self.neighbours.listing(path.parent()?).files.get(path.file_name()?) != Some(&false);
        if is_link { self.load(&path.canonicalize().ok()?) } else { self.load(path) }
    }

    /// The files that may lead to `path` by their includes, as far as a quick look tells. `link` is the name that it
    /// was found under.
    fn ancestors(&self, path: &Path, link: &Path, wide: bool) -> Vec<PathBuf> {
        let mut found = vec![path.to_owned()];
        found.extend((link != path).then(|| link.to_owned()));
        let mut seen: FxHashSet<OsString> = found.iter().map(OsString::from).collect();
        let (own, mut next) = (found.len(), 0);
        let mut folders: Vec<OsString> = found.iter().filter_map(|path| path.parent()).map(OsString::from).collect();
        folders.dedup();
        while let Some(current) = found.get(next).cloned().filter(|_| found.len() < ANCESTORS) {
            for folder in &folders {
                let includers = self.includers(&Search {
                    file: current.clone().into(),
                    folder: folder.clone(),
                    wide,
                    variable: next == 0,
                });
                found.extend(
                    includers
                        .iter()
                        .filter(|other| seen.insert(other.as_os_str().into()))
                        .map(|other| other.to_path_buf()),
                );
            }
            next += 1;
        }
        found.split_off(own)
    }

    /// The files that may name the one of `search` themselves.
    fn includers(&self, search: &Search) -> Arc<[Arc<Path>]> {
        self.includers.get(search.clone(), || {
            let (file, area) = (Path::new(&search.file), self.neighbours.area(Path::new(&search.folder), search.wide));
            let near = area.iter().flat_map(|index| index.mentioning(file, search.variable));
            // A subfile names its main file. If that includes it, it leads to no other document.
            let is_subfile = |other: &Path| {
                let subfile = self.load_linked(other).filter(|other| other.is_subfile());
                let main = subfile.as_ref().and_then(|_| self.load_linked(file)).filter(|main| main.is_main());
                subfile.zip(main).is_some_and(|(subfile, main)| self.tree(&main, None).id(&subfile.path).is_some())
            };
            near.chain(self.asked.mentioning(file)).filter(|other| !is_subfile(other)).cloned().collect()
        })
    }

    /// The documents of the files that may hold a site, among `targets` and around them.
    pub fn suspects<'a>(&self, targets: &[&'a Target]) -> Vec<Arc<Tree>> {
        // Inside a folder that is taken with its packages, the neighbours are targets themselves.
        let walked = |target: &&'a Target| target.found_in.as_deref().filter(|_| target.options.with_packages);
        let mut folders: FxHashSet<_> = targets.iter().filter_map(walked).map(Path::as_os_str).collect();
        folders.retain(|folder| !self.neighbours.is_collection(Path::new(folder)));
        let others = targets.iter().filter(|target| walked(target).is_none());
        folders.extend(others.filter_map(|target| target.path.parent()).map(Path::as_os_str));
        let areas = each(&Vec::from_iter(folders), |folder| self.neighbours.area(Path::new(folder), true));
        let mut seen = FxHashSet::default();
        let indexes = areas.iter().flat_map(|area| area.iter()).filter(|index| seen.insert(Arc::as_ptr(index)));
        let own = targets.iter().filter(|target| self.neighbours.glance(&target.path, None).may_hold_site);
        let around = indexes.flat_map(|index| &index.suspects).map(|path| &**path);
        let mut suspects: Vec<_> = own.map(|target| &*target.link).chain(around).collect();
        suspects.sort_unstable_by_key(|path| path.as_os_str());
        suspects.dedup_by_key(|path| path.as_os_str());
        let trees = each(&suspects, |path| self.load_linked(path).map(|file| self.membership(&file, path).trees));
        Tree::distinct(trees.iter().flatten().flatten()).into_iter().cloned().collect()
    }

    pub fn membership(&self, file: &Arc<File>, link: &Path) -> Membership {
        let mut paths = self.ancestors(&file.path, link, !file.is_main());
        paths.sort_unstable();
        let mut roots: Vec<_> =
            paths.iter().filter_map(|path| self.load_linked(path)).chain([Arc::clone(file)]).collect();
        // Main files first: most others turn out to be part of one.
        roots.sort_by_key(|root| !root.is_main());
        let mut membership = Membership::default();
        for root in &roots {
            let named = root
                .named_root()
                .and_then(|name| self.resolve(root.folder(), name, &["", ".tex"]))
                .and_then(|path| self.load(&path));
            let named = named.filter(|main| main.path != root.path).map(|main| {
                let tree = self.tree(&main, None);
                if tree.id(&root.path).is_some() { tree } else { self.tree(&main, Some(root)) }
            });
            let covered = membership.trees.iter().chain(&named).any(|tree| tree.id(&root.path).is_some());
            for tree in named.into_iter().chain((root.is_main() || !covered).then(|| self.tree(root, None))) {
                membership.listed_by =
                    membership.listed_by.or_else(|| tree.lists(&file.path).then(|| Arc::clone(&tree.files[0])));
                if tree.id(&file.path).is_some() && !membership.trees.iter().any(|known| Arc::ptr_eq(known, &tree)) {
                    membership
                        .trees
                        .retain(|known| known.files[0].is_main() || tree.id(&known.files[0].path).is_none());
                    membership.trees.push(tree);
                }
            }
        }
        membership
    }

    /// The document of `root`, with `extra` added if it names `root` as its main file and is not included by it.
    pub fn tree(&self, root: &Arc<File>, extra: Option<&Arc<File>>) -> Arc<Tree> {
        self.trees.get((root.path.clone().into(), extra.map(|file| file.path.clone().into())), || {
            Arc::new(gather(self, root, extra))
        })
    }

    /// The LaTeX files in `folder` and a little below it.
    pub fn contents(&self, folder: &Path) -> Arc<[PathBuf]> {
        self.contents.get(folder.into(), || {
            let walk = walkdir::WalkDir::new(folder)
                .min_depth(1)
                .max_depth(if self.neighbours.is_collection(folder) { 1 } else { 3 })
                .sort_by_file_name();
            let visible =
                walk.into_iter().filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
            let is_source = |path: &PathBuf| has_extension(path, DOCUMENTS) || has_extension(path, PACKAGES);
            visible.flatten().take(ENTRIES).map(walkdir::DirEntry::into_path).filter(is_source).collect()
        })
    }

    /// The file that `name` means in `base`, with the first of `extensions` that exists.
    pub fn resolve(&self, base: &Path, name: &str, extensions: &[&str]) -> Option<PathBuf> {
        extensions.iter().map(|extension| format!("{name}{extension}")).find_map(|name| {
            let is_link =
                name.contains('/') || *self.neighbours.listing(base).files.get(std::ffi::OsStr::new(&name))?;
            let path = base.join(name);
            if is_link { path.canonicalize().ok().filter(|path| path.is_file()) } else { Some(path) }
        })
    }
}
