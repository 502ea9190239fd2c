//! The package geometry: which of its keys decide the size of the text, and in which order.

use super::extent::Sp;
use super::sizes::Page;
use crate::facts::{Size, Words, paper};
use crate::tex::{Decimal, plain_factor};

/// The share of the paper that the text gets if nothing is said, as the digits after `0.`.
const DEFAULT_SHARE: [u8; 1] = [7];
/// The usual ratios of two margins.
const EVEN: [Sp; 2] = [1, 1];
const UNEVEN: [Sp; 2] = [2, 3];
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
            // The other margin is what the first would be if none were given.
            [first, second] => {
                let (ratio, both) = (ratio.filter(|_| !self.has_ratio)?, extent? - usual()?);
                let usual_first = both * ratio[0] / (ratio[0] + ratio[1]);
                Some(extent? - first.unwrap_or(usual_first) - second.unwrap_or(usual_first))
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

    /// With only its paper, as `\newgeometry` begins.
    pub fn afresh(&self) -> Self {
        Self { axes: Default::default(), binding: 0, ..self.clone() }
    }

    /// The sizes of the paper and of the text.
    pub fn sizes(&self) -> [(Size, Option<Sp>); 4] {
        let [width, height] = self.paper;
        let ratio_across = self.is_two_sided.map(|is_two_sided| if is_two_sided { UNEVEN } else { EVEN });
        let text_width = self.axes[ACROSS].size(width.map(|width| width - self.binding), ratio_across);
        [
            (Size::TextWidth, text_width),
            (Size::TextHeight, self.axes[DOWN].size(height, Some(UNEVEN))),
            (Size::PaperWidth, width),
            (Size::PaperHeight, height),
        ]
    }

    /// Those of `width` and `height` that are given along with both their margins.
    pub fn over_specified(&self) -> Vec<&'static str> {
        let named = self.axes.iter().zip(["width", "height"]);
        named.filter(|(axis, _)| axis.has_body() && !axis.margins.contains(&None)).map(|(_, name)| name).collect()
    }

    fn set_paper(&mut self, name: &str) -> Option<()> {
        self.paper = paper(name)?.map(Some);
        self.paper.rotate_left(usize::from(self.is_turned));
        Some(())
    }

    /// `None` if `key` is not understood. `lengths` are those of its value, across and down or first and second.
    pub fn take(&mut self, key: &str, value: &str, lengths: [Option<Sp>; 2]) -> Option<()> {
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
