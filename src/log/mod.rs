//! What one run of TeX says in its log.

mod listings;
mod pages;

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fit::{Complaints, Event, Printed, TexError};
use crate::limits;
use crate::syntax::readable;
use listings::Listings;
use pages::Page;
pub(crate) use pages::first_difference;

/// How the lines begin that our code writes to the log.
const NOTE: &str = "TEXCALC ";
const PAPER: &str = "TEXCALC PAPER ";
/// Bytes in the name of a file.
const LONGEST_PATH: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub pages: Vec<Page>,
    /// The size of each sheet, and where the page lies on it.
    pub paper: Page,
    /// TeX's first error.
    pub error: Option<TexError>,
    pub events: Vec<Event>,
    pub printed: Printed,
    pub overfull_boxes: usize,
    pub loaded_calc: bool,
    /// What follows each `(` that may begin the name of a file which TeX runs.
    pub openings: FxHashSet<Vec<u8>>,
    /// What our own code has written, and how often.
    pub notes: FxHashMap<String, usize>,
}

impl Log {
    pub fn read<E>(lines: impl Iterator<Item = Result<Vec<u8>, E>>, failed: bool) -> Result<Self, E> {
        let (mut log, mut listings, mut complaints) = (Self::default(), Listings::default(), Complaints::default());
        for line in lines {
            let line = line?;
            let line = line.strip_suffix(b"\r").unwrap_or(&line);
            if listings.take(line) {
                log.printed.add(line);
            } else {
                log.add_note(line);
                complaints.take(line, failed);
            }
        }
        log.events = complaints.events;
        log.error = log
            .events
            .iter()
            .find_map(|event| if let Event::Error(error) = event { Some(error.clone()) } else { None });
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
        let openings = openings.filter(is_path).take(limits::FILES_IN_LOG - self.openings.len());
        self.openings.extend(openings.map(|text| text[..text.len().min(LONGEST_PATH)].to_vec()));
        self.loaded_calc |= line.starts_with(b"Package: calc ");
        self.overfull_boxes += usize::from(line.starts_with(br"Overfull \"));
        if let Some(sizes) = line.strip_prefix(PAPER.as_bytes()) {
            self.paper.add_sizes(sizes);
        } else if let Some((_, height)) = line.strip_prefix(b"TEXCALC: PAGE ").and_then(|note| note.split_once_str(" "))
        {
            self.printed.begin_page(height);
        } else if let Some(note) = line.strip_prefix(NOTE.as_bytes()) {
            *self.notes.entry(readable(note)).or_default() += 1;
        }
    }
}
