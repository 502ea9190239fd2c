//! The arguments that a macro is called with.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::scope::{DefinitionId, FileId, Macro, Name, Place};
use crate::sites::invocation;
use crate::syntax::{Fence, Kind, Slot};

/// One call: where it stands, and for each slot the tokens that it passes, if it passes any.
#[derive(Debug)]
pub(super) struct Call {
    pub place: Place,
    pub arguments: Vec<Option<(FileId, Range<usize>)>>,
}

#[derive(Debug, Default)]
pub(super) struct Calls {
    /// The calls that we see, without repetitions.
    pub seen: Vec<Call>,
    /// Why there may be others.
    pub hidden: Option<String>,
    unused: bool,
}

impl Analysis<'_> {
    pub(super) fn calls_of(&self, id: DefinitionId) -> Arc<Calls> {
        self.calls.get_or(&id, || {
            Arc::new(self.scope.definition(id).as_macro().map(|found| self.find_calls(id, found)).unwrap_or_default())
        })
    }

    /// Whether nothing can call the macro `id`, which stands in `file`.
    pub fn is_never_called(&self, id: DefinitionId, file: FileId) -> bool {
        !self.scope.is_open(file) && self.calls_of(id).unused
    }

    fn find_calls(&self, id: DefinitionId, found: &Macro) -> Calls {
        let (scope, definition) = (&self.scope, self.scope.definition(id));
        let title = definition.title();
        let mut calls = Calls::default();
        let (Some(signature), Some(starts)) = (&found.signature, self.call_starts(&definition.name)) else {
            return Calls {
                hidden: Some(format!("the calls of {title} cannot be matched to its parameters")),
                ..calls
            };
        };
        if let Name::Command(name) = &definition.name {
            calls.hidden = scope
                .assembled(name, false)
                .map(|place| format!("{title} may be called by name at {}", scope.locate(place)));
            if scope.defined(name).iter().all(|&other| scope.definition(other).mode == crate::facts::Mode::Again)
                || Self::is_outside_command(name)
            {
                calls.hidden = Some(format!("{title} belongs to code outside the project, which may call it"));
            }
        }
        let mut texts = FxHashSet::default();
        for (place, start) in starts {
            let tokens = &scope.files[place.file];
            let call = start.map(|start| tokens.call(start, signature, false));
            let direct = |call: &crate::syntax::Call| {
                let braced = |(slot, argument): (&Slot, &Option<crate::syntax::Argument>)| {
                    *slot != Slot::Mandatory
                        || argument.as_ref().is_some_and(|argument| {
                            argument.fence == Fence::Braces || !tokens.is(argument.tokens.start, Kind::Parameter)
                        })
                };
                // What follows the end of a group or a parameter might be an optional argument.
                let open_ended = matches!(signature.0.last(), Some(Slot::Optional(_)))
                    && call.arguments.last().is_some_and(Option::is_none)
                    && self.sites.context(place).flow == crate::sites::Flow::Deferred
                    && start.is_some_and(|start| {
                        matches!(tokens.kind(tokens.after_arguments(start)), Some(Kind::Close | Kind::Parameter))
                    });
                call.end.is_some() && !open_ended && signature.0.iter().zip(&call.arguments).all(braced)
            };
            let Some(call) = call.filter(direct) else {
                calls.hidden.get_or_insert_with(|| {
                    format!("{title} is used at {} without its arguments in sight", scope.locate(place))
                });
                continue;
            };
            let default = |slot: usize| {
                found
                    .defaults
                    .iter()
                    .find(|(at, _)| *at == slot)
                    .map(|(_, range)| (definition.place.file, range.clone()))
            };
            let passed = |(slot, argument): (usize, Option<crate::syntax::Argument>)| {
                argument.map(|argument| (place.file, argument.tokens)).or_else(|| default(slot))
            };
            let arguments: Vec<_> = call.arguments.into_iter().enumerate().map(passed).collect();
            if texts.insert(self.distinguishing(id, found, place, &arguments)) {
                calls.seen.push(Call { place, arguments });
            }
        }
        if calls.seen.is_empty() {
            calls.unused = calls.hidden.is_none();
            calls.hidden.get_or_insert_with(|| format!("{title} is never called in the project"));
        }
        calls
    }

    /// What sets a call apart from others: the arguments that may reach an expression, and whose parameters they hold.
    fn distinguishing(
        &self,
        id: DefinitionId,
        found: &Macro,
        place: Place,
        arguments: &[Option<(FileId, Range<usize>)>],
    ) -> (Vec<&[u8]>, Option<Place>) {
        let file = self.scope.definition(id).place.file;
        let numeric = |slot: usize| {
            let reaches = |token: usize| {
                let context = self.sites.context(Place { file, token });
                self.sites.around(Place { file, token }).is_some()
                    || context.callee.is_some()
                    || context.definition != Some(id)
            };
            found.parameters.iter().any(|&(token, used)| used == slot && reaches(token))
        };
        let text = |(slot, argument): (usize, &Option<(FileId, Range<usize>)>)| match argument {
            Some((file, range)) if numeric(slot) => super::likeness(self.scope.files[*file].source(range)),
            Some(_) => &b""[..],
            None => &b"\0"[..],
        };
        let texts: Vec<_> = arguments.iter().enumerate().map(text).collect();
        let depends = texts.iter().any(|text| text.contains(&b'#'));
        (texts, depends.then_some(place))
    }

    /// Each mention of `name` but its definitions, and where the arguments begin if it is an ordinary call.
    fn call_starts(&self, name: &Name) -> Option<Vec<(Place, Option<usize>)>> {
        let scope = &self.scope;
        match name {
            Name::Command(name) if !name.is_empty() => {
                let start = |place: Place| {
                    let tokens = &scope.files[place.file];
                    let before = |steps: usize| place.token.checked_sub(steps).and_then(|at| tokens.name(at));
                    let handed_over = before(1) == Some(b"expandafter") || before(2) == Some(b"let");
                    invocation(tokens, place.token)
                        .filter(|(called, ..)| *called == &**name && !handed_over)
                        .map(|(_, _, next)| next)
                };
                Some(
                    scope
                        .uses(name)
                        .iter()
                        .filter(|&&place| !self.is_being_defined(place))
                        .map(|&place| (place, start(place)))
                        .collect(),
                )
            }
            // A column type may be used in tables that we do not know, so whatever looks like a use counts.
            Name::Column(letter) => {
                let ends_in_letter = |place: &Place| {
                    let tokens = &scope.files[place.file];
                    tokens.is(place.token, Kind::Text)
                        && tokens.bytes(place.token).ends_with(&[*letter])
                        && tokens.is(place.token + 1, Kind::Open)
                        && !self.is_being_defined(*place)
                };
                let places = scope
                    .files
                    .iter()
                    .enumerate()
                    .flat_map(|(file, tokens)| (0..tokens.len()).map(move |token| Place { file, token }));
                Some(places.filter(ends_in_letter).map(|place| (place, Some(place.token + 1))).collect())
            }
            _ => None,
        }
    }

    /// Whether the token at `place` spells the name in a definition.
    pub fn is_being_defined(&self, place: Place) -> bool {
        let all = self.scope.all_definitions();
        let last = all[..all.partition_point(|definition| definition.place < place)].last();
        last.is_some_and(|definition| definition.place.file == place.file && place.token < definition.name_end)
    }

    /// Whether LaTeX or a package that the tables describe has a command of this name, and so may call it. The table of
    /// contents calls those that begin with `l@`.
    fn is_outside_command(name: &[u8]) -> bool {
        crate::facts::role(name).is_some()
            || !crate::facts::Facts::listed_hosts(name).is_empty()
            || name.starts_with(b"l@")
    }
}
