//! Gives geometry the keys that stand in the document, and takes the page from it.

use super::extent::Extent;
use super::layout::Remark;
use super::reading::{Piece, Walk};
use crate::facts::Size;
use crate::scope::Place;
use crate::syntax::readable;

impl Walk<'_, '_> {
    /// `\geometry`, or with `is_new` `\newgeometry`, which forgets all but the paper and lasts for a while.
    pub fn call_geometry(&mut self, piece: &Piece, index: usize, is_new: bool) {
        let (place, keys) = (piece.place(index), self.tokens(piece).group(index + 1));
        let is_sure = self.is_lasting(place) && is_new == self.layout.body.is_some();
        match (keys.filter(|_| is_sure), self.preamble.geometry.clone()) {
            (Some(keys), Some(old)) if is_new => {
                self.preamble.geometry = Some(old.afresh());
                self.apply_geometry(&piece.part(keys), place);
                self.state.page.set_column(self.column());
                self.preamble.geometry = Some(old);
            }
            (Some(keys), Some(_)) => self.apply_geometry(&piece.part(keys), place),
            _ => {
                self.preamble.geometry = self.preamble.geometry.take().filter(|_| is_new);
                self.lose_page(place);
            }
        }
    }

    pub fn apply_geometry(&mut self, keys: &Piece, place: Place) {
        let (Some(mut geometry), tokens) = (self.preamble.geometry.take(), self.tokens(keys)) else { return };
        let was_over_specified = geometry.over_specified();
        for (key, value) in tokens.entries(keys.range.clone()).filter(|(_, value)| !value.tokens.is_empty()) {
            let (key, written) = (readable(key), readable(tokens.source(&value.tokens)));
            let mut items =
                tokens.items(value.tokens).map(|item| self.length(&keys.part(item)).and_then(Extent::value));
            let first = items.next().flatten();
            let lengths = [first, items.next().unwrap_or(first)];
            let (key, written) = if key.is_empty() { (written, String::new()) } else { (key, written) };
            match &*key {
                "columnsep" => self.assign(Size::ColumnSep, first.map(Extent::known)),
                "head" | "headheight" | "nohead" | "noheadfoot" => {
                    self.assign(Size::HeadHeight, first.map(Extent::known));
                }
                "twocolumn" | "onecolumn" => {
                    self.preamble.has_two_columns = written.is_empty().then_some(key == "twocolumn");
                }
                _ if geometry.take(&key, &written, lengths).is_some() => {}
                _ => return self.hide_page(format!("geometry's key `{key}` at {}", self.analysis.scope.locate(place))),
            }
        }
        if self.state.page[Size::PaperWidth].value().is_some() && self.layout.body.is_none() {
            self.layout.hidden_by = Some(format!("geometry's keys at {}", self.analysis.scope.locate(place)));
        }
        for (size, value) in geometry.sizes() {
            self.assign(size, value.filter(|value| *value > 0).map(Extent::known));
        }
        let newly = geometry.over_specified().into_iter().find(|size| !was_over_specified.contains(size));
        self.layout.remarks.extend(newly.map(|size| (place, Remark::OverSpecified(size))));
        self.preamble.geometry = Some(geometry);
    }
}
