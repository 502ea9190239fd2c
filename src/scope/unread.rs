//! Text that is not read as part of a document, and that TeX may run all the same. It counts as evidence only.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use super::source::Source;
use crate::syntax::{Lines, word};

/// Some files, with an index of the names in them.
#[derive(Debug, Default)]
pub(crate) struct UnreadFiles {
    pub sources: Vec<Arc<Source>>,
    /// Each name's digest with a file that holds it, sorted.
    index: OnceLock<Vec<(u32, u32)>>,
}

impl UnreadFiles {
    pub fn new(sources: Vec<Arc<Source>>) -> Self {
        Self { sources, index: OnceLock::new() }
    }

    /// The first `file:line` that mentions the command or environment `name`, in a file that `counts`.
    pub fn mention(&self, name: &[u8], counts: impl Fn(&Arc<Source>) -> bool) -> Option<String> {
        let (index, wanted) = (self.index.get_or_init(|| self.build_index()), digest(name));
        let entries = index[index.partition_point(|&(found, _)| found < wanted)..].iter();
        let files = entries.take_while(|&&(found, _)| found == wanted).map(|&(_, file)| &self.sources[file as usize]);
        files.filter(|source| counts(source)).find_map(|source| {
            let (offset, _) = names_in(&source.text).find(|&(_, found)| found == name)?;
            Some(format!("{}:{}", source.name, Lines::new(&source.text).number(offset)))
        })
    }

    fn build_index(&self) -> Vec<(u32, u32)> {
        let mut index = Vec::new();
        for (file, source) in (0..).zip(&self.sources) {
            let names: rustc_hash::FxHashSet<_> = names_in(&source.text).map(|(_, name)| digest(name)).collect();
            index.extend(names.into_iter().map(|name| (name, file)));
        }
        index.sort_unstable();
        index
    }
}

#[expect(clippy::cast_possible_truncation, reason = "half of a hash is still one, and each hit is checked")]
fn digest(name: &[u8]) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The commands and environments that `text` may mention, each with its offset. Since we do not know how TeX reads
/// the text, `\a@b_c` counts as `\a`, as `\a@b` and as itself.
pub(super) fn names_in(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    memchr::memchr_iter(b'\\', text).flat_map(move |at| {
        let (name, rest) = text[at + 1..].split_at(word(&text[at + 1..]).len());
        let up_to = |ends: fn(&u8) -> bool| name.iter().position(ends).map(|end| &name[..end]);
        let shorter = [up_to(|byte| !byte.is_ascii_alphabetic()), up_to(|byte| b"_:".contains(byte))];
        let readings = [Some(name), spelled_after(name, rest)].into_iter().chain(shorter);
        readings.flatten().map(move |name| (at, name))
    })
}

/// The name after `\begin` or `\csname`, at the start of `rest`.
fn spelled_after<'a>(command: &[u8], rest: &'a [u8]) -> Option<&'a [u8]> {
    if !matches!(command, b"begin" | b"csname" | b"@nameuse" | b"csuse" | b"UseName")
        && !command.ends_with(b"nvironment")
    {
        return None;
    }
    let rest = rest.trim_ascii_start();
    let rest = rest.strip_prefix(b"{").unwrap_or(rest);
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"@*-_:".contains(byte);
    Some(&rest[..rest.iter().take_while(is_part).count()])
}
