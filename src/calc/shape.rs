//! A first look at an argument, without knowing its names: does it use calc's syntax?

use std::ops::Range;

use crate::syntax::{Kind, Tokens};

/// The commands that measure a box, without their `of`.
pub(super) const DIMENSIONS: [&str; 4] = ["width", "height", "depth", "totalheight"];

/// Each shape says more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// One quantity, all written out.
    Literal,
    /// One quantity, unless a name in it hides more.
    Named,
    /// Braces that calc would drop.
    Braces,
    /// An operator or a parenthesis.
    Infix,
    /// `\real`, `\ratio`, `\maxof` or `\minof`.
    Function,
    /// `\widthof` or its kin.
    Measure,
}

fn is_measure(name: &[u8]) -> bool {
    name.strip_suffix(b"of").is_some_and(|dimension| DIMENSIONS.iter().any(|known| known.as_bytes() == dimension))
}

/// Whether `name` is one of calc's commands.
pub(crate) fn is_function(name: &[u8]) -> bool {
    matches!(name, b"real" | b"ratio" | b"maxof" | b"minof") || is_measure(name)
}

pub(crate) fn shape(tokens: &Tokens, range: Range<usize>) -> Shape {
    let mut shape = Shape::Literal;
    // Whether an operand has begun, so that a sign is an operator; and how many e-TeX expressions are open.
    let (mut operand, mut etex, mut parentheses) = (false, 0_usize, 0_usize);
    for index in tokens.level(range.clone()) {
        let seen = match tokens.kind(index) {
            Some(Kind::Command) => {
                let name = tokens.name(index).unwrap_or_default();
                operand = !matches!(name, b"@plus" | b"@minus" | b"string");
                match name {
                    b"dimexpr" | b"numexpr" | b"glueexpr" | b"muexpr" => etex += 1,
                    b"relax" => etex = etex.saturating_sub(1),
                    _ => {}
                }
                match (is_measure(name), is_function(name)) {
                    (true, _) => Shape::Measure,
                    (_, true) => Shape::Function,
                    _ => Shape::Named,
                }
            }
            Some(Kind::Parameter) => {
                operand = true;
                Shape::Named
            }
            Some(Kind::Mark(b'(')) if etex > 0 => {
                parentheses += 1;
                continue;
            }
            Some(Kind::Mark(b')')) if parentheses > 0 => {
                parentheses -= 1;
                continue;
            }
            _ if etex > 0 => continue,
            Some(Kind::Open) if index == range.start && tokens.mate(index) != Some(index + 1) => {
                operand = true;
                Shape::Braces
            }
            Some(Kind::Mark(b'(')) => Shape::Infix,
            Some(Kind::Mark(b'*')) if operand => Shape::Infix,
            Some(Kind::Text) if has_operator(tokens.bytes(index), &mut operand) => Shape::Infix,
            _ => continue,
        };
        shape = shape.max(seen);
    }
    shape
}

fn has_operator(text: &[u8], operand: &mut bool) -> bool {
    let mut found = false;
    for (at, &byte) in text.iter().enumerate() {
        let ends_with = |word: &[u8]| at + 1 >= word.len() && text[at + 1 - word.len()..=at].eq_ignore_ascii_case(word);
        match byte {
            b'+' | b'-' | b'/' if at == 0 || text[at - 1] != b'`' => found |= *operand,
            b' ' | b'\t' | b'~' => {}
            _ => *operand = !ends_with(b"plus") && !ends_with(b"minus"),
        }
    }
    found
}
