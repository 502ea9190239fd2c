//! The letters of commands' names, where there are no tokens to go by.

/// Whether `byte` may be part of a command's name: in a document, a package or expl3 code.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'@' | b'_' | b':')
}

/// The letters that `text` begins with.
pub(crate) fn word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| is_letter(byte)).count()]
}

/// `text`, split before the letters that it ends with.
pub(crate) fn trailing_word(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.len() - text.iter().rev().take_while(|&&byte| is_letter(byte)).count())
}

/// Whether `text` is a command's name, without the backslash.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(is_letter)
}
