//! The size at which `\includegraphics` prints a picture.

use super::extent::{Extent, POINT, Sp};
use super::reading::{Piece, Walk};
use super::things::Thing;
use crate::facts::Words;
use crate::syntax::{Kind, readable};
use crate::tex::{plain_factor, plain_length};

/// The width and the height, as far as they are known.
type Sides = [Option<Extent>; 2];

/// The keys since the last `angle`.
#[derive(Default)]
struct Wanted {
    sides: [Option<Extent>; 2],
    keeps_ratio: bool,
}

impl Wanted {
    fn apply(&mut self, [width, height]: Sides) -> Sides {
        let along = |wanted: Extent, from: Option<Extent>, to: Option<Extent>| {
            let (from, to) = (from.filter(|from| from.least() > 0)?, to?);
            Some(wanted.with(to, Sp::saturating_mul).with(from, |product, from| product / from))
        };
        match std::mem::take(&mut self.sides) {
            [None, None] => [width, height],
            [Some(wanted), None] => [Some(wanted), along(wanted, width, height)],
            [None, Some(wanted)] => [along(wanted, height, width), Some(wanted)],
            [Some(wide), Some(tall)] if self.keeps_ratio => {
                let smaller = |own: Extent, other: Option<Extent>| Some(own.with(other?, Ord::min));
                [smaller(wide, along(tall, height, width)), smaller(tall, along(wide, width, height))]
            }
            both => both,
        }
    }
}

impl Walk<'_, '_> {
    /// Its width and height.
    pub fn picture(&self, piece: &Piece, thing: &Thing) -> Option<(Extent, Extent)> {
        // `\setkeys{Gin}` gives every picture keys that are not in sight.
        let scope = &self.analysis.scope;
        scope
            .uses(b"setkeys")
            .iter()
            .all(|call| scope.files[call.file].word(call.token + 1).is_some_and(|(family, _)| family != b"Gin"))
            .then_some(())?;
        let mut keys = piece.part(thing.argument.clone());
        while keys.range.len() == 1 && self.tokens(&keys).is(keys.range.start, Kind::Parameter) {
            keys = self.argument(&keys, keys.range.start)?;
        }
        let tokens = self.tokens(&keys);
        let entries = tokens.entries(keys.range.clone()).filter(|(_, value)| !value.tokens.is_empty());
        let entries: Vec<_> = entries
            .map(|(key, value)| {
                (readable(if key.is_empty() { tokens.source(&value.tokens) } else { key }), keys.part(value.tokens))
            })
            .collect();
        let value_of = |wanted: &str| entries.iter().rfind(|(key, _)| key == wanted).map(|(_, value)| value);
        let needs_file =
            value_of("width").is_none() || self.state.headroom.is_some() || entries.len() > 1 || self.asked.is_some();
        let natural = needs_file
            .then(|| self.find_picture(&self.spelled(&piece.part(thing.inside(self.tokens(piece))))?))
            .flatten();
        let mut sides = natural.filter(|_| value_of("page").is_none()).map_or([None; 2], |natural| natural.map(Some));
        let (mut wanted, mut is_turned) =
            (Wanted { keeps_ratio: value_of("keepaspectratio").is_some(), ..Wanted::default() }, false);
        if let Some(trim) = value_of("trim") {
            let cut = self.spelled(trim).and_then(|text| trimmed(&text));
            sides = [0, 1].map(|side| Some(sides[side]? - Extent::known(cut?[side])));
        }
        for (key, value) in &entries {
            match &**key {
                "width" => wanted.sides[0] = Some(self.length(value)?),
                // A turned picture may hang below its line, and `height` is only what is above.
                "height" if is_turned => return None,
                "height" | "totalheight" => wanted.sides[1] = Some(self.length(value)?),
                "scale" => {
                    let factor = plain_factor(&self.spelled(value)?)?;
                    let times = |side: Extent| {
                        factor
                            .times(side.least().try_into().ok()?)
                            .ok()
                            .map(|new| side.map(|size| size - side.least() + Sp::from(new.sp())))
                    };
                    sides = sides.map(|side| times(side?));
                }
                "angle" => {
                    let degrees: u16 = self
                        .spelled(value)?
                        .trim_start_matches('-')
                        .parse()
                        .ok()
                        .filter(|degrees| degrees % 90 == 0)?;
                    sides = wanted.apply(sides);
                    sides.rotate_left(usize::from(!degrees.is_multiple_of(180)));
                    is_turned |= degrees != 0;
                }
                "keepaspectratio" if self.spelled(value)? != "false" => {}
                "viewport" => sides = [None; 2],
                key if Words::KeepsPictureWidth.has(key) => {}
                _ => return None,
            }
        }
        let [width, height] = wanted.apply(sides);
        Some((width.unwrap_or(Extent::SOME), height.unwrap_or(Extent::SOME)))
    }

    /// Looks for it as graphics does: each ending in turn, in each folder of `\graphicspath`.
    fn find_picture(&self, name: &str) -> Option<[Extent; 2]> {
        let has_ending = Words::PictureEnding.all().any(|ending| name.ends_with(ending));
        (has_ending || self.analysis.scope.uses(b"DeclareGraphicsExtensions").is_empty()).then_some(())?;
        let endings: Vec<_> = if has_ending { vec![""] } else { Words::PictureEnding.all().collect() };
        let folders = || std::iter::once("").chain(self.preamble.graphics_path.iter().map(String::as_str));
        let name = name.replace(['{', '}', '"'], "");
        endings
            .iter()
            .find_map(|ending| folders().find_map(|folder| (self.pictures)(&format!("{folder}{name}{ending}"))))?
            .sides
    }
}

/// How much `trim=left bottom right top` takes off the width and the height. A bare number is in `bp`.
fn trimmed(text: &str) -> Option<[Sp; 2]> {
    let amounts =
        text.split_whitespace().map(|amount| plain_length(amount).or_else(|| plain_length(&format!("{amount}bp"))));
    let [left, bottom, right, top] = amounts.collect::<Option<Vec<_>>>()?[..] else { return None };
    Some([left + right, bottom + top]).filter(|cut| cut.iter().all(|cut| cut.abs() < POINT << 14))
}
