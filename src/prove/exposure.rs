//! Whether the text of a site may be expanded before it is run, as in a title that goes into the contents.

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::facts::{Breaks, Mode};
use crate::scope::{DefinitionId, Mention, Name, Place};
use crate::sites::{InPicture, invocation};

/// Each variant says more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exposure {
    /// It is only ever run.
    None,
    /// It is only ever run, but perhaps in a picture, which has no font, or by outside code that holds a scratch box.
    Entangled,
    /// It reaches a command that we do not know.
    Possible,
    /// It reaches a moving argument or an expanded definition.
    Certain,
}

/// A way in which text gets somewhere else. A name goes by its first definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Carrier {
    /// In the body of this definition.
    Body(DefinitionId),
    /// In the body of any macro of this name.
    Name(DefinitionId),
    /// In an argument of this call.
    Call(Place),
    /// In an argument of any macro of this name.
    Parameter(DefinitionId),
}

impl Analysis<'_> {
    /// Follows the text at `place` through the macros that it is part of, or is passed to.
    pub fn exposure(&self, place: Place) -> Exposure {
        let mut carriers = Vec::new();
        let own = self.surroundings(place, true, &mut carriers);
        let exposure = |carrier: Carrier| self.exposures.get(&carrier).unwrap_or_else(|| self.explore(carrier));
        carriers.into_iter().map(exposure).fold(own, Exposure::max)
    }

    /// Works out the exposure of `first`, and of all the carriers that it leads to.
    fn explore(&self, first: Carrier) -> Exposure {
        let mut exposures = FxHashMap::default();
        let mut sources: FxHashMap<Carrier, Vec<Carrier>> = FxHashMap::from_iter([(first, Vec::new())]);
        let mut pending = vec![first];
        while let Some(carrier) = pending.pop() {
            let mut next = Vec::new();
            let own = self.exposures.get(&carrier).unwrap_or_else(|| self.follow(carrier, &mut next));
            exposures.insert(carrier, own);
            for target in next.into_iter().filter(|_| own < Exposure::Certain) {
                pending.extend((!sources.contains_key(&target)).then_some(target));
                sources.entry(target).or_default().push(carrier);
            }
        }
        // Each is as exposed as the worst that it leads to.
        let mut raised: Vec<_> = exposures.iter().map(|(&carrier, &exposure)| (carrier, exposure)).collect();
        while let Some((carrier, exposure)) = raised.pop() {
            for &source in sources.get(&carrier).into_iter().flatten() {
                if let Some(known) = exposures.get_mut(&source).filter(|known| **known < exposure) {
                    *known = exposure;
                    raised.push((source, exposure));
                }
            }
        }
        for (&carrier, &exposure) in &exposures {
            self.exposures.set(carrier, exposure);
        }
        exposures.get(&first).copied().unwrap_or(Exposure::Certain)
    }

    /// The exposure of the places that `carrier` takes text to. Adds what carries it on from there to `next`.
    fn follow(&self, carrier: Carrier, next: &mut Vec<Carrier>) -> Exposure {
        let scope = &self.scope;
        let places: Vec<Place> = match carrier {
            Carrier::Body(id) => {
                next.extend(scope.definitions_of(&scope.definition(id).name).first().copied().map(Carrier::Name));
                vec![scope.definition(id).place]
            }
            Carrier::Name(id) => {
                let uses = if let Name::Command(name) = &scope.definition(id).name { scope.uses(name) } else { &[] };
                uses.iter().copied().filter(|&place| !self.scope.is_being_defined(place)).collect()
            }
            Carrier::Call(call) => {
                let called = invocation(&scope.files[call.file], call.token);
                next.extend(called.and_then(|(name, ..)| scope.defined(name).first().copied()).map(Carrier::Parameter));
                vec![call]
            }
            Carrier::Parameter(id) => {
                let definitions = scope.definitions_of(&scope.definition(id).name).iter();
                definitions.flat_map(|&id| scope.definition(id).parameters()).map(|(place, _)| place).collect()
            }
        };
        // Of a parameter, only where it stands counts, not where else its macro is called.
        let with_body = !matches!(carrier, Carrier::Parameter(_));
        places.into_iter().map(|place| self.surroundings(place, with_body, next)).max().unwrap_or(Exposure::None)
    }

    /// What the immediate context says. Adds the call around `place` to `carriers`, and `with_body` the macro too.
    fn surroundings(&self, place: Place, with_body: bool, carriers: &mut Vec<Carrier>) -> Exposure {
        let context = self.sites.context(place);
        carriers.extend(context.definition.filter(|_| with_body).map(Carrier::Body));
        carriers.extend(context.callee.map(|token| Carrier::Call(Place { token, ..place })));
        // siunitx expands the cells of an `S` column before they are run.
        let in_number_column = context.breaks == Some(Breaks::Plain) && self.scope.packages.may_load("siunitx");
        if context.moving {
            Exposure::Certain
        } else if context.foreign || in_number_column {
            Exposure::Possible
        } else if context.picture > InPicture::No || context.definition.is_some_and(|id| self.may_be_entangled(id)) {
            Exposure::Entangled
        } else {
            Exposure::None
        }
    }

    /// Whether LaTeX's own code may call the macro `id`, or a picture that is not in sight.
    fn may_be_entangled(&self, id: DefinitionId) -> bool {
        let (scope, definition) = (&self.scope, self.scope.definition(id));
        let Name::Command(name) = &definition.name else { return false };
        let is_called_unseen =
            || scope.is_open(definition.place.file) || scope.doubt_about(name, Mention::Used).is_some();
        definition.mode == Mode::Again
            || name.starts_with(b"@")
            || (scope.packages.may_load("pgfcore") && is_called_unseen())
    }
}
