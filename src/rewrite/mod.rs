//! Source in, edits out: what becomes of each site, and of calc itself.

mod decide;
mod drop_calc;
mod hazards;
mod hoist;
mod lookalikes;
pub(crate) mod outcomes;
mod readings;
mod reasons;
mod scratch;
mod settings;
mod surroundings;
mod telling_names;

pub(crate) use decide::decide;
pub(crate) use drop_calc::{drop_calc, removals, unread_text_needs_calc, unseen_needs};
pub(crate) use hazards::{Certainty, Hazard, hazards};
pub(crate) use hoist::lack_of_room;
pub(crate) use lookalikes::{has_stray_expression, lookalikes};
pub(crate) use readings::{SiteReading, in_each_document};
pub(crate) use scratch::{ScratchLengths, Style};
pub(crate) use settings::{Settings, Switches};
pub(crate) use surroundings::fitted;

use crate::calc::Shape;
use crate::facts::Evaluator;
use crate::finding::{Finding, Report};
use crate::lower::Lowered;
use crate::prove::{CandidateInDocument, FileInDocument};
use crate::scope::Directives;
use crate::sites::{Basis, Candidate};

pub(crate) enum Outcome {
    /// The argument does not need calc, or calc does not read it.
    NoSite,
    Rewritten(Lowered),
    Kept(Box<Finding>),
    /// calc cannot read it.
    Rejected,
}

/// The note on an expression whose text may reach the page as it stands.
fn printed_site(site: CandidateInDocument) -> Option<Finding> {
    let is_site = site.candidate.evaluator == Evaluator::Calc && site.shape() >= Shape::Infix;
    let why = "the document may print or search this text as it stands";
    (is_site && site.candidate.basis == Basis::Proved)
        .then(|| Finding { site: true, ..site.kept(outcomes::PRINTED, why) })
}

/// Decides every site of a file, so that the result is right in each of the documents that it is part of. `views`
/// has the file in each of them, and is not empty. The sites that calc cannot read are returned beside the report.
pub(crate) fn decide_file(
    views: &[FileInDocument],
    directives: &Directives,
    settings: &Settings,
) -> (Report, Vec<Candidate>) {
    let view = views[0];
    let (mut report, mut rejections) = (Report::default(), Vec::new());
    let (switches, mut scratch, mut decided_to) = (settings.switches, ScratchLengths::default(), 0);
    let style = if switches.natural { Style::Telling } else { Style::Numbered };
    for candidate in view.sites().of(view.file) {
        let site = CandidateInDocument { view, candidate };
        if site.span().start < decided_to || site.context().ended {
            continue;
        }
        if view.is_frozen(candidate.call.token) {
            report.findings.extend(printed_site(site).filter(|_| !site.is_skipped(directives)));
            continue;
        }
        let first_scratch = scratch.first(view, candidate);
        let finding = match decide::decide(views, candidate, switches, first_scratch) {
            Outcome::NoSite => continue,
            _ if site.is_skipped(directives) => Some(site.kept(outcomes::SKIPPED, "a directive says to skip it")),
            Outcome::Rewritten(lowered) => Some(scratch.finding(site, lowered, first_scratch, style)),
            Outcome::Kept(finding) => {
                Some(Finding { flags: decide::helpful_flags(views, candidate, switches, finding.code), ..*finding })
            }
            Outcome::Rejected => {
                rejections.push(candidate.clone());
                None
            }
        };
        decided_to = site.span().end;
        report.findings.extend(finding.map(|finding| Finding { site: true, ..finding }));
    }
    report.declaration = scratch.declaration(views);
    (report, rejections)
}
