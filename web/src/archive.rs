//! Reads a zip within limits, and writes it again with some files changed.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::Path;

use zip::ZipArchive;
use zip::read::ZipFile;
use zip::result::ZipError;

use crate::packing::{Label, Packer};

/// The page states these limits.
const MOST_ENTRIES: usize = 20_000;
const MOST_MEGABYTES: u64 = 500;
const MEGABYTE: u64 = 1 << 20;
/// Such a picture states its size at its start, so no more of it is kept in memory a second time.
const BITMAPS: [&str; 4] = ["png", "jpg", "jpeg", "gif"];
const BITMAP_START: u64 = 128 << 10;

/// The content of each file, by its path.
pub type Contents = BTreeMap<String, Vec<u8>>;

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
    /// A file of a zip inside the zip has that one's name as its folder.
    pub files: Contents,
}

/// What has been opened, in a zip and those inside it.
#[derive(Default)]
struct Total {
    entries: usize,
    bytes: u64,
}

/// Some programs write UTF-8 without saying so, and some on Windows write backslashes.
fn path_of(entry: &ZipFile<impl Read>) -> String {
    str::from_utf8(entry.name_raw()).unwrap_or(entry.name()).replace('\\', "/")
}

fn is_of_kind(path: &str, extensions: &[&str]) -> bool {
    Path::new(path)
        .extension()
        .is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

impl Archive {
    pub fn open(zip: Vec<u8>) -> Result<Self, Refusal> {
        let mut total = Total::default();
        let mut files = unpacked(&zip, &mut total)?;
        // Of several projects, Overleaf makes a zip of zips.
        if !files.keys().any(|path| is_of_kind(path, &["tex"])) {
            for (name, inner) in files.extract_if(.., |path, _| is_of_kind(path, &["zip"])).collect::<Vec<_>>() {
                let inside = unpacked(&inner, &mut total)?.into_iter();
                files.extend(inside.map(|(path, content)| (format!("{name}/{path}"), content)));
            }
        }
        Ok(Self { zip: Some(zip), files })
    }

    /// A zip of all the files, with the content of `changed` in place of the old.
    pub fn with(&self, changed: &Contents) -> Result<Vec<u8>, Refusal> {
        if let Some(zip) = &self.zip {
            return repacked(zip, "", changed);
        }
        let mut out = Packer::default();
        for (name, content) in &self.files {
            out.add(Label::new(name), changed.get(name).unwrap_or(content)).ok_or(Refusal::TooLarge)?;
        }
        out.finish().ok_or(Refusal::TooLarge)
    }
}

fn unpacked(zip: &[u8], total: &mut Total) -> Result<Contents, Refusal> {
    let mut entries = ZipArchive::new(Cursor::new(zip))?;
    check_limits(&mut entries, total)?;
    let mut files = Contents::new();
    for index in 0..entries.len() {
        let entry = entries.by_index(index)?;
        let (path, size, is_file, mut content) = (path_of(&entry), entry.size(), entry.is_file(), Vec::new());
        let (kept, mut whole) = (if is_of_kind(&path, &BITMAPS) { BITMAP_START } else { size }, entry.take(size + 1));
        let start = io::copy(&mut whole.by_ref().take(kept), &mut content);
        if start.and_then(|start| Ok(start + io::copy(&mut whole, &mut io::sink())?)).ok() != Some(size) {
            return Err(Refusal::DamagedEntry(path));
        }
        files.extend(is_file.then_some((path, content)));
    }
    Ok(files)
}

/// `zip` with the changes whose paths begin with `folder`. Every other entry keeps its name and its bytes.
fn repacked(zip: &[u8], folder: &str, changed: &Contents) -> Result<Vec<u8>, Refusal> {
    let (mut entries, mut out) = (ZipArchive::new(Cursor::new(zip))?, Packer::default());
    let whole = |mut entry: ZipFile<_>| {
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).map(|_| bytes)
    };
    for index in 0..entries.len() {
        let entry = entries.by_index_raw(index)?;
        let record = usize::try_from(entry.central_header_start()).ok().and_then(|start| zip.get(start..));
        let (label, path) =
            (record.and_then(Label::read).ok_or(Refusal::Damaged)?, folder.to_owned() + &path_of(&entry));
        let (inside, checksum, size) = (format!("{path}/"), entry.crc32(), entry.size());
        let packed = whole(entry)?;
        let added = if let Some(content) = changed.get(&path) {
            out.add(label, content)
        } else if is_of_kind(&path, &["zip"]) && size > 0 && changed.keys().any(|other| other.starts_with(&inside)) {
            out.add(label, &repacked(&whole(entries.by_index(index)?)?, &inside, changed)?)
        } else {
            out.add_packed(&label, &packed, checksum, size)
        };
        added.ok_or(Refusal::TooLarge)?;
    }
    out.finish().ok_or(Refusal::TooLarge)
}

/// Refuses what the zip's directory shows to be unusable, before anything is unpacked.
fn check_limits(entries: &mut ZipArchive<Cursor<&[u8]>>, total: &mut Total) -> Result<(), Refusal> {
    total.entries += entries.len();
    if total.entries > MOST_ENTRIES {
        return Err(Refusal::TooManyEntries);
    }
    for index in 0..entries.len() {
        let entry = entries.by_index_raw(index)?;
        total.bytes = total.bytes.saturating_add(entry.size());
        if entry.encrypted() {
            return Err(Refusal::Encrypted);
        } else if total.bytes > MOST_MEGABYTES * MEGABYTE {
            return Err(Refusal::TooLarge);
        }
    }
    Ok(())
}
