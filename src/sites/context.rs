//! What surrounds each token: definitions, arguments, environments and conditionals.

use crate::facts::{Breaks, Facts, Inclusion, Mode, Role, environment, role};
use crate::scope::{DefinitionId, FileId, Place, Scope, changes_syntax, runs};
use crate::syntax::{Kind, Tokens};

/// When the code at some place runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flow {
    /// Once, where it stands.
    Straight,
    /// Where it stands or not at all, perhaps in a group that does not show.
    Now,
    /// At any time, any number of times.
    Deferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context {
    /// The innermost macro whose body this is.
    pub definition: Option<DefinitionId>,
    /// The innermost call of one of the project's macros whose argument this is.
    pub callee: Option<usize>,
    /// In text that is expanded before it is run.
    pub moving: bool,
    /// In an argument of something that we do not know.
    pub foreign: bool,
    /// In or near a column specification.
    pub columns: bool,
    /// In text whose exact spelling may matter.
    pub frozen: bool,
    /// Who reads the argument of `\\`, if we know.
    pub breaks: Option<Breaks>,
    pub flow: Flow,
    /// Whether lines are as wide as at the top of the document.
    pub full_width: bool,
    pub at_letter: bool,
}

/// The contexts of all files, as the tokens at which they change.
#[derive(Debug)]
pub(super) struct Contexts(Vec<Vec<(usize, Context)>>);

impl Contexts {
    pub fn new(scope: &Scope) -> Self {
        let mut entries: Vec<Option<Context>> = vec![None; scope.files.len()];
        let mut times = vec![0_usize; scope.files.len()];
        let includes = |file: FileId| {
            scope.document.members[file].includes.iter().filter(move |(include, _)| runs(&scope.files[file], include))
        };
        for (include, members) in (0..scope.files.len()).flat_map(includes) {
            for &member in members {
                times[member] += usize::from(!matches!(include.kind, Inclusion::Package | Inclusion::Class));
            }
        }
        let mut contexts = Self(Vec::new());
        for (file, tokens) in scope.files.iter().enumerate() {
            let package = scope.document.members[file].source.package;
            let has_cells = || (0..tokens.len()).any(|at| tokens.is(at, Kind::Mark(b'&')));
            let mut start = entries[file].unwrap_or_else(|| Context {
                definition: None,
                callee: None,
                moving: false,
                foreign: false,
                columns: false,
                frozen: false,
                breaks: (scope.is_whole() || !has_cells()).then_some(Breaks::Calc),
                flow: if file == 0 { Flow::Straight } else { Flow::Deferred },
                full_width: true,
                at_letter: false,
            });
            start.at_letter |= package;
            if times[file] > 1 {
                (start.flow, start.full_width, start.breaks) =
                    (Flow::Deferred, false, start.breaks.filter(|_| !has_cells()));
            }
            contexts.0.push(Walk::new(scope, file, start).run());
            for (include, members) in includes(file) {
                let here = contexts.at(Place { file, token: tokens.index_at(include.offset) });
                let certain = include.suffix.is_none()
                    && matches!(include.kind, Inclusion::Input | Inclusion::Package | Inclusion::Class);
                let flow = here.flow.max(if certain { Flow::Straight } else { Flow::Now });
                for &member in members {
                    entries[member].get_or_insert(Context {
                        definition: None,
                        callee: None,
                        moving: false,
                        foreign: false,
                        frozen: false,
                        flow,
                        ..here
                    });
                }
            }
        }
        contexts
    }

    pub fn at(&self, place: Place) -> Context {
        let changes = &self.0[place.file];
        changes[changes.partition_point(|&(token, _)| token <= place.token).saturating_sub(1)].1
    }
}

/// A stretch of tokens with its own context.
struct Region {
    end: usize,
    context: Context,
    /// The command that ends it before `end`.
    closer: Option<Closer>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Closer {
    End,
    Fi,
    Repeat,
}

struct Walk<'a, 'b> {
    scope: &'b Scope<'a>,
    tokens: &'b Tokens<'a>,
    file: FileId,
    start: Context,
    regions: Vec<Region>,
    /// The ends of the open brace groups.
    groups: Vec<usize>,
    changes: Vec<(usize, Context)>,
    at_letter: bool,
    /// The next definition in the file.
    definition: DefinitionId,
}

impl<'a, 'b> Walk<'a, 'b> {
    fn new(scope: &'b Scope<'a>, file: FileId, start: Context) -> Self {
        let definition = scope.all_definitions().partition_point(|definition| definition.place.file < file);
        let (regions, groups, changes) = (Vec::new(), Vec::new(), vec![(0, start)]);
        Self {
            scope,
            tokens: &scope.files[file],
            file,
            start,
            regions,
            groups,
            changes,
            at_letter: start.at_letter,
            definition,
        }
    }

    fn run(mut self) -> Vec<(usize, Context)> {
        let mut skip_to = 0;
        for index in 0..self.tokens.len() {
            if self.regions.last().is_some_and(|region| region.end <= index) {
                while self.regions.pop_if(|region| region.end <= index).is_some() {}
                self.note(index);
            }
            match self.tokens.kind(index) {
                Some(Kind::Open) => self.groups.extend(self.tokens.mate(index)),
                Some(Kind::Close) => drop(self.groups.pop_if(|end| *end == index)),
                Some(Kind::Command) if index >= skip_to => {
                    skip_to = self.command(index);
                    self.note(index + 1);
                }
                _ => {}
            }
        }
        self.changes
    }

    fn context(&self) -> Context {
        Context { at_letter: self.at_letter, ..self.regions.last().map_or(self.start, |region| region.context) }
    }

    fn note(&mut self, index: usize) {
        let context = self.context();
        if self.changes.last().is_none_or(|(_, last)| *last != context) {
            self.changes.push((index, context));
        }
    }

    /// Opens a region, which cannot outlast the one around it.
    fn open(&mut self, end: usize, closer: Option<Closer>, change: impl FnOnce(&mut Context)) {
        let mut context = self.context();
        change(&mut context);
        let outer = self.regions.last().map_or(usize::MAX, |region| region.end);
        self.regions.push(Region { end: end.min(outer), context, closer });
    }

    fn close(&mut self, closer: Closer) {
        // What merely looked like a conditional must not keep an environment open.
        let depth = self
            .regions
            .iter()
            .rev()
            .take(8)
            .position(|region| region.closer == Some(closer) || region.closer != Some(Closer::Fi));
        if let Some(at) =
            depth.map(|depth| self.regions.len() - 1 - depth).filter(|&at| self.regions[at].closer == Some(closer))
        {
            self.regions.truncate(at);
        }
    }

    /// Returns the index before which commands are only being named.
    fn command(&mut self, index: usize) -> usize {
        let (tokens, name) = (self.tokens, self.tokens.name(index).unwrap_or_default());
        let (role, end) = (role(name), tokens.after_arguments(index + 1));
        match (name, role) {
            (b"makeatletter", _) => self.at_letter = true,
            (b"makeatother", _) => self.at_letter = self.context().definition.is_some() && self.at_letter,
            (b"newif", _) => return index + 2,
            (b"begin", _) => self.begin(index),
            (b"end", _)
                if tokens.bytes(index + 2) == b"document"
                    && self.context().flow == Flow::Straight
                    && self.groups.is_empty() =>
            {
                self.regions.clear();
                self.start.frozen = true;
            }
            (b"end", _) => self.close(Closer::End),
            (b"fi", _) => self.close(Closer::Fi),
            (b"loop", _) => self.open(usize::MAX, Some(Closer::Repeat), |context| context.flow = Flow::Deferred),
            (b"repeat", _) => self.close(Closer::Repeat),
            (b"catcode", _)
                if self.context().definition.is_none() && !self.context().frozen && changes_syntax(tokens, index) =>
            {
                // The tokens cannot be trusted from here on, so the end of the group is looked for in the bytes.
                let from = tokens.span(index).end;
                let group_end = self.groups.last().map_or(tokens.text.len(), |&close| tokens.span(close).start);
                let end =
                    memchr::memmem::find(&tokens.text[from..group_end], b"endgroup").map_or(group_end, |at| from + at);
                self.open(tokens.index_at(end), None, |context| context.frozen = true);
            }
            (_, Some(Role::Define(_, mode))) => return self.definition(index, mode),
            _ if name.starts_with(b"if") && name != b"iff" && end == index + 1 => {
                self.open(usize::MAX, Some(Closer::Fi), |context| context.flow = context.flow.max(Flow::Now));
            }
            _ if end > index + 1 => {
                // A group after the arguments of a host is just a group.
                let host = Facts::listed_hosts(name)
                    .iter()
                    .find(|host| !host.environment && self.scope.defined(name).is_empty());
                self.arguments(
                    index,
                    name,
                    host.and_then(|host| tokens.call(index + 1, &host.signature, false).end).unwrap_or(end),
                );
            }
            _ => {}
        }
        index + 1
    }

    fn definition(&mut self, index: usize, mode: Mode) -> usize {
        let (all, here) = (self.scope.all_definitions(), Place { file: self.file, token: index });
        while all.get(self.definition).is_some_and(|definition| definition.place < here) {
            self.definition += 1;
        }
        let id = self.definition;
        let Some(definition) = all.get(id).filter(|definition| definition.place == here) else { return index + 1 };
        let (inside, end, skip_to) = match (definition.as_macro(), &definition.meaning) {
            (Some(found), _) => (Some(id), found.body.end, definition.name_end),
            (_, &crate::scope::Meaning::Alias(other)) => return other + 1,
            // A loop's body follows its list.
            _ if role(self.tokens.name(index).unwrap_or_default())
                == Some(Role::Define(crate::facts::Definer::Loop, mode)) =>
            {
                let open = (index..index + 64).find(|&at| self.tokens.is(at, Kind::Open)).unwrap_or(index);
                (
                    None,
                    self.tokens.after_arguments(
                        self.tokens.after_arguments(open)
                            + usize::from(self.tokens.is_named(self.tokens.after(open), "do")),
                    ),
                    index + 1,
                )
            }
            _ => (None, self.tokens.after_arguments(definition.name_end), definition.name_end),
        };
        self.open(end, None, |context| {
            (context.breaks, context.flow, context.full_width) = (None, Flow::Deferred, false);
            context.moving |= mode == Mode::Expanded;
            context.foreign |= inside.is_none();
            context.columns |= matches!(definition.name, crate::scope::Name::Column(_));
            context.definition = inside.or(context.definition);
        });
        skip_to
    }

    fn begin(&mut self, index: usize) {
        let Some((name, next)) = self.tokens.word(index + 1) else { return };
        let own = !self.scope.is_intact(name);
        let known = environment(name).filter(|_| !own);
        self.open(usize::MAX, Some(Closer::End), |context| {
            context.breaks =
                known.and_then(|known| if known.breaks == Breaks::Outer { context.breaks } else { Some(known.breaks) });
            context.full_width &= known.is_some_and(|known| known.keeps_width);
            if known.is_none_or(|known| known.repeats) {
                context.flow = Flow::Deferred;
            }
        });
        let (end, listed) =
            (self.tokens.after_arguments(next), known.is_some() || !Facts::listed_hosts(name).is_empty());
        if end > next {
            self.open(end, None, |context| {
                context.flow = Flow::Deferred;
                context.callee = if own { Some(index) } else { context.callee };
                context.foreign |= !own && !listed;
                context.columns |= has_columns(name);
                // A frame's title goes into bookmarks.
                context.moving |= name == b"frame";
            });
        }
    }

    fn arguments(&mut self, index: usize, name: &[u8], end: usize) {
        let own = self
            .scope
            .defined(name)
            .iter()
            .take(8)
            .any(|&id| self.scope.definition(id).as_macro().is_some_and(|found| found.arity > 0));
        let host = !Facts::listed_hosts(name).is_empty() || !self.scope.facts.configured_hosts(name).is_empty();
        let is_register = !host && self.scope.outside_register(name).is_some();
        let role = role(name);
        self.open(end, None, |context| {
            context.full_width &= role == Some(Role::Inert);
            context.frozen |= role == Some(Role::Compare)
                || (name.ends_with(b"of") && role == Some(Role::Plain) && !name.starts_with(b"m"));
            let at_once = !own
                && (is_register
                    || matches!(
                        role,
                        Some(Role::Inert | Role::Plain | Role::Reader | Role::Measure | Role::Step | Role::Group(_))
                    ));
            let boxes =
                !own && Facts::listed_hosts(name).iter().any(|host| host.quirks.timing != crate::facts::Timing::Later);
            context.flow = context.flow.max(if at_once || boxes { Flow::Now } else { Flow::Deferred });
            context.breaks = if name == b"parbox" && !own {
                Some(Breaks::Calc)
            } else {
                context.breaks.filter(|_| at_once || boxes)
            };
            context.callee = if own { Some(index) } else { context.callee };
            context.moving |= role == Some(Role::Moving);
            context.columns |= has_columns(name);
            context.foreign |= !own && !host && !at_once && role.is_none();
        });
    }
}

fn has_columns(name: &[u8]) -> bool {
    Facts::listed_hosts(name).iter().any(|host| host.takes == crate::facts::Takes::Columns)
}
