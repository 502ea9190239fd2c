//! Removes calc from `\usepackage` and `\RequirePackage` once nothing needs it.

use rustc_hash::FxHashMap;

use super::directives::Directives;
use super::hazards::hazards;
use super::{FileInDocument, outcomes};
use crate::facts::{Inclusion, loads};
use crate::finding::{Edit, Finding, Report};
use crate::prove::Analysis;
use crate::scope::{FileId, Place, Request, Scope};
use crate::syntax::{Kind, Span, Tokens, newline_of, word};

/// The findings for one document, by file: the removals if calc can go, else what holds it. `report` gives what
/// is rewritten in a file, and `None` for one that is not written.
pub(crate) fn drop_calc<'r>(
    analysis: &Analysis,
    report: impl Fn(FileId) -> Option<&'r Report>,
) -> Vec<(FileId, Finding)> {
    let scope = &analysis.scope;
    let is_calc = |request: &&Request| request.include.kind == Inclusion::Package && request.include.name == "calc";
    let requests: Vec<_> =
        scope.packages.requests.iter().filter(is_calc).filter(|request| report(request.file).is_some()).collect();
    let Some(first) = requests.first() else { return Vec::new() };
    let mut held: Vec<_> = (0..scope.files.len())
        .flat_map(|file| {
            hazards(FileInDocument { analysis, file }, report(file)).into_iter().map(move |hazard| (file, hazard))
        })
        .collect();
    let at_load = |why: String| (first.file, Finding::new(outcomes::HOLDS_CALC, first.include.span.clone(), why));
    if !scope.is_whole() && !scope.document.members[0].source.package {
        held.push(at_load("the main file is not in sight, and may need calc".into()));
    } else if let Some(missing) = scope.packages.missing.first() {
        held.push(at_load(format!("`{missing}` is not in sight, and may need calc")));
    }
    if !held.is_empty() {
        // A file that is not written has no report, so its hazards are told where calc is loaded.
        let moved = |(file, hazard): (FileId, Finding)| match report(file) {
            Some(_) => (file, hazard),
            None => at_load(format!(
                "{}: {}",
                scope.locate(Place { file, token: scope.files[file].index_at(hazard.span.start) }),
                hazard.message
            )),
        };
        return held.into_iter().map(moved).collect();
    }
    let loads_calc = |request: &&Request| {
        !request.local
            && loads(&request.file_name())
                .is_some_and(|mut loaded| loaded.any(|load| load.name == "calc" && load.certain))
    };
    let other = scope
        .packages
        .requests
        .iter()
        .find(|request| loads_calc(request) || (is_calc(request) && report(request.file).is_none()));
    let message = match other {
        Some(other) if is_calc(&other) => {
            format!("calc is dropped here, but {} loads it anyway", scope.document.members[other.file].source.name)
        }
        Some(other) => format!("calc is dropped here, but {} loads it anyway", other.include.name),
        None => "calc is dropped".into(),
    };
    // For each file, its directives and where the last removal ends.
    let mut files = FxHashMap::default();
    let dropped = |&request: &&Request| {
        let (view, span) = (FileInDocument { analysis, file: request.file }, request.include.span.clone());
        let (directives, removed_to) = files.entry(request.file).or_insert_with(|| (Directives::read(view), 0));
        let spans = removal(view.tokens(), request).filter(|_| !directives.cover_span(&span))?;
        // In `calc,calc` both would take the comma.
        let edit = |Span { start, end }: Span| Edit {
            span: start.max(std::mem::replace(removed_to, end)).min(end)..end,
            text: Vec::new(),
        };
        let edits = spans.into_iter().map(edit).collect();
        Some((request.file, Finding { edits, ..Finding::new(outcomes::CALC_DROPPED, span, message.clone()) }))
    };
    outermost(scope, requests).iter().filter_map(dropped).collect()
}

/// The index after the `\usepackage` at `command`, with its options, its list and any date.
fn call_end(tokens: &Tokens, command: usize) -> usize {
    let next = tokens.after(tokens.after_options(command + 1));
    tokens.delimited(next, b'[').map_or(next, |(_, end)| end)
}

/// `requests` without those that stand in the arguments of another.
fn outermost<'a>(scope: &Scope, mut requests: Vec<&'a Request<'a>>) -> Vec<&'a Request<'a>> {
    let mut calls: FxHashMap<FileId, Span> = FxHashMap::default();
    requests.retain(|request| {
        let (tokens, call) = (&scope.files[request.file], calls.entry(request.file).or_default());
        let command = tokens.index_at(request.include.offset);
        let inside = call.contains(&command);
        if !inside {
            *call = command + 1..call_end(tokens, command);
        }
        !inside
    });
    requests
}

/// The bytes to delete. Comments stay.
fn removal(tokens: &Tokens, request: &Request) -> Option<Vec<Span>> {
    let (command, name) = (tokens.index_at(request.include.offset), tokens.index_at(request.include.span.start));
    let list = tokens.group(tokens.after_options(command + 1))?;
    if tokens.items(list.clone()).filter(|item| !item.is_empty()).any(|item| tokens.source(&item) != b"calc") {
        let comma = [name + 1, name - 1].into_iter().find(|&at| tokens.is(at, Kind::Mark(b',')))?;
        let (first, second) = (tokens.span(name.min(comma)), tokens.span(name.max(comma)));
        let blanks = tokens.text[second.end..].iter().take_while(|&&byte| byte == b' ' && comma > name).count();
        let joined = tokens.text[first.end..second.start].iter().all(|&byte| byte == b' ');
        return Some(if joined {
            vec![whole_line(tokens.text, first.start..second.end + blanks)]
        } else {
            vec![whole_line(tokens.text, first), whole_line(tokens.text, second)]
        });
    }
    let end = call_end(tokens, command);
    let call = tokens.extent(&(command..end));
    let is_plain = tokens.is_literal(command + 1..end) && !tokens.text[call.clone()].contains(&b'%');
    let is_argument = tokens.name_before(command, 1) == Some(b"expandafter");
    // Letters after the call would run into a command before it.
    let joins = tokens.name_before(command, 1).is_some()
        && tokens.gap(command).is_empty()
        && !word(&tokens.text[call.end..]).is_empty();
    (name == list.start && is_plain && !is_argument && !joins).then(|| vec![whole_line(tokens.text, call)])
}

/// `span` with its line, if nothing else is on that: an empty line would be a paragraph break.
fn whole_line(text: &[u8], span: Span) -> Span {
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
    let start = span.start - text[..span.start].iter().rev().take_while(is_blank).count();
    let end = span.end + text[span.end..].iter().take_while(is_blank).count();
    let is_edge = |byte: Option<&u8>| matches!(byte, None | Some(b'\r' | b'\n'));
    let alone = is_edge(text[..start].last()) && is_edge(text.get(end));
    if alone { start..text.len().min(end + newline_of(&text[end..]).len()) } else { span }
}
