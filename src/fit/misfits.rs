//! What is said of things that are too wide or too tall, and the repairs to try.

use std::ops::Range;

use super::codes::{BOX_TOO_TALL, BOX_TOO_WIDE, TABLE_TOO_WIDE};
use super::lengths::{HAIR, Sp, in_cm, in_points_and_cm, ratio, scaled, share};
use super::pictures::{self, Side, size_keys};
use super::resize::{NewSize, inside_frame, redeclared};
use super::seen::{Repair, Seen};
use super::tables;
use crate::facts::{ThingKind, Words};
use crate::finding::{Code, Edit, Finding};
use crate::scope::{FileId, Place};
use crate::structure::Enclosure;

/// Nothing is made smaller than this part of its size, where it shares the blame with others.
const LEAST_FACTOR: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct Misfit {
    pub file: FileId,
    pub finding: Finding,
    /// From the gentlest on.
    pub repairs: Vec<Repair>,
}

impl Misfit {
    /// The hint is the first repair, or without one the `advice`.
    pub fn new(file: FileId, finding: Finding, repairs: Vec<Repair>, advice: &str) -> Self {
        let hint = repairs.first().map_or_else(|| advice.into(), Repair::hint);
        Self { file, finding: finding.with_hint(hint), repairs }
    }
}

/// How well an excess is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
    Exactly,
    AtLeast,
    /// The page is not known, and the sizes are those on a narrow one. On any, it is at least so many thousandths.
    AsShare(Sp),
    /// Nor is it here, but the excess is at least this on any page.
    OnAnyPage,
}

impl Known {
    pub(super) fn exact(self, excess: Sp) -> Option<Sp> {
        (self == Self::Exactly).then_some(excess)
    }

    fn amount(self, excess: Sp) -> String {
        match self {
            Self::Exactly => in_points_and_cm(excess),
            Self::AtLeast | Self::OnAnyPage => format!("at least {}", in_points_and_cm(excess - excess % HAIR)),
            Self::AsShare(thousandths) => format!("at least {}%", thousandths / 10),
        }
    }

    fn has_sizes(self) -> bool {
        matches!(self, Self::Exactly | Self::AtLeast)
    }
}

/// A line that is too wide because of the things on it.
pub(crate) struct Row<'a> {
    pub things: Vec<Seen<'a>>,
    pub line: Sp,
    pub indent: Sp,
    pub excess: Sp,
    /// How far the spaces between them have shrunk.
    pub shrink: Sp,
    pub known: Known,
}

fn noun(seen: &Seen) -> &'static str {
    match seen.thing.kind {
        ThingKind::Picture => "picture",
        ThingKind::Drawing => "drawing",
        _ if seen.thing.is_table() => "table",
        _ => "box",
    }
}

/// The tokens that decide its size.
fn culprit(seen: &Seen) -> Range<usize> {
    match (seen.thing.kind, &seen.thing.width, &seen.inner[..]) {
        (_, Some(width), _) => width.clone(),
        (ThingKind::Frame, _, [inner]) if inner.place().file == seen.view.file && inner.call == seen.call => {
            culprit(inner)
        }
        (ThingKind::Picture, ..) => size_keys(seen).first().map_or(seen.thing.tokens.clone(), |key| key.item.clone()),
        _ if seen.thing.is_table() => seen.thing.argument.clone(),
        _ => seen.thing.tokens.start..seen.thing.content,
    }
}

/// The finding at `seen`, or at the call of its macro.
fn finding_at(seen: &Seen, code: Code, message: String, excess: Option<Sp>) -> Finding {
    let (scope, culprit) = (seen.view.scope(), culprit(seen));
    let finding = Finding { excess, ..Finding::new(code, seen.view.tokens().extent(&culprit), message) };
    let Some(Place { file, token }) = seen.call else { return finding };
    let tokens = &scope.files[file];
    let note = format!(
        "its size comes from `{}` in the definition at {}",
        seen.text(&culprit),
        scope.locate(seen.view.place(culprit.start))
    );
    Finding { span: tokens.extent(&(token..tokens.after_arguments(token + 1))), ..finding }.with_note(note)
}

pub(crate) fn too_wide(row: &Row) -> Option<Misfit> {
    let (first, by) = (row.things.first()?, row.known.amount(row.excess));
    let total: Sp = row.things.iter().map(|seen| seen.width).sum();
    let is_indent_at_fault = row.indent > 0 && row.excess <= row.indent + HAIR;
    let cause = match first.thing.kind {
        _ if is_indent_at_fault => "after the paragraph's indent, ",
        ThingKind::Frame if row.things.len() == 1 => "with its frame, ",
        _ => "",
    };
    let (subject, size) = match &row.things[..] {
        [only] if only.thing.kind == ThingKind::Picture && size_keys(only).iter().any(|key| key.name == b"scale") => {
            ("this picture is".into(), "at this scale it is")
        }
        [only] => (format!("this {} is", noun(only)), "it is"),
        all => (format!("side by side, these {} boxes are", all.len()), "without their gaps they are"),
    };
    let code = if first.thing.is_table() && row.things.len() == 1 { TABLE_TOO_WIDE } else { BOX_TOO_WIDE };
    let mut finding =
        finding_at(first, code, format!("{cause}{subject} {by} wider than the line"), row.known.exact(row.excess));
    if row.known.has_sizes() {
        let least = if row.known == Known::AtLeast && first.thing.is_table() { " or more" } else { "" };
        finding =
            finding.with_note(format!("{size} {}{least} wide, and the line here is {}", in_cm(total), in_cm(row.line)));
    }
    if first.sizes.text_width > row.line + HAIR && first.text(&culprit(first)).contains(r"\textwidth") {
        finding =
            finding.with_note(r"`\textwidth` is the width of the whole text, and `\linewidth` that of the line here");
    }
    let unindented = (row.indent > 0).then(|| without_indent(first));
    let repairs = if is_indent_at_fault {
        unindented.into_iter().collect()
    } else {
        // Where the line is not known, the excess alone may take off too little, and leave `3\linewidth`.
        let narrower = narrower(row, (row.excess + row.shrink - row.indent).max(total - row.line)).into_iter();
        narrower
            .map(|repair| unindented.clone().map_or_else(|| repair.clone(), |first| first.and(repair.clone())))
            .collect()
    };
    // How much a table must give is known only with its line and all that is in it.
    let repairs =
        if code == TABLE_TOO_WIDE && row.known != Known::Exactly && !is_indent_at_fault { Vec::new() } else { repairs };
    let advice = if code == TABLE_TOO_WIDE && row.known != Known::Exactly {
        r"make its columns narrower: each also takes `\tabcolsep` on both sides"
    } else if code == TABLE_TOO_WIDE {
        "let its longest column wrap, with `p{…}` or tabularx, or turn the table sideways"
    } else {
        "make it narrower"
    };
    Some(Misfit::new(first.place().file, finding, repairs, advice))
}

/// Puts `\noindent` before the thing, or before the command that holds it.
fn without_indent(seen: &Seen) -> Repair {
    let (scope, Place { file, token }) = (seen.view.scope(), seen.place());
    let tokens = &scope.files[file];
    let groups = scope.structure(file).ancestors(token).take_while(|node| node.kind == Enclosure::Group);
    let wraps = |&owner: &usize| tokens.name(owner).is_some_and(|name| Words::WrapsBox.has(name));
    let start = groups.map_while(|node| tokens.owner_of(node.open).filter(wraps)).last().unwrap_or(token);
    Repair::new(file, Edit::insertion(tokens.span(start).start, r"\noindent"), r"put `\noindent` before it")
}

/// The ways to take `excess` off the things of `row`.
fn narrower(row: &Row, excess: Sp) -> Vec<Repair> {
    let line = row.things[0].sizes.line;
    let [only] = &row.things[..] else {
        let flexible: Vec<_> = row.things.iter().filter(|seen| can_be_resized(seen)).collect();
        return in_proportion(&flexible, flexible.iter().map(|seen| seen.width).sum(), excess, line)
            .into_iter()
            .collect();
    };
    let room = only.width - excess;
    let ways = match only.thing.kind {
        ThingKind::Table | ThingKind::LongTable => {
            let in_cells: Vec<_> =
                only.inner.iter().filter(|inner| inner.sizes.line == line && can_be_resized(inner)).collect();
            let of_cells = tables::width_of_things_in_cells(only, &in_cells);
            let smaller_things = in_proportion(&in_cells, of_cells, excess, line).filter(|_| 2 * of_cells > only.width);
            vec![
                smaller_things,
                tables::narrower_columns(only, excess),
                tables::tighter(only, excess),
                tables::scaled_down(only, room),
            ]
        }
        ThingKind::Drawing => vec![tables::scaled_down(only, room)],
        _ => vec![resized(only, &NewSize::in_line(room, line))],
    };
    ways.into_iter().flatten().collect()
}

/// Takes `excess` off `things`, which together take `total`.
fn in_proportion(things: &[&Seen], total: Sp, excess: Sp, line: Sp) -> Option<Repair> {
    let factor = Some(ratio(total - excess, total)).filter(|factor| *factor >= LEAST_FACTOR)?;
    let each = things.iter().map(|seen| resized(seen, &NewSize::in_line(scaled(seen.width, factor), line)));
    each.collect::<Option<Vec<_>>>()?.into_iter().reduce(Repair::and)
}

fn can_be_resized(seen: &Seen) -> bool {
    resized(seen, &NewSize::in_line(seen.width, seen.sizes.line)).is_some()
}

fn resized(seen: &Seen, new: &NewSize) -> Option<Repair> {
    match (seen.thing.kind, &seen.inner[..]) {
        _ if new.size <= 0 => None,
        (ThingKind::Picture, _) => pictures::resized(seen, Side::Width, new),
        (ThingKind::Frame, [inner]) => resized(inner, &inside_frame(seen, inner, new)),
        _ => redeclared(seen, seen.thing.width.as_ref()?, seen.width, new, false),
    }
}

/// For a float, a slide or a page, which is called `whole`, that is `excess` too tall with `things` in it.
pub(crate) fn too_tall(things: &[Seen], whole: &str, excess: Sp, known: Known) -> Option<Misfit> {
    let (mut pending, mut pictures) = (things.iter().collect::<Vec<_>>(), Vec::new());
    while let Some(seen) = pending.pop() {
        pictures.extend((seen.thing.kind == ThingKind::Picture).then_some(seen));
        pending.extend(seen.inner.iter().filter(|_| !matches!(seen.thing.kind, ThingKind::Box | ThingKind::Drawing)));
    }
    pictures.reverse();
    let tallest = pictures
        .iter()
        .copied()
        .chain(things)
        .filter(|seen| seen.height > excess)
        .min_by_key(|seen| (seen.thing.kind != ThingKind::Picture, -seen.height))?;
    let message = format!("with this {}, {whole} is {} too tall", noun(tallest), known.amount(excess));
    let note =
        format!("it is {} tall, and there is room for {}", in_cm(tallest.height), in_cm(tallest.height - excess));
    let lower = |total: Sp| {
        let factor = Some(ratio(total - excess - HAIR, total)).filter(|factor| *factor >= LEAST_FACTOR)?;
        let each = pictures.iter().filter(|seen| 2 * seen.height > tallest.height).map(|seen| {
            let size = scaled(seen.height, factor);
            pictures::resized(
                seen,
                Side::Height,
                &NewSize { size, text: share(size, seen.sizes.text_height + 2 * HAIR, r"\textheight") },
            )
        });
        each.collect::<Option<Vec<_>>>()?.into_iter().reduce(Repair::and)
    };
    // The pictures may stand one above the other, or side by side.
    let mut totals = vec![
        pictures.iter().map(|seen| seen.height).filter(|height| 2 * height > tallest.height).sum(),
        tallest.height,
    ];
    totals.dedup();
    let mut finding = finding_at(tallest, BOX_TOO_TALL, message, known.exact(excess));
    if known == Known::Exactly {
        finding = finding.with_note(note);
    } else {
        totals.clear();
    }
    Some(Misfit::new(
        tallest.place().file,
        finding,
        totals.into_iter().filter_map(lower).collect(),
        if tallest.thing.kind == ThingKind::Picture {
            r"make it less tall, as with `height=0.8\textheight`"
        } else {
            "make it less tall, or split it"
        },
    ))
}
