//! What a document's names mean: its definitions, where each name is used, and which packages it loads.

mod definers;
mod definition_list;
mod definitions;
mod document;
mod files;
mod includes;
mod index;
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
pub(crate) use document::{Document, FileId, Member};
pub(crate) use includes::{Include, JOB_NAME, SearchHints, includes};
pub(crate) use packages::{Packages, Request};
pub(crate) use source::{DOCUMENTS, OTHER_CODE, PACKAGE_PARTS, PACKAGES, Source};
pub(crate) use unread::UnreadFiles;
pub(crate) use verbatim_macros::changes_syntax;

use crate::facts::{Facts, Inclusion, Register, Role, commands, role};
use crate::syntax::{Kind, Lines, Tokens};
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
    lines: Vec<OnceLock<Lines>>,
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
            document,
            facts,
            files,
            packages,
            definitions,
            uses: OnceLock::new(),
            patterns: OnceLock::new(),
            words: OnceLock::new(),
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
        let all = self.all_definitions();
        let last = all[..all.partition_point(|definition| definition.place < place)].last();
        last.is_some_and(|definition| definition.place.file == place.file && place.token < definition.name_end)
    }

    /// The name of the command that makes `definition`.
    pub fn definer(&self, definition: &Definition) -> &'a [u8] {
        self.files[definition.place.file].name(definition.place.token).unwrap_or_default()
    }

    /// Whether a command or environment from outside the project still reads its arguments as it did.
    pub fn is_intact(&self, name: &[u8]) -> bool {
        self.defined(name).first().is_none_or(|first| self.definitions.only_patched.contains(first))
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
        self.document.members[file].source.package || !self.is_whole()
    }

    /// Whether the document teaches calc units of its own.
    pub fn declares_units(&self) -> bool {
        static DECLARERS: LazyLock<crate::facts::Roles> = LazyLock::new(|| commands(|role| role == Role::NewUnit));
        DECLARERS.iter().any(|(name, _)| !self.uses(name).is_empty())
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        self.lines[file].get_or_init(|| Lines::new(self.files[file].text))
    }

    /// `file:line`, for a message.
    pub fn locate(&self, place: Place) -> String {
        let line = self.lines(place.file).number(self.files[place.file].span(place.token).start);
        format!("{}:{line}", self.document.members[place.file].source.name)
    }
}

/// Whether a name is meant for users. By convention a private one has `@` or `__` in it.
pub(crate) fn is_public(name: &[u8]) -> bool {
    !name.contains(&b'@') && !name.windows(2).any(|pair| pair == b"__")
}
