//! A file as a flat list of tokens in which each opening delimiter knows its partner.

use std::ops::Range;

use super::{Span, line_end};

/// What a token is. White space and comments are no tokens: they lie in the gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A control word or control symbol.
    Command,
    Open,
    Close,
    /// `#1`, `##2` and so on.
    Parameter,
    /// One of `[ ] ( ) < > , = * $ &`.
    Mark(u8),
    /// A run of any other characters, with the blanks between them.
    Text,
    /// Text that TeX does not run.
    Verbatim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The index of the matching delimiter, or `NO_MATE`.
    pub mate: u32,
}

pub(super) const NO_MATE: u32 = u32::MAX;

/// The tokens of one file. A lookup past the end gives `None` or nothing, so callers may look ahead freely.
#[derive(Debug, Default)]
pub(crate) struct Tokens<'a> {
    pub text: &'a [u8],
    pub(super) list: Vec<Token>,
    /// The indices of the commands, and of the parameters.
    pub(super) commands: Vec<u32>,
    pub(super) parameters: Vec<u32>,
    /// Text that may be printed as it stands, in order.
    pub(super) shown: Vec<Span>,
    /// The characters that open verbatim text.
    pub short_verb: Vec<u8>,
    /// Where expl3 syntax holds, in order.
    pub(super) expl3: Vec<Span>,
}

fn covers(spans: &[Span], offset: usize) -> bool {
    spans.get(spans.partition_point(|span| span.end <= offset)).is_some_and(|span| span.start <= offset)
}

impl<'a> Tokens<'a> {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn kind(&self, index: usize) -> Option<Kind> {
        self.list.get(index).map(|token| token.kind)
    }

    pub fn is(&self, index: usize, kind: Kind) -> bool {
        self.kind(index) == Some(kind)
    }

    pub fn span(&self, index: usize) -> Span {
        self.list.get(index).map_or(self.text.len()..self.text.len(), |token| token.start as usize..token.end as usize)
    }

    /// The bytes from the first to the last of `range`.
    pub fn extent(&self, range: &Range<usize>) -> Span {
        let start = self.span(range.start).start;
        start..if range.is_empty() { start } else { self.span(range.end - 1).end }
    }

    pub fn bytes(&self, index: usize) -> &'a [u8] {
        &self.text[self.span(index)]
    }

    pub fn source(&self, range: &Range<usize>) -> &'a [u8] {
        &self.text[self.extent(range)]
    }

    /// The white space and comments before a token.
    pub fn gap(&self, index: usize) -> Span {
        index.checked_sub(1).map_or(0, |previous| self.span(previous).end)..self.span(index).start
    }

    /// Whether that gap begins with white space, and not with a comment, which would hide it.
    pub fn follows_space(&self, index: usize) -> bool {
        self.text[self.gap(index)].first().is_some_and(u8::is_ascii_whitespace)
    }

    /// A command's name, without the backslash.
    pub fn name(&self, index: usize) -> Option<&'a [u8]> {
        let token = self.list.get(index).filter(|token| token.kind == Kind::Command)?;
        Some(&self.text[token.start as usize + 1..token.end as usize])
    }

    /// The name of the token that is `steps` before `index`, if that is a command.
    pub fn name_before(&self, index: usize, steps: usize) -> Option<&'a [u8]> {
        self.name(index.checked_sub(steps)?)
    }

    pub fn is_named(&self, index: usize, name: &str) -> bool {
        self.name(index) == Some(name.as_bytes())
    }

    /// Whether `other` has the same tokens, whatever is shown.
    pub fn has_same_list(&self, other: &Self) -> bool {
        self.list == other.list && self.expl3 == other.expl3
    }

    /// The index and name of each command.
    pub fn commands(&self) -> impl Iterator<Item = (usize, &'a [u8])> {
        self.commands.iter().filter_map(|&index| Some((index as usize, self.name(index as usize)?)))
    }

    /// The same, and among them each key that ends in a handler, with that handler: `.code` for `gap/.code=`.
    pub fn commands_and_handlers(&self) -> impl Iterator<Item = (usize, &'a [u8])> {
        self.list.iter().enumerate().filter_map(|(index, token)| match token.kind {
            Kind::Command => Some((index, self.name(index)?)),
            Kind::Mark(b'=') if self.is(index.wrapping_sub(1), Kind::Text) => {
                let key = self.bytes(index - 1);
                Some((index - 1, &key[memchr::memrchr(b'.', key)?..]))
            }
            _ => None,
        })
    }

    /// The index of each parameter.
    pub fn parameters(&self) -> impl Iterator<Item = usize> {
        self.parameters.iter().map(|&index| index as usize)
    }

    /// The index and name of each command in `range`.
    pub fn commands_in(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &'a [u8])> {
        let first = self.commands.partition_point(|&index| (index as usize) < range.start);
        let indices =
            self.commands[first..].iter().map(|&index| index as usize).take_while(move |&index| index < range.end);
        indices.filter_map(|index| Some((index, self.name(index)?)))
    }

    /// The partner of a brace, bracket, parenthesis or angle bracket.
    pub fn mate(&self, index: usize) -> Option<usize> {
        self.list.get(index).filter(|token| token.mate != NO_MATE).map(|token| token.mate as usize)
    }

    /// The index after the token at `index`, or after the whole group that it opens.
    pub fn after(&self, index: usize) -> usize {
        self.mate(index).filter(|_| self.is(index, Kind::Open)).unwrap_or(index) + 1
    }

    /// The indices in `range` that are outside any braces; a group is represented by its `{`.
    pub fn level(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&index| Some(self.after(index)))
            .take_while(move |&index| index < range.end)
    }

    /// The first token that starts at or after `offset`.
    pub fn index_at(&self, offset: usize) -> usize {
        self.list.partition_point(|token| (token.start as usize) < offset)
    }

    /// The index of each token that TeX is taken not to run.
    pub fn verbatim(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&index| self.is(index, Kind::Verbatim))
    }

    pub fn is_shown(&self, offset: usize) -> bool {
        covers(&self.shown, offset)
    }

    pub fn is_expl3(&self, offset: usize) -> bool {
        covers(&self.expl3, offset)
    }

    /// Whether a blank line, which TeX reads as `\par`, stands before a token.
    pub fn follows_blank_line(&self, index: usize) -> bool {
        let gap = self.gap(index);
        if gap.len() < 2 || self.is_expl3(gap.start) {
            return false;
        }
        let mut line_is_blank = false;
        gap.into_iter().any(|at| match self.text[at..] {
            [b' ' | b'\t', ..] | [b'\r', b'\n', ..] => false,
            [b'\r' | b'\n', ..] => std::mem::replace(&mut line_is_blank, true),
            _ => {
                line_is_blank = false;
                false
            }
        })
    }

    /// The comment that holds `offset`, if one does.
    pub fn comment_at(&self, offset: usize) -> Option<Span> {
        let gap = self.gap(self.index_at(offset));
        let start = gap.start.max(gap.start + super::line_start(self.text.get(gap.start..offset)?, offset - gap.start));
        comments(self.text, start..gap.end).next().filter(|comment| comment.contains(&offset))
    }
}

/// The comments in a gap, without their line ends.
pub(crate) fn comments(text: &[u8], gap: Span) -> impl Iterator<Item = Span> {
    let mut at = gap.start;
    std::iter::from_fn(move || {
        let start = at + memchr::memchr(b'%', text.get(at..gap.end)?)?;
        at = line_end(&text[..gap.end], start);
        Some(start..at)
    })
}
