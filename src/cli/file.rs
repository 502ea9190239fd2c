//! A source file in memory, and the names of files.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use bstr::ByteSlice;

use super::terminal::name;
use crate::facts::Inclusion;
use crate::limits;
use crate::scope::{Include, Mentions, PACKAGES, Source};
use crate::syntax::{Encoding, Unreadable, readable, without_mark};

#[derive(Debug, thiserror::Error)]
pub(super) enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Content(#[from] Unreadable),
}

#[derive(Debug)]
pub(super) struct File {
    /// Absolute, with no links in it.
    pub path: PathBuf,
    pub source: Arc<Source>,
    pub encoding: Encoding,
    mentions: OnceLock<Arc<Mentions>>,
    includes: OnceLock<Vec<Include>>,
    root: OnceLock<Option<String>>,
}

impl File {
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        Ok(Self::new(path, read_regular(path)?)?)
    }

    pub fn new(path: &Path, stored: Vec<u8>) -> Result<Self, Unreadable> {
        let (encoding, decoded) = Encoding::decode(&stored)?;
        let text = if encoding == Encoding::Bytes { stored } else { decoded.into_owned() };
        let source = Source { name: name(&relative(path)), text, package: has_extension(path, PACKAGES) };
        Ok(Self {
            path: path.to_owned(),
            source: Arc::new(source),
            encoding,
            mentions: OnceLock::new(),
            includes: OnceLock::new(),
            root: OnceLock::new(),
        })
    }

    pub fn mentions(&self) -> &Arc<Mentions> {
        self.mentions.get_or_init(|| Arc::new(Mentions::of(&self.source.text)))
    }

    pub fn includes(&self) -> &[Include] {
        self.includes.get_or_init(|| self.mentions().includes(&self.source))
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn class(&self) -> Option<&Include> {
        (!self.source.package).then(|| self.includes().iter().find(|include| include.kind == Inclusion::Class))?
    }

    /// Whether TeX can be run on it, with its own preamble.
    pub fn is_main(&self) -> bool {
        self.class().is_some() && !self.is_subfile()
    }

    pub fn is_subfile(&self) -> bool {
        self.class().is_some_and(|class| class.name == "subfiles")
    }

    /// The main file that it names, by `% !TEX root` or as a subfile.
    pub fn named_root(&self) -> Option<&str> {
        let subfile = || self.class().filter(|_| self.is_subfile()).map(|class| class.extra.clone());
        self.root.get_or_init(|| self.magic_comment("root").or_else(subfile)).as_deref()
    }

    /// The value of `% !TEX key = value` in the first lines.
    pub fn magic_comment(&self, key: &str) -> Option<String> {
        let head = &self.source.text[..self.source.text.len().min(4096)];
        memchr::memchr(b'!', head)?;
        without_mark(head).split(|byte| b"\r\n".contains(byte)).find_map(|line| {
            let setting = line.trim_ascii_start().strip_prefix(b"%")?.trim_ascii_start().strip_prefix(b"!")?;
            let (left, value) = setting.split_once_str("=")?;
            let left = left.to_ascii_lowercase();
            let named = left.trim_ascii().strip_prefix(b"tex")?.trim_ascii();
            (named.strip_prefix(b"ts-").unwrap_or(named) == key.as_bytes())
                .then(|| readable(value.trim_ascii()).replace('"', ""))
        })
    }
}

/// Reads a regular file. Opening anything else, such as a FIFO, might never return.
pub(super) fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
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
pub(super) fn read_bounded(reader: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    reader.take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(super) fn current_folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> =
        LazyLock::new(|| std::env::current_dir().and_then(|folder| folder.canonicalize()).unwrap_or_default());
    &FOLDER
}

/// `path` from the current folder if it lies in it, and without a leading `./`.
pub(super) fn relative(path: &Path) -> PathBuf {
    path.strip_prefix(current_folder()).or_else(|_| path.strip_prefix(".")).unwrap_or(path).to_owned()
}
