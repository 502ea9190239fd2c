//! What one run of TeX says in its log.

use std::io::{self, BufRead};
use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::driver::{NOTE, PAPER};
use super::listings::Listings;
use super::pages::Page;
use crate::syntax::{readable, trailing_word};

/// Bytes in the name of a file.
const LONGEST_PATH: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub pages: Vec<Page>,
    /// The size of each sheet, and where the page lies on it.
    pub paper: Page,
    pub error: Option<TexError>,
    pub overfull_boxes: usize,
    pub loaded_calc: bool,
    /// What follows each `(` that may begin the name of a file which TeX runs.
    pub openings: FxHashSet<Vec<u8>>,
    /// What our own code has written, and how often.
    pub notes: FxHashMap<String, usize>,
}

/// TeX's first error.
#[derive(Clone, Debug)]
pub(super) struct TexError {
    /// The file as TeX names it, and the line.
    pub place: Option<(String, usize)>,
    pub message: String,
}

impl TexError {
    pub fn plain(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into() }
    }
}

impl Log {
    /// Only a run that `failed` is searched for an error, since a document may write lines that look like one.
    pub fn read(text: impl BufRead, failed: bool) -> io::Result<Self> {
        let (mut log, mut listings, mut names_culprit) = (Self::default(), Listings::default(), false);
        for line in text.split(b'\n') {
            let line = line?;
            let line = line.strip_suffix(b"\r").unwrap_or(&line);
            if listings.take(line) {
                continue;
            }
            if std::mem::take(&mut names_culprit) {
                log.add_culprit(line);
            } else {
                log.add_note(line);
                names_culprit = failed && log.add_error(line);
            }
        }
        match listings.finish() {
            Some(pages) => log.pages = pages,
            None => drop(log.error.get_or_insert_with(|| TexError::plain("TeX's listing of a page is incomplete"))),
        }
        Ok(log)
    }

    /// Whether TeX has run the file that it calls `name`, and not only looked whether it is there.
    pub fn has_run(&self, name: &[u8]) -> bool {
        self.openings.iter().any(|opening| opening.starts_with(name))
    }

    fn add_note(&mut self, line: &[u8]) {
        let is_path = |text: &&[u8]| matches!(text, [b'.' | b'/', ..] | [_, b':', ..]);
        let openings = line.find_iter("(").map(|at| line[at + 1..].strip_prefix(b"\"").unwrap_or(&line[at + 1..]));
        self.openings.extend(openings.filter(is_path).map(|text| text[..text.len().min(LONGEST_PATH)].to_vec()));
        self.loaded_calc |= line.starts_with(b"Package: calc ");
        self.overfull_boxes += usize::from(line.starts_with(br"Overfull \"));
        if let Some(sizes) = line.strip_prefix(PAPER.as_bytes()) {
            self.paper.add_sizes(sizes);
        } else if let Some(note) = line.strip_prefix(NOTE.as_bytes()) {
            *self.notes.entry(readable(note)).or_default() += 1;
        }
    }

    /// Notes the error in `line`, if it has the first. Returns whether the next line ends with the name at fault.
    fn add_error(&mut self, line: &[u8]) -> bool {
        let found =
            line.strip_prefix(b"! ").map(|message| TexError::plain(readable(message))).or_else(|| located_error(line));
        match (&mut self.error, found) {
            (None, Some(first)) => self.error.insert(first).message.starts_with("Undefined control sequence"),
            // For a missing file, only the stop that follows has the place.
            (Some(first), Some(later)) if first.place.is_none() => {
                first.place = later.place;
                false
            }
            _ => false,
        }
    }

    fn add_culprit(&mut self, line: &[u8]) {
        if let (Some(error), ([.., b'\\'], name)) = (&mut self.error, trailing_word(line.trim_ascii_end())) {
            error.message = format!("{} `\\{}`", error.message.trim_end_matches('.'), readable(name));
        }
    }
}

/// `./file.tex:12: message`
fn located_error(line: &[u8]) -> Option<TexError> {
    static LOCATED: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"(?-u)^(\..*?|[^:]*:?/.*?):(\d+): (.*)").ok());
    let (_, [file, number, message]) = LOCATED.as_ref()?.captures(line)?.extract();
    Some(TexError {
        place: Some((readable(file), number.to_str().ok()?.parse().ok()?)),
        message: readable(message.trim_ascii()),
    })
}
