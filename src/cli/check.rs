//! `texcalc check`.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::json;

use super::args::{CheckArgs, Format};
use super::file::current_folder;
use super::options::Resolver;
use super::pipeline::process;
use super::terminal::{self, Output, counted};
use super::{Failure, Status, config, formats};
use crate::rewrite::{Code, Severity};

pub(super) fn run(args: &CheckArgs, out: &mut Output) -> Result<Status, Failure> {
    let ignored: Vec<Code> =
        args.ignore.iter().map(|name| config::code(name).map_err(Failure::Message)).collect::<Result<_, _>>()?;
    let mut resolver = Resolver::new(&args.common, true);
    let mut run = process(&args.common, &mut resolver, args.quiet)?;
    // A run has one format: the first file's, if there is a file to report on.
    let format = match (args.format, run.files.first()) {
        (Some(format), _) => format,
        (_, Some(first)) => first.target.options.config.written.format,
        _ => resolver.of(current_folder())?.config.written.format,
    };
    let mut counts: BTreeMap<Code, usize> = BTreeMap::new();
    for file in &mut run.files {
        let is_hidden = |code: Code| {
            code == Code::Skipped || ignored.contains(&code) || file.target.options.config.ignore.contains(&code)
        };
        file.report.findings.retain(|finding| {
            !is_hidden(finding.code) && (!args.quiet || finding.code.entry().severity > Severity::Note)
        });
        file.report.findings.iter().for_each(|finding| *counts.entry(finding.code).or_default() += 1);
    }
    if args.statistics {
        statistics(&counts, format, out)?;
    } else {
        formats::write(&run.files, format, out)?;
    }
    out.flush()?;
    run.errors.iter().for_each(|error| terminal::error(error));
    let count = |severity: Severity| {
        counts.iter().filter(|(code, _)| code.entry().severity == severity).map(|(_, count)| count).sum()
    };
    if !args.quiet {
        let totals = [(Severity::Error, "error"), (Severity::Warning, "warning"), (Severity::Note, "note")]
            .map(|(severity, noun)| counted(count(severity), noun));
        terminal::say(&format!("checked {}: {}", counted(run.count, "file"), totals.join(", ")));
    }
    Ok(match (run.errors.len(), count(Severity::Error)) {
        (0, 0) => Status::Done,
        (0, _) => Status::Found,
        _ => Status::Failed,
    })
}

fn statistics(counts: &BTreeMap<Code, usize>, format: Format, out: &mut Output) -> std::io::Result<()> {
    let mut rows: Vec<_> = counts.iter().map(|(code, &count)| (count, code.entry())).collect();
    rows.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    if matches!(format, Format::Json | Format::Sarif) {
        let rows = rows
            .iter()
            .map(|(count, entry)| json!({"code": entry.name, "severity": entry.severity.to_string(), "count": count}));
        return formats::json(&rows.collect::<Vec<_>>(), out);
    }
    rows.iter()
        .try_for_each(|(count, entry)| writeln!(out, "{count:5} {}[{}]: {}", entry.severity, entry.name, entry.summary))
}
