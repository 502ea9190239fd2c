//! The boxes of a stated width that stand on a line.

use std::ops::Range;

use super::line::{Line, after_environment};
use crate::rewrite::FileInDocument;
use crate::syntax::{Kind, Signature};

/// Each command or environment that makes such a box, with its signature and the place of the width in it.
const BOXES: [(&str, &str, usize); 7] = [
    ("minipage", "o o o m", 3),
    ("subfigure", "o o o m", 3),
    ("tabularx", "m", 0),
    (r"\parbox", "o o o m m", 3),
    (r"\framebox", "o o m", 0),
    (r"\rule", "o m m", 1),
    (r"\includegraphics", "s o m", 1),
];

#[derive(Clone, Debug)]
pub(super) struct FixedBox {
    /// All its tokens, and those of its width.
    pub tokens: Range<usize>,
    pub width: Range<usize>,
    /// Whether `\fbox` is around it.
    pub framed: bool,
}

impl FixedBox {
    /// The box that begins at `index`, if one does.
    pub fn at(view: FileInDocument, index: usize) -> Option<Self> {
        let tokens = view.tokens();
        if !tokens.is_named(index, "fbox") {
            return Self::bare(view, index);
        }
        let inside = tokens.group(index + 1).filter(|_| view.scope().is_intact(b"fbox"))?;
        let inner = Self::bare(view, inside.start).filter(|inner| inner.tokens.end == inside.end)?;
        Some(Self { tokens: index..inside.end + 1, framed: true, ..inner })
    }

    fn bare(view: FileInDocument, index: usize) -> Option<Self> {
        let tokens = view.tokens();
        let is_environment = tokens.is_named(index, "begin");
        let (name, next) = if is_environment { tokens.word(index + 1)? } else { (tokens.bytes(index), index + 1) };
        let &(known, signature, slot) = BOXES.iter().find(|(known, ..)| known.as_bytes() == name)?;
        let call = tokens.call(next, &Signature::parse(signature.as_bytes())?, false);
        let mut width = call.get(slot)?.tokens.clone();
        if known == r"\includegraphics" {
            // Any other key may turn or shrink the picture.
            let is_alone =
                !width.clone().any(|at| tokens.is(at, Kind::Mark(b','))) && view.scope().uses(b"setkeys").is_empty();
            width = tokens.keys(width).find(|(key, _)| *key == b"width" && is_alone)?.1.tokens;
        }
        view.sites().around(view.place(width.start))?;
        let end = if is_environment { after_environment(view, index)? } else { call.end? };
        Some(Self { tokens: index..end, width, framed: false })
    }

    pub fn size(&self, line: Line) -> Option<i64> {
        let frame = if self.framed { 2 * (line.small("fboxsep")? + line.small("fboxrule")?) } else { 0 };
        Some(line.length(self.width.clone())? + frame)
    }
}
