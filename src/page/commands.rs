//! The commands that act on the paragraph or set the page.

use super::extent::Extent;
use super::layout::Remark;
use super::paragraph::Position;
use super::reading::{Piece, Walk};
use super::sizes::{LAYOUT, WIDTHS};
use crate::facts::{Action, Role, Size, Words, role};
use crate::prove::RegisterUse;
use crate::scope::Place;
use crate::syntax::{Kind, readable};

impl Walk<'_, '_> {
    /// Returns the index at which reading goes on.
    pub fn act(&mut self, piece: &Piece, index: usize, action: Action) -> usize {
        let (tokens, place) = (self.tokens(piece), piece.place(index));
        let end = match action {
            Action::Ragged | Action::Stretch | Action::Declaration | Action::Open | Action::OpenBox | Action::Close => {
                index + 1
            }
            Action::Mode => return self.mode(piece, index),
            Action::Set | Action::Add => return self.set_length(piece, index, action == Action::Add),
            _ if Words::Declaration.has(tokens.name(index).unwrap_or_default()) => index + 1,
            Action::NewLine | Action::Item | Action::OneColumn | Action::TwoColumns => tokens.after_options(index + 1),
            _ => tokens
                .mandatory(tokens.after_options(index + 1))
                .filter(|(argument, _)| tokens.is(argument.tokens.start - 1, Kind::Open))
                .map_or(index + 1, |(_, end)| end),
        };
        match action {
            Action::Ragged => {
                let none = (!self.is_conditional(place)).then(Extent::default);
                self.assign(Size::Indent, none);
                self.assign(Size::ParFill, none);
            }
            Action::Par | Action::Heading | Action::Item => {
                self.end_paragraph();
                self.paragraph.position = match action {
                    Action::Heading => Position::AfterHeading,
                    Action::Item if end > index + 1 => Position::Within,
                    Action::Item => Position::LineStart,
                    _ => self.paragraph.position,
                };
            }
            Action::NewLine if tokens.is_named(index, "noindent") && self.paragraph.position == Position::Within => {}
            Action::NewLine => self.paragraph.other(Position::LineStart),
            Action::Stretch => self.paragraph.space(None),
            Action::Open => self.open(None, None),
            Action::OpenBox => {
                self.open(None, Some(Position::Unknown));
                self.state.lose_line();
            }
            Action::Close if self.groups.last().is_some_and(|group| group.name.is_none() && !group.is_doubtful) => {
                self.close_to(self.groups.len() - 1);
            }
            Action::OneColumn | Action::TwoColumns => self.set_columns(place, action == Action::TwoColumns),
            Action::Geometry | Action::NewGeometry => self.call_geometry(piece, index, action == Action::NewGeometry),
            Action::RestoreGeometry => match self.layout.body.filter(|_| self.is_lasting(place)) {
                Some(body) => LAYOUT.into_iter().for_each(|size| self.state.page[size] = body[size]),
                None => self.lose_page(place),
            },
            Action::GraphicsPath => {
                let folders =
                    tokens.level(tokens.group(index + 1).unwrap_or_default()).filter_map(|at| tokens.group(at));
                self.preamble.graphics_path = folders.map(|folder| readable(tokens.source(&folder))).collect();
            }
            Action::Reshapes => self.lose_page(place),
            Action::SetsLists => self.change_globally(|page| page.forget(Size::LISTS)),
            _ => {}
        }
        self.read_in_doubt(&piece.part(index + 1..end.min(piece.range.end)));
        end
    }

    /// beamer runs the argument of `\mode<presentation>` where it stands.
    fn mode(&mut self, piece: &Piece, index: usize) -> usize {
        let tokens = self.tokens(piece);
        let modes =
            tokens.delimited(index + 1, b'<').filter(|(modes, _)| tokens.source(&modes.tokens) == b"presentation");
        match modes.and_then(|(_, next)| tokens.group(next)).filter(|_| self.analysis.scope.packages.asks_for("beamer"))
        {
            Some(inside) => {
                self.read(&piece.part(inside.clone()));
                inside.end + 1
            }
            None => self.unknown(piece, index, b"mode"),
        }
    }

    /// The command at `place` changes the page in a way that is not followed.
    pub fn lose_page(&mut self, place: Place) {
        let scope = &self.analysis.scope;
        self.hide_page(format!(
            "`{}` at {}",
            readable(scope.files[place.file].bytes(place.token)),
            scope.locate(place)
        ));
    }

    pub fn hide_page(&mut self, cause: String) {
        self.blame(cause);
        self.change_globally(|page| page.forget(LAYOUT));
    }

    /// Notes what is about to make the width of the text unknown.
    pub fn blame(&mut self, cause: String) {
        if self.layout.body.is_none()
            && (self.state.page[Size::TextWidth].value().is_some() || self.layout.hidden_by.is_none())
        {
            self.layout.hidden_by = Some(cause);
        }
    }

    fn set_columns(&mut self, place: Place, is_two: bool) {
        let is_sure = self.is_lasting(place) || self.preamble.has_two_columns == Some(is_two);
        self.preamble.has_two_columns = is_sure.then_some(is_two);
        self.end_paragraph();
        if self.is_lasting(place) {
            self.state.page.set_column(self.column());
        } else if !is_sure {
            self.change_globally(|page| page.set_column(page[Size::TextWidth].or_narrower()));
        }
    }

    pub fn column(&self) -> Extent {
        let (text, gap) = (self.state.page[Size::TextWidth], self.state.page[Size::ColumnSep]);
        match self.preamble.has_two_columns {
            Some(true) => (text - gap).map(|both| both / 2),
            None if text.value().is_some() => text.or_narrower(),
            _ => text,
        }
    }

    fn set_length(&mut self, piece: &Piece, index: usize, adds: bool) -> usize {
        let tokens = self.tokens(piece);
        let Some((target, next)) = tokens.mandatory(index + 1) else { return index + 1 };
        let Some((value, end)) = tokens.mandatory(next) else { return next };
        let name = tokens.name(target.tokens.end.wrapping_sub(1)).unwrap_or_default();
        if let Some(size) = Size::of_register(name) {
            let value = self.length(&piece.part(value.tokens));
            self.change(
                piece,
                index,
                size,
                value.map(|value| if adds { self.state.page[size] + value } else { value }),
            );
        } else if Words::MovesLine.has(name) {
            self.state.is_on_line = false;
        } else if crate::facts::action(name) == Some(Action::SetsLists) {
            self.change_globally(|page| page.forget(Size::LISTS));
        }
        end
    }

    /// The register `size` stands at `index`, perhaps as in `\textwidth=15cm`.
    pub fn register(&mut self, piece: &Piece, index: usize, size: Size) -> usize {
        let tokens = self.tokens(piece);
        let usage = self.analysis.register_use(piece.place(index), tokens.name(index).unwrap_or_default());
        let is_plain =
            matches!(usage, RegisterUse::Primitive(_)) && tokens.taker_of(index).and_then(role) != Some(Role::Advance);
        let start = index + 1 + usize::from(tokens.is(index + 1, Kind::Mark(b'=')));
        // The value is a number with its unit, which may be a register; or a register alone.
        let ends = [start + 2, start + 1].into_iter().filter(|&end| is_plain && end <= piece.range.end);
        let value = ends
            .filter(|&end| end == start + 1 || tokens.is(start, Kind::Text))
            .find_map(|end| Some((self.length(&piece.part(start..end))?, end)));
        if usage.assigns() {
            self.change(piece, index, size, value.map(|(value, _)| value));
        }
        if value.is_none() {
            self.paragraph.other(Position::Unknown);
        }
        value.map_or(index + 1, |(_, end)| end)
    }

    /// The command at `index` assigns `value` to `size`.
    fn change(&mut self, piece: &Piece, index: usize, size: Size, value: Option<Extent>) {
        let (tokens, place) = (self.tokens(piece), piece.place(index));
        self.pay_for_size();
        let is_global = (1..=2).any(|steps| tokens.name_before(index, steps) == Some(b"global"));
        let value = value.filter(|_| !is_global && !self.is_conditional(place));
        if size == Size::TextWidth && (value.and_then(Extent::value).is_none() || !self.groups.is_empty()) {
            self.blame(format!("the assignment at {}", self.analysis.scope.locate(place)));
        }
        if self.is_lasting(place)
            && piece.call.is_none()
            && self.analysis.scope.is_whole()
            && !self.view(piece).source().package
        {
            match (size, self.layout.body) {
                (Size::BaselineSkip, None) => self.layout.remarks.push((place, Remark::BaselineInPreamble)),
                (Size::TextWidth, Some(_)) => self.layout.remarks.push((place, Remark::TextWidthInBody)),
                _ => {}
            }
        }
        if is_global {
            self.change_globally(|page| page.forget([size]));
        }
        self.assign(size, value);
        // Lines are broken at `\hsize`, which LaTeX keeps in step with `\linewidth` unless an author sets one of them.
        if self.layout.body.is_some() && WIDTHS.contains(&size) && size != Size::TextWidth {
            self.state.is_on_line = false;
        }
    }
}
