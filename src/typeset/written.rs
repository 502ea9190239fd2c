//! The files that a document writes while it is typeset.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};

use bstr::ByteSlice;

use crate::facts::Words;

#[derive(Clone, Debug, Default)]
pub(super) struct WrittenFiles {
    /// By name, a digest of what no later run of TeX would show.
    digests: BTreeMap<String, u64>,
    /// Whether a later run has something to learn from them.
    pub have_news: bool,
}

impl WrittenFiles {
    /// The code in a file that TeX `reads_back` may hold source text, which is meant to differ. What that typesets
    /// shows on the pages. Bookmarks do not.
    pub fn add(&mut self, name: String, content: &[u8], reads_back: bool) {
        let begins_with = |line: &[u8], words: Words| words.all().any(|start| line.starts_with(start.as_bytes()));
        let mut digest = DefaultHasher::new();
        for line in content.lines().filter(|line| !line.trim_ascii().is_empty()) {
            self.have_news |= !begins_with(&line.replace(" ", ""), Words::IdleLine);
            let is_code = reads_back && line.find_byteset(r"\{").is_some();
            if !is_code || begins_with(line, Words::BookmarkLine) {
                // The package bookmark notes the line of the source, which is no part of a bookmark.
                let (before, rest) = line.split_once_str("srcline={").unwrap_or((line, b""));
                digest.write(before);
                digest.write(rest.trim_start_with(|character| character.is_ascii_digit()));
            }
        }
        self.digests.insert(name, digest.finish());
    }

    /// The name of a file that is not the same in both.
    pub fn first_difference<'a>(&'a self, other: &'a Self) -> Option<&'a str> {
        let mut names = self.digests.keys().chain(other.digests.keys());
        names.find(|&name| self.digests.get(name) != other.digests.get(name)).map(String::as_str)
    }
}
