//! The page with which a class begins.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::extent::{Extent, POINT, Sp};
use super::sizes::Page;
use crate::facts::{Class, Size, Words, classes, paper};
use crate::syntax::{Tokens, readable};

pub(super) struct Start {
    pub page: Page,
    pub has_two_columns: Option<bool>,
    pub hidden_by: Option<String>,
}

/// Classes with two columns begin them with their title, so `has_title` matters.
pub(super) fn page_of(name: &str, options: &[&str], has_title: bool) -> Start {
    let options: Vec<_> = options.iter().map(|option| usual_spelling(option)).collect();
    let options: Vec<_> = options.iter().map(String::as_str).collect();
    let all = classes(Some(name));
    let Some((class, sizes)) = all.get(name).and_then(|class| Some((class, class.sizes(&options)?))) else {
        let with = if all.is_empty() { "" } else { ", with these options" };
        return Start {
            page: Page::of_unknown_class(),
            has_two_columns: None,
            hidden_by: Some(format!("the class `{name}`{with}")),
        };
    };
    let mut page = Page::UNKNOWN;
    for ((size, ..), value) in Size::ALL.into_iter().zip(sizes) {
        page[size] = value.map_or(page[size], Extent::known);
    }
    page[Size::UnitLength] = Extent::known(POINT);
    if !options.iter().any(|option| option.starts_with("parskip")) {
        page[Size::ParFill] = Extent::default();
    }
    let has_two = page[Size::ColumnWidth] != page[Size::TextWidth];
    let is_standard = Words::StandardClass.has(name);
    let mut start =
        Start { page, has_two_columns: (!has_two || has_title || is_standard).then_some(has_two), hidden_by: None };
    start.page.forget([Size::ColumnWidth]);
    let is_idle =
        |option: &str| is_standard && option != "landscape" && !option.ends_with("paper") && !option.contains('\\');
    let mut others: Vec<_> =
        options.iter().copied().filter(|option| !class.knows(option) && !is_idle(option)).collect();
    if name.starts_with("scr")
        && let Some(width) = type_area(&page, &others)
    {
        start.page[Size::TextWidth] = Extent::known(width);
        others.retain(|option| !option.starts_with("DIV=") && !option.starts_with("BCOR="));
    }
    for option in others {
        start.unmeasured(name, option);
    }
    start
}

impl Start {
    fn unmeasured(&mut self, class: &str, option: &str) {
        let page = &mut self.page;
        if option.starts_with("parskip") {
            return page.forget([Size::Indent]);
        }
        page.forget([Size::TextWidth, Size::TextHeight]);
        if option == "landscape" && Words::StandardClass.has(class) {
            (page[Size::PaperWidth], page[Size::PaperHeight]) = (page[Size::PaperHeight], page[Size::PaperWidth]);
        } else if paper(option).is_some()
            || option.contains("paper")
            || option.contains("landscape")
            || !class.starts_with("scr")
        {
            page.forget([Size::PaperWidth, Size::PaperHeight]);
        }
        if !Words::StandardClass.has(class) {
            page.forget([Size::Indent, Size::BaselineSkip].into_iter().chain(Size::LISTS));
            self.has_two_columns =
                self.has_two_columns.filter(|_| class.starts_with("scr") && !option.contains("column"));
        }
        self.hidden_by = Some(format!("the option `{option}` of the class `{class}`"));
    }
}

/// KOMA-Script and acmart have keys for what others say in a word.
fn usual_spelling(option: &str) -> String {
    match option.split_once('=') {
        Some(("fontsize" | "format", value)) => value.into(),
        Some(("paper", value)) => format!("{}paper", value.to_ascii_lowercase()),
        _ => option.into(),
    }
}

/// KOMA-Script takes the binding off the paper, cuts the rest into `DIV` strips, and leaves three for the margins.
fn type_area(page: &Page, options: &[&str]) -> Option<Sp> {
    const MARGIN_STRIPS: Sp = 3;
    let value = |key: &str| options.iter().rev().find_map(|option| option.strip_prefix(key));
    let (width, text) = (page[Size::PaperWidth].value()?, page[Size::TextWidth].value()?);
    let strips = match value("DIV=") {
        Some(strips) => strips.parse::<u8>().ok().filter(|strips| Sp::from(*strips) > MARGIN_STRIPS)?.into(),
        // On other papers the default depends on the binding.
        None if paper("a4paper").is_some_and(|[a4, _]| (a4 - width).abs() < POINT) => {
            (MARGIN_STRIPS * width + POINT).checked_div(width - text)?
        }
        None => return None,
    };
    let usable = width - value("BCOR=").map_or(Some(0), crate::tex::plain_length)?;
    (value("DIV=").is_some() || value("BCOR=").is_some()).then(|| usable - MARGIN_STRIPS * (usable / strips))
}

/// The measured class that the file of the class `loaded_as` is a copy of: it has that name, and sets no size that the
/// original does not.
pub(super) fn copy_of(tokens: &Tokens, loaded_as: &str) -> Option<&'static str> {
    static MARK: LazyLock<Option<Regex>> = LazyLock::new(|| {
        Regex::new(r"(?-u)(?:\\(textwidth|columnsep|paperwidth)\}?\s*[={]?|\b(inner|outer|left|right|paperwidth|columnsep)=)\s*([\d.]+)\s*([a-z]{2})").ok()
    });
    let (provides, _) = tokens.commands().find(|(_, name)| *name == b"ProvidesClass")?;
    let stated = readable(tokens.source(&tokens.group(provides + 1)?));
    let (name, class): (_, Class) =
        classes(Some(if stated.contains('\\') { loaded_as } else { &stated })).into_iter().next()?;
    let marks = MARK
        .as_ref()?
        .captures_iter(tokens.text)
        .filter(|mark| mark.get(0).is_some_and(|all| tokens.comment_at(all.start()).is_none()));
    let marks: Vec<_> = marks
        .map(|mark| {
            let part = |group: usize| mark.get(group).map_or(String::new(), |part| readable(part.as_bytes()));
            format!("{}{}={}{}", part(1), part(2), part(3), part(4))
        })
        .collect();
    (marks.iter().all(|mark| class.marks.contains(&&**mark)) && marks.is_empty() == class.marks.is_empty())
        .then_some(name)
}
