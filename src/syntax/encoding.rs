//! The one place that knows how a file is stored. Everything else sees bytes in which ASCII is ASCII.

use std::borrow::Cow;

use bstr::ByteSlice;

use crate::limits;

/// A file is binary if so many of its first bytes hold a NUL, as git has it.
const BINARY_PROBE: usize = 8192;

/// Why some bytes cannot be taken as LaTeX source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error("it holds NUL bytes, so it is not text (UTF-16 needs a byte-order mark)")]
    Binary,
    #[error("it has a UTF-16 byte-order mark but is not valid UTF-16")]
    BadUtf16,
    #[error("it is larger than {} MiB", limits::FILE_SIZE >> 20)]
    TooLarge,
}

/// How text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// UTF-8 or any code page that extends ASCII.
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// Detects the encoding of `stored` and returns the text. A byte-order mark stays part of it.
    pub fn decode(stored: &[u8]) -> Result<(Self, Cow<'_, [u8]>), Unreadable> {
        if stored.len() > limits::FILE_SIZE {
            return Err(Unreadable::TooLarge);
        }
        let (encoding, unit): (Self, fn([u8; 2]) -> u16) = match stored {
            [0xFF, 0xFE, 0, 0, ..] => return Err(Unreadable::Binary),
            [0xFF, 0xFE, ..] => (Self::Utf16Le, u16::from_le_bytes),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, u16::from_be_bytes),
            _ if memchr::memchr(0, &stored[..stored.len().min(BINARY_PROBE)]).is_some() => {
                return Err(Unreadable::Binary);
            }
            _ => return Ok((Self::Bytes, stored.into())),
        };
        let (pairs, []) = stored.as_chunks::<2>() else { return Err(Unreadable::BadUtf16) };
        let text: Result<String, _> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
        Ok((encoding, text.map_err(|_| Unreadable::BadUtf16)?.into_bytes().into()))
    }

    /// The inverse of [`Self::decode`], for a whole text or a piece of one.
    pub fn encode(self, text: &[u8]) -> Cow<'_, [u8]> {
        let unit = match self {
            Self::Bytes => return text.into(),
            Self::Utf16Le => u16::to_le_bytes,
            Self::Utf16Be => u16::to_be_bytes,
        };
        text.to_str_lossy().encode_utf16().flat_map(unit).collect()
    }
}

/// `text` after its byte-order mark, if it has one.
pub(crate) fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text)
}

/// Source text for a message. Bytes that are not UTF-8 are shown as Latin-1, one character each.
pub(crate) fn readable(text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    for chunk in <[u8]>::utf8_chunks(text) {
        shown.push_str(chunk.valid());
        shown.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    shown
}
