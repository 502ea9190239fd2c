//! All the definitions of a document, by name and by place.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Place;
use super::definitions::{Declarers, Definition, DefinitionId, Meaning, Name};
use super::patterns::Pattern;
use super::reader::Reader;
use crate::facts::{Definer, Mode, Role, role};
use crate::syntax::{Kind, Tokens};
use crate::tex::Type;

/// The definitions of a document.
#[derive(Debug, Default)]
pub(crate) struct Definitions<'a> {
    /// In the order of the files and their tokens.
    pub all: Vec<Definition<'a>>,
    pub by_name: FxHashMap<Name<'a>, SmallVec<[DefinitionId; 2]>>,
    /// The names, by their first definition, that are patched and never replaced.
    pub only_patched: FxHashSet<DefinitionId>,
    /// Whether any is made by `\newlist`.
    pub has_lists: bool,
    pub patterns: Vec<Pattern<'a>>,
    /// For each file, its parameter tokens in order, with the definition and slot that each belongs to.
    owners: Vec<Vec<(usize, DefinitionId, usize)>>,
    /// The project's own commands that declare the register after them.
    declarers: Declarers,
}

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
        let definer =
            |definition: &Definition| files[definition.place.file].name(definition.place.token).and_then(role);
        self.has_lists =
            self.all.iter().any(|definition| matches!(definer(definition), Some(Role::Define(Definer::List, _))));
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
