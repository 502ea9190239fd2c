//! Lets the rules mend one fault after another, until the real reader takes the text.

use super::names::counter_exists;
use super::rules::RULES;
use super::slot::Slot;
use super::typo::{Repair, Typo};
use crate::calc::{Grammar, tokenize_text};
use crate::finding::Safety;
use crate::prove::{CandidateInDocument, Verdict};
use crate::syntax::{Fence, Kind, Span};

/// A longer text is left alone.
const LONGEST_TEXT: usize = 400;
/// A text with more faults than this is no slip.
const MOST_FAULTS: usize = 6;

/// The repaired text, and the bytes that it replaces.
pub(super) fn repair(slot: &Slot) -> Option<(Span, Repair)> {
    let (tokens, mut span) = (slot.tokens(), slot.span());
    // A changed text is read by itself, where nothing is verbatim.
    let has_verbatim = slot.range.clone().any(|at| tokens.is(at, Kind::Verbatim));
    if has_verbatim || span.len() > LONGEST_TEXT || matches!(slot.grammars[0], Grammar::Operand | Grammar::Test) {
        return None;
    }
    let mut text = str::from_utf8(slot.text()).ok()?.to_owned();
    if let Some(decimals) = after_decimal_comma(slot) {
        slot.candidate.filter(|candidate| !candidate.quirks.pair)?;
        text = format!("{text}.{}", str::from_utf8(&tokens.text[decimals.clone()]).ok()?);
        span.end = decimals.end;
    }
    let mut repair = Repair { text, safety: Safety::Safe };
    for _ in 0..MOST_FAULTS {
        if repair.text.contains('%') {
            return None;
        } else if is_right(slot, &repair.text) {
            return Some((span, Repair { text: fitted(slot, tidied(slot, &repair.text)), ..repair }));
        }
        // Where TeX alone stops at an operator, the fault may lie beyond it.
        let mut typos =
            [slot.grammars[0], Grammar::Calc].into_iter().filter_map(|grammar| Typo::new(slot, &repair.text, grammar));
        let next = typos.find_map(|typo| RULES.iter().find_map(|rule| (rule.repair)(&typo)))?;
        repair = Repair { safety: repair.safety.max(next.safety), ..next };
    }
    None
}

/// The `5cm` of `width=0,5cm`, where the comma has ended the value.
fn after_decimal_comma(slot: &Slot) -> Option<Span> {
    let (tokens, end) = (slot.tokens(), slot.span().end);
    let is_cut = matches!(tokens.text.get(end.checked_sub(1)?..)?, [b'0'..=b'9', b',', b'0'..=b'9', ..]);
    let list = is_cut.then(|| slot.view.structure().ancestors(slot.range.end).next())??;
    Some(tokens.extent(&tokens.items(slot.range.end + 1..list.close?).next()?))
}

/// Whether the slot's reader takes `text`.
pub(super) fn is_right(slot: &Slot, text: &str) -> bool {
    let is_unknown_counter = |after: &str| after.split('}').next().is_some_and(|name| !counter_exists(slot.view, name));
    matches!(slot.verdict_by(slot.grammars[0], &tokenize_text(text.as_bytes())), Verdict::Reads)
        && !text.split(r"\value{").skip(1).any(is_unknown_counter)
}

/// Without a `\dimexpr` that has nothing left to compute.
fn tidied<'t>(slot: &Slot, text: &'t str) -> &'t str {
    let inner = text.strip_prefix(r"\dimexpr").and_then(|rest| rest.strip_suffix(r"\relax")).map(str::trim);
    let is_one_length = |inner: &&str| {
        inner.starts_with(|first: char| first.is_ascii_digit() || first == '.')
            && matches!(slot.verdict_by(Grammar::Plain, &tokenize_text(inner.as_bytes())), Verdict::Reads)
    };
    inner.filter(is_one_length).unwrap_or(text)
}

/// `text` with the braces that it needs to stay one argument.
fn fitted(slot: &Slot, text: &str) -> String {
    let needs_braces = slot.candidate.is_some_and(|candidate| {
        let is_cut = candidate.argument.fence == Fence::Mark && text.contains([',', ']']);
        is_cut || CandidateInDocument { view: slot.view, candidate }.needs_braces(text.contains(r"\relax"))
    });
    if needs_braces { format!("{{{text}}}") } else { text.into() }
}
