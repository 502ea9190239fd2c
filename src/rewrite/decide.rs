//! The outcome of one site.

use super::fit::{fit, obstruction};
use super::{Code, Finding, Switches, View, hoist, mistakes, reasons};
use crate::calc::{Cause, Fault, Parsed, Shape, shape};
use crate::facts::{Evaluator, Timing};
use crate::lower::{Caution, Lowered, Obstacle, Request, Target, lower};
use crate::prove::{Assumptions, Exposure, Inline, Reading, Trail};
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Kind, Span, Tokens};
use crate::tex::{Give, Type};

pub(super) enum Outcome {
    /// The argument does not need calc, or calc does not read it.
    NoSite,
    Rewritten(Lowered),
    Kept(Box<Finding>),
}

/// A candidate as one document sees it.
#[derive(Clone, Copy)]
pub(super) struct Seen<'a, 'b> {
    pub view: View<'a, 'b>,
    pub candidate: &'b Candidate,
}

impl<'a> Seen<'a, '_> {
    pub fn tokens(&self) -> &Tokens<'a> {
        self.view.tokens()
    }

    pub fn span(&self) -> Span {
        self.tokens().extent(&self.candidate.argument.tokens)
    }

    pub fn kept(&self, code: Code, message: impl Into<String>) -> Finding {
        Finding::new(code, self.span(), message)
    }
}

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
    views: &[View<'_, 'b>],
    candidate: &'b Candidate,
    switches: Switches,
    scratch: usize,
) -> Outcome {
    if switches.inline == Inline::Nothing {
        return attempt(views, candidate, switches, scratch);
    }
    // Values can get in the way: they may differ between documents, or overflow where the site never runs.
    match attempt(views, candidate, switches, scratch) {
        Outcome::Kept(_) => attempt(views, candidate, Switches { inline: Inline::Nothing, ..switches }, scratch),
        outcome => outcome,
    }
}

/// The flags that would each rewrite a site that is kept for `code`.
pub(super) fn helpful_flags<'b>(
    views: &[View<'_, 'b>],
    candidate: &'b Candidate,
    now: Switches,
    code: Code,
) -> Vec<&'static str> {
    let divides = matches!(
        code,
        Code::NeedsLatex | Code::NoExactForm | Code::UnsafeMacro | Code::UnsafeParameter | Code::FragileContext
    );
    let options = [
        ("--target latex", divides && now.target == Target::Etex, Switches { target: Target::Latex, ..now }),
        ("--round", divides, Switches { round: true, ..now }),
        (
            "--unsafe",
            matches!(code, Code::UnknownName | Code::UnsafeMacro | Code::UnsafeParameter),
            Switches { assume_plain: true, ..now },
        ),
        ("--hoist-boxes", code == Code::MeasuresBox, Switches { hoist: true, ..now }),
    ];
    let helps = |&(_, relevant, switches): &(&str, bool, Switches)| {
        relevant && switches != now && matches!(decide(views, candidate, switches, 0), Outcome::Rewritten(_))
    };
    options.into_iter().filter(helps).map(|(flag, ..)| flag).collect()
}

fn attempt<'b>(views: &[View<'_, 'b>], candidate: &'b Candidate, switches: Switches, scratch: usize) -> Outcome {
    let first = Seen { view: views[0], candidate };
    let shape = shape(first.tokens(), candidate.argument.tokens.clone());
    if candidate.evaluator != Evaluator::Calc || !may_be_site(first, shape, switches.assume_plain) {
        return mistakes::lone_decimal(first).map_or(Outcome::NoSite, |finding| Outcome::Kept(Box::new(finding)));
    }
    let all: Vec<_> = views
        .iter()
        .filter_map(|&view| same(view, first))
        .filter(|seen| !seen.candidate.assumed || switches.assume_plain)
        .collect();
    let assumptions = Assumptions { plain: switches.assume_plain, inline: switches.inline != Inline::Nothing };
    let (mut readings, mut failure, mut needs_calc) = (Vec::new(), None, false);
    for (seen, Reading { parsed, trails }) in all
        .iter()
        .flat_map(|&seen| seen.view.analysis.readings(seen.candidate, assumptions).map(move |reading| (seen, reading)))
    {
        let hopeless = matches!(parsed, Err(Fault { cause: Cause::Limit(_), .. }));
        needs_calc |= parsed.as_ref().map_or(shape >= Shape::Braces, Parsed::needs_calc);
        match parsed {
            Ok(parsed) => readings.push((seen, parsed, trails)),
            Err(fault) => drop(failure.get_or_insert((seen, fault, trails))),
        }
        if hopeless || (needs_calc && failure.is_some()) {
            break;
        }
    }
    // Braces alone, or an argument that calc may not read, make no site of what is no expression.
    let is_prose = matches!(&failure, Some((_, fault, _)) if matches!(fault.cause, Cause::Mistake(_)))
        && (shape == Shape::Braces || candidate.obstacle.is_some());
    if is_prose || !needs_calc {
        return Outcome::NoSite;
    }
    let result = match (obstruction(&all, views.len()), failure) {
        (_, Some((seen, fault, trails))) => Err(reasons::fault(seen, &fault, &trails)),
        (Some(finding), _) => Err(finding),
        _ => agree(&readings, switches, scratch).and_then(|lowered| fit(&all, lowered)),
    };
    result.map_or_else(|finding| Outcome::Kept(Box::new(finding)), Outcome::Rewritten)
}

/// Most arguments are one quantity, and hold nothing that could hide more.
fn may_be_site(seen: Seen, shape: Shape, assume: bool) -> bool {
    if seen.candidate.assumed && !assume {
        return false;
    }
    let (analysis, tokens) = (seen.view.analysis, seen.tokens());
    let could_hide =
        |at: usize| tokens.is(at, Kind::Parameter) || tokens.name(at).is_some_and(|name| analysis.may_be_macro(name));
    let relaxes = |at: usize| tokens.is_named(at, "relax") && at + 1 < seen.candidate.argument.tokens.end;
    let mut range = tokens.level(seen.candidate.argument.tokens.clone());
    shape > Shape::Named
        || (shape == Shape::Named
            && range.any(|at| could_hide(at) || relaxes(at))
            && !analysis.sites.is_forwarded(&analysis.scope, seen.candidate, assume))
}

/// The candidate of `view` that has the same text as `first`, if calc reads it there too.
fn same<'a, 'b>(view: View<'a, 'b>, first: Seen) -> Option<Seen<'a, 'b>> {
    let (scope, sites) = (&view.analysis.scope, &view.analysis.sites);
    let candidate =
        sites.around(Place { file: view.file, token: scope.files[view.file].index_at(first.span().start) })?;
    let seen = Seen { view, candidate };
    (seen.span() == first.span() && candidate.evaluator == Evaluator::Calc && !sites.is_frozen(scope, candidate.call))
        .then_some(seen)
}

/// The one text that is right for all readings.
fn agree(readings: &[(Seen, Parsed, Vec<Trail>)], switches: Switches, scratch: usize) -> Result<Lowered, Finding> {
    let mut refusal = None;
    let cautions = [false, true]
        .into_iter()
        .flat_map(|opaque| CAUTIONS.map(|(give, spelled, registers)| Caution { give, spelled, registers, opaque }));
    for caution in cautions {
        let mut agreed: Option<Lowered> = None;
        let mut differs = None;
        for (seen, parsed, trails) in readings {
            let lowered = lower_in(*seen, parsed, switches, caution, scratch);
            let lowered = lowered.map_err(|obstacle| reasons::obstacle(*seen, &obstacle, parsed, trails, switches));
            match (lowered, &agreed) {
                (Err(finding), _) => {
                    return Err(refusal
                        .filter(|_| caution.opaque && finding.code != Code::NeedsLatex)
                        .unwrap_or(finding));
                }
                (Ok(lowered), None) => agreed = Some(lowered),
                (Ok(lowered), Some(first)) if lowered == *first => {}
                (Ok(_), Some(_)) => {
                    differs = Some(reasons::disagreement(*seen, trails));
                    break;
                }
            }
        }
        match (agreed, differs) {
            (Some(lowered), None) => return Ok(lowered),
            (_, differs) => refusal = differs,
        }
    }
    Err(refusal.unwrap_or_else(|| Finding::new(Code::Unsupported, 0..0, "the expression has no reading")))
}

fn lower_in(
    seen: Seen,
    parsed: &Parsed,
    switches: Switches,
    caution: Caution,
    scratch: usize,
) -> Result<Lowered, Obstacle> {
    let (analysis, candidate, span) = (seen.view.analysis, seen.candidate, seen.span());
    let context = analysis.sites.context(candidate.call);
    let mut request = Request {
        text: seen.tokens().text,
        expl3: seen.tokens().is_expl3(span.start),
        span,
        ty: candidate.ty,
        rigid_too: candidate.quirks.rigid_too || (caution.registers && candidate.assigns.is_some()),
        target: switches.target,
        round: switches.round,
        expandable: false,
        direct: candidate.quirks.timing != Timing::Later && context.definition.is_none(),
        hoist: (switches.hoist && hoist::refusal(seen).is_none()).then_some(scratch),
        simplify: switches.inline != Inline::Nothing,
        caution,
    };
    if caution.registers && candidate.ty == Type::Dimen && candidate.assigns.is_some() {
        request.ty = Type::Glue;
    }
    // Following the text through the project takes time, so it is done only when the answer matters.
    let is_safe =
        || !candidate.quirks.expands && !context.columns && analysis.exposure(candidate.call) == Exposure::None;
    request.expandable = switches.target == Target::Latex && is_safe();
    match lower(parsed, &request) {
        Err(Obstacle::Unexpandable) if is_safe() => lower(parsed, &Request { expandable: true, ..request }),
        result => result,
    }
}
