//! From the arguments to a report on each file, on all cores and in a fixed order.

use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Failure;
use super::args::Common;
use super::file::{File, ReadError, has_extension, read_bounded};
use super::neighbours::Index;
use super::options::{Options, Resolver};
use super::project::{Membership, Project};
use super::targets::{Target, Targets, is_piped};
use super::terminal::{Progress, name};
use super::tree::Tree;
use crate::rewrite::{Code, Finding, Report, View, drop_calc, report};
use crate::syntax::Unreadable;

/// From this many files on, those whose projects show nothing like an expression at a glance are not analyzed.
const MANY_FILES: usize = 200;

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
    let sift = targets.len() >= MANY_FILES;
    let read = each(&targets, |target| -> Result<_, ReadError> {
        progress.advance(1);
        let file = File::read(&target.path)?;
        let glance = project.neighbours.glance(&target.path, Some(&file));
        let needed = !sift || glance.may_hold_site || !target.options.settings.needs_only_sites();
        Ok((glance, needed.then(|| project.keep(file))))
    });
    let (mut readable, mut asked) = (Vec::new(), Index::default());
    for (target, result) in targets.into_iter().zip(read) {
        match result {
            Ok((glance, file)) => {
                // A package elsewhere is not on TeX's search path, so only documents count beyond a file's neighbours.
                if has_extension(&target.path, &["tex", "ltx"]) {
                    asked.add(&target.path, &glance);
                }
                readable.push((target, file));
            }
            Err(ReadError::Content(Unreadable::Binary)) if !target.named => {}
            Err(error) => errors.push(format!("cannot read {}: {error}", name(&target.shown))),
        }
    }
    project.asked = asked;
    let count = readable.len();
    // A file that holds no expression can still have a site, through a macro or an argument in another file.
    let drawn_in = if readable.iter().any(|(_, file)| file.is_none()) {
        project.companions_of_suspects(readable.iter().map(|(target, _)| &*target.path))
    } else {
        FxHashSet::default()
    };
    readable.retain(|(target, file)| file.is_some() || drawn_in.contains(target.path.as_os_str()));
    progress.advance(count - readable.len());
    let found = each(&readable, |(target, _)| {
        project.load(&target.path).map(|file| (project.membership(&file, &target.link), file))
    });
    let jobs = readable
        .into_iter()
        .zip(found)
        .filter_map(|((target, _), found)| found.map(|(membership, file)| Job { target, file, membership }));
    let mut files = decide(jobs.collect(), &progress);
    files.retain(|file| !file.report.findings.is_empty());
    // Freeing it would only delay the exit.
    std::mem::forget(project);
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
        decide(vec![Job { target, file, membership }], &Progress::new("", 1, true, Duration::ZERO))
    };
    Ok(Run { files, count: 1, errors: Vec::new(), piped: true })
}

struct Job {
    target: Target,
    file: Arc<File>,
    membership: Membership,
}

fn decide(jobs: Vec<Job>, progress: &Progress) -> Vec<Processed> {
    let groups = groups(&jobs);
    let decided = each(&groups, |group| {
        let reports = decide_group(&group.iter().map(|&index| &jobs[index]).collect::<Vec<_>>());
        progress.advance(group.len());
        reports
    });
    let mut reports: Vec<_> = groups.into_iter().flatten().zip(decided.into_iter().flatten()).collect();
    reports.sort_by_key(|(index, _)| *index);
    let processed = |(Job { target, file, membership }, (_, report)): (Job, (usize, Report))| Processed {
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
        jobs[index]
            .membership
            .trees
            .iter()
            .map(move |tree| (Arc::as_ptr(tree), Arc::as_ptr(&jobs[index].target.options)))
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
    let mut trees: Vec<&Arc<Tree>> = jobs.iter().flat_map(|job| &job.membership.trees).collect();
    let mut positions = FxHashMap::default();
    trees.retain(|tree| {
        let next = positions.len();
        *positions.entry(Arc::as_ptr(tree).addr()).or_insert(next) == next
    });
    let documents = each(&trees, |tree| settings.complete(tree.document()));
    let analyses = each(&documents, |document| settings.analyze(document));
    let mut reports = each(jobs, |Job { file, membership, .. }| {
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
            .filter(|(_, job)| job.membership.listed_by.is_none())
            .map(|(index, job)| (job.file.path.as_os_str(), index))
            .collect();
        let mut findings: Vec<Vec<Finding>> = vec![Vec::new(); jobs.len()];
        for (tree, analysis) in trees.iter().zip(&analyses).filter(|(tree, _)| !tree.too_deep) {
            let job = |file: usize| job_of.get(tree.files.get(file)?.path.as_os_str()).copied();
            for (file, finding) in drop_calc(analysis, |file| job(file).map(|index| &reports[index])) {
                if let Some(index) = job(file) {
                    findings[index].push(finding);
                }
            }
        }
        for ((report, findings), job) in reports.iter_mut().zip(findings).zip(jobs) {
            report.add(agreed(findings, job.membership.trees.len()));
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
