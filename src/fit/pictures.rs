//! The keys that give a picture its size.

use std::ops::Range;

use super::lengths::{Sp, ratio, scaled, short_cm};
use super::resize::{NewSize, looks_deliberate, redeclared};
use super::seen::{Repair, Seen};
use crate::finding::Edit;
use crate::syntax::readable;

const SIZE_KEYS: [&[u8]; 4] = [b"width", b"height", b"totalheight", b"scale"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Width,
    Height,
}

/// One item of a picture's options.
pub(super) struct Key<'a> {
    pub name: &'a [u8],
    pub item: Range<usize>,
    value: Range<usize>,
}

fn keys<'a>(seen: &Seen<'a>) -> Vec<Key<'a>> {
    let (tokens, options) = (seen.view.tokens(), seen.thing.argument.clone());
    let items = tokens.items(options.clone()).zip(tokens.entries(options)).filter(|(item, _)| !item.is_empty());
    items
        .map(|(item, (key, value))| Key {
            name: if key.is_empty() { tokens.source(&item) } else { key },
            item,
            value: value.tokens,
        })
        .collect()
}

pub(super) fn size_keys<'a>(seen: &Seen<'a>) -> Vec<Key<'a>> {
    keys(seen).into_iter().filter(|key| SIZE_KEYS.contains(&key.name)).collect()
}

/// Makes one `side` of the picture `new`, and keeps its proportions.
pub(super) fn resized(seen: &Seen, side: Side, new: &NewSize) -> Option<Repair> {
    let (all, sizing) = (keys(seen), size_keys(seen));
    let has = |name: &[u8]| all.iter().any(|key| key.name == name);
    let (name, old) = match side {
        Side::Width => ("width", seen.width),
        Side::Height => (if has(b"angle") { "totalheight" } else { "height" }, seen.height),
    };
    if seen.call.is_some() {
        return in_macro(seen, &sizing, name, old, new);
    }
    let mut written = format!("{name}={}", new.text);
    if has(b"width") && has(b"height") && !has(b"keepaspectratio") {
        let (other, extent) = if side == Side::Width { ("height", seen.height) } else { ("width", seen.width) };
        written = format!("{written},{other}={}", short_cm(scaled(extent, ratio(new.size, old))));
    }
    let step = format!("write `{written}`");
    let (tokens, options) = (seen.view.tokens(), &seen.thing.argument);
    let edit = match &sizing[..] {
        [] if tokens.mate(options.start.wrapping_sub(1)) != Some(options.end) => {
            Edit::insertion(tokens.gap(options.start).start, format!("[{written}]"))
        }
        [only] if !has(b"angle") => Edit::new(tokens.extent(&only.item), written),
        // The size comes last, so that it is that of the turned picture.
        _ => {
            let others =
                all.iter().filter(|key| !SIZE_KEYS.contains(&key.name)).map(|key| readable(tokens.source(&key.item)));
            let separator = if seen.text(options).contains(", ") { ", " } else { "," };
            Edit::new(tokens.extent(options), others.chain([written]).collect::<Vec<_>>().join(separator))
        }
    };
    let is_deliberate = sizing.iter().any(|key| looks_deliberate(&seen.text(&key.value)));
    Some(Repair::new(seen.view.file, edit, step).unsure_if(is_deliberate))
}

/// In a macro the key stays, since other calls have other pictures.
fn in_macro(seen: &Seen, sizing: &[Key], name: &str, old: Sp, new: &NewSize) -> Option<Repair> {
    let key = sizing.iter().find(|key| key.name == name.as_bytes()).or(sizing.first())?;
    let is_that_side = key.name == name.as_bytes();
    (is_that_side || key.name == b"scale" || key.value.len() > 1)
        .then(|| redeclared(seen, &key.value, old, new, !is_that_side))?
}
