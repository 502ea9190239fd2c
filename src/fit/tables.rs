//! Ways to make a table narrower, from the gentlest on.

use std::collections::BTreeMap;
use std::ops::Range;

use super::lengths::{HAIR, POINT, Sp, leading_number, points, ratio, scaled, share, short_decimal};
use super::seen::{Repair, Seen};
use crate::facts::ThingKind;
use crate::finding::Edit;
use crate::structure::{ColumnPart, Enclosure, columns};
use crate::syntax::{Kind, line_start, newline_of, readable};

/// Columns are made no narrower than this part of what they were, and text is scaled to no less than that.
const LEAST_COLUMN_FACTOR: f64 = 0.25;
const LEAST_TEXT_SCALE: f64 = 0.75;
const LEAST_TABCOLSEP: Sp = 2 * POINT;
/// The letters of a specification that are no columns.
const BETWEEN_COLUMNS: &[u8] = b"|@!<>:";

/// Each letter of the table's specification, with where its arguments begin and how often it is repeated.
fn letters(seen: &Seen) -> Vec<(u8, Option<usize>, Sp)> {
    let (mut pending, mut found) = (vec![(columns(seen.view.tokens(), seen.thing.argument.clone()), 1)], Vec::new());
    while let Some((parts, times)) = pending.pop() {
        for part in parts {
            match part {
                ColumnPart::Letter(letter, arguments) => found.push((letter, arguments, times)),
                ColumnPart::Repeated(count, inner) => {
                    pending.push((inner, Sp::from(count.unwrap_or(1)).saturating_mul(times).min(POINT)));
                }
                ColumnPart::Unknown => {}
            }
        }
    }
    found
}

/// The widths that the specification declares, each with its value and how often it is repeated.
fn declared_widths(seen: &Seen) -> Vec<(Range<usize>, Sp, Sp)> {
    let width = |(letter, arguments, times): (u8, Option<usize>, Sp)| {
        let tokens = seen.view.tokens().group(arguments.filter(|_| !BETWEEN_COLUMNS.contains(&letter))?)?;
        Some((tokens.clone(), seen.length(tokens)?, times))
    };
    letters(seen).into_iter().filter_map(width).collect()
}

/// Takes `excess` off the columns of a declared width, in their proportions.
pub(super) fn narrower_columns(seen: &Seen, excess: Sp) -> Option<Repair> {
    let widths = declared_widths(seen);
    let total: Sp = widths.iter().map(|(_, size, times)| size * times).sum();
    let factor = Some(ratio(total - excess, total)).filter(|factor| *factor >= LEAST_COLUMN_FACTOR)?;
    let narrower = |(tokens, size, _): &(Range<usize>, Sp, Sp)| {
        let text = seen.text(tokens);
        // pandoc writes `(\linewidth - 4\tabcolsep) * \real{0.3}`.
        let (before, scaling) = text.split_at(text.rfind(r"\real{").map_or(0, |at| at + r"\real{".len()));
        let new = match leading_number(scaling) {
            Some((number, rest)) if rest == "}" || rest.chars().all(|unit| unit.is_ascii_alphabetic()) => {
                format!("{before}{}{rest}", short_decimal(number * factor))
            }
            _ => share(scaled(*size, factor), seen.sizes.line, r"\linewidth"),
        };
        Repair::replacing(seen.view, tokens, &new).unsure_if(seen.call.is_some())
    };
    widths.iter().map(narrower).reduce(Repair::and)
}

/// How wide the things in the table's cells make it: the widest of each column counts.
pub(super) fn width_of_things_in_cells(seen: &Seen, things: &[&Seen]) -> Sp {
    let (tokens, mut widest, mut column) = (seen.view.tokens(), BTreeMap::<usize, Sp>::new(), 0);
    let mut things = things.iter().peekable();
    for at in tokens.level(seen.thing.content..seen.thing.tokens.end) {
        column = if tokens.is_named(at, "\\") { 0 } else { column + usize::from(tokens.is(at, Kind::Mark(b'&'))) };
        let mut in_cell = 0;
        while let Some(thing) = things.next_if(|thing| thing.place().token < tokens.after(at)) {
            in_cell += thing.width;
        }
        widest.entry(column).and_modify(|width| *width = in_cell.max(*width)).or_insert(in_cell);
    }
    widest.values().sum()
}

/// Takes `excess` off the space between the columns, in this table alone.
pub(super) fn tighter(seen: &Seen, excess: Sp) -> Option<Repair> {
    let (tokens, letters) = (seen.view.tokens(), letters(seen));
    let count = |wanted: fn(u8) -> bool| {
        letters.iter().filter(|(letter, ..)| wanted(*letter)).map(|(.., times)| times).sum::<Sp>()
    };
    let at_edges = [letters.first(), letters.last()]
        .into_iter()
        .flatten()
        .map(|(letter, ..)| Sp::from(*letter == b'@'))
        .sum::<Sp>();
    let paddings =
        2 * count(|letter| !BETWEEN_COLUMNS.contains(&letter)) - 2 * count(|letter| letter == b'@') + at_edges;
    let step = POINT / 2;
    let new = (seen.sizes.tabcolsep - (excess + HAIR).checked_div(paddings).filter(|less| *less > 0)?) / step * step;
    let setting = format!(r"\setlength{{\tabcolsep}}{{{}pt}}", short_decimal(points(new)));
    let advice = format!("put `{setting}` before it");
    let around = seen
        .view
        .structure()
        .ancestors(seen.thing.tokens.start)
        .next()
        .filter(|node| node.kind == Enclosure::Environment);
    let is_alone = around.and_then(|node| Some(node.open..node.close?)).is_some_and(|inside| {
        let is_table = |&(at, name): &(usize, &[u8])| name == b"begin" && tokens.bytes(at + 2).ends_with(b"tabular");
        seen.view.context(seen.thing.tokens.start).environment.is_some()
            && tokens.commands_in(inside).filter(is_table).nth(1).is_none()
    });
    let repair = if is_alone {
        wrapped(seen, &setting, "", advice)
    } else {
        wrapped(seen, &format!("{{{setting}"), "}", advice + ", in braces with it")
    };
    (new >= LEAST_TABCOLSEP).then_some(repair)
}

/// Scales a table or a drawing, with its text, to `room`.
pub(super) fn scaled_down(seen: &Seen, room: Sp) -> Option<Repair> {
    let factor = ratio(room, seen.width);
    let opening = format!(r"\resizebox{{{}}}{{!}}{{", share(room, seen.sizes.line, r"\linewidth"));
    let mut repair =
        wrapped(seen, &opening, "}", format!("scale it to {:.0}% with `{opening}…}}`", (factor * 100.0).floor()));
    if !seen.view.packages().surely_loads("graphics") {
        let (scope, begin) = (seen.view.scope(), *seen.view.scope().uses(b"document").first()?);
        let (text, at) = (scope.files[begin.file].text, scope.files[begin.file].span(begin.token).start);
        repair = repair.and(Repair::new(
            begin.file,
            Edit::insertion(at, [r"\usepackage{graphicx}", newline_of(text)].concat()),
            "load graphicx",
        ));
    }
    (factor >= LEAST_TEXT_SCALE && seen.thing.kind != ThingKind::LongTable).then(|| repair.unsure_if(true))
}

/// Puts `opening` before the thing, on a line of its own if the thing begins one, and `closing` after it.
fn wrapped(seen: &Seen, opening: &str, closing: &str, step: String) -> Repair {
    let (text, span) = (seen.view.tokens().text, seen.view.tokens().extent(&seen.thing.tokens));
    let indent = &text[line_start(text, span.start)..span.start];
    let line_end = if indent.trim_ascii().is_empty() {
        format!("%{}{}", newline_of(text), readable(indent))
    } else {
        String::new()
    };
    let mut repair = Repair::new(seen.view.file, Edit::insertion(span.start, [opening, &line_end].concat()), step);
    repair.edits.extend((!closing.is_empty()).then(|| (seen.view.file, Edit::insertion(span.end, closing))));
    repair.unsure_if(seen.call.is_some())
}
