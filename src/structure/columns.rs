//! The parts of a column specification such as `|l|*{3}{p{2cm}}@{}`.

use std::ops::Range;

use crate::limits;
use crate::syntax::{Kind, Tokens};

#[derive(Clone, Debug)]
pub(crate) enum ColumnPart {
    /// A column type, a rule, or a mark such as `@`; with the token at which its arguments begin, if it can have any.
    Letter(u8, Option<usize>),
    /// `*{3}{…}`, with the count if that is written out.
    Repeated(Option<u8>, Vec<ColumnPart>),
    /// A macro or a parameter.
    Unknown,
}

pub(crate) fn columns(tokens: &Tokens, specification: Range<usize>) -> Vec<ColumnPart> {
    parts(tokens, specification, limits::NESTING)
}

fn parts(tokens: &Tokens, range: Range<usize>, depth_left: usize) -> Vec<ColumnPart> {
    let inner = |range| depth_left.checked_sub(1).map_or(vec![ColumnPart::Unknown], |left| parts(tokens, range, left));
    let (mut found, mut index) = (Vec::new(), range.start);
    while index < range.end {
        let mut next = tokens.after(index);
        match tokens.kind(index) {
            Some(Kind::Open) if index == range.start => found.extend(inner(index + 1..next - 1)),
            Some(Kind::Open) => {}
            Some(Kind::Mark(b'*')) if let Some((count, body)) = tokens.mandatory(next) => {
                let times = str::from_utf8(tokens.source(&count.tokens)).ok().and_then(|digits| digits.parse().ok());
                let repeated = tokens.group(body).map_or(vec![ColumnPart::Unknown], inner);
                found.push(ColumnPart::Repeated(times, repeated));
                next = tokens.after(body);
            }
            Some(Kind::Text | Kind::Mark(_)) => {
                let text = tokens.bytes(index);
                let letters = text.iter().enumerate().filter(|(_, letter)| !letter.is_ascii_whitespace());
                found.extend(
                    letters.map(|(at, &letter)| ColumnPart::Letter(letter, (at + 1 == text.len()).then_some(next))),
                );
            }
            _ => found.push(ColumnPart::Unknown),
        }
        index = next;
    }
    found
}
