//! `texcalc rewrite`.

use std::io::Write;

use super::args::RewriteArgs;
use super::formats::concise;
use super::options::{Resolver, switch};
use super::parallel::each;
use super::pipeline::{Processed, process};
use super::summary::Summary;
use super::terminal::{self, Output, escape, name};
use super::{Failure, Status, diff, verify, write};
use crate::api::diagnostics;
use crate::rewrite::{Code, Finding, Severity, apply};
use crate::syntax::Encoding;

pub(super) fn run(args: &RewriteArgs, out: &mut Output) -> Result<Status, Failure> {
    let mut run = process(&args.common, &mut Resolver::new(&args.common, false), args.quiet)?;
    let verified = verify::verify(&mut run.files, args, |file| {
        switch(args.verify, args.no_verify, file.target.options.config.written.verify)
    })?;
    let preview = args.diff || args.check;
    let written = each(&run.files, |file| (!preview && !run.piped && is_changed(file)).then(|| save(file)).transpose());
    let mut summary = Summary::new(run.count, preview, verified);
    for (file, written) in run.files.iter().zip(written) {
        if args.diff || args.check || run.piped {
            print(file, args, out)?;
        }
        tell(file, args);
        match written {
            Ok(_) => summary.add(file, is_changed(file)),
            Err(error) => run.errors.push(format!("cannot write {}: {error}", name(&file.target.shown))),
        }
    }
    out.flush()?;
    run.errors.iter().for_each(|error| terminal::error(error));
    if !args.quiet {
        summary.lines(args.verbose).iter().for_each(|line| terminal::say(line));
    }
    let held_back =
        run.files.iter().flat_map(|file| &file.report.findings).any(|finding| finding.code == Code::Unconfirmed);
    Ok(match (run.errors.is_empty(), held_back || (preview && run.files.iter().any(is_changed))) {
        (false, _) => Status::Failed,
        (_, true) => Status::Found,
        _ => Status::Done,
    })
}

fn is_changed(file: &Processed) -> bool {
    file.report.has_changes()
}

fn save(Processed { file, report, .. }: &Processed) -> std::io::Result<()> {
    let new = apply(&file.source.text, &report.edits(|_| true));
    write::replace(&file.path, &file.encoding.encode(&file.source.text), &file.encoding.encode(&new))
}

/// The result on standard output: the file's name, a diff, or the text.
fn print(processed: &Processed, args: &RewriteArgs, out: &mut Output) -> std::io::Result<()> {
    let Processed { target, file, report, .. } = processed;
    if args.check {
        return if is_changed(processed) { writeln!(out, "{}", escape(&name(&target.shown))) } else { Ok(()) };
    }
    let edits = report.edits(|_| true);
    let new = apply(&file.source.text, &edits);
    if !args.diff {
        return out.write_all(&file.encoding.encode(&new));
    } else if edits.is_empty() {
        return Ok(());
    } else if file.encoding != Encoding::Bytes && !args.quiet {
        terminal::say(&format!(
            "{} is UTF-16: its diff is shown in UTF-8, and cannot be applied",
            escape(&name(&target.shown))
        ));
    }
    // git does not patch through a link.
    diff::write(
        out,
        if target.link == target.path { &target.shown } else { &target.path },
        &file.source.text,
        &new,
        &edits,
    )
}

/// The findings on standard error: those that need attention, and with `--verbose` all that are kept.
fn tell(Processed { target, file, report, .. }: &Processed, args: &RewriteArgs) {
    let shown = |finding: &&Finding| {
        let needs_attention = finding.code.entry().severity > Severity::Note
            || matches!(finding.code, Code::HoldsCalc | Code::CalcDropped);
        let wanted = !args.quiet
            && (needs_attention || (args.verbose && !finding.is_change()))
            && !target.options.config.ignore.contains(&finding.code);
        wanted || finding.code == Code::Unconfirmed
    };
    if report.findings.iter().any(|finding| shown(&finding)) {
        let lines: Vec<_> = diagnostics(&file.source.text, file.encoding, report.findings.iter().filter(shown))
            .iter()
            .map(|found| concise(&target.shown, found))
            .collect();
        terminal::say(&lines.join("\n"));
    }
}
