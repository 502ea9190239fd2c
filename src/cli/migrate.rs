//! `texcalc migrate`.

use std::path::{Path, PathBuf};

use super::args::{Knowledge, MigrateArgs};
use super::changes::{Delivery, deliver};
use super::targets::{Search, walk};
use super::terminal::{self, Output, Steps};
use super::transaction::OnFailure;
use super::{Failure, Status};
use crate::disk::{Disk, relative};
use crate::project::{Flags, OptionsFinder, Workspace, path_text};
use crate::report::{counted, escape};
use crate::syntax::Lines;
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
    let paths = if args.paths.is_empty() { vec![PathBuf::from(".")] } else { args.paths.clone() };
    let (settings, generators) = (args.typesetting.settings()?, generators_with_calc(&workspace, &paths));
    let named_mains = args.typesetting.tex.main.iter().filter(|_| args.paths.is_empty());
    let mut search = Search::of(&named_mains.chain(&paths).cloned().collect::<Vec<_>>(), &mut finder)?;
    search.add_files_of_named_documents(&workspace, &mut finder)?;
    let (targets, progress) = (search.read(&workspace), Steps::new(args.quiet));
    if targets.is_empty() && search.errors.is_empty() {
        terminal::error("there is no .tex, .sty or .cls file to migrate here");
        search
            .passed_over()
            .into_iter()
            .chain(section(GENERATORS, &generators))
            .for_each(|line| terminal::say(&escape(&line)));
        return Ok(Status::Failed);
    }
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
        let lines = summary(&migration, &generators, changed, targets.len(), delivery.is_preview());
        lines.into_iter().chain(search.passed_over()).for_each(|line| terminal::say(&escape(&line)));
    }
    if migration.typeset == 0 && !migration.failures.is_empty() {
        return Ok(Status::Failed);
    }
    let is_held_back = migration.held_back > 0 || !migration.failures.is_empty();
    Ok(Status::of(&search.errors, is_held_back || (delivery.is_preview() && changed > 0)))
}

const GENERATORS: &str = "these load calc too, and texcalc changes no .dtx file; migrate the files made from them, and copy the changes back:";

/// Each line of a `.dtx` file below `paths` that loads calc, as `file:line`.
fn generators_with_calc(workspace: &Workspace, paths: &[PathBuf]) -> Vec<String> {
    let found = paths
        .iter()
        .filter_map(|path| dunce::canonicalize(path).ok())
        .flat_map(|path| walk(&path, &[&["dtx"]], true).0);
    let mut places = Vec::new();
    for file in found.filter_map(|(path, _)| workspace.load(&path).ok()) {
        let (lines, name) = (Lines::new(&file.source.text), path_text(&relative(&file.path)));
        let loads = file.includes().iter().filter(|include| include.name == "calc");
        places.extend(loads.map(|include| format!("{name}:{}", lines.number(include.span.start))));
    }
    places
}

fn section(heading: &str, items: &[String]) -> Vec<String> {
    let heading = (!items.is_empty()).then(|| heading.to_owned());
    heading.into_iter().chain(items.iter().map(|item| format!("  {item}"))).collect()
}

fn summary(migration: &Migration, generators: &[String], changed: usize, files: usize, preview: bool) -> Vec<String> {
    let exact = (migration.exact > 0).then(|| format!(", {} of them in the exact form", migration.exact));
    let mut lines = vec![format!(
        "{changed} of {} {}: {} rewritten{}; TeX confirmed {}",
        counted(files, "file"),
        if preview { "would change" } else { "changed" },
        counted(migration.rewritten, "expression"),
        exact.unwrap_or_default(),
        counted(migration.typeset, "document"),
    )];
    lines.extend(migration.engines.iter().cloned());
    if migration.unrun > 0 {
        lines.push(format!(
            "{} of these are proved by reading and not confirmed, since TeX did not run them",
            migration.unrun
        ));
    }
    if !migration.unused_macros.is_empty() {
        lines.push(format!(
            "not run, since nothing uses them; they now take plain values: {}",
            migration.unused_macros.join(", ")
        ));
    }
    let calc = &migration.calc;
    if calc.removed.is_empty() && calc.kept.is_empty() && generators.is_empty() {
        lines.push("none of these files loads calc".into());
    }
    let sections = [
        (if preview { "calc would be removed from:" } else { "calc is removed from:" }, &calc.removed[..]),
        ("installed packages still load calc, which needs nothing from you:", &calc.loaded_by_others),
        ("calc stays loaded in:", &calc.kept),
        ("what still needs calc:", &calc.holders),
        (GENERATORS, generators),
    ];
    lines.extend(sections.into_iter().flat_map(|(heading, items)| section(heading, items)));
    lines
}
