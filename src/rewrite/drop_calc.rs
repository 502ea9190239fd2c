//! Removes calc from `\usepackage` and `\RequirePackage` once nothing needs it.

use std::sync::Arc;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::hazards::{Certainty, hazards};
use super::outcomes;
use crate::facts::Facts;
use crate::finding::{Edit, Finding, Report};
use crate::prove::{Analysis, FileInDocument, Inline};
use crate::scope::{Document, FileId, Include, JOB_NAME, Member, PACKAGE_PARTS, Place, Request, Scope, Source};
use crate::syntax::{Kind, Span, Tokens, newline_of, word};

/// The findings for one document, by file: the removals if calc can go, else what holds it. `report` gives what
/// is rewritten in a file, and `None` for one that is not looked at. `unread` says why text that is not read needs calc.
pub(crate) fn drop_calc<'r>(
    analysis: &Analysis,
    report: impl Fn(FileId) -> Option<&'r Report>,
    unread: impl FnOnce() -> Option<String>,
) -> Vec<(FileId, Finding)> {
    let scope = &analysis.scope;
    let requests: Vec<_> = scope.packages.calc_requests().filter(|request| report(request.file).is_some()).collect();
    let Some(first) = requests.first() else { return Vec::new() };
    let at_load = |why: String| (first.file, Finding::new(outcomes::HOLDS_CALC, first.include.span.clone(), why));
    let mut held = Vec::new();
    for file in 0..scope.files.len() {
        for hazard in hazards(FileInDocument { analysis, file }, report(file)) {
            // A file that is not written has no report, so its hazards are told where calc is loaded.
            held.push(match report(file) {
                Some(_) => (file, Finding::new(outcomes::HOLDS_CALC, hazard.span, hazard.why)),
                None => at_load(format!("{}: {}", scope.locate_offset(file, hazard.span.start), hazard.why)),
            });
        }
    }
    held.extend(unseen_needs(scope).next().map(|need| need.why).or_else(unread).map(at_load));
    if !held.is_empty() {
        return held;
    }
    let is_left =
        |request: &&Request| request.surely_loads("calc") || (request.is_calc() && report(request.file).is_none());
    let message = match scope.packages.requests.iter().find(is_left) {
        Some(other) if other.is_calc() => {
            format!("calc is dropped here, but {} loads it anyway", scope.document.members[other.file].source.name)
        }
        Some(other) => format!("calc is dropped here, but {} loads it anyway", other.include.name),
        None => "calc is dropped".into(),
    };
    removals(analysis, requests, &message)
}

/// Why text that is not in sight may need calc.
pub(crate) struct UnseenNeed {
    /// Where the document brings that text in.
    pub place: Option<Place>,
    pub why: String,
}

pub(crate) fn unseen_needs<'s>(scope: &'s Scope) -> impl Iterator<Item = UnseenNeed> + 's {
    let root = &scope.document.members[0].source;
    let of_main_file = if root.is_template() {
        Some("this is a template, and what is filled into it may need calc")
    } else {
        (!scope.is_whole() && !root.package).then_some("the main file is not in sight, and may need calc")
    };
    let of_main_file = of_main_file.map(|why| UnseenNeed { place: None, why: why.into() });
    let of_missing_files =
        scope.packages.missing.iter().filter(|(_, missing)| !is_installed_or_generated(missing)).map(
            |&(file, missing)| {
                let name = missing
                    .suffix
                    .as_ref()
                    .map_or_else(|| missing.name.clone(), |suffix| format!("{}…{suffix}", missing.name));
                let place = Place { file, token: scope.files[file].index_at(missing.offset) };
                UnseenNeed { place: Some(place), why: format!("`{name}` is not in sight, and may need calc") }
            },
        );
    let skipped =
        (0..scope.files.len()).flat_map(|file| scope.unread_tokens(file).map(move |token| Place { file, token }));
    let needs_calc = |place: &Place| unread_text_needs_calc(scope.files[place.file].bytes(place.token), scope.facts);
    let of_skipped_text = skipped.filter(needs_calc).map(|place| {
        let at = scope.locate(place);
        let why = format!("the text at {at} is skipped as verbatim, and holds an expression that TeX may run");
        UnseenNeed { place: Some(place), why }
    });
    of_main_file.into_iter().chain(of_missing_files).chain(of_skipped_text)
}

/// Whether a file that is missing is one of a package's own, such as `size10.clo`, or one that a run writes.
fn is_installed_or_generated(missing: &Include) -> bool {
    let extension = missing.suffix.as_ref().unwrap_or(&missing.name).rsplit_once('.').map(|(_, extension)| extension);
    extension.is_some_and(|extension| {
        PACKAGE_PARTS.contains(&extension) || (missing.name.starts_with(JOB_NAME) && extension != "tex")
    })
}

/// Whether `text` would need calc if it were run.
pub(crate) fn unread_text_needs_calc(text: &[u8], facts: &Facts) -> bool {
    if text.find_byteset("+-*/(").is_none() && !text.contains_str("of{") {
        return false;
    }
    // The text may begin with the options of a listing, which need a command before them. Listings also have escapes
    // that begin with `%`.
    let text = [br"\unread", &text.replace("%*", " *")[..]].concat();
    let source = Arc::new(Source { name: String::new(), text, package: true });
    let document = Document { members: vec![Member { source, includes: Vec::new() }], ..Document::default() };
    let analysis = Analysis::new(&document, facts, &[], Inline::Nothing);
    hazards(FileInDocument { analysis: &analysis, file: 0 }, None)
        .iter()
        .any(|hazard| hazard.certainty <= Certainty::Lookalike)
}

/// The findings that take `requests` out of their files.
pub(crate) fn removals<'s>(
    analysis: &'s Analysis,
    requests: Vec<&'s Request<'s>>,
    message: &str,
) -> Vec<(FileId, Finding)> {
    // For each file, its directives and where the last removal ends.
    let mut files = FxHashMap::default();
    let dropped = |&request: &&Request| {
        let (view, span) = (FileInDocument { analysis, file: request.file }, request.include.span.clone());
        let (directives, removed_to) = files.entry(request.file).or_insert_with(|| (view.directives(), 0));
        let Some(spans) = removal(view.tokens(), request).filter(|_| !directives.cover(&span)) else {
            let why =
                "a directive or the text around it keeps this line; nothing else needs calc, so remove it by hand";
            return (request.file, Finding::new(outcomes::HOLDS_CALC, span, why));
        };
        // In `calc,calc` both would take the comma.
        let edit = |Span { start, end }: Span| Edit {
            span: start.max(std::mem::replace(removed_to, end)).min(end)..end,
            text: Vec::new(),
        };
        let edits = spans.into_iter().map(edit).collect();
        (request.file, Finding { edits, ..Finding::new(outcomes::CALC_DROPPED, span, message) })
    };
    outermost(&analysis.scope, requests).iter().map(dropped).collect()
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
