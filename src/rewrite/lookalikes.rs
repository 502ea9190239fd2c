//! What looks like an expression where no known host takes it. An unknown host may, so it keeps calc loaded.

use std::ops::Range;

use super::FileInDocument;
use crate::calc::{Shape, shape};
use crate::facts::{Facts, Role, Words, environment, has_own_evaluator, role};
use crate::sites::{Basis, Candidate, invocation};
use crate::syntax::{Kind, Tokens, readable};
use crate::tex::{Type, Unit};

/// More tokens than an expression that a person writes.
const LONGEST_EXPRESSION: usize = 200;
/// The words that may stand in a length, beside the fixed units.
const LENGTH_WORDS: [&str; 8] = ["em", "ex", "px", "plus", "minus", "fil", "fill", "true"];

/// The arguments, values of keys and macro bodies in a file that look like expressions.
pub(super) fn lookalikes(view: FileInDocument) -> Vec<Range<usize>> {
    let (tokens, mut found, mut math) = (view.tokens(), Vec::new(), MathMode::default());
    // The end of the last argument that pgfmath or e-TeX reads.
    let mut evaluated_to = 0;
    for open in 0..tokens.len() {
        math.pass(tokens, open);
        let Some(close) = tokens.mate(open).filter(|_| opens_argument(tokens, open)) else { continue };
        match receiver(view, open) {
            Receiver::Harmless => {}
            Receiver::Evaluator => evaluated_to = evaluated_to.max(close),
            Receiver::Nobody if open < evaluated_to || math.is_on() || view.context(open).picture => {}
            receiver => {
                let takes_numbers = receiver == Receiver::Unknown && !math.is_on();
                let is_suspect = |value: &Range<usize>| is_unread_expression(view, value.clone(), takes_numbers);
                found.extend(values(tokens, open + 1..close).filter(is_suspect));
            }
        }
    }
    found
}

/// The lookalikes as sites, for TeX to say which of them calc reads.
pub(crate) fn as_candidates(view: FileInDocument) -> Vec<Candidate> {
    let is_new = |range: &Range<usize>| view.sites().around_or_tried(view.place(range.start)).is_none();
    let candidate = |range: Range<usize>| {
        let is_length = |at: usize| {
            view.tokens().name(at).is_some_and(|name| name != b"value") || words(view.tokens().bytes(at)).any(is_unit)
        };
        let ty = if view.tokens().level(range.clone()).any(is_length) { Type::Glue } else { Type::Integer };
        Candidate::detached(view.place(range.start), range, ty, Basis::Lookalike)
    };
    lookalikes(view).into_iter().filter(is_new).map(candidate).collect()
}

/// Follows `$…$`, `\[…\]` and the environments of mathematics, where `\binom{4+1}{2}` is no calc.
#[derive(Default)]
struct MathMode {
    in_dollars: bool,
    depth: usize,
}

impl MathMode {
    fn pass(&mut self, tokens: &Tokens, at: usize) {
        let is_dollar = |at: usize| tokens.is(at, Kind::Mark(b'$'));
        let names_math =
            || tokens.word(at + 1).and_then(|(name, _)| environment(name)).is_some_and(|known| known.is_math);
        match tokens.name(at) {
            _ if tokens.follows_blank_line(at) && self.is_on() => *self = Self::default(),
            None if is_dollar(at) && !is_dollar(at.wrapping_sub(1)) => self.in_dollars = !self.in_dollars,
            Some(b"[" | b"(") => self.depth += 1,
            Some(b"begin") if names_math() => self.depth += 1,
            Some(b"]" | b")") => self.depth = self.depth.saturating_sub(1),
            Some(b"end") if names_math() => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }

    fn is_on(&self) -> bool {
        self.in_dollars || self.depth > 0
    }
}

fn opens_argument(tokens: &Tokens, at: usize) -> bool {
    match tokens.kind(at) {
        Some(Kind::Open | Kind::Mark(b'[')) => true,
        // Coordinates, as in `\begin{textblock}{3}(1,2)`.
        Some(Kind::Mark(b'(')) => tokens.owner_of(at).is_some(),
        _ => false,
    }
}

/// Who gets the text of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Receiver {
    /// A command that typesets it.
    Harmless,
    Evaluator,
    /// No command stands before it: it may be a key's value, a column's width, or just a group.
    Nobody,
    Unknown,
}

fn receiver(view: FileInDocument, open: usize) -> Receiver {
    let (tokens, context) = (view.tokens(), view.context(open));
    let Some((name, ..)) = tokens.owner_of(open).and_then(|owner| invocation(tokens, owner)) else {
        return Receiver::Nobody;
    };
    let is_own = !view.scope().defined(name).is_empty();
    match role(name) {
        _ if context.ended => Receiver::Harmless,
        None if !is_own && has_own_evaluator(name) => Receiver::Evaluator,
        Some(Role::Inert | Role::Plain | Role::Moving | Role::Measure | Role::Reader | Role::Stringify) if !is_own => {
            Receiver::Harmless
        }
        Some(Role::Define(..)) if has_own_evaluator(name) => Receiver::Evaluator,
        _ => Receiver::Unknown,
    }
}

/// The items of the list in `range`, each without any key.
fn values(tokens: &Tokens, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    tokens.items(range).map(|item| {
        let equals = tokens.level(item.clone()).find(|&at| tokens.is(at, Kind::Mark(b'=')));
        equals.map_or(item.start, |equals| equals + 1)..item.end
    })
}

/// With `takes_numbers`, an expression needs no length in it to count.
fn is_unread_expression(view: FileInDocument, range: Range<usize>, takes_numbers: bool) -> bool {
    let tokens = view.tokens();
    range.len() < LONGEST_EXPRESSION
        && tokens.level(range.clone()).all(|at| may_stand_in_expression(view, at, &range))
        && shape(tokens, range.clone()) == Shape::Infix
        && view.sites().around(view.place(range.start)).is_none()
        && (has_quantity(view, range.clone()) || (takes_numbers && computes(tokens, range)))
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b"0123456789.+-/ \t".contains(byte)).filter(|word| !word.is_empty())
}

fn is_unit(word: &[u8]) -> bool {
    Unit::named(&readable(word)).is_some() || LENGTH_WORDS.iter().any(|known| known.as_bytes() == word)
}

/// Whether the `*` at `at` is part of a command, as in `\section*{…}` and in enumitem's `\arabic*`.
fn is_star_of_command(view: FileInDocument, at: usize) -> bool {
    let Some(name) = view.tokens().name_before(at, 1) else { return false };
    let is_own_macro = view.scope().defined(name).iter().any(|&id| view.scope().definition(id).as_macro().is_some());
    let has_argument = view.tokens().is(at + 1, Kind::Open) && !is_own_macro && !view.analysis.is_register(name);
    has_argument || Words::PrintsCounter.has(name)
}

fn may_stand_in_expression(view: FileInDocument, at: usize, range: &Range<usize>) -> bool {
    let tokens = view.tokens();
    match tokens.kind(at) {
        Some(Kind::Text) => words(tokens.bytes(at)).all(is_unit),
        Some(Kind::Mark(b'(')) => tokens.mate(at).is_some_and(|close| close > at + 1 && close < range.end),
        Some(Kind::Mark(b')')) => tokens.mate(at).is_some_and(|open| open >= range.start),
        Some(Kind::Mark(mark)) => mark == b'*' && !is_star_of_command(view, at),
        Some(Kind::Command) => {
            let is_statement = matches!(
                tokens.name(at).and_then(role),
                Some(Role::Inert | Role::Define(..) | Role::Advance | Role::Moving)
            );
            let is_host = tokens.name(at).is_some_and(|name| !Facts::listed_hosts(name).is_empty());
            !(is_statement || is_host) || tokens.is_named(at, "relax")
        }
        kind => kind != Some(Kind::Verbatim),
    }
}

/// Whether `range` holds a number with a unit, a register or a counter.
fn has_quantity(view: FileInDocument, range: Range<usize>) -> bool {
    let tokens = view.tokens();
    tokens.level(range).any(|at| match tokens.name(at) {
        Some(name) => name == b"value" || view.analysis.is_register(name),
        None => {
            tokens.is(at, Kind::Text)
                && words(tokens.bytes(at)).next().is_some()
                && tokens.bytes(at).iter().any(u8::is_ascii_digit)
        }
    })
}

/// Whether `range` has an operator between two operands, and is no date, no range of pages and no path.
fn computes(tokens: &Tokens, range: Range<usize>) -> bool {
    let text = tokens.source(&range);
    let is_number = |part: &[u8]| part.trim_ascii().iter().all(u8::is_ascii_digit);
    let is_date = match text.split(|&byte| byte == b'/').collect::<Vec<_>>()[..] {
        [month, year @ ([b'1', b'9', _, _] | [b'2', b'0', _, _])] => {
            month.len() <= 2 && is_number(month) && is_number(year)
        }
        ref parts => parts.len() > 2 && parts.iter().all(|part| is_number(part)),
    };
    let is_date_or_range = is_date || text.split(|&byte| byte == b'-').all(is_number);
    let has_operator = text.iter().skip(1).any(|byte| b"+-*/".contains(byte));
    let is_cut_off =
        text.last().is_some_and(|last| b"+-*/".contains(last)) || text.windows(2).any(|pair| pair == b"--");
    let has_loose_words =
        tokens.level(range).any(|at| tokens.is(at, Kind::Text) && words(tokens.bytes(at)).next().is_some());
    has_operator && !is_date_or_range && !is_cut_off && !has_loose_words
}
