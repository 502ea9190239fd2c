//! Which of the files that no document is known to reach are evidence about one of them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document_files::DocumentFiles;
use super::file::{File, Word};
use super::names::has_extension;
use crate::scope::{PACKAGES, UnreadFiles};

pub(super) struct Forgotten<'a> {
    files: Vec<Arc<File>>,
    /// The folders of the main files, but for those of pictures.
    homes: FxHashSet<&'a Path>,
    /// Documents with the same evidence share its index.
    known: FxHashMap<Vec<usize>, Arc<UnreadFiles>>,
}

impl<'a> Forgotten<'a> {
    pub fn new(files: Vec<Arc<File>>, mains: impl Iterator<Item = &'a Arc<File>>) -> Self {
        Self {
            files,
            homes: mains.filter(|main| !main.is_standalone()).map(|main| main.folder()).collect(),
            known: FxHashMap::default(),
        }
    }

    /// The files that `document` names, and the others in its own folders unless they are packages that it cannot load.
    pub fn of(&mut self, document: &DocumentFiles) -> Arc<UnreadFiles> {
        let searched: FxHashSet<_> =
            document.search_path.iter().map(|folder| &**folder).chain([document.root().folder()]).collect();
        let own: FxHashSet<_> =
            document.files.iter().map(|file| file.folder()).chain(searched.iter().copied()).collect();
        let counts = |file: &File| {
            let home = file.folder().ancestors().find(|folder| own.contains(folder) || self.homes.contains(folder));
            let stem = file.path.file_stem().unwrap_or_default();
            let is_named = || {
                let word = Word::of(stem.as_encoded_bytes());
                document.possible.contains(&file.path)
                    || document.files.iter().any(|member| member.words().contains(&word))
            };
            match home.map(|home| own.contains(home)) {
                Some(false) => false,
                Some(true) if !has_extension(&file.path, PACKAGES) => true,
                Some(true)
                    if searched.contains(file.folder())
                        && document.installed_loader_of(&stem.to_string_lossy()).is_some() =>
                {
                    true
                }
                _ => is_named(),
            }
        };
        let chosen: Vec<_> = (0..self.files.len()).filter(|&index| counts(&self.files[index])).collect();
        let sources = chosen.iter().map(|&index| Arc::clone(&self.files[index].source)).collect();
        Arc::clone(self.known.entry(chosen).or_insert_with(|| Arc::new(UnreadFiles::new(sources))))
    }
}
