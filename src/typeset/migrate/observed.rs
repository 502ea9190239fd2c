//! What TeX showed about the sites when it typeset the originals.

use rustc_hash::FxHashSet;

use super::offers::{Site, SiteKey};
use crate::finding::Standing;
use crate::syntax::comments;
use crate::typeset::judge::Judge;

#[derive(Debug, Default)]
pub(super) struct Observed {
    /// The marks that calc came across, and the same sites by their texts.
    marks: FxHashSet<usize>,
    ran: FxHashSet<SiteKey>,
    never_ran: FxHashSet<SiteKey>,
    evaluated: FxHashSet<String>,
}

impl Observed {
    /// `sites` are those that were marked.
    pub fn of(judge: &Judge, sites: &[Site]) -> Self {
        let logs = || judge.references.iter().map(|reference| &reference.original.log);
        let marks: FxHashSet<usize> = logs().flat_map(|log| &log.marks).copied().collect();
        let keys = |ran: bool| {
            sites
                .iter()
                .enumerate()
                .filter(|(number, _)| marks.contains(number) == ran)
                .map(|(_, site)| site.key.clone())
                .collect()
        };
        let (ran, never_ran) = (keys(true), keys(false));
        Self { marks, ran, never_ran, evaluated: logs().flat_map(|log| &log.evaluated).cloned().collect() }
    }

    /// Whether calc read `site`. `number` is its mark, if it is a site of the originals.
    pub fn has_run(&self, site: &Site, number: Option<usize>) -> bool {
        match number {
            _ if site.standing == Standing::Lookalike => self.was_evaluated(site.key.1.as_bytes()),
            Some(number) => self.marks.contains(&number),
            None => self.ran.contains(&site.key) && !self.never_ran.contains(&site.key),
        }
    }

    /// Whether calc evaluated this text somewhere, with anything in the place of its parameters.
    pub fn was_evaluated(&self, text: &[u8]) -> bool {
        let mut code = text.to_vec();
        comments(text, 0..text.len()).for_each(|comment| code[comment].fill(b' '));
        let code: String = String::from_utf8_lossy(&code).split_whitespace().collect();
        let mut pieces = code.split('#').filter(|piece| !piece.is_empty() || code.starts_with('#'));
        let first = pieces.next().unwrap_or_default();
        let after_parameters: Vec<_> = pieces.filter_map(|piece| piece.get(1..)).collect();
        let Some((last, middle)) = after_parameters.split_last() else { return self.evaluated.contains(&code) };
        self.evaluated.iter().any(|evaluated| {
            let between = evaluated.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
            between
                .and_then(|between| middle.iter().try_fold(between, |rest, piece| Some(rest.split_once(piece)?.1)))
                .is_some()
        })
    }
}
