//! The places that must all have run before TeX can vouch for a piece of text: itself, every use of the macro that it
//! stands in, every use of the macros that those stand in, and so on.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::trial::accepted;
use crate::facts::{Role, role};
use crate::prove::{Assumptions, CandidateInDocument, FileInDocument};
use crate::rewrite::in_each_document;
use crate::scope::Place;
use crate::sites::Basis;
use crate::syntax::Kind;
use crate::typeset::draft::{DraftDocument, DraftFile, Spot};

#[derive(Clone, Debug, Default)]
pub(super) struct Uses {
    /// Where a probe can stand for each.
    pub spots: BTreeSet<Spot>,
    /// The main files of the documents that have the text.
    pub documents: Vec<PathBuf>,
    pub are_all_in_sight: bool,
    /// The macro that the text stands in, if no document uses that.
    pub unused_macro: Option<String>,
}

impl Uses {
    pub fn of(document: DraftDocument, place: Place) -> Self {
        let mut uses = Self { are_all_in_sight: true, ..Self::default() };
        uses.add(document, vec![place]);
        uses
    }

    fn add(&mut self, document: DraftDocument, mut pending: Vec<Place>) {
        let (analysis, mut followed) = (document.analysis, FxHashSet::default());
        self.documents.extend(document.files.has_main_file().then(|| document.files.root().path.clone()));
        while let Some(place) = pending.pop() {
            let view = FileInDocument { analysis, file: place.file };
            self.spots.extend(document.spot(view.place(room_for_probe(view, place.token))));
            if let Some(id) = view.context(place.token).definition
                && followed.insert(&analysis.scope.definition(id).name)
            {
                match analysis.mentions_of(id) {
                    Some(mentions) => {
                        pending.extend(mentions.into_iter().filter(|&mention| !analysis.is_never_run(mention)));
                    }
                    None => self.are_all_in_sight = false,
                }
            }
        }
    }
}

/// The uses of `site` in all the documents of `file`. Where one of its macros has several definitions, each counts.
pub(super) fn uses_of_site<'a>(file: &DraftFile<'a>, site: CandidateInDocument<'a, '_>) -> Uses {
    let mut uses = Uses { are_all_in_sight: true, ..Uses::default() };
    let pasted = |site: CandidateInDocument| {
        let trails =
            accepted(site, Assumptions { plain: true, ..Assumptions::default() }).flat_map(|reading| reading.trails);
        let definitions =
            trails.filter(|trail| trail.slot.is_none()).map(|trail| site.scope().definition(trail.definition));
        let rivals = definitions.filter(|definition| site.scope().definitions_of(&definition.name).len() > 1);
        rivals.map(|definition| definition.place).collect::<BTreeSet<_>>()
    };
    let start_in = |view: &FileInDocument| view.place(view.tokens().index_at(site.span().start));
    if file.views.iter().all(|view| view.analysis.is_never_run(start_in(view))) {
        let outer = |&id: &usize| {
            site.view.sites().context(site.scope().definition(id).place).definition.filter(|&outer| outer < id)
        };
        let outermost = std::iter::successors(site.view.sites().context(start_in(&site.view)).definition, outer).last();
        uses.unused_macro = outermost.map(|id| site.scope().definition(id).title());
    }
    for (&document, &view) in file.documents.iter().zip(&file.views) {
        let start = start_in(&view);
        // A document that never runs the text has no say in it.
        if uses.unused_macro.is_none() && view.analysis.is_never_run(start) {
            continue;
        }
        let definitions = in_each_document(site, &[view]).into_iter().skip(1).flat_map(pasted);
        uses.add(document, std::iter::once(start).chain(definitions).collect());
    }
    uses
}

/// The token before which a probe can stand without being taken for an argument, and runs whenever `token` does.
fn room_for_probe(view: FileInDocument, mut token: usize) -> usize {
    while let Some(earlier) = taker_of(view, token).filter(|&earlier| earlier < token) {
        token = earlier;
    }
    token
}

/// An earlier token that belongs with the one at `token`.
fn taker_of(view: FileInDocument, token: usize) -> Option<usize> {
    let (tokens, before) = (view.tokens(), token.checked_sub(1)?);
    let is_alone_in_braces = tokens.is_alone(token);
    let is_in_unbroken_text = |at: usize| view.context(at).columns || view.is_frozen(at);
    if let Some(candidate) = view.sites().around(view.place(token)).filter(|candidate| candidate.basis == Basis::Proved)
    {
        Some(candidate.call.token)
    } else if is_in_unbroken_text(token) {
        Some(tokens.mate(before).filter(|&open| open < before).unwrap_or(before))
    } else if is_alone_in_braces || matches!(tokens.kind(token), Some(Kind::Open | Kind::Verbatim)) {
        tokens.owner_of(if is_alone_in_braces { before } else { token })
    } else {
        let is_second_operand = tokens.is_only_named(token) || tokens.name_before(token, 2) == Some(b"expandafter");
        (is_second_operand || may_take_next(view, before)).then_some(before)
    }
}

/// Whether the token at `index` is a command that may take the next for its argument. A branch may begin after a
/// conditional or after the operands of its test, so none of those is passed.
fn may_take_next(view: FileInDocument, index: usize) -> bool {
    let (scope, tokens) = (view.scope(), view.tokens());
    let Some(name) = tokens.name(index) else { return false };
    let is_compared = (1..=2).any(|steps| tokens.name_before(index, steps).is_some_and(|test| test.starts_with(b"if")));
    let takes_nothing = |&id: &usize| scope.definition(id).as_macro().is_none_or(|found| found.arity == 0);
    match (name, role(name)) {
        (b"ifx" | b"ifdefined" | b"global" | b"long", _) => true,
        _ if name.starts_with(b"if") || is_compared || scope.is_register(name) => false,
        (_, Some(Role::Plain | Role::Group(_))) => false,
        _ => scope.defined(name).is_empty() || !scope.defined(name).iter().all(takes_nothing),
    }
}
