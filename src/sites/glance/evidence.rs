//! Whether some bytes look like an expression, and where it begins.

use super::owner::is_calc_host;
use crate::calc::is_function;
use crate::facts::{Facts, role};
use crate::syntax::{Lanes, letters, line_start, one_of, positions, trailing_word, word};

/// How far one expression is followed, and one argument inside it.
const REACH: usize = 2000;
const INNER_REACH: usize = 80;
/// More commands in a row than one operand has.
const COMMANDS: usize = 4;

/// How much a text looks like an expression that needs calc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It could as well be a range, a date or a path.
    Weak,
    /// Names with operators between them.
    Names,
    /// It also has a unit, a counter or one of LaTeX's registers.
    Quantity,
    Function,
}

/// Each `{`, `[` or `=` that something like an expression follows.
pub(super) fn expressions(text: &[u8]) -> impl Iterator<Item = (usize, Evidence)> {
    positions(text, clues).filter_map(|before| {
        let opener = opener_before(text, before + 1)?;
        Some((opener, read(text[opener], &text[opener + 1..text.len().min(opener + REACH)])?))
    })
}

/// After these, a `-` is no operator.
const BEFORE_SIGN: [u8; 6] = *b"{[=(,-";

/// Whether `byte` may be an operator, part of `\widthof` or its kin, or a brace or parenthesis that begins an argument.
/// One of these is in every site, and they are rarer than the openers.
#[inline]
fn clues([before, byte, after]: [Lanes; 3]) -> Lanes {
    let operator = one_of(byte, b"+-*/") & !one_of(before, &BEFORE_SIGN) & !letters(after);
    let function = !one_of(before, b" ") & one_of(byte, b"o") & one_of(after, b"f");
    let group = one_of(before, b"{[=") & (one_of(byte, b"{(") | (one_of(byte, b" ") & one_of(after, b"{(")));
    operator | function | group
}

/// The opener of the argument whose first clue is at `clue`. `None` if more than one operand lies between.
fn opener_before(text: &[u8], clue: usize) -> Option<usize> {
    let start = clue.saturating_sub(REACH);
    let (mut rest, mut commands) = (text.get(start..clue)?, 0);
    while commands <= COMMANDS {
        let (&last, before) = rest.split_last()?;
        rest = match last {
            b'{' | b'[' | b'=' => return Some(start + before.len()),
            b'0'..=b'9' | b' ' | b'\t' | b'~' | b'.' | b',' | b'"' | b'\'' | b'#' | b'`' | b'(' | b')' => before,
            b'+' | b'-' if before.last().is_some_and(|last| BEFORE_SIGN.contains(last)) => before,
            b'}' => &before[..before.iter().enumerate().rev().take(INNER_REACH).find(|(_, byte)| **byte == b'{')?.0],
            b'\r' | b'\n' => {
                let line = line_start(before, before.len());
                memchr::memchr(b'%', &before[line..]).map_or(before, |comment| &before[..line + comment])
            }
            _ => match trailing_word(rest) {
                (_, []) => return None,
                ([head @ .., b'\\'], _) => {
                    commands += 1;
                    head
                }
                (head @ [.., b'`'], _) => head,
                (head, word) if is_unit(word) || is_flex(word) || word.iter().copied().all(is_hex_digit) => head,
                _ => return None,
            },
        };
    }
    None
}

/// Reads `text` up to the end of the argument that it begins.
fn read(opener: u8, text: &[u8]) -> Option<Evidence> {
    let (mut at, mut commands, mut etex, mut parentheses) = (0, 0, 0_usize, 0_i32);
    // Whether an operand has begun, and whether something needs calc.
    let (mut operand, mut infix, mut evidence) = (false, false, Evidence::Weak);
    while let Some(&byte) = text.get(at) {
        at += 1;
        let rest = &text[at..];
        match byte {
            b' ' | b'\t' | b'\r' | b'\n' | b'~' => {}
            b')' => parentheses -= 1,
            b'0'..=b'9' | b'.' | b'\'' => operand = true,
            b'"' => (at, operand) = (at + rest.iter().take_while(|&&byte| is_hex_digit(byte)).count(), true),
            b'\\' => {
                let name = word(rest);
                commands += 1;
                if is_function(name) && (infix || name.ends_with(b"of")) {
                    return Some(Evidence::Function);
                } else if name.is_empty() || commands > COMMANDS || is_statement(name) {
                    return None;
                }
                evidence = evidence.max(if is_quantity(name) { Evidence::Quantity } else { Evidence::Names });
                etex =
                    if name == b"relax" { etex.saturating_sub(1) } else { etex + usize::from(name.ends_with(b"expr")) };
                (at, operand) = (at + name.len(), !matches!(name, b"@plus" | b"@minus"));
            }
            b'{' if operand && commands > 0 => at = after_group(text, at)?,
            // Braces that calc drops. Those around all of a key's value or of an optional argument never reach it.
            b'{' if !operand && rest.first().is_some_and(|&next| infix || next.is_ascii_digit() || next == b'.') => {
                let is_whole = matches!(text[after_group(text, at)?..].trim_ascii_start(), [b',' | b']' | b'}', ..]);
                return (infix || opener == b'{' || !is_whole).then_some(Evidence::Weak);
            }
            b'(' if operand => return None,
            // A starred command.
            b'*' if commands > 0
                && matches!(rest, [b'*' | b'[', ..] | [b'{', b'a'..=b'z' | b'A'..=b'Z' | b'\\' | b'#', ..]) =>
            {
                return None;
            }
            b'+' | b'-' | b'*' | b'/' | b'(' => {
                infix |= etex == 0 && (operand || byte == b'(');
                evidence = evidence.max(if matches!(byte, b'+' | b'*') { Evidence::Names } else { Evidence::Weak });
                (operand, commands, parentheses) = (false, 0, parentheses + i32::from(byte == b'('));
            }
            b'#' | b'`' => (at, operand) = (at + 1, true),
            b'%' => at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
            // A decimal comma, or a pair of coordinates.
            b',' if parentheses > 0 && rest.first().is_some_and(u8::is_ascii_digit) => {}
            b',' if parentheses > 0 => return None,
            b',' if !(infix && operand) => commands = 0,
            b'}' | b']' | b',' if infix && operand => {
                // Parentheses alone are more often text.
                let computes = parentheses == 0 && text[..at].iter().any(|byte| b"+-*/".contains(byte));
                return Some(if computes { evidence } else { Evidence::Weak });
            }
            b'a'..=b'z' | b'A'..=b'Z' if operand => {
                let word = Some(word(&text[at - 1..])).filter(|word| is_flex(word) || is_unit(word))?;
                (at, operand, commands, evidence) = (at - 1 + word.len(), !is_flex(word), 0, Evidence::Quantity);
            }
            _ => return None,
        }
    }
    (infix && text.len() + 1 == REACH).then_some(Evidence::Function)
}

/// The offset after the first `}` from `at` on.
fn after_group(text: &[u8], at: usize) -> Option<usize> {
    Some(at + 1 + text[at..].iter().take(INNER_REACH).position(|&byte| byte == b'}')?)
}

fn is_unit(word: &[u8]) -> bool {
    b"ptinpccmmmbpddccspemexpxzwzh".chunks(2).any(|known| known.eq_ignore_ascii_case(word))
        || word.starts_with(b"fil")
        || word.starts_with(b"true")
}

fn is_flex(word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(b"plus") || word.eq_ignore_ascii_case(b"minus")
}

fn is_hex_digit(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'A'..=b'F')
}

fn is_quantity(name: &[u8]) -> bool {
    name == b"value" || name == b"arabic" || Facts::default().register(name, |_| false).is_some()
}

/// Whether a command does something, and is no part of an operand.
fn is_statement(name: &[u8]) -> bool {
    let in_operand = matches!(name, b"the" | b"number" | b"relax" | b"@plus" | b"@minus" | b"strip@pt");
    (role(name).is_some() && !in_operand && !name.ends_with(b"expr") && !is_function(name) && !is_quantity(name))
        || is_calc_host(name)
        || name.starts_with(b"if")
        || name.starts_with(b"pgf")
        || name.contains(&b':')
}
