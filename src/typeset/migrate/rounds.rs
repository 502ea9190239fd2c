//! Gives each site the best form that TeX accepts. One change can make another possible, so this goes in rounds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::draft::{Draft, Spot};
use super::sites::{Form, Site, Standing, sites, with_forms};
use super::watching::Observed;
use crate::typeset::bisect::accept_harmless;
use crate::typeset::judge::Judge;
use crate::typeset::verify::BYPASSED;

/// Enough for the body of a macro, then its uses, then what those made provable.
const MOST_ROUNDS: usize = 6;
pub(super) const BY_HAND: &str = r"write it with `\dimexpr` or `\settowidth` by hand";

/// What is known of the original documents.
pub(super) struct Evidence {
    pub observed: Observed,
    /// The main files whose sources can also be built in another way.
    pub with_other_builds: BTreeSet<PathBuf>,
}

pub(super) struct Rewriting<'a> {
    pub draft: Draft<'a>,
    pub rewritten: usize,
    /// How many of those have not their natural form, and how many TeX did not run.
    pub exact: usize,
    pub unrun: usize,
    /// The sites for which TeX refused every form.
    pub refused: BTreeSet<Spot>,
    /// Why each site that is left is so, and what its author can do.
    pub reasons: BTreeMap<Spot, String>,
}

/// A site with the forms that may be tried for it, the best first.
type Offer<'s> = (&'s Site, Vec<Form>);

impl Evidence {
    /// Whether TeX has seen enough of `site` to judge it in `form`.
    fn allows(&self, site: &Site, form: Form) -> bool {
        let ran_all = self.observed.calc_has_read(site) && self.observed.ran_all(&site.uses);
        match form {
            Form::Proved => true,
            Form::Natural | Form::Exact => ran_all,
            // Whether a quotient is rounded upward depends on the line, which another build may change.
            Form::Rounded => ran_all && !site.uses.documents.iter().any(|main| self.with_other_builds.contains(main)),
        }
    }
}

impl<'a> Rewriting<'a> {
    /// `first_sites` are those of `original`. If `trusting`, TeX is not asked.
    pub fn run(
        original: &Draft<'a>,
        first_sites: &[Site],
        evidence: &Evidence,
        judge: &mut Judge,
        trusting: bool,
    ) -> Result<Self, String> {
        let (refused, reasons) = (BTreeSet::new(), BTreeMap::new());
        let mut this = Self { draft: original.clone(), rewritten: 0, exact: 0, unrun: 0, refused, reasons };
        let mut current = first_sites.to_vec();
        for _ in 0..MOST_ROUNDS {
            let mut offers: Vec<_> = current.iter().filter_map(|site| this.offer(site, evidence, judge)).collect();
            // Where a macro hides a sum, its definition is tried first. Then its uses may need nothing.
            if offers.iter().any(|(site, _)| site.standing != Standing::HiddenInName) {
                offers.retain(|(site, _)| site.standing != Standing::HiddenInName);
            }
            if offers.is_empty() {
                break;
            }
            let accepted = this.round(offers, judge, trusting)?;
            this.count(&accepted, &evidence.observed);
            current = this.draft.read(sites);
        }
        Ok(this)
    }

    fn offer<'s>(&mut self, site: &'s Site, evidence: &Evidence, judge: &Judge) -> Option<Offer<'s>> {
        if self.refused.contains(&site.spot) {
            return None;
        } else if judge.bypasses(&site.spot.path) {
            self.refused.insert(site.spot.clone());
            self.reasons.insert(site.spot.clone(), BYPASSED.into());
            return None;
        }
        let mut forms: Vec<_> = site.forms.iter().filter(|&(&form, _)| evidence.allows(site, form)).collect();
        forms.dedup_by_key(|(_, result)| *result);
        if let (None, Some(why)) = (forms.first(), &site.unproved) {
            let reason = if evidence.allows(site, Form::Exact) {
                format!("{why}; {BY_HAND}")
            } else {
                format!("not every use of it ran, and {why}; {BY_HAND}")
            };
            self.reasons.insert(site.spot.clone(), reason);
        }
        (!forms.is_empty()).then(|| (site, forms.into_iter().map(|(&form, _)| form).collect()))
    }

    /// Tries the first form of each of `offers`, then the next of those that are refused, and so on.
    fn round<'s>(
        &mut self,
        mut offers: Vec<Offer<'s>>,
        judge: &mut Judge,
        trusting: bool,
    ) -> Result<Vec<(&'s Site, Form)>, String> {
        let before = self.draft.clone();
        let draft_with = |chosen: &[(&Site, Form)]| before.edited(before.read(|project| with_forms(project, chosen)));
        let mut accepted: Vec<(&Site, Form)> = Vec::new();
        while !offers.is_empty() {
            let tried: Vec<_> = offers.iter().map(|(site, forms)| (*site, forms[0])).collect();
            let refused = accept_harmless(&mut accepted, &tried, &mut |chosen| {
                if trusting { Ok(None) } else { judge.difference(&draft_with(chosen).texts) }
            })?;
            offers.retain_mut(|(site, forms)| {
                let Some(((_, form), difference)) = refused.iter().find(|((other, _), _)| std::ptr::eq(*other, *site))
                else {
                    return false;
                };
                forms.remove(0);
                if forms.is_empty() {
                    let reason = format!("when it becomes `{}`, {difference}; {BY_HAND}", site.forms[form]);
                    self.refused.insert(site.spot.clone());
                    self.reasons.insert(site.spot.clone(), reason);
                }
                !forms.is_empty()
            });
        }
        self.draft = draft_with(&accepted);
        Ok(accepted)
    }

    fn count(&mut self, accepted: &[(&Site, Form)], observed: &Observed) {
        for (site, form) in accepted {
            self.rewritten += 1;
            self.exact += usize::from(site.forms.get(&Form::Rounded) != site.forms.get(form));
            self.unrun += usize::from(!observed.calc_has_read(site));
        }
    }
}
