//! Messages for what calc rejects, with the corrected text where the intent is plain.

use std::sync::LazyLock;

use regex::Regex;

use super::decide::Seen;
use super::{Code, Finding};
use crate::calc::Mistake;
use crate::facts::Evaluator;
use crate::syntax::{Span, readable};
use crate::tex::{Type, Undefined};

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

/// The diagnostic for `mistake` at `at`, in the expression that `whole` spans in `text`.
pub(crate) fn describe(mistake: Mistake, text: &[u8], whole: &Span, at: &Span) -> Finding {
    let culprit = readable(text.get(at.clone()).unwrap_or_default());
    let (code, message, advice) = match mistake {
        Mistake::MissingUnit => (
            Code::MissingUnit,
            format!("`{culprit}` has no unit, and a length must stand here"),
            "give it a unit, such as `pt`",
        ),
        Mistake::Decimal => (
            Code::DecimalInteger,
            "a number with a fraction stands where calc reads an integer".into(),
            "use a whole number; to scale by a fraction, write `*\\real{…}`",
        ),
        Mistake::UnitInInteger => (
            Code::Syntax,
            "a length stands where calc reads an integer".into(),
            "to scale by a quotient of lengths, write `*\\ratio{…}{…}`",
        ),
        Mistake::SignedGroup => {
            (Code::SignedGroup, "calc allows no sign before a parenthesis".into(), "multiply the parenthesis by -1")
        }
        Mistake::UnclosedParenthesis => {
            (Code::UnclosedParenthesis, "this `(` is never closed".into(), "add the missing `)`")
        }
        Mistake::ScaledFunction => (
            Code::ScaledFunction,
            "no sign or coefficient can stand before one of calc's functions".into(),
            "multiply afterwards, with `*\\real{…}`",
        ),
        Mistake::MisplacedReal => {
            (Code::MisplacedReal, format!("`{culprit}` can only follow `*` or `/`"), "put the length first")
        }
        Mistake::Undefined(Undefined::DivisionByZero) => {
            (Code::DivisionByZero, "division by zero".into(), "change the divisor")
        }
        Mistake::Undefined(Undefined::Overflow) => (
            Code::Overflow,
            "the value is too large for TeX".into(),
            "keep lengths below 16384pt and integers below 2147483648 at every step",
        ),
        Mistake::MissingOperand if culprit.is_empty() => {
            (Code::Syntax, "an operand is missing at the end".into(), "add it, or remove the operator")
        }
        Mistake::MissingOperand => {
            (Code::Syntax, format!("`{culprit}` stands where a number or length belongs"), "add the operand")
        }
        Mistake::MissingArgument => (Code::Syntax, "an argument is missing".into(), "add it in braces"),
        Mistake::Unexpected => (
            Code::Syntax,
            format!("`{culprit}` stands where an operator belongs"),
            "calc expects `+`, `-`, `*`, `/` or the end here",
        ),
    };
    let expression = readable(
        text.get(whole.clone())
            .filter(|expression| expression.len() < 400 && !expression.contains(&b'%'))
            .unwrap_or_default(),
    );
    let corrected = CORRECTIONS.iter().find(|(known, pattern, _)| *known == mistake && pattern.is_match(&expression));
    let hint = corrected.map_or_else(
        || advice.to_owned(),
        |(_, pattern, meant)| format!("write `{}`", pattern.replace(&expression, *meant)),
    );
    Finding::new(code, at.start.min(whole.end)..at.end.min(whole.end), message).with_hint(hint)
}

pub(super) fn finding(seen: Seen, mistake: Mistake, at: &Span) -> Finding {
    describe(mistake, seen.tokens().text, &seen.span(), at)
}

/// `\setcounter{n}{1.5}` has no operator, and is as wrong as if it had.
pub(super) fn lone_decimal(seen: Seen) -> Option<Finding> {
    let (span, candidate) = (seen.span(), seen.candidate);
    let text = &seen.tokens().text[span.clone()];
    let is_decimal = text.iter().all(|byte| b"0123456789.-".contains(byte)) && text.contains(&b'.');
    (is_decimal && candidate.ty == Type::Integer && candidate.evaluator == Evaluator::Calc)
        .then(|| finding(seen, Mistake::Decimal, &span))
}
