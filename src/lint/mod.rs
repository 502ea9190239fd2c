//! What is wrong or suspect in a file. Each rule is a file in `rules`.

mod arguments;
mod fitting;
mod loose_text;
mod misreading;
mod names;
mod primitives;
mod repair;
mod rules;
mod slot;
mod typo;
mod worth;

use std::collections::BTreeSet;

pub(crate) use arguments::of_candidate;
pub(crate) use fitting::PageFindings;
pub(crate) use loose_text::describe;
use misreading::Misreading;
use rules::RULES;
pub(crate) use rules::bad_directive::find as bad_directives;
pub(crate) use worth::{Worth, worth_at};

use crate::finding::{Code, Finding};
use crate::prove::FileInDocument;
use crate::sites::Basis;

/// The code of every rule, in the order of the manual.
pub(crate) fn codes() -> impl Iterator<Item = Code> {
    RULES.iter().map(|rule| rule.code)
}

fn explain(misreading: &Misreading) -> Option<Finding> {
    RULES.iter().find_map(|rule| (rule.explain)(misreading))
}

/// What the rules find, but for the arguments that begin at the offsets in `explained`.
pub(crate) fn mistakes(view: FileInDocument, page: &PageFindings, explained: &BTreeSet<usize>) -> Vec<Finding> {
    let mut found = Vec::new();
    for candidate in view.sites().of(view.file).iter().filter(|candidate| candidate.basis == Basis::Proved) {
        let start = view.tokens().span(candidate.argument.tokens.start).start;
        if !explained.contains(&start) && !view.scope().is_definition_at(candidate.call) {
            found.extend(of_candidate(view, candidate));
        }
    }
    found.extend(arguments::of_primitives(view));
    let said: BTreeSet<_> = found.iter().map(|finding| finding.span.start).chain(explained.iter().copied()).collect();
    let is_unsaid =
        |finding: &Finding| said.range(finding.span.start..=finding.span.end.max(finding.span.start)).next().is_none();
    found.extend(RULES.iter().flat_map(|rule| (rule.inspect)(view)).chain(page.in_file(view.file)).filter(is_unsaid));
    found
}
