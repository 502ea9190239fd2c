//! Where files come from: the disk, a map in memory, or either under texts that are not saved yet.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::page::PictureFile;
use crate::syntax::Unreadable;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("{0}")]
    Unavailable(String),
    #[error(transparent)]
    Content(#[from] Unreadable),
}

/// What a name in a folder stands for. A link has its target, which has no links in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    File,
    Folder,
    LinkToFile(PathBuf),
    LinkToFolder(PathBuf),
}

/// All paths are absolute.
pub(crate) trait Files: Sync {
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError>;

    /// The size of the picture at `path`.
    fn picture(&self, path: &Path) -> Option<PictureFile> {
        let bytes = self.read(path).ok()?;
        Some(PictureFile::read(|count| Some(bytes[..count.min(bytes.len())].to_vec())))
    }

    /// What `folder` holds, in any order.
    fn list(&self, folder: &Path) -> Vec<(OsString, Entry)>;

    /// What is at `path`. This is quicker than to list a crowded folder.
    fn entry(&self, path: &Path) -> Option<Entry>;

    /// Whether `folder` holds many unrelated things, as the home folder does, so that no project reaches beyond it.
    fn is_shared(&self, _folder: &Path) -> bool {
        false
    }

    /// The value of an environment variable.
    fn variable(&self, _name: &str) -> Option<String> {
        None
    }

    /// The folder from which messages name files.
    fn current_folder(&self) -> &Path;
}

/// Files that exist only in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct InMemory(pub BTreeMap<PathBuf, Vec<u8>>);

impl InMemory {
    /// The folder that holds a project which is wholly in memory.
    pub fn root() -> &'static Path {
        Path::new("/")
    }

    fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.0.range(folder.to_owned()..).map_while(move |(path, _)| path.strip_prefix(folder).ok())
    }
}

impl Files for InMemory {
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.0.get(path).cloned().ok_or_else(|| ReadError::Unavailable("there is no such file".into()))
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, Entry)> {
        let entry = |path: &Path| {
            let mut parts = path.iter();
            Some((parts.next()?.to_owned(), if parts.next().is_some() { Entry::Folder } else { Entry::File }))
        };
        let mut entries: Vec<_> = self.below(folder).filter_map(entry).collect();
        entries.dedup();
        entries
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        // All the files are one project, as those of a repository are.
        if path == Self::root().join(".git") {
            return Some(Entry::Folder);
        }
        self.below(path).next().map(|rest| if rest.as_os_str().is_empty() { Entry::File } else { Entry::Folder })
    }

    fn current_folder(&self) -> &Path {
        Self::root()
    }
}

/// Some files as they are in an editor, on standard input or after an edit, over all the others.
pub(crate) struct Overlay<'a> {
    pub unsaved: &'a InMemory,
    pub saved: &'a dyn Files,
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.unsaved.read(path).or_else(|_| self.saved.read(path))
    }

    fn picture(&self, path: &Path) -> Option<PictureFile> {
        self.saved.picture(path)
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, Entry)> {
        let saved = self.saved.list(folder);
        let entries: BTreeMap<_, _> = self.unsaved.list(folder).into_iter().chain(saved).collect();
        entries.into_iter().collect()
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        self.saved.entry(path).or_else(|| self.unsaved.0.contains_key(path).then_some(Entry::File))
    }

    fn is_shared(&self, folder: &Path) -> bool {
        self.saved.is_shared(folder)
    }

    fn variable(&self, name: &str) -> Option<String> {
        self.saved.variable(name)
    }

    fn current_folder(&self) -> &Path {
        self.saved.current_folder()
    }
}
