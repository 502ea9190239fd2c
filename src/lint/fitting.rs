//! What does not fit on the page, as far as reading the source can tell.

use super::rules::{idle_setting, space_between_boxes};
use crate::facts::{Size, ThingKind};
use crate::finding::{Edit, Finding, Patch, Safety, apply};
use crate::fit::{Known, Misfit, Row, SLIGHT, Seen, Sizes, no_room, too_tall, too_wide};
use crate::page::{Extent, Layout, POINT, Page, Pictures, Run, Set, layout};
use crate::prove::{Analysis, FileInDocument};
use crate::scope::{FileId, Place};

/// What is found by following the page through a whole document.
#[derive(Debug, Default)]
pub(crate) struct PageFindings {
    /// Sorted by file.
    findings: Vec<(FileId, Finding)>,
    pub hidden_by: Option<String>,
}

impl PageFindings {
    pub fn of<'a>(analysis: &'a Analysis<'a>, pictures: Pictures) -> Self {
        let layout = layout(analysis, pictures);
        let runs = || layout.paragraphs.iter().flatten();
        let misfits =
            runs().filter_map(|run| wide(analysis, run).or_else(|| tall(analysis, run))).chain(head(analysis, &layout));
        let mut findings: Vec<_> = misfits.map(|misfit| (misfit.file, with_first_repair(analysis, misfit))).collect();
        findings.extend(layout.paragraphs.iter().flat_map(|runs| space_between_boxes::find(analysis, runs)));
        findings.extend(
            layout
                .remarks
                .iter()
                .filter_map(|&(place, remark)| Some((place.file, idle_setting::find(analysis, place, remark)?))),
        );
        findings.retain(|(file, _)| !analysis.scope.document.members[*file].source.package);
        findings.sort_by_key(|(file, finding)| (*file, finding.span.start));
        findings.dedup_by_key(|(file, finding)| (*file, finding.span.start));
        Self {
            findings,
            hidden_by: layout.hidden_by.filter(|_| layout.body.is_some() && !layout.paragraphs.is_empty()),
        }
    }

    pub fn in_file(&self, file: FileId) -> impl Iterator<Item = Finding> {
        let from = &self.findings[self.findings.partition_point(|(own, _)| *own < file)..];
        from.iter().take_while(move |(own, _)| *own == file).map(|(_, finding)| finding.clone())
    }
}

/// `set` on the narrowest page that the document may have.
fn seen<'a>(analysis: &'a Analysis<'a>, set: &Set) -> Seen<'a> {
    let size = |size: Size| set.page[size].least();
    let sizes = Sizes {
        line: size(Size::Line),
        text_width: size(Size::TextWidth),
        column_width: size(Size::ColumnWidth),
        text_height: size(Size::TextHeight),
        tabcolsep: size(Size::TabColSep),
        frame: 2 * (size(Size::FboxSep) + size(Size::FboxRule)),
    };
    let (view, inner) =
        (FileInDocument { analysis, file: set.file }, set.inner.iter().map(|inner| seen(analysis, inner)).collect());
    Seen {
        view,
        thing: set.thing.clone(),
        call: set.call,
        sizes,
        width: set.width.least(),
        height: set.height.least(),
        inner,
    }
}

/// How to tell `excess`, which is by how much something is larger than `room`.
fn known(excess: Extent, room: Extent) -> Known {
    const THOUSAND: i64 = 1000;
    let thousandths =
        excess.with(room, |excess, room| (excess + POINT / 100).saturating_mul(THOUSAND) / room.max(1)).least();
    match (room.value(), excess.value()) {
        (Some(_), Some(_)) => Known::Exactly,
        (Some(_), None) => Known::AtLeast,
        _ if excess.0[1] > excess.0[0] + POINT && thousandths >= 10 => Known::AsShare(thousandths),
        _ => Known::OnAnyPage,
    }
}

fn wide<'a>(analysis: &'a Analysis<'a>, run: &Run) -> Option<Misfit> {
    let excess = run.things.iter().map(|set| set.width).sum::<Extent>() + run.indent + run.beside - run.line;
    (excess.least() > SLIGHT).then_some(())?;
    let things = run.things.iter().map(|set| seen(analysis, set)).collect();
    too_wide(&Row {
        things,
        line: run.line.least(),
        indent: run.indent.least(),
        excess: excess.least(),
        shrink: 0,
        known: known(excess, run.line),
    })
}

fn tall<'a>(analysis: &'a Analysis<'a>, run: &Run) -> Option<Misfit> {
    let room = run.headroom?;
    let set =
        run.things.iter().find(|set| set.thing.kind == ThingKind::Picture && (set.height - room).least() > SLIGHT)?;
    let excess = set.height - room + Extent::SOME;
    too_tall(&[seen(analysis, set)], "the float", excess.least(), known(excess, room))
}

/// fancyhdr gives a line of the head the height of a line of text.
fn head<'a>(analysis: &'a Analysis<'a>, layout: &Layout) -> Option<Misfit> {
    let (scope, page): (_, Page) = (&analysis.scope, layout.body?);
    let (has, needs) = (page[Size::HeadHeight].value()?, page[Size::BaselineSkip].value()?);
    let calls = |name: &'static str| scope.uses(name.as_bytes()).iter().copied();
    let last_argument = |place: Place| {
        let (tokens, context) = (&scope.files[place.file], analysis.sites.context(place));
        let argument = tokens.group(tokens.after_options(place.token + 1));
        Some((tokens, argument.filter(|_| !context.conditional && context.definition.is_none())?))
    };
    let is_fancy = calls("pagestyle").count() == 1
        && calls("pagestyle").filter_map(last_argument).any(|(tokens, style)| tokens.source(&style) == b"fancy");
    let mut fields = ["lhead", "chead", "rhead", "fancyhead"].into_iter().flat_map(calls).filter_map(last_argument);
    let has_plain_line = fields.any(|(tokens, field)| {
        let keeps_size = |name: &[u8]| name.starts_with(b"the") || name.starts_with(b"text") || name.ends_with(b"mark");
        !field.is_empty() && tokens.commands_in(field).all(|(_, name)| keeps_size(name))
    });
    (scope.packages.asks_for("fancyhdr") && is_fancy && has_plain_line && needs > has)
        .then(|| no_room(analysis, "headheight", has, needs, Known::AtLeast))?
}

/// TeX has not confirmed the repair, so it is only likely. It must stand in the file of its finding.
fn with_first_repair(analysis: &Analysis, Misfit { file, finding, repairs }: Misfit) -> Finding {
    let Some(repair) = repairs.first().filter(|repair| repair.edits.iter().all(|(own, _)| *own == file)) else {
        return finding;
    };
    // One edit from a definition to its call would hold all the text between them. The call waits for the next round.
    let view = FileInDocument { analysis, file };
    let edits = repair.edits.iter().map(|(_, edit)| edit.clone());
    let (in_definition, at_call): (Vec<_>, Vec<_>) =
        edits.partition(|edit| view.context(view.tokens().index_at(edit.span.start)).definition.is_some());
    let patch = Patch::new(if in_definition.is_empty() { at_call } else { in_definition });
    let Some((first, last)) = patch.edits().first().zip(patch.edits().last()) else { return finding };
    let (start, end) = (first.span.start, last.span.end);
    let inside: Vec<_> = patch
        .edits()
        .iter()
        .map(|edit| Edit::new(edit.span.start - start..edit.span.end - start, edit.text.clone()))
        .collect();
    finding.with_fix(start..end, apply(&analysis.scope.files[file].text[start..end], &inside), Safety::Likely)
}
