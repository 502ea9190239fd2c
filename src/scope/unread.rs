//! Text that is not read as part of a document, and that TeX may run all the same. It counts as evidence only.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::source::Source;
use crate::facts::{Facts, Role, role};
use crate::syntax::{Lines, Span, trailing_word, word};

/// What a mention of a name may do to it. Each says more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Mention {
    /// It may be called, read or assigned to.
    Used,
    /// It is handed to something that might define it.
    Handed,
    Defined,
}

/// Some files, with an index of the names in them.
#[derive(Debug, Default)]
pub(crate) struct UnreadFiles {
    pub sources: Vec<Arc<Source>>,
    /// In the order of the digests, then of the files, then of the offsets.
    index: OnceLock<Vec<FirstMention>>,
}

/// Where a file first mentions a name in one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct FirstMention {
    digest: u32,
    file: u32,
    offset: u32,
    how: Mention,
}

/// A place in a file that is not read. It prints as `file:line`.
pub(super) struct UnreadPlace<'a> {
    source: &'a Source,
    offset: usize,
}

impl fmt::Display for UnreadPlace<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let line = Lines::new(&self.source.text[..self.offset]).number(self.offset);
        write!(formatter, "{}:{line}", self.source.name)
    }
}

impl UnreadFiles {
    pub fn new(sources: Vec<Arc<Source>>) -> Self {
        Self { sources, index: OnceLock::new() }
    }

    /// The first place that does `least` or more to the command or environment `name`, in a file that `counts`.
    pub(super) fn mention(
        &self,
        name: &[u8],
        least: Mention,
        counts: impl Fn(&Arc<Source>) -> bool,
    ) -> Option<UnreadPlace<'_>> {
        let (index, wanted) = (self.index.get_or_init(|| self.build_index()), digest(name));
        let entries = index[index.partition_point(|entry| entry.digest < wanted)..].iter();
        entries.take_while(|entry| entry.digest == wanted).filter(|entry| entry.how >= least).find_map(|entry| {
            let (source, offset) = (&self.sources[entry.file as usize], entry.offset as usize);
            let is_of_name = || mentions_in(&source.text, offset..offset + 1).any(|(_, found, _)| found == name);
            (counts(source) && is_of_name()).then_some(UnreadPlace { source, offset })
        })
    }

    fn build_index(&self) -> Vec<FirstMention> {
        let (mut index, mut seen) = (Vec::new(), FxHashSet::default());
        for (file, source) in (0..).zip(&self.sources) {
            seen.clear();
            mentions_in(&source.text, 0..source.text.len()).for_each(|(offset, name, how)| {
                // The limit on file size keeps offsets below 2³².
                if let (true, Ok(offset)) = (seen.insert((name, how)), u32::try_from(offset)) {
                    index.push(FirstMention { digest: digest(name), file, offset, how });
                }
            });
        }
        index.sort_unstable();
        index
    }
}

#[expect(clippy::cast_possible_truncation, reason = "half of a hash is still one, and each hit is checked")]
fn digest(name: &[u8]) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The commands and environments that `span` of `text` may mention, each with its offset. Since we do not know how
/// TeX reads the text, `\a@b_c` counts as `\a`, as `\a@b` and as itself.
pub(super) fn mentions_in(text: &[u8], span: Span) -> impl Iterator<Item = (usize, &[u8], Mention)> {
    memchr::memchr_iter(b'\\', &text[span.clone()]).map(move |at| span.start + at).flat_map(move |at| {
        let (name, rest) = text[at + 1..].split_at(word(&text[at + 1..]).len());
        let up_to = |ends: fn(&u8) -> bool| name.iter().position(ends).map(|end| &name[..end]);
        let letters = up_to(|byte| !byte.is_ascii_alphabetic());
        let readings = [Some(name), letters, letters.and_then(|_| up_to(|byte| matches!(byte, b'_' | b':')))];
        let how = mention_after(&text[..at]);
        let spelled = spelled_after(name, rest, how).map(|(spelled, how)| (at, spelled, how));
        readings.into_iter().flatten().map(move |name| (at, name, how)).chain(spelled)
    })
}

/// What happens to a command that follows `before`.
fn mention_after(before: &[u8]) -> Mention {
    let gap =
        before.iter().rev().take(LONGEST_GAP).take_while(|byte| matches!(byte, b' ' | b'{' | b'*' | b'[')).count();
    match trailing_word(&before[..before.len() - gap]) {
        ([.., b'='], []) => Mention::Handed,
        ([.., b'\\'], command @ [_, ..]) => match role(command) {
            Some(Role::Define(..)) => Mention::Defined,
            Some(Role::Stringify) => Mention::Handed,
            None if Facts::listed_hosts(command).is_empty() => Mention::Handed,
            _ => Mention::Used,
        },
        _ => Mention::Used,
    }
}

/// More blanks and braces than stand between a command and its argument.
const LONGEST_GAP: usize = 8;

/// The name at the start of `rest`, if `command` takes one without its backslash: `\begin`, `\csname`, `\@namedef`.
fn spelled_after<'a>(command: &[u8], rest: &'a [u8], how: Mention) -> Option<(&'a [u8], Mention)> {
    let how = match (command, role(command)) {
        (b"begin", _) => Mention::Used,
        (b"csname", _) | (_, Some(Role::ByName)) => how,
        (_, Some(Role::Define(..) | Role::NewVerbatimEnvironment)) => Mention::Defined,
        _ => return None,
    };
    let rest = rest.trim_ascii_start();
    let rest = rest.strip_prefix(b"{").unwrap_or(rest);
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"@*-_:".contains(byte);
    Some((&rest[..rest.iter().take_while(is_part).count()], how))
}
