//! Source in, edits and diagnostics out.

mod codes;
mod decide;
mod directives;
mod drop_calc;
mod hazards;
mod hoist;
mod mistakes;
mod reasons;
mod warnings;

use std::sync::Arc;

pub(crate) use codes::Code;
pub use codes::Severity;
pub(crate) use drop_calc::drop_calc;
pub(crate) use mistakes::describe;

use crate::facts::Facts;
use crate::lower::Target;
use crate::prove::{Analysis, Binding, Inline, Variable};
use crate::scope::{Document, FileId, Member, Source};
use crate::syntax::{Span, readable};
use crate::tex::{Type, Value};
use decide::Outcome;

/// What may be done to a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Switches {
    pub target: Target,
    pub round: bool,
    pub assume_plain: bool,
    pub inline: Inline,
    pub hoist: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub switches: Switches,
    pub drop_calc: bool,
    /// Whether to look for what is suspect, beside the sites.
    pub warn: bool,
    pub facts: Facts,
    pub values: Vec<Binding>,
    /// Definitions that hold in every document.
    pub formulas: Option<Arc<Source>>,
}

impl Settings {
    /// Makes the name of `binding` known, and with `certain` its value too.
    pub fn supply(&mut self, binding: Binding, certain: bool) {
        if let Variable::Command(name) = &binding.variable
            && self.facts.register(name, |_| false).is_none()
        {
            let ty = match binding.value {
                Value::Integer(_) => Type::Integer,
                Value::Length(_) => Type::Glue,
            };
            self.facts.add_register(&readable(name), ty);
        }
        self.values.retain(|earlier| earlier.variable != binding.variable);
        self.values.extend(certain.then_some(binding));
    }

    /// Whether a document in which nothing looks like an expression has no findings.
    pub fn needs_only_sites(&self) -> bool {
        !self.warn && !self.drop_calc && self.formulas.is_none()
    }

    /// Adds the formulas to `document`.
    pub fn complete(&self, mut document: Document) -> Document {
        document
            .members
            .extend(self.formulas.iter().map(|source| Member { source: Arc::clone(source), includes: Vec::new() }));
        document
    }

    pub fn analyze<'a>(&'a self, document: &'a Document) -> Analysis<'a> {
        Analysis::new(document, &self.facts, &self.values, self.switches.inline)
    }
}

/// A file as part of one document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a, 'b> {
    pub analysis: &'b Analysis<'a>,
    pub file: FileId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: Vec<u8>,
}

/// A diagnostic, and the edits that go with it.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    pub edits: Vec<Edit>,
    /// Whether it tells the outcome of a site.
    pub site: bool,
    /// For a site that is kept, the flags that would each rewrite it.
    pub flags: Vec<&'static str>,
}

impl Finding {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, span, message: message.into(), hint: None, edits: Vec::new(), site: false, flags: Vec::new() }
    }

    /// Turns a change into the reason why it is not made.
    pub fn withdraw(&mut self, code: Code, why: &str) {
        *self = Self { site: self.site, ..Self::new(code, self.span.clone(), why) };
    }

    fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// What was found in a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    /// In the order of the text.
    pub findings: Vec<Finding>,
    /// Declares the scratch lengths that hoisted sites need.
    pub declaration: Option<Edit>,
}

impl Report {
    /// The edits of the findings that `accept` takes by index, sorted. They do not overlap.
    pub fn edits(&self, accept: impl Fn(usize) -> bool) -> Vec<&Edit> {
        let accepted =
            || self.findings.iter().enumerate().filter(|(index, _)| accept(*index)).map(|(_, finding)| finding);
        let declaration = self.declaration.iter().filter(|_| accepted().any(|finding| finding.code == Code::Hoisted));
        let mut edits: Vec<_> = declaration.chain(accepted().flat_map(|finding| &finding.edits)).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits
    }

    /// Keeps every site that would have been rewritten, for one reason.
    pub fn withdraw(&mut self, code: Code, why: &str) {
        self.findings
            .iter_mut()
            .filter(|finding| !finding.edits.is_empty())
            .for_each(|finding| finding.withdraw(code, why));
    }

    pub fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.findings.extend(findings);
        self.findings.sort_by_key(|finding| finding.span.start);
    }
}

/// `text` with sorted, disjoint `edits` made.
pub(crate) fn apply(text: &[u8], edits: &[&Edit]) -> Vec<u8> {
    let (mut result, mut at) = (Vec::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend(&text[at..edit.span.start.max(at)]);
        result.extend(&edit.text);
        at = edit.span.end.max(at);
    }
    result.extend(&text[at..]);
    result
}

/// Decides every site of a file, so that the result is right in each of the documents that it is part of.
pub(crate) fn report(views: &[View], settings: &Settings) -> Report {
    let Some(&view) = views.first() else { return Report::default() };
    let (scope, sites) = (&view.analysis.scope, &view.analysis.sites);
    let tokens = &scope.files[view.file];
    let directives = directives::Directives::read(view);
    let mut report = Report::default();
    let (mut scratch, mut end) = (hoist::Scratch::default(), 0);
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
            Outcome::Rewritten(lowered) => scratch.finding(view, candidate, lowered, first),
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
