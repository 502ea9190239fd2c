//! Variables, and a record of what is certain about each at every point of a document.

use rustc_hash::FxHashMap;

use crate::scope::{DefinitionId, Place};
use crate::tex::Value;

/// Which values are put into expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Inline {
    #[default]
    Nothing,
    Supplied,
    All,
}

impl Inline {
    pub fn of(all: bool, supplied: bool) -> Self {
        match (all, supplied) {
            (true, _) => Self::All,
            (_, true) => Self::Supplied,
            _ => Self::Nothing,
        }
    }
}

/// Something that has a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Command(Vec<u8>),
    Counter(Vec<u8>),
}

/// A value that the user vouches for.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub variable: Variable,
    pub value: Value,
}

/// What is certain about a variable: its value, or for a macro the definition in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CertainValue {
    Value(Value),
    Definition(DefinitionId),
}

/// What was known when.
#[derive(Debug, Default)]
pub(super) struct Timeline {
    /// For each variable, the times at which what is known of it changed.
    pub(super) history: FxHashMap<Variable, Vec<(usize, Option<CertainValue>)>>,
    /// For each file, the commands at which another time was reached, with that time.
    pub(super) times: Vec<Vec<(usize, usize)>>,
    /// When `\begin{document}` was.
    pub(super) body: Option<usize>,
}

impl Timeline {
    /// Notes that the walk comes to `command` at `time`.
    pub(super) fn reach(&mut self, command: Place, time: usize) {
        let times = &mut self.times[command.file];
        if times.last().is_none_or(|&(_, last)| last != time) {
            times.push((command.token, time));
        }
    }

    /// When `command` was reached.
    pub(super) fn time_of(&self, command: Place) -> Option<usize> {
        let times = &self.times[command.file];
        times[..times.partition_point(|&(token, _)| token <= command.token)].last().map(|&(_, time)| time)
    }

    pub(super) fn at(&self, variable: &Variable, time: usize) -> Option<CertainValue> {
        let history = self.history.get(variable)?;
        history[..history.partition_point(|&(when, _)| when <= time)].last()?.1
    }
}
