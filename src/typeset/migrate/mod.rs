//! `migrate`: tries the most natural form of every site, and keeps what TeX confirms.
//!
//! First all changes are made at once and calc is removed. Only if that moves a page are they tried part by part.

mod calc;
mod holders;
mod rounds;
mod sites;
mod trial;
mod uses;
mod watching;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::OnStep;
use super::bisect::accept_harmless;
use super::draft::{Draft, DraftDocument, DraftProject};
use super::judge::{Brief, Judge};
use super::setup::TexSettings;
use super::verify::main_documents;
use crate::facts::Words;
use crate::project::{Change, Config, DocumentFiles, Files, Stage, Target, each};
use calc::{CalcUse, Load, without};
use holders::{Knowledge, spots_to_watch};
use rounds::{Evidence, Rewriting};
use sites::{Site, Standing};
use watching::Watch;

/// In points.
const DEFAULT_TOLERANCE: f64 = 0.01;

#[derive(Debug, Default)]
pub(crate) struct Migration {
    /// One for each file.
    pub changes: Vec<Change>,
    /// How many documents were typeset, and why some could not be.
    pub typeset: usize,
    pub failures: Vec<String>,
    /// How many sites are rewritten; how many of those have not their natural form, and how many TeX did not run.
    pub rewritten: usize,
    pub exact: usize,
    pub unrun: usize,
    /// The macros that are rewritten and that nothing uses.
    pub unused_macros: Vec<String>,
    /// Each document that needs another engine than the first that was tried.
    pub engines: Vec<String>,
    /// How many changes TeX refused.
    pub held_back: usize,
    pub calc: CalcSummary,
}

/// Lines for the user.
#[derive(Debug, Default)]
pub(crate) struct CalcSummary {
    pub removed: Vec<String>,
    pub kept: Vec<String>,
    pub holders: Vec<String>,
    pub loaded_by_others: Vec<String>,
}

/// What reading the original project shows.
struct Survey {
    sites: Vec<Site>,
    watch: Watch,
    to_typeset: Vec<(Arc<DocumentFiles>, Arc<Config>)>,
    with_other_builds: BTreeSet<PathBuf>,
}

pub(crate) fn migrate(
    saved: &dyn Files,
    targets: &[Target],
    settings: &TexSettings,
    on_step: OnStep,
) -> Result<Migration, String> {
    migrate_draft(&Draft::unchanged(saved, targets), settings, on_step)
        .map_err(|why| format!("{why}; nothing was written"))
}

fn migrate_draft(original: &Draft, settings: &TexSettings, on_step: OnStep) -> Result<Migration, String> {
    on_step("reading the project");
    let Survey { sites, watch, to_typeset, with_other_builds } = original.read(|project| survey(project, settings));
    let mut judge = Judge::new(&Brief {
        documents: to_typeset,
        settings,
        default_tolerance: DEFAULT_TOLERANCE,
        originals: &original.texts,
        watching: &watch.inputs,
        on_step,
    })?;
    let evidence = Evidence { observed: watch.observed(&judge), with_other_builds };
    let attempt = |judge: &mut Judge, trusting: bool| {
        let rewriting = Rewriting::run(original, &sites, &evidence, judge, trusting)?;
        let (draft, calc) = remove_calc(&rewriting, &evidence, judge, trusting)?;
        Ok::<_, String>((rewriting, draft, calc))
    };
    let mut result = attempt(&mut judge, true)?;
    if judge.difference(&result.1.texts)?.is_some() {
        result = attempt(&mut judge, false)?;
    }
    let (rewriting, draft, mut calc) = result;
    super::interrupt::check()?;
    calc.loaded_by_others = if calc.kept.is_empty() { other_loaders(&judge, &draft) } else { Vec::new() };
    let change = |target: &Target| {
        let stages = vec![(Stage::Rewrite, rewriting.draft.patch(target)), (Stage::DropCalc, draft.patch(target))];
        Change::in_stages(target.clone(), stages)
    };
    Ok(Migration {
        changes: original.targets.iter().map(change).collect(),
        typeset: judge.references.len(),
        engines: judge.references.iter().filter_map(|reference| reference.change_of_engine.clone()).collect(),
        unused_macros: rewriting.unused_macros.into_iter().collect(),
        failures: judge.failed.into_iter().map(|failed| failed.why).collect(),
        rewritten: rewriting.rewritten,
        exact: rewriting.exact,
        unrun: rewriting.unrun,
        held_back: rewriting.refused.len(),
        calc,
    })
}

fn survey(project: &DraftProject, settings: &TexSettings) -> Survey {
    let sites = sites::sites(project);
    let of_hazards = each(&project.documents, |&document| spots_to_watch(document)).into_iter().flatten();
    let probes = sites.iter().flat_map(|site| site.uses.spots.iter().cloned()).chain(of_hazards).collect();
    let mut to_typeset =
        main_documents(project.files.iter().map(|file| (file.target, &file.membership.documents[..])), settings);
    to_typeset.retain(|(document, _)| !document.root().source.is_template() && has_work(document, &sites));
    let with_other_builds = project.documents.iter().filter(|&&document| has_other_builds(document));
    Survey {
        watch: Watch::new(project, &sites, probes),
        sites,
        to_typeset,
        with_other_builds: with_other_builds.map(|document| document.files.root().path.clone()).collect(),
    }
}

/// Whether `document` loads calc or has a site. A file that TeX opens unseen may have one too.
fn has_work(document: &DocumentFiles, sites: &[Site]) -> bool {
    let loads_calc = document.files.iter().flat_map(|file| file.includes()).any(|include| include.name == "calc");
    let may_read = |site: &Site| {
        document.id(&site.spot.path).is_some()
            || (site.standing != Standing::Lookalike && document.may_read_unseen(&site.spot.path))
    };
    loads_calc || sites.iter().filter(|site| site.standing != Standing::Unterminated).any(may_read)
}

/// Whether an option or a switch in the sources of `document` may make another document of them.
fn has_other_builds(document: DraftDocument) -> bool {
    let is_used = |name: &str| !document.analysis.scope.uses(name.as_bytes()).is_empty();
    document.analysis.sites.has_conditionals() || Words::OtherBuild.all().any(is_used)
}

/// Takes out each load of calc that nothing needs. Unless `trusting`, TeX must confirm it.
fn remove_calc<'a>(
    rewriting: &Rewriting<'a>,
    evidence: &Evidence,
    judge: &mut Judge,
    trusting: bool,
) -> Result<(Draft<'a>, CalcSummary), String> {
    let (draft, knowledge) =
        (&rewriting.draft, Knowledge { observed: &evidence.observed, reasons: &rewriting.reasons });
    let found = draft.read(|project| CalcUse::of(project, knowledge, |path| !judge.bypasses(path)));
    let (needless, needed): (Vec<_>, Vec<_>) = found.loads.into_iter().partition(Load::is_needless);
    let mut removed = Vec::new();
    let refused = accept_harmless(&mut removed, &needless, &mut |loads| {
        if trusting { Ok(None) } else { judge.difference(&draft.edited(without(loads)).texts) }
    })?;
    let hint = "`texcalc check --drop-calc --with-packages` lists what may cause that";
    let effects =
        refused.iter().map(|(load, difference)| format!("{}: without calc, {difference}; {hint}", load.place));
    let kept: Vec<_> =
        needed.iter().chain(refused.iter().map(|(load, _)| load)).map(|load| load.place.clone()).collect();
    let summary = CalcSummary {
        removed: removed.iter().map(|load| load.file_name.clone()).collect::<BTreeSet<_>>().into_iter().collect(),
        holders: found
            .holders
            .into_iter()
            .filter(|_| !kept.is_empty() || !rewriting.refused.is_empty())
            .chain(effects)
            .collect(),
        kept,
        loaded_by_others: Vec::new(),
    };
    Ok((draft.edited(without(&removed)), summary))
}

/// Each package through which TeX may still load calc, with the documents in which it does.
fn other_loaders(judge: &Judge, draft: &Draft) -> Vec<String> {
    let mut documents: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for reference in judge.references.iter().filter(|reference| reference.loads_calc_with(&draft.texts)) {
        let package = reference.files.installed_loader_of("calc").unwrap_or("a package outside the project");
        documents.entry(package).or_default().push(&reference.files.root().source.name);
    }
    documents.into_iter().map(|(package, names)| format!("{package}, in {}", names.join(", "))).collect()
}
