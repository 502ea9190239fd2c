//! How much the project's lengths can stretch. A length is as rigid as all that is ever assigned to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::combinations::Combinations;
use super::reader::Reader;
use super::register_uses::RegisterUse;
use crate::calc::Parser;
use crate::scope::{Meaning, Mention, Place, is_public};
use crate::sites::Candidate;
use crate::tex::{Give, Type};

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

    /// Whether `candidate` sets one of the project's lengths, of which only the natural size is ever read.
    pub fn sets_only_a_width(&self, candidate: &Candidate) -> bool {
        let (scope, tokens) = (&self.scope, &self.scope.files[candidate.call.file]);
        let target = candidate.assigns.as_ref().filter(|assigns| assigns.target.len() == 1);
        let Some(name) = target.and_then(|assigns| tokens.name(assigns.target.start)) else { return false };
        self.only_widths.get_or(name, || {
            let is_own =
                matches!(scope.defined(name), &[id] if matches!(scope.definition(id).meaning, Meaning::Register(_)));
            let is_in_sight = !(is_public(name) && scope.uses(name).iter().any(|place| scope.is_open(place.file)))
                && scope.assembled(name, false).is_none()
                && scope.doubt_about(name, Mention::Used).is_none();
            let is_read = |place: &&Place| !scope.is_being_defined(**place) && self.sites.assigning(**place).is_none();
            let as_width = |&place: &Place| {
                self.sites.around(place).is_some_and(|host| host.ty == Type::Dimen)
                    && !self.sites.is_frozen(scope, place)
            };
            let mut reads = scope.uses(name).iter().filter(is_read).peekable();
            is_own
                && is_in_sight
                && !scope.is_declared_indirectly(name)
                && reads.peek().is_some()
                && reads.all(as_width)
        })
    }

    fn assigned_give(&self, name: &[u8], open: bool, lookup: &mut dyn FnMut(&[u8]) -> Give) -> Give {
        if (open && is_public(name))
            || self.scope.is_declared_indirectly(name)
            || self.scope.assembled(name, false).is_some()
            || self.scope.unread_mention(name, Mention::Used).is_some()
        {
            return Give::Infinite;
        }
        let mut give = Give::Rigid;
        for &place in self.scope.uses(name) {
            let (range, whole) = match self.register_use(place, name) {
                RegisterUse::Harmless | RegisterUse::Rigid => continue,
                RegisterUse::Escaped => return Give::Infinite,
                RegisterUse::Assigned(candidate) => (candidate.argument.tokens.clone(), true),
                RegisterUse::Primitive(range) => (range, false),
            };
            let mut combinations = Combinations::default();
            while let Some(mut reader) =
                Reader::new(self, place, open, &mut combinations).filter(|_| give < Give::Infinite)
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
}
