//! `texcalc check`.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::json;

use super::args::CheckArgs;
use super::changes::{Delivery, deliver};
use super::selection::Run;
use super::terminal::{self, Output, Steps};
use super::{Failure, Status};
use crate::disk::{Disk, current_folder};
use crate::finding::{Code, Finding, Safety, Severity};
use crate::project::code_named;
use crate::project::{FixChoice, Fixed, Flags, Format, fix};
use crate::report::{self, counted, findings_as};
use crate::typeset::{FitSummary, check_fit};

pub(super) fn run(args: &CheckArgs, out: &mut Output) -> Result<Status, Failure> {
    let ignored: Vec<Code> = args.ignore.iter().map(|name| code_named(name)).collect::<Result<_, _>>()?;
    let (flags, mains) = (Flags { warn: true, ..args.common.flags() }, args.typeset.then_some(&args.tex.main[..]));
    let mut run = Run::with_documents(&args.common.selection, flags, args.quiet, mains)?;
    let format = format(args, &run)?;
    let choice =
        FixChoice { boldest: if args.unsafe_fixes { Safety::Likely } else { Safety::Safe }, ignored: &ignored };
    let (repaired, of_tex) = look_closer(args, &mut run, choice)?;
    let fixed = repaired.count;
    if args.fix || args.diff {
        deliver_repairs(args, &mut run, &repaired, out)?;
    }
    run.files = repaired.after;
    if args.diff {
        run.errors.iter().for_each(|error| terminal::error(error));
        return Ok(Status::of(&run.errors, fixed > 0));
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
        let hidden_by = run.files.iter().find_map(|file| file.report.page_hidden_by.as_ref());
        match (of_tex, hidden_by) {
            (Some(summary), _) => summarize_typesetting(&summary),
            (_, Some(cause)) => terminal::say(&format!(
                "  the page is not known because of {cause}, so only shares of the line are checked; --typeset needs none of this"
            )),
            _ => {}
        }
    }
    let least = if args.strict { Severity::Warning } else { Severity::Error };
    Ok(Status::of(&run.errors, findings.iter().any(|finding| finding.severity() >= least)))
}

/// Takes the files out of `run`, and typesets and repairs them as far as `args` ask.
fn look_closer(args: &CheckArgs, run: &mut Run, choice: FixChoice) -> Result<(Fixed, Option<FitSummary>), String> {
    let (files, repairs) = (std::mem::take(&mut run.files), args.fix || args.diff);
    if !args.typeset {
        let fixed = if repairs {
            run.with_files(|source| fix(source, files, choice))
        } else {
            Fixed { changes: Vec::new(), after: files, count: 0 }
        };
        return Ok((fixed, None));
    } else if run.is_piped() {
        return Err("--typeset needs files, and cannot work on standard input".into());
    }
    let progress = Steps::new(args.quiet);
    let (fixed, summary) =
        check_fit(&Disk, files, &args.tex.settings()?, (choice, repairs), &|step| progress.show(step))?;
    if summary.documents == 0 {
        run.errors.push("there is no main file to typeset; name one with --main".into());
    }
    Ok((fixed, Some(summary)))
}

/// Makes the repairs, or shows them.
fn deliver_repairs(args: &CheckArgs, run: &mut Run, fixed: &Fixed, out: &mut Output) -> Result<(), Failure> {
    let failures = deliver(&fixed.changes, Delivery::of(args.diff, false, run.destination()), args.quiet, out)?;
    run.errors.extend(failures.messages);
    if !args.quiet && run.errors.is_empty() {
        terminal::say(&format!(
            "{} {}",
            if args.diff { "would fix" } else { "fixed" },
            counted(fixed.count, "mistake")
        ));
    }
    Ok(())
}

fn summarize_typesetting(summary: &FitSummary) {
    for (safety, flags) in [(Safety::Safe, "--fix"), (Safety::Likely, "--fix --unsafe-fixes")] {
        let count = summary.repairable.iter().filter(|&&own| own == safety).count();
        if count > 0 {
            terminal::say(&format!("  {count} can be repaired with --typeset {flags}, if TeX confirms the repair"));
        }
    }
    let slight =
        (summary.slight > 0).then(|| format!("; not listed: {} that stick out by 2pt or less", summary.slight));
    terminal::say(&format!("  typeset {}{}", counted(summary.documents, "document"), slight.unwrap_or_default()));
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
    run.passed_over.iter().for_each(|line| terminal::say(line));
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
