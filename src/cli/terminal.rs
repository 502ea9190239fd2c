//! Standard output and error. Text from users' files passes through [`escape`] before it is shown.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use crate::syntax::readable;

/// Standard output. Once the reader has gone, the rest is dropped without a word.
pub(super) struct Output {
    stream: BufWriter<io::Stdout>,
    closed: bool,
    pub is_terminal: bool,
    pub colour: bool,
}

impl Output {
    pub fn new() -> Self {
        let stdout = io::stdout();
        let colour = anstream::AutoStream::choice(&stdout) != anstream::ColorChoice::Never;
        Self {
            is_terminal: stdout.is_terminal(),
            colour,
            closed: false,
            stream: BufWriter::with_capacity(1 << 16, stdout),
        }
    }

    /// `style` if colours are wanted.
    pub fn style(&self, style: Style) -> Style {
        if self.colour { style } else { Style::new() }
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

/// Makes text harmless on one line of a terminal or of a CI log.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => escaped.push(character),
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            // GitHub's runner takes `##[` anywhere in a line for a command.
            '[' if escaped.ends_with("##") => escaped.push_str("\\u{5b}"),
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => {
                escaped.extend(character.escape_unicode());
            }
            _ if character.is_control() => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A path as text, not yet escaped.
pub(super) fn name(path: &Path) -> String {
    let text = readable(path.as_os_str().as_encoded_bytes());
    // A line that begins with `::` is a command to GitHub's runner.
    if text.trim_start().starts_with("::") { format!("./{text}") } else { text }
}

/// The message for a file that cannot be read.
pub(super) fn cannot_read(path: &Path, why: impl Display) -> String {
    format!("cannot read {}: {why}", name(path))
}

/// `count` with `noun`, in the plural if need be.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
                bar.enable_steady_tick(Duration::from_millis(120));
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
