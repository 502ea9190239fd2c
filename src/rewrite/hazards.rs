//! What would or might change in a document if calc were not loaded.

use std::ops::Range;

use bstr::ByteSlice;

use super::hoist::{MEASURERS, is_dimen_two};
use super::lookalikes::lookalikes;
use crate::calc::{Cause, Factor, Lexeme, Parsed, Shape, is_function, shape};
use crate::facts::{Evaluator, Role, role};
use crate::finding::Report;
use crate::limits;
use crate::prove::{Assumptions, CandidateInDocument, FileInDocument, Reading};
use crate::scope::FileId;
use crate::sites::{Basis, Obstacle};
use crate::syntax::{Fence, Kind, Span, Tokens, readable};
use crate::tex::Type;

/// The commands that calc replaces when it is loaded.
const REPLACED: [&[u8]; 5] = [b"setlength", b"addtolength", b"setcounter", b"addtocounter", b"stepcounter"];
/// What a test for calc asks about.
const CALC_NAMES: [&[u8]; 6] = [b"ver@calc.sty", b"widthof", b"real", b"ratio", b"maxof", b"calc.sty"];
/// More tokens than any one operand has.
const LONGEST_OPERAND: usize = 500;
/// How sure we are that something needs calc, from the surest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    /// It is an expression in an argument that calc reads, or one of calc's commands.
    Site,
    /// It looks like an expression, and nothing that we know reads it.
    Lookalike,
    /// It is a name or a parameter whose text we cannot follow.
    Hidden,
    /// It may behave otherwise without calc.
    Possible,
}

#[derive(Clone, Debug)]
pub(crate) struct Hazard {
    pub span: Span,
    pub why: String,
    pub certainty: Certainty,
}

fn possible(why: impl Into<String>) -> (String, Certainty) {
    (why.into(), Certainty::Possible)
}

/// The hazards in one file. `report` says what is rewritten in it.
pub(crate) fn hazards(view: FileInDocument, report: Option<&Report>) -> Vec<Hazard> {
    let (sites, tokens) = (view.sites(), view.tokens());
    let changes = report.iter().flat_map(|report| &report.findings).filter(|finding| finding.is_change());
    let rewritten: Vec<&Span> = changes.map(|finding| &finding.span).collect();
    let is_rewritten = |offset: usize| {
        rewritten.get(rewritten.partition_point(|span| span.end <= offset)).is_some_and(|span| span.contains(&offset))
    };
    let mut found = Vec::new();
    let mut add = |span: Span, hazard: Option<(String, Certainty)>| {
        found.extend(hazard.map(|(why, certainty)| Hazard { span, why, certainty }));
    };
    for site in sites.of(view.file).iter().map(|candidate| CandidateInDocument { view, candidate }) {
        if site.candidate.basis <= Basis::Assumed && !is_rewritten(site.span().start) && !site.context().ended {
            add(site.span(), in_argument(site));
        }
    }
    for (token, name) in tokens.commands() {
        let is_in_site =
            sites.around(view.place(token)).is_some_and(|candidate| candidate.evaluator == Evaluator::Calc);
        if !is_in_site && !is_rewritten(tokens.span(token).start) && !view.context(token).ended {
            add(tokens.span(token), of_command(view, token, name));
        }
    }
    for span in lookalikes(view)
        .iter()
        .map(|candidate| tokens.extent(&candidate.argument.tokens))
        .filter(|span| !is_rewritten(span.start))
    {
        add(
            span,
            Some((
                "this looks like a calc expression, in a command that texcalc does not know".into(),
                Certainty::Lookalike,
            )),
        );
    }
    for request in view.packages().requests.iter().filter(|request| request.file == view.file) {
        let relies_on_calc = request.may_load("needs-calc") && !request.surely_loads("calc");
        add(
            request.include.span.clone(),
            relies_on_calc.then(|| possible(format!("{} behaves differently without calc", request.include.name))),
        );
    }
    found
}

/// Why TeX alone would read an argument otherwise than calc does.
fn in_argument(site: CandidateInDocument) -> Option<(String, Certainty)> {
    let (analysis, candidate, range) = (site.view.analysis, site.candidate, site.candidate.argument.tokens.clone());
    let is_site = range.len() <= LONGEST_OPERAND && shape(site.tokens(), range.clone()) >= Shape::Braces;
    if candidate.evaluator != Evaluator::Calc {
        let why = "after `\\centering` or its kin in a table's cell, calc reads this";
        return (candidate.quirks.line_break && is_site && is_expression(site))
            .then(|| (why.into(), Certainty::Lookalike));
    }
    if let Some(why) = stray_text_without_calc(site) {
        return Some(possible(why));
    }
    // The texts that it stands for are judged where they are.
    if analysis.sites.is_forwarded(site.scope(), candidate, true) {
        let is_open = !site.scope().is_whole()
            && site.scope().is_open(site.view.file)
            && site.tokens().is(range.start, Kind::Parameter);
        return is_open.then(|| possible("other documents may pass this parameter an expression"));
    }
    if !is_site && analysis.is_never_run(candidate.place()) {
        return None;
    }
    if is_site && candidate.obstacle.is_none() && is_unreadable(site) {
        return Some(("calc cannot read this as it stands; `texcalc check` says why".into(), Certainty::Lookalike));
    }
    let left = || ("this expression is left".to_owned(), Certainty::Site);
    analysis.readings(candidate, Assumptions::default()).find_map(|reading| {
        match reading.parsed.map_err(|fault| fault.cause) {
            Ok(parsed) if parsed.needs_calc() && reading.guessed && !is_site => None,
            Ok(parsed) if parsed.needs_calc() => Some(left()),
            Ok(parsed) => misread_operand(site, &parsed).map(possible),
            Err(Cause::Mistake(_)) if candidate.obstacle.is_some() => None,
            Err(_) if is_site => Some(left()),
            Err(Cause::Mistake(_)) => None,
            Err(Cause::Unknown(name)) => {
                Some((format!("`{name}` is not known, and may stand for an expression"), Certainty::Hidden))
            }
            Err(Cause::Unsupported(_)) if has_no_operator(site.view, site.view.file, range.clone(), 0) => None,
            Err(_) => Some(("this argument may stand for an expression".into(), Certainty::Hidden)),
        }
    })
}

/// Whether calc fails on every reading, so that it fails with or without calc.
fn is_unreadable(site: CandidateInDocument) -> bool {
    let mut readings = site.view.analysis.readings(site.candidate, Assumptions::default()).peekable();
    readings.peek().is_some()
        && readings.all(|reading| {
            !reading.guessed && reading.parsed.is_err_and(|fault| matches!(fault.cause, Cause::Mistake(_)))
        })
}

fn is_expression(site: CandidateInDocument) -> bool {
    let mut readings =
        site.view.analysis.readings(site.candidate, Assumptions { plain: true, ..Assumptions::default() });
    readings.any(|reading| reading.parsed.is_ok_and(|parsed| parsed.needs_calc()))
}

/// What calc passes over in an argument, and TeX alone does not.
fn stray_text_without_calc(site: CandidateInDocument) -> Option<&'static str> {
    let (tokens, candidate, range) = (site.tokens(), site.candidate, &site.candidate.argument.tokens);
    let ends_in_space = tokens.text[tokens.gap(range.end)].first().is_some_and(u8::is_ascii_whitespace);
    // Only digits and units take a space after them.
    let leaves_space = || {
        let last = |reading: Reading| reading.parsed.ok()?.log.pop().map(|(token, _)| token.lexeme);
        let mut endings = site.view.analysis.readings(candidate, Assumptions::default()).filter_map(last);
        tokens.is(range.end - 1, Kind::Close)
            || (tokens.is(range.end - 1, Kind::Parameter) && endings.any(|last| !matches!(last, Lexeme::Char(_))))
    };
    if tokens.is(range.start, Kind::Mark(b'=')) && range.len() > 1 {
        Some("without calc, a leading `=` may be an error")
    } else if candidate.obstacle == Some(Obstacle::IntegerRegister) {
        Some("without calc, the unit of a length that goes to an integer register is printed")
    } else if candidate.argument.fence == Fence::Braces && ends_in_space && leaves_space() {
        Some("without calc, the space at the end of the argument is printed")
    } else {
        (range.len() > LONGEST_OPERAND).then_some("this argument is too long to be one quantity")
    }
}

/// Why TeX alone would read a single operand otherwise.
fn misread_operand(site: CandidateInDocument, parsed: &Parsed) -> Option<&'static str> {
    let Some(Factor::Operand(operand)) = parsed.expr.sole_factor() else { return None };
    if operand.spells_stretch && (site.candidate.ty == Type::Dimen || site.candidate.quirks.rigid_too) {
        return Some("without calc, stretch that is given to a rigid length is printed");
    }
    (operand.unterminated > 0)
        .then_some("without calc, an e-TeX expression that lacks its `\\relax` reads on past the argument")
}

/// Whether neither `range` nor any macro in it holds something for calc, as in pandoc's
/// `\def\maxwidth{\ifdim\Gin@nat@width>\linewidth\linewidth\else\Gin@nat@width\fi}`.
fn has_no_operator(view: FileInDocument, file: FileId, range: Range<usize>, depth: usize) -> bool {
    let (scope, tokens) = (view.scope(), &view.scope().files[file]);
    let is_plain_macro = |name: &[u8]| {
        let is_plain = |&id: &usize| {
            let definition = scope.definition(id);
            definition
                .as_macro()
                .is_some_and(|found| has_no_operator(view, definition.place.file, found.body.clone(), depth + 1))
        };
        depth < limits::MACRO_DEPTH
            && scope.defined(name).len() <= limits::MACRO_DEPTH
            && scope.defined(name).iter().all(is_plain)
    };
    range.len() <= LONGEST_OPERAND
        && shape(tokens, range.clone()) <= Shape::Named
        && !["#", "plus", "minus", "expr"].iter().any(|text| tokens.source(&range).contains_str(text))
        && tokens.commands_in(range).all(|(_, name)| !view.analysis.may_be_macro(name) || is_plain_macro(name))
}

/// Why the command `name` at `token` would act otherwise without calc.
fn of_command(view: FileInDocument, token: usize, name: &[u8]) -> Option<(String, Certainty)> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let shown = || format!("`\\{}`", readable(name));
    let is_changed_or_copied =
        || scope.is_being_defined(view.place(token)) || tokens.name_before(token, 2) == Some(b"let");
    match role(name) {
        Some(Role::Hazard(why)) if name == b"afterassignment" => {
            let mut next = tokens.commands_in(tokens.operand_at(tokens.after(token + 1)));
            let is_calcs = |(at, _)| scope.may_begin_with(view.place(at), |name| REPLACED.contains(&name));
            next.find(|(_, name)| *name != b"global")
                .is_some_and(is_calcs)
                .then(|| possible(format!("{}: {why}", shown())))
        }
        Some(Role::Hazard(why)) => Some((format!("{}: {why}", shown()), Certainty::Site)),
        _ if scope.is_global_assignment(view.place(token)) => {
            Some(possible("without calc, this assignment becomes global"))
        }
        _ if is_calcs_own(view, token, name) => Some((format!("{} is calc's", shown()), Certainty::Site)),
        _ if tests_for_calc(tokens, token, name) => Some(possible("this tests for calc")),
        _ if REPLACED.contains(&name) && is_changed_or_copied() => {
            Some(possible(format!("calc replaces {}, which is changed or copied here", shown())))
        }
        _ if is_dimen_two(tokens, token) && MEASURERS.iter().any(|name| !scope.uses(name).is_empty()) => {
            Some(possible("calc's `\\settowidth` overwrites this register"))
        }
        _ => None,
    }
}

/// With `\newcommand`, calc's `\real` and `\ratio` are simply replaced, and then they are the project's.
fn is_calcs_own(view: FileInDocument, token: usize, name: &[u8]) -> bool {
    let is_tested = view.tokens().name_before(token, 1).is_some_and(|before| before.starts_with(b"if"));
    let is_replaced = || matches!(name, b"real" | b"ratio") && !view.scope().defined(name).is_empty() && !is_tested;
    (is_function(name) && !is_replaced()) || name.starts_with(b"calc@")
}

fn tests_for_calc(tokens: &Tokens, at: usize, name: &[u8]) -> bool {
    let argument = tokens.word(at + 1).map_or(tokens.bytes(at + 1), |(word, _)| word);
    let takes_text = matches!(role(name), Some(Role::Inert | Role::Plain | Role::Moving));
    (argument == b"calc" && name.to_ascii_lowercase().contains_str("ifpackage"))
        || (CALC_NAMES.contains(&argument) && !takes_text)
        || argument.starts_with(b"package/calc/")
}
