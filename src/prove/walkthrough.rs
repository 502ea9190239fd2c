//! Follows a document from its first line, by TeX's rules of scope, to learn which values are certain when.
//!
//! A value stays certain only across the few things that are understood. Anything else makes it unknown.

use rustc_hash::FxHashSet;

use super::Analysis;
use super::assignments::{Assignments, Change};
use super::combinations::Combinations;
use super::reader::Reader;
use super::timeline::{CertainValue, Timeline, Variable};
use crate::facts::{Evaluator, Facts, Role, Timing, Varies, environment, role};
use crate::limits;
use crate::scope::{Definition, FileId, Macro, Name, Place, Scope};
use crate::sites::{Candidate, Flow, invocation};
use crate::syntax::{Fence, Kind, Tokens};
use crate::tex::Value;

/// What the values are wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// They replace names in the source. Nothing outlasts what is not understood.
    Inline,
    /// They are shown. The project's own names outlast a command that is not given them.
    Show,
}

/// What a token may do to variables that it does not name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    /// It may change fonts, paragraphs and LaTeX's counters.
    Typesets,
    /// It may change any of LaTeX's registers, and none of the project's.
    LoadsPackage,
    Unknown,
}

/// A group that is open.
#[derive(Default)]
struct Group {
    /// What to restore at its end.
    saved: Vec<(Variable, Option<CertainValue>)>,
    /// Whether its braces may only delimit an argument, so that what is assigned in it may outlast it.
    doubtful: bool,
}

pub(super) struct Walkthrough<'a, 'b> {
    analysis: &'b Analysis<'a>,
    purpose: Purpose,
    timeline: Timeline,
    time: usize,
    assignments: Assignments<'a, 'b>,
    groups: Vec<Group>,
    /// The variables that are known, each with the least effect that makes it unknown.
    at_risk: [FxHashSet<Variable>; 3],
    /// Whether an unknown command stands earlier in the paragraph, and may take what follows as its arguments.
    after_unknown: bool,
    /// Whether an unknown command may have opened a group, which another may close.
    maybe_grouped: bool,
    /// How many conditionals, and files past their `\endinput`, are open. TeX may skip what is in them.
    skippable: usize,
    visited: Vec<bool>,
    /// The macros that may close a group which they have not opened.
    closers: FxHashSet<&'b [u8]>,
}

fn group_closers<'b>(scope: &'b Scope) -> FxHashSet<&'b [u8]> {
    let closer = |definition: &'b Definition| match (&definition.name, definition.as_macro()?) {
        (Name::Command(name), found) if closes_group(&scope.files[definition.place.file], found) => Some(&**name),
        _ => None,
    };
    scope.all_definitions().iter().filter_map(closer).collect()
}

fn closes_group(tokens: &Tokens, found: &Macro) -> bool {
    let count =
        |names: &[&[u8]]| tokens.commands_in(found.body.clone()).filter(|(_, name)| names.contains(name)).count();
    count(&[b"end", b"endgroup", b"egroup"]) > count(&[b"begin", b"begingroup", b"bgroup"])
}

impl<'a, 'b> Walkthrough<'a, 'b> {
    pub(super) fn new(analysis: &'b Analysis<'a>, purpose: Purpose) -> Self {
        Self {
            analysis,
            purpose,
            timeline: Timeline { times: vec![Vec::new(); analysis.scope.files.len()], ..Timeline::default() },
            closers: group_closers(&analysis.scope),
            time: 0,
            assignments: Assignments::of(analysis),
            groups: Vec::new(),
            at_risk: Default::default(),
            after_unknown: false,
            maybe_grouped: false,
            skippable: 0,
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
        let (scope, sites, tokens) = (&self.analysis.scope, &self.analysis.sites, &self.analysis.scope.files[file]);
        let (mut includes, mut has_ended) = (scope.inputs(file).peekable(), false);
        for token in 0..tokens.len() {
            let place = Place { file, token };
            if tokens.is(token, Kind::Command) {
                self.timeline.reach(place, self.time);
            }
            // Text does nothing, unless it begins a paragraph.
            let is_idle = tokens.is(token, Kind::Text) && !tokens.follows_blank_line(token);
            if !is_idle && sites.context(place).definition.is_none() && sites.around(place).is_none() {
                self.token(place);
                self.skippable +=
                    usize::from(tokens.is_named(token, "endinput") && !std::mem::replace(&mut has_ended, true));
            }
            if let Some((variable, change)) = self.assignments.by_place.remove(&place) {
                self.change(place, &variable, &change);
            }
            while let Some((include, members)) =
                includes.next_if(|(include, _)| include.offset <= tokens.span(token).start)
            {
                if members.is_empty() {
                    self.suffer(if include.kind.is_distributed() { Effect::LoadsPackage } else { Effect::Unknown });
                }
                for &member in members {
                    self.file(member, depth + 1);
                }
            }
        }
        self.skippable = self.skippable.saturating_sub(usize::from(has_ended));
    }

    /// What a token does to groups and conditionals, and to the variables that it might change unseen.
    fn token(&mut self, place: Place) {
        let (scope, tokens) = (&self.analysis.scope, &self.analysis.scope.files[place.file]);
        let is_straight = || self.analysis.sites.context(place).flow == Flow::Straight;
        let name = tokens.name(place.token).unwrap_or_default();
        let is_document = || tokens.word(place.token + 1).is_some_and(|(name, _)| name == b"document");
        self.after_unknown = self.after_unknown && !tokens.follows_blank_line(place.token);
        match (tokens.kind(place.token), name, role(name)) {
            (Some(Kind::Command), ..)
                if scope.is_being_defined(place) || self.analysis.sites.assigning(place).is_some() => {}
            (_, b"begin", _) if is_document() => self.begin_body(),
            (_, b"end", _) if is_document() => {}
            (Some(Kind::Open), ..) => self.groups.push(Group { doubtful: self.after_unknown, ..Group::default() }),
            (_, b"begin", _) => {
                self.suffer(self.effect(place).max(Effect::LoadsPackage));
                self.groups.push(Group::default());
            }
            (_, _, Some(Role::Group(true))) if is_straight() => self.groups.push(Group::default()),
            (Some(Kind::Close), ..) | (_, b"end", _) => self.close_group(),
            (_, _, Some(Role::Group(false))) if is_straight() => self.close_group(),
            (Some(Kind::Mark(b'$' | b'&')), ..) | (_, _, Some(Role::Group(_))) => self.suffer(Effect::Unknown),
            (_, b"fi", _) if self.skippable > 0 => self.skippable -= 1,
            // A macro has opened this conditional, so what seemed certain may have been skipped.
            (_, b"else" | b"or" | b"fi", _) if self.skippable == 0 => {
                self.lose_all();
                self.skippable += usize::from(name != b"fi");
            }
            (Some(Kind::Command), ..) if self.is_conditional(place, name) => self.skippable += 1,
            // What is local to a group is not what it was once a macro has closed that.
            (Some(Kind::Command), ..) if self.closers.contains(name) => {
                let local: Vec<_> =
                    self.groups.iter().flat_map(|group| &group.saved).map(|(variable, _)| variable.clone()).collect();
                for variable in &local {
                    self.lose(variable);
                }
                self.suffer(Effect::Unknown);
            }
            (Some(Kind::Command), ..) if !self.has_suffered_all() => self.suffer(self.effect(place)),
            _ => {}
        }
    }

    fn is_conditional(&self, place: Place, name: &[u8]) -> bool {
        let is_declared = || self.analysis.scope.files[place.file].name_before(place.token, 1) == Some(b"newif");
        name.starts_with(b"if") && name != b"iff" && role(name) != Some(Role::Branch) && !is_declared()
    }

    /// The short list of what is understood.
    fn effect(&self, place: Place) -> Effect {
        let (scope, tokens) = (&self.analysis.scope, &self.analysis.scope.files[place.file]);
        let Some((name, is_environment, _)) = invocation(tokens, place.token) else { return Effect::Unknown };
        let is_read_at_once = Facts::listed_hosts(name).iter().any(|host| host.quirks.timing != Timing::Later);
        let is_argument = self.analysis.sites.context(place).flow != Flow::Straight;
        match (name, role(name)) {
            _ if scope.is_register(name) && is_argument => Effect::None,
            _ if !scope.defined(name).is_empty() || (is_environment && scope.has_hook(name)) => Effect::Unknown,
            _ if is_environment && environment(name).is_some_and(|known| !known.repeats) => Effect::Typesets,
            (b"setlength" | b"addtolength" | b"setcounter" | b"addtocounter", _)
            | (_, Some(Role::Define(..) | Role::Include(_))) => Effect::None,
            (_, Some(Role::Inert | Role::Plain | Role::Moving | Role::Measure | Role::Step | Role::Reader)) => {
                Effect::Typesets
            }
            _ if is_read_at_once => Effect::Typesets,
            _ => Effect::Unknown,
        }
    }

    fn close_group(&mut self) {
        let Some(group) = self.groups.pop() else { return };
        for (variable, known) in group.saved.into_iter().rev() {
            self.record(&variable, known.filter(|_| !group.doubtful));
            self.put_at_risk(&variable);
        }
    }

    fn begin_body(&mut self) {
        let analysis = self.analysis;
        self.timeline.body.get_or_insert(self.time);
        self.suffer(Effect::LoadsPackage);
        (self.maybe_grouped, self.after_unknown) = (false, false);
        // From here on, nearly anything may change a register such as `\baselineskip` from the value that is supplied.
        let is_fleeting = |variable: &&Variable| {
            matches!(variable, Variable::Command(_)) && analysis.varies(variable) == Some(Varies::Freely)
        };
        self.at_risk[0].extend(analysis.supplied.iter().map(|binding| &binding.variable).filter(is_fleeting).cloned());
    }

    /// Whether no effect could change anything now, as in most of a long text.
    fn has_suffered_all(&self) -> bool {
        self.after_unknown && self.maybe_grouped && self.at_risk.iter().all(FxHashSet::is_empty)
    }

    /// Forgets all that `effect` may change.
    fn suffer(&mut self, effect: Effect) {
        if self.has_suffered_all() {
            return;
        }
        let lost: Vec<_> = self.at_risk.iter_mut().take(effect as usize).flat_map(std::mem::take).collect();
        for variable in &lost {
            self.lose(variable);
        }
        self.after_unknown |= effect == Effect::Unknown;
        self.maybe_grouped |= effect == Effect::Unknown && self.timeline.body.is_some();
    }

    fn lose_all(&mut self) {
        let known: Vec<_> =
            self.timeline.history.keys().filter(|variable| !self.analysis.is_supplied(variable)).cloned().collect();
        for variable in &known {
            self.lose(variable);
        }
    }

    /// Makes a variable unknown, also after the open groups end.
    fn lose(&mut self, variable: &Variable) {
        self.record(variable, None);
        let saved = self.groups.iter_mut().take(limits::NESTING).flat_map(|group| &mut group.saved);
        saved.filter(|(saved, _)| saved == variable).for_each(|(_, known)| *known = None);
    }

    /// Notes what will make `variable` unknown.
    fn put_at_risk(&mut self, variable: &Variable) {
        let is_local = matches!(variable, Variable::Command(_));
        let least = match self.analysis.varies(variable) {
            Some(Varies::Freely | Varies::WithWidth) => Effect::Typesets,
            // A class may make a change of size set any of LaTeX's registers, as the AMS's do `\bigskipamount`.
            Some(_) if self.purpose == Purpose::Inline && !self.analysis.is_supplied(variable) => Effect::Typesets,
            Some(_) => Effect::LoadsPackage,
            None if self.purpose == Purpose::Inline && self.may_be_foreign_macro(variable) => Effect::Typesets,
            None if self.purpose == Purpose::Inline || (is_local && self.maybe_grouped) => Effect::Unknown,
            None => return,
        };
        self.at_risk[least as usize - 1].insert(variable.clone());
    }

    /// `\def` does not tell whether LaTeX or a package has the name too, and `\newcommand` does.
    fn may_be_foreign_macro(&self, variable: &Variable) -> bool {
        let (scope, Variable::Command(name)) = (&self.analysis.scope, variable) else { return false };
        let is_new = |&id: &usize| scope.definer(scope.definition(id)).to_ascii_lowercase().starts_with(b"new");
        !scope.defined(name).iter().any(is_new)
    }

    fn change(&mut self, place: Place, variable: &Variable, change: &Change) {
        let (start, known) = match *change {
            Change::Set(known) => (place, known),
            Change::Assign(candidate) => (candidate.call, self.assigned(candidate, variable).map(CertainValue::Value)),
        };
        if known.is_none() || !self.surely_runs(start) || self.may_be_global(start) {
            return self.lose(variable);
        }
        let (before, is_local) = (self.timeline.at(variable, self.time), matches!(variable, Variable::Command(_)));
        // The argument's own braces are the innermost group.
        let depth = self.groups.len().saturating_sub(usize::from(matches!(change, Change::Assign(_))));
        if self.groups[..depth].iter().any(|group| group.doubtful) {
            return self.lose(variable);
        }
        if let Some(group) = self.groups[..depth].last_mut().filter(|_| is_local) {
            group.saved.push((variable.clone(), before));
        }
        self.record(variable, known);
        self.put_at_risk(variable);
    }

    fn surely_runs(&self, place: Place) -> bool {
        self.analysis.sites.context(place).flow == Flow::Straight
            && self.skippable == 0
            && self.groups.len() < limits::NESTING
    }

    fn may_be_global(&self, place: Place) -> bool {
        let tokens = &self.analysis.scope.files[place.file];
        let is_prefix =
            |name: &&[u8]| matches!(*name, b"global" | b"long" | b"protected" | b"expandafter" | b"advance");
        let mut prefixes = (1..).map_while(|steps| tokens.name_before(place.token, steps).filter(is_prefix));
        // The last is `\setlength{\global\gap}`.
        matches!(tokens.name(place.token), Some(b"gdef" | b"csgdef"))
            || prefixes.any(|name| name == b"global")
            || tokens.mandatory(place.token + 1).is_some_and(|(first, _)| tokens.is_named(first.tokens.start, "global"))
    }

    /// The value that `candidate` leaves in `variable`.
    fn assigned(&self, candidate: &Candidate, variable: &Variable) -> Option<Value> {
        let (analysis, assigns) = (self.analysis, candidate.assigns.as_ref()?);
        let diverted = candidate.may_be_taken_by_amstext(&analysis.scope);
        if assigns.target.len() != 1
            || candidate.quirks.rigid_too
            || candidate.obstacle.is_some()
            || diverted
            || candidate.quirks.or_etex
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
