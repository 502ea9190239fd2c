//! The outcome of one site.

use bstr::ByteSlice;

use super::readings::{SiteReading, in_each_document};
use super::surroundings::{fitted, obstruction, refusal};
use super::{Outcome, Switches, hoist, outcomes, reasons};
use crate::calc::{Cause, Fault, Parsed, Shape};
use crate::facts::Evaluator;
use crate::finding::{Code, Finding};
use crate::lower::{Caution, Lowered, Obstacle, Request, Target, agree, lower};
use crate::prove::{Assumptions, CandidateInDocument, Exposure, FileInDocument, Inline, Reading, Trail};
use crate::sites::{Basis, Candidate};
use crate::tex::{Give, Type};

/// `candidate` is one of the first view's. `scratch` numbers the first scratch length that it may use.
pub(crate) fn decide<'b>(
    views: &[FileInDocument<'_, 'b>],
    candidate: &'b Candidate,
    switches: Switches,
    scratch: usize,
) -> Outcome {
    if switches.inline == Inline::Nothing {
        return attempt(views, candidate, switches, scratch);
    }
    // Values can get in the way: they may differ between documents, or overflow where the site never runs.
    match attempt(views, candidate, switches, scratch) {
        Outcome::Kept(_) | Outcome::Rejected => {
            attempt(views, candidate, Switches { inline: Inline::Nothing, ..switches }, scratch)
        }
        outcome => outcome,
    }
}

/// The flags that would each rewrite a site that is kept for `code`.
pub(super) fn helpful_flags<'b>(
    views: &[FileInDocument<'_, 'b>],
    candidate: &'b Candidate,
    now: Switches,
    code: Code,
) -> Vec<&'static str> {
    let divides = matches!(
        code,
        outcomes::NEEDS_LATEX
            | outcomes::NO_EXACT_FORM
            | outcomes::UNSAFE_MACRO
            | outcomes::UNSAFE_PARAMETER
            | outcomes::FRAGILE_CONTEXT
    );
    let options = [
        ("--target latex", divides && now.target == Target::Etex, Switches { target: Target::Latex, ..now }),
        ("--round", divides, Switches { round: true, ..now }),
        (
            "--assume-plain",
            matches!(code, outcomes::UNKNOWN_NAME | outcomes::UNSAFE_MACRO | outcomes::UNSAFE_PARAMETER),
            Switches { assume_plain: true, ..now },
        ),
        ("--hoist-boxes", code == outcomes::MEASURES_BOX, Switches { hoist: true, ..now }),
    ];
    let helps = |&(_, relevant, switches): &(&str, bool, Switches)| {
        relevant && switches != now && matches!(decide(views, candidate, switches, 0), Outcome::Rewritten(_))
    };
    options.into_iter().filter(helps).map(|(flag, ..)| flag).collect()
}

fn attempt<'b>(
    views: &[FileInDocument<'_, 'b>],
    candidate: &'b Candidate,
    switches: Switches,
    scratch: usize,
) -> Outcome {
    let first = CandidateInDocument { view: views[0], candidate };
    let boldest = if switches.assume_plain { Basis::Assumed } else { Basis::Proved };
    let is_read_by_calc = candidate.evaluator == Evaluator::Calc && candidate.basis <= boldest;
    if !is_read_by_calc || !first.may_need_calc(switches.assume_plain) {
        return if is_lone_decimal(first) { Outcome::Rejected } else { Outcome::NoSite };
    }
    let mut all = in_each_document(first, &views[1..]);
    all.retain(|site| site.candidate.basis <= boldest);
    let Readings { accepted, failure, needs_calc } = read_all(&all, first.shape(), switches);
    // Braces alone, or an argument that calc may not read, make no site of what is no expression.
    let may_be_prose = first.shape() == Shape::Braces || candidate.obstacle.is_some();
    let is_mistake = failure.as_ref().is_some_and(|(_, fault, _)| matches!(fault.cause, Cause::Mistake(_)));
    if !needs_calc || (may_be_prose && is_mistake) {
        return Outcome::NoSite;
    }
    if let Some((site, fault, trails)) = failure {
        return reasons::fault(site, &fault, &trails);
    }
    let result = match obstruction(&all, views.len()) {
        Some(finding) => Err(finding),
        None => proved_form(&all, &accepted, switches, scratch),
    };
    result.map_or_else(|finding| Outcome::Kept(Box::new(finding)), Outcome::Rewritten)
}

/// The one text that is right for all `readings`, and that the surroundings take in `all` the documents.
fn proved_form(
    all: &[CandidateInDocument],
    readings: &[SiteReading],
    switches: Switches,
    scratch: usize,
) -> Result<Lowered, Finding> {
    if readings.iter().any(|reading| etex_may_differ(reading.site, &reading.parsed)) {
        let why =
            "in some versions of LaTeX or its packages e-TeX reads this argument, and gives another value than calc";
        return Err(all[0].kept(outcomes::FRAGILE_CONTEXT, why));
    }
    let lowered = agree(readings, |reading, caution| lower_in(reading, switches, caution, scratch))
        .map_err(|refused| reasons::refusal(all[0], &refused, switches))?;
    match all.iter().find_map(|&site| refusal(site, &lowered)) {
        Some(finding) => Err(finding),
        None => Ok(fitted(all[0], lowered)),
    }
}

/// The readings of a site in all its documents, up to the first that fails.
#[derive(Default)]
struct Readings<'a, 'b> {
    accepted: Vec<SiteReading<'a, 'b>>,
    failure: Option<(CandidateInDocument<'a, 'b>, Fault, Vec<Trail>)>,
    needs_calc: bool,
}

fn read_all<'a, 'b>(all: &[CandidateInDocument<'a, 'b>], shape: Shape, switches: Switches) -> Readings<'a, 'b> {
    let assumptions = Assumptions { plain: switches.assume_plain, inline: switches.inline != Inline::Nothing };
    let mut readings = Readings::default();
    let of = |&site: &CandidateInDocument<'a, 'b>| {
        site.view.analysis.readings(site.candidate, assumptions).map(move |reading| (site, reading))
    };
    for (site, Reading { parsed, trails, guessed }) in all.iter().flat_map(of) {
        let cause = parsed.as_ref().err().map(|fault| &fault.cause);
        let is_hopeless = matches!(cause, Some(Cause::Limit(_)));
        // Where calc would reject a form that `\thepage` may take, the document has another.
        if guessed && matches!(cause, Some(Cause::Mistake(_))) {
            continue;
        }
        readings.needs_calc |= parsed.as_ref().map_or(shape >= Shape::Braces, Parsed::needs_calc);
        match parsed {
            Ok(parsed) => readings.accepted.push(SiteReading { site, parsed, trails }),
            Err(fault) => drop(readings.failure.get_or_insert((site, fault, trails))),
        }
        if is_hopeless || (readings.needs_calc && readings.failure.is_some()) {
            break;
        }
    }
    readings
}

/// Whether e-TeX may be the one to read the site, and would round where calc truncates or treat stretch otherwise.
fn etex_may_differ(site: CandidateInDocument, parsed: &Parsed) -> bool {
    let keeps_stretch =
        site.candidate.ty == Type::Glue && parsed.expr.give() == Give::Infinite && !parsed.expr.rest.is_empty();
    // `\dimexpr` stops at `plus`, where calc drops the stretch and goes on.
    let drops_stretch =
        site.candidate.ty == Type::Dimen && ["plus", "minus"].iter().any(|word| site.text().contains_str(word));
    site.candidate.quirks.or_etex && (parsed.expr.divides() || parsed.ornaments || keeps_stretch || drops_stretch)
}

fn lower_in(reading: &SiteReading, switches: Switches, caution: Caution, scratch: usize) -> Result<Lowered, Obstacle> {
    let (site, mut request) = (reading.site, reading.request(switches, caution));
    // Following the text through the project takes time, so it is done only when the answer matters.
    let is_only_run = || {
        !site.candidate.quirks.expands
            && !site.context().columns
            && site.view.analysis.exposure(site.candidate.call) < Exposure::Possible
    };
    request.hoist = (switches.hoist && hoist::refusal(site).is_none()).then_some(scratch);
    request.expandable = request.target == Target::Latex && is_only_run();
    match lower(&reading.parsed, &request) {
        Err(Obstacle::Unexpandable) if is_only_run() => {
            lower(&reading.parsed, &Request { expandable: true, ..request })
        }
        result => result,
    }
}

/// `\setcounter{n}{1.5}` has no operator, and is as wrong as if it had.
fn is_lone_decimal(site: CandidateInDocument) -> bool {
    let is_decimal = site.text().iter().all(|byte| b"0123456789.-".contains(byte)) && site.text().contains(&b'.');
    is_decimal && site.candidate.ty == Type::Integer && site.candidate.evaluator == Evaluator::Calc
}
