//! Writes a zip. The `zip` crate can only write names in UTF-8, which would rename the entries of a zip from Windows.

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DIRECTORY_RECORD: &[u8] = b"PK\x01\x02";
const DIRECTORY_END: &[u8] = b"PK\x05\x06";

/// Where the fields of a record in the directory begin, and where its name does.
const MADE_BY: usize = 4;
const FLAGS: usize = 8;
const METHOD: usize = 10;
const TIME: usize = 12;
const DATE: usize = 14;
const NAME_LENGTH: usize = 28;
const EXTRA_LENGTH: usize = 30;
const ATTRIBUTES: usize = 38;
const NAME: usize = 46;

/// Version 2.0 of the format has all that is written here.
const VERSION: u16 = 20;
const UNPACKED: u16 = 0;
const NAME_IS_UTF8: u16 = 1 << 11;
/// 1 January 1980, the first day that a zip can state.
const FIRST_DAY: u16 = 0x21;
/// The extra field with sizes and positions of 64 bits, which would no longer be true.
const ZIP64_FIELD: u16 = 1;

/// What a zip says of an entry, apart from its content.
#[derive(Default)]
pub struct Label {
    name: Vec<u8>,
    extra: Vec<u8>,
    made_by: u16,
    flags: u16,
    method: u16,
    time: u16,
    date: u16,
    attributes: [u16; 2],
}

fn number(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

impl Label {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), made_by: VERSION, flags: NAME_IS_UTF8, date: FIRST_DAY, ..Self::default() }
    }

    /// `record` begins with the entry's record in the directory of its zip.
    pub fn read(record: &[u8]) -> Option<Self> {
        let field = |at: usize| number(record, at);
        let (name, rest) = record.get(NAME..)?.split_at_checked(field(NAME_LENGTH)?.into())?;
        Some(Self {
            name: name.into(),
            extra: without_zip64(rest.get(..field(EXTRA_LENGTH)?.into())?),
            made_by: field(MADE_BY)?,
            flags: field(FLAGS)? & NAME_IS_UTF8,
            method: field(METHOD)?,
            time: field(TIME)?,
            date: field(DATE)?,
            attributes: [field(ATTRIBUTES)?, field(ATTRIBUTES + size_of::<u16>())?],
        })
    }
}

/// Each extra field is its kind, its length and its data.
fn without_zip64(mut extra: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    while let [kind @ .., low, high] = extra.first_chunk::<4>().map_or(&[][..], |start| start)
        && let Some((field, rest)) =
            extra.split_at_checked(size_of::<[u16; 2]>() + usize::from(u16::from_le_bytes([*low, *high])))
    {
        kept.extend(if kind == ZIP64_FIELD.to_le_bytes() { &[] } else { field });
        extra = rest;
    }
    kept
}

/// Each method returns `None` if a size is more than a zip can state.
#[derive(Default)]
pub struct Packer {
    entries: Vec<u8>,
    directory: Vec<u8>,
    count: usize,
}

fn shorts(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn long(number: impl TryInto<u32>) -> Option<[u8; 4]> {
    number.try_into().ok().map(u32::to_le_bytes)
}

impl Packer {
    pub fn add(&mut self, label: Label, content: &[u8]) -> Option<()> {
        let mut checksum = flate2::Crc::new();
        checksum.update(content);
        self.add_packed(&Label { method: UNPACKED, ..label }, content, checksum.sum(), content.len() as u64)
    }

    /// Adds an entry as another zip has packed it. `checksum` and `size` are those of its content.
    pub fn add_packed(&mut self, label: &Label, packed: &[u8], checksum: u32, size: u64) -> Option<()> {
        let Label { name, extra, .. } = label;
        let common = [
            &shorts(&[VERSION, label.flags, label.method, label.time, label.date])[..],
            &[long(checksum)?, long(packed.len())?, long(size)?].concat(),
            &shorts(&[name.len().try_into().ok()?, extra.len().try_into().ok()?]),
        ]
        .concat();
        let (comment_length, disk, is_text) = (0, 0, 0);
        let rest = shorts(&[comment_length, disk, is_text, label.attributes[0], label.attributes[1]]);
        let (made_by, position) = (label.made_by.to_le_bytes(), long(self.entries.len())?);
        self.directory.extend([DIRECTORY_RECORD, &made_by, &common, &rest, &position, name, extra].concat());
        self.entries.extend([LOCAL_HEADER, &common, name, extra, packed].concat());
        self.count += 1;
        Some(())
    }

    pub fn finish(mut self) -> Option<Vec<u8>> {
        let (disk, count, comment_length) = (0, self.count.try_into().ok()?, 0);
        let place = [long(self.directory.len())?, long(self.entries.len())?].concat();
        let end = [DIRECTORY_END, &shorts(&[disk, disk, count, count]), &place, &shorts(&[comment_length])].concat();
        self.entries.extend([self.directory, end].concat());
        Some(self.entries)
    }
}
