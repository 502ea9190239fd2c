//! The files that TeX reads for one document, and how they name each other.

use std::sync::Arc;

use bstr::ByteSlice;

use crate::facts::{Inclusion, Role, role};
use crate::syntax::{Kind, Span, Tokens, readable};

/// The extensions of the files that are rewritten: those of documents, and then those of packages.
pub(crate) const SOURCES: &[&str] = &["tex", "ltx", "sty", "cls"];
pub(crate) const DOCUMENTS: &[&str] = SOURCES.split_at(2).0;
/// The extensions of the files that are read as packages.
pub(crate) const PACKAGES: &[&str] = &["sty", "cls", "clo", "def", "cfg"];

/// Whether `name` ends like that of a file that is rewritten.
pub(super) fn is_source_name(name: &[u8]) -> bool {
    SOURCES.iter().any(|extension| name.strip_suffix(extension.as_bytes()).is_some_and(|stem| stem.ends_with(b".")))
}

/// An index into [`Document::members`].
pub(crate) type FileId = usize;

/// A file's text, decoded.
#[derive(Debug)]
pub(crate) struct Source {
    /// How messages refer to it.
    pub name: String,
    pub text: Vec<u8>,
    /// Whether it is a package or class: `@` is a letter, and documents that we do not see may use it.
    pub package: bool,
}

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

/// A file in a document.
#[derive(Debug)]
pub(crate) struct Member {
    pub source: Arc<Source>,
    /// Its includes in order, each with the members that it leads to.
    pub includes: Vec<(Include, Vec<FileId>)>,
}

/// A main file and all that it includes. Each file comes after the first that includes it.
#[derive(Debug, Default)]
pub(crate) struct Document {
    pub members: Vec<Member>,
}

impl Document {
    /// A document of one file, whose includes lead nowhere.
    pub fn alone(source: Arc<Source>, tokens: &Tokens) -> Self {
        let includes = includes(tokens).into_iter().map(|include| (include, Vec::new())).collect();
        Self { members: vec![Member { source, includes }] }
    }
}

/// The includes of a file, in order.
pub(super) fn includes(tokens: &Tokens) -> Vec<Include> {
    let mut found = Vec::new();
    for (index, name) in tokens.commands() {
        match role(name) {
            Some(Role::Include(kind)) => drop(read(tokens, index, kind, &mut found)),
            None if matches!(tokens.kind(index + 1), Some(Kind::Open | Kind::Mark(b'[' | b'*'))) => {
                suspected_listings(tokens, index, &mut found);
            }
            _ => {}
        }
    }
    found
}

/// Parts of a name which suggest that a command prints a file.
const SUGGESTIVE: [&str; 8] = ["verb", "list", "input", "code", "source", "minted", "example", "show"];

/// A command that we do not know may print any LaTeX file that its arguments name in full.
fn suspected_listings(tokens: &Tokens, index: usize, found: &mut Vec<Include>) {
    let is_file = |&at: &usize| tokens.is(at, Kind::Text) && is_source_name(tokens.bytes(at));
    for at in (index + 1..tokens.after_arguments(index + 1)).take(40).filter(is_file) {
        if SUGGESTIVE.iter().any(|part| tokens.bytes(index).to_ascii_lowercase().contains_str(part)) {
            let (span, text) = (tokens.span(at), readable(tokens.bytes(at)));
            let (name, suffix, span) = if tokens.is_named(at - 1, "jobname") {
                (String::new(), Some(text), tokens.span(at - 1).start..tokens.span(at - 1).start)
            } else {
                (text, None, span)
            };
            found.push(Include {
                offset: tokens.span(index).start,
                kind: Inclusion::Listing(0),
                name,
                suffix,
                span,
                extra: String::new(),
            });
        }
    }
}

fn read(tokens: &Tokens, index: usize, kind: Inclusion, found: &mut Vec<Include>) -> Option<()> {
    let offset = tokens.span(index).start;
    let mut extra = tokens.delimited(index + 1, b'[').map_or(&[][..], |(option, _)| tokens.source(&option.tokens));
    let mut next = tokens.after_options(index + 1);
    match kind {
        Inclusion::Import(_) => (extra, next) = tokens.word(next)?,
        Inclusion::Listing(before) => next = (0..before).fold(next, |at, _| tokens.after(at)),
        _ => {}
    }
    let mut add = |span: Span, suffix: Option<Span>| {
        let text = |span: Span| readable(&tokens.text[span]).replace('"', "");
        found.push(Include {
            offset,
            kind,
            name: text(span.clone()),
            suffix: suffix.map(text),
            span,
            extra: readable(extra),
        });
    };
    let Some(group) = tokens.group(next) else {
        // TeX's own syntax: `\input name `.
        let span = tokens.span(next);
        let length = tokens.bytes(next).iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        return (kind == Inclusion::Input && tokens.is(next, Kind::Text))
            .then(|| add(span.start..span.start + length, None));
    };
    let names: Vec<_> = if kind == Inclusion::Package { tokens.items(group).collect() } else { vec![group] };
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        let span = tokens.extent(&name);
        let mut variable = name.filter(|&at| !tokens.is_literal(at..at + 1) || tokens.is(at, Kind::Close));
        match variable.next() {
            Some(first) => {
                let last = variable.next_back().unwrap_or(first);
                add(span.start..tokens.span(first).start, Some(tokens.span(last + 1).start.min(span.end)..span.end));
            }
            None => add(span, None),
        }
    }
    Some(())
}
