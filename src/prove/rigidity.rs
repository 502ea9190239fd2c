//! How much the project's lengths can stretch. A length is as rigid as all that is ever assigned to it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::odometer::Odometer;
use super::reader::Reader;
use crate::calc::Parser;
use crate::facts::{Role, role};
use crate::scope::{Place, is_public};
use crate::sites::Candidate;
use crate::syntax::Kind;
use crate::tex::{Give, Type};

/// How many tokens after a register are looked at for the value that TeX's own assignment gives it.
const REACH: usize = 24;

/// Words of TeX's syntax that a length follows.
const KEYWORDS: [&str; 8] = ["to", "by", "spread", "width", "height", "depth", "plus", "minus"];

/// What a mention of a register does to it.
pub(super) enum Mention<'a> {
    Harmless,
    /// It is set to a box's size, multiplied or divided.
    Rigid,
    Assigned(&'a Candidate),
    /// TeX's own assignment or `\advance`, from the text that begins with these tokens.
    Primitive(Range<usize>),
    Escaped,
}

impl Analysis<'_> {
    /// The most that the length `name` can give. With `open`, unseen code may set public lengths.
    pub(super) fn give(&self, name: &[u8], open: bool) -> Give {
        if let Some(give) = self.gives.get(&(name.to_vec(), open)) {
            return give;
        }
        // The least solution: all begin rigid, and a length is looked at again when one that it depends on grows.
        let mut gives = FxHashMap::from_iter([(name.to_vec(), Give::Rigid)]);
        let mut dependents: FxHashMap<Vec<u8>, FxHashSet<Vec<u8>>> = FxHashMap::default();
        let mut pending = vec![name.to_vec()];
        while let Some(current) = pending.pop() {
            let mut lookup = |other: &[u8]| {
                self.gives.get(&(other.to_vec(), open)).unwrap_or_else(|| {
                    dependents.entry(other.to_vec()).or_default().insert(current.clone());
                    *gives.entry(other.to_vec()).or_insert_with(|| {
                        pending.push(other.to_vec());
                        Give::Rigid
                    })
                })
            };
            let give = self.assigned_give(&current, open, &mut lookup);
            if gives.get(&current).is_some_and(|&old| give > old) {
                pending.extend(dependents.get(&current).into_iter().flatten().cloned());
                gives.insert(current, give);
            }
        }
        let give = gives.get(name).copied().unwrap_or(Give::Infinite);
        for (name, give) in gives {
            self.gives.set((name, open), give);
        }
        give
    }

    fn assigned_give(&self, name: &[u8], open: bool, lookup: &mut dyn FnMut(&[u8]) -> Give) -> Give {
        if (open && is_public(name))
            || self.scope.is_declared_indirectly(name)
            || self.scope.assembled(name, false).is_some()
        {
            return Give::Infinite;
        }
        let mut give = Give::Rigid;
        for &place in self.scope.uses(name) {
            let (range, whole) = match self.mention(place, name) {
                Mention::Harmless | Mention::Rigid => continue,
                Mention::Escaped => return Give::Infinite,
                Mention::Assigned(candidate) => (candidate.argument.tokens.clone(), true),
                Mention::Primitive(range) => (range, false),
            };
            let mut odometer = Odometer::default();
            while let Some(mut reader) = Reader::new(self, place, open, &mut odometer).filter(|_| give < Give::Infinite)
            {
                reader.gives = Some(&mut *lookup);
                let read = if whole {
                    reader.read(range.clone(), Type::Glue).parsed.map(|parsed| parsed.expr.give())
                } else {
                    reader.stream(range.clone()).and_then(|mut stream| Parser::new(&mut stream, &mut reader).give())
                };
                give = give.max(read.unwrap_or(Give::Infinite));
            }
            if give == Give::Infinite {
                break;
            }
        }
        give
    }

    pub(super) fn mention(&self, place: Place, name: &[u8]) -> Mention<'_> {
        let (tokens, at) = (&self.scope.files[place.file], place.token);
        if self.is_being_defined(place) || (self.sites.around(place).is_some() && !self.sites.context(place).frozen) {
            return Mention::Harmless;
        } else if tokens.name(at) != Some(name) {
            return Mention::Escaped;
        } else if let Some(candidate) = self.sites.assigning(place) {
            return Mention::Assigned(candidate);
        }
        let before = at.wrapping_sub(1);
        let alone =
            matches!(tokens.kind(before), Some(Kind::Open | Kind::Mark(b'['))) && tokens.mate(before) == Some(at + 1);
        let command = tokens.name(before.wrapping_sub(usize::from(alone)));
        let value = |start: usize| {
            Mention::Primitive(
                start
                    ..tokens
                        .level(start..start + REACH)
                        .take_while(|&at| !tokens.is(at, Kind::Close))
                        .last()
                        .map_or(start, |last| tokens.after(last))
                        .min(tokens.len())
                        .max(start),
            )
        };
        match command.and_then(role) {
            Some(Role::Measure | Role::Scale) => return Mention::Rigid,
            Some(Role::Advance) => return value(at + 1),
            Some(Role::Reader) => return Mention::Harmless,
            Some(Role::Define(..)) => return Mention::Escaped,
            _ if alone => return Mention::Escaped,
            _ => {}
        }
        // No assignment goes on like this.
        if tokens.is(at + 1, Kind::Mark(b'*')) || tokens.bytes(at + 1).starts_with(b"/") {
            return Mention::Harmless;
        }
        let previous = tokens.bytes(before);
        let after_register = |at: usize| tokens.name(at).is_some_and(|name| self.is_register(name));
        let in_expression = match tokens.kind(before) {
            Some(Kind::Text) => {
                previous.last().is_some_and(|byte| b"0123456789.+-/".contains(byte))
                    || KEYWORDS.iter().any(|word| previous.ends_with(word.as_bytes()))
            }
            Some(Kind::Mark(b'=')) => {
                after_register(before.wrapping_sub(1))
                    || tokens.bytes(before.wrapping_sub(1)).last().is_some_and(u8::is_ascii_digit)
            }
            Some(Kind::Mark(mark)) => b"(<>*".contains(&mark),
            _ => after_register(before),
        };
        let ends =
            matches!(tokens.kind(at + 1), Some(Kind::Close | Kind::Mark(b')' | b']' | b',' | b'<' | b'>' | b'*')));
        // After prose that ends in a digit, an assignment may begin.
        let surely_read = in_expression
            && !tokens.is(at + 1, Kind::Mark(b'='))
            && (ends
                || !tokens.is(before, Kind::Text)
                || tokens.gap(at).is_empty()
                || KEYWORDS.iter().any(|word| previous.ends_with(word.as_bytes())));
        match (
            surely_read,
            command.is_some_and(|name| role(name).is_none() && !name.starts_with(b"if"))
                && !tokens.is(at + 1, Kind::Mark(b'=')),
        ) {
            (true, _) => Mention::Harmless,
            (_, true) => Mention::Escaped,
            _ => value(at + 1),
        }
    }

    pub(super) fn is_register(&self, name: &[u8]) -> bool {
        let declared = self
            .scope
            .defined(name)
            .first()
            .map(|&id| matches!(self.scope.definition(id).meaning, crate::scope::Meaning::Register(_)));
        declared.unwrap_or_else(|| self.scope.outside_register(name).is_some())
    }
}
