//! What a mention of a register does to it.

use std::ops::Range;

use super::Analysis;
use crate::facts::{Role, role};
use crate::scope::{Meaning, Place};
use crate::sites::Candidate;
use crate::syntax::{Kind, Tokens};

/// How many tokens after a register are looked at for the value that TeX's own assignment gives it.
const REACH: usize = 24;

/// Words of TeX's syntax that a length follows.
const KEYWORDS: [&str; 8] = ["to", "by", "spread", "width", "height", "depth", "plus", "minus"];

pub(super) enum RegisterUse<'a> {
    Harmless,
    /// It is set to a box's size, multiplied or divided.
    Rigid,
    Assigned(&'a Candidate),
    /// TeX's own assignment or `\advance`, from the text that begins with these tokens.
    Primitive(Range<usize>),
    Escaped,
}

impl Analysis<'_> {
    pub(super) fn register_use(&self, place: Place, name: &[u8]) -> RegisterUse<'_> {
        let (tokens, at) = (&self.scope.files[place.file], place.token);
        if self.scope.is_being_defined(place)
            || (self.sites.around(place).is_some() && !self.sites.context(place).frozen)
        {
            return RegisterUse::Harmless;
        } else if tokens.name(at) != Some(name) {
            return RegisterUse::Escaped;
        } else if let Some(candidate) = self.sites.assigning(place) {
            return RegisterUse::Assigned(candidate);
        }
        let before = at.wrapping_sub(1);
        let alone =
            matches!(tokens.kind(before), Some(Kind::Open | Kind::Mark(b'['))) && tokens.mate(before) == Some(at + 1);
        let command = tokens.name(before.wrapping_sub(usize::from(alone)));
        let may_take_it = |name: &[u8]| !name.starts_with(b"if") && !self.is_register(name);
        match command.and_then(role) {
            Some(Role::Measure | Role::Scale) => RegisterUse::Rigid,
            Some(Role::Advance) => value_after(tokens, at),
            Some(Role::Reader) => RegisterUse::Harmless,
            Some(Role::Define(..)) => RegisterUse::Escaped,
            _ if alone => RegisterUse::Escaped,
            _ if tokens.is(at + 1, Kind::Mark(b'=')) => value_after(tokens, at),
            _ if self.is_operand(tokens, at) => RegisterUse::Harmless,
            None if command.is_some_and(may_take_it) => RegisterUse::Escaped,
            _ => value_after(tokens, at),
        }
    }

    /// Whether the register at `at` is surely read as part of a quantity.
    fn is_operand(&self, tokens: &Tokens, at: usize) -> bool {
        let before = at.wrapping_sub(1);
        let ends_in = |at: usize, bytes: &[u8]| tokens.bytes(at).last().is_some_and(|last| bytes.contains(last));
        let is_register = |at: usize| tokens.name(at).is_some_and(|name| self.is_register(name));
        let closes = matches!(tokens.kind(at + 1), Some(Kind::Close | Kind::Mark(b')' | b']' | b',' | b'<' | b'>')));
        // No assignment goes on like this.
        if tokens.is(at + 1, Kind::Mark(b'*')) || tokens.bytes(at + 1).starts_with(b"/") {
            return true;
        }
        match tokens.kind(before) {
            Some(Kind::Text) if KEYWORDS.iter().any(|word| tokens.bytes(before).ends_with(word.as_bytes())) => true,
            // After prose that ends in a digit and a space, an assignment may begin.
            Some(Kind::Text) => ends_in(before, b"0123456789.+-/") && (closes || tokens.gap(at).is_empty()),
            Some(Kind::Mark(b'=')) => {
                is_register(before.wrapping_sub(1)) || ends_in(before.wrapping_sub(1), b"0123456789")
            }
            Some(Kind::Mark(mark)) => b"(<>*".contains(&mark),
            // The register before may be the value of one assignment, and this one begin the next.
            _ => {
                is_register(before)
                    && (closes || tokens.name(at + 1).and_then(role).is_some_and(|next| next != Role::Reader))
            }
        }
    }

    pub fn is_register(&self, name: &[u8]) -> bool {
        match self.scope.defined(name).first() {
            Some(&id) => matches!(self.scope.definition(id).meaning, Meaning::Register(_)),
            None => self.scope.outside_register(name).is_some(),
        }
    }
}

fn value_after<'a>(tokens: &Tokens, register: usize) -> RegisterUse<'a> {
    let start = register + 1;
    let level = tokens.level(start..tokens.len().min(start + REACH));
    let last = level.take_while(|&at| !tokens.is(at, Kind::Close)).last();
    RegisterUse::Primitive(start..last.map_or(start, |last| tokens.after(last)))
}
