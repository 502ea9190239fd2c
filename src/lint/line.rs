//! The line that boxes and tables must fit in, and the commands that stand directly on it.

use std::ops::Range;

use crate::calc::{Grammar, tokenize};
use crate::facts::{Inclusion, Page, Words, environment};
use crate::limits;
use crate::prove::{CertainValue, Question, Variable};
use crate::rewrite::FileInDocument;
use crate::scope::Meaning;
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
/// How many tokens around a box are searched for a command that makes room.
const NEIGHBOURHOOD: usize = 24;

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

/// Each command that stands in no braces, on a line of the page's own width. With `true` it stands in no environment
/// but the document, where paragraphs are indented.
pub(super) fn commands_on_line(view: FileInDocument) -> Vec<(usize, bool)> {
    let tokens = view.tokens();
    let is_changed = || ["hfuzz", "linewidth", "hsize"].iter().any(|name| view.analysis.may_assign(name));
    if !view.context(0).full_width || view.source().package || is_changed() {
        return Vec::new();
    }
    // For each open environment, whether it keeps the width.
    let (mut open, mut found): (Vec<bool>, _) = (Vec::new(), Vec::new());
    for index in tokens.level(0..tokens.len()).filter(|&index| tokens.is(index, Kind::Command)) {
        let context = view.context(index);
        if open.iter().all(|&keeps| keeps) && !context.conditional && !context.frozen && context.definition.is_none() {
            found.push((index, open.is_empty()));
        }
        match (tokens.name(index), tokens.word(index + 1)) {
            (Some(b"begin"), Some((name, next))) if name != b"document" && open.len() < limits::NESTING => {
                let is_plain_frame = name == b"frame" && !tokens.is(next, Kind::Mark(b'['));
                let keeps = is_plain_frame || environment(name).is_some_and(|known| known.keeps_width);
                open.push(keeps && view.scope().is_intact(name));
            }
            (Some(b"end"), _) => drop(open.pop()),
            _ => {}
        }
    }
    found
}

/// Whether a command near these tokens, in their paragraph, may move them into the margin on purpose.
pub(super) fn is_given_room(view: FileInDocument, start: usize, end: usize) -> bool {
    let tokens = view.tokens();
    let before =
        (start.saturating_sub(NEIGHBOURHOOD)..start).rev().take_while(|&at| !tokens.follows_blank_line(at + 1));
    let after = (end..tokens.len().min(end + NEIGHBOURHOOD)).take_while(|&at| !tokens.follows_blank_line(at));
    before.chain(after).filter_map(|at| tokens.name(at)).any(|name| may_make_room(view, name, true))
}

/// With `look_inside`, a macro of the project is judged by its body. Without, it may do anything.
fn may_make_room(view: FileInDocument, name: &[u8], look_inside: bool) -> bool {
    let scope = view.scope();
    let may_do_so = |&id: &usize| {
        let definition = scope.definition(id);
        match (&definition.meaning, definition.as_macro()) {
            (Meaning::Register(_), _) => false,
            (_, Some(found)) if look_inside => {
                let mut inner = scope.files[definition.place.file].commands_in(found.body.clone());
                inner.any(|(_, name)| may_make_room(view, name, false))
            }
            _ => true,
        }
    };
    Words::MakesRoom.all().any(|end| name.ends_with(end.as_bytes())) || scope.defined(name).iter().any(may_do_so)
}

/// The index after the `\end` that closes the `\begin` at `index`.
pub(super) fn after_environment(view: FileInDocument, index: usize) -> Option<usize> {
    let (tokens, mut depth) = (view.tokens(), 0_i32);
    let closes = |&(_, name): &(usize, &[u8])| {
        depth += i32::from(name == b"begin") - i32::from(name == b"end");
        depth == 0
    };
    let (end, _) = tokens.commands_in(index..tokens.len().min(index + limits::EXPRESSION_SIZE)).find(closes)?;
    Some(tokens.after(end + 1))
}
