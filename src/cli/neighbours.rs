//! The bounded search for the files nearby that may include a given one.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, has_extension};
use super::parallel::Cache;
use crate::scope::{DOCUMENTS, Mentions, SOURCES, Stem};
use crate::sites::may_hold_site;

/// How many folders above a file are searched, how deep below each, and how many in all.
const LEVELS_UP: usize = 4;
const LEVELS_DOWN: usize = 2;
const FOLDERS: usize = 200;
/// A folder with more subfolders is a collection of projects, and is neither climbed past nor descended.
const COLLECTION: usize = 64;

/// What a folder holds, hidden entries aside.
#[derive(Debug, Default)]
pub(super) struct Listing {
    /// Each file, and whether it is a link.
    pub files: FxHashMap<OsString, bool>,
    folders: Vec<PathBuf>,
    is_repository: bool,
}

/// What a quick look at a file tells.
#[derive(Debug, Default)]
pub(super) struct Glance {
    pub mentions: Arc<Mentions>,
    /// Always, unless the run is sifting.
    pub may_hold_site: bool,
}

/// Which files mention which names where they include something.
#[derive(Debug, Default)]
pub(super) struct Index {
    by_stem: FxHashMap<Stem, Vec<Arc<Path>>>,
    /// The files that include something whose name is put together.
    variable: Vec<Arc<Path>>,
    /// The files that may hold a site.
    pub suspects: Vec<Arc<Path>>,
}

impl Index {
    fn add(&mut self, path: &Path, glance: &Glance) {
        let path: Arc<Path> = path.into();
        for name in &glance.mentions.names {
            self.by_stem.entry(name.stem).or_default().push(Arc::clone(&path));
        }
        self.suspects.extend(glance.may_hold_site.then(|| Arc::clone(&path)));
        self.variable.extend(glance.mentions.variable.then_some(path));
    }

    /// The files that may name `file`; with `variable`, also by a name that is put together.
    pub fn mentioning(&self, file: &Path, variable: bool) -> impl Iterator<Item = &Arc<Path>> {
        let stem = Stem::of_path(file);
        self.by_stem.get(&stem).into_iter().flatten().chain(self.variable.iter().filter(move |_| variable))
    }
}

#[derive(Debug, Default)]
pub(super) struct Neighbours {
    /// Whether a glance is to tell if a file may hold a site.
    pub sifting: bool,
    listings: Cache<OsString, Arc<Listing>>,
    indexes: Cache<(OsString, bool), Arc<Index>>,
    areas: Cache<(OsString, bool), Arc<[Arc<Index>]>>,
    glances: Cache<OsString, Arc<Glance>>,
}

impl Neighbours {
    pub fn listing(&self, folder: &Path) -> Arc<Listing> {
        self.listings.get(folder.into(), || {
            let mut listing = Listing::default();
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
                listing.is_repository |= name == ".git";
                if kind.is_dir() {
                    listing.folders.extend((!name.as_encoded_bytes().starts_with(b".")).then(|| entry.path()));
                } else if kind.is_file() || kind.is_symlink() {
                    listing.files.insert(name, kind.is_symlink());
                }
            }
            listing.folders.sort();
            Arc::new(listing)
        })
    }

    /// Whether `folder` holds many projects, or none in particular.
    pub fn is_collection(&self, folder: &Path) -> bool {
        is_shared(folder) || self.listing(folder).folders.len() > COLLECTION
    }

    /// A quick look at `path`. `known` spares reading it.
    pub fn glance(&self, path: &Path, known: Option<&File>) -> Arc<Glance> {
        let look = |file: &File| Glance {
            mentions: Arc::clone(file.mentions()),
            may_hold_site: !self.sifting || may_hold_site(&file.source.text, file.source.package),
        };
        let read = || File::read(path).ok().as_ref().map(look);
        self.glances.get(path.into(), || Arc::new(known.map(look).or_else(read).unwrap_or_default()))
    }

    /// The indexes of the folders around `folder`. A main file is looked for only in the documents beside and above it;
    /// with `wide`, packages and neighbouring folders count too.
    pub fn area(&self, folder: &Path, wide: bool) -> Arc<[Arc<Index>]> {
        self.areas.get((folder.into(), wide), || {
            self.folders(folder, wide).iter().map(|folder| self.index(folder, wide)).collect()
        })
    }

    fn folders(&self, start: &Path, wide: bool) -> Vec<PathBuf> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for (level, top) in start.ancestors().take(LEVELS_UP + 1).enumerate() {
            if level > 0 && is_shared(top) {
                break;
            }
            let mut queue = VecDeque::from([(top.to_owned(), if wide && !is_shared(top) { 0 } else { LEVELS_DOWN })]);
            while let Some((folder, depth)) =
                queue.pop_front().filter(|(folder, _)| folder == top || found.len() < FOLDERS)
            {
                let listing = self.listing(&folder);
                if depth < LEVELS_DOWN && listing.folders.len() <= COLLECTION {
                    queue.extend(listing.folders.iter().map(|inner| (inner.clone(), depth + 1)));
                }
                found.extend(seen.insert(folder.clone()).then_some(folder));
            }
            let listing = self.listing(top);
            if listing.is_repository || (level > 0 && listing.folders.len() > COLLECTION) {
                break;
            }
        }
        found
    }

    fn index(&self, folder: &Path, packages: bool) -> Arc<Index> {
        self.indexes.get((folder.into(), packages), || {
            let extensions = if packages { SOURCES } else { DOCUMENTS };
            let mut index = Index::default();
            for name in self.listing(folder).files.keys().filter(|name| has_extension(name.as_ref(), extensions)) {
                let path = folder.join(name);
                index.add(&path, &self.glance(&path, None));
            }
            Arc::new(index)
        })
    }
}

/// Whether a folder holds the files of many unrelated things.
fn is_shared(folder: &Path) -> bool {
    static SHARED: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let home = std::env::home_dir().unwrap_or_default();
        home.ancestors().map(Path::to_owned).chain(["/tmp".into(), std::env::temp_dir()]).collect()
    });
    folder.parent().is_none() || SHARED.iter().any(|shared| shared == folder)
}
