//! Between bytes and the editor's lines and columns.

use lsp_types::{Position, Range};

use crate::syntax::Span;

/// What the editor counts in a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Columns {
    #[default]
    Utf16,
    Utf8,
}

pub(super) struct Positions<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    columns: Columns,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, columns: Columns) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self { text, line_starts: std::iter::once(0).chain(ends.map(|end| end + 1)).collect(), columns }
    }

    fn width(&self, character: char) -> usize {
        if self.columns == Columns::Utf8 { character.len_utf8() } else { character.len_utf16() }
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Where the line that holds `offset` begins.
    pub fn line_start(&self, offset: usize) -> usize {
        self.line_starts[self.line_of(offset)]
    }

    fn position(&self, offset: usize) -> Position {
        let before = &self.text[self.line_start(offset)..offset];
        let count = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Position::new(count(self.line_of(offset)), count(before.chars().map(|character| self.width(character)).sum()))
    }

    pub fn range(&self, span: &Span) -> Range {
        let (start, end) = (self.text.floor_char_boundary(span.start), self.text.ceil_char_boundary(span.end));
        Range::new(self.position(start), self.position(end))
    }

    /// A position past the end of its line stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else { return self.text.len() };
        let mut column = 0;
        let is_there = |&(_, character): &(usize, char)| {
            column += self.width(character);
            column > position.character as usize || matches!(character, '\r' | '\n')
        };
        self.text[start..].char_indices().find(is_there).map_or(self.text.len(), |(at, _)| start + at)
    }
}
