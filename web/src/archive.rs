//! Reads a zip within limits, and writes it again with some files changed.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use zip::read::ZipFile;
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// The page states these limits.
const MOST_ENTRIES: usize = 20_000;
const MOST_MEGABYTES: u64 = 500;
const MEGABYTE: u64 = 1 << 20;
/// These are checked and passed on, and not kept in memory a second time.
const PICTURES: [&str; 5] = ["pdf", "png", "jpg", "jpeg", "gif"];

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("This zip is damaged, or it is no zip. Export it again.")]
    Damaged,
    #[error("{0} is damaged in this zip. Export it again.")]
    DamagedEntry(String),
    #[error("This zip is packed in a way that this page cannot read. Make an ordinary one.")]
    Unsupported,
    #[error("This zip is encrypted. Make one without a password.")]
    Encrypted,
    #[error("This zip has more than {MOST_ENTRIES} entries, which is the limit of this page.")]
    TooManyEntries,
    #[error("This zip unpacks to more than {MOST_MEGABYTES} MB, which is the limit of this page.")]
    TooLarge,
}

impl From<ZipError> for Refusal {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::UnsupportedArchive(_) => Self::Unsupported,
            _ => Self::Damaged,
        }
    }
}

impl From<io::Error> for Refusal {
    fn from(_: io::Error) -> Self {
        Self::Damaged
    }
}

#[derive(Default)]
pub struct Archive {
    /// As it came; `None` for loose files.
    zip: Option<Vec<u8>>,
    pub files: BTreeMap<String, Vec<u8>>,
}

/// Some programs write UTF-8 without saying so.
fn name_of(entry: &ZipFile<impl Read>) -> String {
    str::from_utf8(entry.name_raw()).unwrap_or(entry.name()).to_owned()
}

impl Archive {
    pub fn open(zip: Vec<u8>) -> Result<Self, Refusal> {
        let mut entries = ZipArchive::new(Cursor::new(&zip[..]))?;
        check_limits(&mut entries)?;
        let mut files = BTreeMap::new();
        for index in 0..entries.len() {
            let entry = entries.by_index(index)?;
            let (name, size, is_file, mut content) = (name_of(&entry), entry.size(), entry.is_file(), Vec::new());
            let extension = Path::new(&name).extension().unwrap_or_default();
            let is_picture = PICTURES.iter().any(|picture| extension.eq_ignore_ascii_case(picture));
            let destination: &mut dyn Write = if is_picture { &mut io::sink() } else { &mut content };
            if io::copy(&mut entry.take(size + 1), destination).ok() != Some(size) {
                return Err(Refusal::DamagedEntry(name));
            }
            files.extend((is_file && !is_picture).then_some((name, content)));
        }
        Ok(Self { zip: Some(zip), files })
    }

    /// A zip of all the files, with the content of `changed` in place of the old.
    pub fn with(&self, changed: &BTreeMap<String, Vec<u8>>) -> Result<Vec<u8>, Refusal> {
        let mut out = ZipWriter::new(Cursor::new(Vec::new()));
        if let Some(zip) = &self.zip {
            let mut entries = ZipArchive::new(Cursor::new(&zip[..]))?;
            for index in 0..entries.len() {
                let entry = entries.by_index_raw(index)?;
                let name = name_of(&entry);
                if let Some(content) = changed.get(&name) {
                    out.start_file(name, entry.options())?;
                    out.write_all(content)?;
                } else {
                    out.raw_copy_file_rename(entry, name)?;
                }
            }
        } else {
            for (name, content) in &self.files {
                out.start_file(name, SimpleFileOptions::default())?;
                out.write_all(changed.get(name).unwrap_or(content))?;
            }
        }
        Ok(out.finish()?.into_inner())
    }
}

/// Refuses what the zip's directory shows to be unusable, before anything is unpacked.
fn check_limits(entries: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Refusal> {
    if entries.len() > MOST_ENTRIES {
        return Err(Refusal::TooManyEntries);
    }
    let mut total = 0_u64;
    for index in 0..entries.len() {
        let entry = entries.by_index_raw(index)?;
        total = total.saturating_add(entry.size());
        if entry.encrypted() {
            return Err(Refusal::Encrypted);
        } else if total > MOST_MEGABYTES * MEGABYTE {
            return Err(Refusal::TooLarge);
        }
    }
    Ok(())
}
