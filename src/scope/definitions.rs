//! Finds every definition in a file, in any branch or scope, and whose parameter each `#1` is.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{FileId, Place};
use crate::facts::{Definer, Mode, Role, role};
use crate::syntax::{Kind, Signature, Slot, Tokens};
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
    fn pattern(&mut self, tokens: &Tokens<'a>, range: Range<usize>, place: Place, defines: bool) {
        if !tokens.is_literal(range.clone()) {
            let text = |at: usize| if tokens.is(at, Kind::Text) { tokens.bytes(at) } else { &[] };
            let pattern = Pattern { prefix: text(range.start), suffix: text(range.end - 1), defines };
            self.patterns.entry(pattern).or_insert(place);
        }
    }
}

/// Reads the definition that begins at `place`.
struct Reader<'a, 'b> {
    definitions: &'b mut Definitions<'a>,
    tokens: &'b Tokens<'a>,
    place: Place,
    mode: Mode,
}

impl<'a> Reader<'a, '_> {
    fn add(&mut self, name: Name<'a>, name_end: usize, meaning: Meaning) {
        let definitions = &mut *self.definitions;
        definitions.by_name.entry(name.clone()).or_default().push(definitions.all.len());
        definitions.all.push(Definition { name, place: self.place, name_end, meaning, mode: self.mode });
    }

    fn definition(&mut self, definer: Definer) -> Option<()> {
        let tokens = self.tokens;
        let start = self.place.token + 1 + usize::from(tokens.is(self.place.token + 1, Kind::Mark(b'*')));
        let (name, next) = match definer {
            Definer::Loop => {
                return {
                    self.loop_variables(start);
                    Some(())
                };
            }
            Definer::Keys => {
                return {
                    self.key_macros(start);
                    Some(())
                };
            }
            Definer::Counter => tokens.word(start).map(|(name, next)| (Name::Counter(name), next))?,
            Definer::CounterFormat => {
                let (counter, next) = tokens.word(tokens.after_options(start))?;
                (Name::Command([b"the", counter].concat().into()), next)
            }
            Definer::Column => tokens
                .mandatory(start)
                .and_then(|(name, next)| Some((Name::Column(*tokens.source(&name.tokens).first()?), next)))?,
            Definer::Named | Definer::Environment | Definer::XparseEnvironment | Definer::OpaqueEnvironment => {
                let group = tokens.group(tokens.after_options(start))?;
                (self.spelled(group.clone()), group.end + 1)
            }
            Definer::Patch => self.command(tokens.after_options(start))?,
            _ => self.command(start)?,
        };
        let meaning = match definer {
            Definer::Tex | Definer::Named => self.tex_macro(next),
            Definer::Latex | Definer::Column => self.latex_macro(next, false),
            Definer::Environment => self.latex_macro(next, true),
            Definer::Xparse => self.xparse_macro(next, false),
            Definer::XparseEnvironment => self.xparse_macro(next, true),
            Definer::Alias => self.alias(next),
            Definer::Register(ty) => Some(Meaning::Register(ty)),
            Definer::Patch => {
                let touches = |at: usize| {
                    tokens.is(at, Kind::Parameter)
                        || tokens.name(at).is_some_and(|name| name.ends_with(b"length") || name.ends_with(b"counter"))
                };
                let code = next..tokens.after_arguments(next);
                (code.len() < 1000 && !code.clone().any(touches)).then_some(Meaning::Patched)
            }
            Definer::Constant => Some(Meaning::Constant),
            Definer::Counter => Some(Meaning::Counter(tokens.is(next, Kind::Mark(b'[')))),
            Definer::Number(fraction) => Some(Meaning::Number(fraction)),
            _ => None,
        };
        self.add(name, next, meaning.unwrap_or(Meaning::Opaque));
        Some(())
    }

    /// The command at `index`: bare, in braces, or between `\csname` and `\endcsname`.
    fn command(&mut self, mut index: usize) -> Option<(Name<'a>, usize)> {
        let tokens = self.tokens;
        index += usize::from(tokens.is_named(index, "expandafter"));
        let (argument, next) = tokens.mandatory(index)?;
        let Range { start, end } = argument.tokens;
        if tokens.is_named(start, "csname") {
            return Some((self.spelled(start + 1..tokens.end_of_name(start)?), next));
        }
        let name = tokens.name(start).filter(|_| end == start + 1);
        Some((Name::Command(name.unwrap_or_default().into()), next))
    }

    /// A name that is not literal is noted as a pattern; its definition goes under the empty name.
    fn spelled(&mut self, range: Range<usize>) -> Name<'a> {
        self.definitions.pattern(self.tokens, range.clone(), self.place, true);
        Name::Command(if self.tokens.is_literal(range.clone()) { self.tokens.source(&range) } else { &[] }.into())
    }

    fn tex_macro(&self, start: usize) -> Option<Meaning> {
        let tokens = self.tokens;
        let open = (start..start + 64).find(|&at| matches!(tokens.kind(at), Some(Kind::Open | Kind::Close) | None))?;
        let arity = (start..open).filter(|&at| tokens.is(at, Kind::Parameter)).count();
        let (mut slots, mut at) = (Vec::new(), start);
        while at < open && (at == start || tokens.gap(at).is_empty()) {
            match (tokens.kind(at), tokens.mate(at)) {
                (Some(Kind::Parameter), _) => slots.push(Slot::Mandatory),
                (Some(Kind::Mark(mark)), Some(close))
                    if close == at + 2
                        && tokens.is(at + 1, Kind::Parameter)
                        && slots.last() != Some(&Slot::Mandatory) =>
                {
                    slots.push(Slot::Required(mark));
                    at = close;
                }
                _ => break,
            }
            at += 1;
        }
        // A space after the last parameter would delimit it.
        let plain = at == open
            && (arity == 0
                || tokens.text[tokens.gap(open)].first().is_none_or(|&byte| byte == b'%')
                || tokens.is_expl3(tokens.span(open).start));
        Some(macro_(plain.then_some(Signature(slots)), arity, Vec::new(), tokens.group(open)?, false))
    }

    fn latex_macro(&self, mut next: usize, environment: bool) -> Option<Meaning> {
        let tokens = self.tokens;
        let (mut slots, mut defaults) = (Vec::new(), Vec::new());
        if let Some((count, after)) = tokens.delimited(next, b'[') {
            let &[digit @ b'0'..=b'9'] = tokens.source(&count.tokens) else { return None };
            (slots, next) = (vec![Slot::Mandatory; usize::from(digit - b'0')], after);
            if let Some((default, after)) = tokens.delimited(next, b'[') {
                *slots.first_mut()? = Slot::Optional(b'[');
                (defaults, next) = (vec![(0, default.tokens)], after);
            }
        }
        let arity = slots.len();
        Some(macro_(Some(Signature(slots)), arity, defaults, self.body(next, environment)?, environment))
    }

    fn xparse_macro(&self, next: usize, environment: bool) -> Option<Meaning> {
        let tokens = self.tokens;
        let specification = tokens.group(next)?;
        let signature = Signature::parse(tokens.source(&specification));
        let mut defaults = Vec::new();
        for open in tokens.level(specification.clone()).filter(|&at| tokens.is(at, Kind::Open)).take(9) {
            let before = Signature::parse(tokens.source(&(specification.start..tokens.after(open))));
            defaults.extend(before.and_then(|before| Some((before.0.len().checked_sub(1)?, tokens.group(open)?))));
        }
        let arity = signature.as_ref().map_or(9, |signature| signature.0.len());
        Some(macro_(signature, arity, defaults, self.body(specification.end + 1, environment)?, environment))
    }

    fn body(&self, index: usize, environment: bool) -> Option<Range<usize>> {
        let (first, next) = self.tokens.mandatory(index)?;
        let last = if environment { self.tokens.mandatory(next).map(|(last, _)| last.tokens.end) } else { None };
        Some(first.tokens.start..last.unwrap_or(first.tokens.end))
    }

    fn alias(&self, next: usize) -> Option<Meaning> {
        let (other, _) = self.tokens.mandatory(next + usize::from(self.tokens.is(next, Kind::Mark(b'='))))?;
        let indirect =
            self.place.token.checked_sub(1).is_some_and(|before| self.tokens.is_named(before, "expandafter"));
        (other.tokens.len() == 1 && !indirect && self.tokens.is(other.tokens.start, Kind::Command))
            .then_some(Meaning::Alias(other.tokens.start))
    }

    /// The commands before a loop's list, those in its options too.
    fn loop_variables(&mut self, start: usize) {
        let tokens = self.tokens;
        let first = start + usize::from(tokens.is(start, Kind::Open));
        let ends = |at: usize| {
            matches!(tokens.kind(at), Some(Kind::Open | Kind::Close) | None)
                || tokens.bytes(at) == b"in"
                || tokens.bytes(at) == b":"
        };
        for at in (first..first + 64).take_while(|&at| !ends(at)) {
            if let Some(name) = tokens.name(at) {
                self.add(Name::Command(name.into()), at + 1, Meaning::Opaque);
            }
        }
    }

    fn key_macros(&mut self, start: usize) {
        let tokens = self.tokens;
        for at in tokens.level(start..tokens.after_arguments(start)).filter_map(|at| tokens.group(at)).take(2).flatten()
        {
            if tokens.is(at, Kind::Text) {
                self.definitions
                    .patterns
                    .entry(Pattern { prefix: &[], suffix: tokens.bytes(at), defines: true })
                    .or_insert(self.place);
            }
        }
    }
}

fn macro_(
    signature: Option<Signature>,
    arity: usize,
    defaults: Vec<(usize, Range<usize>)>,
    body: Range<usize>,
    environment: bool,
) -> Meaning {
    Meaning::Macro(Macro { signature, arity, defaults, body, environment, parameters: Vec::new() })
}
