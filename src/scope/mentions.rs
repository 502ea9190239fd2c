//! A quick look at which files a text may include, for the search for a file's main file. It errs toward too many.

use std::hash::BuildHasher;
use std::path::Path;
use std::sync::LazyLock;

use aho_corasick::packed::Searcher;
use rustc_hash::FxBuildHasher;

use super::document::{Include, SOURCES, Source, includes, is_source_name};
use crate::facts::{Facts, Inclusion, Role, commands, role};
use crate::syntax::{Span, Tokens, line_start, word};

/// How far after the command its names are looked for.
const REACH: usize = 4096;
/// How much more of the text may belong to the call.
const MARGIN: usize = 512;

/// Finds how the including commands and the extensions of source files begin, if the processor has the means.
static CLUES: LazyLock<Option<Searcher>> = LazyLock::new(|| {
    let commands = commands(|role| matches!(role, Role::Include(_)));
    let commands = commands.iter().map(|(name, _)| [b"\\", &name[..name.len().min(3)]].concat());
    let mut clues: Vec<_> = commands.chain(SOURCES.iter().map(|extension| format!(".{extension}").into())).collect();
    clues.sort();
    clues.dedup();
    Searcher::new(clues)
});

/// The first offset from `from` on at which an including command or an extension may begin.
fn next_clue(text: &[u8], from: usize) -> Option<usize> {
    let rest = text.get(from..)?;
    let found = match &*CLUES {
        Some(searcher) => searcher.find(rest)?.start(),
        None => memchr::memchr2(b'\\', b'.', rest)?,
    };
    Some(from + found)
}

/// A digest of a file's name without its folders and extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stem(u64);

impl Stem {
    pub fn of_path(path: &Path) -> Self {
        Self::of(path.file_name().unwrap_or_default().as_encoded_bytes())
    }

    fn of(name: &[u8]) -> Self {
        let last = name.rsplit(|&byte| byte == b'/').next().unwrap_or(name).trim_ascii();
        Self(FxBuildHasher.hash_one(last.split(|&byte| byte == b'.').next().unwrap_or(last)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mention {
    pub stem: Stem,
    /// Whether the path may lead out of the folder that it starts from.
    pub climbs: bool,
}

/// Whether `arguments` hold a path that goes up or begins at the root.
fn climbs(arguments: &[u8]) -> bool {
    arguments.windows(2).any(|pair| matches!(pair, b".." | b":/" | [b'{' | b'"' | b'=' | b' ', b'/']))
        || arguments.starts_with(b"/")
}

#[derive(Debug, Default)]
pub(crate) struct Mentions {
    /// The names in the arguments of including commands.
    pub names: Vec<Mention>,
    /// Whether it may be a main file.
    pub class: bool,
    /// Whether one of the names holds a macro or parameter.
    pub variable: bool,
    /// The lines around them, in order.
    stretches: Vec<Span>,
}

impl Mentions {
    pub fn of(text: &[u8]) -> Self {
        let (mut mentions, mut read_to) = (Self::default(), 0);
        for at in std::iter::successors(next_clue(text, 0), |at| next_clue(text, at + 1)) {
            let rest = &text[at + 1..text.len().min(at + REACH)];
            if text[at] == b'.' {
                mentions.read_full_name(text, at);
            } else if let Some(Role::Include(kind)) = role(word(rest)).filter(|_| at >= read_to) {
                mentions.class |= kind == Inclusion::Class;
                let length = word(rest).len();
                read_to = at + length + mentions.read_arguments(&rest[length..]);
                // Only what precedes an expl3 name tells that it is one.
                mentions.add_stretch(text, if rest[..length].contains(&b'_') { 0 } else { at }..read_to + MARGIN);
            }
        }
        mentions.names.sort_unstable();
        mentions.names.dedup();
        mentions
    }

    /// The includes of `source`, whose mentions these are.
    pub fn includes(&self, source: &Source) -> Vec<Include> {
        let (text, verbatim) = (&source.text, Facts::default());
        // A document shows code in environments, which only a reading from the top can tell. Packages hardly do, and
        // an include too many is seen not to run.
        includes(&if source.package {
            Tokens::of_stretches(text, verbatim.verbatim(), &self.stretches)
        } else {
            Tokens::new(&text[..self.stretches.last().map_or(0, |last| last.end)], verbatim.verbatim())
        })
    }

    /// Adds the lines of `span`, which ends no earlier than the last one begins.
    fn add_stretch(&mut self, text: &[u8], Span { mut start, mut end }: Span) {
        let floor = self.stretches.last().map_or(0, |last| last.end).min(start);
        start = floor + line_start(&text[floor..], start - floor);
        while let Some(last) = self.stretches.pop_if(|last| last.end >= start) {
            (start, end) = (start.min(last.start), end.max(last.end));
        }
        self.stretches.push(start..end.min(text.len()));
    }

    /// Any command may print a file that it names in full.
    fn read_full_name(&mut self, text: &[u8], dot: usize) {
        let end = dot + 1 + word(&text[dot + 1..]).len();
        if matches!(text.get(end), Some(b'}' | b',' | b']')) && is_source_name(&text[dot..end]) {
            let length = text[..dot].iter().rev().take(255).take_while(|byte| !b"{[=,\r\n".contains(byte)).count();
            let (stem, climbs) =
                (Stem::of(&text[dot - length..dot]), climbs(&text[(dot - length).saturating_sub(1)..dot]));
            self.names.push(Mention { stem, climbs });
            self.add_stretch(text, dot.saturating_sub(2 * MARGIN)..dot + 2 * MARGIN);
        }
    }

    /// Notes the names in the arguments that begin `text`, and returns their length.
    fn read_arguments(&mut self, text: &[u8]) -> usize {
        let start = text.len() - text.trim_ascii_start().len();
        let (mut braces, mut brackets) = (0_usize, 0_usize);
        let length = text[start..].iter().position(|&byte| {
            let outside = braces == 0 && brackets == 0;
            match byte {
                b'{' => braces += 1,
                b'[' if braces == 0 => brackets = 1,
                b']' if braces == 0 => brackets = 0,
                b'}' if !outside => braces = braces.saturating_sub(1),
                b'\\' | b'#' if brackets == 0 && braces > 0 => self.variable = true,
                _ => return outside && matches!(byte, b'\\' | b'}'),
            }
            false
        });
        let arguments = &text[start..length.map_or(text.len(), |length| start + length)];
        let names = arguments
            .split(|byte| matches!(byte, b'{' | b'}' | b'[' | b']' | b',' | b'%' | b'"' | b'\r' | b'\n'))
            .filter(|name| !name.is_empty());
        // Without braces, a name ends at a space.
        let first_word = arguments.split(u8::is_ascii_whitespace).next().filter(|word| !word.contains(&b'{'));
        let climbs = climbs(arguments);
        self.names.extend(names.chain(first_word).map(|name| Mention { stem: Stem::of(name), climbs }));
        start + arguments.len()
    }
}
