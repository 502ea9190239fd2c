//! From the arguments to a report on each file, in a fixed order.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::Failure;
use super::args::Common;
use super::file::{File, ReadError, has_extension, read_bounded};
use super::groups::{Job, decide};
use super::options::Resolver;
use super::parallel::each;
use super::project::{Membership, Project};
use super::targets::{Target, Targets, is_piped};
use super::terminal::{Progress, cannot_read};
use super::tree::Tree;
use crate::rewrite::Report;
use crate::scope::DOCUMENTS;
use crate::syntax::Unreadable;

/// From this many files on, the documents that show nothing like an expression at a glance are not analyzed.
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

pub(super) fn process(args: &Common, resolver: &mut Resolver, quiet: bool) -> Result<Run, Failure> {
    if is_piped(args)? {
        return piped(args, resolver);
    }
    let Targets { files: targets, mut errors, .. } = Targets::find(args, resolver)?;
    let progress = Progress::new("reading", 2 * targets.len(), quiet, Duration::from_millis(700));
    let sifting = targets.len() >= MANY_FILES && targets.iter().any(is_siftable);
    let mut project = Project::new(sifting);
    let targets = read(targets, &mut project, &mut errors, &progress);
    let count = targets.len();
    let jobs = jobs(targets, &project);
    progress.advance(count - jobs.len());
    let mut files = processed(jobs, &progress);
    files.retain(|file| !file.report.findings.is_empty());
    // Freeing it would only delay the exit.
    std::mem::forget(project);
    Ok(Run { files, count, errors, piped: false })
}

fn is_siftable(target: &Target) -> bool {
    target.options.settings.needs_only_sites()
}

/// Reads `targets` into `project`, and returns those that are text.
fn read(targets: Vec<Target>, project: &mut Project, errors: &mut Vec<String>, progress: &Progress) -> Vec<Target> {
    let glances = each(&targets, |target| -> Result<_, ReadError> {
        progress.advance(1);
        let file = File::read(&target.path)?;
        let glance = project.neighbours.glance(&target.path, Some(&file));
        if glance.may_hold_site || !is_siftable(target) {
            project.keep(file);
        }
        Ok(glance)
    });
    let mut readable = Vec::with_capacity(targets.len());
    for (target, glance) in targets.into_iter().zip(glances) {
        match glance {
            Ok(glance) => {
                // A package elsewhere is not on TeX's search path, so only documents count beyond a file's neighbours.
                if has_extension(&target.path, DOCUMENTS) {
                    project.asked.add(&target.path, &glance.mentions, &project.neighbours);
                }
                readable.push(target);
            }
            Err(ReadError::Content(Unreadable::Binary)) if target.found_in.is_some() => {}
            Err(error) => errors.push(cannot_read(&target.shown, error)),
        }
    }
    readable
}

/// The targets that may have findings, with their documents.
fn jobs(mut targets: Vec<Target>, project: &Project) -> Vec<Job> {
    let is_sifted = |target: &Target| project.neighbours.sifting && is_siftable(target);
    // A file that holds no expression can still have a site, through a macro or an argument in another file.
    let suspects = project.suspects(&targets.iter().filter(|target| is_sifted(target)).collect::<Vec<_>>());
    let files: FxHashSet<_> = suspects.iter().flat_map(|tree| &tree.files).map(|file| file.path.as_os_str()).collect();
    let addresses: FxHashSet<_> = suspects.iter().map(Arc::as_ptr).collect();
    targets.retain(|target| !is_sifted(target) || files.contains(target.path.as_os_str()));
    let found =
        each(&targets, |target| project.load(&target.path).map(|file| (project.membership(&file, &target.link), file)));
    let job = |(target, found): (Target, Option<(Membership, Arc<File>)>)| {
        let (membership, file) = found?;
        let is_suspect = |tree: &&Arc<Tree>| !is_sifted(&target) || addresses.contains(&Arc::as_ptr(tree));
        Some(Job { suspects: membership.trees.iter().filter(is_suspect).cloned().collect(), target, file, membership })
    };
    targets.into_iter().zip(found).filter_map(job).collect()
}

fn processed(jobs: Vec<Job>, progress: &Progress) -> Vec<Processed> {
    let reports = decide(&jobs, progress);
    let processed =
        |(Job { target, file, membership, .. }, report)| Processed { target, file, report, trees: membership.trees };
    jobs.into_iter().zip(reports).map(processed).collect()
}

fn piped(args: &Common, resolver: &mut Resolver) -> Result<Run, Failure> {
    let (project, target) = (Project::default(), Targets::piped(args, resolver)?);
    let cannot = |why: &dyn std::fmt::Display| Failure::Message(format!("cannot read standard input: {why}"));
    let stored = read_bounded(std::io::stdin().lock(), 0).map_err(|why| cannot(&why))?;
    let file = project.keep(File::new(&target.path, stored).map_err(|why| cannot(&why))?);
    let files = if target.options.force_exclude && target.options.excludes(&target.link) {
        vec![Processed { target, file, report: Report::default(), trees: Vec::new() }]
    } else {
        let alone = || Membership { trees: vec![Arc::new(Tree::alone(Arc::clone(&file)))], listed_by: None };
        let membership = args.stdin_filename.as_ref().map_or_else(alone, |_| project.membership(&file, &target.link));
        let job = Job { suspects: membership.trees.clone(), target, file, membership };
        processed(vec![job], &Progress::new("", 1, true, Duration::ZERO))
    };
    Ok(Run { files, count: 1, errors: Vec::new(), piped: true })
}
