//! What still needs calc in a document. Text that TeX ran is left for TeX to judge, and any other is judged as
//! `rewrite --drop-calc` judges it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::rounds::RUN_IT;
use super::uses::Uses;
use super::watching::Observed;
use crate::prove::FileInDocument;
use crate::rewrite::{Certainty, Hazard, hazards, unread_text_needs_calc, unseen_needs};
use crate::scope::{Place, Source};
use crate::syntax::readable;
use crate::typeset::draft::{DraftDocument, DraftProject, Spot};

/// More of an expression is not quoted.
const QUOTED_CHARACTERS: usize = 60;
const PRINTED_TOO: &str =
    "the document both prints and runs this text; change it by hand if the printed text may change";

/// All that is known of the documents beside their texts.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub observed: &'a Observed,
    /// Why a site is left.
    pub reasons: &'a BTreeMap<Spot, String>,
}

#[derive(Clone, Debug)]
pub(super) struct Holder {
    /// Its place, why it needs calc, and what can be done.
    pub line: String,
    /// Where it stands, if that is in the main file.
    pub offset_in_main_file: Option<usize>,
    /// Whether it is an expression, and does not merely act otherwise without calc.
    is_expression: bool,
    /// Whether TeX can show that calc may go all the same.
    pub may_be_tried: bool,
}

/// The places whose running decides what holds calc in `document`.
pub(super) fn spots_to_watch(document: DraftDocument) -> BTreeSet<Spot> {
    let of_hazards = document
        .views()
        .flat_map(|(view, _)| hazards(view, None).into_iter().map(move |hazard| place_of(view, &hazard)));
    let places = of_hazards.chain(unseen_needs(&document.analysis.scope).filter_map(|need| need.place));
    places.flat_map(|place| Uses::of(document, place).spots).collect()
}

fn place_of(view: FileInDocument, hazard: &Hazard) -> Place {
    view.place(view.tokens().index_at(hazard.span.start))
}

/// The holders in the files of `document`.
pub(super) fn own_holders(document: DraftDocument, knowledge: Knowledge) -> Vec<Holder> {
    let mut holders = Vec::new();
    for (view, path) in document.views() {
        holders.extend(
            hazards(view, None).iter().filter_map(|hazard| of_hazard(document, (view, path), hazard, knowledge)),
        );
    }
    let has_run = |place: Place| knowledge.observed.ran_all(&Uses::of(document, place));
    for need in unseen_needs(&document.analysis.scope).filter(|need| !need.place.is_some_and(has_run)) {
        let (scope, root) = (&document.analysis.scope, &document.files.root().source);
        let (file, offset) = need
            .place
            .map_or((0, root.text.len()), |place| (place.file, scope.files[place.file].span(place.token).start));
        let place = need.place.map_or(root.name.clone(), |place| scope.locate(place));
        let holder = Holder::elsewhere(format!("{place}: {}", need.why), false);
        holders.push(Holder { offset_in_main_file: (file == 0).then_some(offset), ..holder });
    }
    holders
}

fn of_hazard(
    document: DraftDocument,
    (view, path): (FileInDocument, &Path),
    hazard: &Hazard,
    Knowledge { observed, reasons }: Knowledge,
) -> Option<Holder> {
    let (text, place) = (&view.tokens().text[hazard.span.clone()], place_of(view, hazard));
    let (is_printed, ran) = (view.is_frozen(place.token), observed.ran_all(&Uses::of(document, place)));
    let is_left = hazard.certainty == Certainty::Site && !is_printed;
    let is_evaluated = hazard.certainty <= Certainty::Lookalike && observed.was_evaluated(text);
    let why = match reasons.get(&document.spot_at(path, hazard.span.start)) {
        _ if ran && !is_left && !is_evaluated => return None,
        _ if hazard.certainty == Certainty::Hidden && document.hides_nothing() => return None,
        Some(reason) => reason.clone(),
        None if is_printed && is_evaluated => PRINTED_TOO.into(),
        None if ran => format!("{}; write it without calc's syntax", hazard.why),
        None => format!("TeX did not run this in every use, and {}; {RUN_IT}", hazard.why),
    };
    Some(Holder {
        line: format!("{}: `{}`: {why}", view.scope().locate(place), quoted(text)),
        offset_in_main_file: (view.file == 0).then_some(hazard.span.start),
        is_expression: hazard.certainty <= Certainty::Lookalike,
        may_be_tried: ran && hazard.certainty == Certainty::Lookalike,
    })
}

/// The holders in the files that no document is known to reach, and that the main `document` may read all the same.
/// `own` has the holders of each of the project's documents.
pub(super) fn unread_holders(document: DraftDocument, project: &DraftProject, own: &[Vec<Holder>]) -> Vec<Holder> {
    let of_source = |source: &Source| {
        let is_its = |(other, _): &(&DraftDocument, _)| {
            !other.files.has_main_file() && other.files.files.iter().any(|file| file.source.name == source.name)
        };
        match project.documents.iter().zip(own).find(is_its) {
            Some((_, holders)) => {
                let expressions = holders.iter().filter(|holder: &&Holder| holder.is_expression);
                expressions.map(|holder| Holder { offset_in_main_file: None, ..holder.clone() }).collect()
            }
            None if unread_text_needs_calc(&source.text, document.analysis.scope.facts) => {
                let why = "it holds an expression that may reach the document; write that without calc";
                vec![Holder::elsewhere(format!("{}: {why}", source.name), true)]
            }
            None => Vec::new(),
        }
    };
    document.files.document.unread.sources.iter().flat_map(|source| of_source(source)).collect()
}

impl Holder {
    fn elsewhere(line: String, is_expression: bool) -> Self {
        Self { line, offset_in_main_file: None, is_expression, may_be_tried: false }
    }
}

fn quoted(text: &[u8]) -> String {
    let text = readable(text).split_whitespace().collect::<Vec<_>>().join(" ");
    text.char_indices().nth(QUOTED_CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
