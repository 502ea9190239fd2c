//! The verbatim commands, environments and characters that a project defines. Doubt counts as yes.

use std::sync::LazyLock;

use bstr::ByteSlice;

use super::definition_list::Definitions;
use super::definitions::{Definition, Name};
use super::verbatim_macros;
use crate::facts::{Definer, Role, Roles, commands};
use crate::syntax::{Kind, Rule, Tokens, Verbatim};

/// Parts of a name which suggest that an environment from some package shows its text.
const SUGGESTIVE: [&str; 9] = ["verb", "listing", "code", "example", "exampl", "minted", "source", "demo", "snippet"];

/// The commands that may make something verbatim.
static DECLARING: LazyLock<Roles> = LazyLock::new(|| {
    commands(|role| match role {
        Role::Define(definer, _) => {
            matches!(definer, Definer::OpaqueEnvironment | Definer::Xparse | Definer::XparseEnvironment)
        }
        _ => matches!(
            role,
            Role::NewVerbatimEnvironment | Role::NewVerbatimCommand | Role::NewMinted(_) | Role::ShortVerb
        ),
    })
});

/// What `files` change about `known`; `None` if nothing.
pub(super) fn discover(
    files: &[Tokens],
    definitions: &Definitions,
    known: &Verbatim,
    short_verb: Vec<u8>,
) -> Option<Verbatim> {
    let mut found = Verbatim { characters: short_verb, ..Verbatim::default() };
    for tokens in files {
        for (index, name) in tokens.commands() {
            declared(tokens, index, name, definitions, &mut found);
        }
    }
    for definition in verbatim_macros::verbatim(files, &definitions.all, known, &found) {
        match &definition.name {
            Name::Command(name) if !name.is_empty() => {
                found.commands.entry(name.to_vec()).or_insert(Rule::Shown);
                found.environments.entry(name.strip_suffix(b"*").unwrap_or(name).to_vec()).or_insert(Rule::Shown);
            }
            _ => found.characters.extend(definition.character(&files[definition.place.file])),
        }
    }
    found.characters.sort_unstable();
    found.characters.dedup();
    found.environments.retain(|name, _| !known.environments.contains_key(name));
    found.commands.retain(|name, _| !known.commands.contains_key(name));
    let reclaimed = reclaimed(files, definitions, known, &found);
    if found.commands.iter().len() + found.environments.iter().len() + reclaimed.len() + found.characters.len() == 0 {
        return None;
    }
    let mut all = Verbatim { characters: found.characters, ..known.clone() };
    found.commands.iter().for_each(|(name, &rule)| all.commands.insert(name.clone(), rule));
    found.environments.iter().for_each(|(name, &rule)| all.environments.insert(name.clone(), rule));
    all.environments.retain(|name, _| !reclaimed.contains(name));
    Some(all)
}

/// Adds to `found` what the `command` at `index` makes verbatim.
fn declared(
    tokens: &Tokens,
    index: usize,
    command: &[u8],
    definitions: &Definitions,
    found: &mut Verbatim,
) -> Option<()> {
    if command == b"begin" {
        let (name, _) = tokens.word(index + 1)?;
        let lower = name.to_ascii_lowercase();
        let is_defined = || definitions.by_name.contains_key(&Name::Command(name.into()));
        // beamer's `exampleblock` is a box like any other.
        if !lower.ends_with(b"block") && !is_defined() && SUGGESTIVE.iter().any(|part| lower.contains_str(part)) {
            found.environments.insert(name.strip_suffix(b"*").unwrap_or(name).to_vec(), Rule::Shown);
        }
        return Some(());
    }
    let &role = DECLARING.get(command)?;
    let first =
        || tokens.mandatory(tokens.after_options(index + 1)).map(|(argument, _)| tokens.source(&argument.tokens));
    let bare = |name: &[u8]| name.strip_prefix(b"\\").unwrap_or(name).to_vec();
    match role {
        Role::NewVerbatimEnvironment => {
            found.environments.insert(first()?.trim_end_with(|c| c == '*').to_vec(), Rule::Shown);
        }
        Role::NewVerbatimCommand => found.commands.insert(bare(first()?), Rule::Shown),
        Role::NewMinted(ending) => {
            let chosen = tokens.delimited(index + 1, b'[').map(|(name, _)| bare(tokens.source(&name.tokens)));
            let name = chosen.or_else(|| Some([first()?, ending.as_bytes()].concat()))?;
            if ending == "code" { &mut found.environments } else { &mut found.commands }.insert(name, Rule::Shown);
        }
        Role::ShortVerb => {
            let next = tokens.after_options(index + 1);
            let written = tokens.bytes(next + usize::from(tokens.is(next, Kind::Open)));
            found
                .characters
                .extend(bare(written).first().filter(|byte| byte.is_ascii_punctuation() && !b"#\\{}%".contains(byte)));
        }
        // A box that is set up to show a listing, and an xparse argument of type `v`.
        Role::Define(Definer::OpaqueEnvironment, _) => {
            let options = tokens.source(&(index..tokens.after_arguments(index + 1)));
            let shows = command.ends_with(b"tcolorbox") && options.contains_str("verbatim");
            found.environments.insert(first().filter(|_| shows)?.to_vec(), Rule::Shown);
        }
        Role::Define(definer @ (Definer::Xparse | Definer::XparseEnvironment), _) => {
            let specification = tokens.group(tokens.mandatory(index + 1)?.1)?;
            let verbatim = tokens
                .level(specification)
                .any(|at| tokens.is(at, Kind::Text) && tokens.bytes(at).find_byteset("vc").is_some());
            let table = if definer == Definer::Xparse { &mut found.commands } else { &mut found.environments };
            table.insert(bare(first().filter(|_| verbatim)?), Rule::Shown);
        }
        _ => {}
    }
    Some(())
}

/// The environments that are only suspected of showing their text, and that the project defines as something else.
fn reclaimed(files: &[Tokens], definitions: &Definitions, known: &Verbatim, found: &Verbatim) -> Vec<Vec<u8>> {
    let ordinary = |definition: &Definition| {
        let command = files[definition.place.file].name(definition.place.token);
        matches!(command, Some(b"newtheorem" | b"newenvironment" | b"NewDocumentEnvironment" | b"newmdenv"))
    };
    let suspect = |(name, _): &(&Vec<u8>, &Rule)| {
        let own = definitions.by_name.get(&Name::Command(name[..].into()));
        own.is_some_and(|own| own.iter().all(|&id| ordinary(&definitions.all[id])))
            && !found.commands.contains_key(name)
    };
    known
        .environments
        .iter()
        .filter(|(_, rule)| **rule == Rule::Shown)
        .filter(suspect)
        .map(|(name, _)| name.clone())
        .collect()
}
