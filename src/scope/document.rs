//! The files that TeX reads for one document, and how they name each other.

use std::sync::Arc;

use crate::facts::{Inclusion, Role, role};
use crate::syntax::{Kind, Span, Tokens, readable};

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
pub(crate) fn includes(tokens: &Tokens) -> Vec<Include> {
    let mut found = Vec::new();
    for (index, name) in tokens.commands(0..tokens.len()) {
        if let Some(Role::Include(kind)) = role(name) {
            read(tokens, index, kind, &mut found);
        }
    }
    found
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
