//! What a mention of a register does to it.

use std::ops::Range;

use super::Analysis;
use crate::facts::{Role, role};
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Kind, Tokens};

/// Words of TeX's syntax that a length follows.
const KEYWORDS: [&str; 8] = ["to", "by", "spread", "width", "height", "depth", "plus", "minus"];

pub(crate) enum RegisterUse<'a> {
    Harmless,
    /// It is set to a box's size, multiplied or divided.
    Rigid,
    Assigned(&'a Candidate),
    /// TeX's own assignment or `\advance`, from the text that begins with these tokens.
    Primitive(Range<usize>),
    Escaped,
}

impl RegisterUse<'_> {
    pub fn assigns(&self) -> bool {
        matches!(self, Self::Rigid | Self::Assigned(_) | Self::Primitive(_))
    }
}

impl Analysis<'_> {
    /// Whether the project may assign to the register `name`.
    pub fn may_assign(&self, name: &str) -> bool {
        let assigns = |&place: &Place| self.register_use(place, name.as_bytes()).assigns();
        self.assigned.get_or(name, || self.scope.uses(name.as_bytes()).iter().any(assigns))
    }

    pub fn register_use(&self, place: Place, name: &[u8]) -> RegisterUse<'_> {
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
        let command = tokens.taker_of(at);
        let may_take_it = |name: &[u8]| !name.starts_with(b"if") && !self.scope.is_register(name);
        let value_after = || RegisterUse::Primitive(tokens.operand_at(at + 1));
        match command.and_then(role) {
            Some(Role::Measure | Role::Scale) => RegisterUse::Rigid,
            Some(Role::Advance) => value_after(),
            Some(Role::Reader) => RegisterUse::Harmless,
            Some(Role::Define(..)) => RegisterUse::Escaped,
            _ if tokens.is_alone(at) => RegisterUse::Escaped,
            _ if tokens.is(at + 1, Kind::Mark(b'=')) => value_after(),
            _ if self.is_operand(tokens, at) => RegisterUse::Harmless,
            None if command.is_some_and(may_take_it) => RegisterUse::Escaped,
            _ if is_last(tokens, at) => RegisterUse::Escaped,
            _ => value_after(),
        }
    }

    /// Whether the register at `at` is surely read as part of a quantity.
    fn is_operand(&self, tokens: &Tokens, at: usize) -> bool {
        let before = at.wrapping_sub(1);
        let ends_in = |at: usize, bytes: &[u8]| tokens.bytes(at).last().is_some_and(|last| bytes.contains(last));
        let is_register = |at: usize| tokens.name(at).is_some_and(|name| self.scope.is_register(name));
        let closes = is_last(tokens, at);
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
}

/// Whether the token at `at` ends an argument, an item or a side of a test, so that no value can follow it.
fn is_last(tokens: &Tokens, at: usize) -> bool {
    matches!(tokens.kind(at + 1), Some(Kind::Close | Kind::Mark(b')' | b']' | b',' | b'<' | b'>')))
}
