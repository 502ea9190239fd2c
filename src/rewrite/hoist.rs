//! Whether the measuring of a box can move before the call, into `\settowidth` or its kin.

use super::CandidateInDocument;
use super::scratch::declaration_point;
use crate::calc::{Measure, Shape, shape};
use crate::facts::{Role, Timing, role};
use crate::prove::Exposure;
use crate::scope::Place;
use crate::syntax::Kind;

/// The commands that measure a box in a statement.
pub(super) const MEASURERS: [&[u8]; 3] = [b"settowidth", b"settoheight", b"settodepth"];

/// The scratch registers that `\settowidth` overwrites, and calc's `\widthof` only within a group.
const OVERWRITTEN: [&[u8]; 2] = [b"@tempboxa", b"dimen@ii"];

/// Why no statement can go before the call.
pub(super) fn refusal(site: CandidateInDocument) -> Option<&'static str> {
    let (analysis, candidate, tokens) = (site.view.analysis, site.candidate, site.tokens());
    let (context, before) = (analysis.sites.context(candidate.call), candidate.call.token.wrapping_sub(1));
    let takes_call = match tokens.name(before) {
        Some(name) => {
            name == b"global"
                || !(name == b"\\" || matches!(role(name), Some(Role::Inert | Role::Plain | Role::Group(_))))
        }
        None => tokens.is(before, Kind::Text) && matches!(tokens.bytes(before).last(), Some(b'^' | b'_')),
    };
    let scope = &analysis.scope;
    let in_same_macro = |place: &Place| analysis.sites.context(*place).definition == context.definition;
    let is_dimen_two = |place: &Place| scope.files[place.file].bytes(place.token + 1).starts_with(b"2");
    let scratch_in_use = OVERWRITTEN
        .iter()
        .flat_map(|name| scope.uses(name))
        .chain(scope.uses(b"dimen").iter().filter(|place| is_dimen_two(place)))
        .take(1000)
        .any(in_same_macro);
    if candidate.quirks.timing == Timing::Later || context.columns {
        Some("the argument is evaluated later than any statement before the call")
    } else if analysis.exposure(candidate.call) != Exposure::None {
        Some("the call may be in a moving argument")
    } else if takes_call {
        Some("what precedes the call may take it as an argument")
    } else if scratch_in_use || MEASURERS.iter().any(|name| !scope.defined(name).is_empty()) {
        Some("the project redefines `\\settowidth` or uses the registers that it overwrites")
    } else if declaration_point(site.view).is_none_or(|(at, _)| at > tokens.span(candidate.call.token).start) {
        Some("no scratch length can be declared before it")
    } else {
        None
    }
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
