//! One quick pass over a file's bytes: could any argument or macro body in it be a calc expression?
//!
//! A run over many files skips the projects in which none could. The pass knows no hosts, so that it also sees the
//! arguments of a project's own commands, and it errs toward yes.

use super::shape::is_function;

/// How far one expression is followed, and one argument inside it.
const REACH: usize = 2000;
const INNER_REACH: usize = 80;
/// More commands in a row than one operand has.
const COMMANDS: usize = 5;

pub(crate) fn may_hold_site(text: &[u8]) -> bool {
    let coordinates = || memchr::memmem::find(text, b"textblock*").is_some();
    memchr::memchr3_iter(b'{', b'[', b'=', text).any(|at| is_expression(&text[at + 1..text.len().min(at + REACH)]))
        || coordinates()
}

/// Whether `text`, up to the end of the argument that it begins, has only what an expression has, and needs calc.
fn is_expression(text: &[u8]) -> bool {
    let (mut at, mut commands, mut etex) = (0, 0, 0_usize);
    // Whether an operand has begun, whether something needs calc, and whether all so far could be a date or a range.
    let (mut operand, mut infix, mut digits_only) = (false, false, true);
    while let Some(&byte) = text.get(at) {
        at += 1;
        match byte {
            b' ' | b'\t' | b'\r' | b'\n' | b'~' | b')' => {}
            b'0'..=b'9' | b'.' | b'"' | b'\'' => operand = true,
            b'\\' => {
                let name = &text[at..at
                    + text[at..]
                        .iter()
                        .take_while(|&&byte| byte.is_ascii_alphabetic() || matches!(byte, b'@' | b'_' | b':'))
                        .count()];
                commands += 1;
                if name.is_empty() || commands > COMMANDS {
                    return false;
                } else if is_function(name) {
                    return true;
                }
                etex =
                    if name == b"relax" { etex.saturating_sub(1) } else { etex + usize::from(name.ends_with(b"expr")) };
                (at, operand, digits_only) = (at + name.len(), !matches!(name, b"@plus" | b"@minus"), false);
            }
            b'{' if operand && commands > 0 => match text[at..].iter().take(INNER_REACH).position(|&byte| byte == b'}')
            {
                Some(length) => at += length + 1,
                None => return false,
            },
            // Braces around a number, which calc drops.
            b'{' => {
                let length = text[at..].iter().take_while(|byte| b"0123456789.-".contains(byte)).count();
                return infix
                    || (length > 0
                        && !operand
                        && matches!(
                            text[at + length..],
                            [b'}', b'\\' | b'a'..=b'z', ..] | [b'a'..=b'z', b'a'..=b'z', b'}', b'}', ..]
                        ));
            }
            b'+' | b'-' | b'*' | b'/' | b'(' => {
                infix |= etex == 0
                    && (operand
                        || (byte == b'('
                            && !text[at..]
                                .iter()
                                .take(INNER_REACH)
                                .take_while(|&&byte| byte != b')')
                                .any(|&byte| byte == b',')));
                (operand, commands, digits_only) = (false, 0, digits_only && matches!(byte, b'-' | b'/'));
            }
            b'#' | b'`' => (at, operand, digits_only) = (at + 1, true, false),
            b'%' => at += memchr::memchr2(b'\n', b'\r', &text[at..]).unwrap_or(text.len()),
            b',' if !(infix && operand) => commands = 0,
            b'}' | b']' | b',' => return infix && operand && !(digits_only && is_date(&text[..at - 1])),
            b'a'..=b'z' | b'A'..=b'Z' if operand => {
                let word = &text[at - 1..at + text[at..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
                let is_flex = word.eq_ignore_ascii_case(b"plus") || word.eq_ignore_ascii_case(b"minus");
                if !is_flex && !is_unit(word) {
                    return false;
                }
                (at, operand, commands, digits_only) = (at - 1 + word.len(), !is_flex, 0, false);
            }
            _ => return false,
        }
    }
    infix && text.len() + 1 == REACH
}

fn is_unit(word: &[u8]) -> bool {
    let is_known =
        |unit: &[u8]| b"ptinpccmmmbpddccspemexpxzwzh".chunks(2).any(|known| known.eq_ignore_ascii_case(unit));
    is_known(word) || word.starts_with(b"fil") || word.starts_with(b"true")
}

fn is_date(text: &[u8]) -> bool {
    matches!(text.trim_ascii(), [b'1' | b'2', _, _, _, b'/' | b'-', _, _, b'/' | b'-', _, _])
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sees_the_sites_of_every_recorded_case() {
        for case in include_str!("../../tests/cases/rewrites.txt")
            .split("\n\n")
            .skip(1)
            .filter(|case| !case.ends_with("untouched"))
        {
            assert!(super::may_hold_site(case.split("\n=> ").next().unwrap().as_bytes()), "{case}");
        }
        for row in include_str!("../../tests/cases/values.tsv")
            .lines()
            .filter(|row| !row.starts_with('#') && !row.contains("expr") && !row.contains(" l l") && !row.contains('"'))
        {
            assert!(super::may_hold_site(format!("{{{}}}", row.split('\t').next().unwrap()).as_bytes()), "{row}");
        }
    }

    #[test]
    fn it_passes_over_ordinary_code() {
        assert!(!super::may_hold_site(
            br"\ProvidesPackage{a-b}[2020/01/01]\hspace{-1pt plus -2pt}\x=\dimexpr\a-\b\relax{\advance\a-\b\relax x}"
        ));
    }
}
