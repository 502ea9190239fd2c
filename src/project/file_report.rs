//! All that there is to say about a file: what becomes of its sites, and what the rules find.

use std::collections::BTreeSet;

use crate::finding::{Code, Finding, Report, nearest};
use crate::lint::{self, PageFindings};
use crate::prove::{CandidateInDocument, FileInDocument};
use crate::rewrite::{Settings, decide_file, outcomes};

/// How many more documents of a shared file are asked whether they agree.
const OTHER_DOCUMENTS: usize = 3;

/// Every code, in the order of the manual.
pub(crate) fn codes() -> impl Iterator<Item = Code> {
    lint::codes().chain(crate::fit::codes::ALL).chain(outcomes::ALL.iter().copied())
}

/// The code called `name`, or a message for the user who misspelt it.
pub(crate) fn code_named(name: &str) -> Result<Code, String> {
    codes().find(|code| code.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        match nearest(name, codes().map(|code| code.name)) {
            Some(near) => format!("there is no diagnostic `{name}`; did you mean `{near}`?"),
            None => format!("there is no diagnostic `{name}`; `texcalc explain` lists them"),
        }
    })
}

/// `views` has the file in each of its documents, and `pages` what is found of the page in each.
pub(super) fn file_report(views: &[FileInDocument], pages: &[&PageFindings], settings: &Settings) -> Report {
    let Some(&view) = views.first() else { return Report::default() };
    let directives = view.directives();
    let (mut report, rejected) = decide_file(views, &directives, settings);
    let is_template = (settings.warn || !rejected.is_empty()) && view.source().is_template();
    let rejected = || rejected.iter().map(|candidate| CandidateInDocument { view, candidate });
    let rejections: Vec<_> = rejected().map(|site| of_rejected(site, is_template)).collect();
    let faults = rejections.iter().map(|finding| finding.span.start);
    let explained = rejected().map(|site| site.span().start).chain(faults).collect();
    report.add(rejections.into_iter().chain(lint::bad_directives(view, &directives)));
    if settings.warn && !is_template {
        let mut mistakes = lint::mistakes(view, pages[0], &explained);
        report.page_hidden_by.clone_from(&pages[0].hidden_by);
        // In a file that several documents share, a mistake must be one in each that is asked.
        for (&other, page) in views.iter().zip(pages).skip(1).take(OTHER_DOCUMENTS) {
            if !mistakes.is_empty() {
                let there: BTreeSet<_> =
                    lint::mistakes(other, page, &explained).iter().map(|finding| finding.span.start).collect();
                mistakes.retain(|finding| there.contains(&finding.span.start));
            }
        }
        report.add(mistakes.into_iter().filter(|finding| !directives.cover(&finding.span)));
    }
    report
}

/// The outcome of a site that calc cannot read.
fn of_rejected(site: CandidateInDocument, is_template: bool) -> Finding {
    let mistake = if is_template { None } else { lint::of_candidate(site.view, site.candidate) };
    let note = || site.kept(outcomes::UNSUPPORTED, "calc could not read this as it stands");
    Finding { site: true, ..mistake.unwrap_or_else(note) }
}
