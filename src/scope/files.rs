//! Tokenizes a document's files and lists their definitions.
//!
//! The two depend on each other: a definition can make text verbatim, or be a command that defines. So what such a
//! definition bears on is read a second time.

use super::definition_list::Definitions;
use super::{Document, Packages, verbatim};
use crate::syntax::{Tokens, Verbatim};

pub(super) fn read<'a>(document: &'a Document, known: &Verbatim) -> (Vec<Tokens<'a>>, Definitions<'a>, Packages<'a>) {
    let mut files: Vec<_> = document.members.iter().map(|member| Tokens::new(&member.source.text, known)).collect();
    let mut definitions = Definitions::new(&files);
    let mut packages = Packages::new(document, &files);
    if let Some(own) = verbatim::discover(&files, &definitions, known, &packages, document) {
        let changed = retokenize(document, &mut files, known, &own);
        definitions.renew(&files, &changed);
        packages = Packages::new(document, &files);
    }
    definitions.follow_declarers(&files);
    definitions.doubt_shown(&files);
    (files, definitions, packages)
}

/// Brings `files` from the `known` rules to the project's `own`. Says for each whether it has other tokens now.
fn retokenize(document: &Document, files: &mut [Tokens], known: &Verbatim, own: &Verbatim) -> Vec<bool> {
    // A package is read before the document makes a character special.
    let in_packages = (!own.characters.is_empty() || own.anything).then(|| Verbatim {
        characters: Vec::new(),
        anything: false,
        ..own.clone()
    });
    let mut changed = Vec::with_capacity(files.len());
    for (tokens, member) in files.iter_mut().zip(&document.members) {
        let rules = in_packages.as_ref().filter(|_| member.source.package).unwrap_or(own);
        let before =
            tokens.depends_on(known, rules).then(|| std::mem::replace(tokens, Tokens::new(tokens.text, rules)));
        changed.push(before.is_some_and(|before| !before.has_same_list(tokens)));
    }
    changed
}
