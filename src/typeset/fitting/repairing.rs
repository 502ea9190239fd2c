//! Tries the repairs all together, and keeps those that TeX confirms.

use std::collections::{BTreeMap, BTreeSet};

use super::survey::{Survey, Surveyor, Trouble};
use crate::finding::{Edit, Safety};
use crate::limits;
use crate::typeset::draft::{Draft, Edits, Spot};

type Identity = (Spot, &'static str);

pub(super) struct Repairing<'a> {
    pub draft: Draft<'a>,
    pub survey: Survey,
    pub repaired: usize,
    /// How many repairs of each trouble TeX has refused.
    refused: BTreeMap<Identity, usize>,
}

impl<'a> Repairing<'a> {
    pub fn new(draft: Draft<'a>, survey: Survey) -> Self {
        Self { draft, survey, repaired: 0, refused: BTreeMap::new() }
    }

    /// Repairs the troubles that are `wanted`, with repairs up to the `boldest`.
    pub fn run(
        &mut self,
        surveyor: &Surveyor,
        boldest: Safety,
        wanted: impl Fn(&Trouble) -> bool,
    ) -> Result<(), String> {
        let mut at_once = usize::MAX;
        for trial in 1..=limits::REPAIR_TRIALS {
            let (tried, edits) = self.choose(boldest, &wanted, at_once);
            if tried.is_empty() {
                break;
            }
            let draft = self.draft.edited(edits);
            let after = surveyor.survey(&draft, &format!(" with repairs, trial {trial}"))?;
            let (old, new) = (counts(&self.survey), counts(&after));
            let count =
                |counts: &BTreeMap<Identity, usize>, identity: &Identity| counts.get(identity).copied().unwrap_or(0);
            let mut failed: Vec<_> =
                tried.iter().filter(|identity| count(&new, identity) >= count(&old, identity)).collect();
            let does_harm = after.printed != self.survey.printed
                || new.iter().any(|(identity, &times)| times > count(&old, identity));
            if failed.is_empty() && !does_harm {
                (self.draft, self.survey, at_once) = (draft, after, usize::MAX);
                self.repaired += tried.len();
                continue;
            }
            // What has come is most likely the doing of the last repair before it.
            for (spot, _) in new.keys().filter(|identity| count(&new, identity) > count(&old, identity)) {
                let nearest = tried.iter().rfind(|(other, _)| other.path == spot.path && other.offset <= spot.offset);
                failed.extend(nearest);
            }
            if failed.is_empty() && tried.len() > 1 {
                at_once = tried.len() / 2;
            } else {
                let failed: BTreeSet<_> =
                    if failed.is_empty() { tried.iter().collect() } else { failed.into_iter().collect() };
                for identity in failed {
                    *self.refused.entry(identity.clone()).or_default() += 1;
                }
            }
        }
        Ok(())
    }

    /// The next repair of up to `most` troubles. Of two that touch, the second waits.
    fn choose(&self, boldest: Safety, wanted: impl Fn(&Trouble) -> bool, most: usize) -> (Vec<Identity>, Edits) {
        let (mut tried, mut all) = (Vec::new(), Edits::new());
        for trouble in self.survey.troubles.iter().filter(|trouble| wanted(trouble)) {
            let mut allowed = trouble.repairs.iter().filter(|(_, safety)| *safety <= boldest);
            let Some((edits, _)) = allowed.nth(self.refused.get(&trouble.identity).copied().unwrap_or(0)) else {
                continue;
            };
            let touch = |a: &Edit, b: &Edit| a != b && a.span.start <= b.span.end && b.span.start <= a.span.end;
            let clashes = edits.iter().any(|(path, edits)| {
                all.get(path).into_iter().flatten().any(|other| edits.iter().any(|edit| touch(edit, other)))
            });
            if !clashes && tried.len() < most {
                tried.push(trouble.identity.clone());
                for (path, edits) in edits {
                    let chosen = all.entry(path.clone()).or_default();
                    chosen.extend(edits.iter().filter(|edit| !chosen.contains(edit)).cloned().collect::<Vec<_>>());
                }
            }
        }
        (tried, all)
    }

    /// Whether TeX has refused the first repair of `trouble`.
    pub fn has_refused(&self, trouble: &Trouble) -> bool {
        self.refused.contains_key(&trouble.identity)
    }
}

fn counts(survey: &Survey) -> BTreeMap<Identity, usize> {
    let mut counts = BTreeMap::new();
    for trouble in &survey.troubles {
        *counts.entry(trouble.identity.clone()).or_default() += 1;
    }
    counts
}
