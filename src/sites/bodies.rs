//! The body of a macro that is handed whole to hosts is an argument of theirs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::finder::Finder;
use super::wrappers::merged;
use super::{Basis, Candidate};
use crate::calc::{Shape, shape};
use crate::facts::{Evaluator, Host, Mode, Takes, Timing};
use crate::scope::{Definition, FileId, Mention, Place, is_public};
use crate::tex::Type;

/// Adds the bodies that look like expressions to `finder`. Returns their macros, each with whether it is proved
/// that the macro goes nowhere else.
pub(super) fn follow<'a>(finder: &mut Finder<'a, '_>) -> FxHashMap<&'a [u8], bool> {
    let scope = finder.scope;
    let (mut followed, mut found) = (FxHashMap::default(), Vec::new());
    for (name, hosts) in readers(finder) {
        let Some(Host { takes: Takes::Quantity(ty), mut quirks, .. }) = merged(&hosts) else { continue };
        quirks.timing = Timing::Later;
        let definitions = || scope.defined(name).iter().map(|&id| scope.definition(id));
        let bodies: Vec<_> = definitions().filter_map(body).collect();
        let proved = || {
            bodies.len() == definitions().len()
                && scope.uses(name).len() == hosts.len() + bodies.len()
                && definitions().any(|definition| definition.mode == Mode::New)
                && !(is_public(name) && bodies.iter().any(|(file, _)| scope.is_open(*file)))
                && scope.assembled(name, false).is_none()
                && scope.doubt_about(name, Mention::Used).is_none()
        };
        let expressions: Vec<_> =
            bodies.iter().filter(|(file, body)| shape(&scope.files[*file], body.clone()) >= Shape::Infix).collect();
        // Of a macro that is recomputed, `--assume-plain` takes it that a larger expression gets the result and not the body.
        let is_operand = || {
            !definitions().any(Definition::is_copy)
                && scope.uses(name).iter().any(|&place| may_be_operand(finder, place))
        };
        let assumed = !expressions.is_empty() && !proved();
        if expressions.is_empty() || (assumed && is_operand()) {
            continue;
        }
        followed.insert(name, !assumed);
        let basis = if assumed { Basis::Assumed } else { Basis::Proved };
        found.extend(
            expressions.into_iter().map(|(file, body)| Candidate { quirks, ..candidate(*file, body, ty, basis) }),
        );
    }
    found.extend(operand_bodies(finder, &followed));
    for candidate in found {
        finder.candidates[candidate.call.file].push(candidate);
    }
    followed
}

fn candidate(file: FileId, body: &Range<usize>, ty: Type, basis: Basis) -> Candidate {
    Candidate::detached(Place { file, token: body.start }, body.clone(), ty, basis)
}

/// The bodies that hold an expression, of the other macros that stand in what calc reads: `\def\wide{\hsize-1em}`
/// for `\parbox{1\wide}`. Only TeX can tell whether such a body may be rewritten.
fn operand_bodies(finder: &Finder, followed: &FxHashMap<&[u8], bool>) -> Vec<Candidate> {
    let (scope, mut types) = (finder.scope, FxHashMap::default());
    for host in finder.candidates.iter().flatten().filter(|candidate| candidate.evaluator == Evaluator::Calc) {
        let tokens = &scope.files[host.call.file];
        let names = tokens.level(host.argument.tokens.clone()).filter_map(|at| tokens.name(at));
        for name in names.filter(|name| !followed.contains_key(name) && !scope.defined(name).is_empty()) {
            types.entry(name).or_insert(host.ty);
        }
    }
    let bodies = types.into_iter().flat_map(|(name, ty)| {
        scope.defined(name).iter().filter_map(move |&id| Some((body(scope.definition(id))?, ty)))
    });
    let expressions = bodies.filter(|((file, body), _)| shape(&scope.files[*file], body.clone()) >= Shape::Infix);
    expressions.map(|((file, body), ty)| candidate(file, &body, ty, Basis::Operand)).collect()
}

/// Whether the macro at `place` may be pasted into a larger expression, which its rewritten body could change.
fn may_be_operand(finder: &Finder, place: Place) -> bool {
    let (scope, candidates, context) = (finder.scope, &finder.candidates[place.file], finder.contexts.at(place));
    // The candidates that begin before `token`.
    let before =
        |token: usize| &candidates[..candidates.partition_point(|candidate| candidate.argument.tokens.start < token)];
    if let Some(around) = before(place.token + 1).last().filter(|last| last.argument.tokens.contains(&place.token)) {
        return around.argument.tokens.len() > 1;
    }
    // A body that calls a host is no part of an expression.
    let body = context.definition.and_then(|id| scope.definition(id).as_macro()).map(|found| &found.body);
    let in_operand =
        body.is_some_and(|body| body.contains(&place.token) && before(body.start).len() == before(body.end).len());
    !scope.is_being_defined(place) && (in_operand || context.callee.is_some())
}

/// The project's names that stand alone in an argument which calc reads, each with how it is read there.
fn readers<'a>(finder: &Finder<'a, '_>) -> FxHashMap<&'a [u8], Vec<Host>> {
    let mut readers: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for candidate in finder.candidates.iter().flatten().filter(|candidate| candidate.argument.tokens.len() == 1) {
        let (tokens, place) = (&finder.scope.files[candidate.call.file], candidate.place());
        let Some(name) = tokens.name(place.token).filter(|name| !finder.scope.defined(name).is_empty()) else {
            continue;
        };
        let context = finder.contexts.at(place);
        if let Some(mut host) = candidate.as_host()
            && !context.frozen
            && !tokens.is_shown(tokens.span(place.token).start)
        {
            host.quirks.expands |= context.columns;
            readers.entry(name).or_default().push(host);
        }
    }
    readers
}

/// The text of a macro that takes no arguments, and is defined as it is written.
fn body(definition: &Definition) -> Option<(FileId, Range<usize>)> {
    let found = definition.as_macro().filter(|found| found.arity == 0 && !found.environment)?;
    (definition.mode != Mode::Expanded).then(|| (definition.place.file, found.body.clone()))
}
