//! The body of a macro that is handed whole to hosts is an argument of theirs.

use rustc_hash::FxHashMap;

use super::Candidate;
use super::finder::Finder;
use super::wrappers::merged;
use crate::calc::{Shape, shape};
use crate::facts::{Evaluator, Host, Mode, Takes, Timing};
use crate::scope::{Place, is_public};
use crate::syntax::{Argument, Fence, Signature};

/// Adds the bodies that look like expressions to `finder`. Returns their macros, each with whether it is proved
/// that the macro goes nowhere else.
pub(super) fn follow<'a>(finder: &mut Finder<'a, '_>) -> FxHashMap<&'a [u8], bool> {
    let scope = finder.scope;
    let mut readers: FxHashMap<&[u8], Vec<Host>> = FxHashMap::default();
    for candidate in finder.candidates.iter().flatten() {
        let (tokens, place) = (&scope.files[candidate.call.file], candidate.place());
        let is_plain = candidate.evaluator == Evaluator::Calc
            && candidate.obstacle.is_none()
            && !candidate.quirks.braces
            && !candidate.quirks.pair;
        let is_live = || !finder.contexts.at(place).frozen && !tokens.is_shown(tokens.span(place.token).start);
        if let Some(name) = tokens.name(place.token).filter(|name| {
            candidate.argument.tokens.len() == 1 && is_plain && !scope.defined(name).is_empty() && is_live()
        }) {
            let mut host = Host { quirks: candidate.quirks, ..Host::new(false, Signature::default(), 0, candidate.ty) };
            host.quirks.expands |= finder.contexts.at(place).columns;
            readers.entry(name).or_default().push(host);
        }
    }
    let mut followed = FxHashMap::default();
    for (name, hosts) in readers {
        let Some(Host { takes: Takes::Quantity(ty), mut quirks, .. }) = merged(&hosts) else { continue };
        quirks.timing = Timing::Later;
        let definitions = || scope.defined(name).iter().map(|&id| scope.definition(id));
        let bodies = definitions().filter(|definition| definition.mode != Mode::Expanded).filter_map(|definition| {
            Some((
                definition.place.file,
                definition.as_macro().filter(|found| found.arity == 0 && !found.environment)?.body.clone(),
            ))
        });
        let bodies: Vec<_> = bodies.collect();
        let proved = || {
            bodies.len() == definitions().len()
                && scope.uses(name).len() == hosts.len() + bodies.len()
                && definitions().any(|definition| definition.mode == Mode::New)
                && !(is_public(name) && bodies.iter().any(|(file, _)| scope.is_open(*file)))
                && scope.assembled(name, false).is_none()
        };
        for (file, body) in
            bodies.iter().filter(|(file, body)| shape(&scope.files[*file], body.clone()) >= Shape::Infix)
        {
            let assumed = !*followed.entry(name).or_insert_with(proved);
            let (call, argument) =
                (Place { file: *file, token: body.start }, Argument { tokens: body.clone(), fence: Fence::Braces });
            finder.candidates[*file].push(Candidate {
                call,
                argument,
                ty,
                evaluator: Evaluator::Calc,
                quirks,
                assigns: None,
                obstacle: None,
                assumed,
            });
        }
    }
    followed
}
