//! The package geometry: which of its keys decide the size of the text, and in which order.

use super::extent::{Extent, Sp};
use super::layout::Remark;
use super::reading::{Piece, Walk};
use super::sizes::Page;
use crate::facts::{Size, Words, paper};
use crate::scope::Place;
use crate::syntax::readable;
use crate::tex::{Decimal, plain_factor};

/// The share of the paper that the text gets if nothing is said, as the digits after `0.`.
const DEFAULT_SHARE: [u8; 1] = [7];
const ACROSS: usize = 0;
const DOWN: usize = 1;

/// What is said of one direction.
#[derive(Clone, Copy, Default)]
struct Axis {
    margins: [Option<Sp>; 2],
    /// `textwidth` counts before `width`, and that before `hscale`.
    text: Option<Sp>,
    body: Option<Sp>,
    scale: Option<Decimal>,
    /// Whether the ratio of the margins is not the usual one, and whether a key is not understood.
    has_ratio: bool,
    is_unknown: bool,
}

#[derive(Clone, Default)]
pub(super) struct Geometry {
    pub loaded_with: Vec<String>,
    paper: [Option<Sp>; 2],
    is_turned: bool,
    is_two_sided: Option<bool>,
    binding: Sp,
    axes: [Axis; 2],
}

impl Axis {
    fn has_body(&self) -> bool {
        self.text.is_some() || self.body.is_some() || self.scale.is_some()
    }

    /// The size of the text on a paper of this `extent`, where the margins are usually as `ratio`.
    fn size(&self, extent: Option<Sp>, ratio: Option<[Sp; 2]>) -> Option<Sp> {
        let share = |scale: Decimal| Some(Sp::from(scale.times(extent?.try_into().ok()?).ok()?.sp()));
        let usual = || share(Decimal::from_digits(0, &DEFAULT_SHARE));
        match self.margins {
            _ if self.is_unknown => None,
            [Some(first), Some(second)] => Some(extent? - first - second),
            _ if self.has_body() => self.text.or(self.body).or_else(|| share(self.scale?)),
            [None, None] => usual(),
            // The other margin is what it would be if none were given.
            [first, second] => {
                let (ratio, both) = (ratio.filter(|_| !self.has_ratio)?, extent? - usual()?);
                let usual_first = both * ratio[0] / (ratio[0] + ratio[1]);
                Some(extent? - first.unwrap_or(usual_first) - second.unwrap_or(both - usual_first))
            }
        }
    }
}

impl Geometry {
    /// It also reads the `class_options`.
    pub fn new(page: &Page, class_options: &[String], loaded_with: Vec<String>, is_two_sided: Option<bool>) -> Self {
        let paper = [page[Size::PaperWidth].value(), page[Size::PaperHeight].value()];
        let is_turned = class_options.iter().any(|option| option == "landscape");
        let mut geometry = Self { loaded_with, paper, is_turned, is_two_sided, ..Self::default() };
        for option in class_options {
            geometry.set_paper(option);
        }
        geometry
    }

    fn set_paper(&mut self, name: &str) -> Option<()> {
        self.paper = paper(name)?.map(Some);
        self.paper.rotate_left(usize::from(self.is_turned));
        Some(())
    }

    /// `None` if `key` is not understood. `lengths` are those of its value, across and down or first and second.
    fn take(&mut self, key: &str, value: &str, lengths: [Option<Sp>; 2]) -> Option<()> {
        let ([first, second], [across, down]) = (lengths, &mut self.axes);
        let set = |axis: &mut Axis, change: &dyn Fn(&mut Axis), needs: &[Option<Sp>]| {
            change(axis);
            axis.is_unknown |= needs.contains(&None);
        };
        match key {
            "left" | "lmargin" | "inner" => set(across, &|axis| axis.margins[0] = first, &[first]),
            "right" | "rmargin" | "outer" => set(across, &|axis| axis.margins[1] = first, &[first]),
            "top" | "tmargin" => set(down, &|axis| axis.margins[0] = first, &[first]),
            "bottom" | "bmargin" => set(down, &|axis| axis.margins[1] = first, &[first]),
            "hmargin" => set(across, &|axis| axis.margins = lengths, &lengths),
            "vmargin" => set(down, &|axis| axis.margins = lengths, &lengths),
            "textwidth" => set(across, &|axis| axis.text = first, &[first]),
            "textheight" => set(down, &|axis| axis.text = first, &[first]),
            "width" | "totalwidth" => set(across, &|axis| axis.body = first, &[first]),
            "height" | "totalheight" => set(down, &|axis| axis.body = first, &[first]),
            "hscale" => across.scale = Some(plain_factor(value)?),
            "vscale" => down.scale = Some(plain_factor(value)?),
            "margin" | "text" | "body" | "total" | "scale" => {
                let (keys, (for_across, for_down)) =
                    (for_each_direction(key), value.split_once(',').unwrap_or((value, value)));
                self.take(keys[ACROSS], for_across.trim(), [first; 2])?;
                self.take(keys[DOWN], for_down.trim(), [second; 2])?;
            }
            "hmarginratio" | "hratio" | "hcentering" | "asymmetric" => across.has_ratio = true,
            "vmarginratio" | "vratio" | "vcentering" => down.has_ratio = true,
            "marginratio" | "ratio" | "centering" => (across.has_ratio, down.has_ratio) = (true, true),
            "bindingoffset" => self.binding = first?,
            "twoside" => self.is_two_sided = Some(value != "false"),
            "paperwidth" | "paperheight" | "papersize" if self.is_turned => return None,
            "paperwidth" => self.paper[ACROSS] = first,
            "paperheight" => self.paper[DOWN] = first,
            "papersize" => self.paper = lengths,
            "paper" | "papername" => self.set_paper(value)?,
            "landscape" if value.is_empty() => {
                self.paper.rotate_left(usize::from(!std::mem::replace(&mut self.is_turned, true)));
            }
            "portrait" if !self.is_turned => {}
            _ if Words::ChangesTextHeight.has(key) => down.is_unknown = true,
            _ if Words::KeepsText.has(key) => {}
            _ => self.set_paper(key)?,
        }
        Some(())
    }
}

fn for_each_direction(key: &str) -> [&'static str; 2] {
    match key {
        "margin" => ["hmargin", "vmargin"],
        "total" => ["width", "height"],
        "scale" => ["hscale", "vscale"],
        _ => ["textwidth", "textheight"],
    }
}

impl Walk<'_, '_> {
    /// `\geometry`, or with `is_new` `\newgeometry`, which forgets all but the paper and lasts for a while.
    pub fn call_geometry(&mut self, piece: &Piece, index: usize, is_new: bool) {
        let (place, keys) = (piece.place(index), self.tokens(piece).group(index + 1));
        let is_sure = self.is_lasting(place) && is_new == self.layout.body.is_some();
        match (keys.filter(|_| is_sure), self.preamble.geometry.clone()) {
            (Some(keys), Some(old)) if is_new => {
                self.preamble.geometry = Some(Geometry { axes: Default::default(), binding: 0, ..old.clone() });
                self.apply_geometry(&piece.part(keys), place);
                self.state.page.set_column(self.column());
                self.preamble.geometry = Some(old);
            }
            (Some(keys), Some(_)) => self.apply_geometry(&piece.part(keys), place),
            _ => {
                self.preamble.geometry = self.preamble.geometry.take().filter(|_| is_new);
                self.lose_page(place);
            }
        }
    }

    pub fn apply_geometry(&mut self, keys: &Piece, place: Place) {
        let (Some(mut geometry), tokens) = (self.preamble.geometry.take(), self.tokens(keys)) else { return };
        let was_over_specified = geometry.axes.map(|axis| axis.has_body() && !axis.margins.contains(&None));
        for (key, value) in tokens.entries(keys.range.clone()).filter(|(_, value)| !value.tokens.is_empty()) {
            let (key, written) = (readable(key), readable(tokens.source(&value.tokens)));
            let mut items =
                tokens.items(value.tokens).map(|item| self.length(&keys.part(item)).and_then(Extent::value));
            let first = items.next().flatten();
            let lengths = [first, items.next().unwrap_or(first)];
            let (key, written) = if key.is_empty() { (written, String::new()) } else { (key, written) };
            match &*key {
                "columnsep" => self.assign(Size::ColumnSep, first.map(Extent::known)),
                "head" | "headheight" | "nohead" | "noheadfoot" => {
                    self.assign(Size::HeadHeight, first.map(Extent::known));
                }
                "twocolumn" | "onecolumn" => {
                    self.preamble.has_two_columns = written.is_empty().then_some(key == "twocolumn");
                }
                _ if geometry.take(&key, &written, lengths).is_some() => {}
                _ => return self.hide_page(format!("geometry's key `{key}` at {}", self.analysis.scope.locate(place))),
            }
        }
        let [width, height] = geometry.paper;
        let ratio_across = geometry.is_two_sided.map(|is_two_sided| if is_two_sided { [2, 3] } else { [1, 1] });
        let text_width = geometry.axes[ACROSS].size(width.map(|width| width - geometry.binding), ratio_across);
        let sizes = [
            (Size::PaperWidth, width),
            (Size::PaperHeight, height),
            (Size::TextWidth, text_width),
            (Size::TextHeight, geometry.axes[DOWN].size(height, Some([2, 3]))),
        ];
        for (size, value) in sizes {
            self.assign(size, value.filter(|value| *value > 0).map(Extent::known));
        }
        if text_width.is_none() && width.is_some() && self.layout.body.is_none() {
            self.layout.hidden_by = Some(format!("geometry's keys at {}", self.analysis.scope.locate(place)));
        }
        let names = geometry.axes.iter().zip(was_over_specified).zip(["width", "height"]);
        let mut over_specified =
            names.filter(|((axis, was), _)| axis.has_body() && !axis.margins.contains(&None) && !was);
        self.layout.remarks.extend(over_specified.next().map(|(_, name)| (place, Remark::OverSpecified(name))));
        self.preamble.geometry = Some(geometry);
    }
}
