//! `migrate`: tries the most natural form of every site, and keeps what TeX confirms.
//!
//! First all changes are made at once and calc is removed. Only if that moves a page are they tried part by part.

mod calc;
mod draft;
mod observed;
mod offers;
mod rounds;

use std::collections::BTreeMap;

use super::OnStep;
use super::bisect::accept_harmless;
use super::engine::Marked;
use super::judge::{Brief, Judge, TexSettings};
use super::verify::main_documents;
use crate::finding::{Finding, Report, Standing};
use crate::project::{DocumentFiles, Files, Reviewed, Target};
use crate::rewrite::{SiteChoices, outcomes};
use crate::syntax::Encoding;
use calc::{CalcUse, Knowledge, Load};
use draft::{Draft, edits_between};
use observed::Observed;
use offers::{Form, Site};
use rounds::Rewriting;

/// In points.
const DEFAULT_TOLERANCE: f64 = 0.01;

#[derive(Debug, Default)]
pub(crate) struct Migration {
    /// Each file with its edits.
    pub files: Vec<Reviewed>,
    /// How many documents were typeset, and why some could not be.
    pub typeset: usize,
    pub failures: Vec<String>,
    /// How many sites are rewritten, and how many of those have not their natural form.
    pub rewritten: usize,
    pub exact: usize,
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
    pub lookalikes: Vec<String>,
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
    let (mut files, sites) =
        (original.review(Form::Proved.switches(), Some(SiteChoices::default())), offers::sites(original));
    let marked = offers::marked_texts(&files, &sites);
    let brief = Brief {
        documents: main_documents(files.iter(), settings)
            .into_iter()
            .filter(|(document, _)| has_work(document, &sites))
            .collect(),
        settings,
        default_tolerance: DEFAULT_TOLERANCE,
        originals: &original.texts,
        marked: Some(Marked { texts: &marked, count: sites.len() }),
        on_step,
    };
    let mut judge = Judge::new(&brief)?;
    let observed = Observed::of(&judge, &sites);
    let attempt = |judge: &mut Judge, trusting: bool| {
        let rewriting = Rewriting::run(original, &sites, &files, &observed, judge, trusting)?;
        let (draft, calc) = remove_calc(&rewriting, &observed, judge, trusting)?;
        Ok::<_, String>((rewriting, draft, calc))
    };
    let mut result = attempt(&mut judge, true)?;
    if judge.difference(&result.1.texts)?.is_some() {
        result = attempt(&mut judge, false)?;
    }
    let (rewriting, draft, mut calc) = result;
    super::interrupt::check()?;
    calc.loaded_by_others = if calc.kept.is_empty() { other_loaders(&judge, &draft) } else { Vec::new() };
    for file in &mut files {
        file.report = report_of(file, &draft);
    }
    Ok(Migration {
        files,
        typeset: judge.references.len(),
        failures: judge.failed.into_iter().map(|failed| failed.why).collect(),
        rewritten: rewriting.rewritten,
        exact: rewriting.exact,
        held_back: rewriting.refused.len(),
        calc,
    })
}

/// Whether `document` loads calc or has a site. A file that TeX opens unseen may have one too.
fn has_work(document: &DocumentFiles, sites: &[Site]) -> bool {
    let loads_calc = document.files.iter().flat_map(|file| file.includes()).any(|include| include.name == "calc");
    let may_read = |site: &Site| document.id(&site.key.0).is_some() || document.may_read_unseen(&site.name);
    loads_calc
        || sites
            .iter()
            .filter(|site| site.standing != Standing::Lookalike || document.id(&site.key.0).is_some())
            .any(may_read)
}

/// Takes out each load of calc that nothing needs. Unless `trusting`, TeX must confirm it.
fn remove_calc<'a>(
    rewriting: &Rewriting<'a>,
    observed: &Observed,
    judge: &mut Judge,
    trusting: bool,
) -> Result<(Draft<'a>, CalcSummary), String> {
    let draft = &rewriting.draft;
    let mut found = CalcUse::of(draft, Knowledge { judge, observed, reasons: &rewriting.reasons });
    let (needless, needed): (Vec<_>, Vec<_>) = found.loads.iter().cloned().partition(Load::is_needless);
    let mut removed = Vec::new();
    let refused = accept_harmless(&mut removed, &needless, &mut |loads| {
        if trusting { Ok(None) } else { judge.difference(&found.without(draft, loads).texts) }
    })?;
    let hint = "`texcalc rewrite --drop-calc` lists what may cause that";
    let effects =
        refused.iter().map(|(load, difference)| format!("{}: without calc, {difference}; {hint}", load.place));
    let summary = CalcSummary {
        removed: removed.iter().map(|load| load.file_name.clone()).collect(),
        kept: needed.iter().chain(refused.iter().map(|(load, _)| load)).map(|load| load.place.clone()).collect(),
        holders: found.holders.iter().cloned().chain(effects).collect(),
        lookalikes: found.lookalikes.iter().cloned().collect(),
        loaded_by_others: Vec::new(),
    };
    Ok((found.without(draft, &removed), summary))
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

/// The edits that make `draft` of `file`, as one finding.
fn report_of(file: &Reviewed, draft: &Draft) -> Report {
    let stored = draft.texts.0.get(&file.target.file.path);
    let edits =
        stored.and_then(|stored| Encoding::decode(stored).ok()).map(|(_, new)| edits_between(file.text(), &new));
    let finding = Finding { edits: edits.unwrap_or_default(), ..Finding::new(outcomes::LOWERED, 0..0, "migrated") };
    Report { findings: vec![finding], declaration: None }
}
