//! How wide a table is, and the line in each of its cells.

use std::ops::Range;

use super::extent::Extent;
use super::layout::Set;
use super::reading::{Piece, Walk};
use crate::facts::Size;
use crate::limits;
use crate::scope::Name;
use crate::structure::{ColumnPart, columns};
use crate::syntax::Kind;

#[derive(Clone, Copy)]
enum Cell {
    /// As wide as what it holds.
    Natural,
    /// Paragraphs, of a width that may not be known.
    Paragraphs(Option<Extent>),
}

#[derive(Default)]
struct Columns {
    /// Each with the space and the rules that it brings.
    all: Vec<(Cell, Extent)>,
    /// What stands before the first.
    start: Extent,
    after_insert: bool,
    after_rule: bool,
}

impl Columns {
    /// Where what follows a column is counted.
    fn last(&mut self) -> &mut Extent {
        self.all.last_mut().map_or(&mut self.start, |(_, around)| around)
    }
}

impl Walk<'_, '_> {
    /// Reads the cells of `table`, and gives the width that its columns need.
    pub fn table(&mut self, piece: &Piece, table: &mut Set) -> Option<Extent> {
        let (tokens, mut specified) = (self.tokens(piece), Columns::default());
        let body = piece.part(table.thing.inside(tokens));
        let specification = piece.part(table.thing.argument.clone());
        if self.add_columns(&specification, &columns(tokens, specification.range.clone()), &mut specified).is_none() {
            self.read_in_doubt(&body);
            return None;
        }
        // A column without a cell takes no room.
        let (mut widths, mut more) = (vec![None; specified.all.len()], Extent::default());
        for row in self.rows(&body) {
            let whole = row.first().zip(row.last()).map(|(first, last)| first.start..last.end).unwrap_or_default();
            if row.len() > widths.len() || tokens.commands_in(whole.clone()).any(|(_, name)| name.starts_with(b"multi"))
            {
                self.read_in_doubt(&piece.part(whole));
                more = Extent::SOME;
                continue;
            }
            for ((cell, width), &(kind, around)) in row.into_iter().zip(&mut widths).zip(&specified.all) {
                let own = around
                    + match kind {
                        Cell::Natural => self.natural_width(&piece.part(cell), &mut table.inner),
                        Cell::Paragraphs(width) => {
                            self.paragraphs(&piece.part(cell), width, false);
                            width.unwrap_or(Extent::SOME)
                        }
                    };
                // Text may be wider than the widest picture in its column.
                more = if own.value().is_none() && matches!(kind, Cell::Natural) && own.0[1] - own.0[0] < super::POINT {
                    Extent::SOME
                } else {
                    more
                };
                *width = Some(width.map_or(own, |widest: Extent| widest.with(own, Ord::max)));
            }
        }
        Some(specified.start + widths.into_iter().flatten().sum() + more)
    }

    /// The cells of each row.
    fn rows(&self, body: &Piece) -> Vec<Vec<Range<usize>>> {
        let (tokens, mut rows, mut row) = (self.tokens(body), Vec::new(), Vec::new());
        let (mut start, mut at) = (body.range.start, body.range.start);
        while at < body.range.end {
            let ends_row = matches!(tokens.name(at), Some(b"\\" | b"tabularnewline"));
            let next = match tokens.name(at) {
                Some(b"begin") => self.view(body).structure().end_of(tokens, at).unwrap_or(at + 1),
                _ if ends_row => tokens.after_options(at + 1),
                _ => tokens.after(at),
            };
            if ends_row || tokens.is(at, Kind::Mark(b'&')) {
                row.push(std::mem::replace(&mut start, next)..at);
                rows.extend(ends_row.then(|| std::mem::take(&mut row)));
            }
            at = next;
        }
        row.push(start.min(body.range.end)..body.range.end);
        rows.push(row);
        rows
    }

    /// `None` for a specification that is not understood, or holds something whose width may be negative.
    fn add_columns(&mut self, piece: &Piece, parts: &[ColumnPart], found: &mut Columns) -> Option<()> {
        for part in parts {
            self.steps_left = self.steps_left.checked_sub(1).filter(|_| found.all.len() < limits::NESTING)?;
            match part {
                &ColumnPart::Letter(letter, next) => self.add_letter(piece, letter, next, found)?,
                ColumnPart::Repeated(times, inner) => {
                    (0..(*times)?).try_for_each(|_| self.add_columns(piece, inner, found))?;
                }
                ColumnPart::Unknown => return None,
            }
        }
        Some(())
    }

    fn add_letter(&mut self, piece: &Piece, letter: u8, next: Option<usize>, found: &mut Columns) -> Option<()> {
        let (scope, tokens, page) = (&self.analysis.scope, self.tokens(piece), self.state.page);
        if let &[definition, ..] = scope.definitions_of(&Name::Column(letter)) {
            let count = self.calls.len();
            (count < limits::MACROS_FOLLOWED && scope.definitions_of(&Name::Column(letter)).len() == 1).then_some(())?;
            let (body, _) = self.bind(piece, piece.range.start, definition, next.unwrap_or(piece.range.end))?;
            let added = self.add_columns(&body, &columns(self.tokens(&body), body.range.clone()), found);
            self.calls.truncate(count);
            return added;
        }
        let argument = next.and_then(|next| tokens.group(next)).map(|group| piece.part(group));
        let may_be_negative = argument.as_ref().is_some_and(|argument| tokens.source(&argument.range).contains(&b'-'));
        let (after_insert, after_rule) =
            (std::mem::take(&mut found.after_insert), std::mem::take(&mut found.after_rule));
        let cell = match (letter, argument) {
            (b'l' | b'c' | b'r', None) => Cell::Natural,
            (b'X', None) => Cell::Paragraphs(None),
            (b'p' | b'm' | b'b', Some(width)) => Cell::Paragraphs(self.length(&width)),
            (b'|' | b'<' | b'>' | b'@', argument) if letter == b'|' || (argument.is_some() && !may_be_negative) => {
                let follows_column = !found.all.is_empty() && !after_insert && !after_rule;
                // A rule takes room only with the package array.
                let added = match letter {
                    b'|' if after_rule
                        || (scope.packages.may_load("array") && !scope.packages.surely_loads("array")) =>
                    {
                        Extent::SOME
                    }
                    b'|' if scope.packages.surely_loads("array") => page[Size::RuleWidth],
                    b'@' if argument.is_some_and(|insert| !insert.range.is_empty()) => Extent::SOME,
                    _ => Extent::default(),
                };
                let removed = if letter == b'@' && follows_column { page[Size::TabColSep] } else { Extent::default() };
                *found.last() = *found.last() + added - removed;
                (found.after_insert, found.after_rule) =
                    (letter == b'@' || (after_insert && letter != b'|'), letter == b'|');
                return Some(());
            }
            _ => return None,
        };
        found.all.push((cell, page[Size::TabColSep].map(|side| if after_insert { side } else { 2 * side })));
        Some(())
    }
}
