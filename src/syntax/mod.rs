//! LaTeX source as bytes and tokens: groups, arguments, keys and verbatim text.

mod arguments;
mod encoding;
mod lexer;
mod lines;
mod locator;
mod tokens;
mod verbatim;
mod words;

pub(crate) use arguments::{Argument, Call, Fence, Signature, Slot};
pub(crate) use encoding::{Encoding, Unreadable, readable, without_mark};
pub(crate) use lines::{Lines, line_end, line_start, newline_of};
pub(crate) use locator::Locator;
pub(crate) use tokens::{Kind, Tokens, comments};
pub(crate) use verbatim::{Rule, Verbatim};
pub(crate) use words::{is_word, trailing_word, word};

/// A range of bytes in a file.
pub(crate) type Span = std::ops::Range<usize>;
