//! Names for scratch lengths that a person might choose: `\widthOfLabel` for `\widthof{Label}`.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::calc::Measure;
use crate::facts::Timing;
use crate::lower::LETTERS;
use crate::prove::CandidateInDocument;
use crate::sites::invocation;
use crate::syntax::{Kind, Tokens, readable, trailing_word};

/// A longer word does not go into a name.
const LONGEST_WORD: usize = 12;

/// The names that one file has been given.
#[derive(Debug, Default)]
pub(super) struct TellingNames {
    /// By the stem of the name, and by what sets the length apart from others with that stem.
    known: FxHashMap<(String, usize), String>,
    given: FxHashSet<String>,
}

impl TellingNames {
    /// The name, with its backslash, for `measure`. It is none of those that are `busy` in the same call. A length that
    /// is read at once is used again, and one that is read later is that site's own.
    pub fn name(&mut self, site: CandidateInDocument, measure: &Measure, busy: &[String]) -> String {
        let is_read_later = site.candidate.quirks.timing == Timing::Later;
        let stem = stem(site, measure, is_read_later);
        let is_taken = |name: &str| !site.scope().uses(&name.as_bytes()[1..]).is_empty();
        let given = &mut self.given;
        let mut variants = (0..).map(|variant| {
            let distinction = if is_read_later { measure.span.start + variant } else { variant };
            let mut names = (0..).map(|number| format!("{stem}{}", letters(number)));
            let new_name = || names.find(|name| !is_taken(name) && given.insert(name.clone())).unwrap_or_default();
            self.known.entry((stem.clone(), distinction)).or_insert_with(new_name).clone()
        });
        variants.find(|name| !busy.contains(name)).unwrap_or_default()
    }
}

fn stem(site: CandidateInDocument, measure: &Measure, is_read_later: bool) -> String {
    let (tokens, dimension) = (site.tokens(), measure.dimension);
    let purpose = is_read_later.then(|| purpose(site)).flatten();
    if site.view.source().package && site.context().at_letter {
        let file = Path::new(&site.view.source().name).file_stem().unwrap_or_default().to_string_lossy();
        let package: String = file.chars().filter(char::is_ascii_alphabetic).collect();
        return format!("\\{package}@{}{dimension}", purpose.map(|purpose| purpose + "@").unwrap_or_default());
    }
    match (sole_word(&tokens.text[measure.text.clone().unwrap_or_default()]), purpose) {
        (Some(word), _) => format!("\\{dimension}Of{}", capitalized(&word)),
        (_, Some(purpose)) => format!("\\{dimension}For{}", capitalized(&purpose)),
        _ => format!("\\measured{}", capitalized(dimension)),
    }
}

/// The key, the column or the command that `site` is for.
fn purpose(site: CandidateInDocument) -> Option<String> {
    let before = site.tokens().text[..site.span().start].trim_ascii_end();
    let key = before.strip_suffix(b"{").unwrap_or(before).trim_ascii_end().strip_suffix(b"=");
    let word = match key {
        Some(key) => trailing_word(key.trim_ascii_end()).1,
        None if site.view.context(site.candidate.argument.tokens.start).columns => b"column",
        None => invocation(site.tokens(), site.candidate.call.token)?.0,
    };
    sole_word(word)
}

/// The one word that `text` prints, if it has no more.
fn sole_word(text: &[u8]) -> Option<String> {
    let tokens = Tokens::plain(text);
    let texts: Vec<_> =
        (0..tokens.len()).filter(|&at| tokens.is(at, Kind::Text)).map(|at| readable(tokens.bytes(at))).collect();
    let [word] = &texts[..] else { return None };
    let word = word.trim_end_matches([':', '.', '~']);
    ((2..=LONGEST_WORD).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
        .then(|| word.into())
}

fn capitalized(word: &str) -> String {
    word.chars().take(1).map(|first| first.to_ascii_uppercase()).chain(word.chars().skip(1)).collect()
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
