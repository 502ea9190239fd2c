//! `texcalc rewrite`.

use super::args::RewriteArgs;
use super::changes::{Delivery, deliver, obstacle_to_writing};
use super::flags::switch;
use super::selection::Run;
use super::terminal::{self, Output, Steps};
use super::{Failure, Status};
use crate::finding::{Finding, Severity};
use crate::project::Reviewed;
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
    let delivery = Delivery::of(args.diff, args.check);
    keep_calc_if_a_file_fails(&mut run, delivery);
    let mut summary = Summary::new(run.files.len(), delivery != Delivery::Write, verified.documents);
    run.files
        .iter()
        .flat_map(|file| concise(file, |finding| is_told(file, finding, args)))
        .for_each(|line| terminal::say(&line));
    deliver(&mut run, delivery, args.quiet, out)?;
    run.files.iter().for_each(|file| summary.add(file));
    run.errors.iter().for_each(|error| terminal::error(error));
    if !args.quiet {
        summary.lines(args.verbose).into_iter().chain(run.ignored_note()).for_each(|line| terminal::say(&line));
    }
    let mut findings = run.files.iter().flat_map(|file| &file.report.findings);
    let is_pending = |finding: &Finding| {
        finding.code == outcomes::UNCONFIRMED || (delivery != Delivery::Write && finding.is_change())
    };
    Ok(Status::of(&run.errors, findings.any(is_pending)))
}

fn keep_calc_if_a_file_fails(run: &mut Run, delivery: Delivery) {
    let drops_calc = |finding: &Finding| finding.code == outcomes::CALC_DROPPED;
    let mut findings = run.files.iter().flat_map(|file| &file.report.findings);
    if findings.any(drops_calc) && obstacle_to_writing(run, delivery).is_some() {
        for file in &mut run.files {
            file.report.findings.retain(|finding| !drops_calc(finding));
        }
    }
}

/// What goes to standard error: the findings that need attention, and with `--verbose` all sites that are kept.
fn is_told(file: &Reviewed, finding: &Finding, args: &RewriteArgs) -> bool {
    let needs_attention =
        finding.severity() > Severity::Note || matches!(finding.code, outcomes::HOLDS_CALC | outcomes::CALC_DROPPED);
    let is_wanted = needs_attention || (args.verbose && !finding.is_change());
    let is_silenced = args.quiet || file.target.options.config.ignore.contains(&finding.code);
    (is_wanted && !is_silenced) || finding.code == outcomes::UNCONFIRMED
}
