//! The pages of the common classes, and what packages do to them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::rows;

/// A size of the page. Those up to `Quote` are the columns of `data/layouts.tsv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    TextWidth,
    ColumnWidth,
    ColumnSep,
    TextHeight,
    PaperWidth,
    PaperHeight,
    Indent,
    TabColSep,
    FboxSep,
    FboxRule,
    RuleWidth,
    HeadHeight,
    BaselineSkip,
    /// How much narrower the line is in these lists.
    Itemize,
    Enumerate,
    Quote,
    Line,
    Hsize,
    UnitLength,
    /// The least space at the end of a paragraph.
    ParFill,
}

impl Size {
    /// Each with its name, and the aspect under which `data/package-effects.tsv` lists a change of it.
    pub const ALL: [(Self, &str, &str); 20] = [
        (Self::TextWidth, "textwidth", "page"),
        (Self::ColumnWidth, "columnwidth", "page"),
        (Self::ColumnSep, "columnsep", "page"),
        (Self::TextHeight, "textheight", "height"),
        (Self::PaperWidth, "paperwidth", "page"),
        (Self::PaperHeight, "paperheight", "page"),
        (Self::Indent, "parindent", "indent"),
        (Self::TabColSep, "tabcolsep", "boxes"),
        (Self::FboxSep, "fboxsep", "boxes"),
        (Self::FboxRule, "fboxrule", "boxes"),
        (Self::RuleWidth, "arrayrulewidth", "boxes"),
        (Self::HeadHeight, "headheight", "head"),
        (Self::BaselineSkip, "baselineskip", "head"),
        (Self::Itemize, "itemize", "lists"),
        (Self::Enumerate, "enumerate", "lists"),
        (Self::Quote, "quote", "lists"),
        (Self::Line, "linewidth", "page"),
        (Self::Hsize, "hsize", "page"),
        (Self::UnitLength, "unitlength", "boxes"),
        (Self::ParFill, "parfillskip", "indent"),
    ];
    pub const LISTS: [Self; 3] = [Self::Itemize, Self::Enumerate, Self::Quote];

    pub(super) fn in_table(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, own, _)| *own == name).map(|(size, ..)| *size)
    }

    pub fn of_register(name: &[u8]) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(size, own, _)| own.as_bytes() == name && !Self::LISTS.contains(size))
            .map(|(size, ..)| *size)
    }
}

/// The rows of `data/layouts.tsv` for one class.
#[derive(Debug, Default)]
pub(crate) struct Class {
    /// Each with its options and its sizes.
    pages: Vec<(Vec<&'static str>, Vec<Option<i64>>)>,
    neutral: Vec<&'static str>,
    /// The sizes that stand in its file, as in `textwidth=12.2cm`.
    pub marks: Vec<&'static str>,
}

fn listed(cell: &'static str) -> Vec<&'static str> {
    cell.split(',').filter(|item| !item.is_empty()).collect()
}

/// The rows of `name`, or with `None` of all classes.
pub(crate) fn classes(name: Option<&str>) -> FxHashMap<&'static str, Class> {
    let mut classes: FxHashMap<_, Class> = FxHashMap::default();
    let lines = include_str!("../../data/layouts.tsv").lines().filter(|line| line.starts_with(name.unwrap_or("")));
    for row in lines.flat_map(rows::<19>).filter(|row| name.is_none_or(|name| name == row[0])) {
        let ([_, kind, options, sizes @ ..], class) = (row, classes.entry(row[0]).or_default());
        match kind {
            "page" => class.pages.push((listed(options), sizes.iter().map(|size| size.parse().ok()).collect())),
            "neutral" => class.neutral = listed(options),
            _ => class.marks = listed(options),
        }
    }
    classes
}

impl Class {
    pub fn knows(&self, option: &str) -> bool {
        self.neutral.contains(&option) || self.pages.iter().any(|(options, _)| options.contains(&option))
    }

    /// The sizes, in the order of [`Size::ALL`], with those of `options` that it knows.
    pub fn sizes(&self, options: &[&str]) -> Option<&[Option<i64>]> {
        let mut wanted: Vec<_> =
            options.iter().filter(|option| self.knows(option) && !self.neutral.contains(option)).collect();
        wanted.sort();
        wanted.dedup();
        let fits = |own: &[&str]| own.len() == wanted.len() && own.iter().all(|option| wanted.contains(&option));
        self.pages.iter().find(|(own, _)| fits(own)).map(|(_, sizes)| &sizes[..])
    }
}

/// By package: each option that is measured, or none, with the aspects that change.
type Effects = FxHashMap<&'static str, Vec<(&'static str, &'static str)>>;

static EFFECTS: LazyLock<Effects> = LazyLock::new(|| {
    let mut effects = Effects::default();
    for [aspects, names] in rows(include_str!("../../data/package-effects.tsv")) {
        for (name, option) in names.split(' ').map(|name| name.split_once('[').unwrap_or((name, ""))) {
            effects.entry(name).or_default().push((option.trim_end_matches(']'), aspects));
        }
    }
    effects
});

/// Whether `package` leaves the page alone as it is measured, but may have an option that does not.
pub(crate) fn has_page_options(package: &str) -> bool {
    EFFECTS.get(package).is_some_and(|own| own.iter().any(|&(_, aspects)| aspects == "options"))
}

/// The sizes that `package` changes, where it or the class has `options`. `None` if it is not measured.
pub(crate) fn changed_by(package: &str, options: &[&str]) -> Option<Vec<Size>> {
    let own = EFFECTS.get(package)?;
    // Where options matter, one that is not measured may do what any other does.
    let has_measured = own.iter().any(|(option, _)| options.contains(option));
    let counted = own.iter().filter(|(option, _)| option.is_empty() || options.contains(option) || !has_measured);
    let aspects: Vec<_> = counted.flat_map(|(_, aspects)| aspects.split(',')).collect();
    Some(Size::ALL.iter().filter(|(.., aspect)| aspects.contains(aspect)).map(|(size, ..)| *size).collect())
}

/// The one size that a package sets: to `amount`, which may be added to the width of the paper.
pub(crate) struct PackageSetting {
    pub size: Size,
    pub adds_to_paper: bool,
    pub amount: i64,
}

pub(crate) fn setting_of(package: &str, options: &[&str]) -> Option<PackageSetting> {
    let fits = |row: &[&str; 5]| row[0] == package && (row[1].is_empty() || options.contains(&row[1]));
    let [_, _, size, base, amount] = rows(include_str!("../../data/page-packages.tsv")).find(fits)?;
    Some(PackageSetting { size: Size::in_table(size)?, adds_to_paper: base == "paper", amount: amount.parse().ok()? })
}

/// The width and height of a paper such as `a4paper`.
pub(crate) fn paper(name: &str) -> Option<[i64; 2]> {
    let [_, width, height] = rows(include_str!("../../data/papers.tsv")).find(|row: &[&str; 3]| row[0] == name)?;
    Some([width.parse().ok()?, height.parse().ok()?])
}
