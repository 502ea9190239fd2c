//! `{|p{0.4\linewidth}|p{0.6\linewidth}|}`

use std::ops::Range;

use super::Rule;
use crate::finding::{Edit, Finding, Safety, apply};
use crate::fit::codes::TABLE_TOO_WIDE as CODE;
use crate::lint::line::{FUZZ, Line, is_given_room, stands_on_line};
use crate::prove::FileInDocument;
use crate::scope::Name;
use crate::sites::invocation;
use crate::structure::{ColumnPart, columns};
use crate::syntax::{Kind, readable};

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
/// What a column specification is made of.
#[derive(Default)]
struct Columns {
    count: usize,
    /// The tokens of each fixed width.
    widths: Vec<Range<usize>>,
    /// How many times `\tabcolsep` stands beside them.
    paddings: i64,
    rules: i64,
    /// Whether the last thing was a column, and whether it was `@{…}`.
    after_column: bool,
    after_insert: bool,
}

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let mut calls: Vec<_> = view.sites().of(view.file).iter().map(|candidate| candidate.call.token).collect();
    calls.dedup();
    calls.retain(|&call| matches!(invocation(view.tokens(), call), Some((b"tabular" | b"longtable", true, _))));
    calls.into_iter().filter(|&call| stands_on_line(view, call)).filter_map(|call| of_table(view, call)).collect()
}

fn of_table(view: FileInDocument, begin: usize) -> Option<Finding> {
    let tokens = view.tokens();
    let (name, next) = tokens.word(begin + 1)?;
    let specification = tokens.group(tokens.after_options(next))?;
    let columns = Columns::default().with(view, &columns(tokens, specification.clone()))?;
    let end = view
        .structure()
        .end_of(tokens, begin)
        .filter(|_| !columns.widths.is_empty() && view.scope().is_intact(name))?;
    if is_given_room(view, &(begin..end)) || !has_full_row(view, specification.end + 1..end, columns.count) {
        return None;
    }
    let lines = Line::possible(view);
    let excesses: Vec<_> = lines
        .iter()
        .map(|&line| Some(columns.width(line)? - line.width).filter(|&by| by > FUZZ))
        .collect::<Option<_>>()?;
    let (line, excess) = (*lines.last()?, *excesses.last()?);
    let least = if columns.widths.len() < columns.count && line.page.is_some() { "at least " } else { "" };
    let message = format!(
        "with the space between its columns, this table is {least}{} wider than the line",
        line.describe(excess)
    );
    let finding = Finding::new(CODE, tokens.extent(&specification), message);
    let padding = line.small("tabcolsep")? * 2 * i64::try_from(columns.widths.len()).ok()?;
    if excess > padding + columns.rules * line.small("arrayrulewidth")? || columns.widths.len() < columns.count {
        return Some(finding.with_hint("make the columns narrower, or use tabularx"));
    }
    if columns.count == 1 {
        return Some(finding.with_hint("put `@{}` on both sides of the column, or take `2\\tabcolsep` off its width"));
    }
    let hint = "take the space off each column, as in `p{\\dimexpr0.5\\linewidth-2\\tabcolsep\\relax}`";
    let is_simple = columns.widths.iter().all(|width| {
        !readable(tokens.source(width)).contains(['*', '/', '{', '#'])
            && !readable(tokens.source(width)).contains("expr")
    });
    let finding = finding.with_hint(hint);
    Some(if is_simple {
        finding.with_fix(tokens.extent(&specification), columns.narrowed(view, &specification), Safety::Likely)
    } else {
        finding
    })
}

/// Whether some row has a cell of its own in each of `count` columns. A column without one takes no room.
fn has_full_row(view: FileInDocument, body: Range<usize>, count: usize) -> bool {
    let tokens = view.tokens();
    let indices: Vec<_> = tokens.level(body).collect();
    indices.split(|&at| matches!(tokens.name(at), Some(b"\\" | b"tabularnewline"))).any(|row| {
        row.iter().filter(|&&at| tokens.is(at, Kind::Mark(b'&'))).count() + 1 == count
            && !row.iter().any(|&at| tokens.is_named(at, "multicolumn"))
    })
}

impl Columns {
    /// `None` for a specification that holds something whose width may be negative.
    fn with(mut self, view: FileInDocument, parts: &[ColumnPart]) -> Option<Self> {
        for part in parts {
            match part {
                &ColumnPart::Letter(letter, next) => {
                    self.add(view, letter, next.and_then(|next| view.tokens().group(next)))?;
                }
                ColumnPart::Repeated(times, inner)
                    if inner.iter().all(|part| matches!(part, ColumnPart::Letter(..))) =>
                {
                    self = (0..(*times)?).try_fold(self, |columns, _| columns.with(view, inner))?;
                }
                _ => return None,
            }
        }
        Some(self)
    }

    fn add(&mut self, view: FileInDocument, letter: u8, argument: Option<Range<usize>>) -> Option<()> {
        let may_be_negative = |group: &Range<usize>| view.tokens().source(group).contains(&b'-');
        match (letter, argument) {
            _ if !view.scope().definitions_of(&Name::Column(letter)).is_empty() => return None,
            (b'|', _) => self.rules += 1,
            (b'<' | b'>', Some(group)) if !may_be_negative(&group) => {}
            (b'@', Some(group)) if !may_be_negative(&group) => {
                self.paddings -= i64::from(self.after_column);
                (self.after_column, self.after_insert) = (false, true);
            }
            (b'l' | b'c' | b'r', width @ None) | (b'p' | b'm' | b'b', width @ Some(_)) => {
                self.paddings += 2 - i64::from(self.after_insert);
                (self.count, self.after_column, self.after_insert) = (self.count + 1, true, false);
                self.widths.extend(width);
            }
            _ => return None,
        }
        Some(())
    }

    /// Rules take room only with the package array.
    fn width(&self, line: Line) -> Option<i64> {
        let fixed: i64 = self.widths.iter().map(|width| line.length(width.clone())).sum::<Option<_>>()?;
        let rules = if line.view.packages().surely_loads("array") { self.rules } else { 0 };
        Some(fixed + self.paddings * line.small("tabcolsep")? + rules * line.small("arrayrulewidth")?)
    }

    /// The specification with the space around each column taken off its width.
    fn narrowed(&self, view: FileInDocument, specification: &Range<usize>) -> Vec<u8> {
        let (tokens, mut widths) = (view.tokens(), self.widths.clone());
        widths.sort_by_key(|width| width.start);
        widths.dedup();
        let has_rules = self.rules > 0 && view.packages().surely_loads("array");
        let less = if has_rules { r"-2\tabcolsep-2\arrayrulewidth\relax" } else { r"-2\tabcolsep\relax" };
        let whole = tokens.extent(specification);
        let around = |width: &Range<usize>| {
            let span = tokens.extent(width);
            [Edit::insertion(span.start - whole.start, r"\dimexpr"), Edit::insertion(span.end - whole.start, less)]
        };
        apply(&tokens.text[whole.clone()], &widths.iter().flat_map(around).collect::<Vec<_>>())
    }
}
