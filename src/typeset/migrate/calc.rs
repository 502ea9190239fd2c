//! Where the project loads calc, and which of those loads nothing needs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use bstr::ByteSlice;

use super::holders::{Holder, Knowledge, own_holders, unread_holders};
use crate::facts::Words;
use crate::finding::Edit;
use crate::project::each;
use crate::rewrite::removals;
use crate::scope::Request;
use crate::syntax::{line_end, line_start, newline_of};
use crate::typeset::draft::{DraftDocument, DraftProject, Edits};

/// A `\usepackage{calc}` or its like.
#[derive(Clone, Debug)]
pub(super) struct Load {
    pub path: PathBuf,
    pub file_name: String,
    /// As `file:line`.
    pub place: String,
    /// `None` if something needs it, or it cannot be taken out.
    removal: Option<Vec<Edit>>,
}

impl Load {
    fn new(document: DraftDocument, request: &Request) -> Self {
        let (scope, file) = (&document.analysis.scope, &document.files.files[request.file]);
        let removal = removals(document.analysis, vec![request], "").pop().filter(|(_, finding)| finding.is_change());
        Self {
            path: file.path.clone(),
            file_name: file.source.name.clone(),
            place: scope.locate_offset(request.file, request.include.offset),
            removal: removal.map(|(_, finding)| with_its_comments(finding.edits, &file.source.text)),
        }
    }

    pub fn is_needless(&self) -> bool {
        self.removal.is_some()
    }
}

/// The edits that take out `loads`.
pub(super) fn without(loads: &[Load]) -> Edits {
    let mut edits = Edits::new();
    for load in loads {
        edits.entry(load.path.clone()).or_default().extend(load.removal.iter().flatten().cloned());
    }
    edits
}

/// What a draft has to do with calc.
#[derive(Debug, Default)]
pub(super) struct CalcUse {
    pub loads: Vec<Load>,
    /// Each thing that needs calc, with its place and what can be done.
    pub holders: BTreeSet<String>,
}

impl CalcUse {
    /// `may_change` says which files may lose calc.
    pub fn of(project: &DraftProject, knowledge: Knowledge, may_change: impl Fn(&PathBuf) -> bool) -> Self {
        let own = each(&project.documents, |&document| own_holders(document, knowledge));
        let (mut loads, mut all_holders) = (BTreeMap::<_, Load>::new(), BTreeSet::new());
        for (&document, holders) in project.documents.iter().zip(&own) {
            let requests: Vec<_> = document.analysis.scope.packages.calc_requests().collect();
            if requests.is_empty() {
                continue;
            }
            let unread =
                if document.files.has_main_file() { unread_holders(document, project, &own) } else { Vec::new() };
            let firm: Vec<&Holder> = holders.iter().chain(&unread).filter(|holder| !holder.may_be_tried).collect();
            // Where the main file loads calc itself before all that needs it, a class that others share need not.
            let own_load = requests.iter().find(|request| request.file == 0).map(|request| request.include.offset);
            let own_load_serves = own_load.is_some() && firm.iter().all(|holder| holder.offset_in_main_file > own_load);
            for request in requests {
                let load = Load::new(document, request);
                let is_needed = !load.is_needless() || (!firm.is_empty() && (request.file == 0 || !own_load_serves));
                if project.files.iter().any(|file| file.target.file.path == load.path) {
                    let is_needed = is_needed || !may_change(&load.path);
                    loads
                        .entry((load.path.clone(), request.include.offset))
                        .or_insert(load)
                        .removal
                        .take_if(|_| is_needed);
                }
            }
            all_holders.extend(holders.iter().chain(&unread).map(|holder| holder.line.clone()));
        }
        Self { loads: loads.into_values().collect(), holders: all_holders }
    }
}

/// `removal` with the comments that say why calc was loaded, if it has a line to itself: the one after it, and one on the
/// line above that speaks only of calc.
fn with_its_comments(mut removal: Vec<Edit>, text: &[u8]) -> Vec<Edit> {
    let [edit] = &mut removal[..] else { return removal };
    let (mut start, end) = (line_start(text, edit.span.start), line_end(text, edit.span.start));
    let (call, after) = text[start..end].split_at(edit.span.end.min(end) - start);
    let is_remark =
        |rest: &[u8]| rest.trim_ascii().starts_with(b"%") && !rest.contains_str("texcalc:") && !rest.contains_str("!T");
    let is_whole_call = text[start..edit.span.start].trim_ascii().is_empty() && call.trim_ascii().starts_with(b"\\");
    if is_whole_call && call.trim_ascii().ends_with(b"}") && (after.trim_ascii().is_empty() || is_remark(after)) {
        let mut above = text[..start].lines_with_terminator().rev();
        if let Some(line) = above.next().filter(|line| is_remark(line) && speaks_only_of_calc(line))
            && !above.next().is_some_and(|earlier| is_remark(earlier) && earlier.iter().any(u8::is_ascii_alphabetic))
        {
            start -= line.len();
        }
        edit.span = start..text.len().min(end + newline_of(&text[end..]).len());
    }
    removal
}

fn speaks_only_of_calc(comment: &[u8]) -> bool {
    let comment = comment.to_ascii_lowercase();
    let is_list = comment.contains(&b',') || comment.contains_str(" and ") || comment.contains_str("package{");
    !is_list && Words::AboutCalc.all().any(|word| comment.contains_str(word))
}
