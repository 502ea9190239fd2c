//! A source file in memory, with what it says about the others.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::files::{Files, ReadError};
use super::names::{folded_name, has_extension, path_text};
use crate::facts::{Facts, Inclusion};
use crate::scope::{Include, PACKAGE_PARTS, PACKAGES, SearchHints, Source, includes};
use crate::syntax::{Encoding, Tokens, readable, without_mark};

/// How many bytes at the top of a file are searched for `% !TEX`.
const MAGIC_COMMENT_REACH: usize = 4096;
/// Bytes in the name of a file.
const LONGEST_NAME: usize = 255;

/// A digest of a word in a file, or of a file's name, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(u64);

impl Word {
    pub fn of(text: &[u8]) -> Self {
        Self(FxBuildHasher.hash_one(folded_name(&readable(text))))
    }
}

#[derive(Debug)]
pub(crate) struct File {
    /// Absolute, with no links in it.
    pub path: PathBuf,
    pub source: Arc<Source>,
    pub encoding: Encoding,
    references: OnceLock<(Vec<Include>, SearchHints)>,
    words: OnceLock<FxHashSet<Word>>,
    named_root: OnceLock<Option<String>>,
}

impl File {
    pub fn read(files: &dyn Files, path: &Path) -> Result<Self, ReadError> {
        let stored = files.read(path)?;
        let (encoding, decoded) = Encoding::decode(&stored)?;
        let text = if encoding == Encoding::Bytes { stored } else { decoded.into_owned() };
        let name = path_text(path.strip_prefix(files.current_folder()).unwrap_or(path));
        let is_library = path.as_os_str().as_encoded_bytes().ends_with(b".code.tex");
        let package = has_extension(path, PACKAGES) || has_extension(path, PACKAGE_PARTS) || is_library;
        let source = Arc::new(Source { name, text, package });
        Ok(Self {
            path: path.to_owned(),
            source,
            encoding,
            references: OnceLock::new(),
            words: OnceLock::new(),
            named_root: OnceLock::new(),
        })
    }

    fn tokens(&self) -> Tokens<'_> {
        Tokens::new(&self.source.text, Facts::default().verbatim())
    }

    fn references(&self) -> &(Vec<Include>, SearchHints) {
        self.references.get_or_init(|| {
            let tokens = self.tokens();
            (includes(&tokens, &[]), SearchHints::of(&tokens))
        })
    }

    pub fn includes(&self) -> &[Include] {
        &self.references().0
    }

    pub(super) fn search_hints(&self) -> &SearchHints {
        &self.references().1
    }

    /// Its includes in a document in which each of `input_copies` means `\input`.
    pub(super) fn includes_with(&self, input_copies: &[Vec<u8>]) -> Vec<Include> {
        if input_copies.iter().any(|copy| self.source.text.contains_str(copy)) {
            includes(&self.tokens(), input_copies)
        } else {
            self.includes().to_vec()
        }
    }

    /// What could be the name of a file, or its varying part: all that stands alone in an argument or a list, with and
    /// without its extension. The names that [`Self::includes`] spell out are not among them.
    pub(super) fn words(&self) -> &FxHashSet<Word> {
        self.words.get_or_init(|| {
            let mut words = FxHashSet::default();
            let literal: FxHashSet<_> = self
                .includes()
                .iter()
                .filter(|include| include.suffix.is_none())
                .map(|include| include.span.end)
                .collect();
            let text = &self.source.text;
            for end in memchr::memchr3_iter(b'}', b',', b']', text).filter(|end| !literal.contains(end)) {
                let before = &text[end.saturating_sub(LONGEST_NAME)..end];
                let Some(start) = before.iter().rposition(|byte| b"{}[],=/\\".contains(byte)) else { continue };
                if b"{[,=/".contains(&before[start]) {
                    let word = before[start + 1..].trim_ascii();
                    words.extend(
                        [word].into_iter().chain(word.rsplit_once_str(".").map(|(stem, _)| stem)).map(Word::of),
                    );
                }
            }
            words
        })
    }

    /// `text`, which is this file's with some edits, as the file would store it.
    pub fn stored(&self, text: &[u8]) -> Vec<u8> {
        self.encoding.encode(text).into_owned()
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

    /// Whether it is a picture or table that has a preamble only to be typeset by itself.
    pub fn is_standalone(&self) -> bool {
        self.class().is_some_and(|class| class.name == "standalone")
    }

    pub fn is_subfile(&self) -> bool {
        self.class().is_some_and(|class| class.name == "subfiles")
    }

    /// The main file that it names, by `% !TEX root` or as a subfile.
    pub fn named_root(&self) -> Option<String> {
        let subfile = || self.class().filter(|_| self.is_subfile()).map(|class| class.extra.clone());
        self.named_root.get_or_init(|| self.magic_comment("root").or_else(subfile)).clone()
    }

    /// The value of `% !TEX key = value` in the first lines.
    pub fn magic_comment(&self, key: &str) -> Option<String> {
        let head = &self.source.text[..self.source.text.len().min(MAGIC_COMMENT_REACH)];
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
