//! Source in, edits and diagnostics out.

mod codes;
mod decide;
mod directives;
mod drop_calc;
mod findings;
mod fit;
mod hazards;
mod hoist;
mod mistakes;
mod reasons;
mod scratch;
mod settings;
mod strays;
mod warnings;

pub(crate) use codes::Code;
pub use codes::Severity;
pub(crate) use drop_calc::drop_calc;
pub(crate) use findings::{Edit, Finding, Report, apply};
pub(crate) use mistakes::describe;
pub(crate) use settings::{Settings, Switches};

use crate::prove::Analysis;
use crate::scope::{FileId, Place};
use crate::sites::Context;
use crate::syntax::Tokens;
use decide::Outcome;

/// A file as part of one document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a, 'b> {
    pub analysis: &'b Analysis<'a>,
    pub file: FileId,
}

impl<'a, 'b> View<'a, 'b> {
    fn tokens(self) -> &'b Tokens<'a> {
        &self.analysis.scope.files[self.file]
    }

    fn context(self, token: usize) -> Context {
        self.analysis.sites.context(Place { file: self.file, token })
    }
}

/// Decides every site of a file, so that the result is right in each of the documents that it is part of.
pub(crate) fn report(views: &[View], settings: &Settings) -> Report {
    let Some(&view) = views.first() else { return Report::default() };
    let (scope, sites) = (&view.analysis.scope, &view.analysis.sites);
    let tokens = &scope.files[view.file];
    let directives = directives::Directives::read(view);
    let mut report = Report::default();
    let (mut scratch, mut end) = (scratch::Scratch::default(), 0);
    for candidate in sites.of(view.file) {
        let span = tokens.extent(&candidate.argument.tokens);
        if span.start < end || sites.is_frozen(scope, candidate.call) {
            continue;
        }
        let skipped = directives.cover(&(tokens.span(candidate.call.token).start..span.end), &span, candidate);
        let first = scratch.first(view, candidate);
        let finding = match decide::decide(views, candidate, settings.switches, first) {
            Outcome::NoSite => {
                report.findings.extend(warnings::of_argument(view, candidate).filter(|_| settings.warn && !skipped));
                continue;
            }
            _ if skipped => Finding::new(Code::Skipped, span.clone(), "a directive says to skip it"),
            Outcome::Rewritten(lowered) => scratch.finding(view, candidate, &lowered, first),
            Outcome::Kept(finding) => {
                Finding { flags: decide::helpful_flags(views, candidate, settings.switches, finding.code), ..*finding }
            }
        };
        end = span.end;
        report.findings.push(Finding { site: true, ..finding });
    }
    report.declaration = scratch.declaration(views);
    let mut extra = directives.mistakes.clone();
    if settings.warn {
        extra.extend(
            warnings::of_file(views, &report).into_iter().filter(|warning| !directives.cover_span(&warning.span)),
        );
    }
    report.add(extra);
    report
}
