//! The line that boxes and tables must fit in, and the commands that stand directly on it.

use std::ops::Range;

use crate::calc::{Grammar, tokenize};
use crate::facts::{Inclusion, Page, Words};
use crate::limits;
use crate::prove::{CertainValue, FileInDocument, Question, Variable};
use crate::scope::Macro;
use crate::structure::Enclosure;
use crate::syntax::Kind;
use crate::tex::{Scaled, Type, Value};

pub(super) const POINT: i64 = 1 << 16;
/// TeX does not complain of less than this, even under `\sloppy`.
pub(super) const FUZZ: i64 = POINT / 2;
/// Where the page is not known, what does not fit in a narrow and in a wide line fits in none.
const NARROW_AND_WIDE: [i64; 2] = [150 * POINT, 700 * POINT];
/// The kernel's small lengths, as the standard classes set them.
const SMALL_LENGTHS: [(&str, i64); 4] =
    [("tabcolsep", 6 * POINT), ("fboxsep", 3 * POINT), ("fboxrule", 26214), ("arrayrulewidth", 26214)];
/// An unknown class is taken to leave at least this part of each.
const LEAST_PART: i64 = 3;

/// One width that the line may have.
#[derive(Clone, Copy)]
pub(super) struct Line<'a, 'b> {
    pub view: FileInDocument<'a, 'b>,
    pub width: i64,
    pub page: Option<Page>,
}

impl<'a, 'b> Line<'a, 'b> {
    /// The line of the page if that is known, and else a narrow and a wide one.
    pub fn possible(view: FileInDocument<'a, 'b>) -> Vec<Self> {
        match view.analysis.page() {
            page @ Some(known) => vec![Self { view, width: known.column_width.into(), page }],
            None => NARROW_AND_WIDE.map(|width| Self { view, width, page: None }).into(),
        }
    }

    /// `\tabcolsep` or one of its kin, or a lower bound. `None` if the project changes it.
    pub fn small(self, name: &str) -> Option<i64> {
        let (_, size) = SMALL_LENGTHS.iter().find(|(known, _)| *known == name)?;
        let class = self.view.packages().requests.iter().find(|request| request.include.kind == Inclusion::Class);
        let is_standard = self.page.is_some()
            || class.is_some_and(|class| ["article", "report", "book"].contains(&&*class.include.name));
        (!self.view.analysis.may_assign(name)).then_some(if is_standard { *size } else { size / LEAST_PART })
    }

    /// The value of the length that these tokens spell.
    pub fn length(self, range: Range<usize>) -> Option<i64> {
        let (analysis, place) = (self.view.analysis, self.view.place(range.start));
        let known = |variable: &Variable| {
            let Variable::Command(name) = variable else { return None };
            let size = match &name[..] {
                b"linewidth" | b"columnwidth" | b"hsize" => self.width,
                b"textwidth" => self.page.map_or(self.width, |page| page.text_width.into()),
                other => self.small(str::from_utf8(other).ok()?)?,
            };
            Some(CertainValue::Value(Value::from(Scaled::new(size).ok()?)))
        };
        let question = Question { place, grammar: Grammar::Calc, ty: Type::Glue, box_sizes: false };
        let value = analysis.value(question, &tokenize(self.view.tokens(), self.view.file, range), &known)?;
        Some(value.number().into())
    }

    /// `amount` for a message. Without a page it is only a share.
    pub fn describe(self, amount: i64) -> String {
        let tenths = |whole: i64| (amount * 10 + whole / 2) / whole;
        let (tenths, unit) = match self.page {
            Some(_) => (tenths(POINT), "pt"),
            None => (tenths(self.width / 100).max(1), "% of the line or more"),
        };
        format!("{}.{}{unit}", tenths / 10, tenths % 10)
    }
}

/// Whether the command at `index` surely stands directly on a line of the page's own width.
pub(super) fn stands_on_line(view: FileInDocument, index: usize) -> bool {
    let context = view.context(index);
    let mut lists = view.structure().ancestors(index).filter(|node| node.kind != Enclosure::Environment);
    context.full_width
        && !(context.conditional || context.frozen || view.source().package)
        && lists.all(|node| node.kind == Enclosure::Group && is_just_a_group(view, node.open))
        && !view.is_in_formula(index)
        && !Words::MovesLine.all().any(|name| view.analysis.may_assign(name))
}

/// Whether the brace at `open` surely begins no argument and no box.
fn is_just_a_group(view: FileInDocument, open: usize) -> bool {
    let (tokens, before) = (view.tokens(), open.wrapping_sub(1));
    match tokens.owner_of(open).and_then(|owner| tokens.name(owner)) {
        _ if tokens.follows_blank_line(open) => true,
        Some(name) => matches!(name, b"begin" | b"end" | b"caption" | b"label") || Words::Declaration.has(name),
        None => open == 0 || tokens.is(before, Kind::Open) || tokens.bytes(before).ends_with(b"."),
    }
}

/// Whether a command in the paragraph of the box `inside`, and in its environment, may move it into the margin on purpose.
pub(super) fn is_given_room(view: FileInDocument, inside: &Range<usize>) -> bool {
    let (structure, tokens) = (view.structure(), view.tokens());
    let around = structure.ancestors(inside.start).find(|node| node.kind == Enclosure::Environment);
    let start = structure.paragraph(inside.start).start.max(around.map_or(0, |node| node.open));
    let end = structure.paragraph(inside.end - 1).end.min(around.and_then(|node| node.close).unwrap_or(usize::MAX));
    let mut beside = tokens.commands_in(start..inside.start).chain(tokens.commands_in(inside.end..end)).enumerate();
    beside.any(|(count, (_, name))| count > limits::MENTIONS_ASKED || may_make_room(view, name, true))
}

/// With `look_inside`, a macro of the project is judged by its body. Without, it may do anything.
fn may_make_room(view: FileInDocument, name: &[u8], look_inside: bool) -> bool {
    let may_do_so = |(file, found): (usize, &Macro)| {
        !look_inside
            || view.scope().files[file]
                .commands_in(found.body.clone())
                .any(|(_, name)| may_make_room(view, name, false))
    };
    Words::MakesRoom.all().any(|end| name.ends_with(end.as_bytes())) || view.scope().bodies(name).any(may_do_so)
}
