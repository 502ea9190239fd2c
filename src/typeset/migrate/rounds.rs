//! Gives each site the best form that TeX accepts. One change can make another possible, so this goes in rounds.

use std::collections::{BTreeMap, BTreeSet};

use super::calc::{BY_HAND, NOT_TYPESET};
use super::draft::Draft;
use super::observed::Observed;
use super::offers::{Form, Site, SiteKey, sites, with_forms};
use crate::finding::Standing;
use crate::project::Reviewed;
use crate::typeset::bisect::accept_harmless;
use crate::typeset::judge::Judge;

/// Enough for the body of a macro, then its uses, then what those made provable.
const MOST_ROUNDS: usize = 6;

pub(super) struct Rewriting<'a> {
    pub draft: Draft<'a>,
    pub rewritten: usize,
    /// How many of those have not their natural form.
    pub exact: usize,
    /// The sites for which TeX refused every form.
    pub refused: BTreeSet<SiteKey>,
    /// Why each site that is left is so, and what its author can do.
    pub reasons: BTreeMap<SiteKey, String>,
}

/// A site with the forms that may be tried for it, the best first.
type Offer<'s> = (&'s Site, Vec<Form>);

impl<'a> Rewriting<'a> {
    /// `first_sites` are those of `original`, whose files are `files`. If `trusting`, TeX is not asked.
    pub fn run(
        original: &Draft<'a>,
        first_sites: &[Site],
        files: &[Reviewed],
        observed: &Observed,
        judge: &mut Judge,
        trusting: bool,
    ) -> Result<Self, String> {
        let is_in_main_document = |file: &Reviewed| file.documents.iter().any(|document| document.has_main_file());
        let unconfirmable =
            files.iter().filter(|file| is_in_main_document(file) && !judge.can_confirm(&file.target.file.path));
        let unconfirmable: BTreeSet<_> = unconfirmable.map(|file| &file.target.file.path).collect();
        let mut this = Self {
            draft: original.clone(),
            rewritten: 0,
            exact: 0,
            refused: BTreeSet::new(),
            reasons: BTreeMap::new(),
        };
        let mut current = first_sites.to_vec();
        for _ in 0..MOST_ROUNDS {
            let is_original = this.rewritten == 0;
            let mut offers = Vec::new();
            for (number, site) in current.iter().enumerate() {
                if unconfirmable.contains(&site.key.0) {
                    this.reasons.insert(site.key.clone(), NOT_TYPESET.into());
                } else {
                    offers.extend(this.offer(site, observed.has_run(site, is_original.then_some(number))));
                }
            }
            // Where a macro hides a sum, its definition is tried first. Then its uses may need nothing.
            if offers.iter().any(|(site, _)| site.standing != Standing::HiddenInName) {
                offers.retain(|(site, _)| site.standing != Standing::HiddenInName);
            }
            if offers.is_empty() {
                break;
            }
            this.round(offers, judge, trusting)?;
            current = sites(&this.draft);
        }
        Ok(this)
    }

    /// A site that never ran gets only what reading can prove.
    fn offer<'s>(&mut self, site: &'s Site, has_run: bool) -> Option<Offer<'s>> {
        if self.refused.contains(&site.key) {
            return None;
        }
        let mut forms: Vec<_> = site.forms.iter().filter(|&(&form, _)| has_run || form == Form::Proved).collect();
        forms.dedup_by_key(|(_, result)| *result);
        if let (None, Some(why)) = (forms.first(), &site.unproved) {
            let reason = if has_run {
                format!("{why}; {BY_HAND}")
            } else {
                format!("it never ran, and {why}; use it in a document, or {BY_HAND}")
            };
            self.reasons.insert(site.key.clone(), reason);
        }
        (!forms.is_empty()).then(|| (site, forms.into_iter().map(|(&form, _)| form).collect()))
    }

    /// Tries the first form of each of `offers`, then the next of those that are refused, and so on.
    fn round(&mut self, mut offers: Vec<Offer>, judge: &mut Judge, trusting: bool) -> Result<(), String> {
        let mut accepted: Vec<(&Site, Form)> = Vec::new();
        while !offers.is_empty() {
            let tried: Vec<_> = offers.iter().map(|(site, forms)| (*site, forms[0])).collect();
            let refused = accept_harmless(&mut accepted, &tried, &mut |chosen| {
                if trusting { Ok(None) } else { judge.difference(&with_forms(&self.draft, chosen).texts) }
            })?;
            offers.retain_mut(|(site, forms)| {
                let Some(((_, form), difference)) = refused.iter().find(|((other, _), _)| std::ptr::eq(*other, *site))
                else {
                    return false;
                };
                forms.remove(0);
                if forms.is_empty() {
                    self.refused.insert(site.key.clone());
                    self.reasons
                        .insert(site.key.clone(), format!("when it {}, {difference}; {BY_HAND}", site.forms[form]));
                }
                !forms.is_empty()
            });
        }
        self.rewritten += accepted.len();
        self.exact +=
            accepted.iter().filter(|(site, form)| site.forms.get(&Form::Natural) != site.forms.get(form)).count();
        self.draft = with_forms(&self.draft, &accepted);
        Ok(())
    }
}
