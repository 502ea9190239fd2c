//! An expression that cannot be read, and what was probably meant.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::calc::Mistake;
use crate::finding::{Code, Finding};
use crate::syntax::{Span, readable};

const NUMBER: &str = r"\d*[.,]?\d+";
const FRACTION: &str = r"-?\d*[.,]\d+";
/// A register, a literal length or a flat parenthesis.
const LENGTH: &str = r"(?:\\[A-Za-z@]+(?:\{[^{}]*\})*|[\d.,]+ ?[a-z]{2}|\([^()]*\))";

/// For each mistake, what it looks like when the intent is plain, and what was meant.
static CORRECTIONS: LazyLock<Vec<(Mistake, Regex, &str)>> = LazyLock::new(|| {
    let function = r"\\[a-z]+of(?:\{[^{}]*\})+";
    let table = [
        (Mistake::MissingUnit, format!(r"(^|[-+(]\s*)(\d*[.,]\d+)\s*\*\s*({LENGTH})"), r"$1$3*\real{$2}"),
        (Mistake::MissingUnit, format!(r"(^|[-+(]\s*)(\d+|\\value\{{[^{{}}]*\}})\s*\*\s*({LENGTH})"), "$1$3*$2"),
        (Mistake::Decimal, format!(r"([*/]\s*)({FRACTION})(\s*(?:$|[-+*/)]))"), r"$1\real{$2}$3"),
        (Mistake::SignedGroup, r"(^|[-+(*]\s*)-\s*(\([^()]*\))".into(), "$1$2*-1"),
        (Mistake::UnclosedParenthesis, r"^(\([^()*/]*)$".into(), "$1)"),
        (Mistake::ScaledFunction, format!(r"(-?{NUMBER})\s*({function})"), r"$2*\real{$1}"),
        (Mistake::ScaledFunction, format!(r"^-\s*({function})"), "$1*-1"),
        (Mistake::MisplacedReal, format!(r"(\\(?:real|ratio)(?:\{{[^{{}}]*\}})+)\s*\*?\s*({LENGTH})"), "$2*$1"),
    ];
    table
        .into_iter()
        .filter_map(|(mistake, pattern, meant)| Some((mistake, Regex::new(&pattern).ok()?, meant)))
        .collect()
});

/// A longer expression is not quoted in a hint.
const LONGEST_QUOTE: usize = 400;

pub(crate) struct Misreading<'a> {
    pub mistake: Mistake,
    /// The file, the expression in it, and the bytes at fault.
    pub text: &'a [u8],
    pub argument: Span,
    pub at: Span,
}

impl Misreading<'_> {
    pub(super) fn culprit(&self) -> String {
        readable(self.text.get(self.at.clone()).unwrap_or_default())
    }

    /// The hint is the corrected text where the intent is plain, and else `advice`.
    pub(super) fn finding(&self, code: Code, message: impl Into<String>, advice: &str) -> Finding {
        let hint = self.corrected().map_or_else(|| advice.to_owned(), |corrected| format!("write `{corrected}`"));
        let end = self.argument.end;
        Finding::new(code, self.at.start.min(end)..self.at.end.min(end), message).with_hint(hint)
    }

    fn corrected(&self) -> Option<String> {
        let is_quotable = |text: &&[u8]| text.len() < LONGEST_QUOTE && !text.contains(&b'%');
        let expression = readable(self.text.get(self.argument.clone()).filter(is_quotable)?);
        let (_, pattern, meant) =
            CORRECTIONS.iter().find(|(known, pattern, _)| *known == self.mistake && pattern.is_match(&expression))?;
        Some(pattern.replace(&expression, *meant).into_owned())
    }
}
