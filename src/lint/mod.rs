//! What is wrong or suspect in a file. Each rule is a file in `rules`, and is listed here.

mod arguments;
mod boxes;
mod line;
mod loose_text;
mod misreading;
mod names;
mod primitives;
mod repairs;
mod rules;
mod slot;
mod worth;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use boxes::FixedBox;
pub(crate) use loose_text::describe;
use misreading::Misreading;
pub(crate) use worth::{Worth, worth_at};

use crate::finding::{Code, Finding, Report, Severity, nearest};
use crate::rewrite::{CandidateInDocument, Directives, FileInDocument, Settings, decide_file, outcomes};
use crate::sites::{Basis, Candidate};

/// How many more documents of a shared file are asked whether they agree.
const OTHER_DOCUMENTS: usize = 3;

/// What a rule may look at.
struct LintContext<'a, 'b> {
    /// The file in each of its documents. There is at least one.
    views: &'b [FileInDocument<'a, 'b>],
    directives: &'b Directives,
    /// What `rewrite` makes of the file's sites.
    sites: &'b Report,
    on_line: OnceCell<Vec<(usize, bool)>>,
    boxes: OnceCell<Vec<(FixedBox, bool)>>,
}

impl<'a, 'b> LintContext<'a, 'b> {
    fn view(&self) -> FileInDocument<'a, 'b> {
        self.views[0]
    }

    fn commands_on_line(&self) -> &[(usize, bool)] {
        self.on_line.get_or_init(|| line::commands_on_line(self.view()))
    }

    /// The boxes on the page's lines, each with whether it stands in no environment.
    fn boxes(&self) -> &[(FixedBox, bool)] {
        let view = self.view();
        let fixed = |&(index, in_document): &(usize, bool)| Some((FixedBox::at(view, index)?, in_document));
        self.boxes.get_or_init(|| {
            if view.sites().of(view.file).is_empty() {
                Vec::new()
            } else {
                self.commands_on_line().iter().filter_map(fixed).collect()
            }
        })
    }
}

type ArgumentRule = (Code, fn(&Misreading) -> Option<Finding>);
type FileRule = (Code, fn(&LintContext) -> Vec<Finding>);

macro_rules! listed {
    ($($rule:ident),* $(,)?) => { &[$((rules::$rule::CODE, rules::$rule::detect)),*] };
}

/// The rules that explain an argument which cannot be read. The first that has something to say is heard.
const ARGUMENT_RULES: &[ArgumentRule] = listed![
    empty_argument,
    calc_not_loaded,
    not_calc,
    bracket_as_argument,
    missing_width,
    pasted_character,
    missing_backslash,
    wrong_unit,
    not_a_number,
    undeclared_length,
    etex_syntax,
    stray_text,
    missing_unit,
    decimal_integer,
    signed_group,
    unclosed_parenthesis,
    scaled_function,
    misplaced_real,
    division_by_zero,
    overflow,
    syntax,
];

/// The rules that look at a whole file.
const FILE_RULES: &[FileRule] = listed![
    undeclared_counter,
    length_as_factor,
    value_as_text,
    wrong_package,
    pixel_unit,
    table_too_wide,
    box_too_wide,
    space_between_boxes,
    global_setlength,
];

/// What some of the rules for arguments find by other means. They are heard where nothing else is said.
const SECOND_LOOKS: &[fn(&LintContext) -> Vec<Finding>] = &[
    rules::missing_backslash::detect_targets,
    rules::missing_width::detect_unbraced,
    rules::undeclared_length::detect_targets,
    rules::not_calc::detect_unread,
    rules::calc_not_loaded::detect_sites,
];

/// Every code, in the order of the manual.
pub(crate) fn codes() -> impl Iterator<Item = Code> {
    let of_arguments = ARGUMENT_RULES.iter().map(|rule| rule.0);
    let of_files = FILE_RULES.iter().map(|rule| rule.0).chain([rules::bad_directive::CODE]);
    of_arguments.chain(of_files).chain(outcomes::ALL.iter().copied())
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

fn explain(misreading: &Misreading) -> Option<Finding> {
    ARGUMENT_RULES.iter().find_map(|(_, detect)| detect(misreading))
}

/// All that there is to say about a file: what becomes of its sites, and what the rules find. `views` has the file
/// in each of its documents.
pub(crate) fn review_file(views: &[FileInDocument], settings: &Settings) -> Report {
    let Some(&view) = views.first() else { return Report::default() };
    let directives = Directives::read(view);
    let (mut report, rejected) = decide_file(views, &directives, settings);
    let is_template = (settings.warn || !rejected.is_empty()) && view.source().is_template();
    report.add(rejected.iter().map(|candidate| of_rejected(view, candidate, is_template)));
    let context = |view| LintContext {
        views: view,
        directives: &directives,
        sites: &report,
        on_line: OnceCell::new(),
        boxes: OnceCell::new(),
    };
    let mut found = rules::bad_directive::detect(&context(views));
    if settings.warn && !is_template {
        let mut all = mistakes(&context(views), &rejected);
        // In a file that several documents share, a mistake must be one in each that is asked.
        for other in views[1..].chunks(1).take(OTHER_DOCUMENTS) {
            if !all.is_empty() {
                let there: FxHashSet<_> =
                    mistakes(&context(other), &rejected).into_iter().map(|finding| finding.span).collect();
                all.retain(|finding| there.contains(&finding.span));
            }
        }
        found.extend(all.into_iter().filter(|finding| !directives.cover_span(&finding.span)));
    }
    report.add(found);
    report
}

/// The outcome of a site that calc cannot read.
fn of_rejected(view: FileInDocument, candidate: &Candidate, is_template: bool) -> Finding {
    let note =
        || CandidateInDocument { view, candidate }.kept(outcomes::UNSUPPORTED, "calc could not read this as it stands");
    let mistake = if is_template { None } else { arguments::of_candidate(view, candidate) };
    Finding { site: true, ..mistake.unwrap_or_else(note) }
}

/// What the rules find, but for the sites in `rejected`, which have their finding.
fn mistakes(context: &LintContext, rejected: &[Candidate]) -> Vec<Finding> {
    let view = context.view();
    let is_new = |candidate: &&Candidate| {
        let start = candidate.argument.tokens.start;
        rejected.binary_search_by_key(&start, |other| other.argument.tokens.start).is_err()
            && candidate.basis == Basis::Proved
            && !view.scope().is_definition_at(candidate.call)
    };
    let arguments = view.sites().of(view.file).iter().filter(is_new);
    let mut found: Vec<_> = arguments.filter_map(|candidate| arguments::of_candidate(view, candidate)).collect();
    found.extend(arguments::of_primitives(view));
    let errors = context.sites.findings.iter().filter(|finding| finding.severity() > Severity::Note);
    let said: BTreeSet<_> = found.iter().chain(errors).map(|finding| finding.span.start).collect();
    let is_unsaid =
        |finding: &Finding| said.range(finding.span.start..=finding.span.end.max(finding.span.start)).next().is_none();
    found.extend(SECOND_LOOKS.iter().flat_map(|detect| detect(context)).filter(is_unsaid));
    found.extend(FILE_RULES.iter().flat_map(|(_, detect)| detect(context)));
    found
}
