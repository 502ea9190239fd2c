//! Decides the files that share a document together, so that each document is analyzed once.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::file::File;
use super::options::Options;
use super::parallel::each;
use super::project::Membership;
use super::targets::Target;
use super::terminal::Progress;
use super::tree::Tree;
use crate::prove::Analysis;
use crate::rewrite::{Code, Finding, Report, Settings, View, drop_calc, report};
use crate::scope::Document;

/// A file to decide.
pub(super) struct Job {
    pub target: Target,
    pub file: Arc<File>,
    pub membership: Membership,
    /// Those of its documents in which it may have findings.
    pub suspects: Vec<Arc<Tree>>,
}

/// The report for each of `jobs`.
pub(super) fn decide(jobs: &[Job], progress: &Progress) -> Vec<Report> {
    let mut groups = groups(jobs);
    // A large group at the end would leave the other cores idle.
    groups
        .sort_by_cached_key(|group| Reverse(group.iter().map(|&job| jobs[job].file.source.text.len()).sum::<usize>()));
    let decided = each(&groups, |group| {
        let reports = decide_group(&group.iter().map(|&job| &jobs[job]).collect::<Vec<_>>());
        progress.advance(group.len());
        reports
    });
    let mut reports: Vec<_> = groups.into_iter().flatten().zip(decided.into_iter().flatten()).collect();
    reports.sort_by_key(|&(job, _)| job);
    reports.into_iter().map(|(_, report)| report).collect()
}

/// Sorts the jobs so that those which share a document and their options are in one group.
fn groups(jobs: &[Job]) -> Vec<Vec<usize>> {
    let keys = |index: usize| {
        let Job { target, membership, .. } = &jobs[index];
        membership.trees.iter().map(|tree| (Arc::as_ptr(tree), Arc::as_ptr(&target.options)))
    };
    let mut members: FxHashMap<(*const Tree, *const Options), Vec<usize>> = FxHashMap::default();
    (0..jobs.len()).for_each(|index| keys(index).for_each(|key| members.entry(key).or_default().push(index)));
    let (mut groups, mut seen) = (Vec::new(), vec![false; jobs.len()]);
    for first in 0..jobs.len() {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                group.push(index);
                pending.extend(keys(index).filter_map(|key| members.remove(&key)).flatten());
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

fn decide_group(jobs: &[&Job]) -> Vec<Report> {
    let settings = &jobs[0].target.options.settings;
    let trees = Tree::distinct(jobs.iter().flat_map(|job| &job.membership.trees));
    let documents: Vec<_> = trees.iter().map(|tree| settings.complete(tree.document())).collect();
    let analyses = Analyses::new(settings, &trees, &documents);
    each(&Tree::distinct(jobs.iter().flat_map(|job| &job.suspects)), |tree| analyses.of(tree));
    let mut reports = each(jobs, |job| analyses.report(job));
    if settings.drop_calc {
        let findings = analyses.drop_calc(&trees, jobs, &reports);
        for ((report, findings), job) in reports.iter_mut().zip(findings).zip(jobs) {
            report.add(agreed(findings, job.membership.trees.len()));
        }
    }
    reports
}

/// The documents of a group, each analyzed when it is first needed.
struct Analyses<'a> {
    settings: &'a Settings,
    /// By the address of the tree.
    by_tree: FxHashMap<usize, (&'a Document, OnceLock<Analysis<'a>>)>,
}

impl<'a> Analyses<'a> {
    fn new(settings: &'a Settings, trees: &[&Arc<Tree>], documents: &'a [Document]) -> Self {
        let entry = |(tree, document): (&&Arc<Tree>, _)| (Arc::as_ptr(tree).addr(), (document, OnceLock::new()));
        Self { settings, by_tree: trees.iter().zip(documents).map(entry).collect() }
    }

    /// `tree` is one of the group's.
    fn of(&self, tree: &Arc<Tree>) -> &Analysis<'a> {
        let (document, analysis) = &self.by_tree[&Arc::as_ptr(tree).addr()];
        analysis.get_or_init(|| self.settings.analyze(document))
    }

    fn report(&self, Job { file, membership, suspects, .. }: &Job) -> Report {
        let report_in = |trees: &[Arc<Tree>]| {
            let view = |tree: &Arc<Tree>| Some(View { analysis: self.of(tree), file: tree.id(&file.path)? });
            report(&trees.iter().filter_map(view).collect::<Vec<_>>(), self.settings)
        };
        let mut found = report_in(suspects);
        if !found.findings.is_empty() && suspects.len() < membership.trees.len() {
            found = report_in(&membership.trees);
        }
        if let Some(main) = &membership.listed_by {
            found.withdraw(Code::Listed, &format!("{} prints this file", main.source.name));
        } else if membership.trees.iter().any(|tree| tree.past_limit) {
            found.withdraw(Code::Limit, "the document's files are too many, or nested too deeply, to be read whole");
        }
        found
    }

    /// For each of `jobs`, what each of its documents says of dropping calc.
    fn drop_calc(&self, trees: &[&Arc<Tree>], jobs: &[&Job], reports: &[Report]) -> Vec<Vec<Finding>> {
        let written = jobs.iter().enumerate().filter(|(_, job)| job.membership.listed_by.is_none());
        let job_of: FxHashMap<_, _> = written.map(|(index, job)| (job.file.path.as_os_str(), index)).collect();
        let mut findings = vec![Vec::new(); jobs.len()];
        for tree in trees.iter().filter(|tree| !tree.past_limit) {
            let job = |file: usize| job_of.get(tree.files.get(file)?.path.as_os_str()).copied();
            for (file, finding) in drop_calc(self.of(tree), |file| job(file).map(|index| &reports[index])) {
                if let Some(index) = job(file) {
                    findings[index].push(finding);
                }
            }
        }
        findings
    }
}

/// Each finding once, and a removal only if all the file's documents allow it.
fn agreed(mut findings: Vec<Finding>, documents: usize) -> Vec<Finding> {
    findings.sort_by_key(|finding| (finding.span.start, finding.code));
    let same = |a: &Finding, b: &Finding| {
        a.span == b.span && a.code == b.code && (a.code == Code::CalcDropped || a.message == b.message)
    };
    findings
        .chunk_by(same)
        .filter(|equal| equal[0].code != Code::CalcDropped || equal.len() >= documents)
        .map(|equal| equal[0].clone())
        .collect()
}
