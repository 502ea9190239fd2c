//! The real disk, and the names of its files.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::FileType;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::SystemTime;

use crate::limits;
use crate::page::PictureFile;
use crate::project::{Entry, Files, ReadError};
use crate::syntax::Unreadable;

pub(crate) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        read_regular(path).map_err(|error| ReadError::Unavailable(error.to_string()))
    }

    /// The editor asks at each keystroke, so a file is read again only when its time or length has changed.
    fn picture(&self, path: &Path) -> Option<PictureFile> {
        type Version = (SystemTime, u64);
        static KNOWN: Mutex<BTreeMap<PathBuf, (Version, PictureFile)>> = Mutex::new(BTreeMap::new());
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
        let version = (metadata.modified().ok()?, metadata.len());
        if let Some(&(_, picture)) = known().get(path).filter(|(read, _)| *read == version) {
            return Some(picture);
        }
        let picture = PictureFile::read(|count| {
            let mut bytes = Vec::new();
            std::fs::File::open(path).ok()?.take(count as u64).read_to_end(&mut bytes).ok()?;
            Some(bytes)
        });
        known().insert(path.to_owned(), (version, picture));
        Some(picture)
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, Entry)> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries
            .filter_map(|found| Some((found.file_name(), entry(found.file_type().ok()?, || found.path())?)))
            .collect()
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        entry(path.symlink_metadata().ok()?.file_type(), || path.to_owned())
    }

    fn is_shared(&self, folder: &Path) -> bool {
        static SHARED: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
            let folders = std::env::home_dir().into_iter().chain(["/tmp".into(), std::env::temp_dir()]);
            folders.filter_map(|folder| dunce::canonicalize(folder).ok()).collect()
        });
        folder.parent().is_none() || SHARED.iter().any(|shared| shared.starts_with(folder))
    }

    fn variable(&self, name: &str) -> Option<String> {
        std::env::var(name).ok()
    }

    fn current_folder(&self) -> &Path {
        current_folder()
    }
}

/// `None` for a FIFO, a device or a dangling link.
fn entry(kind: FileType, path: impl FnOnce() -> PathBuf) -> Option<Entry> {
    if !kind.is_symlink() {
        return if kind.is_dir() { Some(Entry::Folder) } else { kind.is_file().then_some(Entry::File) };
    }
    let target = dunce::canonicalize(path()).ok()?;
    if target.is_dir() {
        Some(Entry::LinkToFolder(target))
    } else {
        target.is_file().then_some(Entry::LinkToFile(target))
    }
}

/// Reads a regular file. Opening anything else, such as a FIFO, might never return.
pub(crate) fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let size = usize::try_from(metadata.len())
        .ok()
        .filter(|&size| size <= limits::FILE_SIZE)
        .ok_or_else(|| io::Error::other(Unreadable::TooLarge))?;
    read_bounded(std::fs::File::open(path)?, size)
}

/// Reads up to one byte more than a file may have.
pub(crate) fn read_bounded(reader: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    reader.take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn current_folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> =
        LazyLock::new(|| std::env::current_dir().and_then(dunce::canonicalize).unwrap_or_default());
    &FOLDER
}

/// `path` from the current folder if it lies in it, and without a leading `./`.
pub(crate) fn relative(path: &Path) -> PathBuf {
    path.strip_prefix(current_folder()).or_else(|_| path.strip_prefix(".")).unwrap_or(path).to_owned()
}

/// `path` made absolute, with no links before its last part. That part need not exist.
pub(crate) fn located(path: &Path) -> PathBuf {
    let absolute = current_folder().join(path);
    let resolved = || Some(dunce::canonicalize(absolute.parent()?).ok()?.join(absolute.file_name()?));
    resolved().unwrap_or(absolute)
}
