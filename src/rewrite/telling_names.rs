//! Names that say what a length measures: `\widthOfLabel` for `\widthof{Label}`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lower::LETTERS;
use crate::syntax::{Kind, Tokens, readable};

/// How many words of the text go into a name.
const WORDS: usize = 3;

/// The names that one file has been given. Two texts never share one.
#[derive(Debug, Default)]
pub(super) struct TellingNames {
    by_text: FxHashMap<(&'static str, Vec<u8>), String>,
    given: FxHashSet<String>,
}

impl TellingNames {
    /// The name, with its backslash, for the `dimension` of `text`. It is none that `is_taken`.
    pub fn name(&mut self, dimension: &'static str, text: &[u8], is_taken: impl Fn(&str) -> bool) -> String {
        let given = &mut self.given;
        let new_name = || {
            let stem = format!("\\{dimension}Of{}", subject(text));
            let mut names = (0..).map(|number| format!("{stem}{}", letters(number)));
            names.find(|name| !is_taken(name) && given.insert(name.clone())).unwrap_or(stem)
        };
        self.by_text.entry((dimension, text.to_vec())).or_insert_with(new_name).clone()
    }
}

/// Nothing for 0, and then `B`, `C` and so on.
fn letters(mut number: usize) -> String {
    let mut letters = String::new();
    while number > 0 {
        letters.extend(('A'..='Z').nth(number % LETTERS));
        number /= LETTERS;
    }
    letters
}

/// The first words of `text`; without any, its last command; or else what kind of text it is.
fn subject(text: &[u8]) -> String {
    let tokens = Tokens::plain(text);
    let of_kind = |kind: Kind| {
        (0..tokens.len()).filter(|&at| tokens.is(at, kind)).map(|at| readable(tokens.bytes(at))).collect::<Vec<_>>()
    };
    let (texts, has_parameter) = (of_kind(Kind::Text).join(" "), tokens.parameters().next().is_some());
    match capitalized_words(&texts) {
        words if !words.is_empty() => words,
        _ if has_parameter => "Argument".into(),
        _ if texts.contains(|character: char| character.is_ascii_digit()) => "Digits".into(),
        _ => of_kind(Kind::Command)
            .last()
            .map(|name| capitalized_words(name))
            .filter(|words| !words.is_empty())
            .unwrap_or_else(|| "Text".into()),
    }
}

fn capitalized_words(text: &str) -> String {
    let words = text.split(|character: char| !character.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    words.take(WORDS).flat_map(|word| [word[..1].to_ascii_uppercase(), word[1..].to_owned()]).collect()
}
