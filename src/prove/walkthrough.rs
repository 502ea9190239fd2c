//! Follows a document from its first line, by TeX's rules of scope, to learn which values are certain when.

use super::Analysis;
use super::assignments::{Assignments, Change};
use super::combinations::Combinations;
use super::reader::Reader;
use super::timeline::{CertainValue, Timeline, Variable};
use crate::facts::{Evaluator, Facts, Role, Timing, Varies, role};
use crate::limits;
use crate::scope::{FileId, Place};
use crate::sites::{Candidate, Flow};
use crate::syntax::{Fence, Kind};
use crate::tex::Value;

/// Follows the document.
pub(super) struct Walkthrough<'a, 'b> {
    analysis: &'b Analysis<'a>,
    timeline: Timeline,
    time: usize,
    assignments: Assignments<'a, 'b>,
    /// For each open group, what to restore at its end.
    groups: Vec<Vec<(Variable, Option<CertainValue>)>>,
    /// What the next command forgets, and what the next unknown command does.
    fleeting: Vec<Variable>,
    exposed: Vec<Variable>,
    /// Whether an unknown command may have opened a group, which another may close.
    maybe_grouped: bool,
    visited: Vec<bool>,
}

impl<'a, 'b> Walkthrough<'a, 'b> {
    pub(super) fn new(analysis: &'b Analysis<'a>) -> Self {
        Self {
            analysis,
            timeline: Timeline::default(),
            time: 0,
            assignments: Assignments::of(analysis),
            groups: Vec::new(),
            fleeting: Vec::new(),
            exposed: Vec::new(),
            maybe_grouped: false,
            visited: vec![false; analysis.scope.files.len()],
        }
    }

    pub(super) fn finish(mut self) -> Timeline {
        for binding in self.analysis.supplied {
            self.record(&binding.variable, Some(CertainValue::Value(binding.value)));
        }
        for file in 0..self.visited.len() {
            self.file(file, 0);
        }
        self.timeline
    }

    fn record(&mut self, variable: &Variable, known: Option<CertainValue>) {
        if !self.assignments.tainted.contains(variable) && self.timeline.at(variable, self.time) != known {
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
            if let Some((variable, event)) = self.assignments.by_place.remove(&place) {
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
            (_, b"begin", _) if tokens.bytes(place.token + 2) == b"document" => self.begin_body(),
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
                if self.analysis.scope.is_being_defined(place) || self.analysis.sites.assigning(place).is_some() => {}
            (Some(Kind::Command), b"setlength" | b"addtolength" | b"setcounter" | b"addtocounter", _)
            | (_, _, Some(Role::Define(..) | Role::Include(_))) => {}
            (Some(Kind::Command), _, role) => {
                let is_outside_register = scope.outside_register(name).is_some();
                let harmless = role.is_some()
                    || Facts::listed_hosts(name).iter().any(|host| host.quirks.timing != Timing::Later)
                    || (!straight && is_outside_register);
                let is_own_macro =
                    !scope.defined(name).is_empty() && !is_outside_register && !self.analysis.is_register(name);
                self.forget(!harmless || is_own_macro);
            }
            _ => {}
        }
    }

    fn begin_body(&mut self) {
        let analysis = self.analysis;
        self.timeline.body.get_or_insert(self.time);
        self.forget(true);
        self.maybe_grouped = false;
        // From here on, nearly anything may change a register such as `\baselineskip` from the value that is supplied.
        let is_fleeting = |variable: &&Variable| {
            matches!(variable, Variable::Command(_)) && analysis.varies(variable) == Some(Varies::Freely)
        };
        self.fleeting.extend(analysis.supplied.iter().map(|binding| &binding.variable).filter(is_fleeting).cloned());
    }

    /// Forgets what any command may change, and with `unknown` also what one that we do not know may.
    fn forget(&mut self, unknown: bool) {
        let exposed = if unknown { std::mem::take(&mut self.exposed) } else { Vec::new() };
        for variable in std::mem::take(&mut self.fleeting).into_iter().chain(exposed) {
            self.lose(&variable);
        }
        self.maybe_grouped |= unknown && self.timeline.body.is_some();
    }

    /// Makes a variable unknown, also after the open groups end.
    fn lose(&mut self, variable: &Variable) {
        self.record(variable, None);
        let outermost = self.groups.iter_mut().take(limits::NESTING).flatten().filter(|(saved, _)| saved == variable);
        outermost.for_each(|(_, known)| *known = None);
    }

    fn change(&mut self, place: Place, variable: &Variable, event: &Change) {
        let analysis = self.analysis;
        let (start, known) = match *event {
            Change::Set(known) => (place, known),
            Change::Assign(candidate) => (candidate.call, self.assigned(candidate, variable).map(CertainValue::Value)),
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
        let depth = self.groups.len().saturating_sub(usize::from(matches!(event, Change::Assign(_))));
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
        let diverted = candidate.may_be_taken_by_amstext(&analysis.scope);
        if assigns.target.len() != 1
            || candidate.quirks.rigid_too
            || candidate.obstacle.is_some()
            || diverted
            || candidate.evaluator != Evaluator::Calc
            || candidate.argument.fence != Fence::Braces
        {
            return None;
        }
        let certain = |variable: &Variable| {
            let holds = analysis.varies(variable) != Some(Varies::WithWidth)
                || analysis.sites.context(candidate.call).full_width;
            self.timeline.at(variable, self.time).filter(|_| holds)
        };
        let (mut combinations, mut values) = (Combinations::default(), Vec::new());
        while let Some(mut reader) = Reader::new(analysis, candidate.place(), false, &mut combinations) {
            reader.certain = Some(&certain);
            let parsed = reader
                .read(candidate.argument.tokens.clone(), candidate.expression_type())
                .parsed
                .ok()
                .filter(|parsed| parsed.pastes.is_empty())?;
            values.push(parsed.expr.value().ok()??.coerced(candidate.ty).ok()?);
        }
        let value = *values.first().filter(|first| values.iter().all(|value| value == *first))?;
        match (assigns.adds, self.timeline.at(variable, self.time)) {
            (false, _) => Some(value),
            (true, Some(CertainValue::Value(before))) => before.plus(value).ok(),
            _ => None,
        }
    }
}
