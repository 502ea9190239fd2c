//! The readings of a site in all the documents that share its file, and what each asks of the result.

use super::Switches;
use crate::calc::Parsed;
use crate::facts::{Evaluator, Timing};
use crate::lower::{Caution, Request};
use crate::prove::{CandidateInDocument, FileInDocument, Inline, Trail};
use crate::tex::Type;

/// A reading that calc accepts.
pub(crate) struct SiteReading<'a, 'b> {
    pub site: CandidateInDocument<'a, 'b>,
    pub parsed: Parsed,
    pub trails: Vec<Trail>,
}

/// `first`, and the same text in each of the `others` in which calc reads it too.
pub(crate) fn in_each_document<'a, 'b>(
    first: CandidateInDocument<'a, 'b>,
    others: &[FileInDocument<'a, 'b>],
) -> Vec<CandidateInDocument<'a, 'b>> {
    let same = |&view: &FileInDocument<'a, 'b>| {
        let candidate = view.sites().around_or_tried(view.place(view.tokens().index_at(first.span().start)))?;
        let site = CandidateInDocument { view, candidate };
        let is_read = candidate.evaluator == Evaluator::Calc && !view.is_frozen(candidate.call.token);
        (site.span() == first.span() && is_read).then_some(site)
    };
    std::iter::once(first).chain(others.iter().filter_map(same)).collect()
}

impl<'a> SiteReading<'a, '_> {
    /// What the result must be. It may measure no box, and must survive being expanded early.
    pub fn request(&self, switches: Switches, caution: Caution) -> Request<'a> {
        let (site, candidate) = (self.site, self.site.candidate);
        let is_any_register = caution.registers && candidate.assigns.is_some();
        let rigid_too = candidate.quirks.rigid_too || is_any_register;
        let ty = match candidate.ty {
            Type::Dimen if is_any_register => Type::Glue,
            Type::Glue if !rigid_too && self.has_needless_stretch() => Type::Dimen,
            ty => ty,
        };
        Request {
            text: site.tokens().text,
            expl3: site.tokens().is_expl3(site.span().start),
            span: site.span(),
            ty,
            rigid_too,
            target: switches.target,
            round: switches.round,
            natural: switches.natural,
            expandable: false,
            direct: candidate.quirks.timing != Timing::Later && site.context().definition.is_none(),
            hoist: None,
            simplify: switches.inline != Inline::Nothing,
            caution,
        }
    }

    /// A stretch that no use of the length keeps need not be computed.
    fn has_needless_stretch(&self) -> bool {
        self.parsed.expr.value().is_ok_and(|value| value.is_none())
            && self.site.view.analysis.sets_only_a_width(self.site.candidate)
    }
}
