//! What would or might change in a document if calc were not loaded.

use bstr::ByteSlice;

use super::hoist::MEASURERS;
use super::lookalikes::stray_expressions;
use super::{FileInDocument, outcomes};
use crate::calc::{Cause, Factor, Shape, is_function, shape};
use crate::facts::{Evaluator, Role, loads, role};
use crate::finding::{Finding, Report};
use crate::prove::Assumptions;
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Fence, Kind, Span, Tokens, readable};
use crate::tex::Type;

/// The commands that calc replaces when it is loaded.
const REPLACED: [&[u8]; 5] = [b"setlength", b"addtolength", b"setcounter", b"addtocounter", b"stepcounter"];

/// More tokens than any one operand has.
const LONGEST_OPERAND: usize = 500;

/// The hazards in one file. `report` says what is rewritten in it.
pub(super) fn hazards(view: FileInDocument, report: Option<&Report>) -> Vec<Finding> {
    let (scope, sites, file) = (view.scope(), &view.analysis.sites, view.file);
    let tokens = &scope.files[file];
    let rewritten: Vec<&Span> = report
        .iter()
        .flat_map(|report| &report.findings)
        .filter(|finding| finding.is_change())
        .map(|finding| &finding.span)
        .collect();
    let is_rewritten = |offset: usize| {
        rewritten.get(rewritten.partition_point(|span| span.end <= offset)).is_some_and(|span| span.contains(&offset))
    };
    let mut found: Vec<(Span, String)> = Vec::new();
    for candidate in sites.of(file).iter().filter(|candidate| candidate.evaluator == Evaluator::Calc) {
        let span = tokens.extent(&candidate.argument.tokens);
        found.extend(
            (!is_rewritten(span.start)).then(|| argument(view, candidate)).flatten().map(|why| (span, why.into())),
        );
    }
    for (token, name) in tokens.commands() {
        let judged = is_rewritten(tokens.span(token).start)
            || sites.around(Place { file, token }).is_some_and(|candidate| candidate.evaluator == Evaluator::Calc);
        found.extend((!judged).then(|| command(view, token, name)).flatten().map(|why| (tokens.span(token), why)));
    }
    found.extend(
        stray_expressions(view)
            .into_iter()
            .map(|span| (span, "this looks like a calc expression, and no known host takes it".into())),
    );
    for request in scope.packages.requests.iter().filter(|request| request.file == file && !request.local) {
        let loaded = || loads(&request.file_name()).into_iter().flatten();
        if loaded().any(|load| load.name == "needs-calc") && !loaded().any(|load| load.name == "calc" && load.certain) {
            found.push((
                request.include.span.clone(),
                format!("{} behaves differently without calc", request.include.name),
            ));
        }
    }
    found.into_iter().map(|(span, why)| Finding::new(outcomes::HOLDS_CALC, span, why)).collect()
}

/// Why TeX alone would read an argument otherwise than calc does.
fn argument(view: FileInDocument, candidate: &Candidate) -> Option<&'static str> {
    let (analysis, range) = (view.analysis, candidate.argument.tokens.clone());
    let tokens = &analysis.scope.files[view.file];
    // The texts that it stands for are judged where they are.
    if analysis.sites.is_forwarded(&analysis.scope, candidate, true) {
        let is_open = !analysis.scope.is_whole() && tokens.is(range.start, Kind::Parameter);
        return is_open.then_some("other documents may pass this parameter an expression");
    } else if tokens.is(range.start, Kind::Mark(b'=')) && range.len() > 1 {
        return Some("without calc, a leading `=` may be an error");
    } else if candidate.assigns.is_some() && candidate.obstacle.is_some() {
        return Some("without calc, the unit of a length that goes to an integer register is printed");
    } else if candidate.argument.fence == Fence::Braces
        && tokens.is(range.end - 1, Kind::Close)
        && tokens.text[tokens.gap(range.end)].first().is_some_and(u8::is_ascii_whitespace)
    {
        return Some("without calc, the space at the end of the argument is printed");
    }
    if range.len() > LONGEST_OPERAND {
        return Some("this argument is too long to be one quantity");
    }
    let is_site = shape(tokens, range) >= Shape::Braces;
    if !is_site
        && analysis.sites.context(candidate.call).definition.is_some_and(|id| analysis.is_never_called(id, view.file))
    {
        return None;
    }
    analysis.readings(candidate, Assumptions::default()).find_map(|reading| match reading.parsed {
        Err(_) if is_site => Some("a site is left"),
        Err(fault) => {
            matches!(fault.cause, Cause::Macro(_) | Cause::Parameter(_) | Cause::Limit(_) | Cause::Unsupported(_))
                .then_some("this argument may stand for an expression")
        }
        Ok(parsed) => match parsed.expr.sole_factor() {
            Some(Factor::Operand(operand)) if !parsed.needs_calc() => {
                let printed = operand.spells_stretch && (candidate.ty == Type::Dimen || candidate.quirks.rigid_too);
                let open = (operand.unterminated > 0)
                    .then_some("without calc, an e-TeX expression that lacks its `\\relax` reads on past the argument");
                printed.then_some("without calc, stretch that is given to a rigid length is printed").or(open)
            }
            _ => Some("a site is left"),
        },
    })
}

/// Why the command `name` at `token` would act otherwise without calc.
fn command(view: FileInDocument, token: usize, name: &[u8]) -> Option<String> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let shown = || format!("`\\{}`", readable(name));
    // With `\newcommand`, calc's `\real` and `\ratio` are simply replaced.
    let is_own = || {
        matches!(name, b"real" | b"ratio")
            && !scope.defined(name).is_empty()
            && !tokens.name_before(token, 1).is_some_and(|before| before.starts_with(b"if"))
    };
    let argument = tokens.word(token + 1).map_or(tokens.bytes(token + 1), |(word, _)| word);
    let bears_on_calc =
        || name != b"afterassignment" || tokens.commands_in(token..token + 4).any(|(_, next)| REPLACED.contains(&next));
    let tests_for_calc = (argument == b"calc" && name.to_ascii_lowercase().contains_str("ifpackage"))
        || matches!(argument, b"ver@calc.sty" | b"widthof" | b"real" | b"ratio" | b"maxof" | b"calc.sty")
        || argument.starts_with(b"package/calc/");
    let is_changed = || {
        view.scope().is_being_defined(Place { file: view.file, token }) || tokens.name_before(token, 2) == Some(b"let")
    };
    let is_dimen_two = name == b"dimen@ii"
        || (name == b"dimen" && argument.starts_with(b"2") && !argument.get(1).is_some_and(u8::is_ascii_digit));
    if let Some(Role::Hazard(why)) = role(name).filter(|_| bears_on_calc()) {
        Some(format!("{}: {why}", shown()))
    } else if is_global_assignment(tokens, token) {
        Some("without calc, this assignment becomes global".into())
    } else if (is_function(name) && !is_own()) || name.starts_with(b"calc@") {
        Some(format!("{} is calc's", shown()))
    } else if tests_for_calc {
        Some("this tests for calc".into())
    } else if REPLACED.contains(&name) && is_changed() {
        Some(format!("calc replaces {}, which is changed or copied here", shown()))
    } else if is_dimen_two && MEASURERS.iter().any(|name| !scope.uses(name).is_empty()) {
        Some("calc's `\\settowidth` overwrites this register".into())
    } else {
        None
    }
}

/// Whether `\global\setlength` or `\global\addtolength` begins at `at`.
pub(crate) fn is_global_assignment(tokens: &Tokens, at: usize) -> bool {
    tokens.is_named(at, "global") && matches!(tokens.name(at + 1), Some(b"setlength" | b"addtolength"))
}
