//! Turns offsets in decoded text into what users count.

use super::{Encoding, Lines, Span, readable, without_mark};

/// Asked in order, it reads the text once.
pub(crate) struct Locator<'a> {
    text: &'a [u8],
    encoding: Encoding,
    lines: Lines,
    /// The last offset asked for, with its column; and with its offset in the stored bytes.
    column: (usize, usize),
    stored: (usize, usize),
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a [u8], encoding: Encoding) -> Self {
        Self { text, encoding, lines: Lines::new(text), column: (0, 1), stored: (0, 0) }
    }

    /// The line and the character in it, both from 1.
    pub fn locate(&mut self, offset: usize) -> (usize, usize) {
        let line = self.lines.number(offset);
        let start = self.lines.span(line).start;
        let (from, column) = if (start..=offset).contains(&self.column.0) { self.column } else { (start, 1) };
        let passed = &self.text[from..offset];
        let passed = if from == 0 { without_mark(passed) } else { passed };
        self.column = (offset, column + readable(passed).chars().count());
        (line, self.column.1)
    }

    /// `span` in the stored bytes.
    pub fn stored(&mut self, span: &Span) -> Span {
        let (from, stored) = if self.stored.0 <= span.start { self.stored } else { (0, 0) };
        self.stored = (span.start, stored + self.encoding.encode(&self.text[from..span.start]).len());
        self.stored.1..self.stored.1 + self.encoding.encode(&self.text[span.clone()]).len()
    }
}
