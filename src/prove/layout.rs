//! The sizes of a document's page, where its class and geometry settle them.

use super::{Analysis, Question};
use crate::calc::{Grammar, tokenize};
use crate::facts::{Inclusion, Page, Words, page_of_class, paper};
use crate::scope::{Place, Request};
use crate::sites::Flow;
use crate::syntax::{Argument, readable};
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
        let tokens = &scope.files[class.file];
        let options = tokens.items(scope.options_of(class)).filter(|option| !option.is_empty());
        let options: Vec<_> =
            options.map(|option| str::from_utf8(tokens.source(&option)).ok()).collect::<Option<_>>()?;
        let page = page_of_class(&class.include.name, &options).filter(|_| self.surely_runs(class))?;
        match packages.requests.iter().find(|request| request.include.name == "geometry") {
            Some(geometry) if !class.may_load("geometry") => self.with_geometry(page, geometry),
            geometry => (geometry.is_none() && !is_used("geometry")).then_some(page),
        }
    }

    fn surely_runs(&self, request: &Request) -> bool {
        let token = self.scope.files[request.file].index_at(request.include.offset);
        self.sites.context(Place { file: request.file, token }).flow == Flow::Straight
    }

    fn with_geometry(&self, mut page: Page, request: &Request) -> Option<Page> {
        let mut lists = vec![(request.file, self.surely_runs(request).then(|| self.scope.options_of(request))?)];
        for &place in self.scope.uses(b"geometry") {
            let group = self.scope.files[place.file].group(place.token + 1);
            lists.push((place.file, group.filter(|_| self.sites.context(place).flow == Flow::Straight)?));
        }
        let entries = lists
            .into_iter()
            .flat_map(|(file, list)| self.scope.files[file].entries(list).map(move |entry| (file, entry)));
        let (mut left, mut right, mut width) = (None, None, None);
        for (file, (key, value)) in entries.filter(|(_, (_, value))| !value.tokens.is_empty()) {
            let key = &*readable(if key.is_empty() { self.scope.files[file].source(&value.tokens) } else { key });
            let value = (file, &value);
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

    fn length(&self, (file, value): (usize, &Argument)) -> Option<i32> {
        let place = Place { file, token: value.tokens.start };
        let question = Question { place, grammar: Grammar::Plain, ty: Type::Dimen, box_sizes: false };
        self.value(question, &tokenize(&self.scope.files[file], file, value.tokens.clone()), &|_| None)
            .map(Value::number)
    }
}
