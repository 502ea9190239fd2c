//! `texcalc check`.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::json;

use super::args::CheckArgs;
use super::changes::{Delivery, deliver};
use super::selection::Run;
use super::terminal::{self, Output};
use super::{Failure, Status};
use crate::disk::{Disk, current_folder};
use crate::finding::{Code, Finding, Safety, Severity};
use crate::project::code_named;
use crate::project::{FixChoice, Flags, Format, fix};
use crate::report::{self, counted, findings_as};

pub(super) fn run(args: &CheckArgs, out: &mut Output) -> Result<Status, Failure> {
    let ignored: Vec<Code> = args.ignore.iter().map(|name| code_named(name)).collect::<Result<_, _>>()?;
    let mut run = Run::new(&args.common.selection, Flags { warn: true, ..args.common.flags() }, args.quiet)?;
    let format = format(args, &run)?;
    let choice =
        FixChoice { boldest: if args.unsafe_fixes { Safety::Likely } else { Safety::Safe }, ignored: &ignored };
    let fixed = if args.fix || args.diff { Some(repair(args, &mut run, choice, out)?) } else { None };
    if args.diff {
        run.errors.iter().for_each(|error| terminal::error(error));
        return Ok(Status::of(&run.errors, fixed > Some(0)));
    }
    for file in &mut run.files {
        let is_ignored = |code: Code| ignored.contains(&code) || !file.target.options.reports(code);
        file.report
            .findings
            .retain(|finding| !is_ignored(finding.code) && (!args.quiet || finding.severity() > Severity::Note));
    }
    let findings: Vec<_> = run.files.iter().flat_map(|file| &file.report.findings).collect();
    let text =
        if args.statistics { statistics(&findings, format) } else { findings_as(format, &run.files, out.screen) };
    if args.fix && run.is_piped() {
        // Standard output has the repaired text.
        text.lines().for_each(terminal::say);
    } else {
        out.write_all(text.as_bytes())?;
        out.flush()?;
    }
    run.errors.iter().for_each(|error| terminal::error(error));
    if !args.quiet {
        summarize(&run, &findings);
    }
    let least = if args.strict { Severity::Warning } else { Severity::Error };
    Ok(Status::of(&run.errors, findings.iter().any(|finding| finding.severity() >= least)))
}

/// Makes or shows the repairs, leaves the repaired files in `run`, and returns how many repairs there are.
fn repair(args: &CheckArgs, run: &mut Run, choice: FixChoice, out: &mut Output) -> Result<usize, Failure> {
    let files = std::mem::take(&mut run.files);
    let fixed = run.with_files(|source| fix(source, files, choice));
    let failures = deliver(&fixed.changes, Delivery::of(args.diff, false, run.destination()), args.quiet, out)?;
    run.errors.extend(failures.messages);
    if !args.quiet && run.errors.is_empty() {
        terminal::say(&format!(
            "{} {}",
            if args.diff { "would fix" } else { "fixed" },
            counted(fixed.count, "mistake")
        ));
    }
    run.files = fixed.after;
    Ok(fixed.count)
}

fn summarize(run: &Run, findings: &[&Finding]) {
    let count = |severity: Severity| findings.iter().filter(|finding| finding.severity() == severity).count();
    let totals = [Severity::Error, Severity::Warning, Severity::Note]
        .map(|severity| counted(count(severity), &severity.to_string()));
    terminal::say(&format!("checked {}: {}", counted(run.files.len(), "file"), totals.join(", ")));
    for (safety, flags) in [(Safety::Safe, "--fix"), (Safety::Likely, "--fix --unsafe-fixes")] {
        let fixable = findings.iter().filter(|finding| finding.repair == Some(safety)).count();
        if fixable > 0 {
            terminal::say(&format!("  {fixable} can be repaired with {flags}"));
        }
    }
    run.ignored_note().inspect(|note| terminal::say(note));
}

/// A run has one format: that of the first file with a finding, if there is one.
fn format(args: &CheckArgs, run: &Run) -> Result<Format, String> {
    Ok(match (args.format, run.files.iter().find(|file| !file.report.findings.is_empty() || run.is_piped())) {
        (Some(format), _) => format,
        (_, Some(first)) => first.target.options.config.written.format,
        _ => args.common.knowledge.config_choice().read(&Disk, current_folder())?.written.format,
    })
}

fn statistics(findings: &[&Finding], format: Format) -> String {
    let mut counts: BTreeMap<Code, usize> = BTreeMap::new();
    for finding in findings {
        *counts.entry(finding.code).or_default() += 1;
    }
    let mut rows: Vec<_> = counts.iter().collect();
    rows.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    if matches!(format, Format::Json | Format::Sarif) {
        let object = |(code, count): &(&Code, &usize)| json!({"code": code.name, "severity": code.severity.to_string(), "count": count});
        return report::json(&rows.iter().map(object).collect::<Vec<_>>());
    }
    let lines =
        rows.iter().map(|(code, count)| format!("{count:5} {}[{}]: {}", code.severity, code.name, code.summary));
    lines.map(|line| line + "\n").collect()
}
