//! Makes the changes of a run, or shows them.

use std::io::{self, Write};

use super::terminal::{self, Output};
use super::transaction::{self, OnFailure};
use crate::disk::relative;
use crate::project::{Change, path_text};
use crate::report::{escape, unified_diff};
use crate::syntax::Encoding;

/// What to do with changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delivery {
    Write(OnFailure),
    /// The whole text to standard output, since it came from standard input.
    Pipe,
    Diff,
    /// Only list the files that would change.
    List,
}

impl Delivery {
    /// What `--diff` and `--check` ask for, and else `otherwise`.
    pub fn of(diff: bool, check: bool, otherwise: Self) -> Self {
        match (diff, check) {
            (true, _) => Self::Diff,
            (_, true) => Self::List,
            _ => otherwise,
        }
    }

    pub fn is_preview(self) -> bool {
        matches!(self, Self::Diff | Self::List)
    }
}

/// Delivers `changes`. Returns what could not be written.
pub(super) fn deliver(
    changes: &[Change],
    delivery: Delivery,
    quiet: bool,
    out: &mut Output,
) -> io::Result<transaction::Failures> {
    let mut effective = changes.iter().filter(|change| !change.is_empty());
    match delivery {
        Delivery::Write(on_failure) => return Ok(transaction::write(changes, on_failure)),
        Delivery::Pipe => {
            changes.iter().try_for_each(|change| out.write_all(&change.target.file.stored(change.text())))?;
        }
        Delivery::Diff => effective.try_for_each(|change| print_diff(change, quiet, out))?,
        Delivery::List => {
            effective.try_for_each(|change| writeln!(out, "{}", escape(&path_text(&change.target.shown))))?;
        }
    }
    out.flush().map(|()| transaction::Failures::default())
}

fn print_diff(change: &Change, quiet: bool, out: &mut Output) -> io::Result<()> {
    let target = &change.target;
    if target.file.encoding != Encoding::Bytes && !quiet {
        let name = escape(&path_text(&target.shown));
        terminal::say(&format!("{name} is UTF-16: its diff is shown in UTF-8, and cannot be applied"));
    }
    // git does not patch through a link.
    let path = relative(if target.link == target.file.path { &target.shown } else { &target.file.path });
    out.write_all(&unified_diff(&path, change.old(), change.text(), change.patch.edits(), out.screen))
}
