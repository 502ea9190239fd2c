//! What was probably meant. Small changes are tried on a wrong text until its real reader can read it.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::names::{counter_exists, counter_meant, is_register, register_meant};
use super::slot::Slot;
use crate::calc::{Grammar, tokenize_text};
use crate::facts::{length_of_space, unit_meant};
use crate::finding::Safety::{self, Likely, Safe};
use crate::prove::Verdict;
use crate::syntax::Kind;
use crate::tex::Type;

/// A longer text is left alone.
const LONGEST_TEXT: usize = 400;
/// How many changes may follow one another, and how many texts are kept after each.
const MOST_CHANGES: usize = 3;
const MOST_TEXTS: usize = 12;

/// A quotient with more decimals than TeX prints is not written as one.
const MOST_DECIMALS: usize = 5;

const NUMBER: &str = r"(?:\d*\.\d+|\d+)";
const FRACTION: &str = r"-?\d*[.,]\d+";
const NAME: &str = r"\\[A-Za-z@]+";
/// What stands before a term.
const TERM: &str = r"(^|[-+(]\s*|expr\s*)";
/// A register, a literal length or a flat parenthesis.
const LENGTH: &str = r"(?:\\[A-Za-z@]+(?:\{[^{}]*\})*|[\d.,]+ ?[a-z]{2}|\([^()]*\))";
const FUNCTION: &str = r"\\[a-z]+of(?:\{[^{}]*\})+";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Repair {
    pub text: String,
    pub safety: Safety,
}

/// What a match becomes.
enum Change {
    Text(&'static str),
    /// For a match whose first group is the part to change, which needs a look at the document.
    Part(fn(&Slot, &str) -> Option<String>),
}

/// The simplest come first.
static CHANGES: LazyLock<Vec<(Regex, Change, Safety)>> = LazyLock::new(|| {
    use Change::{Part, Text};
    let table: [(String, Change, Safety); _] = [
        (r"^-?0*\.?0+$".into(), Text("0pt"), Safe),
        ("[\u{2010}-\u{2015}\u{2212}]".into(), Text("-"), Safe),
        ("[\u{a0}\u{2009}\u{200b}\u{202f}~]|\\\\[,;: ]".into(), Text(""), Safe),
        (r"^\$([^$]*)\$$".into(), Text("$1"), Safe),
        (format!("^-?({NAME})$"), Part(|_, name| length_of_space(name).map(Into::into)), Safe),
        (r"^(?:width|height|length)\s*=\s*".into(), Text(""), Safe),
        (r"\d ?([A-Za-z]{3,})\b".into(), Part(|_, word| unit_meant(word).map(Into::into)), Safe),
        (
            format!(r"{TERM}({NUMBER})\s*(?:\*|\\times\b|\\cdot\b|×)\s*({NAME})(\s*(?:$|[-+*/)\\]))"),
            Text("$1$2$3$4"),
            Safe,
        ),
        (format!(r"{TERM}({NAME})\s*\*\s*(\d*\.\d+)"), Text("$1$3$2"), Safe),
        (format!(r"{TERM}({NAME})\s*\*\s*\\real\{{({NUMBER})\}}"), Text("$1$3$2"), Safe),
        (format!(r"^({NUMBER})\s*[xX]\s*({NAME})$"), Text("$1$2"), Likely),
        (format!(r"^(\d+\s*/\s*\d+)\s*{NAME}$"), Part(|_, fraction| as_decimal(fraction)), Safe),
        (format!(r"^(\d+)\s*/\s*(\d+)\s*({NAME})$"), Text("$3*$1/$2"), Safe),
        (format!(r"expr\s*({NAME}\s*/\s*\d*\.\d+)"), Part(|_, quotient| as_multiple(quotient)), Safe),
        (r"^(-?\d+)\.0*$".into(), Text("$1"), Safe),
        (r"^(.*[a-z}])\s*[.,;:]$".into(), Text("$1"), Likely),
        (r"\\(?:[rR]oman|[aA]lph)\{".into(), Text(r"\value{"), Likely),
        (format!(r"^({NAME})\s*({NUMBER})$"), Text("$2$1"), Likely),
        (r"(?:^|[^\\A-Za-z@{])([A-Za-z]{3,})\b".into(), Part(with_backslash), Safe),
        (r"^[-\d. ]*(/[A-Za-z]{3,})\b".into(), Part(|slot, word| with_backslash(slot, &word[1..])), Likely),
        (r"(?:^|[^\\A-Za-z@{]|expr )(\\?[A-Za-z]+)\b".into(), Part(as_counter), Likely),
        (r"\\(?:value|arabic)\{([A-Za-z]+)\}".into(), Part(|slot, name| counter_meant(slot.view, name)), Likely),
        (format!("({NAME})"), Part(|slot, name| register_meant(slot.view, name)), Likely),
        (format!(r"^(-?[\d.]*{NAME}) (?:pt|cm|mm|in|em|ex|bp)$"), Text("$1"), Likely),
        (r"^(\\(?:dim|num|glue)expr)\s*\{([^{}]*)\}(\\relax)?$".into(), Text("$1 $2$3"), Safe),
        (r"([-+*/(]\s*|expr\s*)\{([^{}]*)\}".into(), Text("$1($2)"), Safe),
        (format!(r"^\\dimexpr\s*({NUMBER})\s*\*?\s*\(([^()]*)\)\s*(?:\\relax)?$"), Text(r"$1\dimexpr $2\relax"), Safe),
        (format!(r"^\\dimexpr\s*\(([^()]*)\)\s*\*\s*({NUMBER})\s*(?:\\relax)?$"), Text(r"$2\dimexpr $1\relax"), Safe),
        (format!(r"^({NUMBER})\s*\*?\s*\(([^()]*)\)$"), Text(r"$1\dimexpr $2\relax"), Safe),
        (format!(r"{TERM}(\d+|\\value\{{[^{{}}]*\}})\s*\*\s*({LENGTH})"), Text("$1$3*$2"), Safe),
        (format!(r"{TERM}(\d*[.,]\d+)\s*\*\s*({LENGTH})"), Text(r"$1$3*\real{$2}"), Safe),
        (format!(r"([*/]\s*)({FRACTION})(\s*(?:$|[-+*/)]))"), Text(r"$1\real{$2}$3"), Safe),
        (r"(^|[-+(*]\s*|expr\s*)-\s*(\([^()]*\))".into(), Text("$1$2*-1"), Safe),
        (r"^(\([^()*/]*)$".into(), Text("$1)"), Likely),
        (format!(r"(-?{NUMBER})\s*({FUNCTION})"), Text(r"$2*\real{$1}"), Safe),
        (format!(r"^-\s*({FUNCTION})"), Text("$1*-1"), Safe),
        (format!(r"(\\(?:real|ratio)(?:\{{[^{{}}]*\}})+)\s*\*?\s*({LENGTH})"), Text("$2*$1"), Safe),
        (r"^(.*[^ ]) *(?:plus|minus) *[-\d.]+ *[a-z]{2,5}$".into(), Text("$1"), Likely),
        (r"^(.*[-+*/].*)$".into(), Part(in_etex), Safe),
    ];
    table
        .into_iter()
        .filter_map(|(pattern, change, safety)| Some((Regex::new(&pattern).ok()?, change, safety)))
        .collect()
});

/// The text of `slot`, changed as little as lets its reader read it.
pub(super) fn repair(slot: &Slot) -> Option<Repair> {
    // A changed text is read by itself, where nothing is verbatim.
    let has_verbatim = slot.range.clone().any(|at| slot.tokens().is(at, Kind::Verbatim));
    let is_whole = !matches!(slot.grammars[0], Grammar::Operand | Grammar::Test) && !has_verbatim;
    let text =
        str::from_utf8(slot.text()).ok().filter(|text| is_whole && text.len() < LONGEST_TEXT && !text.contains('%'))?;
    let mut texts = vec![Repair { text: text.into(), safety: Safe }];
    for _ in 0..MOST_CHANGES {
        texts = texts.iter().flat_map(|earlier| changes_of(slot, earlier)).take(MOST_TEXTS).collect();
        if let Some(found) = texts.iter().find(|changed| is_right(slot, &changed.text)) {
            return Some(tidied(slot, found));
        }
    }
    None
}

fn changes_of<'s>(slot: &'s Slot, earlier: &'s Repair) -> impl Iterator<Item = Repair> + 's {
    CHANGES.iter().filter_map(|(pattern, change, safety)| {
        let changed = pattern.replace_all(&earlier.text, |found: &Captures| change.apply(slot, found));
        // calc truncates a quotient that `\numexpr` rounds.
        let rounds = slot.ty == Type::Integer && changed.contains('/');
        let safety = if rounds { Likely } else { earlier.safety.max(*safety) };
        (changed != earlier.text).then(|| Repair { text: changed.into_owned(), safety })
    })
}

impl Change {
    fn apply(&self, slot: &Slot, found: &Captures) -> String {
        let (mut text, start) = (found[0].to_owned(), found.get(0).map_or(0, |whole| whole.start()));
        match (self, found.get(1)) {
            (Self::Text(template), _) => {
                text.clear();
                found.expand(template, &mut text);
            }
            (Self::Part(change), Some(part)) => {
                change(slot, part.as_str())
                    .inspect(|new| text.replace_range(part.start() - start..part.end() - start, new));
            }
            (Self::Part(_), None) => {}
        }
        text
    }
}

fn is_read_by(slot: &Slot, grammar: Grammar, text: &str) -> bool {
    matches!(slot.verdict_by(grammar, &tokenize_text(text.as_bytes())), Verdict::Reads)
}

fn is_right(slot: &Slot, text: &str) -> bool {
    let is_unknown_counter = |after: &str| after.split('}').next().is_some_and(|name| !counter_exists(slot.view, name));
    is_read_by(slot, slot.grammars[0], text) && !text.split(r"\value{").skip(1).any(is_unknown_counter)
}

/// Without a `\dimexpr` that has nothing left to compute, and without a space that nothing needs.
fn tidied(slot: &Slot, repair: &Repair) -> Repair {
    let text = repair.text.replace(r"expr \", r"expr\");
    let inner = text.strip_prefix(r"\dimexpr").and_then(|rest| rest.strip_suffix(r"\relax")).map(str::trim);
    let is_one_length = |inner: &&str| !inner.contains(['+', '-', '*', '/', '(']) && is_right(slot, inner);
    Repair { text: inner.filter(is_one_length).unwrap_or(&text).to_owned(), safety: repair.safety }
}

fn with_backslash(slot: &Slot, word: &str) -> Option<String> {
    is_register(slot.view, word).then(|| format!("\\{word}"))
}

/// `3/4` as `0.75`, if that has an end.
fn as_decimal(fraction: &str) -> Option<String> {
    let (above, below) = fraction.split_once('/')?;
    let (below_whole, below_decimals) = below.trim().split_once('.').unwrap_or((below.trim(), ""));
    let divisor: u128 = [below_whole, below_decimals].concat().parse().ok()?;
    let dividend: u128 = [above.trim(), &"0".repeat(MOST_DECIMALS + below_decimals.len())].concat().parse().ok()?;
    let quotient = dividend.checked_div(divisor).filter(|quotient| quotient * divisor == dividend)?;
    let digits = format!("{quotient:0width$}", width = MOST_DECIMALS + 1);
    let (whole, decimals) = digits.split_at(digits.len() - MOST_DECIMALS);
    Some(format!("{whole}.{decimals}").trim_end_matches('0').trim_end_matches('.').to_owned())
}

/// `\x/2.5` as `0.4\x`, and `\x/1.5` as `\x*10/15`.
fn as_multiple(quotient: &str) -> Option<String> {
    let (length, divisor) = quotient.split_once('/').map(|(length, divisor)| (length.trim(), divisor.trim()))?;
    let (whole, decimals) = divisor.split_once('.')?;
    Some(match as_decimal(&format!("1/{divisor}")) {
        Some(factor) => format!("{factor}{length}"),
        None => {
            format!("{length}*1{}/{}", "0".repeat(decimals.len()), [whole, decimals].concat().trim_start_matches('0'))
        }
    })
}

fn as_counter(slot: &Slot, word: &str) -> Option<String> {
    let name = word.trim_start_matches('\\');
    let is_command = word != name && (name == "value" || !slot.view.scope().defined(name.as_bytes()).is_empty());
    (!is_command && !is_register(slot.view, name) && counter_exists(slot.view, name))
        .then(|| format!("\\value{{{name}}}"))
}

/// `text` in the e-TeX expression of its type, where no calc reads it.
fn in_etex(slot: &Slot, text: &str) -> Option<String> {
    let may_stretch = ["skip", "plus", "minus", "fill", "stretch"].iter().any(|word| text.contains(word));
    let primitive = match slot.ty {
        Type::Integer => "numexpr",
        Type::Glue if may_stretch => "glueexpr",
        _ => "dimexpr",
    };
    (slot.grammars[0] == Grammar::Plain
        && is_read_by(slot, Grammar::Etex, text)
        && !is_read_by(slot, Grammar::Plain, text))
    .then(|| format!("\\{primitive} {text}\\relax"))
}
