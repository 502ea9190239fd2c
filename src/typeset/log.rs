//! What one run of TeX says in its log.

use std::io::{self, BufRead};

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::driver::{self, CALC_READ, SITE_RAN};
use super::pages::Page;
use crate::syntax::{readable, trailing_word};

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub pages: Vec<Page>,
    pub error: Option<TexError>,
    pub overfull_boxes: usize,
    pub loaded_calc: bool,
    /// The numbers of the marks that calc came across.
    pub marks: FxHashSet<usize>,
    /// Each text with an operator that calc evaluated, without its spaces.
    pub evaluated: FxHashSet<String>,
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
        let (mut log, mut page, mut names_culprit) = (Self::default(), None::<Page>, false);
        for line in text.split(b'\n') {
            let line = line?;
            match &mut page {
                Some(_) if line.trim_ascii().is_empty() => log.pages.extend(page.take()),
                Some(page) => page.add(&line),
                None if line.starts_with(b"Completed box being shipped out") => page = Some(Page::default()),
                None if std::mem::take(&mut names_culprit) => log.add_culprit(&line),
                None => {
                    log.add_note(&line);
                    names_culprit = failed && log.add_error(&line);
                }
            }
        }
        Ok(log)
    }

    fn add_note(&mut self, line: &[u8]) {
        self.loaded_calc |= line.starts_with(b"Package: calc ");
        self.overfull_boxes += usize::from(line.starts_with(br"Overfull \"));
        self.marks.extend(line.strip_prefix(SITE_RAN.as_bytes()).and_then(driver::mark_number));
        let evaluated = line.strip_prefix(CALC_READ.as_bytes());
        self.evaluated.extend(evaluated.map(|text| driver::without_marks(&readable(text))));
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
    let (place, message) = line.split_once_str(": ")?;
    let (file, number) = place.rsplit_once_str(":")?;
    let (number, is_file) = (number.to_str().ok()?.parse().ok()?, file.starts_with(b".") || file.contains(&b'/'));
    is_file.then(|| TexError { place: Some((readable(file), number)), message: readable(message.trim_ascii()) })
}
