//! The forms of a site that are not proved. What is merely in doubt is written, for TeX to judge.

use bstr::ByteSlice;

use crate::calc::{Cause, Factor};
use crate::facts::Evaluator;
use crate::lower::{Caution, Lowered, Request, agree, lower};
use crate::prove::{Assumptions, CandidateInDocument, FileInDocument, Reading};
use crate::rewrite::{SiteReading, Switches, fitted, in_each_document, lack_of_room};
use crate::sites::{Basis, Candidate};

/// The text for all the readings that calc accepts; or else for the first that has one, whatever the others need.
/// `candidate` is one of the first view's, and `scratch` numbers the first scratch length that it may use.
pub(super) fn unproved_form(
    views: &[FileInDocument],
    candidate: &Candidate,
    switches: Switches,
    scratch: usize,
) -> Option<Lowered> {
    let site = CandidateInDocument { view: views[0], candidate };
    let may_be_read_by_calc = candidate.evaluator == Evaluator::Calc || candidate.quirks.line_break;
    if !may_be_read_by_calc || !site.may_need_calc(false) {
        return None;
    }
    let assumptions = Assumptions { plain: true, inline: false };
    let readings: Vec<_> =
        in_each_document(site, &views[1..]).into_iter().flat_map(|site| accepted(site, assumptions)).collect();
    if !readings.iter().any(|reading| reading.parsed.needs_calc()) {
        return None;
    }
    let hoist = lack_of_room(site).is_none().then_some(scratch);
    let form = |reading: &SiteReading, caution: Caution| {
        lower(&reading.parsed, &Request { expandable: true, hoist, ..reading.request(switches, caution) })
    };
    let lowered = std::iter::once(&readings[..]).chain(readings.chunks(1)).find_map(|some| agree(some, form).ok())?;
    Some(fitted(site, lowered))
}

/// `site` with the `\relax` that its e-TeX expressions lack. calc needs none, but without calc they would read on.
pub(super) fn terminated(site: CandidateInDocument) -> Option<Lowered> {
    (site.candidate.evaluator == Evaluator::Calc
        && site.candidate.basis == Basis::Proved
        && site.text().contains_str("expr"))
    .then_some(())?;
    let lacking = |reading: SiteReading| match reading.parsed.expr.sole_factor() {
        Some(Factor::Operand(operand)) => operand.unterminated,
        _ => 0,
    };
    let count =
        accepted(site, Assumptions { plain: true, inline: false }).map(lacking).min().filter(|&count| count > 0)?;
    Some(fitted(
        site,
        Lowered { text: [site.text(), &br"\relax".repeat(count)].concat(), folded: false, measures: Vec::new() },
    ))
}

/// TeX shows whether the readings that calc rejects ever occur.
pub(super) fn accepted<'a, 'b>(
    site: CandidateInDocument<'a, 'b>,
    assumptions: Assumptions,
) -> impl Iterator<Item = SiteReading<'a, 'b>> {
    let is_within_limits =
        |reading: &Reading| !reading.parsed.as_ref().is_err_and(|fault| matches!(fault.cause, Cause::Limit(_)));
    let readings = site.view.analysis.readings(site.candidate, assumptions).take_while(is_within_limits);
    readings.filter_map(move |Reading { parsed, trails, .. }| Some(SiteReading { site, parsed: parsed.ok()?, trails }))
}
