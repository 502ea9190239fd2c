//! Whether a name is handed to something that might define it or assign to it.

use bstr::ByteSlice;

use super::Analysis;
use crate::facts::{Facts, Role, environment, role};
use crate::scope::{DefinitionId, Place};
use crate::sites::invocation;
use crate::syntax::{Kind, Tokens};

/// A macro has at most this many arguments.
const MOST_ARGUMENTS: usize = 9;

/// How many macros a name is followed through.
const DEPTH: usize = 6;

/// A macro with more definitions than this is taken to do anything.
const DEFINITIONS: usize = 32;

/// Parts of the keys that store their value in the macro after the `=`.
const STORING_KEYS: [&str; 5] = ["store", "set:", ".get", "macro", "count"];

impl Analysis<'_> {
    /// The first place where the macro `name` may get a definition that we do not see.
    pub(super) fn redefined_unseen(&self, name: &[u8]) -> Option<Place> {
        let escapes = |place: &Place| {
            !self.scope.is_being_defined(*place)
                && self.scope.files[place.file].name(place.token) == Some(name)
                && self.escapes(*place, 0)
        };
        self.scope.uses(name).iter().copied().find(escapes).or_else(|| self.scope.assembled(name, true))
    }

    /// Whether the token at `place` is, all by itself, an argument of something that may define it.
    fn escapes(&self, place: Place, depth: usize) -> bool {
        let tokens = &self.scope.files[place.file];
        if self.sites.around(place).is_some() {
            return false;
        }
        let Some(before) = place.token.checked_sub(1) else { return false };
        if tokens.is(before, Kind::Mark(b'=')) {
            return before > 0
                && tokens.is(before - 1, Kind::Text)
                && STORING_KEYS.iter().any(|key| tokens.bytes(before - 1).contains_str(key));
        }
        if tokens.is(before, Kind::Text) {
            // `\read\file to\name`
            return tokens.bytes(before).ends_with(b"to")
                && tokens.commands_in(before.saturating_sub(2)..before).any(|(_, name)| name.starts_with(b"read"));
        }
        // As in `\DTLforeach{table}{\name=Name}`.
        let is_item = matches!(tokens.kind(before), Some(Kind::Open | Kind::Mark(b'[' | b',')))
            && matches!(tokens.kind(place.token + 1), Some(Kind::Close | Kind::Mark(b']' | b',' | b'=')));
        let list = is_item.then(|| self.scope.structure(place.file).ancestors(place.token).next()).flatten();
        let start = list.map_or(place.token, |list| list.open);
        self.receiver(place, start).is_some_and(|command| self.may_define(command, place, depth))
    }

    /// The command among whose arguments the one that begins at `start` may be.
    fn receiver(&self, place: Place, mut start: usize) -> Option<Place> {
        let tokens = &self.scope.files[place.file];
        for _ in 0..MOST_ARGUMENTS {
            start = tokens.owner_of(start)?;
            if !tokens.is_named(start, "expandafter") && !self.takes_nothing(tokens.name(start)?) {
                return Some(Place { token: start, ..place });
            }
        }
        None
    }

    fn takes_nothing(&self, name: &[u8]) -> bool {
        let defined = self.scope.defined(name);
        let plain = |&id: &DefinitionId| self.scope.definition(id).as_macro().is_none_or(|found| found.arity == 0);
        if defined.is_empty() {
            self.scope.outside_register(name).is_some()
        } else {
            defined.len() <= DEFINITIONS && defined.iter().all(plain)
        }
    }

    fn may_define(&self, command: Place, operand: Place, depth: usize) -> bool {
        let tokens = &self.scope.files[command.file];
        let Some((name, _, start)) = invocation(tokens, command.token) else { return false };
        let defined = self.scope.defined(name);
        if defined.is_empty() {
            return outside_may_define(tokens, name, start, operand.token);
        }
        let may_do_so = |&id: &DefinitionId| {
            let Some(found) = self.scope.definition(id).as_macro() else { return true };
            let call = found.signature.as_ref().map(|signature| tokens.call(start, signature, false));
            // If the arguments cannot be matched, it may be any of them.
            let call = call.filter(|call| call.end.is_some());
            let may_hold = |&slot: &usize| {
                call.as_ref().is_none_or(|call| call.get(slot).is_some_and(|held| held.tokens.contains(&operand.token)))
            };
            (0..found.arity).filter(may_hold).any(|slot| self.parameter_escapes(id, slot, depth))
        };
        defined.len() > DEFINITIONS || defined.iter().any(may_do_so)
    }

    fn parameter_escapes(&self, id: DefinitionId, slot: usize, depth: usize) -> bool {
        if depth == DEPTH {
            return true;
        }
        let definition = self.scope.definition(id);
        // The depth is part of the key, so that the answer does not depend on what was asked first.
        self.escapes.get_or(&(id, slot * DEPTH + depth), || {
            definition.parameters().any(|(place, used)| used == slot && self.escapes(place, depth + 1))
        })
    }
}

/// Whether the command `name` from outside the project, whose arguments begin at `start`, may define `operand`.
fn outside_may_define(tokens: &Tokens, name: &[u8], start: usize, operand: usize) -> bool {
    // A defining command takes the token right after it; the definitions that we read are ruled out already.
    let is_next = tokens.level(start..operand + 1).count() <= 1 + usize::from(tokens.is(start, Kind::Mark(b'*')));
    let is_known = !Facts::listed_hosts(name).is_empty()
        || environment(name).is_some()
        || matches!(name, b"end" | b"csname" | b"endcsname" | b"noexpand" | b"protect" | b"if");
    match role(name) {
        Some(Role::Define(..)) => {
            is_next && (tokens.is(operand, Kind::Parameter) || tokens.name_before(operand, 1) == Some(b"expandafter"))
        }
        Some(Role::ByName) => !is_next,
        Some(_) => false,
        None => !is_known && (!name.starts_with(b"if") || name == b"ifnextchar"),
    }
}
