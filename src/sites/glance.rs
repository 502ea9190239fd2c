//! One quick pass over a file's bytes: could it hold a site, or a text that makes one elsewhere?
//!
//! A run over many files skips the documents in which no file could. An expression counts if it goes to a host. It
//! also counts as a macro's body or an argument of an unknown command; in a package's code, only if the same file
//! takes it on to a host.

use memchr::memmem;
use rustc_hash::FxHashSet;

use crate::calc::is_function;
use crate::facts::{Evaluator, Facts, Role, role};

/// How far one expression is followed, one argument inside it, and the call before it.
const REACH: usize = 2000;
const INNER_REACH: usize = 80;
const CALL_REACH: usize = 300;
/// After this many searches of one file, it is quicker to analyze it.
const SEARCHES: usize = 2000;
/// More commands in a row than one operand has.
const COMMANDS: usize = 4;

pub(crate) fn may_hold_site(text: &[u8], package: bool) -> bool {
    // Packages keep some of their code in `.tex` files, which private names give away.
    let package = package || memchr::memchr_iter(b'@', text).nth(text.len() / 500 + 20).is_some();
    let mut searched = FxHashSet::default();
    let counts = |at: usize| {
        let evidence = expression(&text[at + 1..text.len().min(at + REACH)]);
        if evidence == Evidence::None || is_commented(&text[at.saturating_sub(CALL_REACH)..at]) {
            return false;
        } else if evidence == Evidence::Function {
            return true;
        }
        let mut search = |name, found: fn(&[u8], &[u8]) -> bool| {
            searched.insert(name) && (searched.len() > SEARCHES || found(text, name))
        };
        match owner_at(text, at) {
            Owner::Host => true,
            Owner::Key => !package || takes_keys(&text[at.saturating_sub(CALL_REACH)..at]),
            Owner::Other => false,
            _ if evidence == Evidence::Weak => false,
            Owner::Body(name) if package => !name.is_empty() && search(name, goes_to_host),
            Owner::Call(name) if package => !name.contains(&b'_') && search(name, may_wrap_host),
            Owner::Column if package => evidence == Evidence::Quantity || memmem::find(text, b"tabular").is_some(),
            Owner::Column | Owner::Body(_) | Owner::Call(_) => true,
        }
    };
    // Coordinates stand in parentheses, where this pass does not look.
    memchr::memchr3_iter(b'{', b'[', b'=', text).any(counts)
        || (!package && memmem::find(text, b"{textblock*}").is_some())
}

/// Whether the last line of `before` is a comment from its start.
fn is_commented(before: &[u8]) -> bool {
    memchr::memrchr2(b'\n', b'\r', before).is_some_and(|end| before[end + 1..].trim_ascii_start().starts_with(b"%"))
}

fn owner_at(text: &[u8], at: usize) -> Owner<'_> {
    owner(&text[at.saturating_sub(CALL_REACH)..=at])
}

/// Whether a host that has keys is called in `text`.
fn takes_keys(text: &[u8]) -> bool {
    text.split(|&byte| !is_letter(byte)).any(|word| Facts::listed_hosts(word).iter().any(|host| !host.keys.is_empty()))
}

/// Whether the macro `name` begins an argument of a host.
fn goes_to_host(text: &[u8], name: &[u8]) -> bool {
    memmem::find_iter(text, name).any(|at| at > 1 && b"{[=".contains(&text[at - 2]) && owner_at(text, at - 2).is_host())
}

/// Whether a mention of `name` is soon followed by a host that gets a whole parameter.
fn may_wrap_host(text: &[u8], name: &[u8]) -> bool {
    let is_whole = |at: usize| {
        matches!(text[at - 1..], [b'{' | b'[' | b'=', b'#', _, b'}' | b']' | b',', ..])
            && owner_at(text, at - 1).is_host()
    };
    let is_definition = |&end: &usize| matches!(text[end..], [b'#' | b'[', ..] | [b'}', b'[' | b'{', ..]);
    let wraps = |end: usize| {
        memchr::memchr_iter(b'#', &text[end..text.len().min(end + CALL_REACH)]).any(|at| is_whole(end + at))
    };
    !name.is_empty() && memmem::find_iter(text, name).map(|at| at + name.len()).filter(is_definition).any(wraps)
}

/// How much a text looks like an expression that needs calc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    /// It could as well be a range, a date or a path.
    Weak,
    /// Names with operators between them.
    Names,
    /// It also has a unit, a counter or one of LaTeX's registers.
    Quantity,
    Function,
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'@' | b'_' | b':')
}

/// Reads `text` up to the end of the argument that it begins.
fn expression(text: &[u8]) -> Evidence {
    let (mut at, mut commands, mut etex) = (0, 0, 0_usize);
    // Whether an operand has begun, and whether something needs calc.
    let (mut operand, mut infix, mut evidence) = (false, false, Evidence::Weak);
    while let Some(&byte) = text.get(at) {
        at += 1;
        let word = |from: usize| &text[from..from + text[from..].iter().take_while(|&&byte| is_letter(byte)).count()];
        match byte {
            b' ' | b'\t' | b'\r' | b'\n' | b'~' | b')' => {}
            b'0'..=b'9' | b'.' | b'"' | b'\'' => operand = true,
            b'\\' => {
                let name = word(at);
                commands += 1;
                if name.is_empty() || commands > COMMANDS {
                    return Evidence::None;
                } else if is_function(name) && (infix || name.ends_with(b"of")) {
                    return Evidence::Function;
                }
                etex =
                    if name == b"relax" { etex.saturating_sub(1) } else { etex + usize::from(name.ends_with(b"expr")) };
                (at, operand) = (at + name.len(), !matches!(name, b"@plus" | b"@minus"));
            }
            b'{' if operand && commands > 0 => match text[at..].iter().take(INNER_REACH).position(|&byte| byte == b'}')
            {
                Some(length) => at += length + 1,
                None => return Evidence::None,
            },
            // Braces, which calc drops.
            b'{' if !operand && text.get(at).is_some_and(|&next| infix || next.is_ascii_digit() || next == b'.') => {
                return weigh(&text[..at], Evidence::Weak).min(Evidence::Weak);
            }
            b'(' if operand => return Evidence::None,
            // A starred command.
            b'*' if commands > 0
                && matches!(text[at..], [b'*' | b'[', ..] | [b'{', b'a'..=b'z' | b'A'..=b'Z' | b'\\', ..]) =>
            {
                return Evidence::None;
            }
            b'+' | b'-' | b'*' | b'/' | b'(' => {
                infix |= etex == 0 && (operand || byte == b'(');
                evidence = evidence.max(if matches!(byte, b'+' | b'*') { Evidence::Names } else { Evidence::Weak });
                (operand, commands) = (false, 0);
            }
            b'#' | b'`' => (at, operand) = (at + 1, true),
            b'%' => at += memchr::memchr2(b'\n', b'\r', &text[at..]).unwrap_or(text.len()),
            // A pair of coordinates.
            b',' if text[..at].trim_ascii_start().starts_with(b"(")
                && !text[..at].contains(&b')')
                && !text[at - 2].is_ascii_digit() =>
            {
                return Evidence::None;
            }
            b',' if !(infix && operand) => commands = 0,
            b'}' | b']' | b',' if infix && operand => return weigh(&text[..at - 1], evidence),
            b'a'..=b'z' | b'A'..=b'Z' if operand => {
                let word = word(at - 1);
                let is_flex = word.eq_ignore_ascii_case(b"plus") || word.eq_ignore_ascii_case(b"minus");
                if !is_flex && !is_unit(word) {
                    return Evidence::None;
                }
                (at, operand, commands, evidence) = (at - 1 + word.len(), !is_flex, 0, Evidence::Quantity);
            }
            _ => return Evidence::None,
        }
    }
    if infix && text.len() + 1 == REACH { Evidence::Function } else { Evidence::None }
}

fn is_unit(word: &[u8]) -> bool {
    b"ptinpccmmmbpddccspemexpxzwzh".chunks(2).any(|known| known.eq_ignore_ascii_case(word))
        || word.starts_with(b"fil")
        || word.starts_with(b"true")
}

/// What the commands in a whole `expression` add to `evidence`.
fn weigh(expression: &[u8], mut evidence: Evidence) -> Evidence {
    let opens = memchr::memchr_iter(b'(', expression).count();
    if opens != memchr::memchr_iter(b')', expression).count() {
        return if opens == 0 { Evidence::None } else { Evidence::Weak };
    }
    for command in expression.split(|&byte| byte == b'\\').skip(1) {
        let name = &command[..command.iter().take_while(|&&byte| is_letter(byte)).count()];
        let is_quantity = name == b"value" || name == b"arabic" || Facts::default().register(name, |_| false).is_some();
        let is_statement = role(name).is_some()
            && !matches!(name, b"the" | b"number" | b"relax" | b"@plus" | b"@minus" | b"strip@pt")
            && !name.ends_with(b"expr");
        match (
            is_quantity,
            is_statement
                || is_calc_host(name)
                || name.starts_with(b"if")
                || name.starts_with(b"pgf")
                || name.contains(&b':'),
        ) {
            (true, _) => evidence = Evidence::Quantity,
            (_, true) => return Evidence::None,
            _ => evidence = evidence.max(Evidence::Names),
        }
    }
    // Parentheses alone are more often text.
    if expression.iter().any(|byte| b"+-*/".contains(byte)) { evidence } else { Evidence::Weak }
}

enum Owner<'a> {
    Host,
    /// A key that some host has.
    Key,
    /// A column type, or `\\`.
    Column,
    /// The macro of this name.
    Body(&'a [u8]),
    /// A command or environment that we do not know.
    Call(&'a [u8]),
    Other,
}

impl Owner<'_> {
    fn is_host(&self) -> bool {
        matches!(self, Self::Host | Self::Key | Self::Column)
    }
}

fn is_calc_host(name: &[u8]) -> bool {
    Facts::listed_hosts(name).iter().any(|host| host.evaluator == Evaluator::Calc && host.keys.is_empty())
}

/// Who gets the argument, or the value of a key, that begins at the end of `before`.
fn owner(before: &[u8]) -> Owner<'_> {
    let Some((&opener, mut rest)) = before.split_last() else { return Owner::Other };
    // The first argument, which names an environment or a macro; and a command that may be an argument itself.
    let (mut first, mut command): (&[u8], Option<&[u8]>) = (&[], None);
    for _ in 0..8 {
        rest = rest.trim_ascii_end();
        let (head, name) = rest.split_at(rest.len() - rest.iter().rev().take_while(|&&byte| is_letter(byte)).count());
        rest = match rest {
            [rest @ .., b'*' | b'%'] | [rest @ .., b'#', _] if command.is_none() => rest,
            [inner @ .., b'}' | b']'] if command.is_none() && opener != b'=' => {
                let open = inner.iter().rposition(|byte| b"{[".contains(byte)).unwrap_or(0);
                first = inner.get(open + 1..).unwrap_or_default();
                &rest[..open]
            }
            [.., b'='] if command.is_none() && opener != b'=' => return owner(rest),
            _ if opener == b'=' => {
                return if !head.ends_with(b"\\") && Facts::is_listed_key(name) { Owner::Key } else { Owner::Other };
            }
            _ if head.ends_with(b"\\") && !name.is_empty() => match (role(name), command) {
                _ if is_calc_host(name) || (name == b"begin" && is_calc_host(first)) => return Owner::Host,
                (Some(Role::Define(..)), _) => {
                    return Owner::Body(command.unwrap_or(first.strip_prefix(b"\\").unwrap_or(first)));
                }
                _ if name.contains(&b':') => return Owner::Other,
                (_, Some(command)) => return Owner::Call(command),
                _ if name == b"begin" => return Owner::Call(first),
                (Some(_), _) => return Owner::Other,
                _ => {
                    command = Some(name);
                    &head[..head.len() - 1]
                }
            },
            _ if command.is_some() => break,
            _ if name.ends_with(b"p")
                || matches!(name, [letter] if letter.is_ascii_alphabetic())
                || rest.ends_with(b"\\\\") =>
            {
                return Owner::Column;
            }
            _ => break,
        };
    }
    Owner::Call(command.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::may_hold_site;

    #[test]
    fn it_sees_the_sites_of_every_recorded_case() {
        for case in include_str!("../../tests/cases/rewrites.txt")
            .split("\n\n")
            .skip(1)
            .filter(|case| !case.ends_with("untouched"))
        {
            assert!(may_hold_site(case.split("\n=> ").next().unwrap().as_bytes(), false), "{case}");
        }
    }

    #[test]
    fn it_sees_every_host() {
        for row in include_str!("../../data/hosts.tsv")
            .lines()
            .map(|row| row.split('\t').collect::<Vec<_>>())
            .filter(|row| row.get(6) == Some(&"calc"))
        {
            for key in row[4].split(',') {
                assert!(
                    may_hold_site(row[8].replace("<KEY>", key).replace("<ARG>", r"\a-\b").as_bytes(), false),
                    "{}",
                    row[8]
                );
            }
        }
    }

    #[test]
    fn it_passes_over_ordinary_code() {
        let code = br"\ProvidesPackage{a-b}[2020/01/01]\hspace{-1pt plus -2pt}\x=\dimexpr\a-\b\relax{\advance\a-\b\relax x}\cline{1-2}{\put(1,2)}";
        assert!(!may_hold_site(code, true));
    }
}
