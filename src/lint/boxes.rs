//! The boxes of a stated width that stand on a line.

use std::ops::Range;

use super::line::{Line, stands_on_line};
use crate::facts::Words;
use crate::prove::FileInDocument;
use crate::syntax::{Argument, Signature};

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
    /// The boxes of a file that stand directly on a line of the page, in order.
    pub fn on_line(view: FileInDocument) -> Vec<Self> {
        let mut calls: Vec<_> = view.sites().of(view.file).iter().map(|candidate| candidate.call.token).collect();
        calls.sort_unstable();
        calls.dedup();
        let boxes = calls.into_iter().filter_map(|call| Some(Self::bare(view, call)?.with_frame(view)));
        boxes.filter(|found| stands_on_line(view, found.tokens.start)).collect()
    }

    fn with_frame(self, view: FileInDocument) -> Self {
        let (tokens, frame) = (view.tokens(), self.tokens.start.wrapping_sub(2));
        let is_framed = tokens.is_named(frame, "fbox") && tokens.group(frame + 1) == Some(self.tokens.clone());
        if is_framed && view.scope().is_intact(b"fbox") {
            Self { tokens: frame..self.tokens.end + 1, framed: true, ..self }
        } else {
            self
        }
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
            let is_harmless = |(key, value): (&[u8], Argument)| {
                key == b"width"
                    || Words::KeepsPictureWidth.has(if key.is_empty() { tokens.source(&value.tokens) } else { key })
            };
            (tokens.entries(width.clone()).all(is_harmless) && view.scope().uses(b"setkeys").is_empty())
                .then_some(())?;
            width = tokens.keys(width).filter(|(key, _)| *key == b"width").last()?.1.tokens;
        }
        view.sites().around(view.place(width.start))?;
        let end = if is_environment { view.structure().end_of(tokens, index)? } else { call.end? };
        Some(Self { tokens: index..end, width, framed: false })
    }

    pub fn size(&self, line: Line) -> Option<i64> {
        let frame = if self.framed { 2 * (line.small("fboxsep")? + line.small("fboxrule")?) } else { 0 };
        Some(line.length(self.width.clone())? + frame)
    }
}
