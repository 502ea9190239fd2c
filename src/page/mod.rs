//! The page as a value that changes along the document, and the boxes that stand on its lines. One walk goes through
//! the document in the order in which TeX reads it, with TeX's groups, and through the author's macros.

mod boxes;
mod classes;
mod commands;
mod environments;
mod extent;
mod geometry;
mod geometry_calls;
mod graphics;
mod layout;
mod loading;
mod paragraph;
mod pictures;
mod reading;
mod sizes;
mod tables;
mod things;
mod walk;

pub(crate) use extent::{Extent, POINT, Sp};
pub(crate) use graphics::PictureFile;
pub(crate) use layout::{Layout, Pictures, Remark, Run, Set};
pub(crate) use sizes::Page;
pub(crate) use things::Thing;

use crate::prove::Analysis;
use crate::scope::Place;

pub(crate) fn layout(analysis: &Analysis, pictures: Pictures) -> Layout {
    walk::Walk::new(analysis, pictures, None).through_document()
}

/// The page where the command at `place` runs, as far as it is the same each time.
pub(crate) fn page_at(analysis: &Analysis, place: Place) -> Page {
    let pages = walk::Walk::new(analysis, &|_| None, Some(place)).through_document().at_asked_place;
    pages.into_iter().reduce(Page::in_common).unwrap_or(Page::UNKNOWN)
}

/// The width and height at which the `\includegraphics` at `place` prints its picture, if they are always the same.
pub(crate) fn printed_size(analysis: &Analysis, pictures: Pictures, place: Place) -> Option<[Sp; 2]> {
    let sizes = walk::Walk::new(analysis, pictures, Some(place)).through_document().asked_picture;
    let [width, height] = *sizes.first().filter(|first| sizes.iter().all(|size| size == *first))?;
    Some([width?, height?])
}
