//! The values that registers, counters and macros surely have at a site.

use super::Analysis;
use super::timeline::{CertainValue, Inline, Timeline, Variable};
use super::walkthrough::{Purpose, Walkthrough};
use crate::calc::{Shape, shape};
use crate::facts::{Inclusion, Timing, Varies};
use crate::scope::{DefinitionId, FileId, Name, Place};
use crate::sites::{Candidate, Flow};
use crate::syntax::Kind;

impl Analysis<'_> {
    fn timeline(&self) -> &Timeline {
        self.values_to_inline.get_or_init(|| Walkthrough::new(self, Purpose::Inline).finish())
    }

    fn timeline_to_show(&self) -> &Timeline {
        self.values_to_show.get_or_init(|| Walkthrough::new(self, Purpose::Show).finish())
    }

    pub(super) fn is_supplied(&self, variable: &Variable) -> bool {
        self.supplied.iter().any(|binding| binding.variable == *variable)
    }

    /// Whether `file` has a `\documentclass` of its own, so that it is also typeset without the text before it.
    pub fn is_typeset_alone(&self, file: FileId) -> bool {
        file > 0 && self.scope.inputs(file).any(|(include, _)| include.kind == Inclusion::Class)
    }

    /// What may be put in for `variable` in `candidate`.
    pub(super) fn certain(&self, candidate: &Candidate, variable: &Variable) -> Option<CertainValue> {
        match (self.known_in(candidate, variable)?, variable) {
            (CertainValue::Definition(_), Variable::Command(name)) if self.stays_a_name(name) => None,
            (known, _) => Some(known),
        }
    }

    /// Whether the macro `name` holds an expression, and may not be put in everywhere. Its uses decide whether its
    /// body is a site, so to put it in for some would leave work for a second run.
    fn stays_a_name(&self, name: &[u8]) -> bool {
        self.stays.get_or(name, || {
            let (scope, variable) = (&self.scope, Variable::Command(name.to_vec()));
            let is_expression = |id: DefinitionId| {
                let definition = scope.definition(id);
                let body = definition.as_macro().filter(|found| found.arity == 0).map(|found| found.body.clone());
                body.is_some_and(|body| shape(&scope.files[definition.place.file], body) >= Shape::Infix)
            };
            let (defined, uses) = (scope.defined(name), scope.uses(name));
            let mut candidates = uses.iter().filter_map(|&place| self.sites.around(place));
            defined.iter().copied().any(is_expression)
                && (defined.len() > 1 || candidates.any(|candidate| self.known_in(candidate, &variable).is_none()))
        })
    }

    /// When `candidate` is called. A key that is no command has no time of its own.
    fn time_of(&self, timeline: &Timeline, candidate: &Candidate) -> Option<usize> {
        let is_command = self.scope.files[candidate.call.file].is(candidate.call.token, Kind::Command);
        timeline.time_of(candidate.call).filter(|_| is_command)
    }

    /// What is certain about `variable` when `candidate` is evaluated.
    fn known_in(&self, candidate: &Candidate, variable: &Variable) -> Option<CertainValue> {
        let (timeline, context) = (self.timeline(), self.sites.context(candidate.call));
        let time = self.time_of(timeline, candidate)?;
        let known = timeline.at(variable, time)?;
        let at_once = context.flow < Flow::Deferred && !context.moving && candidate.quirks.timing == Timing::Now;
        // Code that runs at another time, even earlier as a heading in the contents does, may rely only on the preamble.
        let settled = timeline
            .history
            .get(variable)?
            .last()
            .is_some_and(|&(when, _)| when <= time.min(timeline.body.unwrap_or(time)));
        let holds_here = match self.varies(variable) {
            None | Some(Varies::Never(_) | Varies::Rarely) => true,
            Some(Varies::WithWidth) => context.full_width,
            Some(Varies::Freely) => at_once && context.flow == Flow::Straight,
        };
        let allowed = self.is_supplied(variable)
            || (self.inline == Inline::All
                && context.definition.is_none()
                && !self.is_typeset_alone(candidate.call.file)
                && !self.scope.document.members[candidate.call.file].source.package);
        (allowed && holds_here && (at_once || settled)).then_some(known)
    }

    /// What is certain about `variable` at `place`, for someone who only looks.
    pub fn shown_at(&self, place: Place, variable: &Variable) -> Option<CertainValue> {
        let (timeline, context) = (self.timeline_to_show(), self.sites.context(place));
        let changes = timeline.history.get(variable)?;
        let settled = timeline.body.filter(|&body| changes.last().is_some_and(|&(when, _)| when <= body));
        let now =
            self.sites.around(place).filter(|site| site.quirks.timing == Timing::Now && context.flow < Flow::Deferred);
        let in_body = || context.definition.is_none() && !self.is_in_preamble(place);
        let time = now.and_then(|site| self.time_of(timeline, site)).or_else(|| settled.filter(|_| in_body()))?;
        let holds_here = match self.varies(variable) {
            None | Some(Varies::Never(_) | Varies::Rarely) => true,
            Some(Varies::WithWidth | Varies::Freely) => false,
        };
        timeline.at(variable, time).filter(|_| holds_here)
    }

    /// Whether `place` may run before `\begin{document}`.
    pub fn is_in_preamble(&self, place: Place) -> bool {
        let Some(&begin) = self.scope.uses(b"document").first() else { return true };
        let tokens = &self.scope.files[begin.file];
        let is_before = |offset: usize| offset < tokens.span(begin.token).start;
        if place.file == begin.file {
            return place.token < begin.token;
        }
        // All that is included from the body comes after the first such file.
        let body_files = self.scope.inputs(begin.file).filter(|(include, _)| !is_before(include.offset));
        body_files.flat_map(|(_, files)| files).min().is_none_or(|&first| place.file < first)
    }

    /// All that is certain at the end of the preamble.
    pub fn after_preamble(&self) -> impl Iterator<Item = (&Variable, CertainValue)> {
        let timeline = self.timeline_to_show();
        let end = timeline.body.unwrap_or(usize::MAX);
        timeline.history.keys().filter_map(move |variable| Some((variable, timeline.at(variable, end)?)))
    }

    /// What changes a variable unseen; `None` for the project's own.
    pub(super) fn varies(&self, variable: &Variable) -> Option<Varies> {
        match variable {
            Variable::Command(name) => self.scope.outside_register(name).map(|register| register.varies),
            Variable::Counter(name) => {
                self.scope.definitions_of(&Name::Counter(name)).is_empty().then_some(Varies::Freely)
            }
        }
    }
}
