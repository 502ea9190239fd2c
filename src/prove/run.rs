//! Follows a document from its first line, by TeX's rules of scope, to learn which values are certain when.

use super::Analysis;
use super::mentions::Mention;
use super::odometer::Odometer;
use super::reader::Reader;
use super::values::{Known, Timeline, Variable};
use crate::facts::{Facts, Mode, Role, Timing, Varies, role};
use crate::limits;
use crate::scope::{FileId, Meaning, Name, Place};
use crate::sites::{Candidate, Flow};
use crate::syntax::Kind;
use crate::tex::{Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// A change that the document makes.
pub(super) enum Event<'a> {
    Set(Option<Known>),
    Assign(&'a Candidate),
}

/// Follows the document.
pub(super) struct Run<'a, 'b> {
    analysis: &'b Analysis<'a>,
    timeline: Timeline,
    time: usize,
    events: FxHashMap<Place, (Variable, Event<'b>)>,
    /// The variables that code may change at a time that we do not know.
    tainted: FxHashSet<Variable>,
    /// For each open group, what to restore at its end.
    groups: Vec<Vec<(Variable, Option<Known>)>>,
    /// What the next command forgets, and what the next unknown command does.
    fleeting: Vec<Variable>,
    exposed: Vec<Variable>,
    /// Whether an unknown command may have opened a group, which another may close.
    maybe_grouped: bool,
    visited: Vec<bool>,
}

impl<'a, 'b> Run<'a, 'b> {
    pub(super) fn new(analysis: &'b Analysis<'a>) -> Self {
        Self {
            analysis,
            timeline: Timeline::default(),
            time: 0,
            events: FxHashMap::default(),
            tainted: FxHashSet::default(),
            groups: Vec::new(),
            fleeting: Vec::new(),
            exposed: Vec::new(),
            maybe_grouped: false,
            visited: vec![false; analysis.scope.files.len()],
        }
    }

    pub(super) fn finish(mut self) -> Timeline {
        self.collect();
        for binding in self.analysis.supplied {
            self.record(&binding.variable, Some(Known::Value(binding.value)));
        }
        for file in 0..self.visited.len() {
            self.file(file, 0);
        }
        self.timeline
    }

    /// Finds everything that changes a variable.
    fn collect(&mut self) {
        let (analysis, scope) = (self.analysis, &self.analysis.scope);
        let mut registers: FxHashSet<&[u8]> = FxHashSet::default();
        let mut counters: FxHashSet<&[u8]> = FxHashSet::default();
        for binding in analysis.supplied {
            match &binding.variable {
                Variable::Command(name) => registers.insert(name),
                Variable::Counter(name) => counters.insert(name),
            };
        }
        for (id, definition) in scope.all_definitions().iter().enumerate() {
            let (variable, known) = match (&definition.name, &definition.meaning) {
                (Name::Command(name), &Meaning::Register(ty)) => {
                    registers.insert(name);
                    let fresh = scope.files[definition.place.file]
                        .name(definition.place.token)
                        .is_some_and(|command| command.starts_with(b"new"));
                    (Variable::Command(name.to_vec()), fresh.then(|| Known::Value(Value::zero(ty))))
                }
                (Name::Command(name), meaning) => {
                    let provided = scope.files[definition.place.file]
                        .name(definition.place.token)
                        .is_some_and(|command| command.to_ascii_lowercase().starts_with(b"provide"));
                    let plain = matches!(meaning, Meaning::Macro(_)) && definition.mode != Mode::Expanded && !provided;
                    (Variable::Command(name.to_vec()), plain.then_some(Known::Definition(id)))
                }
                (Name::Counter(name), &Meaning::Counter(reset)) => {
                    counters.insert(name);
                    self.tainted.extend(reset.then(|| Variable::Counter(name.to_vec())));
                    (Variable::Counter(name.to_vec()), Some(Known::Value(Value::Integer(0))))
                }
                _ => continue,
            };
            self.event(definition.place, variable, Event::Set(known));
        }
        for (file, tokens) in scope.files.iter().enumerate() {
            let targets = analysis
                .sites
                .of(file)
                .iter()
                .filter(|candidate| candidate.ty != Type::Integer)
                .filter_map(|candidate| candidate.assigns.as_ref());
            registers.extend(targets.filter_map(|assigns| tokens.name(assigns.target.start)));
        }
        for name in registers {
            self.collect_register(name);
        }
        self.collect_counters(&counters);
    }

    fn collect_register(&mut self, name: &[u8]) {
        let (analysis, variable) = (self.analysis, Variable::Command(name.to_vec()));
        let own = analysis.varies(&variable).is_none();
        for &place in analysis.scope.uses(name) {
            match analysis.mention(place, name) {
                Mention::Harmless => {}
                Mention::Assigned(candidate) => {
                    self.event(candidate.place(), variable.clone(), Event::Assign(candidate));
                }
                Mention::Rigid | Mention::Primitive(_) => self.event(place, variable.clone(), Event::Set(None)),
                // LaTeX's own registers are passed to commands all the time, to be read.
                Mention::Escaped if !own => {}
                Mention::Escaped => drop(self.tainted.insert(variable.clone())),
            }
        }
        if own && (analysis.scope.assembled(name, false).is_some() || analysis.scope.is_declared_indirectly(name)) {
            self.tainted.insert(variable);
        }
    }

    fn collect_counters(&mut self, counters: &FxHashSet<&[u8]>) {
        let (analysis, scope) = (self.analysis, &self.analysis.scope);
        let mut any_changed = false;
        for (file, tokens) in scope.files.iter().enumerate() {
            let changes = |(at, name): (usize, &[u8])| {
                (role(name) == Some(Role::Step) || matches!(name, b"setcounter" | b"addtocounter"))
                    && tokens.group(at + 1).is_none_or(|group| !tokens.is_literal(group))
            };
            any_changed |= tokens.commands().any(changes);
            for token in
                (2..tokens.len()).filter(|&at| tokens.is(at, Kind::Text) && counters.contains(tokens.bytes(at)))
            {
                let (place, variable) = (Place { file, token }, Variable::Counter(tokens.bytes(token).to_vec()));
                let alone = !tokens.is(token - 1, Kind::Command) && !tokens.is(token + 1, Kind::Command);
                match (analysis.sites.assigning(place), tokens.name(token - 2).and_then(role)) {
                    (Some(candidate), _) => self.event(candidate.place(), variable, Event::Assign(candidate)),
                    (_, Some(Role::Step)) => self.event(place, variable, Event::Set(None)),
                    // `\value{n}` is a register, and can be assigned to.
                    _ if tokens.is_named(token - 2, "value") => {
                        let read = analysis.sites.around(place).is_some()
                            || tokens.name(token.wrapping_sub(3)).and_then(role) == Some(Role::Reader);
                        self.tainted.extend((!read).then_some(variable));
                    }
                    (_, Some(Role::Plain | Role::Inert | Role::Moving)) => {}
                    _ => self.tainted.extend((alone && !analysis.is_being_defined(place)).then_some(variable)),
                }
            }
        }
        let reached = |name: &&&[u8]| {
            let register = [b"c@", **name].concat();
            any_changed || !scope.uses(&register).is_empty() || scope.assembled(&register, false).is_some()
        };
        self.tainted.extend(counters.iter().filter(reached).map(|name| Variable::Counter(name.to_vec())));
    }

    fn event(&mut self, place: Place, variable: Variable, event: Event<'b>) {
        let start = if let Event::Assign(candidate) = event { candidate.call } else { place };
        if self.analysis.sites.context(start).flow == Flow::Deferred
            || self.analysis.sites.is_frozen(&self.analysis.scope, start)
        {
            self.tainted.insert(variable);
        } else {
            self.events.insert(place, (variable, event));
        }
    }

    fn record(&mut self, variable: &Variable, known: Option<Known>) {
        if !self.tainted.contains(variable) && self.timeline.at(variable, self.time) != known {
            self.time += 1;
            self.timeline.history.entry(variable.clone()).or_default().push((self.time, known));
        }
    }

    fn file(&mut self, file: FileId, depth: usize) {
        if depth > limits::INCLUDE_DEPTH || std::mem::replace(&mut self.visited[file], true) {
            return;
        }
        let (scope, tokens) = (&self.analysis.scope, &self.analysis.scope.files[file]);
        let mut includes = scope.inputs(file).peekable();
        for token in 0..tokens.len() {
            let place = Place { file, token };
            if tokens.is(token, Kind::Command) {
                self.timeline.times.insert(place, self.time);
            }
            if self.analysis.sites.context(place).definition.is_none() && self.analysis.sites.around(place).is_none() {
                self.token(place);
            }
            if let Some((variable, event)) = self.events.remove(&place) {
                self.change(place, &variable, &event);
            }
            while let Some((_, members)) = includes.next_if(|(include, _)| include.offset <= tokens.span(token).start) {
                if members.is_empty() {
                    self.forget(true);
                }
                for &member in members {
                    self.file(member, depth + 1);
                }
            }
        }
    }

    /// What a token does to groups, and to the variables that it might change unseen.
    fn token(&mut self, place: Place) {
        let (scope, tokens) = (&self.analysis.scope, &self.analysis.scope.files[place.file]);
        let straight = self.analysis.sites.context(place).flow == Flow::Straight;
        let name = tokens.name(place.token).unwrap_or_default();
        match (tokens.kind(place.token), name, role(name)) {
            (_, b"begin", _) if tokens.bytes(place.token + 2) == b"document" => {
                self.timeline.body.get_or_insert(self.time);
                self.forget(true);
                self.maybe_grouped = false;
            }
            (_, b"end", _) if tokens.bytes(place.token + 2) == b"document" => {}
            (Some(Kind::Open), ..) | (_, b"begin", _) | (_, _, Some(Role::Group(true))) => {
                if name == b"begin" {
                    self.forget(true);
                }
                if straight || name == b"begin" || tokens.is(place.token, Kind::Open) {
                    self.groups.push(Vec::new());
                } else {
                    self.forget(true);
                }
            }
            (Some(Kind::Close), ..) | (_, b"end", _) | (_, _, Some(Role::Group(false))) => {
                if straight || name == b"end" || tokens.is(place.token, Kind::Close) {
                    for (variable, known) in self.groups.pop().into_iter().flatten().rev() {
                        self.record(&variable, known);
                    }
                } else {
                    self.forget(true);
                }
            }
            (Some(Kind::Mark(b'$' | b'&')), ..) => self.forget(true),
            (Some(Kind::Command), ..)
                if self.analysis.is_being_defined(place) || self.analysis.sites.assigning(place).is_some() => {}
            (Some(Kind::Command), b"setlength" | b"addtolength" | b"setcounter" | b"addtocounter", _)
            | (_, _, Some(Role::Define(..) | Role::Include(_))) => {}
            (Some(Kind::Command), _, role) => {
                let harmless = role.is_some()
                    || Facts::listed_hosts(name).iter().any(|host| host.quirks.timing != Timing::Later)
                    || self.analysis.sites.context(place).flow > Flow::Straight
                        && scope.outside_register(name).is_some();
                self.forget(
                    !harmless
                        || !scope.defined(name).is_empty()
                            && scope.outside_register(name).is_none()
                            && !self.analysis.is_register(name),
                );
            }
            _ => {}
        }
    }

    /// Forgets what any command may change, and with `unknown` also what one that we do not know may.
    fn forget(&mut self, unknown: bool) {
        let exposed = if unknown { std::mem::take(&mut self.exposed) } else { Vec::new() };
        for variable in std::mem::take(&mut self.fleeting).into_iter().chain(exposed) {
            self.lose(&variable);
        }
        if self.timeline.body.is_some() {
            self.maybe_grouped |= unknown;
            let analysis = self.analysis;
            for binding in
                analysis.supplied.iter().filter(|binding| analysis.varies(&binding.variable) == Some(Varies::Freely))
            {
                if matches!(binding.variable, Variable::Command(_)) && unknown {
                    self.fleeting.push(binding.variable.clone());
                }
            }
        }
    }

    /// Makes a variable unknown, also after the open groups end.
    fn lose(&mut self, variable: &Variable) {
        self.record(variable, None);
        let outermost = self.groups.iter_mut().take(limits::NESTING).flatten().filter(|(saved, _)| saved == variable);
        outermost.for_each(|(_, known)| *known = None);
    }

    fn change(&mut self, place: Place, variable: &Variable, event: &Event) {
        let analysis = self.analysis;
        let (start, known) = match *event {
            Event::Set(known) => (place, known),
            Event::Assign(candidate) => (candidate.call, self.assigned(candidate, variable).map(Known::Value)),
        };
        let tokens = &analysis.scope.files[start.file];
        let command = tokens.name(start.token).unwrap_or_default();
        let unusual =
            tokens.commands_in(start.token.saturating_sub(2)..start.token + 3).any(|(_, name)| name == b"global")
                || matches!(command, b"gdef" | b"csgdef")
                || self.groups.len() >= limits::NESTING;
        if known.is_none() || analysis.sites.context(start).flow != Flow::Straight || unusual {
            return self.lose(variable);
        }
        let (before, local) = (self.timeline.at(variable, self.time), matches!(variable, Variable::Command(_)));
        // The argument's own braces are the innermost group.
        let depth = self.groups.len().saturating_sub(usize::from(matches!(event, Event::Assign(_))));
        if let Some(group) = self.groups[..depth].last_mut().filter(|_| local) {
            group.push((variable.clone(), before));
        }
        self.record(variable, known);
        match analysis.varies(variable) {
            Some(Varies::Freely | Varies::WithWidth) => self.fleeting.push(variable.clone()),
            Some(_) => self.exposed.push(variable.clone()),
            None if local && self.maybe_grouped => self.exposed.push(variable.clone()),
            None => {}
        }
    }

    /// The value that `candidate` leaves in `variable`.
    fn assigned(&self, candidate: &Candidate, variable: &Variable) -> Option<Value> {
        let (analysis, assigns) = (self.analysis, candidate.assigns.as_ref()?);
        let diverted = candidate.quirks.amstext && analysis.scope.packages.may_follow("calc", "amstext");
        if assigns.target.len() != 1
            || candidate.quirks.rigid_too
            || candidate.obstacle.is_some()
            || diverted
            || candidate.evaluator != crate::facts::Evaluator::Calc
            || candidate.argument.fence != crate::syntax::Fence::Braces
        {
            return None;
        }
        let certain = |variable: &Variable| {
            let holds = analysis.varies(variable) != Some(Varies::WithWidth)
                || analysis.sites.context(candidate.call).full_width;
            self.timeline.at(variable, self.time).filter(|_| holds)
        };
        let (mut odometer, mut values) = (Odometer::default(), Vec::new());
        while let Some(mut reader) = Reader::new(analysis, candidate.place(), false, &mut odometer) {
            reader.certain = Some(&certain);
            let parsed = reader
                .read(candidate.argument.tokens.clone(), candidate.expression_type())
                .parsed
                .ok()
                .filter(|parsed| parsed.pastes.is_empty())?;
            values.push(parsed.expr.evaluate(&mut |_, _, _| ()).ok()??.coerced(candidate.ty).ok()?);
        }
        let value = *values.first().filter(|first| values.iter().all(|value| value == *first))?;
        match (assigns.adds, self.timeline.at(variable, self.time)) {
            (false, _) => Some(value),
            (true, Some(Known::Value(before))) => before.plus(value).ok(),
            _ => None,
        }
    }
}
