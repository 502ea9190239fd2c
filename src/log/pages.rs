//! The boxes that TeX ships out, and whether two sets of them look the same.

use std::hash::{DefaultHasher, Hasher};

use bstr::ByteSlice;

/// TeX prints sizes with at most five decimals, so they are kept in these parts of a point.
const PARTS_PER_POINT: f64 = 100_000.0;

/// What the numbers in a line of a listing are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Numbers {
    /// Printed text, or the factors that scale a picture. The tolerance is not for them.
    #[default]
    Text,
    /// Those with a point are sizes.
    Sizes,
    /// All are sizes: drawing commands write `0` where TeX writes `0.0`.
    Coordinates,
    /// It is source text, which is meant to differ. What that typesets shows in the next run.
    Source,
}

/// How the items of a listing begin. Any other is a character or a word.
const ITEMS: [(&str, Numbers); 19] = [
    ("hbox(", Numbers::Sizes),
    ("vbox(", Numbers::Sizes),
    ("unsetbox(", Numbers::Sizes),
    ("rule(", Numbers::Sizes),
    ("norule(", Numbers::Sizes),
    ("image(", Numbers::Sizes),
    ("box(", Numbers::Sizes),
    ("glue", Numbers::Sizes),
    ("kern", Numbers::Sizes),
    ("mathon", Numbers::Sizes),
    ("mathoff", Numbers::Sizes),
    ("leaders", Numbers::Sizes),
    ("cleaders", Numbers::Sizes),
    ("xleaders", Numbers::Sizes),
    ("write", Numbers::Source),
    ("mark", Numbers::Source),
    ("pdfsetmatrix", Numbers::Text),
    ("pdf", Numbers::Coordinates),
    ("special", Numbers::Coordinates),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    /// Digests of all of it, and of all but its sizes.
    whole: DefaultHasher,
    things: DefaultHasher,
    sizes: Vec<f64>,
    /// Those of the last item, which may go on in the next line.
    numbers: Numbers,
}

/// How deep in its box the item in `line` lies, and the item after its backslash. `None` if no item begins there.
pub(super) fn item(line: &[u8]) -> Option<(usize, &[u8])> {
    let depth = line.iter().take_while(|byte| b".|".contains(byte)).count();
    Some((depth, line[depth..].strip_prefix(b"\\")?))
}

impl Page {
    /// Adds a line of TeX's listing of the page.
    pub fn add(&mut self, line: &[u8]) {
        let (depth, text) = item(line).unwrap_or((0, line));
        if text.len() < line.len() {
            let known = ITEMS.iter().find(|(start, _)| text.starts_with(start.as_bytes()));
            self.numbers = known.map_or(Numbers::Text, |&(_, numbers)| numbers);
        }
        if self.numbers == Numbers::Source {
            return;
        }
        self.whole.write(line);
        self.things.write_usize(depth);
        // A box's glue setting follows from the sizes in it, and appears as soon as they miss its own by 1sp.
        let (before, setting) =
            text.split_once_str(", glue set ").filter(|_| self.numbers == Numbers::Sizes).unwrap_or((text, b""));
        self.add_text(before);
        self.add_text(setting.find_byte(b',').map_or(&[][..], |comma| &setting[comma..]));
    }

    /// Adds a line of sizes that is no part of a listing.
    pub fn add_sizes(&mut self, line: &[u8]) {
        self.numbers = Numbers::Sizes;
        self.add(line);
    }

    fn add_text(&mut self, text: &[u8]) {
        let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
        for part in text.chunk_by(|a, b| is_numeric(a) == is_numeric(b)) {
            let may_be_size = match self.numbers {
                Numbers::Sizes => part.contains(&b'.'),
                numbers => numbers == Numbers::Coordinates,
            };
            match part.to_str().ok().filter(|_| may_be_size && is_numeric(&part[0])).and_then(|size| size.parse().ok())
            {
                Some(size) => self.sizes.push(size),
                None => self.things.write(part),
            }
        }
    }

    /// Whether `other` has the same things in the same order, and no size is off by more than `tolerance` points.
    pub fn looks_like(&self, other: &Self, tolerance: f64) -> bool {
        let is_near = |(a, b): (&f64, &f64)| ((a - b).abs() * PARTS_PER_POINT).round() <= tolerance * PARTS_PER_POINT;
        let has_same_things = self.things.finish() == other.things.finish() && self.sizes.len() == other.sizes.len();
        self.whole.finish() == other.whole.finish()
            || (tolerance > 0.0 && has_same_things && self.sizes.iter().zip(&other.sizes).all(is_near))
    }
}

/// The number, from 1, of the first page that does not look the same in both.
pub(crate) fn first_difference(old: &[Page], new: &[Page], tolerance: f64) -> Option<usize> {
    let differs =
        |&page: &usize| !old.get(page).zip(new.get(page)).is_some_and(|(old, new)| old.looks_like(new, tolerance));
    (0..old.len().max(new.len())).find(differs).map(|page| page + 1)
}
