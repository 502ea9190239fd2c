//! A scratch copy of a document's folders, in which TeX can write nothing of the user's.
//!
//! TeX writes only below the folder that it runs in, so that is copied. What lies around it is linked, so that
//! `../figures` is still found.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::project::has_extension;

/// How many entries are copied from below the main file's folder, and linked in each folder around it.
const COPIED: usize = 20_000;
const LINKED: usize = 1000;
/// How many folders inside one another are copied.
const DEPTH: usize = 12;
/// Larger files are pictures and the like, which TeX only reads.
const LARGE: u64 = 8 << 20;

pub(super) struct Scratch {
    root: TempDir,
}

impl Scratch {
    /// Mirrors the absolute `folder`.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let scratch = Self { root: tempfile::Builder::new().prefix(".texcalc-").tempdir()? };
        scratch.realize(folder, false)?;
        let entries = WalkDir::new(folder)
            .min_depth(1)
            .max_depth(DEPTH)
            .follow_links(true)
            .sort_by_key(|entry| entry.file_type().is_dir());
        let is_wanted = |entry: &walkdir::DirEntry| {
            !(entry.file_type().is_dir() && entry.file_name().as_encoded_bytes().starts_with(b"."))
        };
        for entry in entries.into_iter().filter_entry(is_wanted).flatten().take(COPIED) {
            let copy = scratch.path(entry.path());
            if entry.file_type().is_dir() {
                fs::create_dir(copy)?;
            } else if entry.file_type().is_file() {
                let large = entry.metadata().is_ok_and(|metadata| metadata.len() > LARGE)
                    && has_extension(entry.path(), &["pdf", "png", "jpg", "jpeg", "eps", "ttf", "otf", "ttc"]);
                match (large, fs::File::open(entry.path())) {
                    (true, _) => link(entry.path(), &copy)?,
                    // The copy is writable even if the original is not.
                    (_, Ok(original)) => {
                        io::copy(
                            &mut io::Read::take(original, crate::limits::FILE_SIZE as u64),
                            &mut fs::File::create(copy)?,
                        )?;
                    }
                    _ => {}
                }
            }
        }
        Ok(scratch)
    }

    /// Where the absolute `path` is in the copy.
    pub fn path(&self, path: &Path) -> PathBuf {
        self.root
            .path()
            .join(path.components().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>())
    }

    /// The inverse of [`Self::path`].
    pub fn original(&self, copy: &Path) -> Option<PathBuf> {
        Some(Path::new(std::path::MAIN_SEPARATOR_STR).join(copy.strip_prefix(self.root.path()).ok()?))
    }

    /// Gives the copy of `path` another content.
    pub fn write(&self, path: &Path, content: &[u8]) -> io::Result<()> {
        self.realize(path.parent().unwrap_or(path), true)?;
        self.remove(path)?;
        fs::write(self.path(path), content)
    }

    pub fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(self.path(path))
            .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
    }

    /// Makes `folder` and those above it real folders of links. Without `fill`, `folder` itself stays empty.
    fn realize(&self, folder: &Path, fill: bool) -> io::Result<()> {
        let copy = self.path(folder);
        if copy == self.root.path() {
            return Ok(());
        }
        self.realize(folder.parent().unwrap_or(folder), true)?;
        if copy.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
            return Ok(());
        }
        self.remove(folder)?;
        fs::create_dir(&copy)?;
        let entries = folder.read_dir().into_iter().flatten().flatten().take(if fill { LINKED } else { 0 });
        entries.map(|entry| entry.path()).try_for_each(|path| link(&path, &self.path(&path)))
    }
}

#[cfg(unix)]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

/// Links need privileges elsewhere, so files are copied and folders left out.
#[cfg(not(unix))]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    if original.is_file() { fs::copy(original, link).map(drop) } else { Ok(()) }
}
