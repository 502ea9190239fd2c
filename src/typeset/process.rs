//! Runs a program within a time limit.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::interrupt;

/// How often a wait looks up to see whether the user has interrupted.
const POLL: Duration = Duration::from_millis(50);

/// How `command` ends; `None` if it had to be ended, at the time limit or by an interrupt.
pub(super) fn run(mut command: Command, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let start = Instant::now();
    while start.elapsed() < limit && !interrupt::is_interrupted() {
        if let Some(status) = child.wait_timeout(POLL)? {
            return Ok(Some(status));
        }
    }
    child.kill()?;
    child.wait().map(|_| None)
}
