//! The paragraph that is being read: whether it is indented, and which things stand side by side in it.

use super::extent::Extent;
use super::layout::{Run, Set};
use crate::scope::FileId;
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Position {
    /// Between paragraphs. The next is indented.
    Between,
    /// After a heading, or something that may be one.
    #[default]
    AfterHeading,
    /// The next paragraph is indented only if a blank line comes first.
    AfterList,
    LineStart,
    Within,
    /// After a command that may have done anything.
    Unknown,
}

#[derive(Debug, Default)]
pub(super) struct Paragraph {
    pub position: Position,
    pub runs: Vec<Run>,
    /// Whether the next thing joins the last run.
    is_run_open: bool,
    /// The spaces since the last run, if nothing else has come.
    joint: Option<Vec<(FileId, Span)>>,
    /// Whether it holds anything but things.
    pub has_more: bool,
    /// Whether it holds a command that may move things into the margin, or one that may take a later group.
    pub makes_room: bool,
    pub has_unknown: bool,
}

impl Paragraph {
    pub fn at(position: Position) -> Self {
        Self { position, ..Self::default() }
    }

    /// `run` is the one that `thing` begins if it joins none, with the indent of a paragraph there.
    pub fn add(&mut self, thing: Set, mut run: Run) {
        if !self.is_run_open {
            let is_unindented = run.indent.value() == Some(0);
            (run.indent, run.beside) = match self.position {
                Position::Between => (run.indent, run.beside),
                Position::LineStart => (Extent::default(), run.beside),
                Position::AfterHeading | Position::AfterList if is_unindented => (run.indent, run.beside),
                _ => (Extent::default(), Extent::SOME),
            };
            self.runs.push(Run { joint: self.joint.take(), ..run });
        }
        if let Some(last) = self.runs.last_mut() {
            last.things.push(thing);
        }
        (self.position, self.is_run_open, self.joint) = (Position::Within, true, Some(Vec::new()));
    }

    /// Whether a space here would stand after a thing.
    pub fn follows_thing(&self) -> bool {
        self.joint.is_some()
    }

    /// A place where the line may break. `space` is its source, unless it may shrink to nothing.
    pub fn space(&mut self, space: Option<(FileId, Span)>) {
        self.is_run_open = false;
        if let Some(joint) = &mut self.joint {
            joint.extend(space);
        }
    }

    /// Anything else comes, and leaves the paragraph at `position`.
    pub fn other(&mut self, position: Position) {
        if let Some(last) = self.runs.last_mut().filter(|_| self.is_run_open && position != Position::LineStart) {
            last.beside = Extent::SOME;
        }
        (self.position, self.is_run_open, self.joint, self.has_more) = (position, false, None, true);
    }

    /// Gives the runs, and begins the next paragraph.
    pub fn end(&mut self) -> Vec<Run> {
        let next = match self.position {
            Position::AfterHeading | Position::Unknown => Position::AfterHeading,
            _ => Position::Between,
        };
        let ended = std::mem::replace(self, Self::at(next));
        if ended.makes_room { Vec::new() } else { ended.runs }
    }
}
