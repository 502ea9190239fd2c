//! Finds every definition in a file, in any branch or scope, and whose parameter each `#1` is.

use std::ops::Range;
use std::sync::LazyLock;

use super::definitions::{Declarers, Definition, DefinitionId, Meaning, Name};
use super::patterns::Pattern;
use super::{FileId, Place};
use crate::facts::{Definer, Mode, Role, Roles, commands, role};
use crate::syntax::{Kind, Tokens};

/// Each level of definitions doubles the hashes, so only the outermost few can own a parameter.
const OWNING_LEVELS: usize = 8;

static NAMING: LazyLock<Roles> =
    LazyLock::new(|| commands(|role| matches!(role, Role::Define(..) | Role::Compare | Role::ByName)));

/// A macro whose body is being read.
struct Open {
    id: DefinitionId,
    body: Range<usize>,
    /// How many `#` its parameters are written with.
    hashes: usize,
}

pub(super) struct Reader<'a, 'b> {
    pub tokens: &'b Tokens<'a>,
    /// The command that is being read.
    pub place: Place,
    /// The last `\SetupKeyvalOptions`.
    pub option_setup: Option<usize>,
    mode: Mode,
    open: Vec<Open>,
    all: &'b mut Vec<Definition<'a>>,
    patterns: &'b mut Vec<Pattern<'a>>,
}

impl<'a, 'b> Reader<'a, 'b> {
    /// A reader that adds to `all` and `patterns`.
    pub fn new(
        tokens: &'b Tokens<'a>,
        file: FileId,
        all: &'b mut Vec<Definition<'a>>,
        patterns: &'b mut Vec<Pattern<'a>>,
    ) -> Self {
        Self {
            tokens,
            place: Place { file, token: 0 },
            option_setup: None,
            mode: Mode::New,
            open: Vec::new(),
            all,
            patterns,
        }
    }

    pub fn read(mut self, declarers: &Declarers) {
        let tokens = self.tokens;
        let mut parameters = tokens.parameters().peekable();
        let mut skip_to = 0;
        for (token, name) in tokens.commands_and_handlers() {
            if name == b"SetupKeyvalOptions" {
                self.option_setup = Some(token);
            }
            let role = NAMING.get(name).copied().or_else(|| self.declaration(token, name, declarers));
            let role = if name == b"begin" { Some(Role::ByName) } else { role };
            if (role.is_none() && name != b"csname") || token < skip_to {
                continue;
            }
            while let Some(parameter) = parameters.next_if(|&parameter| parameter < token) {
                self.parameter(parameter);
            }
            self.move_to(token);
            match role {
                Some(Role::Define(definer, mode)) => skip_to = self.define(definer, mode).unwrap_or(skip_to),
                Some(Role::Compare) if name == b"CheckCommand" => {}
                Some(Role::Compare) => drop(self.define(Definer::Patch, Mode::Again)),
                Some(Role::ByName) => tokens.group(token + 1).into_iter().for_each(|name| self.pattern(name, false)),
                _ => tokens.end_of_name(token).into_iter().for_each(|end| self.pattern(token + 1..end, false)),
            }
        }
        parameters.for_each(|parameter| self.parameter(parameter));
    }

    fn move_to(&mut self, token: usize) {
        self.place.token = token;
        while self.open.pop_if(|macro_| macro_.body.end <= token).is_some() {}
    }

    /// The role of one of the project's `declarers`, unless it is itself being defined at `token`.
    fn declaration(&self, token: usize, name: &[u8], declarers: &Declarers) -> Option<Role> {
        let &ty = declarers.get(name).filter(|_| role(name).is_none())?;
        let is_named = self.all.last().is_some_and(|last| last.place.file == self.place.file && token < last.name_end);
        (!is_named).then_some(Role::Define(Definer::Register(ty), Mode::New))
    }

    /// Reads a definition. If it is a macro's, returns where the body begins.
    fn define(&mut self, definer: Definer, mode: Mode) -> Option<usize> {
        let (tokens, id) = (self.tokens, self.all.len());
        self.mode = mode;
        self.definition(definer);
        let definition = self.all.get(id)?;
        // In xparse, the default of one argument may hold another: `O{#1}`. So parameters count from the name on.
        let body = definition.as_macro()?.body.clone();
        // Only TeX's syntax shows how many hashes the parameters have.
        let shows_hashes = matches!(definer, Definer::Tex | Definer::Named);
        let shown = (definition.name_end..body.start).filter(|&at| shows_hashes && tokens.is(at, Kind::Parameter));
        let nested = self.open.last().map_or(1, |outer| outer.hashes.saturating_mul(2));
        let hashes = shown.map(|at| tokens.bytes(at).len() - 1).fold(nested, usize::max);
        self.open.push(Open {
            id,
            body: if shows_hashes { body.start } else { definition.name_end }..body.end,
            hashes,
        });
        Some(body.start)
    }

    fn parameter(&mut self, token: usize) {
        self.move_to(token);
        let Some((&digit, hashes)) = self.tokens.bytes(token).split_last() else { return };
        let slot = usize::from(digit.saturating_sub(b'1'));
        let owns = |macro_: &&Open| macro_.hashes == hashes.len() && macro_.body.contains(&token);
        if let Some(owner) = self.open.iter().take(OWNING_LEVELS).rfind(owns)
            && let Meaning::Macro(found) = &mut self.all[owner.id].meaning
            && slot < found.arity
        {
            found.parameters.push((token, slot));
        }
    }

    pub fn add(&mut self, name: Name<'a>, name_end: usize, meaning: Meaning) {
        self.all.push(Definition { name, place: self.place, name_end, meaning, mode: self.mode });
    }

    pub fn add_pattern(&mut self, prefix: &'a [u8], suffix: &'a [u8], defines: bool) {
        self.patterns.push(Pattern { prefix, suffix, defines, place: self.place });
    }

    /// Notes the name that `range` spells, if there are macros in it.
    pub fn pattern(&mut self, range: Range<usize>, defines: bool) {
        let tokens = self.tokens;
        if !tokens.is_literal(range.clone()) {
            let text = |at: usize| if tokens.is(at, Kind::Text) { tokens.bytes(at) } else { &[] };
            self.add_pattern(text(range.start), text(range.end - 1), defines);
        }
    }
}
