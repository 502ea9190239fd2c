//! What is wrong or suspect in a file. Each rule is a file in `rules`, and is listed here.

mod misreading;
mod rules;

pub(crate) use misreading::Misreading;

use crate::finding::{Code, Finding, Report, nearest};
use crate::rewrite::{Directives, FileInDocument, Settings, decide_file, outcomes};

/// What a rule may look at.
struct LintContext<'a, 'b> {
    /// The file in each of its documents. There is at least one.
    views: &'b [FileInDocument<'a, 'b>],
    directives: &'b Directives,
    /// What `rewrite` makes of the file's sites.
    sites: &'b Report,
}

impl<'a, 'b> LintContext<'a, 'b> {
    fn view(&self) -> FileInDocument<'a, 'b> {
        self.views[0]
    }
}

type ArgumentRule = (Code, fn(&Misreading) -> Option<Finding>);
type FileRule = (Code, fn(&LintContext) -> Vec<Finding>);

macro_rules! listed {
    ($($rule:ident),* $(,)?) => { &[$((rules::$rule::CODE, rules::$rule::detect)),*] };
}

/// The rules that explain an argument which cannot be read. The first that has something to say is heard.
const ARGUMENT_RULES: &[ArgumentRule] = listed![
    missing_unit,
    decimal_integer,
    signed_group,
    unclosed_parenthesis,
    scaled_function,
    misplaced_real,
    division_by_zero,
    overflow,
];

/// The rules that look at a whole file.
const FILE_RULES: &[FileRule] = listed![not_calc, calc_not_loaded, global_setlength];

/// Every code, in the order of the manual.
pub(crate) fn codes() -> impl Iterator<Item = Code> {
    let of_arguments = ARGUMENT_RULES.iter().map(|rule| rule.0).chain([rules::syntax::CODE]);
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

pub(crate) fn describe(misreading: &Misreading) -> Finding {
    let explained = ARGUMENT_RULES.iter().find_map(|(_, detect)| detect(misreading));
    explained.unwrap_or_else(|| rules::syntax::describe(misreading))
}

/// All that there is to say about a file: what becomes of its sites, and what the rules find. `views` has the file
/// in each of its documents.
pub(crate) fn review_file(views: &[FileInDocument], settings: &Settings) -> Report {
    let Some(&view) = views.first() else { return Report::default() };
    let directives = Directives::read(view);
    let (mut report, rejections) = decide_file(views, &directives, settings);
    report.add(rejections.into_iter().map(|rejection| {
        let misreading = Misreading {
            mistake: rejection.mistake,
            text: view.tokens().text,
            argument: rejection.argument,
            at: rejection.culprit,
        };
        Finding { site: true, ..describe(&misreading) }
    }));
    let context = LintContext { views, directives: &directives, sites: &report };
    let mut found = rules::bad_directive::detect(&context);
    if settings.warn {
        let all = FILE_RULES.iter().flat_map(|(_, detect)| detect(&context));
        found.extend(all.filter(|finding| !directives.cover_span(&finding.span)));
    }
    report.add(found);
    report
}
