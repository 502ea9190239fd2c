//! Which file TeX is reading, and where in the author's files that is.

use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};

use crate::prove::FileInDocument;
use crate::scope::FileId;
use crate::syntax::{Span, line_end};
use crate::typeset::draft::DraftDocument;
use crate::typeset::job::MAIN;

struct OpenFile {
    name: String,
    /// If it is one that findings can stand in.
    id: Option<FileId>,
    /// The line of the file before at which it was opened.
    opened_at: usize,
}

pub(super) struct OpenFiles<'a> {
    document: DraftDocument<'a>,
    stack: Vec<OpenFile>,
}

/// Some lines of one of the author's files.
pub(super) struct Position<'a> {
    pub view: FileInDocument<'a, 'a>,
    pub lines: RangeInclusive<usize>,
    /// As `file:line`, if TeX was really in another file that these lines bring in.
    pub elsewhere: Option<String>,
}

impl<'a> OpenFiles<'a> {
    pub fn new(document: DraftDocument<'a>) -> Self {
        Self { document, stack: Vec::new() }
    }

    pub fn open(&mut self, name: &str, opened_at: usize) {
        let parts = Path::new(name).components().filter(|part| matches!(part, Component::Normal(_)));
        let (ending, files) = (parts.collect::<PathBuf>(), &self.document.files.files);
        let fitting = (0..files.len())
            .filter(|&id| files[id].path.ends_with(&ending) || files[id].path.with_extension("").ends_with(&ending));
        let id = if name == MAIN { Some(0) } else { fitting.min_by_key(|&id| files[id].path.as_os_str().len()) };
        let id = id.filter(|&id| id == 0 || self.document.may_change(&files[id].path));
        self.stack.push(OpenFile { name: name.into(), id, opened_at });
    }

    pub fn close(&mut self) {
        self.stack.pop();
    }

    /// Whether the file that TeX calls `name` is the one that it is known to be reading.
    pub fn is_in(&self, name: &str) -> bool {
        self.stack.last().is_some_and(|file| Path::new(name).file_stem() == Path::new(&file.name).file_stem())
    }

    pub fn position(&self, first: usize, last: usize) -> Position<'a> {
        let view = |file| FileInDocument { analysis: self.document.analysis, file };
        let own = self.stack.iter().rposition(|file| file.id.is_some());
        let file = own.and_then(|at| self.stack[at].id).unwrap_or(0);
        match (self.stack.get(own.map_or(0, |at| at + 1)), self.stack.last()) {
            (Some(next), Some(innermost)) => {
                let line = next.opened_at.max(1);
                Position {
                    view: view(file),
                    lines: line..=line,
                    elsewhere: Some(format!("{}:{}", innermost.name, first.min(last))),
                }
            }
            // A paragraph may have begun in another file.
            _ => Position { view: view(file), lines: first.min(last).max(1)..=last.max(1), elsewhere: None },
        }
    }
}

impl Position<'_> {
    fn span_of(&self, line: usize) -> Span {
        self.view.scope().lines(self.view.file).span(line)
    }

    /// The text of the first of its lines that has some.
    pub fn first_line(&self) -> Span {
        let text = self.view.tokens().text;
        let start = self.span_of(*self.lines.start()).start;
        let start = self
            .view
            .tokens()
            .span(self.view.tokens().index_at(start))
            .start
            .min(self.span_of(*self.lines.end()).end.saturating_sub(1))
            .max(start);
        start..start + text[start..line_end(text, start)].trim_ascii_end().len()
    }

    /// Its bytes, from the start of any construct that ends in its first line. TeX reads a frame or an argument whole
    /// before it sets it, and then knows only the last line.
    pub fn reach(&self) -> Span {
        let (tokens, first) = (self.view.tokens(), self.span_of(*self.lines.start()));
        let in_line = tokens.index_at(first.start)..tokens.index_at(first.end);
        let closed = self
            .view
            .structure()
            .ancestors(in_line.start)
            .take_while(|node| node.close.is_some_and(|close| in_line.contains(&close)));
        let is_document = |open: usize| tokens.bytes(open + 2) == b"document";
        let start = closed
            .filter(|node| !is_document(node.open))
            .last()
            .map_or(first.start, |node| tokens.span(node.open).start);
        start..self.span_of(*self.lines.end()).end
    }
}
