//! The forms that each site can be given, from the most natural to the most certain.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::draft::Draft;
use crate::finding::{Edit, Finding, Standing, apply};
use crate::lower::Target;
use crate::project::{InMemory, Reviewed};
use crate::rewrite::{SiteChoices, Switches, outcomes};
use crate::syntax::{Span, readable, word};
use crate::typeset::driver::mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    Natural,
    /// Exact, if what is not known about the site is harmless.
    Exact,
    /// What `rewrite` can prove.
    Proved,
}

impl Form {
    pub const ALL: [Self; 3] = [Self::Natural, Self::Exact, Self::Proved];

    pub fn switches(self) -> Switches {
        let trial = self != Self::Proved;
        let natural = self == Self::Natural;
        Switches { target: Target::Latex, natural, assume_plain: trial, hoist: true, trial, ..Switches::default() }
    }
}

/// A site by its file and its text, which stay the same while other sites change.
pub(super) type SiteKey = (PathBuf, String);

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub key: SiteKey,
    /// The file's name, as [`SiteChoices`] has it.
    pub name: String,
    span: Span,
    pub standing: Standing,
    /// What each form that it has makes of it, in words.
    pub forms: BTreeMap<Form, String>,
    /// Why `rewrite` keeps it.
    pub unproved: Option<String>,
}

/// The sites of `draft`, in order.
pub(super) fn sites(draft: &Draft) -> Vec<Site> {
    let mut sites: BTreeMap<(PathBuf, usize), Site> = BTreeMap::new();
    for form in Form::ALL {
        for file in draft.review(form.switches(), None) {
            let is_open = |finding: &&Finding| {
                finding.site && !matches!(finding.code, outcomes::PRINTED | outcomes::SKIPPED | outcomes::LISTED)
            };
            // A mistake is reported at its own place, and not at its site's.
            let findings =
                file.report.findings.iter().filter(is_open).filter(|finding| outcomes::ALL.contains(&finding.code));
            for finding in findings {
                let site = sites
                    .entry((file.target.file.path.clone(), finding.span.start))
                    .or_insert_with(|| Site::new(&file, finding));
                if finding.is_change() {
                    site.forms.insert(form, finding.message.clone());
                } else if form == Form::Proved {
                    site.unproved = Some(finding.message.clone());
                }
            }
        }
    }
    sites.into_values().collect()
}

impl Site {
    fn new(file: &Reviewed, finding: &Finding) -> Self {
        let (source, span) = (&file.target.file.source, finding.span.clone());
        let key = (file.target.file.path.clone(), readable(&source.text[span.clone()]));
        Self {
            key,
            name: source.name.clone(),
            span,
            standing: finding.standing,
            forms: BTreeMap::new(),
            unproved: None,
        }
    }

    /// The edits that put the mark `number` at its end.
    fn marking(&self, text: &[u8], number: usize) -> Vec<Edit> {
        let insert = |at: usize, text: String| Edit { span: at..at, text: text.into_bytes() };
        let is_one_command =
            text[self.span.start] == b'\\' && word(&text[self.span.start + 1..]).len() + 1 == self.span.len();
        let has_opener = text[..self.span.start].trim_ascii_end().last().is_some_and(|last| b"{[=,(".contains(last));
        if is_one_command && !has_opener {
            return vec![insert(self.span.start, "{".into()), insert(self.span.end, mark(number) + "}")];
        }
        vec![insert(self.span.end, mark(number))]
    }
}

/// The texts of `files` with a mark at each of `sites`, numbered in their order. What only looks like an expression
/// gets none, since its real reader might not pass over it.
pub(super) fn marked_texts(files: &[Reviewed], sites: &[Site]) -> InMemory {
    let mut edits: BTreeMap<&PathBuf, Vec<Edit>> = BTreeMap::new();
    let by_path: BTreeMap<_, _> = files.iter().map(|file| (&file.target.file.path, &file.target.file)).collect();
    for (number, site) in sites.iter().enumerate().filter(|(_, site)| site.standing != Standing::Lookalike) {
        edits.entry(&site.key.0).or_default().extend(site.marking(&by_path[&site.key.0].source.text, number));
    }
    let marked = |(path, mut edits): (&PathBuf, Vec<Edit>)| {
        edits.sort_by_key(|edit| edit.span.start);
        (path.clone(), by_path[path].stored(&apply(&by_path[path].source.text, &edits.iter().collect::<Vec<_>>())))
    };
    InMemory(edits.into_iter().map(marked).collect())
}

/// `draft` with each of some of its sites in a form.
pub(super) fn with_forms<'a>(draft: &Draft<'a>, chosen: &[(&Site, Form)]) -> Draft<'a> {
    let switches = chosen.iter().map(|(site, form)| ((site.name.clone(), site.span.start), form.switches())).collect();
    draft.edited(&draft.review(Form::Exact.switches(), Some(SiteChoices { switches })))
}
