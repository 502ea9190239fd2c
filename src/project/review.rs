//! A report on each file. Files that share a document are decided together, so that it is analyzed once.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::document_files::DocumentFiles;
use super::file::File;
use super::file_report::file_report;
use super::names::has_extension;
use super::options::Options;
use super::parallel::each;
use super::unread_sites::UnreadSites;
use super::workspace::{Membership, Workspace};
use crate::finding::{Finding, Report, apply};
use crate::lint::{PageFindings, Worth, worth_at};
use crate::prove::{Analysis, FileInDocument};
use crate::rewrite::{drop_calc, outcomes};
use crate::scope::{DOCUMENTS, FileId, PACKAGE_PARTS, PACKAGES};

/// A file that a run is asked to work on.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// As the user would name it.
    pub shown: PathBuf,
    /// Where it was found: absolute, with no links but in the last place.
    pub link: PathBuf,
    /// Whether the user named it, and not only its folder.
    pub is_named: bool,
    pub file: Arc<File>,
    pub options: Arc<Options>,
}

/// Whether a file of this name is taken when its folder is.
pub(crate) fn is_wanted_in_folder(path: &Path, options: &Options) -> bool {
    let is_package = has_extension(path, PACKAGES) || has_extension(path, PACKAGE_PARTS);
    (has_extension(path, DOCUMENTS) || (is_package && options.with_packages)) && !options.excludes(path)
}

/// A file with what was found in it.
#[derive(Debug)]
pub(crate) struct Reviewed {
    pub target: Target,
    pub report: Report,
    pub documents: Vec<Arc<DocumentFiles>>,
}

impl Reviewed {
    pub fn text(&self) -> &[u8] {
        &self.target.file.source.text
    }

    /// The text with all the edits of the report made.
    pub fn edited_text(&self) -> Vec<u8> {
        apply(self.text(), self.report.edits(|_| true))
    }

    /// What the length or counter at `offset` is worth.
    pub fn worth_at(&self, workspace: &Workspace, offset: usize) -> Option<Worth> {
        let settings = &self.target.options.settings;
        let documents: Vec<_> = self.documents.iter().map(|files| settings.complete(&files.document)).collect();
        let analyses: Vec<_> = documents.iter().map(|document| settings.analyze(document)).collect();
        let ids = self.documents.iter().map(|files| files.id(&self.target.file.path));
        let views = analyses.iter().zip(ids).filter_map(|(analysis, id)| Some(FileInDocument { analysis, file: id? }));
        let picture = |name: &str| workspace.picture(self.documents.first()?.root().path.parent()?, name);
        worth_at(&views.collect::<Vec<_>>(), &picture, offset)
    }
}

struct Job {
    target: Target,
    membership: Membership,
}

/// Reviews `targets`, in their order. `progress` is told how many more are done.
pub(crate) fn review(workspace: &Workspace, targets: Vec<Target>, progress: &(dyn Fn(usize) + Sync)) -> Vec<Reviewed> {
    let memberships =
        workspace.memberships(&targets.iter().map(|target| (&target.file, &*target.link)).collect::<Vec<_>>());
    let mut jobs: Vec<_> =
        targets.into_iter().zip(memberships).map(|(target, membership)| Job { target, membership }).collect();
    // Many programs have `.cfg` and `.def` files, so only those count that LaTeX is seen to load.
    jobs.retain(|job| {
        job.target.is_named || job.membership.is_loaded || !has_extension(&job.target.link, PACKAGE_PARTS)
    });
    let mut groups = groups(&jobs);
    // A large group at the end would leave the other cores idle.
    let size = |job: &usize| jobs[*job].target.file.source.text.len();
    groups.sort_by_cached_key(|group| Reverse(group.iter().map(size).sum::<usize>()));
    // What is left in a file that no main file reaches decides whether the main files may drop calc.
    let has_main_file = |group: &Vec<usize>| {
        group.iter().any(|&job| jobs[job].membership.documents.iter().any(|files| files.has_main_file()))
    };
    let (with_main_file, without): (Vec<_>, Vec<_>) = groups.into_iter().partition(has_main_file);
    let review_all = |groups: &[Vec<usize>], unread: &UnreadSites| {
        let decided = each(groups, |group| {
            let reports = review_group(workspace, &group.iter().map(|&job| &jobs[job]).collect::<Vec<_>>(), unread);
            progress(group.len());
            reports
        });
        groups.iter().flatten().copied().zip(decided.into_iter().flatten()).collect::<Vec<_>>()
    };
    let mut reports = review_all(&without, &UnreadSites::default());
    let unread = UnreadSites::after(reports.iter().map(|(job, report)| (&*jobs[*job].target.file, report)));
    let later = review_all(&with_main_file, &unread);
    reports.extend(later);
    reports.sort_by_key(|&(job, _)| job);
    let reviewed =
        |(job, (_, report)): (Job, _)| Reviewed { target: job.target, report, documents: job.membership.documents };
    jobs.into_iter().zip(reports).map(reviewed).collect()
}

/// Sorts the jobs so that those which share a document and their options are in one group.
fn groups(jobs: &[Job]) -> Vec<Vec<usize>> {
    let keys = |index: usize| {
        let Job { target, membership } = &jobs[index];
        membership.documents.iter().map(|document| (Arc::as_ptr(document), Arc::as_ptr(&target.options)))
    };
    let mut members: FxHashMap<(*const DocumentFiles, *const Options), Vec<usize>> = FxHashMap::default();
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

fn review_group(workspace: &Workspace, jobs: &[&Job], unread: &UnreadSites) -> Vec<Report> {
    let settings = &jobs[0].target.options.settings;
    let files = DocumentFiles::distinct(jobs.iter().flat_map(|job| &job.membership.documents));
    let documents: Vec<_> = files.iter().map(|files| settings.complete(&files.document)).collect();
    let analyses = each(&documents, |document| settings.analyze(document));
    let layouts = each(&files.iter().zip(&analyses).collect::<Vec<_>>(), |&(files, analysis)| {
        let picture = |name: &str| workspace.picture(files.root().path.parent()?, name);
        if settings.warn { PageFindings::of(analysis, &picture) } else { PageFindings::default() }
    });
    let by_address: FxHashMap<_, _> =
        files.iter().map(|files| Arc::as_ptr(files).addr()).zip(analyses.iter().zip(&layouts)).collect();
    let mut reports = each(jobs, |job| {
        let with_page = |files: &Arc<DocumentFiles>| {
            let &(of_document, layout) = by_address.get(&Arc::as_ptr(files).addr())?;
            Some((FileInDocument { analysis: of_document, file: files.id(&job.target.file.path)? }, layout))
        };
        let (in_documents, pages): (Vec<_>, Vec<_>) = job.membership.documents.iter().filter_map(with_page).unzip();
        let mut report = file_report(&in_documents, &pages, settings);
        if let Some((code, why)) = job.membership.obstacle(settings.switches.assume_plain) {
            report.withdraw(code, &why);
        }
        report
    });
    if settings.drop_calc {
        let findings = drop_calc_findings(files.into_iter().zip(&analyses), jobs, &reports, unread);
        for ((report, findings), job) in reports.iter_mut().zip(findings).zip(jobs) {
            report.add(agreed(findings, job.membership.documents.len()));
        }
    }
    reports
}

/// For each of `jobs`, what each of its documents says of dropping calc.
fn drop_calc_findings<'a>(
    documents: impl Iterator<Item = (&'a Arc<DocumentFiles>, &'a Analysis<'a>)>,
    jobs: &[&Job],
    reports: &[Report],
    unread: &UnreadSites,
) -> Vec<Vec<Finding>> {
    let job_of: FxHashMap<_, _> =
        jobs.iter().enumerate().map(|(index, job)| (job.target.file.path.as_os_str(), index)).collect();
    let mut findings = vec![Vec::new(); jobs.len()];
    for (files, analysis) in documents {
        let job = |file: FileId| job_of.get(files.files.get(file)?.path.as_os_str()).copied();
        for (file, mut finding) in
            drop_calc(analysis, |file| job(file).map(|index| &reports[index]), || unread.first_in(analysis))
        {
            if let Some(index) = job(file) {
                if let Some((_, why)) = jobs[index].membership.obstacle(false).filter(|_| finding.is_change()) {
                    finding.withdraw(outcomes::HOLDS_CALC, &why);
                }
                findings[index].push(finding);
            }
        }
    }
    findings
}

/// Each finding once, and a removal only if all the file's documents allow it.
fn agreed(mut findings: Vec<Finding>, documents: usize) -> Vec<Finding> {
    findings.sort_by_key(|finding| (finding.span.start, finding.code));
    let same = |a: &Finding, b: &Finding| {
        a.span == b.span && a.code == b.code && (a.code == outcomes::CALC_DROPPED || a.message == b.message)
    };
    findings
        .chunk_by(same)
        .filter(|equal| equal[0].code != outcomes::CALC_DROPPED || equal.len() >= documents)
        .map(|equal| equal[0].clone())
        .collect()
}
