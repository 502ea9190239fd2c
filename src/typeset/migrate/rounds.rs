//! Gives each site the best form that TeX accepts. One change can make another possible, so this goes in rounds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::sites::{Form, Site, Standing, sites, with_forms};
use super::watching::Observed;
use crate::typeset::bisect::accept_harmless;
use crate::typeset::draft::{Draft, Spot};
use crate::typeset::judge::Judge;
use crate::typeset::verify::BYPASSED;

/// Enough for the body of a macro, then its uses, then what those made provable.
const MOST_ROUNDS: usize = 6;
pub(super) const RUN_IT: &str = "let a document run each use of it, so that TeX can judge, and migrate again";
const MEASURE_IT: &str =
    r"set a length of your own with `\settowidth` or its kin, where the text has its font, and use that here";

/// What is known of the original documents.
pub(super) struct Evidence {
    pub observed: Observed,
    /// The main files whose sources can also be built in another way.
    pub with_other_builds: BTreeSet<PathBuf>,
}

pub(super) struct Rewriting<'a> {
    pub draft: Draft<'a>,
    pub rewritten: usize,
    /// How many of those have not their natural form, and how many TeX did not run though something uses them.
    pub exact: usize,
    pub unrun: usize,
    /// The macros with such a site that nothing uses.
    pub unused_macros: BTreeSet<String>,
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
            // A macro that nothing uses has no page to keep, and its future callers will pass plain values.
            Form::Exact => {
                ran_all || (site.uses.unused_macro.is_some() && !site.measures && site.standing != Standing::Lookalike)
            }
            Form::Natural => ran_all,
            // Whether a quotient is rounded upward depends on the line, which another build may change. So it is
            // a last resort there.
            Form::Rounded => {
                let has_other_builds = site.uses.documents.iter().any(|main| self.with_other_builds.contains(main));
                ran_all && (!has_other_builds || site.forms.len() == 1)
            }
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
        let mut this = Self {
            draft: original.clone(),
            rewritten: 0,
            exact: 0,
            unrun: 0,
            unused_macros: BTreeSet::new(),
            refused,
            reasons,
        };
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
        if self.refused.contains(&site.spot)
            || (site.standing == Standing::Unterminated && evidence.observed.ran_all(&site.uses))
        {
            return None;
        } else if judge.bypasses(&site.spot.path) {
            self.refused.insert(site.spot.clone());
            self.reasons.insert(site.spot.clone(), BYPASSED.into());
            return None;
        }
        let mut forms: Vec<_> = site.forms.iter().filter(|&(&form, _)| evidence.allows(site, form)).collect();
        // The bold forms measure in their own way.
        forms.dedup_by_key(|(form, result)| (*result, site.measures && **form <= Form::Natural));
        if let (None, Some(why)) = (forms.first(), &site.unproved) {
            let reason = match (site.forms.contains_key(&Form::Exact), site.measures) {
                (true, _) => format!("not every use of it ran, and {why}; {RUN_IT}"),
                (_, true) => format!("{why}; {MEASURE_IT}"),
                _ => format!("{why}; write it as one plain length, or keep calc"),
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
                    let reason = if site.measures {
                        format!("when its text is measured just before the command, {difference}; {MEASURE_IT}")
                    } else {
                        format!(
                            "when it becomes `{}`, {difference}; write that if the difference is harmless",
                            site.forms[form]
                        )
                    };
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
            match &site.uses.unused_macro {
                _ if observed.calc_has_read(site) => {}
                Some(title) => drop(self.unused_macros.insert(title.clone())),
                None => self.unrun += 1,
            }
        }
    }
}
