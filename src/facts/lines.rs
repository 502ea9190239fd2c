//! What commands and environments do to the line. The header of `data/lines.tsv` explains each effect.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::layouts::Size;
use super::rows;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surrounding {
    Same,
    Ragged,
    /// With the size by which it is narrower, if that is measured.
    List(Option<Size>),
    Float,
    WideFloat,
    Wrap,
    Columns,
    Sideways,
    Slide,
    Title,
    Row,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Ragged,
    Par,
    Heading,
    NewLine,
    Item,
    Stretch,
    Unseen,
    Declaration,
    Open,
    OpenBox,
    Close,
    Set,
    Add,
    OneColumn,
    TwoColumns,
    Geometry,
    NewGeometry,
    RestoreGeometry,
    GraphicsPath,
    Mode,
    Reshapes,
    SetsLists,
}

type ByName<T> = LazyLock<FxHashMap<&'static [u8], T>>;

fn effects() -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(include_str!("../../data/lines.tsv"))
        .flat_map(|[effect, names]| names.split(' ').map(move |name| (name, effect)))
}

pub(crate) fn surrounding(environment: &[u8]) -> Option<Surrounding> {
    static ROWS: ByName<Surrounding> = LazyLock::new(|| {
        let parse = |effect| match effect {
            "same" => Surrounding::Same,
            "ragged" => Surrounding::Ragged,
            "float" => Surrounding::Float,
            "wide-float" => Surrounding::WideFloat,
            "wrap" => Surrounding::Wrap,
            "columns" => Surrounding::Columns,
            "sideways" => Surrounding::Sideways,
            "slide" => Surrounding::Slide,
            "title" => Surrounding::Title,
            "row" => Surrounding::Row,
            list => Surrounding::List(Size::in_table(list)),
        };
        effects()
            .filter(|(name, _)| !name.starts_with('\\'))
            .map(|(name, effect)| (name.as_bytes(), parse(effect)))
            .collect()
    });
    ROWS.get(environment).copied()
}

pub(crate) fn action(command: &[u8]) -> Option<Action> {
    static ROWS: ByName<Action> = LazyLock::new(|| {
        let parse = |effect| match effect {
            "ragged" => Action::Ragged,
            "par" => Action::Par,
            "heading" => Action::Heading,
            "new-line" => Action::NewLine,
            "item" => Action::Item,
            "stretch" => Action::Stretch,
            "unseen" => Action::Unseen,
            "declaration" => Action::Declaration,
            "open" => Action::Open,
            "open-box" => Action::OpenBox,
            "close" => Action::Close,
            "set" => Action::Set,
            "add" => Action::Add,
            "one-column" => Action::OneColumn,
            "two-columns" => Action::TwoColumns,
            "geometry" => Action::Geometry,
            "new-geometry" => Action::NewGeometry,
            "restore-geometry" => Action::RestoreGeometry,
            "graphics-path" => Action::GraphicsPath,
            "mode" => Action::Mode,
            "sets-lists" => Action::SetsLists,
            _ => Action::Reshapes,
        };
        effects().filter_map(|(name, effect)| Some((name.strip_prefix('\\')?.as_bytes(), parse(effect)))).collect()
    });
    ROWS.get(command).copied()
}
