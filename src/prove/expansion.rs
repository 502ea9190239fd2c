//! Whether the text of a site may be expanded before it is run, as in a title that goes into the contents.

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::scope::{Name, Place};
use crate::sites::invocation;

/// Each variant says more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exposure {
    /// It is only ever run.
    None,
    /// It reaches a command that we do not know.
    Possible,
    /// It reaches a moving argument or an expanded definition.
    Certain,
}

impl Analysis<'_> {
    /// Follows the text at `place` through the macros that it is part of, or is passed to.
    pub fn exposure(&self, place: Place) -> Exposure {
        let (own, key) = self.surroundings(place);
        own.max(self.exposures.get_or(&key, || {
            let (mut seen, mut pending, mut worst) = (FxHashSet::from_iter([key]), vec![key], Exposure::None);
            while let Some((definition, callee)) = pending.pop().filter(|_| worst < Exposure::Certain) {
                let mut next = Vec::new();
                if let Some(definition) = definition.map(|id| self.scope.definition(id)) {
                    next.push(definition.place);
                    if let Name::Command(name) = &definition.name {
                        next.extend(self.scope.uses(name).iter().filter(|&&place| !self.is_being_defined(place)));
                    }
                }
                if let Some(callee) = callee {
                    next.push(callee);
                    let name =
                        invocation(&self.scope.files[callee.file], callee.token).map_or(&[][..], |(name, ..)| name);
                    for definition in self.scope.defined(name).iter().map(|&id| self.scope.definition(id)) {
                        let parameters = definition.as_macro().into_iter().flat_map(|found| &found.parameters);
                        // Only where the parameter stands counts, not where else its macro is called.
                        for &(token, _) in parameters {
                            let (own, (_, callee)) = self.surroundings(Place { token, ..definition.place });
                            worst = worst.max(own);
                            pending.extend(Some((None, callee)).filter(|&key| seen.insert(key)));
                        }
                    }
                }
                for (own, key) in next.into_iter().map(|place| self.surroundings(place)) {
                    worst = worst.max(own).max(self.exposures.get(&key).unwrap_or(Exposure::None));
                    pending.extend(Some(key).filter(|&key| self.exposures.get(&key).is_none() && seen.insert(key)));
                }
            }
            worst
        }))
    }

    /// What the immediate context says, and the macro and call to look into.
    fn surroundings(&self, place: Place) -> (Exposure, (Option<usize>, Option<Place>)) {
        let context = self.sites.context(place);
        let own = match (context.moving, context.foreign) {
            (true, _) => Exposure::Certain,
            (_, true) => Exposure::Possible,
            _ => Exposure::None,
        };
        (own, (context.definition, context.callee.map(|token| Place { token, ..place })))
    }
}
