//! The line inside each environment.

use super::extent::{Extent, POINT, Sp};
use super::paragraph::Position;
use super::reading::{Piece, Walk};
use super::things::Thing;
use super::walk::END;
use crate::facts::{Size, Surrounding, Words, surrounding};
use crate::syntax::Kind;

/// A caption is at least as tall as a line of small text.
const LEAST_CAPTION: Sp = 8 * POINT;

impl Walk<'_, '_> {
    /// Returns the index at which reading goes on.
    pub fn begin(&mut self, piece: &Piece, index: usize) -> usize {
        let tokens = self.tokens(piece);
        let Some((name, next)) = tokens.word(index + 1) else { return self.unknown(piece, index, b"") };
        if name == b"document" {
            self.begin_body();
            return next;
        }
        let is_hooked = self.analysis.scope.defined(name).is_empty() && self.analysis.scope.has_hook(name);
        let is_sure = !self.is_conditional(piece.place(index)) && !is_hooked;
        let (kind, is_own) = (surrounding(name), self.is_own(name, surrounding(name).is_some()));
        if is_own && is_sure && self.only_macro(name).is_some() {
            let unknown_before = self.unknown_commands;
            self.open(Some(name), None);
            let end = self.call(piece, index, name, next);
            if self.unknown_commands > unknown_before {
                self.end_paragraph();
                self.state.lose_line();
            }
            end
        } else if let Some(thing) =
            Thing::at(self.view(piece), index).filter(|thing| !is_own && thing.tokens.end <= piece.range.end)
        {
            self.set(piece, thing)
        } else if let Some(kind) = kind.filter(|_| is_sure && !is_own) {
            self.enter(piece, index, kind)
        } else {
            self.paragraph.other(Position::Unknown);
            self.open(Some(name), Some(Position::Unknown));
            self.state.lose_line();
            self.paragraph.has_unknown = true;
            next
        }
    }

    pub fn end(&mut self, piece: &Piece, index: usize) -> usize {
        let Some((name, next)) = self.tokens(piece).word(index + 1) else { return index + 1 };
        if name == b"document" && !self.is_conditional(piece.place(index)) {
            return END;
        }
        if let Some((id, found)) = self.only_macro(name).filter(|_| self.is_own(name, surrounding(name).is_some())) {
            let file = self.analysis.scope.definition(id).place.file;
            let tokens = &self.analysis.scope.files[file];
            let closing = tokens.mate(found.body.end).and_then(|open| tokens.group(open)).filter(|_| found.environment);
            self.read(&Piece { file, range: closing.unwrap_or_default(), call: None });
        }
        let mut reachable = self.groups.iter().enumerate().rev().take_while(|(_, group)| !group.is_doubtful);
        match reachable.find(|(_, group)| group.name == Some(name)) {
            Some((count, _)) => self.close_to(count),
            // Something has opened it unseen, or it is closed where that may not run.
            None if self.analysis.scope.is_whole() => self
                .groups
                .iter_mut()
                .filter(|group| group.name == Some(name))
                .for_each(|group| group.outside.lose_line()),
            None => {}
        }
        next
    }

    fn begin_body(&mut self) {
        if self.layout.body.is_some() {
            return;
        }
        let stated = &self.analysis.scope.facts.stated_page;
        for &(size, value) in stated {
            self.state.page[size] = Extent::known(value);
        }
        let column = stated.iter().rfind(|(size, _)| matches!(size, Size::ColumnWidth | Size::Line));
        self.state.page.set_column(column.map_or(self.column(), |&(_, width)| Extent::known(width)));
        if self.state.page[Size::Line].value().is_some() {
            self.layout.hidden_by = None;
        } else {
            self.layout.hidden_by.get_or_insert_with(|| "a number of columns that is not certain".into());
        }
        let may_be_moved = Words::MovesEveryLine.all().any(|name| self.analysis.may_assign(name));
        (self.state.is_on_line, self.state.is_hidden) = (!may_be_moved, may_be_moved);
        self.paragraph = super::paragraph::Paragraph::at(Position::Between);
        self.layout.body = Some(self.state.page);
    }

    /// Opens the environment of `kind` that begins at `index`.
    fn enter(&mut self, piece: &Piece, index: usize, kind: Surrounding) -> usize {
        let tokens = self.tokens(piece);
        let Some((name, next)) = tokens.word(index + 1) else { return index + 1 };
        let takes_groups = matches!(kind, Surrounding::Wrap | Surrounding::Columns | Surrounding::Slide)
            || Words::TakesGroup.has(name);
        let start = tokens.delimited(next, b'<').map_or(next, |(_, after)| after);
        let end = if takes_groups { tokens.after_arguments(start) } else { tokens.after_options(start) };
        let groups: Vec<_> =
            tokens.level(start..end).filter_map(|at| tokens.group(at)).map(|group| piece.part(group)).collect();
        let is_float = matches!(kind, Surrounding::Float | Surrounding::WideFloat | Surrounding::Wrap);
        let mut start_inside = Position::AfterHeading;
        if !is_float {
            self.end_paragraph();
            start_inside = self.paragraph.position;
            self.paragraph.position = if kind == Surrounding::Same { Position::Unknown } else { Position::AfterList };
            // These may stand within a paragraph.
            start_inside = if kind == Surrounding::Same { Position::Unknown } else { start_inside };
        }
        self.open(Some(name), Some(start_inside));
        let has_options = tokens.is(start, Kind::Mark(b'['));
        let is_understood = match kind {
            Surrounding::List(inset) => {
                self.narrow(inset.filter(|_| !has_options));
                true
            }
            Surrounding::Slide => {
                self.analysis.scope.packages.may_load("beamer")
                    && !tokens.source(&(start..tokens.after_options(start))).windows(6).any(|word| word == b"shrink")
            }
            _ => self.reshape(kind, &groups).is_some(),
        };
        if matches!(kind, Surrounding::Float | Surrounding::WideFloat) {
            self.state.headroom = self.headroom(piece, index);
        }
        if !is_understood {
            self.state.lose_line();
        }
        self.read_in_doubt(&piece.part(start..end.min(piece.range.end)));
        end
    }

    fn narrow(&mut self, inset: Option<Size>) {
        let page = &mut self.state.page;
        let known = inset.filter(|_| !self.state.is_in_list).and_then(|inset| page[inset].value());
        // A class whose lists leave `\linewidth` as it is narrows them in another way.
        let known = known.filter(|inset| *inset > 0);
        page[Size::Line] =
            known.map_or(page[Size::Line].or_narrower(), |inset| page[Size::Line] - Extent::known(inset));
        page[Size::Indent] = if inset.is_some() { Extent::default() } else { Extent::SOME };
        self.state.is_in_list = true;
    }

    fn reshape(&mut self, kind: Surrounding, arguments: &[Piece]) -> Option<()> {
        let (old, is_slide) = (self.state.page, self.analysis.scope.packages.surely_loads("beamer"));
        let mut page = old;
        match kind {
            Surrounding::Float | Surrounding::WideFloat if is_slide => {}
            Surrounding::Float => page.set_line(old[Size::ColumnWidth]),
            Surrounding::WideFloat => page.set_line(old[Size::TextWidth]),
            Surrounding::Wrap => {
                let width = self.length(arguments.get(1)?).filter(|width| width.least() > 0)?;
                page.set_line(width);
                page[Size::ColumnWidth] = Extent::ANY_LINE;
            }
            Surrounding::Columns => {
                let count = Sp::from(self.spelled(arguments.first()?)?.parse::<u8>().ok().filter(|count| *count > 1)?);
                page.set_column(
                    (old[Size::Line] - old[Size::ColumnSep].map(|gap| gap * (count - 1))).map(|all| all / count),
                );
            }
            Surrounding::Sideways => {
                (self.preamble.has_two_columns == Some(false) && old[Size::TextHeight].value().is_some())
                    .then_some(())?;
                page.set_column(old[Size::TextHeight]);
                page[Size::TextHeight] = old[Size::TextWidth];
            }
            Surrounding::Title => {
                (self.preamble.has_two_columns == Some(false) || old[Size::Line].value().is_none()).then_some(())?;
            }
            Surrounding::Ragged => page.set_ragged(),
            Surrounding::Row => self.state.is_on_line = false,
            _ => {}
        }
        if matches!(kind, Surrounding::Float | Surrounding::WideFloat | Surrounding::Wrap) {
            page[Size::Indent] = Extent::default();
        }
        self.state.page = page;
        Some(())
    }

    /// How tall a picture may be in the float that begins at `index`, unless that holds a space which may be negative.
    fn headroom(&self, piece: &Piece, index: usize) -> Option<Extent> {
        let tokens = self.tokens(piece);
        let inside = index..self.view(piece).structure().end_of(tokens, index)?;
        let has = |wanted: &[u8]| tokens.commands_in(inside.clone()).any(|(_, name)| name == wanted);
        let caption = if has(b"caption") { LEAST_CAPTION } else { 0 };
        (!has(b"vspace") && !has(b"vskip")).then(|| self.state.page[Size::TextHeight] - Extent::known(caption))
    }
}
