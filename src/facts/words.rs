//! The sets of names in `data/words.tsv`, whose header explains each.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::rows;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Words {
    StandardClass,
    KeepsText,
    ChangesTextHeight,
    PictureEnding,
    MakesRoom,
    MayLoadCalc,
    PrintsCounter,
    NoValue,
    NotALength,
    NoLength,
    EngineName,
    HidesNames,
    OwnLineBreak,
    OtherBuild,
    IdleLine,
    BookmarkLine,
    TexCode,
    TexData,
    LoadedUnnamed,
    NeverWritten,
    JobOutput,
    Declaration,
    EvaluatedKey,
    TextKey,
    TakesText,
    KeepsPictureWidth,
    MovesLine,
    MovesEveryLine,
    CentresOverMargins,
    TakesGroup,
    AboutCalc,
    WrapsBox,
    ListKey,
}

static SETS: LazyLock<FxHashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut sets: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for [set, words] in rows(include_str!("../../data/words.tsv")) {
        sets.entry(set).or_default().extend(words.split(' '));
    }
    sets
});

/// For each word, the names of its sets.
static BY_WORD: LazyLock<FxHashMap<&[u8], Vec<&str>>> = LazyLock::new(|| {
    let mut by_word: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (&set, words) in SETS.iter() {
        for word in words {
            by_word.entry(word.as_bytes()).or_default().push(set);
        }
    }
    by_word
});

impl Words {
    fn name(self) -> &'static str {
        match self {
            Self::StandardClass => "standard-class",
            Self::KeepsText => "keeps-text",
            Self::ChangesTextHeight => "changes-text-height",
            Self::PictureEnding => "picture-ending",
            Self::MakesRoom => "makes-room",
            Self::MayLoadCalc => "may-load-calc",
            Self::PrintsCounter => "prints-counter",
            Self::NoValue => "no-value",
            Self::NotALength => "not-a-length",
            Self::NoLength => "no-length",
            Self::EngineName => "engine-name",
            Self::HidesNames => "hides-names",
            Self::OwnLineBreak => "own-line-break",
            Self::OtherBuild => "other-build",
            Self::IdleLine => "idle-line",
            Self::BookmarkLine => "bookmark-line",
            Self::TexCode => "tex-code",
            Self::TexData => "tex-data",
            Self::LoadedUnnamed => "loaded-unnamed",
            Self::NeverWritten => "never-written",
            Self::JobOutput => "job-output",
            Self::ListKey => "list-key",
            Self::WrapsBox => "wraps-box",
            Self::AboutCalc => "about-calc",
            Self::MovesLine => "moves-line",
            Self::MovesEveryLine => "moves-every-line",
            Self::CentresOverMargins => "centres-over-margins",
            Self::TakesGroup => "takes-group",
            Self::Declaration => "declaration",
            Self::EvaluatedKey => "evaluated-key",
            Self::TextKey => "text-key",
            Self::TakesText => "takes-text",
            Self::KeepsPictureWidth => "keeps-picture-width",
        }
    }

    pub fn all(self) -> impl Iterator<Item = &'static str> {
        SETS.get(self.name()).into_iter().flatten().copied()
    }

    pub fn has(self, word: impl AsRef<[u8]>) -> bool {
        BY_WORD.get(word.as_ref()).is_some_and(|sets| sets.contains(&self.name()))
    }
}
