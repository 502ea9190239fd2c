//! `texcalc migrate`.

use std::path::Path;

use super::args::{Knowledge, MigrateArgs};
use super::changes::{Delivery, deliver};
use super::targets::{Search, ignored_note};
use super::terminal::{self, Output, Steps};
use super::transaction::OnFailure;
use super::{Failure, Status};
use crate::disk::Disk;
use crate::project::{Flags, OptionsFinder, Workspace};
use crate::report::{counted, escape};
use crate::typeset::{Migration, WithOwnCopies, migrate};

pub(super) fn run(args: &MigrateArgs, out: &mut Output) -> Result<Status, Failure> {
    if args.paths.iter().any(|path| path == Path::new("-")) {
        return Err(Failure::Message("migrate typesets files; for standard input, use `rewrite --drop-calc -`".into()));
    }
    let flags = Flags {
        config: Knowledge { config: args.config.clone(), isolated: args.isolated, set: Vec::new() }.config_choice(),
        with_packages: Some(true),
        no_ignore: args.no_ignore.then_some(true),
        exclude: args.exclude.clone(),
        ..Flags::default()
    };
    let (workspace, mut finder) = (Workspace::new(&Disk), OptionsFinder::new(&Disk, flags));
    let mut search = Search::of(&args.paths, &mut finder)?;
    search.add_files_of_named_documents(&workspace, &mut finder)?;
    let (targets, settings, progress) = (search.read(&workspace), args.typesetting.settings()?, Steps::new(args.quiet));
    let migration = migrate(&WithOwnCopies::new(&Disk, &targets), &targets, &settings, &|step| progress.show(step))?;
    drop(progress);
    let delivery = Delivery::of(args.diff, args.check, Delivery::Write(OnFailure::PutBack));
    let failures = deliver(&migration.changes, delivery, args.quiet, out)?.messages;
    migration.failures.iter().chain(&search.errors).chain(&failures).for_each(|error| terminal::error(error));
    if !failures.is_empty() {
        return Ok(Status::Failed);
    }
    let changed = migration.changes.iter().filter(|change| !change.is_empty()).count();
    if !args.quiet && !targets.is_empty() {
        let lines = summary(&migration, changed, targets.len(), delivery.is_preview());
        lines.into_iter().chain(ignored_note(search.ignored())).for_each(|line| terminal::say(&escape(&line)));
    }
    if migration.typeset == 0 && !migration.failures.is_empty() {
        return Ok(Status::Failed);
    }
    let is_held_back = migration.held_back > 0 || !migration.failures.is_empty();
    Ok(Status::of(&search.errors, is_held_back || (delivery.is_preview() && changed > 0)))
}

fn summary(migration: &Migration, changed: usize, files: usize, preview: bool) -> Vec<String> {
    let exact = (migration.exact > 0).then(|| format!(", {} of them in the exact form", migration.exact));
    let mut lines = vec![format!(
        "{changed} of {} {}: {} rewritten{}; TeX confirmed {}",
        counted(files, "file"),
        if preview { "would change" } else { "changed" },
        counted(migration.rewritten, "expression"),
        exact.unwrap_or_default(),
        counted(migration.typeset, "document"),
    )];
    if migration.unrun > 0 {
        lines.push(format!("TeX did not run {} of these; reading proves them exact", migration.unrun));
    }
    let calc = &migration.calc;
    if calc.removed.is_empty() && calc.kept.is_empty() {
        lines.push("none of these files loads calc".into());
    }
    let mut section = |heading: &str, items: &[String]| {
        lines.extend(
            (!items.is_empty())
                .then(|| heading.to_owned())
                .into_iter()
                .chain(items.iter().map(|item| format!("  {item}"))),
        );
    };
    section(if preview { "calc would be removed from:" } else { "calc is removed from:" }, &calc.removed);
    section("installed packages still load calc, which needs nothing from you:", &calc.loaded_by_others);
    section("calc stays loaded in:", &calc.kept);
    section("what still needs calc:", &calc.holders);
    lines
}
