//! What the length, counter or expression at some place is worth.

use std::ops::Range;

use super::primitives::slot_after;
use super::slot::Slot;
use crate::calc::{Grammar, Parser, tokenize};
use crate::facts::{Size, ThingKind};
use crate::fit::{in_cm, points};
use crate::limits;
use crate::page::{Page, Pictures, Thing, page_at, printed_size};
use crate::prove::{CertainValue, FileInDocument, Question, Variable, Verdict};
use crate::scope::Place;
use crate::syntax::{Kind, Span, readable};
use crate::tex::{Type, Value, spell};

/// What can be said about a quantity.
#[derive(Clone, Debug)]
pub(crate) struct Worth {
    pub span: Span,
    /// Plain text, a line for each fact.
    pub text: String,
}

/// The worth of what stands at `offset`. `views` has the file in each of its documents, which must agree. `pictures` are
/// those of the first.
pub(crate) fn worth_at(views: &[FileInDocument], pictures: Pictures, offset: usize) -> Option<Worth> {
    let tokens = views.first()?.tokens();
    let index = tokens.index_at(offset + 1).checked_sub(1).filter(|&index| tokens.span(index).contains(&offset))?;
    let picture = if let [only] = *views { of_picture(only, pictures, index) } else { None };
    match (of_quantity(views, index), picture) {
        (Some(worth), Some(picture)) => Some(Worth { text: [worth.text, picture.text].join("\n"), ..worth }),
        (worth, picture) => worth.or(picture),
    }
}

/// The printed size of the picture whose call holds the token at `index`.
fn of_picture(view: FileInDocument, pictures: Pictures, index: usize) -> Option<Worth> {
    let mut things = (index.saturating_sub(limits::OPERAND_TOKENS)..=index).filter_map(|at| Thing::at(view, at));
    let call = things.find(|thing| thing.kind == ThingKind::Picture && thing.tokens.contains(&index))?.tokens;
    let [width, height] = printed_size(view.analysis, pictures, view.place(call.start))?;
    let text = format!("the picture is printed {} wide and {} tall", in_cm(width), in_cm(height));
    Some(Worth { span: view.tokens().extent(&call), text })
}

fn of_quantity(views: &[FileInDocument], index: usize) -> Option<Worth> {
    let view = *views.first()?;
    let tokens = view.tokens();
    let (call, range, _) = quantity(view, index)?;
    let mut values = views.iter().map(|&view| {
        let page = page_at(view.analysis, view.place(call));
        let value = quantity(view, index).and_then(|(_, range, question)| value(view, &page, range, question))?;
        Some((value, page[Size::Line].value()))
    });
    let (first, others): (_, Vec<_>) = (values.next()?, values.collect());
    let mut lines = vec![match first
        .filter(|(value, _)| others.iter().all(|other| other.is_some_and(|(other, _)| other == *value)))
    {
        Some((value, line)) => describe(value, line.filter(|_| others.iter().all(|other| *other == first))),
        None => depends_on(view, range.clone()),
    }];
    lines.extend(last_set(view, index));
    Some(Worth { span: tokens.extent(&range), text: lines.join("\n") })
}

/// The command that reads the quantity around the token at `index`, the quantity's tokens, and how it is read.
fn quantity(view: FileInDocument, index: usize) -> Option<(usize, Range<usize>, Question)> {
    let (tokens, place) = (view.tokens(), view.place(index));
    let argument = view.sites().around(place).and_then(|candidate| Slot::of_argument(view, candidate));
    let operand = || {
        let primitives = (index.saturating_sub(limits::OPERAND_TOKENS)..=index)
            .filter_map(|at| slot_after(view, at, tokens.name(at)?));
        primitives.filter_map(|slot| slot.closed()).find(|slot| slot.range.contains(&index))
    };
    if let Some(slot) = argument.or_else(operand) {
        // What TeX cannot read is worth nothing, and has its diagnostic.
        if matches!(slot.verdict(&slot.written()), Verdict::Fails(_)) {
            return None;
        }
        let ty = slot.kept_type();
        return Some((slot.call, slot.range.clone(), Question { ty, ..slot.question(slot.grammars[0]) }));
    }
    let counter =
        [index, index.saturating_sub(2)].into_iter().find(|&at| matches!(tokens.name(at), Some(b"value" | b"arabic")));
    let (range, ty) = match counter {
        Some(at) => (at..tokens.group(at + 1)?.end + 1, Type::Integer),
        None => (index..index + 1, view.scope().register_type(tokens.name(index)?)?),
    };
    Some((index, range, Question { place, grammar: Grammar::Plain, ty, box_sizes: false }))
}

fn value(view: FileInDocument, page: &Page, range: Range<usize>, question: Question) -> Option<Value> {
    let (analysis, place) = (view.analysis, question.place);
    // The name in an assignment has two values, the old and the new.
    let is_assigned = |name: &[u8]| view.scope().is_register(name) && analysis.register_use(place, name).assigns();
    let is_target = view.scope().is_being_defined(place) || view.tokens().name(place.token).is_some_and(is_assigned);
    let known = |variable: &Variable| {
        let of_page = if let Variable::Command(name) = variable { page.register(name) } else { None };
        of_page.map(CertainValue::Value).or_else(|| analysis.shown_at(place, variable))
    };
    let value = analysis.value(question, &tokenize(view.tokens(), view.file, range), &known).filter(|_| !is_target)?;
    value.coerced(question.ty).ok()
}

/// `line` is the width of the line at its place.
fn describe(value: Value, line: Option<i64>) -> String {
    const MILLIMETRES_PER_POINT: f64 = 25.4 / 72.27;
    let Value::Length(length) = value else { return value.number().to_string() };
    let width = points(length.width.sp().into());
    let millimetres = format!("{:.2}", width * MILLIMETRES_PER_POINT);
    let share = line.filter(|line| *line > 0).map(|line| format!(", {:.1}% of the line", 100.0 * width / points(line)));
    format!(
        "{} = {}mm{}",
        spell(value, &[]),
        millimetres.trim_end_matches('0').trim_end_matches('.'),
        share.unwrap_or_default()
    )
}

fn depends_on(view: FileInDocument, range: Range<usize>) -> String {
    let tokens = view.tokens();
    let mut names = Vec::new();
    for index in range {
        let text = readable(tokens.bytes(index));
        let name = match (tokens.kind(index), text.strip_prefix('\\')) {
            (_, Some("value" | "arabic")) => format!("the counter {}", readable(tokens.bytes(index + 2))),
            (_, Some(name)) if name.ends_with("of") && Parser::knows(name) => "the size of some text".into(),
            (_, Some(name)) if !Parser::knows(name) => text,
            (Some(Kind::Parameter), _) => text,
            (Some(Kind::Text), _) if text.contains("em") || text.contains("ex") => "the font".into(),
            _ => continue,
        };
        names.extend((!names.contains(&name)).then_some(name));
    }
    if names.is_empty() {
        "no certain value".into()
    } else {
        format!("no certain value: it depends on {}", names.join(", "))
    }
}

/// Where the length at `index` is last set before this place, or else where the document sets it.
fn last_set(view: FileInDocument, index: usize) -> Option<String> {
    let (scope, here) = (view.scope(), view.place(index));
    let name = view.tokens().name(index).filter(|name| scope.is_register(name))?;
    let sets = |place: &&Place| view.analysis.register_use(**place, name).assigns();
    let places: Vec<_> = scope.uses(name).iter().filter(sets).filter(|&&place| place != here).collect();
    let earlier = places.iter().rfind(|place| place.file == here.file && place.token < here.token);
    let (words, place) = match earlier {
        Some(place) => ("is last set", place),
        None => ("is set", places.last()?),
    };
    Some(format!("\\{} {words} at {}", readable(name), scope.locate(**place)))
}
