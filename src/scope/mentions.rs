//! A quick look at which files a text may include, for the search for a file's main file. It errs toward too many.

use std::sync::LazyLock;

use super::document::SOURCE_ENDINGS;
use crate::facts::{Role, commands, role};

/// How far after the command its names are looked for.
const REACH: usize = 4096;

/// For each first and third letter, whether an including command begins so.
static BEGINNINGS: LazyLock<[[bool; 32]; 64]> = LazyLock::new(|| {
    let mut beginnings = [[false; 32]; 64];
    for name in commands(|role| matches!(role, Role::Include(_))) {
        if let [first, _, third, ..] = name {
            beginnings[usize::from(first & 63)][usize::from(third & 31)] = true;
        }
    }
    beginnings
});

#[derive(Debug, Default)]
pub(crate) struct Mentions {
    /// The names in the arguments of including commands, without folders and extensions.
    pub stems: Vec<Vec<u8>>,
    /// Whether one of the names holds a macro or parameter.
    pub variable: bool,
    /// Where the last of them ends.
    pub end: usize,
}

impl Mentions {
    pub fn of(text: &[u8]) -> Self {
        let (mut mentions, beginnings, mut read_to) = (Self::default(), &*BEGINNINGS, 0);
        for at in memchr::memchr_iter(b'\\', text) {
            let rest @ [first, _, third, ..] = &text[at + 1..] else { break };
            if at < read_to || !beginnings[usize::from(first & 63)][usize::from(third & 31)] {
                continue;
            }
            let length =
                rest.iter().take(40).take_while(|byte| byte.is_ascii_alphabetic() || b"@_:".contains(byte)).count();
            if matches!(role(&rest[..length]), Some(Role::Include(_))) {
                read_to = at + length + mentions.read(&rest[length..rest.len().min(REACH)]);
            }
        }
        mentions.end = if read_to == 0 { 0 } else { text.len().min(read_to + REACH / 8) };
        // Any command may print a file that it names in full.
        for dot in
            memchr::memchr_iter(b'.', text).filter(|&dot| text.get(dot + 4).is_some_and(|next| b"},]".contains(next)))
        {
            if SOURCE_ENDINGS.iter().any(|ending| text[dot..].starts_with(ending.as_bytes())) {
                let length = text[..dot].iter().rev().take(255).take_while(|byte| !b"{[=,/\r\n".contains(byte)).count();
                mentions.stems.push(Self::stem(&text[dot - length..dot]).to_vec());
                mentions.end = mentions.end.max(text.len().min(dot + REACH));
            }
        }
        mentions.stems.sort_unstable();
        mentions.stems.dedup();
        mentions
    }

    /// The last part of a path, up to its first dot.
    pub fn stem(name: &[u8]) -> &[u8] {
        let last = name.rsplit(|&byte| byte == b'/').next().unwrap_or(name).trim_ascii();
        last.split(|&byte| byte == b'.').next().unwrap_or(last)
    }

    /// Notes the names in the arguments that begin `text`, and returns their length.
    fn read(&mut self, text: &[u8]) -> usize {
        let start = text.len() - text.trim_ascii_start().len();
        let (mut braces, mut brackets) = (0_usize, 0_usize);
        let length = text[start..].iter().position(|&byte| {
            let outside = braces == 0 && brackets == 0;
            match byte {
                b'{' => braces += 1,
                b'[' if braces == 0 => brackets = 1,
                b']' if braces == 0 => brackets = 0,
                b'}' if !outside => braces = braces.saturating_sub(1),
                b'\\' | b'#' if brackets == 0 && braces > 0 => self.variable = true,
                _ => return outside && b"\\}".contains(&byte),
            }
            false
        });
        let arguments = &text[start..length.map_or(text.len(), |length| start + length)];
        let names = arguments.split(|byte| b"{}[],%\"\r\n".contains(byte)).take(200);
        // Without braces, a name ends at a space.
        let first_word = arguments.split(u8::is_ascii_whitespace).next().filter(|word| !word.contains(&b'{'));
        self.stems.extend(
            names.chain(first_word).map(Self::stem).filter(|stem| (1..256).contains(&stem.len())).map(<[u8]>::to_vec),
        );
        start + arguments.len()
    }
}
