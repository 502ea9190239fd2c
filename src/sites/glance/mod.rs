//! One quick pass over a file's bytes: could it hold a site, or a text that makes one elsewhere?
//!
//! A run over many files skips the documents in which no file could. An expression counts if it goes to a host. It
//! also counts as a macro's body or an argument of an unknown command; in a package's code, only if the same file
//! takes it on to a host.

mod evidence;
mod owner;

use std::cell::LazyCell;

use memchr::memmem;
use rustc_hash::FxHashSet;

use crate::syntax::{Lanes, one_of, positions, word};
use evidence::{Evidence, expressions};
use owner::{CALL_REACH, Owner, follows_keyed_host};

/// After this many searches of one file, it is quicker to analyze it.
const SEARCHES: usize = 2000;

pub(crate) fn may_hold_site(text: &[u8], package: bool) -> bool {
    // Coordinates stand in parentheses, where this pass does not look.
    if !package && is_mentioned(text, b"{textblock*}") {
        return true;
    }
    let package = LazyCell::new(|| package || is_package_code(text));
    let mut searched = FxHashSet::default();
    let mut search = |name, found: fn(&[u8], &[u8]) -> bool| {
        searched.insert(name) && (searched.len() > SEARCHES || found(text, name))
    };
    let counts = |(at, evidence): (usize, Evidence)| match Owner::at(text, at) {
        _ if evidence == Evidence::Function => true,
        Owner::Host => true,
        Owner::Key => !*package || follows_keyed_host(text, at),
        Owner::Other => false,
        _ if evidence == Evidence::Weak => false,
        Owner::Body(name) if *package => !name.is_empty() && search(name, goes_to_host),
        Owner::Call(name) if *package => !name.is_empty() && !name.contains(&b'_') && search(name, may_wrap_host),
        Owner::Column if *package => evidence == Evidence::Quantity || search(b"tabular", is_mentioned),
        Owner::Column | Owner::Body(_) | Owner::Call(_) => true,
    };
    expressions(text).filter(|&(at, _)| !is_commented(text, at)).any(counts)
}

/// Packages keep some of their code in `.tex` files, which private names give away.
fn is_package_code(text: &[u8]) -> bool {
    let is_private = |[first, second]: [Lanes; 2]| one_of(first, b"@") | (one_of(first, b"_") & one_of(second, b"_"));
    positions(text, is_private).nth(text.len() / 500 + 20).is_some()
}

/// Whether the line that holds `at` is a comment from its start.
fn is_commented(text: &[u8], at: usize) -> bool {
    let before = &text[at.saturating_sub(CALL_REACH)..at];
    memchr::memrchr2(b'\n', b'\r', before).is_some_and(|end| before[end + 1..].trim_ascii_start().starts_with(b"%"))
}

fn is_mentioned(text: &[u8], name: &[u8]) -> bool {
    memmem::find(text, name).is_some()
}

/// Whether the macro `name` begins an argument of a host.
fn goes_to_host(text: &[u8], name: &[u8]) -> bool {
    let begins_argument = |at: usize| at > 1 && b"{[=".contains(&text[at - 2]) && Owner::at(text, at - 2).is_host();
    memmem::find_iter(text, name).any(|at| word(&text[at..]) == name && begins_argument(at))
}

/// Whether a definition of `name` is soon followed by a host that gets a whole parameter.
fn may_wrap_host(text: &[u8], name: &[u8]) -> bool {
    let is_whole = |at: usize| {
        matches!(text[at - 1..], [b'{' | b'[' | b'=', b'#', _, b'}' | b']' | b',', ..])
            && Owner::at(text, at - 1).is_host()
    };
    let is_definition = |&end: &usize| matches!(text[end..], [b'#' | b'[', ..] | [b'}', b'[' | b'{', ..]);
    let wraps = |end: usize| {
        memchr::memchr_iter(b'#', &text[end..text.len().min(end + CALL_REACH)]).any(|at| is_whole(end + at))
    };
    memmem::find_iter(text, name).map(|at| at + name.len()).filter(is_definition).any(wraps)
}

#[cfg(test)]
mod tests {
    use super::may_hold_site;

    #[test]
    fn it_sees_the_sites_of_every_recorded_case() {
        for case in include_str!("../../../tests/cases/rewrites.txt")
            .split("\n\n")
            .skip(1)
            .filter(|case| !case.ends_with("untouched"))
        {
            assert!(may_hold_site(case.split("\n=> ").next().unwrap().as_bytes(), false), "{case}");
        }
    }

    #[test]
    fn it_sees_every_host() {
        for row in include_str!("../../../data/hosts.tsv")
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
    fn it_stops_at_the_start_of_the_text() {
        for text in ["}+1", "\n+1", "+", "of", "}\\a{b}*2"] {
            assert!(!may_hold_site(text.as_bytes(), false), "{text}");
        }
    }

    #[test]
    fn it_passes_over_ordinary_code() {
        let code = br"\ProvidesPackage{a-b}[2020/01/01]\hspace{-1pt plus -2pt}\x=\dimexpr\a-\b\relax{\advance\a-\b\relax x}\cline{1-2}{\put(1,2)}";
        assert!(!may_hold_site(code, true));
    }
}
