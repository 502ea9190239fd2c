//! The sets of names in `data/words.tsv`, whose header explains each.

use std::sync::LazyLock;

use super::rows;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Words {
    ReshapesPage,
    KeepsTextWidth,
    KeepsPage,
    ChangesIndent,
    MakesRoom,
    MayLoadCalc,
    PrintsCounter,
    NoValue,
    NotALength,
    NoLength,
    EngineName,
    HidesNames,
    OwnLineBreak,
}

static ROWS: LazyLock<Vec<[&str; 2]>> = LazyLock::new(|| rows(include_str!("../../data/words.tsv")).collect());

impl Words {
    pub fn all(self) -> impl Iterator<Item = &'static str> {
        let set = match self {
            Self::ReshapesPage => "reshapes-page",
            Self::KeepsTextWidth => "keeps-text-width",
            Self::KeepsPage => "keeps-page",
            Self::ChangesIndent => "changes-indent",
            Self::MakesRoom => "makes-room",
            Self::MayLoadCalc => "may-load-calc",
            Self::PrintsCounter => "prints-counter",
            Self::NoValue => "no-value",
            Self::NotALength => "not-a-length",
            Self::NoLength => "no-length",
            Self::EngineName => "engine-name",
            Self::HidesNames => "hides-names",
            Self::OwnLineBreak => "own-line-break",
        };
        ROWS.iter().filter(move |[name, _]| *name == set).flat_map(|[_, words]| words.split(' '))
    }

    pub fn has(self, word: impl AsRef<[u8]>) -> bool {
        self.all().any(|listed| listed.as_bytes() == word.as_ref())
    }
}
