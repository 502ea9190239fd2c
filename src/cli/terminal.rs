//! Standard output and error. Text from users' files passes through [`escape`] before it is shown.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use anstyle::AnsiColor;
use indicatif::{ProgressBar, ProgressStyle};

use crate::project::path_text;
use crate::report::{Screen, escape};

/// Between two lines of progress in a log.
const LINE_INTERVAL: Duration = Duration::from_secs(10);

/// Bytes of output that are gathered before they are written.
const BUFFER_SIZE: usize = 1 << 16;
const SPINNER_STEP: Duration = Duration::from_millis(120);

/// Standard output. Once the reader has gone, the rest is dropped without a word.
pub(super) struct Output {
    stream: BufWriter<io::Stdout>,
    closed: bool,
    pub screen: Screen,
}

impl Output {
    pub fn new() -> Self {
        let stdout = io::stdout();
        let colour = anstream::AutoStream::choice(&stdout) != anstream::ColorChoice::Never;
        Self {
            screen: Screen { is_terminal: stdout.is_terminal(), colour },
            closed: false,
            stream: BufWriter::with_capacity(BUFFER_SIZE, stdout),
        }
    }

    fn unless_closed<T>(
        &mut self,
        otherwise: T,
        action: impl FnOnce(&mut BufWriter<io::Stdout>) -> io::Result<T>,
    ) -> io::Result<T> {
        match (!self.closed).then(|| action(&mut self.stream)) {
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.closed = true;
                Ok(otherwise)
            }
            result => result.unwrap_or(Ok(otherwise)),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(bytes.len(), |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed((), Write::flush)
    }
}

/// Writes a line, which is escaped already, to standard error. If that fails there is nobody to tell.
pub(super) fn say(line: &str) {
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(super) fn error(message: &str) {
    let style = AnsiColor::Red.on_default().bold();
    say(&format!("{style}error{style:#}: {}", escape(message)));
}

/// The message for a file that cannot be read.
pub(super) fn cannot_read(path: &Path, why: impl Display) -> String {
    format!("cannot read {}: {why}", path_text(path))
}

/// A progress bar that appears on a terminal once the work has taken a while.
pub(super) struct Progress {
    label: &'static str,
    total: u64,
    done: AtomicU64,
    due: Option<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(label: &'static str, total: usize, quiet: bool, delay: Duration) -> Self {
        let due = (!quiet && io::stderr().is_terminal()).then(|| Instant::now() + delay);
        let progress = Self { label, total: total as u64, done: AtomicU64::new(0), due, bar: OnceLock::new() };
        progress.advance(0);
        progress
    }

    pub fn advance(&self, steps: usize) {
        let done = self.done.fetch_add(steps as u64, Ordering::Relaxed) + steps as u64;
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{spinner} {msg} {bar:30} {pos}/{len} {elapsed}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                let bar = ProgressBar::new(self.total).with_style(style).with_message(self.label);
                bar.enable_steady_tick(SPINNER_STEP);
                bar
            });
            bar.set_position(done);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

/// Shows which step of some long work is under way: in one place on a terminal, and else a line now and then.
pub(super) struct Steps {
    spinner: Option<ProgressBar>,
    /// When the next line is due, unless all is to be quiet.
    next_line: Option<Mutex<Instant>>,
}

impl Steps {
    pub fn new(quiet: bool) -> Self {
        let spinner = (!quiet && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style)
        });
        Self { spinner, next_line: (!quiet).then(|| Mutex::new(Instant::now() + LINE_INTERVAL)) }
    }

    pub fn show(&self, step: &str) {
        if let Some(spinner) = &self.spinner {
            spinner.enable_steady_tick(SPINNER_STEP);
            spinner.set_message(escape(step));
        } else if let Some(mut due) =
            self.next_line.as_ref().and_then(|due| due.lock().ok()).filter(|due| Instant::now() >= **due)
        {
            *due = Instant::now() + LINE_INTERVAL;
            say(&escape(step));
        }
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        self.spinner.as_ref().inspect(|spinner| spinner.finish_and_clear());
    }
}
