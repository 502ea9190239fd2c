//! Lines, which may end in LF, CRLF or CR.

use super::Span;

/// Where the line that holds `offset` begins.
pub(crate) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text[..offset]).map_or(0, |at| at + 1)
}

/// Where the line that holds `offset` ends, before its line end.
pub(crate) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text[offset..]).map_or(text.len(), |at| offset + at)
}

/// The line end that `text` uses first.
pub(crate) fn newline_of(text: &[u8]) -> &'static str {
    match &text[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// Finds lines by offset.
#[derive(Debug)]
pub(crate) struct Lines {
    starts: Vec<usize>,
    length: usize,
}

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        let ends = memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n"));
        Self { starts: std::iter::once(0).chain(ends.map(|at| at + 1)).collect(), length: text.len() }
    }

    /// The line of `offset`, counted from 1.
    pub fn number(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The bytes of line `number`, with its line end. Past the last line the span is empty.
    pub fn span(&self, number: usize) -> Span {
        let start = |index: usize| self.starts.get(index).copied().unwrap_or(self.length);
        start(number - 1)..start(number)
    }
}
