//! The outcome of one site.

use bstr::ByteSlice;

use super::surroundings::{adapt_result, obstruction};
use super::{CandidateInDocument, FileInDocument, Outcome, Switches, hoist, outcomes, reasons};
use crate::calc::{Cause, Fault, Parsed, Shape, shape};
use crate::facts::{Evaluator, Timing};
use crate::finding::{Code, Finding};
use crate::lower::{Caution, Lowered, Obstacle, Request, Target, lower};
use crate::prove::{Assumptions, Exposure, Inline, Reading, Trail};
use crate::scope::Place;
use crate::sites::{Basis, Candidate};
use crate::syntax::Kind;
use crate::tex::{Give, Type};

/// From the boldest to the most careful. The first under which all readings agree gives the result.
const CAUTIONS: [(Give, bool, bool); 6] = [
    (Give::Rigid, false, false),
    (Give::Finite, false, false),
    (Give::Infinite, false, false),
    (Give::Finite, true, false),
    (Give::Infinite, true, false),
    (Give::Infinite, true, true),
];

/// `candidate` is one of the first view's. `scratch` numbers the first scratch length that it may use.
pub(super) fn decide<'b>(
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
            "--unsafe",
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
    let shape = shape(first.tokens(), candidate.argument.tokens.clone());
    let is_read_by_calc = candidate.evaluator == Evaluator::Calc || (switches.trial && candidate.quirks.line_break);
    if !is_read_by_calc || !may_be_site(first, shape, switches) {
        return if is_lone_decimal(first) { Outcome::Rejected } else { Outcome::NoSite };
    }
    let others = views[1..]
        .iter()
        .filter_map(|&view| same(view, first))
        .filter(|site| site.candidate.basis <= boldest_basis(switches));
    let all: Vec<_> = std::iter::once(first).chain(others).collect();
    let Readings { parsed, failure, needs_calc } = read_all(&all, shape, switches);
    // Braces alone, or an argument that calc may not read, make no site of what is no expression.
    let may_be_prose = shape == Shape::Braces || candidate.obstacle.is_some() || candidate.basis > Basis::Assumed;
    if !needs_calc
        || (may_be_prose && failure.as_ref().is_some_and(|(_, fault, _)| matches!(fault.cause, Cause::Mistake(_))))
    {
        return Outcome::NoSite;
    }
    if let Some((site, fault, trails)) = failure {
        return reasons::fault(site, &fault, &trails);
    }
    let doubt = obstruction(&all, views.len()).or_else(|| {
        let why =
            "in some versions of LaTeX or its packages e-TeX reads this argument, and gives another value than calc";
        parsed
            .iter()
            .any(|(site, parsed, _)| etex_may_differ(*site, parsed))
            .then(|| first.kept(outcomes::FRAGILE_CONTEXT, why))
    });
    let result = match doubt.filter(|_| !switches.trial) {
        Some(finding) => Err(finding),
        None => agree(&parsed, switches, scratch)
            .or_else(|refusal| first_reading_alone(&parsed, switches, scratch).ok_or(refusal))
            .and_then(|lowered| adapt_result(&all, lowered, switches.trial)),
    };
    result.map_or_else(|finding| Outcome::Kept(Box::new(finding)), Outcome::Rewritten)
}

/// The readings of a site in all its documents, up to the first that fails.
#[derive(Default)]
struct Readings<'a, 'b> {
    parsed: Vec<(CandidateInDocument<'a, 'b>, Parsed, Vec<Trail>)>,
    failure: Option<(CandidateInDocument<'a, 'b>, Fault, Vec<Trail>)>,
    needs_calc: bool,
}

fn read_all<'a, 'b>(all: &[CandidateInDocument<'a, 'b>], shape: Shape, switches: Switches) -> Readings<'a, 'b> {
    let assumptions = Assumptions {
        plain: switches.assume_plain,
        inline: switches.inline != Inline::Nothing,
        closed: switches.trial && switches.natural,
    };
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
            Ok(parsed) => readings.parsed.push((site, parsed, trails)),
            Err(fault) => drop(readings.failure.get_or_insert((site, fault, trails))),
        }
        if is_hopeless || (readings.needs_calc && readings.failure.is_some() && !switches.trial) {
            break;
        }
    }
    // TeX shows whether the readings that fail ever occur.
    if switches.trial && !readings.parsed.is_empty() {
        readings.failure = None;
    }
    readings
}

fn boldest_basis(switches: Switches) -> Basis {
    match (switches.trial, switches.assume_plain) {
        (true, _) => Basis::Lookalike,
        (_, true) => Basis::Assumed,
        _ => Basis::Proved,
    }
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

/// Most arguments are one quantity, and hold nothing that could hide more.
fn may_be_site(site: CandidateInDocument, shape: Shape, switches: Switches) -> bool {
    if site.candidate.basis > boldest_basis(switches) {
        return false;
    }
    let (analysis, tokens) = (site.view.analysis, site.tokens());
    let could_hide =
        |at: usize| tokens.is(at, Kind::Parameter) || tokens.name(at).is_some_and(|name| analysis.may_be_macro(name));
    let relaxes = |at: usize| tokens.is_named(at, "relax") && at + 1 < site.candidate.argument.tokens.end;
    let mut range = tokens.level(site.candidate.argument.tokens.clone());
    shape > Shape::Named
        || (shape == Shape::Named
            && range.any(|at| could_hide(at) || relaxes(at))
            && !analysis.sites.is_forwarded(&analysis.scope, site.candidate, switches.assume_plain && !switches.trial))
}

/// The candidate of `view` that has the same text as `first`, if calc reads it there too.
fn same<'a, 'b>(view: FileInDocument<'a, 'b>, first: CandidateInDocument) -> Option<CandidateInDocument<'a, 'b>> {
    let (scope, sites) = (view.scope(), &view.analysis.sites);
    let candidate =
        sites.around_or_tried(Place { file: view.file, token: scope.files[view.file].index_at(first.span().start) })?;
    let site = CandidateInDocument { view, candidate };
    (site.span() == first.span() && candidate.evaluator == Evaluator::Calc && !sites.is_frozen(scope, candidate.call))
        .then_some(site)
}

/// For TeX to try: the text for the first reading that has one, whatever the others need.
fn first_reading_alone(
    readings: &[(CandidateInDocument, Parsed, Vec<Trail>)],
    switches: Switches,
    scratch: usize,
) -> Option<Lowered> {
    readings.chunks(1).filter(|_| switches.trial).find_map(|reading| agree(reading, switches, scratch).ok())
}

/// The one text that is right for all readings.
fn agree(
    readings: &[(CandidateInDocument, Parsed, Vec<Trail>)],
    switches: Switches,
    scratch: usize,
) -> Result<Lowered, Finding> {
    let mut refusal = None;
    let cautions = [false, true]
        .into_iter()
        .flat_map(|opaque| CAUTIONS.map(|(give, spelled, registers)| Caution { give, spelled, registers, opaque }));
    for caution in cautions {
        let mut agreed: Option<Lowered> = None;
        let mut differs = None;
        for (site, parsed, trails) in readings {
            let lowered = lower_in(*site, parsed, switches, caution, scratch);
            let lowered = lowered.map_err(|obstacle| reasons::obstacle(*site, &obstacle, parsed, trails, switches));
            match (lowered, &agreed) {
                (Err(finding), _) => {
                    return Err(refusal
                        .filter(|_| caution.opaque && finding.code != outcomes::NEEDS_LATEX)
                        .unwrap_or(finding));
                }
                (Ok(lowered), None) => agreed = Some(lowered),
                (Ok(lowered), Some(first)) if lowered == *first => {}
                (Ok(_), Some(_)) => {
                    differs = Some(reasons::disagreement(*site, trails));
                    break;
                }
            }
        }
        match (agreed, differs) {
            (Some(lowered), None) => return Ok(lowered),
            (_, differs) => refusal = differs,
        }
    }
    Err(refusal.unwrap_or_else(|| Finding::new(outcomes::UNSUPPORTED, 0..0, "the expression has no reading")))
}

fn lower_in(
    site: CandidateInDocument,
    parsed: &Parsed,
    switches: Switches,
    caution: Caution,
    scratch: usize,
) -> Result<Lowered, Obstacle> {
    let (analysis, candidate, span, context) = (site.view.analysis, site.candidate, site.span(), site.context());
    let mut request = Request {
        text: site.tokens().text,
        expl3: site.tokens().is_expl3(span.start),
        span,
        ty: candidate.ty,
        rigid_too: candidate.quirks.rigid_too || (caution.registers && candidate.assigns.is_some()),
        target: if switches.natural && switches.target == Target::Etex { Target::Latex } else { switches.target },
        round: switches.round || switches.natural,
        natural: switches.natural,
        expandable: false,
        direct: candidate.quirks.timing != Timing::Later && context.definition.is_none(),
        hoist: (switches.hoist && hoist::refusal(site, switches.trial).is_none()).then_some(scratch),
        simplify: switches.inline != Inline::Nothing,
        caution,
    };
    if caution.registers && candidate.ty == Type::Dimen && candidate.assigns.is_some() {
        request.ty = Type::Glue;
    }
    // A stretch that no use of the length keeps need not be computed.
    if request.ty == Type::Glue
        && !request.rigid_too
        && parsed.expr.value().is_ok_and(|value| value.is_none())
        && analysis.sets_only_a_width(candidate)
    {
        request.ty = Type::Dimen;
    }
    // Following the text through the project takes time, so it is done only when the answer matters.
    let is_safe = || {
        switches.trial
            || (!candidate.quirks.expands && !context.columns && analysis.exposure(candidate.call) < Exposure::Possible)
    };
    request.expandable = request.target == Target::Latex && is_safe();
    match lower(parsed, &request) {
        Err(Obstacle::Unexpandable) if is_safe() => lower(parsed, &Request { expandable: true, ..request }),
        result => result,
    }
}

/// `\setcounter{n}{1.5}` has no operator, and is as wrong as if it had.
fn is_lone_decimal(site: CandidateInDocument) -> bool {
    let is_decimal = site.text().iter().all(|byte| b"0123456789.-".contains(byte)) && site.text().contains(&b'.');
    is_decimal && site.candidate.ty == Type::Integer && site.candidate.evaluator == Evaluator::Calc
}
