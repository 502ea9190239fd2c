//! Everything in a document that changes a register, counter or macro.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::register_uses::RegisterUse;
use super::timeline::{CertainValue, Variable};
use crate::facts::{Mode, Role, macro_forms, role};
use crate::scope::{Meaning, Mention, Name, Place};
use crate::sites::{Candidate, Flow};
use crate::syntax::Kind;
use crate::tex::{Type, Value};

/// The commands that change the counter in their argument.
const COUNTER_CHANGERS: [&[u8]; 4] = [b"setcounter", b"addtocounter", b"stepcounter", b"refstepcounter"];

/// A change that the document makes.
pub(super) enum Change<'a> {
    Set(Option<CertainValue>),
    Assign(&'a Candidate),
}

pub(super) struct Assignments<'a, 'b> {
    analysis: &'b Analysis<'a>,
    /// The changes that happen where they stand.
    pub by_place: FxHashMap<Place, (Variable, Change<'b>)>,
    /// The variables that code may change at a time that we do not know.
    pub tainted: FxHashSet<Variable>,
}

impl<'a, 'b> Assignments<'a, 'b> {
    pub fn of(analysis: &'b Analysis<'a>) -> Self {
        let mut assignments = Self { analysis, by_place: FxHashMap::default(), tainted: FxHashSet::default() };
        let (mut registers, mut counters) = (FxHashSet::default(), FxHashSet::default());
        for binding in analysis.supplied {
            match &binding.variable {
                Variable::Command(name) => registers.insert(&name[..]),
                Variable::Counter(name) => counters.insert(&name[..]),
            };
        }
        assignments.collect_definitions(&mut registers, &mut counters);
        for (file, tokens) in analysis.scope.files.iter().enumerate() {
            let lengths = analysis.sites.of(file).iter().filter(|candidate| candidate.ty != Type::Integer);
            registers.extend(lengths.filter_map(|candidate| tokens.name(candidate.assigns.as_ref()?.target.start)));
        }
        for name in registers {
            assignments.collect_register(name);
        }
        assignments.collect_counters(&counters);
        assignments
    }

    /// Also notes the `registers` and `counters` that are declared.
    fn collect_definitions(&mut self, registers: &mut FxHashSet<&'b [u8]>, counters: &mut FxHashSet<&'b [u8]>) {
        let (scope, mut macros) = (&self.analysis.scope, FxHashSet::default());
        for (id, definition) in scope.all_definitions().iter().enumerate() {
            let (variable, known) = match (&definition.name, &definition.meaning) {
                (Name::Command(name), &Meaning::Register(ty)) => {
                    registers.insert(name);
                    let fresh = scope.definer(definition).starts_with(b"new");
                    (Variable::Command(name.to_vec()), fresh.then(|| CertainValue::Value(Value::zero(ty))))
                }
                (Name::Command(name), meaning) => {
                    let provided = scope.definer(definition).to_ascii_lowercase().starts_with(b"provide");
                    let plain = matches!(meaning, Meaning::Macro(_)) && definition.mode != Mode::Expanded && !provided;
                    if macros.insert(&**name) && self.may_be_redefined_unseen(name) {
                        self.tainted.insert(Variable::Command(name.to_vec()));
                    }
                    (Variable::Command(name.to_vec()), plain.then_some(CertainValue::Definition(id)))
                }
                (Name::Counter(name), &Meaning::Counter(reset)) => {
                    counters.insert(name);
                    self.tainted.extend(reset.then(|| Variable::Counter(name.to_vec())));
                    (Variable::Counter(name.to_vec()), Some(CertainValue::Value(Value::Integer(0))))
                }
                _ => continue,
            };
            self.add(definition.place, variable, Change::Set(known));
        }
    }

    /// Whether the macro `name` is LaTeX's, or stands in the arguments of something that we do not know.
    fn may_be_redefined_unseen(&self, name: &[u8]) -> bool {
        let (scope, sites) = (&self.analysis.scope, &self.analysis.sites);
        let is_handed_over = |&place: &Place| {
            sites.context(place).foreign && sites.around(place).is_none() && !scope.is_being_defined(place)
        };
        macro_forms(name).next().is_some() || scope.uses(name).iter().any(is_handed_over)
    }

    fn collect_register(&mut self, name: &[u8]) {
        let (analysis, variable) = (self.analysis, Variable::Command(name.to_vec()));
        let own = analysis.varies(&variable).is_none();
        for &place in analysis.scope.uses(name) {
            match analysis.register_use(place, name) {
                RegisterUse::Harmless => {}
                RegisterUse::Assigned(candidate) => {
                    self.add(candidate.place(), variable.clone(), Change::Assign(candidate));
                }
                RegisterUse::Rigid | RegisterUse::Primitive(_) => self.add(place, variable.clone(), Change::Set(None)),
                // LaTeX's own registers are passed to commands all the time, to be read.
                RegisterUse::Escaped if !own => {}
                RegisterUse::Escaped => drop(self.tainted.insert(variable.clone())),
            }
        }
        let may_be_set_unseen = || {
            analysis.scope.unread_mention(name, Mention::Used).is_some()
                || analysis.scope.assembled(name, false).is_some()
                || analysis.scope.is_declared_indirectly(name)
        };
        if own && may_be_set_unseen() {
            self.tainted.insert(variable);
        }
    }

    fn collect_counters(&mut self, counters: &FxHashSet<&[u8]>) {
        let (analysis, scope) = (self.analysis, &self.analysis.scope);
        let mut any_changed = COUNTER_CHANGERS.iter().any(|name| scope.unread_mention(name, Mention::Used).is_some());
        for (file, tokens) in scope.files.iter().enumerate() {
            let changes = |(at, name): (usize, &[u8])| {
                (role(name) == Some(Role::Step) || matches!(name, b"setcounter" | b"addtocounter"))
                    && tokens
                        .group(at + 1)
                        .is_none_or(|group| !tokens.is_literal(group.clone()) || tokens.source(&group) == b"*")
            };
            any_changed |= tokens.commands().any(changes);
            for token in
                (2..tokens.len()).filter(|&at| tokens.is(at, Kind::Text) && counters.contains(tokens.bytes(at)))
            {
                let (place, variable) = (Place { file, token }, Variable::Counter(tokens.bytes(token).to_vec()));
                let alone = !tokens.is(token - 1, Kind::Command) && !tokens.is(token + 1, Kind::Command);
                match (analysis.sites.assigning(place), tokens.name(token - 2).and_then(role)) {
                    (Some(candidate), _) => self.add(candidate.place(), variable, Change::Assign(candidate)),
                    (_, Some(Role::Step)) => self.add(place, variable, Change::Set(None)),
                    // `\value{n}` is a register, and can be assigned to.
                    _ if tokens.is_named(token - 2, "value") => {
                        let read = analysis.sites.around(place).is_some()
                            || tokens.name_before(token, 3).and_then(role) == Some(Role::Reader);
                        self.tainted.extend((!read).then_some(variable));
                    }
                    (_, Some(Role::Plain | Role::Inert | Role::Moving)) => {}
                    _ => self.tainted.extend((alone && !tokens.is_named(token - 2, "newcounter")).then_some(variable)),
                }
            }
        }
        let reached = |name: &&&[u8]| {
            let register = [b"c@", **name].concat();
            any_changed || !scope.uses(&register).is_empty() || scope.assembled(&register, false).is_some()
        };
        self.tainted.extend(counters.iter().filter(reached).map(|name| Variable::Counter(name.to_vec())));
    }

    fn add(&mut self, place: Place, variable: Variable, event: Change<'b>) {
        let analysis = self.analysis;
        let start = if let Change::Assign(candidate) = event { candidate.call } else { place };
        if analysis.sites.context(start).flow == Flow::Deferred || analysis.sites.is_frozen(&analysis.scope, start) {
            self.tainted.insert(variable);
        } else {
            self.by_place.insert(place, (variable, event));
        }
    }
}
