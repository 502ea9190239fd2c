//! Runs a program that may have to be stopped.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use process_wrap::std::CommandWrap;

use super::interrupt;

/// How often a wait looks up to see whether the program has ended, or the user has interrupted.
const POLL: Duration = Duration::from_millis(5);

/// How `command` ends; `None` if it had to be ended, since it `is_past_limit` or by an interrupt. Whatever it has started
/// is then ended too: TeX starts programs that make fonts, and on Windows `pdflatex` itself only starts the engine.
pub(super) fn run(mut command: Command, is_past_limit: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut with_children = CommandWrap::from(command);
    #[cfg(unix)]
    with_children.wrap(process_wrap::std::ProcessGroup::leader());
    #[cfg(windows)]
    with_children.wrap(process_wrap::std::JobObject);
    let mut child = with_children.spawn()?;
    while !is_past_limit() && !interrupt::is_interrupted() {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(POLL);
    }
    child.kill().map(|()| None)
}
