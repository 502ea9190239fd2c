//! Makes the changes of a run, or shows them.

use std::io::{self, Write};
use std::path::Path;

use super::selection::Run;
use super::terminal::{self, Output};
use super::write;
use crate::disk::relative;
use crate::project::{Reviewed, each, path_text};
use crate::report::{escape, unified_diff};
use crate::syntax::Encoding;

/// What to do with changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delivery {
    /// Into the files, or to standard output if the text came from standard input.
    Write,
    Diff,
    /// Only list the files that would change.
    List,
}

impl Delivery {
    pub fn of(diff: bool, check: bool) -> Self {
        match (diff, check) {
            (true, _) => Self::Diff,
            (_, true) => Self::List,
            _ => Self::Write,
        }
    }
}

/// Delivers the changes of `run`. A file that cannot be written leaves the run, and adds to its errors.
pub(super) fn deliver(run: &mut Run, delivery: Delivery, quiet: bool, out: &mut Output) -> io::Result<()> {
    let mut changed = run.files.iter().filter(|file| file.report.has_changes());
    match delivery {
        Delivery::List => changed.try_for_each(|file| writeln!(out, "{}", escape(&path_text(&file.target.shown))))?,
        Delivery::Diff => changed.try_for_each(|file| print_diff(file, quiet, out))?,
        Delivery::Write if run.is_piped() => {
            run.files.iter().try_for_each(|file| out.write_all(&file.target.file.stored(&file.edited_text())))?;
        }
        Delivery::Write => {
            let mut failures = each(&run.files, |file| save(file, write::replace).err()).into_iter();
            run.files.retain(|_| failures.next().flatten().map(|error| run.errors.push(error)).is_none());
        }
    }
    out.flush()
}

/// Why some file of `run` cannot be written, if so. Calc must not go while a file that needs it stays as it is.
pub(super) fn obstacle_to_writing(run: &Run, delivery: Delivery) -> Option<String> {
    let writes_files = delivery == Delivery::Write && !run.is_piped();
    run.files.iter().filter(|_| writes_files).find_map(|file| save(file, write::rehearse).err())
}

fn save(reviewed: &Reviewed, write: fn(&Path, &[u8], &[u8]) -> io::Result<()>) -> Result<(), String> {
    let file = &reviewed.target.file;
    if !reviewed.report.has_changes() {
        return Ok(());
    }
    write(&file.path, &file.stored(reviewed.text()), &file.stored(&reviewed.edited_text()))
        .map_err(|error| format!("cannot write {}: {error}", path_text(&reviewed.target.shown)))
}

fn print_diff(reviewed: &Reviewed, quiet: bool, out: &mut Output) -> io::Result<()> {
    let target = &reviewed.target;
    if target.file.encoding != Encoding::Bytes && !quiet {
        let name = escape(&path_text(&target.shown));
        terminal::say(&format!("{name} is UTF-16: its diff is shown in UTF-8, and cannot be applied"));
    }
    // git does not patch through a link.
    let path = relative(if target.link == target.file.path { &target.shown } else { &target.file.path });
    let edits = reviewed.report.edits(|_| true);
    out.write_all(&unified_diff(&path, reviewed.text(), &reviewed.edited_text(), &edits, out.screen))
}
