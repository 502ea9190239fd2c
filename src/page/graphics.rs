//! A picture's own size, as the engines read it from its file.

use std::io::Cursor;

use bstr::ByteSlice;

use super::extent::{Extent, POINT, Sp};
use crate::limits;

const POINTS_PER_INCH: f64 = 72.27;
/// The resolution of a picture that states none, and PostScript's points in an inch.
const USUAL_DPI: f64 = 72.0;
const METRES_PER_INCH: f64 = 0.0254;
/// TeX's largest length, in points.
const LARGEST: f64 = 16383.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PictureFile {
    /// Its width and height, unless it is damaged or of a kind that is not read.
    pub(super) sides: Option<[Extent; 2]>,
}

impl PictureFile {
    /// `start` gives up to so many bytes from the start of the file.
    pub fn read(start: impl Fn(usize) -> Option<Vec<u8>>) -> Self {
        let whole = || start(limits::PDF_BYTES).filter(|bytes| bytes.len() < limits::PDF_BYTES);
        Self { sides: start(limits::PICTURE_START).and_then(|start| natural_size(&start, whole)) }
    }
}

fn natural_size(start: &[u8], whole: impl FnOnce() -> Option<Vec<u8>>) -> Option<[Extent; 2]> {
    let sides = match start {
        [0x89, b'P', b'N', b'G', ..] => png(start)?,
        [0xff, 0xd8, ..] => jpeg(start)?,
        [b'%', b'P', b'D', b'F', ..] => pdf(whole()?)?,
        // pdfTeX takes the box of a converted file, which may be up to a point less on each side.
        [b'%', b'!', ..] => return Some(in_points(eps(start)?)?.map(|side| Extent::at_least(side - 2 * POINT))),
        _ => return None,
    };
    Some(in_points(sides)?.map(Extent::known))
}

#[expect(clippy::cast_possible_truncation, reason = "the size is checked to be one of TeX's")]
fn in_points(inches: [f64; 2]) -> Option<[Sp; 2]> {
    let points = inches.map(|side| side * POINTS_PER_INCH);
    points
        .iter()
        .all(|side| (1.0..LARGEST).contains(side))
        .then(|| points.map(|side| (side * f64::from(1 << 16)).round() as Sp))
}

/// In inches, as are the others.
fn png(start: &[u8]) -> Option<[f64; 2]> {
    let reader = png::Decoder::new(Cursor::new(start)).read_info().ok()?;
    let (info, dpi) = (reader.info(), |per_metre: u32| (f64::from(per_metre) * METRES_PER_INCH).round());
    let stated = info.pixel_dims.filter(|dims| dims.unit == png::Unit::Meter && dims.xppu > 0 && dims.yppu > 0);
    let [across, down] = stated.map_or([USUAL_DPI; 2], |dims| [dpi(dims.xppu), dpi(dims.yppu)]);
    Some([f64::from(info.width) / across, f64::from(info.height) / down])
}

/// Only of a JFIF file without Exif data, or with a unit of its own: the engines do not agree about the others.
fn jpeg(start: &[u8]) -> Option<[f64; 2]> {
    let [_, _, 0xff, 0xe0, _, _, b'J', b'F', b'I', b'F', 0, _, _, unit, x1, x0, y1, y0, ..] = *start else {
        return None;
    };
    let stated = [[x1, x0], [y1, y0]].map(|bytes| f64::from(u16::from_be_bytes(bytes)));
    let [across, down] = match unit {
        1 => stated,
        2 => stated.map(|per_cm| (per_cm * 100.0 * METRES_PER_INCH).floor()),
        _ if start.contains_str("Exif\0") => return None,
        _ => [USUAL_DPI; 2],
    };
    let pixels = imagesize::blob_size(start).ok()?;
    Some([f64::from(u32::try_from(pixels.width).ok()?) / across, f64::from(u32::try_from(pixels.height).ok()?) / down])
}

fn pdf(file: Vec<u8>) -> Option<[f64; 2]> {
    let (width, height) = hayro_syntax::Pdf::new(file).ok()?.pages().first()?.render_dimensions();
    Some([width, height].map(|side| f64::from(side) / USUAL_DPI))
}

fn eps(start: &[u8]) -> Option<[f64; 2]> {
    let line = start.lines().find_map(|line| line.strip_prefix(b"%%BoundingBox:"))?;
    let corners = line.fields().map(|number| number.to_str().ok()?.parse().ok()).collect::<Option<Vec<f64>>>()?;
    let [left, bottom, right, top] = corners[..] else { return None };
    Some([right - left, top - bottom].map(|side| side / USUAL_DPI))
}
