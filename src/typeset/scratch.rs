//! A scratch copy of the files that a document needs, in which TeX can write nothing of the user's.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tempfile::TempDir;

use super::needed::{NeededFiles, is_of_kind};
use crate::facts::Words;
use crate::project::InMemory;

/// A picture or font of more bytes is linked instead of copied, where that can be done.
const LARGE: u64 = 1 << 20;

pub(super) struct Scratch {
    root: TempDir,
    needed: Arc<NeededFiles>,
    /// The user's file that each copy is made of, with no links in its path.
    originals: FxHashMap<PathBuf, PathBuf>,
}

impl Scratch {
    pub fn new(needed: &Arc<NeededFiles>) -> io::Result<Self> {
        let root = tempfile::Builder::new().prefix("texcalc-").tempdir()?;
        let mut scratch = Self { root, needed: Arc::clone(needed), originals: FxHashMap::default() };
        needed.folders.iter().try_for_each(|folder| fs::create_dir_all(scratch.path(folder)))?;
        for (path, original) in &needed.files {
            let copy = scratch.path(path);
            fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
            // TeX will say so if it needs a file that cannot be read.
            if let Ok(source) = fs::File::open(original) {
                duplicate(source, original, &copy)?;
            }
            scratch.originals.insert(copy, original.clone());
        }
        Ok(scratch)
    }

    pub fn root(&self) -> &Path {
        self.root.path()
    }

    /// Where the absolute `path` is in the copy. Each drive has a folder.
    pub fn path(&self, path: &Path) -> PathBuf {
        let mut copy = self.root().to_owned();
        for part in path.components() {
            match part {
                Component::Prefix(prefix) => match prefix.kind() {
                    Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => copy.push(char::from(letter).to_string()),
                    Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => copy.extend([server, share]),
                    Prefix::Verbatim(name) | Prefix::DeviceNS(name) => copy.push(name),
                },
                Component::Normal(name) => copy.push(name),
                Component::ParentDir if copy != self.root() => drop(copy.pop()),
                Component::ParentDir | Component::RootDir | Component::CurDir => {}
            }
        }
        copy
    }

    /// The user's file that `copy` is made of. TeX may spell its name in another letter case.
    pub fn original(&self, copy: &Path) -> Option<&PathBuf> {
        let is_spelt_so = |known: &PathBuf| known.as_os_str().eq_ignore_ascii_case(copy);
        let other_case = || self.originals.iter().find_map(|(known, original)| is_spelt_so(known).then_some(original));
        self.originals.get(copy).or_else(other_case)
    }

    /// Gives each copy of a file in `texts` that text.
    pub fn lay_over(&self, texts: &InMemory) -> io::Result<()> {
        let changed = self.needed.files.iter().filter_map(|(path, original)| Some((path, texts.0.get(original)?)));
        changed.into_iter().try_for_each(|(path, text)| self.write(path, text))
    }

    /// Writes the copy of `path`, and never through a link.
    pub fn write(&self, path: &Path, content: &[u8]) -> io::Result<()> {
        let copy = self.path(path);
        fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
        fs::remove_file(&copy)
            .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })?;
        fs::write(copy, content)
    }
}

/// The copy is writable even if the original is not.
fn duplicate(mut source: fs::File, original: &Path, copy: &Path) -> io::Result<()> {
    let is_only_read = is_of_kind(original, Words::NeverWritten) && source.metadata()?.len() > LARGE;
    if is_only_read && link(original, copy).is_ok() {
        return Ok(());
    }
    io::copy(&mut source, &mut fs::File::create(copy)?).map(drop)
}

#[cfg(unix)]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

/// Symbolic links need privileges elsewhere.
#[cfg(not(unix))]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    fs::hard_link(original, link)
}
