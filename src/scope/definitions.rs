//! What a document defines.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Place;
use super::patterns::Pattern;
use super::reader::Reader;
use crate::facts::{Definer, Mode, Role, role};
use crate::syntax::{Kind, Signature, Slot, Tokens, readable};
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

/// As a message shows it.
impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(name) if name.is_empty() => write!(f, "a macro whose name is put together"),
            Self::Command(name) => write!(f, "`\\{}`", readable(name)),
            Self::Counter(name) => write!(f, "the counter `{}`", readable(name)),
            Self::Column(letter) => write!(f, "the column type `{}`", char::from(*letter)),
        }
    }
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
    pub parameters: SmallVec<[(usize, usize); 2]>,
}

impl Macro {
    /// What stands for the argument in `slot` if it is left out.
    pub fn default(&self, slot: usize) -> Option<Range<usize>> {
        self.defaults.iter().find(|(at, _)| *at == slot).map(|(_, tokens)| tokens.clone())
    }

    pub fn takes_only_mandatory(&self) -> bool {
        self.signature.as_ref().is_some_and(|signature| signature.0.iter().all(|&slot| slot == Slot::Mandatory))
    }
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
    /// Whether it takes what something else is at the time, as `\edef` and `\let` do.
    pub fn is_copy(&self) -> bool {
        self.mode == Mode::Expanded || matches!(self.meaning, Meaning::Alias(_))
    }

    /// The active character that is defined, if it is one. `~` only ever stands in for another.
    pub fn character(&self, tokens: &Tokens) -> Option<u8> {
        let &[character] = tokens.bytes(self.place.token + 1) else { return None };
        (character.is_ascii_punctuation() && !b"{}[#~".contains(&character) && self.name_end == self.place.token + 2)
            .then_some(character)
    }

    /// Where its parameters stand in its body, each with its slot.
    pub fn parameters(&self) -> impl Iterator<Item = (Place, usize)> {
        let parameters = self.as_macro().into_iter().flat_map(|found| &found.parameters);
        parameters.map(|&(token, slot)| (Place { token, ..self.place }, slot))
    }

    /// What is defined, as a message shows it.
    pub fn title(&self) -> String {
        match &self.name {
            Name::Command(name) if !name.is_empty() && self.as_macro().is_some_and(|found| found.environment) => {
                format!("the environment `{}`", readable(name))
            }
            name => name.to_string(),
        }
    }

    pub fn as_macro(&self) -> Option<&Macro> {
        if let Meaning::Macro(found) = &self.meaning { Some(found) } else { None }
    }
}

/// The definitions of a document.
#[derive(Debug, Default)]
pub(crate) struct Definitions<'a> {
    /// In the order of the files and their tokens.
    pub all: Vec<Definition<'a>>,
    pub by_name: FxHashMap<Name<'a>, SmallVec<[DefinitionId; 2]>>,
    /// The names, by their first definition, that are patched and never replaced.
    pub only_patched: FxHashSet<DefinitionId>,
    pub patterns: Vec<Pattern<'a>>,
    /// For each file, its parameter tokens in order, with the definition and slot that each belongs to.
    owners: Vec<Vec<(usize, DefinitionId, usize)>>,
    /// The project's own commands that declare the register after them.
    declarers: Declarers,
}

pub(super) type Declarers = FxHashMap<Vec<u8>, Type>;

impl<'a> Definitions<'a> {
    pub fn new(files: &[Tokens<'a>]) -> Self {
        let mut definitions = Self::default();
        definitions.renew(files, &vec![true; files.len()]);
        definitions
    }

    /// Reads the files that are `stale` again.
    pub fn renew(&mut self, files: &[Tokens<'a>], stale: &[bool]) {
        if !stale.contains(&true) {
            return;
        }
        self.all.retain(|definition| !stale[definition.place.file]);
        self.patterns.retain(|pattern| !stale[pattern.place.file]);
        for (file, tokens) in files.iter().enumerate().filter(|&(file, _)| stale[file]) {
            Reader::new(tokens, file, &mut self.all, &mut self.patterns).read(&self.declarers);
        }
        if !self.all.is_sorted_by_key(|definition| definition.place.file) {
            self.all.sort_by_key(|definition| definition.place.file);
        }
        self.index(files.len());
    }

    fn index(&mut self, files: usize) {
        self.by_name.clear();
        self.by_name.reserve(self.all.len() / 2);
        self.owners = vec![Vec::new(); files];
        for (id, definition) in self.all.iter().enumerate() {
            self.by_name.entry(definition.name.clone()).or_default().push(id);
            self.owners[definition.place.file].extend(definition.parameters().map(|(at, slot)| (at.token, id, slot)));
        }
        let is_patch = |&id: &DefinitionId| matches!(self.all[id].meaning, Meaning::Patched);
        self.only_patched = self.by_name.values().filter(|ids| ids.iter().all(is_patch)).map(|ids| ids[0]).collect();
        self.owners.iter_mut().for_each(|owners| owners.sort_unstable());
    }

    /// The definition that the parameter at `place` belongs to, and its slot.
    pub fn owner(&self, place: Place) -> Option<(DefinitionId, usize)> {
        let owners = self.owners.get(place.file)?;
        let (_, id, slot) = owners[owners.binary_search_by_key(&place.token, |&(token, ..)| token).ok()?];
        Some((id, slot))
    }

    /// Adds the registers that the project's own commands declare.
    pub fn follow_declarers(&mut self, files: &[Tokens<'a>]) {
        self.declarers = self.all.iter().filter_map(|definition| self.declarer(definition, files)).collect();
        if !self.declarers.is_empty() {
            let declares = |tokens: &Tokens| tokens.commands().any(|(_, name)| self.declarers.contains_key(name));
            self.renew(files, &files.iter().map(declares).collect::<Vec<_>>());
        }
    }

    /// The macro that declares its first argument as a register by `definition`, or the copy of a command that does.
    fn declarer(&self, definition: &Definition, files: &[Tokens]) -> Option<(Vec<u8>, Type)> {
        let (place, tokens) = (definition.place, &files[definition.place.file]);
        let (name, ty) = match definition.meaning {
            Meaning::Alias(other) => match role(tokens.name(other)?)? {
                Role::Define(Definer::Register(ty), _) => (&definition.name, ty),
                _ => return None,
            },
            Meaning::Register(ty) => {
                let token = (place.token..definition.name_end).find(|&at| tokens.is(at, Kind::Parameter))?;
                let (owner, slot) = self.owner(Place { token, ..place })?;
                let alone = slot == 0 && tokens.is_literal(place.token + 1..token);
                (alone.then_some(&self.all[owner].name)?, ty)
            }
            _ => return None,
        };
        if let Name::Command(name) = name { (!name.is_empty()).then(|| (name.to_vec(), ty)) } else { None }
    }

    /// A definition in a listing may or may not be run, so it does not show where a name comes from.
    pub fn doubt_shown(&mut self, files: &[Tokens]) {
        for definition in &mut self.all {
            let tokens = &files[definition.place.file];
            if tokens.is_shown(tokens.span(definition.place.token).start) {
                definition.mode = Mode::Again;
            }
        }
    }
}
