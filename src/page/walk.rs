//! Goes through the tokens in the order in which TeX reads them: into groups, files and the author's macros.

use super::layout::Layout;
use super::paragraph::Position;
pub(super) use super::reading::Walk;
use super::reading::{Call, Piece};
use super::things::Thing;
use crate::facts::{Role, Size, Words, action, role};
use crate::limits;
use crate::scope::{DefinitionId, FileId, Macro, Meaning, Place};
use crate::syntax::Kind;

/// The index at which reading goes on, to read no more of a piece.
pub(super) const END: usize = usize::MAX;

impl<'a, 'b> Walk<'a, 'b> {
    pub fn through_document(mut self) -> Layout {
        // A package has no page until a document loads it.
        if !self.analysis.scope.document.members[0].source.package {
            self.file(0, 0);
        }
        self.close_to(0);
        self.end_paragraph();
        self.layout
    }

    /// A file that brings itself in, or that a name such as `\input{\part}` may mean, is not read again and again. What
    /// it was seen to assign to is then unknown.
    pub fn file(&mut self, file: FileId, start: usize) {
        self.times_read[file] += 1;
        if self.times_read[file] > if self.state.is_hidden { 1 } else { limits::READINGS_OF_FILE } {
            if self.assigned_in_file[file][Size::TextWidth as usize] {
                self.blame("a file that sets it and is read more than once".into());
            }
            self.forget_assigned(self.assigned_in_file[file]);
            return self.paragraph.other(Position::Unknown);
        }
        let before = std::mem::take(&mut self.state.assigned);
        self.read(&Piece { file, range: start..self.analysis.scope.files[file].len(), call: None });
        self.assigned_in_file[file] = self.state.assigned;
        self.state.assigned = std::array::from_fn(|size| before[size] || self.state.assigned[size]);
    }

    pub fn read(&mut self, piece: &Piece) {
        if self.depth >= limits::NESTING || self.groups.len() >= limits::NESTING {
            return self.paragraph.other(Position::Unknown);
        }
        self.depth += 1;
        let mut index = piece.range.start;
        while index < piece.range.end && self.steps_left > 0 {
            // Environments that are never closed would each hold a copy of the page.
            self.steps_left = if self.groups.len() > limits::OPEN_ENVIRONMENTS { 0 } else { self.steps_left - 1 };
            self.gap(piece, index);
            index = self.token(piece, index).max(index + 1);
        }
        if index == piece.range.end && !piece.range.is_empty() {
            self.gap(piece, index);
        }
        self.depth -= 1;
    }

    /// Reads what stands between the token at `index` and the one before.
    fn gap(&mut self, piece: &Piece, index: usize) {
        let tokens = self.tokens(piece);
        if tokens.follows_blank_line(index) {
            self.end_paragraph();
        } else if self.paragraph.follows_thing()
            && tokens.name_before(index, 1).is_none()
            && tokens.follows_space(index)
        {
            self.paragraph.space(Some((piece.file, tokens.gap(index))));
        }
    }

    /// Returns the index at which reading goes on.
    fn token(&mut self, piece: &Piece, index: usize) -> usize {
        let tokens = self.tokens(piece);
        match (tokens.kind(index), tokens.name(index)) {
            (_, Some(name)) => return self.command(piece, index, name),
            (Some(Kind::Open), _) if let Some(inside) = tokens.group(index) => self.group(&piece.part(inside)),
            (Some(Kind::Parameter), _) if let Some(argument) = self.argument(piece, index) => self.read(&argument),
            (Some(Kind::Text), _) if !self.may_be_operand(piece, index) => self.paragraph.other(Position::Within),
            (Some(Kind::Mark(b'$')), _) => {
                self.paragraph.other(Position::Within);
                self.paragraph.has_unknown = true;
            }
            _ => self.paragraph.other(Position::Unknown),
        }
        if tokens.is(index, Kind::Open) { tokens.after(index) } else { index + 1 }
    }

    /// Whether the text at `index` may be a number that a command reads.
    fn may_be_operand(&self, piece: &Piece, index: usize) -> bool {
        let is_number = matches!(self.tokens(piece).bytes(index), [b'-' | b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
        is_number && self.paragraph.position == Position::Unknown
    }

    fn group(&mut self, inside: &Piece) {
        if self.paragraph.has_unknown {
            return self.read_in_doubt(inside);
        }
        let count = self.groups.len();
        self.open(None, None);
        self.read(inside);
        self.close_to(count);
    }

    /// Reads what may be the arguments of something that is not understood.
    pub fn read_in_doubt(&mut self, piece: &Piece) {
        self.read_aside(piece, true);
    }

    /// Reads what does not stand on the line. With `may_be_boxed`, the line in it is not known.
    pub fn read_aside(&mut self, piece: &Piece, may_be_boxed: bool) {
        let (tokens, count) = (self.tokens(piece), self.groups.len());
        if tokens.commands_in(piece.range.clone()).next().is_none() && piece.call.is_none() {
            return;
        }
        self.open_doubtful();
        (self.paragraph.has_unknown, self.state.is_on_line, self.state.is_hidden) = (may_be_boxed, false, true);
        if may_be_boxed {
            self.state.lose_line();
        }
        self.read(piece);
        self.close_to(count);
    }

    fn command(&mut self, piece: &Piece, index: usize, name: &'a [u8]) -> usize {
        let (tokens, place) = (self.tokens(piece), piece.place(index));
        if self.asked == Some(place) {
            self.layout.at_asked_place.push(self.state.page);
        }
        let action = action(name);
        match (name, role(name)) {
            _ if tokens.is_only_named(index) => index + 1,
            (_, Some(Role::Define(..))) => self.after_definition(piece, index),
            (_, Some(Role::Include(_))) => self.include(piece, index),
            (b"endinput", _) if !self.is_conditional(place) => END,
            (b"begin", _) => self.begin(piece, index),
            (b"end", _) => self.end(piece, index),
            _ if self.is_own(name, action.is_some()) => self.call(piece, index, name, index + 1),
            _ if let Some(action) = action => self.act(piece, index, action),
            _ if let Some(size) = Size::of_register(name) => self.register(piece, index, size),
            _ if let Some(thing) = Thing::at(self.view(piece), index) => self.set(piece, thing),
            _ => self.unknown(piece, index, name),
        }
    }

    /// Whether the project gives `name` its meaning. What `is_standard` keeps its meaning when a class defines it.
    pub fn is_own(&self, name: &[u8], is_standard: bool) -> bool {
        let scope = &self.analysis.scope;
        let counts = |file: FileId| {
            !(self.preamble.copies.contains(&file) || (is_standard && scope.document.members[file].source.package))
        };
        scope.defined(name).iter().any(|&id| counts(scope.definition(id).place.file))
    }

    pub fn unknown(&mut self, piece: &Piece, index: usize, name: &[u8]) -> usize {
        let (role, place) = (role(name), piece.place(index));
        let is_declaration = Words::Declaration.has(name);
        let end = if is_declaration { index + 1 } else { self.tokens(piece).after_arguments(index + 1) };
        self.paragraph.other(Position::Unknown);
        self.paragraph.makes_room |= Words::MakesRoom.all().any(|ending| name.ends_with(ending.as_bytes()));
        self.paragraph.has_unknown |= role != Some(Role::Inert) && !is_declaration;
        self.unknown_commands += usize::from(!role.is_some_and(Role::runs_at_once));
        if Words::CentresOverMargins.has(name)
            || (Words::MovesLine.has(name) && self.analysis.register_use(place, name).assigns())
        {
            self.state.is_on_line = false;
        }
        self.read_aside(&piece.part(index + 1..end.min(piece.range.end)), role != Some(Role::Inert));
        end
    }

    fn after_definition(&self, piece: &Piece, index: usize) -> usize {
        let all = self.analysis.scope.all_definitions();
        let found = all.get(all.partition_point(|definition| definition.place < piece.place(index)));
        match found.filter(|definition| definition.place == piece.place(index)) {
            Some(definition) => match &definition.meaning {
                Meaning::Macro(found) => {
                    found.body.end + usize::from(self.tokens(piece).is(found.body.end, Kind::Close))
                }
                Meaning::Alias(other) => other + 1,
                _ => self.tokens(piece).after_arguments(definition.name_end),
            },
            None => self.tokens(piece).after_arguments(index + 1),
        }
    }

    /// The one macro that `name` is, if it has no other definition.
    pub fn only_macro(&self, name: &[u8]) -> Option<(DefinitionId, &'b Macro)> {
        let scope = &self.analysis.scope;
        let &[id] = scope.defined(name) else { return None };
        Some((id, scope.definition(id).as_macro()?))
    }

    /// Runs the macro `name`, or the opening code of that environment. Its arguments begin at `start`.
    pub fn call(&mut self, piece: &Piece, index: usize, name: &[u8], start: usize) -> usize {
        let (scope, count) = (&self.analysis.scope, self.calls.len());
        let is_running = |call: &Call| scope.defined(name).first() == Some(&call.definition);
        let may_go_in = count < limits::MACROS_FOLLOWED && !self.calls.iter().any(is_running);
        let sure = self.only_macro(name).filter(|_| {
            may_go_in
                && (piece.call.is_none() || !self.state.is_hidden || self.groups.is_empty())
                && !self.is_conditional(piece.place(index))
        });
        if let Some((body, end)) = sure.and_then(|(id, _)| self.bind(piece, index, id, start)) {
            self.read(&body);
            self.calls.truncate(count);
            return end;
        }
        for &definition in scope.defined(name).iter().take(if may_go_in { limits::MACROS_FOLLOWED } else { 0 }) {
            self.call_in_doubt(definition, piece.place(index));
        }
        self.paragraph.makes_room = true;
        self.unknown(piece, start - 1, b"")
    }

    /// Forgets what `definition` may assign to. Its body is read only the first time.
    fn call_in_doubt(&mut self, definition: DefinitionId, outermost: Place) {
        let (own, count) = (self.analysis.scope.definition(definition), self.calls.len());
        if let Some(found) = own.as_macro().filter(|_| !self.may_assign.contains_key(&definition)) {
            let before = std::mem::take(&mut self.state.assigned);
            self.may_assign.insert(definition, self.state.assigned);
            self.calls.push(Call { definition, arguments: Vec::new(), outermost });
            self.read_in_doubt(&Piece { file: own.place.file, range: found.body.clone(), call: Some(count) });
            self.calls.truncate(count);
            self.may_assign.insert(definition, std::mem::replace(&mut self.state.assigned, before));
        }
        self.forget_assigned(self.may_assign.get(&definition).copied().unwrap_or_default());
    }

    /// Notes a call of `definition`, and gives its code and the index after its arguments.
    pub fn bind(
        &mut self,
        piece: &Piece,
        index: usize,
        definition: DefinitionId,
        start: usize,
    ) -> Option<(Piece, usize)> {
        let scope = &self.analysis.scope;
        let (file, found) = (scope.definition(definition).place.file, scope.definition(definition).as_macro()?);
        let written = self.tokens(piece).call(start, found.signature.as_ref()?, false);
        let end = written.end.filter(|&end| end <= piece.range.end)?;
        let argument = |slot: usize| match written.get(slot) {
            Some(given) => Some(piece.part(given.tokens.clone())),
            None => found.default(slot).map(|range| Piece { file, range, call: None }),
        };
        let outermost =
            piece.call.and_then(|call| self.calls.get(call)).map_or(piece.place(index), |call| call.outermost);
        let opening = scope.files[file].group(found.body.start.wrapping_sub(1)).filter(|_| found.environment);
        self.calls.push(Call { definition, arguments: (0..found.arity).map(argument).collect(), outermost });
        Some((Piece { file, range: opening.unwrap_or(found.body.clone()), call: Some(self.calls.len() - 1) }, end))
    }
}
