//! The arguments that a macro is called with.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Analysis, is_crowded, likeness};
use crate::facts::{Facts, Mode, role};
use crate::limits;
use crate::scope::{DefinitionId, Mention, Name, Place};
use crate::sites::{Flow, invocation};
use crate::syntax::{self, Argument, Kind, Signature, Slot};

/// Through how many macros that end in one another a call is followed.
const NESTED_ENDINGS: usize = 2;

#[derive(Debug)]
pub(super) struct Call {
    pub place: Place,
    pub written: syntax::Call,
}

/// All that the calls of a definition depend on. Many definitions of one name may share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Callee {
    /// The name's first definition.
    name: DefinitionId,
    title: String,
    signature: Option<Signature>,
    /// For each slot, whether the argument may end up in an expression.
    numeric: Vec<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Calls {
    /// The calls that we see, without repetitions.
    pub seen: Vec<Call>,
    /// Why there may be others.
    pub hidden: Option<String>,
    /// Whether there are too many to try in each place where the macro has a parameter.
    pub crowded: bool,
    /// Whether one of `seen` also stands for calls that pass other plain lengths.
    pub has_more_values: bool,
    pub unused: bool,
}

impl Analysis<'_> {
    pub(super) fn calls_of(&self, id: DefinitionId) -> Arc<Calls> {
        self.own_calls.get_or(&id, || {
            let definition = self.scope.definition(id);
            let Some(found) = definition.as_macro() else { return Arc::default() };
            let mut numeric = vec![false; found.arity];
            for (place, slot) in definition.parameters() {
                let context = self.sites.context(place);
                numeric[slot] |=
                    self.sites.around(place).is_some() || context.callee.is_some() || context.definition != Some(id);
            }
            let name = self.scope.definitions_of(&definition.name)[0];
            let callee = Callee { name, title: definition.title(), signature: found.signature.clone(), numeric };
            self.calls.get_or(&callee, || Arc::new(self.find_calls(&callee)))
        })
    }

    /// Every mention of the macro, column type or key that `id` defines. `None` if some are not in sight.
    pub fn mentions_of(&self, id: DefinitionId) -> Option<Vec<Place>> {
        let (scope, name) = (&self.scope, &self.scope.definition(id).name);
        let mentions = || self.call_starts(name).into_iter().flatten().map(|(place, _)| place);
        match name {
            Name::Key(key) => Some(scope.values_of_key(key).iter().map(|(place, _)| *place).collect()),
            Name::Command(command) if scope.doubt_about(command, Mention::Used).is_some() => None,
            Name::Command(command) => Some(mentions().chain(scope.assembled(command, false)).collect()),
            Name::Column(_) | Name::Counter(_) => Some(mentions().collect()),
        }
    }

    /// Whether the text at `place` is the default of an optional argument that every call in sight gives.
    pub fn is_unused_default(&self, place: Place) -> bool {
        let Some(id) = self.sites.context(place).definition else { return false };
        let defaults = self.scope.definition(id).as_macro().into_iter().flat_map(|found| &found.defaults);
        let mut slots = defaults.filter(|(_, text)| text.start == place.token).map(|&(slot, _)| slot);
        slots.any(|slot| self.calls_of(id).seen.iter().all(|call| call.written.get(slot).is_some()))
    }

    /// Whether `place` is in a macro that nothing uses, or that only such macros use.
    pub fn is_never_run(&self, place: Place) -> bool {
        let Some(id) = self.sites.context(place).definition else { return false };
        self.unused.get_or(&id, || {
            let (mut pending, mut seen) = (vec![Some(id)], FxHashSet::default());
            while let Some(next) = pending.pop() {
                let Some(id) = next.filter(|_| seen.len() < limits::MENTIONS_ASKED) else { return false };
                let definition = self.scope.definition(id);
                if seen.insert(&definition.name) {
                    let is_in_sight = matches!(&definition.name, Name::Command(name) if !name.is_empty())
                        && !self.scope.is_open(definition.place.file)
                        && self.unseen_caller(&definition.name).is_none();
                    let Some(mentions) = self.mentions_of(id).filter(|_| is_in_sight) else { return false };
                    pending.extend(mentions.into_iter().map(|mention| self.sites.context(mention).definition));
                }
            }
            true
        })
    }

    fn find_calls(&self, Callee { name, title, signature, numeric }: &Callee) -> Calls {
        let (scope, definition) = (&self.scope, self.scope.definition(*name));
        let mut calls = Calls::default();
        if let Name::Key(key) = definition.name {
            return self.values_as_calls(key);
        }
        let (Some(signature), Some(starts)) = (signature, self.call_starts(&definition.name)) else {
            return Calls {
                hidden: Some(format!("the calls of {title} cannot be matched to its parameters")),
                ..calls
            };
        };
        calls.hidden = self.unseen_caller(&definition.name).map(|why| format!("{title} {why}"));
        let (mut likenesses, mut texts) = (FxHashSet::default(), FxHashSet::default());
        for (place, start) in starts {
            let Some(written) = start.and_then(|start| self.direct_call(place, start, signature)) else {
                let unseen = || format!("{title} is used at {} without its arguments in sight", scope.locate(place));
                calls.hidden.get_or_insert_with(unseen);
                continue;
            };
            let call = Call { place, written };
            texts.insert(self.distinguishing(&call, numeric, |text| text));
            if likenesses.insert(self.distinguishing(&call, numeric, likeness)) {
                calls.seen.push(call);
            }
        }
        calls.has_more_values = texts.len() > likenesses.len();
        let parameters = |&id: &DefinitionId| scope.definition(id).parameters().count();
        calls.crowded =
            is_crowded(calls.seen.len(), || scope.definitions_of(&definition.name).iter().map(parameters).sum());
        if calls.seen.is_empty() {
            calls.unused = calls.hidden.is_none();
            calls.hidden.get_or_insert_with(|| format!("{title} is never called in the project"));
        }
        calls
    }

    /// Why `name` may be called from somewhere that is not in sight.
    fn unseen_caller(&self, name: &Name) -> Option<String> {
        let scope = &self.scope;
        let Name::Command(name) = name else {
            let table = Facts::tables().filter_map(|table| scope.unread_mention(table, Mention::Used)).min();
            return table.map(|place| format!("may stand in the table at {place}, which TeX may run unseen"));
        };
        if scope.defined(name).iter().all(|&id| scope.definition(id).mode == Mode::Again)
            || Self::is_outside_command(name)
        {
            return Some("belongs to code outside the project, which may call it".into());
        }
        let by_name =
            scope.assembled(name, false).map(|place| format!("may be called by name at {}", scope.locate(place)));
        by_name.or_else(|| scope.doubt_about(name, Mention::Used))
    }

    /// Each value that is given to `key`, as a call with one argument.
    pub(super) fn values_as_calls(&self, key: &[u8]) -> Calls {
        let (scope, title) = (&self.scope, Name::Key(key));
        let call = |place: Place, argument: Option<Argument>| Call {
            place,
            written: syntax::Call { arguments: std::iter::once(argument).collect(), end: None },
        };
        let mut seen: Vec<_> =
            scope.values_of_key(key).iter().map(|(place, value)| call(*place, Some(value.clone()))).collect();
        let definitions = scope.definitions_of(&title).iter().map(|&id| scope.definition(id));
        let with_default = definitions.filter(|code| code.as_macro().is_some_and(|found| found.default(0).is_some()));
        seen.extend(with_default.map(|code| call(code.place, None)));
        let hidden = match (scope.unread_key(key), scope.values_of_key(b"").first()) {
            (Some(file), _) => Some(format!("{title} stands in {file}, in text that TeX may run unseen")),
            (_, Some((place, _))) => {
                Some(format!("{title} may be given a value through another key at {}", scope.locate(*place)))
            }
            _ => seen.is_empty().then(|| format!("{title} is never given a value in the project")),
        };
        Calls { crowded: seen.len() > limits::FEW_TEXTS, seen, hidden, ..Calls::default() }
    }

    /// Whether a `[` may come to stand at `place`, which is right after a call: at the end of a macro's body, that
    /// depends on what follows the macro.
    fn bracket_may_follow(&self, place: Place, depth: usize) -> bool {
        let (scope, tokens) = (&self.scope, &self.scope.files[place.file]);
        let ended =
            self.sites.context(Place { token: place.token - 1, ..place }).definition.map(|id| scope.definition(id));
        let ended = ended.filter(|outer| {
            outer
                .as_macro()
                .is_some_and(|found| found.body.end == place.token && found.arity == 0 && !found.environment)
        });
        match (tokens.kind(place.token), ended.map(|outer| &outer.name)) {
            (Some(Kind::Close), Some(outer @ Name::Command(name))) if depth < NESTED_ENDINGS => {
                let mut uses = scope.uses(name).iter().filter(|&&used| !scope.is_being_defined(used));
                scope.is_open(place.file)
                    || self.unseen_caller(outer).is_some()
                    || uses.any(|used| self.bracket_may_follow(Place { token: used.token + 1, ..*used }, depth + 1))
            }
            (Some(Kind::Close), _) => {
                self.sites.context(Place { token: place.token - 1, ..place }).flow == Flow::Deferred
            }
            (kind, _) => matches!(kind, Some(Kind::Parameter | Kind::Mark(b'[' | b'(' | b'<'))),
        }
    }

    /// The call at `place` whose arguments begin at `start`, if all of them are in sight.
    fn direct_call(&self, place: Place, start: usize, signature: &Signature) -> Option<syntax::Call> {
        let tokens = &self.scope.files[place.file];
        let call = tokens.call(start, signature, false);
        let shifts = |argument: &Argument| tokens.may_shift(argument);
        // What follows the end of a group or a parameter might be an optional argument.
        let open_ended = matches!(signature.0.last(), Some(Slot::Optional(_)))
            && call.arguments.last().is_some_and(Option::is_none)
            && self.sites.context(place).flow == Flow::Deferred
            && self.bracket_may_follow(Place { token: tokens.after_arguments(start), ..place }, 0);
        (call.end.is_some() && !open_ended && !call.arguments.iter().flatten().any(shifts)).then_some(call)
    }

    /// What sets a call apart from others: the `feature` of each `numeric` argument, and whose parameters they hold.
    fn distinguishing(
        &self,
        call: &Call,
        numeric: &[bool],
        feature: fn(&[u8]) -> &[u8],
    ) -> (Vec<&[u8]>, Option<Place>) {
        let text = |(argument, &numeric): (&Option<Argument>, &bool)| match argument {
            Some(argument) if numeric => feature(self.scope.files[call.place.file].source(&argument.tokens)),
            Some(_) => &b""[..],
            None => &b"\0"[..],
        };
        let texts: Vec<_> = call.written.arguments.iter().zip(numeric).map(text).collect();
        let depends = texts.iter().any(|text| text.contains(&b'#'));
        (texts, depends.then_some(call.place))
    }

    /// Each mention of `name` but its definitions, and where the arguments begin if it is an ordinary call.
    fn call_starts(&self, name: &Name) -> Option<Vec<(Place, Option<usize>)>> {
        let scope = &self.scope;
        match name {
            Name::Command(name) if !name.is_empty() => {
                let start = |place: Place| {
                    let tokens = &scope.files[place.file];
                    let handed_over =
                        tokens.is_fed_indirectly(place.token) || tokens.name_before(place.token, 2) == Some(b"let");
                    invocation(tokens, place.token)
                        .filter(|(called, ..)| *called == &**name && !handed_over)
                        .map(|(_, _, next)| next)
                };
                Some(
                    scope
                        .uses(name)
                        .iter()
                        .filter(|&&place| !self.scope.is_being_defined(place))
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
                        && (tokens.is(place.token + 1, Kind::Open) || self.sites.context(*place).columns)
                        && !self.scope.is_being_defined(*place)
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

    /// Whether LaTeX or a package that the tables describe has a command of this name, and so may call it. The table of
    /// contents calls those that begin with `l@`.
    fn is_outside_command(name: &[u8]) -> bool {
        role(name).is_some() || !Facts::listed_hosts(name).is_empty() || name.starts_with(b"l@")
    }
}
