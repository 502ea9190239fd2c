//! Whether the measuring of a box can move before the call, into `\settowidth` or its kin.

use super::scratch::declaration_point;
use crate::calc::{Measure, Shape, shape};
use crate::facts::{Facts, Role, Timing, role};
use crate::limits;
use crate::prove::{CandidateInDocument, Exposure};
use crate::scope::{Place, Scope};
use crate::sites::invocation;
use crate::syntax::{Kind, Tokens};

/// The commands that measure a box in a statement.
pub(super) const MEASURERS: [&[u8]; 3] = [b"settowidth", b"settoheight", b"settodepth"];

/// The scratch registers that `\settowidth` overwrites, and calc's `\widthof` only within a group.
const OVERWRITTEN: [&[u8]; 2] = [b"@tempboxa", b"dimen@ii"];

/// Why no statement may go before the call.
pub(super) fn refusal(site: CandidateInDocument) -> Option<&'static str> {
    lack_of_room(site).or_else(|| doubt(site))
}

/// Why no statement can be written before the call at all.
pub(crate) fn lack_of_room(site: CandidateInDocument) -> Option<&'static str> {
    let call = site.candidate.call.token;
    if call >= site.candidate.argument.tokens.start {
        Some("the expression is the text of a macro, where no statement can stand")
    } else if declaration_point(site.view).is_none_or(|(at, _)| at > site.tokens().span(call).start) {
        Some("no scratch length can be declared before it")
    } else {
        None
    }
}

/// Why a statement before the call might measure something else, or change something else.
fn doubt(site: CandidateInDocument) -> Option<&'static str> {
    let (scope, call) = (site.scope(), site.candidate.call);
    if site.candidate.quirks.timing == Timing::Later || site.context().columns {
        return Some("the argument is evaluated later than any statement before the call");
    }
    match site.view.analysis.exposure(call) {
        Exposure::None => {}
        Exposure::Entangled => return Some("the call may run in a picture, or while LaTeX uses its scratch box"),
        Exposure::Possible | Exposure::Certain => return Some("the call may be in a moving argument"),
    }
    if may_look_ahead(scope, call, 0) {
        Some("what precedes the call may look at it, or take it as an argument")
    } else if invocation(site.tokens(), call.token).is_some_and(|(name, ..)| scope.has_hook(name)) {
        Some("a hook may change the font between the call and its argument")
    } else if uses_overwritten_registers(scope) || MEASURERS.iter().any(|name| !scope.is_intact(name)) {
        Some("the project redefines `\\settowidth` or uses the registers that it overwrites")
    } else {
        None
    }
}

/// Whether what stands before `next` may take it, as `\global` and `^` do, or look at it, as `\xspace` does.
fn may_look_ahead(scope: &Scope, next: Place, depth: usize) -> bool {
    let tokens = &scope.files[next.file];
    let Some(owner) = tokens.owner_of(next.token) else {
        return matches!(tokens.bytes(next.token.wrapping_sub(1)).last(), Some(b'^' | b'_'));
    };
    let Some((name, _, start)) = invocation(tokens, owner) else { return true };
    let does_so = |&id: &usize| {
        let (file, Some(found)) = (scope.definition(id).place.file, scope.definition(id).as_macro()) else {
            return scope.definition(id).register_type().is_none() || start == next.token;
        };
        let end = found.signature.as_ref().and_then(|signature| tokens.call(start, signature, false).end);
        let is_complete = end.is_some_and(|end| end <= next.token);
        !found.environment && (!is_complete || may_look_ahead(scope, Place { file, token: found.body.end }, depth + 1))
    };
    match (name, role(name)) {
        (b"global", _) => true,
        _ if depth == limits::MACRO_DEPTH || scope.defined(name).len() > limits::MACRO_DEPTH => true,
        _ if !scope.defined(name).is_empty() => scope.defined(name).iter().any(does_so),
        (b"\\" | b"end", _) | (_, Some(Role::Inert | Role::Plain | Role::Group(_))) => false,
        _ if tokens.is_named(owner, "begin") => false,
        (_, None) if Facts::listed_hosts(name).is_empty() && !scope.is_register(name) => true,
        _ => start == next.token,
    }
}

fn uses_overwritten_registers(scope: &Scope) -> bool {
    let mut dimens = scope.uses(b"dimen").iter();
    OVERWRITTEN.iter().any(|name| !scope.uses(name).is_empty())
        || dimens.any(|place| is_dimen_two(&scope.files[place.file], place.token))
}

/// Whether `\dimen2` or `\dimen@ii` begins at `at`.
pub(super) fn is_dimen_two(tokens: &Tokens, at: usize) -> bool {
    let is_two =
        |text: &[u8]| text.strip_prefix(b"2").is_some_and(|rest| !rest.first().is_some_and(u8::is_ascii_digit));
    tokens.is_named(at, "dimen@ii") || (tokens.is_named(at, "dimen") && is_two(tokens.bytes(at + 1)))
}

/// Why these texts cannot be measured before the call.
pub(super) fn text_refusal(site: CandidateInDocument, measures: &[Measure]) -> Option<&'static str> {
    let (tokens, candidate, scope) = (site.tokens(), site.candidate, site.scope());
    let is_inert = |at: usize| {
        !tokens.is(at, Kind::Parameter)
            && tokens.name(at).is_none_or(|name| role(name) == Some(Role::Inert) && scope.defined(name).is_empty())
    };
    measures.iter().filter_map(|measure| measure.text.as_ref()).find_map(|text| {
        let mut range = tokens.index_at(text.start)..tokens.index_at(text.end);
        let twice = measures.iter().filter(|other| other.text.as_ref() == Some(text)).count() > 1;
        let content_is_inert =
            || (candidate.argument.tokens.end..tokens.after_arguments(candidate.call.token + 1)).all(is_inert);
        if range.clone().any(|token| begins_expression(site, token)) {
            Some("the measured text holds an expression of its own")
        } else if !range.all(is_inert)
            && (twice || (candidate.quirks.timing == Timing::AfterBody && !content_is_inert()))
        {
            Some("the measured text may have side effects, and would be typeset at another moment")
        } else {
            None
        }
    })
}

/// Whether an argument inside the site begins at `token`, and is more than a quantity written out.
fn begins_expression(site: CandidateInDocument, token: usize) -> bool {
    let inner = site.view.analysis.sites.around(Place { file: site.view.file, token });
    inner.map(|inner| inner.argument.tokens.clone()).is_some_and(|inner| {
        inner.start == token
            && token > site.candidate.argument.tokens.start
            && shape(site.tokens(), inner) != Shape::Literal
    })
}
