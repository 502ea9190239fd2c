//! Users' text, made safe to show.

use std::fmt::Write as _;

/// Makes text harmless on one line of a terminal or of a CI log.
pub(crate) fn escape(text: &str) -> String {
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

/// `count` with `noun`, in the plural if need be.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Escapes what JSON allows in a string, and a terminal or a CI log would act on.
pub(crate) fn harmless_json(json: &str) -> String {
    let mut harmless = String::with_capacity(json.len());
    for character in json.replace("##[", "##\\u005b").chars() {
        match character {
            '\u{7F}'..='\u{9F}' => drop(write!(harmless, "\\u{:04x}", u32::from(character))),
            _ => harmless.push(character),
        }
    }
    harmless
}
