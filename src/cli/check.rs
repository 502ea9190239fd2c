//! `texcalc check`.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::json;

use super::args::CheckArgs;
use super::disk::{Disk, current_folder};
use super::selection::Run;
use super::terminal::{self, Output};
use super::{Failure, Status};
use crate::finding::{Code, Severity};
use crate::lint::code_named;
use crate::project::{Flags, Format};
use crate::report::{self, counted, findings_as};

pub(super) fn run(args: &CheckArgs, out: &mut Output) -> Result<Status, Failure> {
    let ignored: Vec<Code> = args.ignore.iter().map(|name| code_named(name)).collect::<Result<_, _>>()?;
    let mut run = Run::new(&args.common.selection, Flags { warn: true, ..args.common.flags() }, args.quiet)?;
    let format = format(args, &run)?;
    let mut counts: BTreeMap<Code, usize> = BTreeMap::new();
    for file in &mut run.files {
        let is_ignored = |code: Code| ignored.contains(&code) || !file.target.options.reports(code);
        file.report
            .findings
            .retain(|finding| !is_ignored(finding.code) && (!args.quiet || finding.code.severity > Severity::Note));
        file.report.findings.iter().for_each(|finding| *counts.entry(finding.code).or_default() += 1);
    }
    let text = if args.statistics { statistics(&counts, format) } else { findings_as(format, &run.files, out.screen) };
    out.write_all(text.as_bytes())?;
    out.flush()?;
    run.errors.iter().for_each(|error| terminal::error(error));
    let count =
        |severity: Severity| counts.iter().filter(|(code, _)| code.severity == severity).map(|(_, count)| count).sum();
    if !args.quiet {
        let totals = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|severity| counted(count(severity), &severity.to_string()));
        terminal::say(&format!("checked {}: {}", counted(run.files.len(), "file"), totals.join(", ")));
        run.ignored_note().inspect(|note| terminal::say(note));
    }
    Ok(Status::of(&run.errors, count(Severity::Error) > 0))
}

/// A run has one format: that of the first file with a finding, if there is one.
fn format(args: &CheckArgs, run: &Run) -> Result<Format, String> {
    Ok(match (args.format, run.files.iter().find(|file| !file.report.findings.is_empty() || run.is_piped())) {
        (Some(format), _) => format,
        (_, Some(first)) => first.target.options.config.written.format,
        _ => args.common.knowledge.config_choice().read(&Disk, current_folder())?.written.format,
    })
}

fn statistics(counts: &BTreeMap<Code, usize>, format: Format) -> String {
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
