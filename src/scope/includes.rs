//! How files name each other.

use std::ops::Range;

use bstr::ByteSlice;

use super::source::{DOCUMENTS, PACKAGES};
use crate::facts::{Definer, Inclusion, Role, role};
use crate::syntax::{Kind, Span, Tokens, readable};

/// Stands in [`Include::name`] for the main file's name without its extension.
pub(crate) const JOB_NAME: &str = r"\jobname";

/// Parts of a name which suggest that a command prints a file.
const PRINTING_WORDS: [&str; 8] = ["verb", "list", "input", "code", "source", "minted", "example", "show"];
/// How many tokens of such a command's arguments are searched for a file's name.
const ARGUMENT_TOKENS: usize = 40;
/// The tokens from `\newcommand*{\copy}{` to the `\input` after it.
const DEFINITION_HEAD: usize = 6;

/// A command that brings in another file.
#[derive(Clone, Debug)]
pub(crate) struct Include {
    /// Where the command begins.
    pub offset: usize,
    pub kind: Inclusion,
    /// The name as written, up to the first macro or parameter in it.
    pub name: String,
    /// If the name holds a macro or parameter, what follows the last one.
    pub suffix: Option<String>,
    /// The name's bytes.
    pub span: Span,
    /// The folder of `\import`, or the option of a class.
    pub extra: String,
}

impl Include {
    /// The name of the file, if it is a package or a class.
    pub fn package_file(&self) -> String {
        format!("{}.{}", self.name, if self.kind == Inclusion::Class { "cls" } else { "sty" })
    }
}

/// What a file says about how the others are found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SearchHints {
    /// The folders of `\input@path`.
    pub folders: Vec<String>,
    /// The commands that are made to mean `\input`.
    pub input_copies: Vec<Vec<u8>>,
}

impl SearchHints {
    pub fn of(tokens: &Tokens) -> Self {
        let mut hints = Self::default();
        for (index, name) in tokens.commands() {
            if name == b"input@path" {
                hints.folders.extend(folders_after(tokens, index));
            } else if matches!(role(name), Some(Role::Include(Inclusion::Input | Inclusion::Optional))) {
                hints.input_copies.extend(copy_of(tokens, index).map(<[u8]>::to_vec));
            }
        }
        hints
    }
}

/// The folders in `\input@path{{a/}{b/}}`, where the name at `index` may stand in braces.
fn folders_after(tokens: &Tokens, index: usize) -> impl Iterator<Item = String> {
    let list = tokens.group(index + 1 + usize::from(tokens.is(index + 1, Kind::Close))).unwrap_or_default();
    let folders = tokens.level(list).filter_map(|at| tokens.group(at));
    folders.map(|folder| readable(tokens.source(&folder)))
}

/// The command that `\let\copy\input` or `\newcommand{\copy}{\input}` defines, if the `\input` at `index` is such.
fn copy_of<'a>(tokens: &Tokens<'a>, index: usize) -> Option<&'a [u8]> {
    let before: Vec<_> = tokens.commands_in(index.saturating_sub(DEFINITION_HEAD)..index).collect();
    let &[.., (_, definer), (_, copy)] = &before[..] else { return None };
    let Role::Define(definer, _) = role(definer)? else { return None };
    let is_last = tokens.is(index + 1, Kind::Close);
    let is_alias = definer == Definer::Alias && role(copy).is_none();
    (is_alias || is_last).then_some(copy)
}

/// The includes of a file, in order. Each of `input_copies` counts as `\input`.
pub(crate) fn includes(tokens: &Tokens, input_copies: &[Vec<u8>]) -> Vec<Include> {
    let mut found = Vec::new();
    for (index, name) in tokens.commands() {
        let call = IncludeCall { tokens, index };
        match role(name) {
            Some(Role::Include(kind)) => found.extend(call.read(kind)),
            Some(Role::NewVerbatimCommand) if call.mentions_input() => found.push(call.listing_of_any_file()),
            _ if name == b"openin" => found.extend(call.opened_file()),
            None if input_copies.iter().any(|copy| copy == name) => found.extend(call.read(Inclusion::Optional)),
            None if tokens.after_arguments(index + 1) > index + 1 => found.extend(call.suspected_listings()),
            _ => {}
        }
    }
    found
}

/// A command that may name a file.
#[derive(Clone, Copy)]
struct IncludeCall<'a, 'b> {
    tokens: &'b Tokens<'a>,
    index: usize,
}

impl IncludeCall<'_, '_> {
    fn include(self, kind: Inclusion, span: Span) -> Include {
        let (offset, name) = (self.tokens.span(self.index).start, self.text(span.clone()));
        Include { offset, kind, name, suffix: None, span, extra: String::new() }
    }

    fn text(self, span: Span) -> String {
        readable(&self.tokens.text[span]).replace('"', "")
    }

    fn arguments(self) -> Range<usize> {
        self.index + 1..self.tokens.after_arguments(self.index + 1)
    }

    /// `\newtcbinputlisting{\show}…` and `\CustomVerbatimCommand{\show}{VerbatimInput}…` make a command print files.
    fn mentions_input(self) -> bool {
        let call = self.index..self.tokens.after_arguments(self.tokens.after(self.index + 1));
        call.take(ARGUMENT_TOKENS).any(|at| self.tokens.bytes(at).to_ascii_lowercase().contains_str("input"))
    }

    fn listing_of_any_file(self) -> Include {
        let end = self.tokens.span(self.index).end;
        Include { suffix: Some(String::new()), ..self.include(Inclusion::Listing(0), end..end) }
    }

    /// What `\openin\stream=name` opens may be printed. A name that is not written out counts only beside `\readline`,
    /// since most such files are only tested for.
    fn opened_file(self) -> Option<Include> {
        let (tokens, after_stream) = (self.tokens, self.index + 2);
        let opened =
            self.unbraced(Inclusion::Input, after_stream + usize::from(tokens.is(after_stream, Kind::Mark(b'='))))?;
        let may_be_printed = opened.suffix.is_none() || tokens.text.contains_str(r"\readline");
        may_be_printed.then_some(Include { kind: Inclusion::Listing(0), ..opened })
    }

    /// A command that we do not know may print any LaTeX file that its arguments name in full.
    fn suspected_listings(self) -> impl Iterator<Item = Include> {
        let tokens = self.tokens;
        let is_file = move |&at: &usize| tokens.is(at, Kind::Text) && has_source_extension(tokens.bytes(at));
        let may_print = move || {
            let command = tokens.bytes(self.index).to_ascii_lowercase();
            PRINTING_WORDS.iter().any(|word| command.contains_str(word))
        };
        self.arguments().take(ARGUMENT_TOKENS).filter(is_file).filter(move |_| may_print()).map(move |at| {
            self.named(Inclusion::Listing(0), at - usize::from(tokens.is_named(at - 1, "jobname"))..at + 1)
        })
    }

    fn read(self, kind: Inclusion) -> Vec<Include> {
        let tokens = self.tokens;
        let option = tokens.delimited(self.index + 1, b'[').map(|(option, _)| tokens.source(&option.tokens));
        let first = tokens.after_options(self.index + 1);
        let (extra, next) = match kind {
            Inclusion::Import(_) => tokens.word(first).map_or((None, first), |(folder, next)| (Some(folder), next)),
            Inclusion::Listing(before) | Inclusion::Later(before) => {
                (option, (0..before).fold(first, |at, _| tokens.after(at)))
            }
            _ => (option, first),
        };
        let found: Vec<_> = match (kind, tokens.group(next)) {
            (Inclusion::Library(pattern), _) if !pattern.contains('*') => vec![self.library(pattern, next..next)],
            (Inclusion::Library(pattern), Some(list)) => {
                self.listed(list).map(|name| self.library(pattern, name)).collect()
            }
            (Inclusion::Package, Some(list)) => self.listed(list).map(|name| self.named(kind, name)).collect(),
            (_, Some(name)) if !name.is_empty() => vec![self.named(kind, name)],
            (Inclusion::Input | Inclusion::Optional, None) => self.unbraced(kind, next).into_iter().collect(),
            _ => Vec::new(),
        };
        found.into_iter().map(|include| Include { extra: readable(extra.unwrap_or_default()), ..include }).collect()
    }

    fn listed(self, list: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.tokens.items(list).filter(|name| !name.is_empty())
    }

    /// TeX's own syntax, `\input name `, for the name that begins at `start`.
    fn unbraced(self, kind: Inclusion, start: usize) -> Option<Include> {
        let tokens = self.tokens;
        let span = tokens.span(start);
        match tokens.kind(start)? {
            _ if copy_of(tokens, self.index).is_some()
                || tokens.name_before(self.index, 1).and_then(role).is_some_and(Role::defines) =>
            {
                None
            }
            Kind::Text if kind == Inclusion::Input => {
                let length = tokens.bytes(start).iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
                Some(self.include(kind, span.start..span.start + length))
            }
            Kind::Parameter | Kind::Command if tokens.name(start).and_then(role).is_none() => {
                Some(Include { suffix: Some(String::new()), ..self.include(kind, span.start..span.start) })
            }
            _ => None,
        }
    }

    /// The include whose name the tokens of `name` spell.
    fn named(self, kind: Inclusion, name: Range<usize>) -> Include {
        let (tokens, span) = (self.tokens, self.tokens.extent(&name));
        let varies = |&at: &usize| !tokens.is_literal(at..at + 1) || tokens.is(at, Kind::Close);
        let mut variable = name.filter(varies).filter(|&at| !tokens.is_named(at, "jobname"));
        let Some(first) = variable.next() else { return self.include(kind, span) };
        let after = tokens.span(variable.next_back().unwrap_or(first) + 1).start.min(span.end);
        Include { suffix: Some(self.text(after..span.end)), ..self.include(kind, span.start..tokens.span(first).start) }
    }

    /// The file that `pattern` makes of `name`, as `beamertheme*.sty` does for `\usetheme`.
    fn library(self, pattern: &'static str, name: Range<usize>) -> Include {
        let (kind, pattern) = match pattern.strip_suffix(".sty") {
            Some(package) => (Inclusion::Package, package),
            None => (Inclusion::Library(pattern), pattern),
        };
        let (before, after) = pattern.split_once('*').unwrap_or((pattern, ""));
        let include = self.named(kind, name);
        match &include.suffix {
            None => Include { name: format!("{before}{}{after}", include.name), ..include },
            Some(suffix) => Include {
                name: format!("{before}{}", include.name),
                suffix: Some(format!("{suffix}{after}")),
                ..include
            },
        }
    }
}

fn has_source_extension(name: &[u8]) -> bool {
    let extension = name.rsplit_once_str(".").map(|(_, extension)| extension);
    DOCUMENTS.iter().chain(PACKAGES).any(|known| Some(known.as_bytes()) == extension)
}
