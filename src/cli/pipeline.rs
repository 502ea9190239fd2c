//! From the arguments to a report on each file, on all cores and in a fixed order.

use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Failure;
use super::args::Common;
use super::file::{File, ReadError, read_bounded};
use super::neighbours::Index;
use super::options::{Options, Resolver};
use super::project::{Membership, Project};
use super::targets::{Target, Targets, is_piped};
use super::terminal::{Progress, name};
use super::tree::Tree;
use crate::rewrite::{Code, Finding, Report, View, drop_calc, report};
use crate::scope::Mentions;
use crate::syntax::Unreadable;

/// A file with what was found in it.
#[derive(Debug)]
pub(super) struct Processed {
    pub target: Target,
    pub file: Arc<File>,
    pub report: Report,
    pub trees: Vec<Arc<Tree>>,
}

#[derive(Debug, Default)]
pub(super) struct Run {
    /// The files that there is something to say about.
    pub files: Vec<Processed>,
    /// How many were looked at.
    pub count: usize,
    pub errors: Vec<String>,
    pub piped: bool,
}

/// `items.map(work)`, without the cost of threads for a single item.
pub(super) fn each<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync + Send) -> Vec<R> {
    if items.len() < 2 {
        items.iter().map(work).collect()
    } else {
        items.par_iter().with_max_len(8).map(work).collect()
    }
}

pub(super) fn process(args: &Common, resolver: &mut Resolver, quiet: bool) -> Result<Run, Failure> {
    let mut project = Project::default();
    if is_piped(args)? {
        return piped(args, resolver, &project);
    }
    let Targets { files: targets, mut errors, .. } = Targets::find(args, resolver)?;
    let progress = Progress::new("reading", 2 * targets.len(), quiet, Duration::from_millis(700));
    let read = each(&targets, |target| {
        progress.advance(1);
        let file = File::read(&target.path)?;
        Ok((project.neighbours.mentions(&target.path, Some(&file)), project.keep(file)))
    });
    let (mut readable, mut asked) = (Vec::new(), Index::default());
    for (target, result) in targets.into_iter().zip::<Vec<Result<(Arc<Mentions>, _), ReadError>>>(read) {
        match result {
            Ok((mentions, file)) => {
                asked.add(&target.path, &mentions);
                readable.push((target, file));
            }
            Err(ReadError::Content(Unreadable::Binary)) if !target.named => {}
            Err(error) => errors.push(format!("cannot read {}: {error}", name(&target.shown))),
        }
    }
    project.asked = asked;
    let count = readable.len();
    let memberships = each(&readable, |(target, file)| project.membership(file, &target.link));
    let mut files = decide(readable.into_iter().zip(memberships).collect(), &progress);
    files.retain(|file| !file.report.findings.is_empty());
    Ok(Run { files, count, errors, piped: false })
}

fn piped(args: &Common, resolver: &mut Resolver, project: &Project) -> Result<Run, Failure> {
    let target = Targets::piped(args, resolver)?;
    let cannot = |why: &dyn std::fmt::Display| Failure::Message(format!("cannot read standard input: {why}"));
    let stored = read_bounded(std::io::stdin().lock(), 0).map_err(|why| cannot(&why))?;
    let file = project.keep(File::new(&target.path, stored).map_err(|why| cannot(&why))?);
    let files = if target.options.force_exclude && target.options.excludes(&target.link) {
        vec![Processed { target, file, report: Report::default(), trees: Vec::new() }]
    } else {
        let alone = || Membership { trees: vec![Arc::new(Tree::alone(Arc::clone(&file)))], listed_by: None };
        let membership = args.stdin_filename.as_ref().map_or_else(alone, |_| project.membership(&file, &target.link));
        decide(vec![((target, file), membership)], &Progress::new("", 1, true, Duration::ZERO))
    };
    Ok(Run { files, count: 1, errors: Vec::new(), piped: true })
}

type Job = ((Target, Arc<File>), Membership);

fn decide(jobs: Vec<Job>, progress: &Progress) -> Vec<Processed> {
    let groups = groups(&jobs);
    let decided = each(&groups, |group| {
        let reports = decide_group(&group.iter().map(|&index| &jobs[index]).collect::<Vec<_>>());
        progress.advance(group.len());
        reports
    });
    let mut reports: Vec<_> = groups.into_iter().flatten().zip(decided.into_iter().flatten()).collect();
    reports.sort_by_key(|(index, _)| *index);
    let processed = |(((target, file), membership), (_, report)): (Job, (usize, Report))| Processed {
        target,
        file,
        report,
        trees: membership.trees,
    };
    jobs.into_iter().zip(reports).map(processed).collect()
}

/// Sorts the jobs so that those which share a document and their options are in one group.
fn groups(jobs: &[Job]) -> Vec<Vec<usize>> {
    let keys = |index: usize| {
        jobs[index].1.trees.iter().map(move |tree| (Arc::as_ptr(tree), Arc::as_ptr(&jobs[index].0.0.options)))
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
    let settings = &jobs[0].0.0.options.settings;
    let mut trees: Vec<&Arc<Tree>> = jobs.iter().flat_map(|(_, membership)| &membership.trees).collect();
    let mut positions = FxHashMap::default();
    trees.retain(|tree| {
        let next = positions.len();
        *positions.entry(Arc::as_ptr(tree).addr()).or_insert(next) == next
    });
    let documents = each(&trees, |tree| settings.complete(tree.document()));
    let analyses = each(&documents, |document| settings.analyze(document));
    let mut reports = each(jobs, |((_, file), membership)| {
        let view = |tree: &Arc<Tree>| {
            Some(View { analysis: &analyses[*positions.get(&Arc::as_ptr(tree).addr())?], file: tree.id(&file.path)? })
        };
        let mut found = report(&membership.trees.iter().filter_map(view).collect::<Vec<_>>(), settings);
        if let Some(main) = &membership.listed_by {
            found.withdraw(Code::Listed, &format!("{} prints this file", main.source.name));
        } else if membership.trees.iter().any(|tree| tree.too_deep) {
            found.withdraw(Code::Limit, "the document's files are nested too deeply to be read whole");
        }
        found
    });
    if settings.drop_calc {
        let job_of: FxHashMap<_, _> = jobs
            .iter()
            .enumerate()
            .filter(|(_, job)| job.1.listed_by.is_none())
            .map(|(index, job)| (job.0.1.path.as_os_str(), index))
            .collect();
        let mut findings: Vec<Vec<Finding>> = vec![Vec::new(); jobs.len()];
        for (tree, analysis) in trees.iter().zip(&analyses).filter(|(tree, _)| !tree.too_deep) {
            let job = |file: usize| job_of.get(tree.files.get(file)?.path.as_os_str()).copied();
            for (file, finding) in drop_calc(analysis, |file| job(file).map(|index| &reports[index])) {
                job(file).into_iter().for_each(|index| findings[index].push(finding.clone()));
            }
        }
        for ((report, findings), job) in reports.iter_mut().zip(findings).zip(jobs) {
            report.add(agreed(findings, job.1.trees.len()));
        }
    }
    reports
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
