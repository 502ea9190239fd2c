//! All the sizes of the page at one moment.

use std::ops::{Index, IndexMut};

use super::extent::{Extent, POINT};
use crate::facts::Size;
use crate::tex::{Scaled, Value};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page([Extent; Size::ALL.len()]);

impl Page {
    pub const UNKNOWN: Self = {
        let (mut sizes, mut at) = ([Extent::SOME; Size::ALL.len()], 0);
        while at < sizes.len() {
            sizes[at] = unknown(Size::ALL[at].0);
            at += 1;
        }
        Self(sizes)
    };

    /// The page of a class that is not measured. It is taken to leave a third of the usual space around cells and frames.
    pub(super) fn of_unknown_class() -> Self {
        let mut page = Self::UNKNOWN;
        (page[Size::TabColSep], page[Size::FboxSep]) = (Extent::at_least(2 * POINT), Extent::at_least(POINT));
        page
    }

    /// The value of the register `name`, if it is a size of the page that is known.
    pub fn register(&self, name: &[u8]) -> Option<Value> {
        // These are glue or follow the font, and are only kept for what the walk does with them.
        let size = Size::of_register(name)
            .filter(|size| !matches!(size, Size::BaselineSkip | Size::Indent | Size::ParFill))?;
        Scaled::new(self[size].value()?).ok().map(Value::from)
    }

    pub(super) fn forget(&mut self, sizes: impl IntoIterator<Item = Size>) {
        sizes.into_iter().for_each(|size| self[size] = unknown(size));
    }

    /// Lines are centred or ragged from here on.
    pub(super) fn set_ragged(&mut self) {
        (self[Size::Indent], self[Size::ParFill]) = Default::default();
    }

    pub(super) fn set_line(&mut self, width: Extent) {
        (self[Size::Line], self[Size::Hsize]) = (width, width);
    }

    pub(super) fn set_column(&mut self, width: Extent) {
        self[Size::ColumnWidth] = width;
        self.set_line(width);
    }

    pub(super) fn in_common(mut self, other: Self) -> Self {
        let differing = Size::ALL.map(|(size, ..)| (self[size] != other[size]).then_some(size));
        self.forget(differing.into_iter().flatten());
        self
    }
}

/// What a box, a column or a list may change.
pub(super) const WIDTHS: [Size; 4] = [Size::TextWidth, Size::ColumnWidth, Size::Line, Size::Hsize];
/// What a change of the layout may change.
pub(super) const LAYOUT: [Size; 9] = [
    Size::TextWidth,
    Size::ColumnWidth,
    Size::Line,
    Size::Hsize,
    Size::ColumnSep,
    Size::TextHeight,
    Size::PaperWidth,
    Size::PaperHeight,
    Size::HeadHeight,
];

const fn unknown(size: Size) -> Extent {
    match size {
        Size::TextWidth
        | Size::ColumnWidth
        | Size::Line
        | Size::Hsize
        | Size::TextHeight
        | Size::PaperWidth
        | Size::PaperHeight => Extent::ANY_LINE,
        _ => Extent::SOME,
    }
}

impl Index<Size> for Page {
    type Output = Extent;

    fn index(&self, size: Size) -> &Extent {
        &self.0[size as usize]
    }
}

impl IndexMut<Size> for Page {
    fn index_mut(&mut self, size: Size) -> &mut Extent {
        &mut self.0[size as usize]
    }
}
