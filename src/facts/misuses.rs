//! What people write in place of a number, a unit or a command.

use std::sync::LazyLock;

use super::{bare, rows};
use crate::syntax::Signature;

fn of_kind(kind: &'static str) -> impl Iterator<Item = [&'static str; 5]> {
    static ROWS: LazyLock<Vec<[&str; 5]>> = LazyLock::new(|| rows(include_str!("../../data/misuses.tsv")).collect());
    ROWS.iter().copied().filter(move |row| row[0] == kind)
}

/// The unit that `word` is a wrong spelling of.
pub(crate) fn unit_meant(word: &str) -> Option<&'static str> {
    of_kind("unit").find(|row| row[1].eq_ignore_ascii_case(word)).map(|row| row[2])
}

/// For a command that prints text, the one that gives its number, and whether the text is never a number.
pub(crate) fn number_advice(command: &str) -> Option<(&'static str, bool)> {
    of_kind("text").find(|row| row[1] == command).map(|row| (row[2], row[3].is_empty()))
}

/// The length that `command`, which makes a space, stands for.
pub(crate) fn length_of_space(command: &str) -> Option<&'static str> {
    of_kind("space").find(|row| row[1] == command).map(|row| row[2])
}

/// A command that takes or holds a plain factor, such as `1.5`.
pub(crate) struct Factor {
    pub command: &'static [u8],
    /// With the argument's place in it, from 0. `None` for a macro whose body is the factor.
    pub signature: Option<(Signature, usize)>,
    /// Empty if the whole argument is the factor.
    pub key: &'static str,
}

pub(crate) static FACTORS: LazyLock<Vec<Factor>> = LazyLock::new(|| {
    let factor = |[_, name, signature, place, key]: [&'static str; 5]| {
        let slot = place.parse::<usize>().ok().and_then(|place| place.checked_sub(1));
        Factor { command: bare(name), signature: Signature::parse(signature.as_bytes()).zip(slot), key }
    };
    of_kind("factor").map(factor).collect()
});

pub(crate) fn is_kernel_counter(name: &str) -> bool {
    of_kind("counter").any(|row| row[1] == name)
}

/// A command or environment that belongs to another package than the one that is loaded.
pub(crate) struct Rival {
    /// A command has its backslash.
    pub name: &'static str,
    pub wrong_under: &'static str,
    /// With spaces between them.
    pub right_under: &'static str,
    pub advice: &'static str,
}

pub(crate) fn rivals() -> impl Iterator<Item = Rival> {
    of_kind("rival").map(|[_, name, wrong_under, right_under, advice]| Rival { name, wrong_under, right_under, advice })
}
