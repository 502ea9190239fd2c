//! The boxes that TeX ships out, and whether two sets of them look the same.

use std::hash::{DefaultHasher, Hasher};

use bstr::ByteSlice;

/// TeX prints sizes with at most five decimals, so they are kept in these parts of a point.
const PARTS_PER_POINT: f64 = 100_000.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Page {
    /// Digests of all of it, and of all but its sizes.
    whole: DefaultHasher,
    things: DefaultHasher,
    sizes: Vec<f64>,
}

impl Page {
    /// Adds a line of TeX's listing of the page.
    pub fn add(&mut self, line: &[u8]) {
        let node = &line[line.iter().take_while(|byte| b".|".contains(byte)).count()..];
        // These hold source text, which is meant to differ. What it typesets shows in the second run.
        if node.starts_with(br"\write") || node.starts_with(br"\mark") {
            return;
        }
        self.whole.write(line);
        self.things.write_usize(line.len() - node.len());
        // The factors that scale a picture are no sizes, so the tolerance is not for them.
        if node.starts_with(br"\pdfsetmatrix") {
            return self.things.write(node);
        }
        // A box's glue setting follows from the sizes in it, and appears as soon as they miss its own by 1sp.
        let (before, setting) = node.split_once_str(", glue set ").unwrap_or((node, b""));
        let after = setting.find_byte(b',').map_or(&[][..], |comma| &setting[comma..]);
        // Drawing commands write `0` where TeX writes `0.0`.
        let is_drawing = node.starts_with(br"\pdf") || node.starts_with(br"\special");
        self.add_text(before, is_drawing);
        self.add_text(after, is_drawing);
    }

    fn add_text(&mut self, text: &[u8], whole_numbers_are_sizes: bool) {
        let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
        for part in text.chunk_by(|a, b| is_numeric(a) == is_numeric(b)) {
            let may_be_size = is_numeric(&part[0]) && (whole_numbers_are_sizes || part.contains(&b'.'));
            match part.to_str().ok().filter(|_| may_be_size).and_then(|number| number.parse().ok()) {
                Some(size) => self.sizes.push(size),
                None => self.things.write(part),
            }
        }
    }

    /// Whether `other` has the same things in the same order, and no size is off by more than `tolerance` points.
    fn looks_like(&self, other: &Self, tolerance: f64) -> bool {
        let is_near = |(a, b): (&f64, &f64)| ((a - b).abs() * PARTS_PER_POINT).round() <= tolerance * PARTS_PER_POINT;
        let has_same_things = self.things.finish() == other.things.finish() && self.sizes.len() == other.sizes.len();
        self.whole.finish() == other.whole.finish()
            || (tolerance > 0.0 && has_same_things && self.sizes.iter().zip(&other.sizes).all(is_near))
    }
}

/// The number, from 1, of the first page that does not look the same in both.
pub(super) fn first_difference(old: &[Page], new: &[Page], tolerance: f64) -> Option<usize> {
    let differs =
        |&page: &usize| !old.get(page).zip(new.get(page)).is_some_and(|(old, new)| old.looks_like(new, tolerance));
    (0..old.len().max(new.len())).find(differs).map(|page| page + 1)
}
