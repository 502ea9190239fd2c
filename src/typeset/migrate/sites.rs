//! The sites of a draft, and the forms that each can be given, from the most natural to the most certain.

use std::collections::BTreeMap;

use super::trial::{terminated, unproved_form};
use super::uses::{Uses, uses_of_site};
use crate::calc::Shape;
use crate::finding::Report;
use crate::lower::{Lowered, Target};
use crate::project::each;
use crate::prove::CandidateInDocument;
use crate::rewrite::{Outcome, ScratchLengths, Style, Switches, decide, lookalikes};
use crate::sites::{Basis, Candidate};
use crate::syntax::{Span, readable};
use crate::typeset::draft::{DraftFile, DraftProject, Edits, Spot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// A quotient is rounded, perhaps upward.
    Rounded,
    /// Constants are written as a person would, and a quotient as a share that does not exceed it.
    Natural,
    /// Exact, if what is not known about the site is harmless.
    Exact,
    /// What `rewrite` can prove.
    Proved,
}

impl Form {
    const ALL: [Self; 4] = [Self::Rounded, Self::Natural, Self::Exact, Self::Proved];

    fn switches(self) -> Switches {
        let (round, natural) = (self == Self::Rounded, self <= Self::Natural);
        Switches { target: Target::Latex, round, natural, hoist: true, ..Switches::default() }
    }

    fn of(self, file: &DraftFile, candidate: &Candidate, scratch: usize) -> Result<Lowered, Option<String>> {
        let outcome = if self == Self::Proved {
            let proved =
                |assume_plain| decide(&file.views, candidate, Switches { assume_plain, ..self.switches() }, scratch);
            let hides_nothing =
                || candidate.basis == Basis::Proved && file.documents.iter().all(|document| document.hides_nothing());
            match proved(false) {
                Outcome::Kept(_) if hides_nothing() => proved(true),
                Outcome::NoSite => terminated(CandidateInDocument { view: file.views[0], candidate })
                    .map_or(Outcome::NoSite, Outcome::Rewritten),
                outcome => outcome,
            }
        } else {
            unproved_form(&file.views, candidate, self.switches(), scratch).map_or(Outcome::NoSite, Outcome::Rewritten)
        };
        match (outcome, file.membership.obstacle(self != Self::Proved)) {
            (Outcome::NoSite | Outcome::Rejected, _) => Err(None),
            (_, Some((_, why))) => Err(Some(why)),
            (Outcome::Kept(finding), None) => Err(Some(finding.message)),
            (Outcome::Rewritten(lowered), None) => Ok(lowered),
        }
    }
}

/// How a site's text shows that it needs calc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Written,
    /// The operator is in a macro or an argument that it names.
    HiddenInName,
    /// It only lacks a `\relax`, which matters where TeX has not run it.
    Unterminated,
    /// It looks like an expression, and no known host takes it.
    Lookalike,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub spot: Spot,
    /// Where it is in the draft.
    pub span: Span,
    pub text: Vec<u8>,
    pub standing: Standing,
    /// What each form that it has makes of it.
    pub forms: BTreeMap<Form, String>,
    /// Whether some text must be measured before it.
    pub measures: bool,
    /// Why `rewrite` keeps it.
    pub unproved: Option<String>,
    pub uses: Uses,
}

/// The sites of `project`, in order.
pub(super) fn sites(project: &DraftProject) -> Vec<Site> {
    each(&project.files, |file| if file.views[0].source().is_template() { Vec::new() } else { sites_in(file) }).concat()
}

fn sites_in(file: &DraftFile) -> Vec<Site> {
    let mut sites: Vec<Site> = Vec::new();
    for candidate in &candidates(file) {
        let start = CandidateInDocument { view: file.views[0], candidate }.span().start;
        if sites.last().is_none_or(|outer| outer.span.end <= start) {
            sites.extend(site(file, candidate));
        }
    }
    sites
}

/// What may be a site in `file`, in order.
fn candidates(file: &DraftFile) -> Vec<Candidate> {
    let (view, directives) = (file.views[0], file.views[0].directives());
    let is_new = |candidate: &Candidate| view.sites().around_or_tried(candidate.place()).is_none();
    let mut all: Vec<_> =
        lookalikes(view).into_iter().filter(is_new).chain(view.sites().of(view.file).to_vec()).collect();
    all.retain(|candidate| {
        let site = CandidateInDocument { view, candidate };
        !site.context().ended && !view.is_frozen(candidate.call.token) && !site.is_skipped(&directives)
    });
    all.sort_by_key(|candidate| candidate.argument.tokens.start);
    all
}

fn site(file: &DraftFile, candidate: &Candidate) -> Option<Site> {
    let found = CandidateInDocument { view: file.views[0], candidate };
    let (mut forms, mut unproved, mut measures) = (BTreeMap::new(), None, found.shape() == Shape::Measure);
    for form in Form::ALL {
        match form.of(file, candidate, 0) {
            Ok(lowered) => {
                measures |= !lowered.measures.is_empty();
                forms.insert(form, readable(&lowered.text));
            }
            Err(why) => unproved = why.or(unproved),
        }
    }
    let standing = match candidate.basis {
        Basis::Lookalike => Standing::Lookalike,
        _ if terminated(found).is_some() => Standing::Unterminated,
        _ if found.shape() <= Shape::Named => Standing::HiddenInName,
        _ => Standing::Written,
    };
    (!forms.is_empty() || unproved.is_some()).then(|| Site {
        spot: file.documents[0].spot_at(&file.target.file.path, found.span().start),
        span: found.span(),
        text: found.text().to_vec(),
        standing,
        forms,
        measures,
        unproved,
        uses: uses_of_site(file, found),
    })
}

/// The edits that give each of some sites of `project` a form.
pub(super) fn with_forms(project: &DraftProject, chosen: &[(&Site, Form)]) -> Edits {
    let forms: BTreeMap<_, _> = chosen.iter().map(|(site, form)| ((&site.spot.path, site.span.start), *form)).collect();
    let of_file = |file: &DraftFile| {
        let (view, path) = (file.views[0], &file.target.file.path);
        let (mut report, mut scratch) = (Report::default(), ScratchLengths::default());
        for candidate in &candidates(file) {
            let site = CandidateInDocument { view, candidate };
            let Some(&form) = forms.get(&(path, site.span().start)) else { continue };
            let first = scratch.first(view, candidate);
            let style = if form <= Form::Natural { Style::Bold } else { Style::Telling };
            report
                .findings
                .extend(form.of(file, candidate, first).map(|lowered| scratch.finding(site, lowered, first, style)));
        }
        report.declaration = scratch.declaration(&file.views);
        (path.clone(), report.edits(|_| true).into_iter().cloned().collect())
    };
    let is_chosen = |file: &&DraftFile| chosen.iter().any(|(site, _)| site.spot.path == file.target.file.path);
    project.files.iter().filter(is_chosen).map(of_file).collect()
}
