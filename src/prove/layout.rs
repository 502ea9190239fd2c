//! The sizes of a document's page, where its class and geometry settle them.

use super::Analysis;
use crate::calc::{Grammar, tokenize_text};
use crate::facts::{Inclusion, Page, Words, page_of_class, paper};
use crate::scope::{Place, Request};
use crate::syntax::{Kind, readable};
use crate::tex::{Decimal, Scaled, Type, Value};

/// The registers that hold the page's sizes.
const SIZES: [&str; 8] =
    ["textwidth", "columnwidth", "linewidth", "hsize", "textheight", "paperwidth", "paperheight", "columnsep"];
/// The share of the paper that geometry gives to the text if nothing is said, as the digits after `0.`.
const DEFAULT_SHARE: [u8; 1] = [7];

impl Analysis<'_> {
    /// The page, if nothing that we cannot follow may change it.
    pub fn page(&self) -> Option<Page> {
        *self.page.get_or_init(|| self.work_out_page())
    }

    /// The value of the register `name`, if it is one of the page's sizes. With `full_width`, also of those that a box
    /// or a list changes.
    pub fn page_size(&self, name: &[u8], full_width: bool) -> Option<Value> {
        let size = match name {
            b"paperwidth" => self.page()?.paper_width,
            b"paperheight" => self.page()?.paper_height,
            b"textheight" => self.page()?.text_height?,
            b"textwidth" if full_width => self.page()?.text_width,
            b"columnwidth" | b"linewidth" | b"hsize" if full_width => self.page()?.column_width,
            _ => return None,
        };
        Scaled::new(size.into()).ok().map(Value::from)
    }

    /// Whether the project may assign to the register `name`: it stands somewhere else than in a length.
    pub fn may_assign(&self, name: &str) -> bool {
        let assigns = |place: &Place| {
            let tokens = &self.scope.files[place.file];
            let before = place.token.checked_sub(1).map_or(&[][..], |at| tokens.bytes(at));
            let is_factor =
                before.last().is_some_and(|byte| b"0123456789.=+-(".contains(byte)) || before.ends_with(b"expr");
            let is_whole_argument = tokens.is(place.token + 1, Kind::Close)
                && !tokens.name_before(place.token, 2).is_some_and(|name| name.windows(2).any(|pair| pair == b"to"));
            self.sites.assigning(*place).is_some()
                || (self.sites.around(*place).is_none() && !is_factor && !is_whole_argument && before != br"\the")
        };
        self.assigned.get_or(name, || self.scope.uses(name.as_bytes()).iter().any(assigns))
    }

    fn work_out_page(&self) -> Option<Page> {
        let (scope, packages) = (&self.scope, &self.scope.packages);
        let is_used = |name: &str| !scope.uses(name.as_bytes()).is_empty();
        let class = packages.requests.iter().find(|request| request.include.kind == Inclusion::Class)?;
        let reshapes = |request: &Request| {
            !std::ptr::eq(request, class)
                && request.include.name != "geometry"
                && (request.may_load("sets-layout") || request.may_load("geometry"))
        };
        let is_changed = packages.requests.iter().any(reshapes)
            || Words::ReshapesPage.all().any(is_used)
            || SIZES.iter().any(|size| self.may_assign(size));
        if !scope.is_whole() || packages.incomplete || class.local || is_changed {
            return None;
        }
        let options = self.options_of(class);
        let page = page_of_class(&class.include.name, &list(&options).collect::<Vec<_>>())?;
        match packages.requests.iter().find(|request| request.include.name == "geometry") {
            Some(geometry) if !class.may_load("geometry") => self.with_geometry(page, geometry),
            geometry => (geometry.is_none() && !is_used("geometry")).then_some(page),
        }
    }

    /// The text in the brackets of a `\usepackage` or `\documentclass`.
    fn options_of(&self, request: &Request) -> String {
        let tokens = &self.scope.files[request.file];
        let options = tokens.delimited(tokens.index_at(request.include.offset) + 1, b'[');
        options.map(|(options, _)| self.text_of(request.file, options.tokens)).unwrap_or_default()
    }

    /// The text of some tokens, without comments and white space.
    fn text_of(&self, file: usize, range: std::ops::Range<usize>) -> String {
        range.map(|index| readable(self.scope.files[file].bytes(index)).replace(' ', "")).collect()
    }

    fn with_geometry(&self, mut page: Page, request: &Request) -> Option<Page> {
        let mut keys = self.options_of(request);
        for place in self.scope.uses(b"geometry") {
            let context = self.sites.context(*place);
            let group = self.scope.files[place.file].group(place.token + 1);
            keys += ",";
            keys += &self.text_of(place.file, group.filter(|_| !context.conditional && context.definition.is_none())?);
        }
        let (mut left, mut right, mut width) = (None, None, None);
        for item in list(&keys) {
            let (key, value) = item.split_once('=').unwrap_or((item, ""));
            match key {
                "margin" | "hmargin" => (left, right) = (Some(self.length(value)?), Some(self.length(value)?)),
                "left" | "lmargin" | "inner" => left = Some(self.length(value)?),
                "right" | "rmargin" | "outer" => right = Some(self.length(value)?),
                "textwidth" | "width" => width = Some(self.length(value)?),
                _ if Words::KeepsTextWidth.has(key) => {}
                _ => (page.paper_width, page.paper_height) = paper(key).map(|on| (on.paper_width, on.paper_height))?,
            }
        }
        let text_width = match (left, right, width) {
            (Some(left), Some(right), None) => page.paper_width.checked_sub(left)?.checked_sub(right)?,
            (_, None, Some(width)) | (None, _, Some(width)) => width,
            (None, None, None) => Decimal::from_digits(0, &DEFAULT_SHARE).times(page.paper_width).ok()?.sp(),
            _ => return None,
        };
        (page.text_width == page.column_width && text_width > 0).then_some(Page {
            text_width,
            column_width: text_width,
            text_height: None,
            ..page
        })
    }

    fn length(&self, text: &str) -> Option<i32> {
        let place = Place { file: 0, token: 0 };
        let question = super::Question { place, grammar: Grammar::Plain, ty: Type::Dimen, box_sizes: false };
        self.value(question, &tokenize_text(text.as_bytes()), &|_| None).map(Value::number)
    }
}

fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').filter(|item| !item.is_empty())
}
