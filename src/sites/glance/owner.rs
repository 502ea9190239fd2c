//! Who gets an argument, by the bytes before it.

use crate::facts::{Definer, Evaluator, Facts, Role, role};
use crate::syntax::{is_letter, trailing_word};

/// How far before an argument its call is looked for.
pub(super) const CALL_REACH: usize = 300;

pub(super) enum Owner<'a> {
    Host,
    /// A key that some host has.
    Key,
    /// A column type, or `\\`.
    Column,
    /// The macro of this name.
    Body(&'a [u8]),
    /// A command or environment that we do not know.
    Call(&'a [u8]),
    Other,
}

impl<'a> Owner<'a> {
    /// Who gets the argument, or the value of a key, whose `{`, `[` or `=` is at `opener`.
    pub fn at(text: &'a [u8], opener: usize) -> Self {
        let before = text[opener.saturating_sub(CALL_REACH)..opener].trim_ascii_end();
        match (text[opener], before) {
            (b'=', key) | (_, [key @ .., b'=']) => Self::of_key(key),
            _ => Self::of_argument(before),
        }
    }

    pub fn is_host(&self) -> bool {
        matches!(self, Self::Host | Self::Key | Self::Column)
    }

    fn of_key(before: &[u8]) -> Self {
        let (head, key) = trailing_word(before.trim_ascii_end());
        // TeX's own assignment, or a key of several words.
        let is_part = matches!(head, [.., b'\\' | b'~'] | [.., b'a'..=b'z', b' ']);
        if !is_part && Facts::is_listed_key(key) { Self::Key } else { Self::Other }
    }

    fn of_argument(mut rest: &'a [u8]) -> Self {
        // The first argument, which names an environment or a macro; and a command that may be an argument itself.
        let (mut first, mut command): (&[u8], Option<&[u8]>) = (&[], None);
        for _ in 0..8 {
            rest = rest.trim_ascii_end();
            rest = match (rest, trailing_word(rest)) {
                (_, ([head @ .., b'\\'], name @ [_, ..])) => {
                    if let Some(owner) = Self::of_command(name, first, command) {
                        return owner;
                    }
                    command = Some(name);
                    head
                }
                _ if command.is_some() => break,
                ([rest @ .., b'*' | b'%'] | [rest @ .., b'#', _], _) => rest,
                ([inner @ .., b'}' | b']'], _) => {
                    let open = inner.iter().rposition(|byte| b"{[".contains(byte)).unwrap_or(0);
                    first = inner.get(open + 1..).unwrap_or_default();
                    &rest[..open]
                }
                ([key @ .., b'='], _) => return Self::of_key(key),
                ([.., b'\\', b'\\'], _) | (_, (_, [.., b'p'] | [b'a'..=b'z' | b'A'..=b'Z'])) => return Self::Column,
                _ => break,
            };
        }
        Self::Call(command.unwrap_or_default())
    }

    /// The owner if the call begins with the command `name`; `None` if that may be an argument itself.
    fn of_command(name: &'a [u8], first: &'a [u8], next: Option<&'a [u8]>) -> Option<Self> {
        Some(match (role(name), next) {
            _ if is_calc_host(name) || (name == b"begin" && is_calc_host(first)) => Self::Host,
            (Some(Role::Define(Definer::Register(_) | Definer::Constant | Definer::Number(_), _)), _) => Self::Other,
            (Some(Role::Define(..)), _) => Self::Body(next.unwrap_or(first.strip_prefix(b"\\").unwrap_or(first))),
            _ if name.contains(&b':') || name.ends_with(b"eval") => Self::Other,
            (_, Some(next)) => Self::Call(next),
            _ if name == b"begin" => Self::Call(first),
            (Some(_), _) => Self::Other,
            (None, None) => return None,
        })
    }
}

pub(super) fn is_calc_host(name: &[u8]) -> bool {
    Facts::listed_hosts(name).iter().any(|host| host.evaluator == Evaluator::Calc && host.keys.is_empty())
}

/// Whether a host that has keys is called shortly before `at`.
pub(super) fn follows_keyed_host(text: &[u8], at: usize) -> bool {
    let mut words = text[at.saturating_sub(CALL_REACH)..at].split(|&byte| !is_letter(byte));
    words.any(|word| Facts::listed_hosts(word).iter().any(|host| !host.keys.is_empty()))
}
