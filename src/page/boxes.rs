//! How wide a picture, a box or a frame is, and the line inside it.

use super::extent::{Extent, POINT, Sp};
use super::layout::{Run, Set};
use super::paragraph::{Paragraph, Position};
use super::reading::{Piece, Walk};
use super::things::Thing;
use crate::facts::{Size, ThingKind, ThingQuirk};
use crate::tex::plain_factor;

/// graphicx rounds the factor by which it scales, so that a box may miss its width by this much.
const SCALING_ERROR: Sp = POINT / 2;

impl Walk<'_, '_> {
    /// Puts `thing` on the line. Returns the index at which reading goes on.
    pub fn set(&mut self, piece: &Piece, thing: Thing) -> usize {
        let (page, end, content) = (self.state.page, thing.tokens.end, piece.part(thing.inside(self.tokens(piece))));
        let call = piece.call.and_then(|call| self.calls.get(call)).map(|call| call.outermost);
        let declared = thing.width.clone().and_then(|width| self.length(&piece.part(width)));
        let mut set =
            Set { file: piece.file, thing, call, page, width: Extent::SOME, height: Extent::SOME, inner: Vec::new() };
        let (count, start) = (self.groups.len(), set.thing.tokens.start);
        let is_sure = !self.is_conditional(piece.place(start)) && !self.view(piece).is_in_formula(start);
        self.open(None, Some(Position::LineStart));
        self.state.is_hidden |= !is_sure;
        let width = match set.thing.kind {
            ThingKind::Picture => self.picture(piece, &set.thing).map(|(width, height)| {
                if self.asked == Some(piece.place(start)) {
                    self.layout.asked_picture.push([width.value(), height.value()]);
                }
                set.height = height;
                width
            }),
            ThingKind::Paragraphs => {
                self.paragraphs(&content, declared, set.thing.quirk != Some(ThingQuirk::KeepsTextWidth));
                declared
            }
            ThingKind::Frame => {
                let has_rule = set.thing.quirk != Some(ThingQuirk::NoRule);
                let side = page[Size::FboxSep] + if has_rule { page[Size::FboxRule] } else { Extent::default() };
                let spaces = if [content.range.start, content.range.end]
                    .iter()
                    .any(|&at| self.tokens(piece).follows_space(at))
                {
                    Extent::SOME
                } else {
                    Extent::default()
                };
                Some(self.natural_width(&content, &mut set.inner) + spaces + side + side)
            }
            ThingKind::Table | ThingKind::LongTable | ThingKind::WideTable => {
                let natural = self.table(piece, &mut set);
                if set.thing.kind == ThingKind::WideTable { declared } else { natural }
            }
            ThingKind::Box | ThingKind::Drawing => {
                let width = declared.or_else(|| self.width_of_drawing(piece, &set.thing));
                self.read_in_doubt(&content);
                let is_scaled = set.thing.quirk == Some(ThingQuirk::Scaled);
                width.map(|width| if is_scaled { width - Extent::known(SCALING_ERROR) + Extent::SOME } else { width })
            }
        };
        self.close_to(count);
        self.pay_for_size();
        set.width = width.unwrap_or(Extent::SOME);
        // What follows beamer's `\column` is its content.
        if set.thing.holds_paragraphs() && set.thing.content == end {
            self.state.lose_line();
        }
        if is_sure && end <= piece.range.end {
            self.put(set);
        } else {
            self.paragraph.other(Position::Unknown);
        }
        end
    }

    fn put(&mut self, set: Set) {
        let (page, is_long) = (set.page, set.thing.kind == ThingKind::LongTable);
        let (line, indent) =
            if is_long { (page[Size::Hsize], Extent::default()) } else { (page[Size::Line], page[Size::Indent]) };
        // It may be the last of its paragraph.
        let beside = if is_long || page[Size::ParFill].value() == Some(0) { Extent::default() } else { Extent::SOME };
        let run = Run { things: Vec::new(), line, indent, beside, joint: None, headroom: self.state.headroom };
        if is_long {
            self.end_paragraph();
        }
        self.paragraph.add(set, run);
        if is_long {
            self.end_paragraph();
        }
    }

    /// Reads `content` as paragraphs of this `width`. In a `minipage`, that is the width of the text too.
    pub fn paragraphs(&mut self, content: &Piece, width: Option<Extent>, is_minipage: bool) {
        let count = self.groups.len();
        self.open(None, Some(Position::Between));
        match width.filter(|width| width.least() > 0) {
            Some(width) if is_minipage => {
                self.state.page.set_column(width);
                self.state.page[Size::TextWidth] = width;
            }
            Some(width) => self.state.page.set_line(width),
            None => self.state.lose_line(),
        }
        self.state.page[Size::Indent] = Extent::default();
        self.state.is_on_line = !self.state.is_hidden;
        self.read(content);
        self.close_to(count);
    }

    /// The width of `content` on one line. Its things are added to `things`.
    pub fn natural_width(&mut self, content: &Piece, things: &mut Vec<Set>) -> Extent {
        let count = self.groups.len();
        self.open(None, Some(Position::LineStart));
        self.state.is_on_line = false;
        self.read(content);
        let Paragraph { runs, has_more, makes_room, .. } = std::mem::take(&mut self.paragraph);
        self.close_to(count);
        let more = if has_more || runs.len() > 1 { Extent::SOME } else { Extent::default() };
        let first = things.len();
        things.extend(runs.into_iter().flat_map(|run| run.things).filter(|_| !makes_room));
        things[first..].iter().map(|thing| thing.width).sum::<Extent>() + more
    }

    /// That of a drawing which states it in `\unitlength`, as in `\begin{picture}(width,height)`.
    fn width_of_drawing(&self, piece: &Piece, drawing: &Thing) -> Option<Extent> {
        let tokens = self.tokens(piece);
        let width =
            tokens.items(drawing.argument.clone()).next().filter(|_| drawing.quirk == Some(ThingQuirk::Sized))?;
        let factor = plain_factor(str::from_utf8(tokens.source(&width)).ok()?)?;
        let unit = self.state.page[Size::UnitLength].value()?.try_into().ok()?;
        Some(Extent::known(factor.times(unit).ok()?.sp().into()))
    }
}
