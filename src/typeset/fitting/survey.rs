//! Typesets the documents of a draft, and lists what does not fit.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::blame::misfits;
use super::marks::{marked, unmarked};
use crate::finding::{Finding, Safety};
use crate::fit::{Event, Misfit, Repair};
use crate::project::{Config, DocumentFiles, InMemory, each};
use crate::typeset::OnStep;
use crate::typeset::draft::{Draft, DraftDocument, Edits, Spot};
use crate::typeset::job::{Typesetter, Typesetting};
use crate::typeset::setup::{Setup, TexSettings};
use crate::typeset::verify::main_documents;

/// A misfit, as it stands in one draft.
#[derive(Clone, Debug)]
pub(super) struct Trouble {
    pub path: PathBuf,
    pub finding: Finding,
    /// What stays the same from draft to draft: the start of its line in the original text, and its code.
    pub identity: (Spot, &'static str),
    /// Whether a directive covers it.
    pub is_skipped: bool,
    pub repairs: Vec<(Edits, Safety)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    pub troubles: Vec<Trouble>,
    /// The letters of each document.
    pub printed: Vec<[usize; 26]>,
    /// The files that TeX ran, in the documents that it got through.
    pub ran: BTreeSet<PathBuf>,
}

pub(super) struct Surveyor<'a> {
    settings: &'a TexSettings,
    on_step: OnStep<'a>,
    /// By main file.
    known: Mutex<BTreeMap<PathBuf, Known>>,
}

/// How a document typesets, and what came of the texts that it had last.
#[derive(Clone)]
struct Known {
    typesetter: Typesetter,
    takes_marks: bool,
    texts: InMemory,
    survey: Survey,
}

impl<'a> Surveyor<'a> {
    pub fn new(settings: &'a TexSettings, on_step: OnStep<'a>) -> Self {
        Self { settings, on_step, known: Mutex::default() }
    }

    /// `purpose` says why, for the progress.
    pub fn survey(&self, draft: &Draft, purpose: &str) -> Result<Survey, String> {
        let surveys = draft.read(|project| {
            let mains = main_documents(
                project.files.iter().map(|file| (file.target, &file.membership.documents[..])),
                self.settings,
            );
            let of_main = |(files, config): &(Arc<DocumentFiles>, Arc<Config>)| {
                let document =
                    project.documents.iter().find(|document| std::ptr::eq(document.files, Arc::as_ptr(files)));
                // A file that holds only the preamble, with `\documentclass`, is input by the real main file.
                let is_only_preamble = |document: &DraftDocument| {
                    let is_its_user =
                        |other: &DraftDocument| other.files.id(&files.root().path).is_some_and(|id| id > 0);
                    document.analysis.scope.uses(b"document").is_empty() && project.documents.iter().any(is_its_user)
                };
                let document = document
                    .filter(|document| !document.files.root().source.is_template() && !is_only_preamble(document));
                document.map(|&document| {
                    self.of_document(document, || self.settings.usual(document.files, config), purpose)
                })
            };
            each(&mains, of_main).into_iter().flatten().collect::<Result<Vec<_>, _>>()
        })?;
        let mut all = Survey::default();
        for survey in surveys {
            all.troubles.extend(survey.troubles);
            all.printed.extend(survey.printed);
            all.ran.extend(survey.ran);
        }
        // A slide with overlays, a file in two documents and each part of a long table are complained of again.
        let key = |trouble: &Trouble| (trouble.path.clone(), trouble.finding.span.start, trouble.finding.code.name);
        all.troubles.sort_by_key(|trouble| (key(trouble), std::cmp::Reverse(trouble.finding.excess)));
        all.troubles.dedup_by(|a, b| {
            key(a) == key(b)
                && (a.finding.excess == b.finding.excess || !a.repairs.is_empty() || a.finding.notes == b.finding.notes)
        });
        Ok(all)
    }

    fn of_document(
        &self,
        document: DraftDocument,
        usual: impl Fn() -> Result<Typesetter, String>,
        purpose: &str,
    ) -> Result<Survey, String> {
        let (main, (things, with_marks), plain) = (document.files.root(), marked(document), unmarked(document));
        let earlier = self.known.lock().unwrap_or_else(PoisonError::into_inner).get(&main.path).cloned();
        (self.on_step)(&format!("typesetting {}{purpose}", main.source.name));
        let (setup, takes_marks) = match earlier {
            Some(earlier) if earlier.texts.0 == plain.texts.0 => return Ok(earlier.survey),
            Some(earlier) => (
                Setup::new(earlier.typesetter, if earlier.takes_marks { &with_marks } else { &plain })?,
                earlier.takes_marks,
            ),
            None => {
                let usual = Typesetter { keeps_going: true, ..usual()? };
                let setup = Setup::search(&usual, document.files, |typesetter| Setup::new(typesetter, &with_marks))?;
                // An error may be the fault of a mark.
                let without = if setup.works() || things.is_empty() || setup.outcome.was_stopped {
                    None
                } else {
                    Some(Setup::new(setup.typesetter.clone(), &plain)?)
                };
                without
                    .filter(|without| errors(&without.outcome) < errors(&setup.outcome))
                    .map_or((setup, true), |without| (without, false))
            }
        };
        let Typesetting { mut log, ran, .. } = setup.outcome;
        if !log.events.iter().any(|event| matches!(event, Event::Error(_))) {
            log.events.extend(log.error.map(Event::Error));
        }
        let troubles = misfits(document, &things, &log.events)
            .into_iter()
            .filter_map(|misfit| trouble(document, misfit))
            .collect();
        let survey = Survey {
            troubles,
            printed: vec![log.printed.letters],
            ran: ran.into_iter().filter(|_| !log.pages.is_empty()).collect(),
        };
        let known = Known { typesetter: setup.typesetter, takes_marks, texts: plain.texts, survey: survey.clone() };
        self.known.lock().unwrap_or_else(PoisonError::into_inner).insert(main.path.clone(), known);
        Ok(survey)
    }
}

fn errors(outcome: &Typesetting) -> usize {
    outcome.log.events.iter().filter(|event| matches!(event, Event::Error(_))).count()
        + usize::from(outcome.log.pages.is_empty())
}

fn trouble(document: DraftDocument, Misfit { file, finding, repairs }: Misfit) -> Option<Trouble> {
    let path_of = |file: usize| document.files.files.get(file).map(|file| &file.path);
    let view = document.view_of(path_of(file)?)?;
    let in_files = |repair: Repair| {
        let mut edits = Edits::new();
        for (file, edit) in repair.edits {
            edits.entry(path_of(file).filter(|path| document.may_change(path))?.clone()).or_default().push(edit);
        }
        Some((edits, repair.safety))
    };
    Some(Trouble {
        path: path_of(file)?.clone(),
        identity: (document.line_spot(path_of(file)?, finding.span.start)?, finding.code.name),
        is_skipped: view.directives().cover(&finding.span),
        repairs: repairs.into_iter().filter_map(in_files).collect(),
        finding,
    })
}
