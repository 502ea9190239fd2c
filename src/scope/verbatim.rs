//! The verbatim commands, environments and characters that a project defines. Doubt counts as yes.

use std::sync::LazyLock;

use bstr::ByteSlice;

use super::definition_list::Definitions;
use super::definitions::{Definition, Name};
use super::unread::Mention;
use super::{Document, Packages, verbatim_macros};
use crate::facts::{Definer, Role, Roles, commands, environment, ordinary_environments, role};
use crate::syntax::{Kind, Rule, Tokens, Verbatim};

/// Parts of a name which suggest that an environment from some package shows its text.
const SHOWING_WORDS: [&str; 8] = ["verb", "listing", "code", "exampl", "minted", "source", "demo", "snippet"];
/// The short-verb characters that change what the lexer takes for a token, beside letters and digits.
const UNFOLLOWED_CHARACTERS: &[u8] = b"#\\{}%@";
/// How many tokens of an environment's definition are searched for signs that it prints its body.
const DEFINITION_TOKENS: usize = 2000;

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
    packages: &Packages,
    document: &Document,
) -> Option<Verbatim> {
    let found = Verbatim { characters: packages.short_verb(), ..Verbatim::default() };
    let ordinary: Vec<_> =
        ordinary_environments().filter(|(_, package)| packages.surely_loads(package)).map(|(name, _)| name).collect();
    let mut discovery = Discovery { definitions, known, document, ordinary, found };
    for tokens in files {
        for (index, name) in tokens.commands() {
            discovery.command(tokens, index, name);
        }
    }
    discovery.add_macros(files);
    discovery.finish(files)
}

struct Discovery<'a> {
    definitions: &'a Definitions<'a>,
    known: &'a Verbatim,
    document: &'a Document,
    /// The environments that a loaded package defines as ordinary ones.
    ordinary: Vec<&'static str>,
    found: Verbatim,
}

impl Discovery<'_> {
    /// Adds what the `command` at `index` makes verbatim.
    fn command(&mut self, tokens: &Tokens, index: usize, command: &[u8]) -> Option<()> {
        if command == b"begin" {
            let (name, _) = tokens.word(index + 1)?;
            return self.is_suspect(name).then(|| self.add_environment(name));
        }
        // In `\lstMakeShortInline@` the character is read as part of the name.
        let without_at = command.strip_suffix(b"@").and_then(|name| DECLARING.get(name));
        self.found.anything |=
            matches!(without_at, Some(Role::ShortVerb)) && !self.is_parameter_or_defined(tokens, index);
        let &role = DECLARING.get(command)?;
        let first =
            || tokens.mandatory(tokens.after_options(index + 1)).map(|(argument, _)| tokens.source(&argument.tokens));
        match role {
            Role::NewVerbatimEnvironment => self.add_environment(first()?),
            Role::NewVerbatimCommand => self.add_command(first()?),
            Role::NewMinted(ending) => {
                let chosen = tokens.delimited(index + 1, b'[').map(|(name, _)| tokens.source(&name.tokens).to_vec());
                let name = chosen.or_else(|| Some([first()?, ending.as_bytes()].concat()))?;
                if ending == "code" { self.add_environment(&name) } else { self.add_command(&name) }
            }
            Role::ShortVerb => match short_verb_character(tokens, index) {
                Some(character) => self.found.characters.push(character),
                None => self.found.anything |= !self.is_parameter_or_defined(tokens, index),
            },
            Role::Define(Definer::OpaqueEnvironment, _) if self.may_print_body(tokens, index) => {
                self.add_environment(first()?);
            }
            Role::Define(Definer::Xparse, _) if has_verbatim_argument(tokens, index) => self.add_command(first()?),
            Role::Define(Definer::XparseEnvironment, _) if has_verbatim_argument(tokens, index) => {
                self.add_environment(first()?);
            }
            _ => {}
        }
        Some(())
    }

    fn add_environment(&mut self, name: &[u8]) {
        self.found.environments.insert(name.trim_end_with(|last| last == '*').to_vec(), Rule::Shown);
    }

    fn add_command(&mut self, name: &[u8]) {
        self.found.commands.insert(name.strip_prefix(b"\\").unwrap_or(name).to_vec(), Rule::Shown);
    }

    /// Whether the `\MakeShortVerb` at `index` names no character yet.
    fn is_parameter_or_defined(&self, tokens: &Tokens, index: usize) -> bool {
        let is_defined =
            tokens.name(index).is_some_and(|name| self.definitions.by_name.contains_key(&Name::Command(name.into())));
        is_defined || (index..tokens.after(tokens.after_options(index + 1))).any(|at| tokens.is(at, Kind::Parameter))
    }

    /// Whether an environment that the document does not define has a telling name, or is defined in an unread file.
    fn is_suspect(&self, name: &[u8]) -> bool {
        if environment(name).is_some() || self.definitions.by_name.contains_key(&Name::Command(name.into())) {
            return false;
        }
        let lower = name.to_ascii_lowercase();
        // beamer's `exampleblock` is a box like any other.
        let has_telling_name = !lower.ends_with(b"block") && SHOWING_WORDS.iter().any(|word| lower.contains_str(word));
        let is_ordinary = self.ordinary.iter().any(|ordinary| ordinary.as_bytes() == name);
        (has_telling_name && !is_ordinary) || self.document.unread.mention(name, Mention::Defined, |_| true).is_some()
    }

    /// Whether the environment that `\NewEnviron` or its kin defines at `index` prints its body, or is a copy of one
    /// that does.
    fn may_print_body(&self, tokens: &Tokens, index: usize) -> bool {
        let is_verbatim = |name: &[u8]| [self.known, &self.found].iter().any(|rules| rules.environment(name).is_some());
        let is_sign = |at: usize| match tokens.name(at) {
            Some(b"string") => false,
            Some(name) => {
                matches!(role(name), Some(Role::Stringify | Role::VerbatimSign))
                    || matches!(name, b"write" | b"scantokens")
            }
            None => tokens.bytes(at).contains_str("verbatim") || is_verbatim(tokens.bytes(at)),
        };
        let after_name = tokens.after(tokens.after_options(index + 1));
        !tokens.is_named(index, "newtheorem")
            && (after_name..tokens.after_arguments(after_name)).take(DEFINITION_TOKENS).any(is_sign)
    }

    /// Adds the macros and active characters that build on what is verbatim.
    fn add_macros(&mut self, files: &[Tokens]) {
        for (definition, rule) in verbatim_macros::verbatim(files, &self.definitions.all, self.known, &self.found) {
            match &definition.name {
                Name::Command(name) if !name.is_empty() => {
                    let known = self.found.commands.entry(name.to_vec()).or_insert(rule);
                    *known = if *known == rule { rule } else { Rule::Shown };
                    self.add_environment(name);
                }
                _ => self.found.characters.extend(definition.character(&files[definition.place.file])),
            }
        }
    }

    fn finish(self, files: &[Tokens]) -> Option<Verbatim> {
        let reclaimed = self.reclaimed(files);
        let Self { known, mut found, .. } = self;
        found.characters.sort_unstable();
        found.characters.dedup();
        found.environments.retain(|name, _| !known.environments.contains_key(name));
        found.commands.retain(|name, _| !known.commands.contains_key(name));
        let changes = found.commands.len() + found.environments.len() + reclaimed.len() + found.characters.len();
        if changes == 0 && !found.anything {
            return None;
        }
        let mut all = Verbatim { characters: found.characters, anything: found.anything, ..known.clone() };
        all.commands.extend(found.commands);
        all.environments.extend(found.environments);
        all.environments.retain(|name, _| !reclaimed.contains(name));
        Some(all)
    }

    /// The environments that the table takes for verbatim, and that this document defines as something else.
    fn reclaimed(&self, files: &[Tokens]) -> Vec<Vec<u8>> {
        let is_ordinary = |definition: &Definition| {
            let command = files[definition.place.file].name(definition.place.token).unwrap_or_default();
            matches!(
                command,
                b"newtheorem"
                    | b"spnewtheorem"
                    | b"declaretheorem"
                    | b"newenvironment"
                    | b"NewDocumentEnvironment"
                    | b"newmdenv"
            )
        };
        let is_reclaimed = |name: &&Vec<u8>| match self.definitions.by_name.get(&Name::Command(name[..].into())) {
            _ if self.found.environments.contains_key(*name) => false,
            Some(own) => own.iter().all(|&id| is_ordinary(&self.definitions.all[id])),
            None => self.ordinary.iter().any(|ordinary| ordinary.as_bytes() == *name),
        };
        self.known.environments.keys().filter(is_reclaimed).cloned().collect()
    }
}

/// The character that the `\MakeShortVerb` or its kin at `index` sets up, if it is one that the lexer can follow.
fn short_verb_character(tokens: &Tokens, index: usize) -> Option<u8> {
    // listings' command has no starred form, so there a star is the character.
    let is_star = tokens.is_named(index, "lstMakeShortInline") && tokens.is(index + 1, Kind::Mark(b'*'));
    let mut next = if is_star { index + 1 } else { tokens.after_options(index + 1) };
    if tokens.is_named(index, "MakeSpecialShortVerb") {
        next = tokens.after(next);
    }
    let written = tokens.bytes(next + usize::from(tokens.is(next, Kind::Open)));
    let character = *written.strip_prefix(b"\\").unwrap_or(written).first()?;
    (character.is_ascii_punctuation() && !UNFOLLOWED_CHARACTERS.contains(&character)).then_some(character)
}

/// Whether the xparse definition at `index` has an argument of type `v` or `c`.
fn has_verbatim_argument(tokens: &Tokens, index: usize) -> bool {
    let specification = tokens.mandatory(index + 1).and_then(|(_, next)| tokens.group(next)).unwrap_or_default();
    tokens.level(specification).any(|at| tokens.is(at, Kind::Text) && tokens.bytes(at).find_byteset("vc").is_some())
}
