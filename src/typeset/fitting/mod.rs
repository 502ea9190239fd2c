//! `check --typeset`: has TeX say what does not fit, ties that to the source, and repairs it.

mod blame;
mod marks;
mod prose;
mod reading;
mod repairing;
mod survey;

use super::draft::Draft;
use super::setup::TexSettings;
use super::{OnStep, interrupt};
use crate::finding::{Finding, Safety, Severity};
use crate::fit::SLIGHT;
use crate::fit::codes::{BOX_TOO_WIDE, HEAD_TOO_SMALL, MISFITS, TEX_ERROR};
use crate::limits;
use crate::project::{Change, Files, FixChoice, Fixed, Reviewed, fix, review_again};
use crate::syntax::Lines;
use repairing::Repairing;
use survey::{Survey, Surveyor, Trouble};

#[derive(Debug, Default)]
pub(crate) struct FitSummary {
    pub documents: usize,
    pub slight: usize,
    /// For each trouble that is left and has a repair to try, how safe the safest is.
    pub repairable: Vec<Safety>,
}

/// Adds what TeX finds to `reviewed`, which was read from `files`. With `repairs`, it makes those of plain `check`, and
/// then those that TeX confirms. Nothing is written.
pub(crate) fn check_fit(
    files: &dyn Files,
    reviewed: Vec<Reviewed>,
    settings: &TexSettings,
    (choice, repairs): (FixChoice, bool),
    on_step: OnStep,
) -> Result<(Fixed, FitSummary), String> {
    interrupt::watch();
    let targets: Vec<_> = reviewed.iter().map(|file| file.target.clone()).collect();
    let not_by_reading = [choice.ignored, &MISFITS].concat();
    let plain = if repairs {
        fix(files, reviewed, FixChoice { ignored: &not_by_reading, ..choice })
    } else {
        Fixed { changes: Vec::new(), after: reviewed, count: 0 }
    };
    let plain_edits =
        plain.changes.iter().map(|change| (change.target.file.path.clone(), change.patch.edits().to_vec()));
    let draft = Draft::unchanged(files, &targets).edited(plain_edits.collect());
    let surveyor = Surveyor::new(settings, on_step);
    let survey = surveyor.survey(&draft, "")?;
    let is_reported = |trouble: &Trouble| {
        let code = trouble.finding.code;
        let is_wanted = targets.iter().any(|target| target.file.path == trouble.path && target.options.reports(code));
        is_wanted && !choice.ignored.contains(&code) && !trouble.is_skipped && !is_slight(trouble)
    };
    let mut repairing = Repairing::new(draft, survey);
    if repairs {
        repairing.run(&surveyor, choice.boldest, is_reported)?;
    }
    let mut after =
        if repairing.repaired > 0 { review_again(files, &repairing.draft.texts, plain.after) } else { plain.after };
    let reported: Vec<_> = repairing.survey.troubles.iter().filter(|trouble| is_reported(trouble)).collect();
    for file in &mut after {
        let own = reported
            .iter()
            .filter(|trouble| trouble.path == file.target.file.path)
            .map(|trouble| told(trouble, &repairing));
        merge(file, own.collect(), &repairing.survey);
    }
    let untried = reported.iter().filter(|trouble| !repairing.has_refused(trouble));
    let summary = FitSummary {
        documents: repairing.survey.printed.len(),
        slight: repairing.survey.troubles.iter().filter(|trouble| is_slight(trouble)).count(),
        repairable: untried.filter_map(|trouble| trouble.repairs.iter().map(|(_, safety)| *safety).min()).collect(),
    };
    let changes = targets.iter().map(|target| Change::new(target.clone(), repairing.draft.patch(target))).collect();
    Ok((Fixed { changes, after, count: plain.count + repairing.repaired }, summary))
}

fn is_slight(trouble: &Trouble) -> bool {
    trouble.finding.code != HEAD_TOO_SMALL && trouble.finding.excess.is_some_and(|excess| excess <= SLIGHT)
}

/// The finding of `trouble`, which gives no advice that TeX has refused.
fn told(trouble: &Trouble, repairing: &Repairing) -> Finding {
    let finding = trouble.finding.clone();
    if repairing.has_refused(trouble) {
        finding.with_hint("the obvious repair was tried, and TeX found it no better; change it by hand")
    } else {
        finding
    }
}

/// Puts what TeX has `found` in the place of the guesses about `file`. An error that `check` explains is told once.
fn merge(file: &mut Reviewed, mut found: Vec<Finding>, survey: &Survey) {
    let lines = Lines::new(file.text());
    let line = |finding: &Finding| lines.number(finding.span.start);
    let explained: Vec<_> = file
        .report
        .findings
        .iter()
        .filter(|finding| finding.severity() > Severity::Note && !MISFITS.contains(&finding.code))
        .collect();
    let is_explained = |error: &Finding| {
        explained.iter().any(|finding| line(finding) == line(error) || error.span.contains(&finding.span.start))
    };
    let mut errors = 0;
    found.retain(|finding| {
        errors += usize::from(finding.code == TEX_ERROR);
        finding.code != TEX_ERROR || (errors <= limits::TEX_ERRORS && !is_explained(finding))
    });
    let has_run = survey.ran.contains(&file.target.file.path);
    let is_told = |guess: &Finding| {
        guess.code.name == "space-between-boxes"
            && found.iter().any(|finding| finding.code == BOX_TOO_WIDE && line(finding) == line(guess))
    };
    file.report.findings.retain(|guess| !(is_told(guess) || (has_run && MISFITS.contains(&guess.code))));
    file.report.add(found);
}
