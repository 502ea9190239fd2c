//! `texcalc rewrite`.

use super::args::RewriteArgs;
use super::changes::{Delivery, deliver};
use super::flags::switch;
use super::selection::Run;
use super::terminal::{self, Output, Steps};
use super::{Failure, Status};
use crate::finding::{Finding, Severity};
use crate::project::{Change, Reviewed};
use crate::report::{Summary, concise};
use crate::rewrite::outcomes;
use crate::typeset::verify;

pub(super) fn run(args: &RewriteArgs, out: &mut Output) -> Result<Status, Failure> {
    let mut run = Run::new(&args.common.selection, args.common.flags(), args.quiet)?;
    let wants_verifying =
        |file: &Reviewed| switch(args.verify, args.no_verify).unwrap_or(file.target.options.config.written.verify);
    let (settings, progress) = (args.typesetting.settings()?, Steps::new(args.quiet));
    let verified = verify(&mut run.files, &settings, wants_verifying, &|step| progress.show(step))?;
    drop(progress);
    run.errors.extend(verified.failures);
    let delivery = Delivery::of(args.diff, args.check, run.destination());
    let failures = deliver(&run.files.iter().map(Change::of).collect::<Vec<_>>(), delivery, args.quiet, out)?;
    if !failures.messages.is_empty() {
        for file in &mut run.files {
            file.report.findings.retain(|finding| finding.code != outcomes::CALC_DROPPED);
        }
    }
    run.errors.extend(failures.messages);
    run.files
        .iter()
        .flat_map(|file| concise(file, |finding| is_told(file, finding, args)))
        .for_each(|line| terminal::say(&line));
    let mut summary = Summary::new(run.files.len(), delivery.is_preview(), verified.documents);
    run.files.iter().filter(|file| !failures.paths.contains(&file.target.file.path)).for_each(|file| summary.add(file));
    run.errors.iter().for_each(|error| terminal::error(error));
    if !args.quiet {
        summary.lines(args.verbose).into_iter().chain(run.passed_over.clone()).for_each(|line| terminal::say(&line));
    }
    let mut findings = run.files.iter().flat_map(|file| &file.report.findings);
    let is_pending =
        |finding: &Finding| finding.code == outcomes::UNCONFIRMED || (delivery.is_preview() && finding.is_change());
    Ok(Status::of(&run.errors, findings.any(is_pending)))
}

/// What goes to standard error: the findings that need attention, and with `--verbose` all sites that are kept.
fn is_told(file: &Reviewed, finding: &Finding, args: &RewriteArgs) -> bool {
    let needs_attention =
        finding.severity() > Severity::Note || matches!(finding.code, outcomes::HOLDS_CALC | outcomes::CALC_DROPPED);
    let is_wanted = needs_attention || (args.verbose && !finding.is_change());
    let is_silenced = args.quiet || file.target.options.config.ignore.contains(&finding.code);
    (is_wanted && !is_silenced) || finding.code == outcomes::UNCONFIRMED
}
