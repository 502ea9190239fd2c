//! Finds every definition in a file, in any branch or scope, and whose parameter each `#1` is.

use super::definers::Reader;
use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{FileId, Place};
use crate::facts::{Definer, Mode, Role, role};
use crate::syntax::{Kind, Signature, Tokens};
use crate::tex::Type;

/// An index into [`Definitions::all`].
pub(crate) type DefinitionId = usize;

/// LaTeX's three name spaces. An environment shares its name with a command.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name<'a> {
    Command(Cow<'a, [u8]>),
    Counter(&'a [u8]),
    Column(u8),
}

#[derive(Clone, Debug)]
pub(crate) struct Macro {
    /// `None` if we cannot tell from a call which text goes to which parameter.
    pub signature: Option<Signature>,
    pub arity: usize,
    /// The tokens that stand for an optional argument that is left out, by slot.
    pub defaults: Vec<(usize, Range<usize>)>,
    /// For an environment, both its opening and its closing code.
    pub body: Range<usize>,
    pub environment: bool,
    /// The tokens in the body that are its parameters, with their slots.
    pub parameters: Vec<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Macro(Macro),
    /// The same as the token at this index.
    Alias(usize),
    Register(Type),
    Constant,
    /// With `true`, another counter resets it.
    Counter(bool),
    /// Digits; with `true`, perhaps with a fraction.
    Number(bool),
    /// What it was before, with code added that does not touch its arguments.
    Patched,
    Opaque,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition<'a> {
    pub name: Name<'a>,
    /// The defining command.
    pub place: Place,
    /// The index after the token or group that spells the name.
    pub name_end: usize,
    pub meaning: Meaning,
    pub mode: Mode,
}

impl Definition<'_> {
    pub fn as_macro(&self) -> Option<&Macro> {
        if let Meaning::Macro(found) = &self.meaning { Some(found) } else { None }
    }
}

/// A command name that is put together while TeX runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern<'a> {
    pub prefix: &'a [u8],
    pub suffix: &'a [u8],
    /// Whether the command is being defined.
    pub defines: bool,
}

/// The definitions of a document.
#[derive(Debug, Default)]
pub(crate) struct Definitions<'a> {
    pub all: Vec<Definition<'a>>,
    pub by_name: FxHashMap<Name<'a>, Vec<DefinitionId>>,
    /// The definition and slot that each parameter token belongs to.
    pub owners: FxHashMap<Place, (DefinitionId, usize)>,
    pub patterns: FxHashMap<Pattern<'a>, Place>,
    /// The project's own commands that declare the register after them.
    pub declarers: FxHashMap<Vec<u8>, Type>,
}

/// A macro whose body is being read.
struct Open {
    id: DefinitionId,
    body: Range<usize>,
    /// How many `#` its parameters are written with.
    hashes: usize,
}

impl<'a> Definitions<'a> {
    pub fn read(&mut self, file: FileId, tokens: &Tokens<'a>) {
        let mut open: Vec<Open> = Vec::new();
        let mut skip_to = 0;
        for token in 0..tokens.len() {
            let (place, kind) = (Place { file, token }, tokens.kind(token));
            if kind != Some(Kind::Parameter) && (kind != Some(Kind::Command) || token < skip_to) {
                continue;
            }
            while open.pop_if(|macro_| macro_.body.end <= token).is_some() {}
            let declares =
                |name: &[u8]| self.declarers.get(name).map(|&ty| Role::Define(Definer::Register(ty), Mode::New));
            match tokens.name(token).map(|name| {
                (
                    name,
                    role(name).or_else(|| {
                        declares(name).filter(|_| {
                            token
                                >= self
                                    .all
                                    .last()
                                    .filter(|last| last.place.file == file)
                                    .map_or(0, |last| last.name_end)
                        })
                    }),
                )
            }) {
                None => self.parameter(place, tokens.bytes(token), &open),
                Some((_, Some(Role::Define(definer, mode)))) => {
                    let first = self.all.len();
                    // A definition in a listing may or may not be run, so it does not show where a name comes from.
                    let mode = if tokens.is_shown(tokens.span(token).start) { Mode::Again } else { mode };
                    Reader { definitions: self, tokens, place, mode }.definition(definer);
                    if let Some(found) = self.all.get(first).and_then(Definition::as_macro) {
                        // Only TeX's syntax shows how many hashes the parameters have.
                        let shown = (self.all[first].name_end..found.body.start).filter(|&at| {
                            tokens.is(at, Kind::Parameter) && matches!(definer, Definer::Tex | Definer::Named)
                        });
                        let nested = open.last().map_or(1, |outer| outer.hashes.saturating_mul(2));
                        let hashes = shown.map(|at| tokens.bytes(at).len() - 1).fold(nested, usize::max);
                        open.push(Open { id: first, body: found.body.clone(), hashes });
                        skip_to = found.body.start;
                    }
                }
                Some((command, Some(Role::Compare))) if command != b"CheckCommand" => {
                    Reader { definitions: self, tokens, place, mode: Mode::Again }.definition(Definer::Patch);
                }
                Some((b"csname", _)) => {
                    if let Some(end) = tokens.end_of_name(token) {
                        self.pattern(tokens, token + 1..end, place, false);
                    }
                }
                Some((_, Some(Role::ByName))) => {
                    if let Some(group) = tokens.group(token + 1) {
                        self.pattern(tokens, group, place, false);
                    }
                }
                Some(_) => {}
            }
        }
    }

    /// The macros that declare their first argument as a register, and the copies of the commands that do.
    pub fn find_declarers(&self, files: &[Tokens]) -> FxHashMap<Vec<u8>, Type> {
        let declarer = |definition: &Definition| {
            let (file, tokens) = (definition.place.file, &files[definition.place.file]);
            let (name, ty) = match definition.meaning {
                Meaning::Alias(other) => match role(tokens.name(other)?)? {
                    Role::Define(Definer::Register(ty), _) => (&definition.name, ty),
                    _ => return None,
                },
                Meaning::Register(ty) => {
                    let token =
                        (definition.place.token..definition.name_end).find(|&at| tokens.is(at, Kind::Parameter))?;
                    let &(owner, _) = self.owners.get(&Place { file, token }).filter(|(_, slot)| *slot == 0)?;
                    let alone = tokens.is_literal(definition.place.token + 1..token);
                    (alone.then_some(&self.all[owner].name)?, ty)
                }
                _ => return None,
            };
            if let Name::Command(name) = name { (!name.is_empty()).then(|| (name.to_vec(), ty)) } else { None }
        };
        self.all.iter().filter_map(declarer).collect()
    }

    fn parameter(&mut self, place: Place, text: &[u8], open: &[Open]) {
        let Some((&digit, hashes)) = text.split_last() else { return };
        let slot = usize::from(digit.saturating_sub(b'1'));
        // Each level doubles the hashes, so only the outermost few can own a parameter.
        let owns = |macro_: &&Open| macro_.hashes == hashes.len() && macro_.body.contains(&place.token);
        let Some(owner) = open.iter().take(8).rfind(owns) else { return };
        if let Meaning::Macro(found) = &mut self.all[owner.id].meaning
            && slot < found.arity
        {
            found.parameters.push((place.token, slot));
            self.owners.insert(place, (owner.id, slot));
        }
    }

    /// Notes a name that is spelled by `range` with macros in it.
    pub(super) fn pattern(&mut self, tokens: &Tokens<'a>, range: Range<usize>, place: Place, defines: bool) {
        if !tokens.is_literal(range.clone()) {
            let text = |at: usize| if tokens.is(at, Kind::Text) { tokens.bytes(at) } else { &[] };
            let pattern = Pattern { prefix: text(range.start), suffix: text(range.end - 1), defines };
            self.patterns.entry(pattern).or_insert(place);
        }
    }
}
