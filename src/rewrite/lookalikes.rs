//! What looks like an expression where no known host takes it.

use std::ops::Range;

use super::FileInDocument;
use crate::calc::{Shape, shape};
use crate::facts::{Facts, Role, role};
use crate::scope::Place;
use crate::sites::{Flow, invocation};
use crate::syntax::{Kind, Span, Tokens, readable};
use crate::tex::Unit;

/// Arguments, values of keys and macro bodies that look like expressions, and that no known host takes.
pub(super) fn stray_expressions(view: FileInDocument) -> Vec<Span> {
    let (scope, sites, file) = (view.scope(), &view.analysis.sites, view.file);
    let tokens = &scope.files[file];
    let mut found = Vec::new();
    for open in (0..tokens.len()).filter(|&at| matches!(tokens.kind(at), Some(Kind::Open | Kind::Mark(b'[')))) {
        let Some(close) = tokens.mate(open) else { continue };
        let context = sites.context(Place { file, token: open + 1 });
        let unknown = context.foreign
            || context.callee.is_some()
            || context.columns
            || context.flow == Flow::Deferred && !context.moving && is_keyed(tokens, open, close);
        let is_body = context
            .definition
            .and_then(|id| scope.definition(id).as_macro())
            .is_some_and(|found| found.body.start == open + 1);
        for item in
            tokens.items(open + 1..close).filter(|_| unknown || is_body || is_keyed(tokens, open, close)).take(1000)
        {
            let start = tokens
                .level(item.clone())
                .find(|&at| tokens.is(at, Kind::Mark(b'=')))
                .map_or(item.start, |equals| equals + 1);
            let known = sites.around(Place { file, token: start }).is_some();
            if !known && (unknown || is_body || start > item.start) && looks_like_expression(tokens, start..item.end) {
                found.push(tokens.extent(&(start..item.end)));
            }
        }
    }
    found
}

/// Whether a group holds keys and directly follows a command, whose keys we may know only in part.
fn is_keyed(tokens: &Tokens, open: usize, close: usize) -> bool {
    let after_host = (open.saturating_sub(4)..open)
        .any(|at| invocation(tokens, at).is_some_and(|(name, ..)| !Facts::listed_hosts(name).is_empty()));
    after_host && tokens.level(open + 1..close).take(1000).any(|at| tokens.is(at, Kind::Mark(b'=')))
}

fn looks_like_expression(tokens: &Tokens, range: Range<usize>) -> bool {
    let is_unit = |word: &[u8]| {
        word.is_empty()
            || Unit::named(&readable(word)).is_some()
            || ["em", "ex", "plus", "minus", "fil", "fill", "true"].iter().any(|known| known.as_bytes() == word)
    };
    let fits = |at: usize| match tokens.kind(at) {
        Some(Kind::Text) => tokens.bytes(at).split(|byte| b"0123456789.+-/ \t".contains(byte)).all(is_unit),
        Some(Kind::Mark(mark @ (b'(' | b')'))) => {
            tokens.mate(at).is_some_and(|mate| range.contains(&mate))
                && (mark == b')' || tokens.mate(at) != Some(at + 1))
        }
        Some(Kind::Command) => {
            !matches!(
                tokens.name(at).and_then(role),
                Some(Role::Inert | Role::Define(..) | Role::Advance | Role::Moving)
            ) || tokens.is_named(at, "relax")
        }
        Some(Kind::Mark(mark)) => mark == b'*',
        kind => kind != Some(Kind::Verbatim),
    };
    range.len() < 200 && tokens.level(range.clone()).all(fits) && shape(tokens, range.clone()) == Shape::Infix
}
