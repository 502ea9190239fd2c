//! Moves the measuring of a box before the call, into `\settowidth` or its kin.

use super::decide::Seen;
use super::{Code, Edit, Finding, View};
use crate::calc::Measure;
use crate::facts::{Breaks, Inclusion, Role, Timing, role};
use crate::lower::{Lowered, scratch};
use crate::prove::Exposure;
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Kind, Tokens, line_end, line_start, newline_of, readable};

/// The scratch registers that `\settowidth` overwrites, and calc's `\widthof` only within a group.
const OVERWRITTEN: [&[u8]; 2] = [b"@tempboxa", b"dimen@ii"];

/// Why no statement can go before the call.
pub(super) fn refusal(seen: Seen) -> Option<&'static str> {
    let (analysis, candidate, tokens) = (seen.view.analysis, seen.candidate, seen.tokens());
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
    } else if scratch_in_use
        || ["settowidth", "settoheight", "settodepth"].iter().any(|name| !scope.defined(name.as_bytes()).is_empty())
    {
        Some("the project redefines `\\settowidth` or uses the registers that it overwrites")
    } else if declaration_point(seen.view).is_none_or(|(at, _)| at > tokens.span(candidate.call.token).start) {
        Some("no scratch length can be declared before it")
    } else {
        None
    }
}

/// Why these texts cannot be measured before the call.
pub(super) fn text_refusal(seen: Seen, measures: &[Measure]) -> Option<&'static str> {
    let (tokens, candidate, scope) = (seen.tokens(), seen.candidate, &seen.view.analysis.scope);
    let is_inert = |at: usize| {
        !tokens.is(at, Kind::Parameter)
            && tokens.name(at).is_none_or(|name| role(name) == Some(Role::Inert) && scope.defined(name).is_empty())
    };
    measures.iter().filter_map(|measure| measure.text.as_ref()).find_map(|text| {
        let mut range = tokens.index_at(text.start)..tokens.index_at(text.end);
        let twice = measures.iter().filter(|other| other.text.as_ref() == Some(text)).count() > 1;
        let content_is_inert =
            || (candidate.argument.tokens.end..tokens.after_arguments(candidate.call.token + 1)).all(is_inert);
        if range.clone().any(|token| {
            seen.view
                .analysis
                .sites
                .of(seen.view.file)
                .binary_search_by_key(&token, |inner| inner.argument.tokens.start)
                .is_ok_and(|_| token > candidate.argument.tokens.start)
                && !is_literal_argument(seen, token)
        }) {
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

fn is_literal_argument(seen: Seen, token: usize) -> bool {
    let inner = seen.view.analysis.sites.around(Place { file: seen.view.file, token });
    inner.is_none_or(|inner| {
        crate::calc::shape(seen.tokens(), inner.argument.tokens.clone()) == crate::calc::Shape::Literal
    })
}

/// Where scratch lengths are declared, and whether that is right after the main file's `\documentclass`.
fn declaration_point(view: View) -> Option<(usize, bool)> {
    let (scope, tokens) = (&view.analysis.scope, &view.analysis.scope.files[view.file]);
    let member = &scope.document.members[view.file];
    let class = member
        .includes
        .iter()
        .map(|(include, _)| include)
        .find(|include| include.kind == Inclusion::Class && !member.source.package);
    let Some(class) = class else {
        let in_text = member.source.package
            || view.analysis.sites.context(Place { file: view.file, token: 0 }).breaks == Some(Breaks::Calc);
        let first = tokens.span(0).start;
        return in_text.then_some((
            line_start(tokens.text, first).max(first.min(3 * usize::from(tokens.text.starts_with(b"\xEF\xBB\xBF")))),
            false,
        ));
    };
    // The preamble of a subfile is skipped when the main file includes it.
    let is_main = view.file == 0 && !matches!(&*class.name, "subfiles" | "standalone");
    let command = if is_main {
        tokens.index_at(class.offset)
    } else {
        scope.uses(b"document").iter().find(|place| place.file == view.file)?.token
    };
    let at_top = view.analysis.sites.context(Place { file: view.file, token: command }).definition.is_none();
    let end = tokens.after_arguments(command + 1);
    at_top
        .then(|| {
            (
                next_line(tokens, end),
                is_main
                    && view.analysis.sites.context(Place { file: view.file, token: command }).flow
                        == crate::sites::Flow::Straight,
            )
        })
        .filter(|&(_, main)| main || !is_main)
}

/// The start of the line after the token before `index`, or where that token ends if more follows on its line.
fn next_line(tokens: &Tokens, index: usize) -> usize {
    let gap = tokens.gap(index);
    let end = line_end(tokens.text, gap.start);
    if end < gap.end { end + newline_of(&tokens.text[end..]).len() } else { gap.start }
}

/// Hands out the scratch lengths of a file.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The last call that took some, and the first that is still free for it.
    call: Option<(Place, usize)>,
    needed: usize,
}

impl Scratch {
    /// The first scratch length that no other argument of the same call uses.
    pub fn first(&self, view: View, candidate: &Candidate) -> usize {
        let (scope, tokens) = (&view.analysis.scope, &view.analysis.scope.files[view.file]);
        let free = self.call.filter(|(call, _)| *call == candidate.call).map_or(0, |(_, free)| free);
        if scope.defined(&scratch(0).as_bytes()[1..]).is_empty() {
            return free;
        }
        let call =
            candidate.call.token..tokens.after_arguments(candidate.call.token + 1).max(candidate.argument.tokens.end);
        let in_call = |index: &usize| {
            tokens.commands_in(call.clone()).take(200).any(|(at, _)| tokens.bytes(at) == scratch(*index).as_bytes())
        };
        (0..26).rfind(in_call).map_or(free, |last| free.max(last + 1))
    }

    /// The finding for a site that is rewritten.
    pub fn finding(&mut self, view: View, candidate: &Candidate, lowered: Lowered, first: usize) -> Finding {
        let seen = Seen { view, candidate };
        let (tokens, span) = (seen.tokens(), seen.span());
        let call = tokens.span(candidate.call.token);
        let text_of = |measure: &Measure| &tokens.text[measure.text.clone().unwrap_or_default()];
        let inside = tokens.gap(candidate.argument.tokens.start).start..tokens.gap(candidate.argument.tokens.end).end;
        let (code, shown, edits) = match &lowered.measures[..] {
            [] => (
                if lowered.folded { Code::Folded } else { Code::Lowered },
                lowered.text.clone(),
                vec![Edit { span: span.clone(), text: lowered.text }],
            ),
            [measure]
                if tokens.is_named(candidate.call.token, "setlength")
                    && tokens.text[inside.clone()].trim_ascii() == &tokens.text[measure.span.clone()] =>
            {
                let command = format!("\\setto{}", measure.dimension).into_bytes();
                let shown = [&command, &tokens.text[call.end..inside.start], text_of(measure), b"}"].concat();
                (
                    Code::Hoisted,
                    shown,
                    vec![Edit { span: call, text: command }, Edit { span: inside, text: text_of(measure).to_vec() }],
                )
            }
            measures => {
                let statement = |(index, measure): (usize, &Measure)| {
                    [
                        format!("\\setto{}{{{}}}{{", measure.dimension, scratch(first + index)).as_bytes(),
                        text_of(measure),
                        b"}",
                    ]
                    .concat()
                };
                let statements: Vec<u8> = measures.iter().enumerate().flat_map(statement).collect();
                self.call = Some((candidate.call, first + measures.len()));
                self.needed = self.needed.max(first + measures.len());
                let shown = [&lowered.text[..], b"` after `", &statements].concat();
                (
                    Code::Hoisted,
                    shown,
                    vec![
                        Edit { span: call.start..call.start, text: statements },
                        Edit { span: span.clone(), text: lowered.text },
                    ],
                )
            }
        };
        Finding { edits, ..Finding::new(code, span, format!("becomes `{}`", readable(&shown))) }
    }

    /// The edit that declares the scratch lengths which the file lacks.
    pub fn declaration(&self, views: &[View]) -> Option<Edit> {
        let (scope, file) = (&views[0].analysis.scope, views[0].file);
        let declared = |name: &String| {
            scope.defined(&name.as_bytes()[1..]).iter().any(|&id| scope.definition(id).place.file == file)
        };
        let names: Vec<_> = (0..self.needed).map(scratch).filter(|name| !declared(name)).collect();
        let (at, is_main) = declaration_point(views[0]).filter(|_| !names.is_empty())?;
        // Any other file may come first and declare them too.
        let comes_first = is_main
            && views.len() == 1
            && !scope.packages.requests.iter().any(|request| request.local && request.include.kind == Inclusion::Class);
        let declare = |name: &String| {
            if comes_first {
                format!("\\newlength{{{name}}}")
            } else {
                format!("\\ifdefined{name}\\else\\newlength{{{name}}}\\fi")
            }
        };
        let text: String = names.iter().map(declare).collect();
        Some(Edit { span: at..at, text: [text.as_bytes(), newline_of(scope.files[file].text).as_bytes()].concat() })
    }
}
