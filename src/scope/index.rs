//! Where a document mentions each name.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Place;
use crate::facts::{Role, Roles, commands};
use crate::syntax::{Kind, Tokens};

/// How many tokens ordinary source has for each different name, to size the index.
const TOKENS_PER_NAME: usize = 32;

static BY_NAME: LazyLock<Roles> = LazyLock::new(|| commands(|role| role == Role::ByName));

/// The places in order, for each command or environment.
pub(super) type Uses<'a> = FxHashMap<&'a [u8], SmallVec<[Place; 2]>>;

pub(super) fn uses<'a>(files: &[Tokens<'a>]) -> Uses<'a> {
    let mut uses = Uses::default();
    uses.reserve(files.iter().map(Tokens::len).sum::<usize>() / TOKENS_PER_NAME);
    for (file, tokens) in files.iter().enumerate() {
        for (token, name) in tokens.commands() {
            let spelled = match name {
                b"csname" => Some(tokens.bytes(token + 1)).filter(|_| tokens.is_named(token + 2, "endcsname")),
                _ if name == b"begin" || BY_NAME.contains_key(name) => tokens.word(token + 1).map(|(word, _)| word),
                _ => None,
            };
            for name in spelled.into_iter().chain([name]) {
                uses.entry(name).or_default().push(Place { file, token });
            }
        }
    }
    uses
}

/// The texts that stand alone, other than as the name of an environment.
pub(super) fn words<'a>(files: &[Tokens<'a>]) -> FxHashSet<&'a [u8]> {
    let takes_environment = |name: &[u8]| matches!(name, b"begin" | b"end") || name.ends_with(b"nvironment");
    let mut words = FxHashSet::default();
    for tokens in files {
        let is_word =
            |&at: &usize| tokens.is(at, Kind::Text) && !tokens.name_before(at, 2).is_some_and(takes_environment);
        words.extend((0..tokens.len()).filter(is_word).map(|at| tokens.bytes(at)));
    }
    words
}
