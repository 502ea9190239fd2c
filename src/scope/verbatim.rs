//! The verbatim commands, environments and characters that a project defines. Doubt counts as yes.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::definitions::{Definition, Definitions, Meaning, Name};
use crate::facts::{Definer, Role, role};
use crate::syntax::{Kind, Rule, Tokens, Verbatim};

/// Parts of a name which suggest that an environment from some package shows its text.
const SUGGESTIVE: [&str; 9] = ["verb", "listing", "code", "example", "exampl", "minted", "source", "demo", "snippet"];

/// What `files` change about `known`; `None` if nothing.
pub(super) fn discover(
    files: &[Tokens],
    definitions: &Definitions,
    known: &Verbatim,
    short_verb: &[u8],
) -> Option<Verbatim> {
    let mut found = Verbatim { characters: short_verb.to_vec(), ..Verbatim::default() };
    for tokens in files {
        for (index, name) in tokens.commands(0..tokens.len()) {
            declared(tokens, index, name, definitions, &mut found);
        }
    }
    for name in built_on_verbatim(files, definitions, known, &found) {
        found.commands.entry(name.to_vec()).or_insert(Rule::Shown);
        found.environments.entry(name.strip_suffix(b"*").unwrap_or(name).to_vec()).or_insert(Rule::Shown);
    }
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

fn declared(
    tokens: &Tokens,
    index: usize,
    command: &[u8],
    definitions: &Definitions,
    found: &mut Verbatim,
) -> Option<()> {
    if command == b"begin" {
        let (name, _) = tokens.word(index + 1)?;
        let (lower, defined) =
            (name.to_ascii_lowercase(), definitions.by_name.contains_key(&Name::Command(name.into())));
        // beamer's `exampleblock` is a box like any other.
        if !defined && !lower.ends_with(b"block") && SUGGESTIVE.iter().any(|part| lower.contains_str(part)) {
            found.environments.insert(name.strip_suffix(b"*").unwrap_or(name).to_vec(), Rule::Shown);
        }
        return Some(());
    }
    let role = role(command)?;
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

/// The names whose definitions read text verbatim, themselves or through one another.
fn built_on_verbatim<'a>(
    files: &[Tokens<'a>],
    definitions: &'a Definitions,
    known: &Verbatim,
    found: &Verbatim,
) -> Vec<&'a [u8]> {
    let mut users: FxHashMap<&[u8], Vec<&[u8]>> = FxHashMap::default();
    let mut pending = Vec::new();
    let mut covered = (usize::MAX, 0);
    for definition in &definitions.all {
        let Name::Command(name) = &definition.name else { continue };
        let tokens = &files[definition.place.file];
        let body = match &definition.meaning {
            Meaning::Macro(found) => found.body.clone(),
            &Meaning::Alias(other) => other..other + 1,
            _ => continue,
        };
        // Inner definitions are looked at too, but not without end.
        let inner = covered.0 == definition.place.file && body.start < covered.1;
        if !inner {
            covered = (definition.place.file, body.end);
        }
        let alias = definition.as_macro().is_none();
        for (index, used) in tokens.commands(body.clone()).take(if inner { 64 } else { usize::MAX }) {
            let used = if used == b"begin" {
                tokens.word(index + 1).map_or(used, |(environment, _)| environment)
            } else {
                used
            };
            // What LaTeX's own commands do is in the tables, and most of any body is those.
            if role(used).is_some_and(|role| !matches!(role, Role::VerbatimSign | Role::Stringify)) {
                continue;
            }
            let (takes_on, rest) = (hands_on(tokens, index, body.end), used.strip_suffix(b"*").unwrap_or(used));
            let opens = || {
                (known.environments.contains_key(rest) || found.environments.contains_key(rest))
                    && (alias || takes_on || tokens.is_named(index, "begin") || opens_environment(definition))
            };
            let reads = || {
                takes_on
                    && (known.commands.get(used).is_some_and(|&rule| rule != Rule::NextToken)
                        && !matches!(used, b"index" | b"glossary")
                        || found.commands.contains_key(used))
            };
            if is_sign(tokens, index, used) || opens() || reads() {
                pending.push(&**name);
            } else if (takes_on || opens_environment(definition))
                && definitions.by_name.contains_key(&Name::Command(used.into()))
            {
                users.entry(used).or_default().push(name);
            }
        }
    }
    let mut names = Vec::new();
    while let Some(name) = pending.pop() {
        if !name.is_empty() {
            pending.extend(users.remove(name).unwrap_or_default());
            names.push(name);
        }
    }
    names
}

fn opens_environment(definition: &Definition) -> bool {
    definition.as_macro().is_some_and(|found| found.environment || found.arity == 0)
}

/// Whether the command at `index` gets its text from the caller: through a parameter, or by standing last.
fn hands_on(tokens: &Tokens, index: usize, body_end: usize) -> bool {
    let end = if tokens.is(index + 1, Kind::Verbatim) { index + 2 } else { tokens.after_arguments(index + 1) };
    end >= body_end && !tokens.is(index + 1, Kind::Verbatim)
        || tokens.source(&(index..end.min(index + 200))).contains(&b'#')
}

fn is_sign(tokens: &Tokens, index: usize, name: &[u8]) -> bool {
    match role(name) {
        Some(Role::VerbatimSign) => true,
        Some(Role::Stringify) => {
            name == b"meaning"
                || (index + 1..index + 3).any(|at| tokens.is(at, Kind::Parameter)) && name != b"string"
                || tokens.is_named(index + 1, "expandafter") && name != b"string"
        }
        _ => name == b"catcode" && changes_syntax(tokens, index),
    }
}

/// Whether the `\catcode` at `index` may be for a character that gives an expression its shape.
pub(crate) fn changes_syntax(tokens: &Tokens, index: usize) -> bool {
    let start = tokens.span(index + 1).start;
    match tokens.text[start..].strip_prefix(b"`") {
        Some([b'\\', character, ..] | [character, ..]) => b"\\{}%#+-*/()".contains(character),
        _ => [&b"92"[..], b"123", b"125", b"37", b"35", b"#"].iter().any(|code| tokens.text[start..].starts_with(code)),
    }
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
