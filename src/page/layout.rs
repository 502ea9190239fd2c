//! What the walk finds.

use super::extent::{Extent, Sp};
use super::graphics::PictureFile;
use super::sizes::Page;
use super::things::Thing;
use crate::scope::{FileId, Place};
use crate::syntax::Span;

/// Gives the picture whose file has this name, from the folder of the main file.
pub(crate) type Pictures<'a> = &'a dyn Fn(&str) -> Option<PictureFile>;

#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// At `\begin{document}`.
    pub body: Option<Page>,
    /// Why the width of the text is not known there.
    pub hidden_by: Option<String>,
    /// The runs of each paragraph that nothing moves into the margin on purpose.
    pub paragraphs: Vec<Vec<Run>>,
    pub remarks: Vec<(Place, Remark)>,
    /// Each time that the walk comes to the place that it is asked about: the page, and the size of a picture there.
    pub(super) at_asked_place: Vec<Page>,
    pub(super) asked_picture: Vec<[Option<Sp>; 2]>,
}

/// A thing where it is set.
#[derive(Clone, Debug)]
pub(crate) struct Set {
    pub file: FileId,
    pub thing: Thing,
    /// If it stands in a macro, the call in the running text.
    pub call: Option<Place>,
    pub page: Page,
    pub width: Extent,
    pub height: Extent,
    pub inner: Vec<Set>,
}

/// Things side by side, with no place for a line break between them.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub things: Vec<Set>,
    pub line: Extent,
    pub indent: Extent,
    /// What else is on its line.
    pub beside: Extent,
    /// If only spaces stand between it and the run before, those of them that cannot shrink to nothing.
    pub joint: Option<Vec<(FileId, Span)>>,
    /// In a float, how tall it may be.
    pub headroom: Option<Extent>,
}

/// A setting that does not do what it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    /// geometry has both margins and this size of the body.
    OverSpecified(&'static str),
    GeometryTwice,
    BaselineInPreamble,
    TextWidthInBody,
}
