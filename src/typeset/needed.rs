//! Which of the user's files TeX may need for a document. No others are copied.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::disk::{Disk, read_regular};
use crate::facts::Words;
use crate::limits;
use crate::project::{DocumentFiles, Files, folded_name};
use crate::syntax::readable;

/// What ends a name in the source.
const NAME_ENDS: &[char] = &['{', '}', '[', ']', ',', '=', '"', '\'', '%', '\r', '\n', '\\', '#', ';', ':'];

/// Each file by the path that leads to it, with the same path free of links; and the folders that TeX may write into.
#[derive(Clone, Debug, Default)]
pub(super) struct NeededFiles {
    pub files: BTreeMap<PathBuf, PathBuf>,
    pub folders: Vec<PathBuf>,
}

/// How much is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// What the document names, and the code and fonts that it may load by a name that is put together.
    Named,
    /// Also every file of a kind that TeX reads, in the document's repository or else below its main file's folder.
    WholeProject,
}

/// All in the sources that could be the name of a file or folder, folded.
#[derive(Default)]
struct Names {
    parts: FxHashSet<String>,
    paths: FxHashSet<String>,
}

impl Names {
    fn add(&mut self, text: &[u8]) {
        for word in readable(text).split(NAME_ENDS).map(str::trim) {
            // TeX's own `\input name` has no braces.
            let word = word.strip_prefix("input ").map_or(word, |rest| rest.split_whitespace().next().unwrap_or(rest));
            self.parts.extend(word.split('/').map(folded_name));
            if word.starts_with("..") {
                self.paths.insert(word.into());
            }
        }
    }

    /// Whether `name` stands in the sources, or does without the number at its end.
    fn has(&self, name: Option<&std::ffi::OsStr>) -> bool {
        let name = folded_name(&name.unwrap_or_default().to_string_lossy());
        let unnumbered = name.trim_end_matches(|last: char| last.is_ascii_digit());
        !name.is_empty() && (self.parts.contains(&name) || (!unnumbered.is_empty() && self.parts.contains(unnumbered)))
    }
}

struct Search<'a> {
    document: &'a DocumentFiles,
    /// Where TeX looks for a name without a folder.
    searched: Vec<&'a Path>,
    /// The folder of which all is taken that TeX can read.
    taken_whole: Option<&'a Path>,
    names: Names,
}

impl NeededFiles {
    pub fn of(document: &DocumentFiles, reach: Reach) -> Self {
        let main_folder = document.root().folder();
        let above = main_folder.ancestors().take_while(|folder| folder.starts_with(&document.project_folder));
        let searched = above.chain(document.search_path.iter().map(PathBuf::as_path)).collect();
        let is_repository = document.project_folder.join(".git").exists();
        let own_folder = if is_repository { &document.project_folder } else { main_folder };
        let taken_whole = (reach == Reach::WholeProject).then_some(own_folder);
        let mut search = Search { document, searched, taken_whole, names: Names::default() };
        let mut needed = Self::default();
        for file in &document.files {
            search.names.add(&file.source.text);
            needed.files.insert(file.path.clone(), file.path.clone());
        }
        let (folders, mut others): (Vec<_>, Vec<_>) = search.entries().partition(|entry| entry.file_type().is_dir());
        // A file that is found may name more.
        while let found @ [_, ..] = &others.extract_if(.., |entry| search.wants(entry.path())).collect::<Vec<_>>()[..] {
            for path in found.iter().map(DirEntry::path) {
                let Ok(real) = dunce::canonicalize(path) else { continue };
                if is_of_kind(path, Words::TexCode) && document.id(&real).is_none() {
                    search.names.add(&read_regular(path).unwrap_or_default());
                }
                needed.files.insert(path.to_owned(), real);
            }
        }
        needed.folders = folders.into_iter().map(DirEntry::into_path).collect();
        needed.folders.retain(|folder| search.names.has(folder.file_name()));
        needed
    }
}

impl Search<'_> {
    /// All in the project, in the folders that are searched, and in those that a path with `..` leads to.
    fn entries(&self) -> impl Iterator<Item = DirEntry> {
        let main_folder = self.document.root().folder();
        let reached = self.names.paths.iter().filter_map(|path| {
            dunce::canonicalize(main_folder.join(path).ancestors().find(|folder| folder.is_dir())?).ok()
        });
        let own = std::iter::once(&self.document.project_folder).chain(&self.document.search_path);
        let mut starts: Vec<_> = own.cloned().chain(reached).collect();
        starts.sort();
        starts.dedup();
        let walk = move |start: PathBuf| {
            let is_open = !Disk.is_shared(&start) && start.starts_with(&self.document.project_folder);
            let may_enter = move |entry: &DirEntry| {
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                entry.depth() == 0
                    || !entry.file_type().is_dir()
                    || self.names.has(Some(entry.file_name()))
                    || (is_open && !is_hidden)
            };
            let entries = WalkDir::new(start).follow_links(true).into_iter().filter_entry(may_enter);
            entries.flatten().take(limits::PROJECT_ENTRIES)
        };
        let is_plain = |entry: &DirEntry| entry.file_type().is_dir() || entry.file_type().is_file();
        starts.into_iter().flat_map(walk).filter(is_plain)
    }

    fn wants(&self, path: &Path) -> bool {
        let folder = path.parent().unwrap_or(path);
        let is_of_job = path.file_stem() == self.document.root().path.file_stem() && self.searched.contains(&folder);
        let is_in_named_folder = !self.searched.contains(&folder) && self.names.has(folder.file_name());
        let is_code = is_of_kind(path, Words::TexCode);
        let is_loaded_unnamed = is_of_kind(path, Words::LoadedUnnamed) && self.searched.contains(&folder);
        if is_of_job && is_of_kind(path, Words::JobOutput) {
            false
        } else if is_code || is_of_kind(path, Words::TexData) {
            self.names.has(path.file_name())
                || self.names.has(path.file_stem())
                || is_of_job
                || is_in_named_folder
                || is_loaded_unnamed
                || self.taken_whole.is_some_and(|folder| path.starts_with(folder))
        } else {
            self.names.has(path.file_name())
        }
    }
}

pub(super) fn is_of_kind(path: &Path, extensions: Words) -> bool {
    path.extension().is_some_and(|extension| extensions.has(extension.as_encoded_bytes().to_ascii_lowercase()))
}
