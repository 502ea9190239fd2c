//! Which files of this run may include a given one, wherever they are.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::neighbours::Neighbours;
use crate::scope::{Mentions, Stem};

/// How many folders above a file its names may lead through.
const LEVELS_UP: usize = 5;

/// For each name and folder, the files in which the name may mean a file below that folder.
#[derive(Debug, Default)]
pub(super) struct Asked(FxHashMap<Stem, FxHashMap<OsString, Vec<Arc<Path>>>>);

impl Asked {
    pub fn add(&mut self, path: &Path, mentions: &Mentions, neighbours: &Neighbours) {
        let Some(own) = path.parent().filter(|_| !mentions.names.is_empty()) else { return };
        let above = || own.ancestors().take(LEVELS_UP);
        let is_project = |folder: &&Path| !neighbours.is_collection(folder);
        // TeX looks for a name from the main file's folder. In an archive, each paper has its own `intro`.
        let near = if mentions.class { own } else { above().take_while(is_project).last().unwrap_or(own) };
        let path: Arc<Path> = path.into();
        for name in &mentions.names {
            let folder = if name.climbs { above().last().unwrap_or(own) } else { near };
            self.0.entry(name.stem).or_default().entry(folder.into()).or_default().push(Arc::clone(&path));
        }
    }

    /// The files that may name `file`.
    pub fn mentioning(&self, file: &Path) -> impl Iterator<Item = &Arc<Path>> {
        let by_folder = self.0.get(&Stem::of_path(file));
        file.ancestors().skip(1).filter_map(move |folder| by_folder?.get(folder.as_os_str())).flatten()
    }
}
