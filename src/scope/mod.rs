//! What a document's names mean: its definitions, where each name is used, and which packages it loads.

mod definers;
mod definition_list;
mod definitions;
mod directives;
mod document;
mod evidence;
mod files;
mod includes;
mod index;
mod keys;
mod packages;
mod patterns;
mod reader;
mod source;
mod unread;
mod verbatim;
mod verbatim_macros;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use definitions::{Definition, DefinitionId, Macro, Meaning, Name};
pub(crate) use directives::{DIRECTIVES, Directives};
pub(crate) use document::{Document, FileId, Member};
pub(crate) use includes::{Include, JOB_NAME, SearchHints, includes};
pub(crate) use keys::key_and_handler;
pub(crate) use packages::{Packages, Request};
pub(crate) use source::{DOCUMENTS, OTHER_CODE, OTHER_TEXT, PACKAGE_PARTS, PACKAGES, Source};
pub(crate) use unread::{Mention, UnreadFiles};
pub(crate) use verbatim_macros::changes_syntax;

use crate::facts::{Definer, Facts, Inclusion, Register, Role, Roles, commands, role};
use crate::limits;
use crate::structure::Structure;
use crate::syntax::{Argument, Kind, Lines, Tokens};
use crate::tex::Type;
use definition_list::Definitions;
use patterns::{Pattern, Patterns};

/// A token in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Place {
    pub file: FileId,
    pub token: usize,
}

#[derive(Debug)]
pub(crate) struct Scope<'a> {
    pub document: &'a Document,
    pub facts: &'a Facts,
    pub files: Vec<Tokens<'a>>,
    pub packages: Packages<'a>,
    definitions: Definitions<'a>,
    uses: OnceLock<index::Uses<'a>>,
    patterns: OnceLock<Patterns<'a>>,
    words: OnceLock<FxHashSet<&'a [u8]>>,
    evidence: OnceLock<evidence::Evidence<'a>>,
    key_values: OnceLock<keys::KeyValues<'a>>,
    lines: Vec<OnceLock<Lines>>,
    structures: Vec<OnceLock<Structure>>,
    whole: bool,
}

/// Whether an include is run, and not printed.
fn runs(tokens: &Tokens, include: &Include) -> bool {
    let index = tokens.index_at(include.offset);
    let is_command = tokens.span(index).start == include.offset && tokens.is(index, Kind::Command);
    is_command && !tokens.is_shown(include.offset) && !matches!(include.kind, Inclusion::Listing(_))
}

impl<'a> Scope<'a> {
    pub fn new(document: &'a Document, facts: &'a Facts) -> Self {
        let (files, definitions, packages) = files::read(document, facts.verbatim());
        let whole = !document.users_unseen
            && packages.requests.iter().any(|request| {
                request.include.kind == Inclusion::Class && !document.members[request.file].source.package
            });
        let lines = files.iter().map(|_| OnceLock::new()).collect();
        Self {
            structures: files.iter().map(|_| OnceLock::new()).collect(),
            document,
            facts,
            files,
            packages,
            definitions,
            uses: OnceLock::new(),
            patterns: OnceLock::new(),
            words: OnceLock::new(),
            evidence: OnceLock::new(),
            key_values: OnceLock::new(),
            lines,
            whole,
        }
    }

    /// The includes of `file` that are run, each with the members that it leads to.
    pub fn inputs(&self, file: FileId) -> impl Iterator<Item = &'a (Include, Vec<FileId>)> {
        self.document.members[file].includes.iter().filter(move |(include, _)| runs(&self.files[file], include))
    }

    pub fn all_definitions(&self) -> &[Definition<'a>] {
        &self.definitions.all
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition<'a> {
        &self.definitions.all[id]
    }

    pub fn definitions_of<'s>(&'s self, name: &Name<'s>) -> &'s [DefinitionId] {
        let by_name: &FxHashMap<Name<'s>, _> = &self.definitions.by_name;
        by_name.get(name).map_or(&[], |ids| ids)
    }

    /// The project's definitions of a command or environment.
    pub fn defined<'s>(&'s self, name: &'s [u8]) -> &'s [DefinitionId] {
        self.definitions_of(&Name::Command(name.into()))
    }

    /// Whether the token at `place` spells the name in a definition.
    pub fn is_being_defined(&self, place: Place) -> bool {
        self.definition_before(place).is_some_and(|definition| place.token < definition.name_end)
    }

    /// Whether the token at `place` is what `\let` or its kin copies.
    pub fn is_being_copied(&self, place: Place) -> bool {
        self.definition_before(place)
            .is_some_and(|last| matches!(last.meaning, Meaning::Alias(at) if at == place.token))
    }

    fn definition_before(&self, place: Place) -> Option<&Definition<'a>> {
        let all = self.all_definitions();
        all[..all.partition_point(|definition| definition.place < place)]
            .last()
            .filter(|last| last.place.file == place.file)
    }

    /// Whether the command at `place` defines a macro that takes no arguments.
    pub fn is_definition_at(&self, place: Place) -> bool {
        let all = self.all_definitions();
        let found = all.binary_search_by_key(&place, |definition| definition.place).ok();
        found.and_then(|id| all[id].as_macro()).is_some_and(|found| found.arity == 0)
    }

    /// Whether `place` is in the body of a loop such as `\foreach` that sets `name`.
    pub fn is_loop_variable(&self, name: &[u8], place: Place) -> bool {
        self.defined(name).iter().take(limits::MENTIONS_ASKED).map(|&id| self.definition(id)).any(|definition| {
            let start = definition.place.token;
            matches!(role(self.definer(definition)), Some(Role::Define(Definer::Loop, _)))
                && definition.place.file == place.file
                && (start..self.files[place.file].after_loop(start)).contains(&place.token)
        })
    }

    /// The name of the command that makes `definition`.
    pub fn definer(&self, definition: &Definition) -> &'a [u8] {
        self.files[definition.place.file].name(definition.place.token).unwrap_or_default()
    }

    /// Whether a command or environment from outside the project still reads its arguments as it did.
    pub fn is_intact(&self, name: &[u8]) -> bool {
        !self.is_replaced(name) && self.unread_definition(name).is_none()
    }

    /// Whether the document gives `name` a meaning of its own.
    pub fn is_replaced(&self, name: &[u8]) -> bool {
        self.defined(name).first().is_some_and(|first| !self.definitions.only_patched.contains(first))
    }

    /// The bodies of the macro `name`, each with its file.
    pub fn bodies<'s>(&'s self, name: &'s [u8]) -> impl Iterator<Item = (FileId, &'s Macro)> {
        let definitions = self.defined(name).iter().take(limits::MENTIONS_ASKED).map(|&id| self.definition(id));
        definitions.filter_map(|definition| Some((definition.place.file, definition.as_macro()?)))
    }

    /// Whether the command at `place` is one that is `wanted`, or a macro whose text may begin with one.
    pub fn may_begin_with(&self, place: Place, wanted: fn(&[u8]) -> bool) -> bool {
        let mut places = vec![place];
        for _ in 0..limits::MACRO_DEPTH {
            let names: FxHashSet<_> =
                places.iter().filter_map(|place| self.files[place.file].name(place.token)).collect();
            if names.iter().copied().any(wanted) {
                return true;
            }
            let bodies = names.into_iter().flat_map(|name| self.bodies(name));
            places = bodies.map(|(file, found)| Place { file, token: found.body.start }).collect();
        }
        false
    }

    /// Whether `\global` stands at `place`, before `\setlength` or `\addtolength`, or a macro that begins with one.
    pub fn is_global_assignment(&self, place: Place) -> bool {
        self.files[place.file].is_named(place.token, "global")
            && self.may_begin_with(Place { token: place.token + 1, ..place }, |name| {
                matches!(name, b"setlength" | b"addtolength")
            })
    }

    /// Whether the document adds code to the command or environment `name`, which then runs before its arguments.
    pub fn has_hook(&self, name: &[u8]) -> bool {
        static HOOKS: LazyLock<Roles> = LazyLock::new(|| commands(|role| role == Role::Hook));
        let names_it = |place: &Place| {
            let tokens = &self.files[place.file];
            let hook = tokens.group(tokens.after_options(place.token + 1)).unwrap_or_default();
            !tokens.is_literal(hook.clone())
                || tokens.source(&hook).split(|&byte| byte == b'/').any(|part| part == name)
        };
        !self.defined(name).is_empty() || HOOKS.keys().flat_map(|command| self.uses(command)).any(names_it)
    }

    /// The environment that `\newlist` makes `name` a kind of, if that is its only definition.
    pub fn kind_of_list(&self, name: &[u8]) -> Option<&'a [u8]> {
        let &[id] = self.definitions.has_lists.then(|| self.defined(name))? else { return None };
        let definition = self.definition(id);
        let is_list = matches!(role(self.definer(definition)), Some(Role::Define(Definer::List, _)));
        self.files[definition.place.file].word(definition.name_end).filter(|_| is_list).map(|(kind, _)| kind)
    }

    /// Every `key=value` of the document that has this key.
    pub fn values_of_key(&self, key: &[u8]) -> &[(Place, Argument)] {
        self.key_values.get_or_init(|| keys::key_values(&self.files)).get(key).map_or(&[], Vec::as_slice)
    }

    /// Whether one of the project's own commands declares the register `name`, and so may also set it.
    pub fn is_declared_indirectly(&self, name: &[u8]) -> bool {
        self.defined(name).iter().any(|&id| role(self.definer(self.definition(id))).is_none())
    }

    /// The definition that the parameter at `place` belongs to, and its slot.
    pub fn owner(&self, place: Place) -> Option<(DefinitionId, usize)> {
        self.definitions.owner(place)
    }

    /// A register that something outside the project provides.
    pub fn outside_register(&self, name: &[u8]) -> Option<Register> {
        self.facts.register(name, |package| self.packages.may_load(package))
    }

    /// The type of the register `name`, if all the meanings of the name agree on one.
    pub fn register_type(&self, name: &[u8]) -> Option<Type> {
        let declared = self.defined(name).iter().map(|&id| self.definition(id).register_type());
        let mut types = declared.chain(self.outside_register(name).map(|register| Some(register.ty)));
        let first = types.next().filter(|_| self.defined(name).len() < limits::MENTIONS_ASKED)?;
        types.all(|ty| ty == first).then_some(first)?
    }

    pub fn is_register(&self, name: &[u8]) -> bool {
        match self.defined(name).first() {
            Some(&id) => self.definition(id).register_type().is_some(),
            None => self.outside_register(name).is_some(),
        }
    }

    /// The text in the brackets of a `\usepackage` or `\documentclass`.
    pub fn options_of(&self, request: &Request) -> std::ops::Range<usize> {
        let tokens = &self.files[request.file];
        let options = tokens.delimited(tokens.index_at(request.include.offset) + 1, b'[');
        options.map(|(options, _)| options.tokens).unwrap_or_default()
    }

    /// Whether the document asks for `package` with `option`, or with a value for it.
    pub fn has_option(&self, package: &str, option: &str) -> bool {
        self.packages.requests.iter().filter(|request| request.include.name == package).any(|request| {
            let tokens = &self.files[request.file];
            tokens.items(self.options_of(request)).any(|item| tokens.bytes(item.start) == option.as_bytes())
        })
    }

    pub fn structure(&self, file: FileId) -> &Structure {
        self.structures[file].get_or_init(|| Structure::new(&self.files[file]))
    }

    /// Every mention of a command or environment: as a token, after `\begin`, or spelled out after `\csname`.
    pub fn uses(&self, name: &[u8]) -> &[Place] {
        self.uses.get_or_init(|| index::uses(&self.files)).get(name).map_or(&[], |places| places)
    }

    /// A place where a name is put together that could be `name`. With `defines`, only where it is being defined.
    pub fn assembled(&self, name: &[u8], defines: bool) -> Option<Place> {
        // A name that is all variable has to come from somewhere.
        let is_written = || self.words.get_or_init(|| index::words(&self.files)).contains(name);
        let may_be = |pattern: &Pattern| pattern.prefix.len() + pattern.suffix.len() > 0 || is_written();
        let fitting = self.patterns.get_or_init(|| Patterns::new(&self.definitions.patterns)).fitting(name);
        fitting.filter(|pattern| (pattern.defines || !defines) && may_be(pattern)).map(|pattern| pattern.place).min()
    }

    /// Whether the first file is a main file, so that all the code that runs with it is in sight.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// Whether code that we do not see may call or change the public names that `file` relies on.
    pub fn is_open(&self, file: FileId) -> bool {
        let is_package = |file: FileId| self.document.members[file].source.package;
        if self.document.is_closed { !self.is_whole() && !is_package(0) } else { is_package(file) || !self.is_whole() }
    }

    /// Whether the document teaches calc units of its own.
    pub fn declares_units(&self) -> bool {
        static DECLARERS: LazyLock<Roles> = LazyLock::new(|| commands(|role| role == Role::NewUnit));
        DECLARERS.iter().any(|(name, _)| !self.uses(name).is_empty())
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        self.lines[file].get_or_init(|| Lines::new(self.files[file].text))
    }

    /// `file:line`, for a message.
    pub fn locate(&self, place: Place) -> String {
        self.locate_offset(place.file, self.files[place.file].span(place.token).start)
    }

    pub fn locate_offset(&self, file: FileId, offset: usize) -> String {
        format!("{}:{}", self.document.members[file].source.name, self.lines(file).number(offset))
    }
}

/// Whether a name is meant for users. By convention a private one has `@` or `__` in it.
pub(crate) fn is_public(name: &[u8]) -> bool {
    !name.contains(&b'@') && !name.windows(2).any(|pair| pair == b"__")
}
