//! Where the project loads calc, and what still needs it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteSlice;

use super::draft::Draft;
use super::observed::Observed;
use super::offers::{Form, SiteKey};
use crate::finding::{Finding, Report};
use crate::project::{DocumentFiles, Reviewed, each};
use crate::prove::Analysis;
use crate::rewrite::{Certainty, FileInDocument, SiteChoices, calc_requests, hazards, removals};
use crate::scope::FileId;
use crate::syntax::{line_end, line_start, newline_of, readable};
use crate::typeset::judge::Judge;

/// More of an expression is not quoted.
const QUOTED_CHARACTERS: usize = 60;

/// A `\usepackage{calc}` or its like.
#[derive(Clone, Debug)]
pub(super) struct Load {
    pub path: PathBuf,
    pub file_name: String,
    is_in_main_file: bool,
    /// As `file:line`.
    pub place: String,
    /// `None` if something needs it, or it cannot be taken out.
    removal: Option<Finding>,
}

impl Load {
    pub fn is_needless(&self) -> bool {
        self.removal.is_some()
    }
}

/// What a draft has to do with calc.
#[derive(Debug, Default)]
pub(super) struct CalcUse {
    files: Vec<Reviewed>,
    pub loads: Vec<Load>,
    /// Each thing that needs calc, with its place and what can be done.
    pub holders: BTreeSet<String>,
    pub lookalikes: BTreeSet<String>,
}

/// All that is known of the documents beside their texts.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub judge: &'a Judge<'a>,
    pub observed: &'a Observed,
    /// Why a site is left.
    pub reasons: &'a BTreeMap<SiteKey, String>,
}

/// Which loads of calc the sites that are left in a document need.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    #[default]
    None,
    /// They all stand in the main file, after it loads calc. A class that others share need not do so too.
    OwnLoad,
    AllLoads,
}

/// The same for one document.
#[derive(Default)]
struct DocumentUse {
    /// By file and offset.
    loads: BTreeMap<(PathBuf, usize), Load>,
    holders: Vec<String>,
    /// If all of them merely look like sites, TeX is asked whether calc can go.
    need: Need,
    /// Where the main file itself first loads calc.
    own_load: Option<usize>,
    lookalikes: Vec<String>,
}

impl CalcUse {
    pub fn of(draft: &Draft, knowledge: Knowledge) -> Self {
        let files = draft.review(Form::Proved.switches(), Some(SiteChoices::default()));
        let settings_of =
            |document: &Arc<DocumentFiles>| files.iter().find(|file| document.id(&file.target.file.path).is_some());
        let documents = DocumentFiles::distinct(files.iter().flat_map(|file| &file.documents));
        let mut uses = each(&documents, |document| {
            let settings = &settings_of(document)?.target.options.settings;
            Some(DocumentUse::of(&settings.analyze(&document.document), document, knowledge))
        });
        add_holders_in_opened_files(&documents, &mut uses, knowledge.judge);
        let (mut found, mut loads) = (Self::default(), BTreeMap::<_, Load>::new());
        for DocumentUse { loads: own, holders, need, lookalikes, .. } in
            uses.into_iter().flatten().filter(|found| !found.loads.is_empty())
        {
            for (key, load) in own.into_iter().filter(|(_, load)| draft.texts.0.contains_key(&load.path)) {
                let is_needed =
                    need == Need::AllLoads || (need == Need::OwnLoad && load.is_in_main_file) || !load.is_needless();
                loads.entry(key).or_insert(load).removal.take_if(|_| is_needed);
            }
            found.holders.extend(holders);
            found.lookalikes.extend(lookalikes);
        }
        Self { files, loads: loads.into_values().collect(), ..found }
    }

    /// `draft`, which this is about, without `loads`.
    pub fn without<'a>(&mut self, draft: &Draft<'a>, loads: &[Load]) -> Draft<'a> {
        for file in &mut self.files {
            let own =
                loads.iter().filter(|load| load.path == file.target.file.path).filter_map(|load| load.removal.clone());
            file.report = Report { findings: own.collect(), declaration: None };
        }
        draft.edited(&self.files)
    }
}

/// A file that TeX opens, though no include leads to it, holds calc for the document that opens it.
fn add_holders_in_opened_files(documents: &[&Arc<DocumentFiles>], uses: &mut [Option<DocumentUse>], judge: &Judge) {
    for reference in &judge.references {
        let is_opened = |document: &DocumentFiles| !document.has_main_file() && reference.reads(&document.root().path);
        let opened = documents.iter().zip(&*uses).filter(|(document, _)| is_opened(document));
        let holders: Vec<_> = opened.flat_map(|(_, found)| found).flat_map(|found| found.holders.clone()).collect();
        let main = documents.iter().position(|document| document.root().path == reference.files.root().path);
        main.and_then(|main| uses[main].as_mut()).into_iter().for_each(|found| {
            found.need = if holders.is_empty() { found.need } else { Need::AllLoads };
            found.holders.extend(holders.clone());
        });
    }
}

impl DocumentUse {
    fn of(analysis: &Analysis, files: &DocumentFiles, knowledge: Knowledge) -> Self {
        let (scope, mut found) = (&analysis.scope, Self::default());
        for request in calc_requests(scope) {
            let (path, offset) = (&files.files[request.file].path, request.include.offset);
            // Only a file that no main file reads may lose calc without TeX's word.
            let may_change = knowledge.judge.can_confirm(path) || !files.has_main_file();
            let removal = removals(analysis, vec![request], "").pop().filter(|_| may_change);
            let removal = removal.map(|(file, finding)| with_its_comment(finding, scope.files[file].text));
            found.own_load = found.own_load.or((request.file == 0).then_some(offset));
            found.loads.insert(
                (path.clone(), offset),
                Load {
                    path: path.clone(),
                    is_in_main_file: request.file == 0,
                    file_name: files.files[request.file].source.name.clone(),
                    place: scope.locate_offset(request.file, offset),
                    removal,
                },
            );
        }
        let is_typeset = knowledge.judge.references.iter().any(|reference| reference.reads(&files.root().path));
        for (file, member) in files.files.iter().enumerate() {
            found.add_hazards(analysis, (file, &member.path), is_typeset || files.has_main_file(), knowledge);
        }
        found
    }

    /// With `tex_decides`, what only may need calc is left for TeX to show.
    fn add_hazards(
        &mut self,
        analysis: &Analysis,
        (file, path): (FileId, &Path),
        tex_decides: bool,
        knowledge: Knowledge,
    ) {
        let view = FileInDocument { analysis, file };
        for hazard in hazards(view, None) {
            let text = &view.tokens().text[hazard.span.clone()];
            let place = format!("{}: `{}`", analysis.scope.locate_offset(file, hazard.span.start), quoted(text));
            let may_be_only_printed = view.is_frozen(view.tokens().index_at(hazard.span.start));
            let is_real = match hazard.certainty {
                _ if !tex_decides => true,
                Certainty::Site if !may_be_only_printed => true,
                Certainty::Site | Certainty::Lookalike => knowledge.observed.was_evaluated(text),
                Certainty::Possible => false,
            };
            if is_real {
                let unexplained =
                    || if may_be_only_printed { PRINTED_TOO.into() } else { format!("{}; {BY_HAND}", hazard.why) };
                let why =
                    knowledge.reasons.get(&(path.to_owned(), readable(text))).cloned().unwrap_or_else(unexplained);
                // One line says it for a whole file.
                let place = if why == NOT_TYPESET { &view.source().name } else { &place };
                self.holders.push(format!("{place}: {why}"));
                if hazard.certainty != Certainty::Lookalike || !tex_decides {
                    let follows_own_load = file == 0 && self.own_load.is_some_and(|load| load < hazard.span.start);
                    self.need = self.need.max(if follows_own_load { Need::OwnLoad } else { Need::AllLoads });
                }
            } else if hazard.certainty == Certainty::Lookalike
                && !text.contains(&b'$')
                && !view.context(view.tokens().index_at(hazard.span.start)).frozen
            {
                self.lookalikes.push(place);
            }
        }
    }
}

/// `removal` with the comment after it, if the two have a line to themselves: that says why calc was loaded.
fn with_its_comment(mut removal: Finding, text: &[u8]) -> Finding {
    if let [edit] = &mut removal.edits[..] {
        let (start, end) = (line_start(text, edit.span.start), line_end(text, edit.span.end));
        let (before, after) = (&text[start..edit.span.start], &text[edit.span.end..end]);
        let is_whole_call = text[edit.span.start] == b'\\' && text[..edit.span.end].ends_with(b"}");
        let is_remark = after.trim_ascii().starts_with(b"%") && !after.contains_str("texcalc:");
        if is_whole_call && before.trim_ascii().is_empty() && is_remark {
            edit.span = start..text.len().min(end + newline_of(&text[end..]).len());
        }
    }
    removal
}

pub(super) const BY_HAND: &str = r"write it with `\dimexpr` or `\settowidth` by hand";
pub(super) const NOT_TYPESET: &str =
    "its expressions stay, since its document was not typeset; make that compile, or name it with --main";
const PRINTED_TOO: &str =
    "the document both prints and runs this text; change it by hand if the printed text may change";

fn quoted(text: &[u8]) -> String {
    let text = readable(text).split_whitespace().collect::<Vec<_>>().join(" ");
    text.char_indices().nth(QUOTED_CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
