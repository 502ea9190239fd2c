//! Matches the calls of hosts and picks out their numeric arguments.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::Contexts;
use super::{Assignment, Basis, Candidate, Obstacle, invocation};
use crate::facts::{Breaks, Evaluator, Facts, Host, OrEtex, Role, Takes, role};
use crate::scope::{FileId, Name, Place, Scope};
use crate::structure::{ColumnPart, columns};
use crate::syntax::{Argument, Fence, Kind};
use crate::tex::Type;

pub(super) struct Finder<'a, 'b> {
    pub scope: &'b Scope<'a>,
    pub contexts: &'b Contexts<'a>,
    pub candidates: Vec<Vec<Candidate>>,
    /// The parameters that stand alone where a host reads something, and how it reads them.
    pub flows: FxHashMap<Place, Vec<Host>>,
    /// The column specifications, to look at again when a column type turns out to be a host.
    pub specifications: Vec<(Place, Range<usize>)>,
    pub column_types: FxHashMap<u8, Vec<Host>>,
    overlays: bool,
    /// The packages that the project loads by name.
    asked_for: FxHashSet<&'a str>,
}

impl<'a, 'b> Finder<'a, 'b> {
    /// Finds the calls of the hosts that the table and the configuration list.
    pub fn new(scope: &'b Scope<'a>, contexts: &'b Contexts<'a>) -> Self {
        let mut finder = Self {
            scope,
            contexts,
            candidates: vec![Vec::new(); scope.files.len()],
            flows: FxHashMap::default(),
            specifications: Vec::new(),
            column_types: FxHashMap::default(),
            asked_for: scope.packages.requests.iter().map(|request| &*request.include.name).collect(),
            overlays: scope.packages.may_load("beamer"),
        };
        for (file, tokens) in scope.files.iter().enumerate() {
            for (token, _) in tokens.commands() {
                let Some((name, ..)) = invocation(tokens, token) else { continue };
                let (configured, listed) = (scope.facts.configured_hosts(name), listed_hosts(scope, name));
                for host in configured {
                    finder.call(Place { file, token }, host);
                }
                for host in listed.iter().filter(|host| configured.is_empty() && holds(scope, host)) {
                    finder.call(Place { file, token }, host);
                }
            }
        }
        finder
    }

    /// Puts the candidates in order, each once.
    pub fn tidy(&mut self) {
        for file in &mut self.candidates {
            file.sort_by_key(|candidate| candidate.argument.tokens.start);
            file.dedup_by_key(|candidate| candidate.argument.tokens.start);
        }
    }

    /// Takes the argument that `host` describes from the call at `place`.
    pub fn call(&mut self, place: Place, host: &Host) -> Option<()> {
        let tokens = &self.scope.files[place.file];
        let (_, _, next) =
            invocation(tokens, place.token).filter(|&(_, environment, _)| environment == host.environment)?;
        if tokens.is_only_named(place.token)
            || self.scope.is_being_defined(place)
            || self.scope.is_being_copied(place)
            || (tokens.is_fed_indirectly(place.token) && !tokens.is_named(next, "csname"))
        {
            return None;
        }
        let call = tokens.call(next, &host.signature, self.overlays);
        let argument = call.get(host.slot)?;
        let assigns = matches!(host.takes, Takes::Length(_) | Takes::Counter(_));
        let unmet = host.condition.is_some_and(|(slot, text)| {
            call.get(slot).is_none_or(|other| tokens.source(&other.tokens) != text.as_bytes())
        });
        let bare = argument.fence == Fence::None;
        if unmet
            || (!assigns && call.arguments[..host.slot].iter().flatten().any(|earlier| tokens.may_shift(earlier)))
            || (bare && !tokens.is(argument.tokens.start, Kind::Command))
        {
            return None;
        }
        self.argument(place, host, argument, call.get(0).filter(|_| assigns));
        Some(())
    }

    /// Takes `argument` as the one that `host` describes.
    pub fn argument(&mut self, call: Place, host: &Host, argument: &Argument, target: Option<&Argument>) {
        let tokens = &self.scope.files[call.file];
        if host.takes == Takes::Columns {
            self.specifications.push((call, argument.tokens.clone()));
            self.flow(call.file, &argument.tokens, host);
            self.columns(call, argument.tokens.clone());
        } else if host.keys.is_empty() {
            self.value(call, host, argument.clone(), target);
        } else {
            tokens.items(argument.tokens.clone()).for_each(|item| self.flow(call.file, &item, host));
            for (_, value) in tokens
                .keys(argument.tokens.clone())
                .filter(|(key, _)| host.keys.iter().any(|known| known.as_bytes() == *key))
            {
                self.value(call, host, value, None);
            }
        }
    }

    fn flow(&mut self, file: FileId, range: &Range<usize>, host: &Host) {
        if range.len() == 1
            && self.scope.files[file].is(range.start, Kind::Parameter)
            && host.evaluator == Evaluator::Calc
        {
            self.flows.entry(Place { file, token: range.start }).or_default().push(host.clone());
        }
    }

    fn value(&mut self, call: Place, host: &Host, argument: Argument, target: Option<&Argument>) {
        let tokens = &self.scope.files[call.file];
        let mut candidate = Candidate {
            call,
            argument,
            ty: Type::Integer,
            evaluator: host.evaluator,
            quirks: host.quirks,
            assigns: None,
            obstacle: self.obstacle(call, host),
            basis: Basis::Proved,
        };
        candidate.quirks.or_etex |= self.may_go_to_etex(call, host);
        match (host.takes, target) {
            (Takes::Quantity(ty), _) => candidate.ty = ty,
            (Takes::Length(adds) | Takes::Counter(adds), Some(target)) => {
                candidate.assigns = Some(Assignment { target: target.tokens.clone(), adds });
                if matches!(host.takes, Takes::Length(_)) {
                    let name = target.tokens.start + usize::from(tokens.is_named(target.tokens.start, "global"));
                    let ty = tokens.name(name).and_then(|name| self.scope.register_type(name));
                    (candidate.ty, candidate.quirks.rigid_too) =
                        (if ty == Some(Type::Dimen) { Type::Dimen } else { Type::Glue }, ty.is_none());
                    if ty == Some(Type::Integer) {
                        candidate.obstacle = Some(Obstacle::IntegerRegister);
                    }
                }
            }
            _ => return,
        }
        if host.quirks.line_break {
            match self.contexts.at(call).breaks {
                Some(Breaks::Calc) => {}
                Some(_) => candidate.evaluator = Evaluator::Plain,
                None => candidate.obstacle = Some(Obstacle::LineBreak),
            }
        }
        let range = candidate.argument.tokens.clone();
        let parts: Vec<_> = if host.quirks.pair { tokens.items(range).collect() } else { vec![range] };
        for part in parts.into_iter().filter(|part| !part.is_empty() || !host.quirks.pair) {
            let whole = part == candidate.argument.tokens && !host.quirks.braces;
            let argument = if whole { candidate.argument.clone() } else { tokens.unbraced(part) };
            if let Some(read) = candidate.as_host() {
                self.flow(call.file, &argument.tokens, &read);
            }
            self.candidates[call.file].push(Candidate { argument, ..candidate.clone() });
        }
    }

    /// Whether e-TeX may read the argument of `host` in this document, or that of the `\setlength` behind it.
    fn may_go_to_etex(&self, call: Place, host: &Host) -> bool {
        let scope = self.scope;
        let is_fragment = !scope.is_whole() || scope.is_open(call.file);
        std::iter::once(host).chain(Facts::listed_hosts(b"setlength")).any(|host| match host.or_etex {
            None => false,
            Some(OrEtex::Always) => true,
            Some(OrEtex::WithPackage(package)) => self.asked_for.contains(package),
            Some(OrEtex::WithCommand(command)) => is_fragment || !scope.uses(command).is_empty(),
        })
    }

    fn obstacle(&self, call: Place, host: &Host) -> Option<Obstacle> {
        let (scope, (name, ..)) = (self.scope, invocation(&self.scope.files[call.file], call.token)?);
        if let (Some(Role::Include(_)), Some((_, package))) = (role(name), host.condition) {
            let passes_to = |Place { file, token }, package: &str| {
                scope.files[file]
                    .word(scope.files[file].after(token + 1))
                    .is_some_and(|(name, _)| name == package.as_bytes())
            };
            let loads = scope.packages.requests.iter().filter(|request| request.include.name == package).count();
            if loads > 1 || scope.uses(b"PassOptionsToPackage").iter().any(|&place| passes_to(place, package)) {
                return Some(Obstacle::RepeatedOptions);
            }
        }
        inner_commands(host).chain([name]).find_map(|command| scope.unread_definition(command)).map(Obstacle::Redefined)
    }

    pub fn columns(&mut self, call: Place, specification: Range<usize>) {
        let mut parts = columns(&self.scope.files[call.file], specification);
        while let Some(part) = parts.pop() {
            match part {
                ColumnPart::Letter(letter, Some(arguments)) => drop(self.column(call, letter, arguments)),
                ColumnPart::Repeated(_, inner) => parts.extend(inner),
                ColumnPart::Letter(_, None) | ColumnPart::Unknown => {}
            }
        }
    }

    /// Takes the `arguments` of the column type `letter`.
    fn column(&mut self, call: Place, letter: u8, arguments: usize) -> Option<()> {
        let (scope, tokens) = (self.scope, &self.scope.files[call.file]);
        let hosts = if scope.definitions_of(&Name::Column(letter)).is_empty() {
            let listed = Facts::listed_hosts(&[b"column:", &[letter][..]].concat());
            vec![listed.iter().rfind(|host| holds(scope, host))?.clone()]
        } else {
            self.column_types.get(&letter)?.clone()
        };
        for host in hosts {
            if let Some(argument) = tokens
                .call(arguments, &host.signature, false)
                .get(host.slot)
                .filter(|argument| argument.fence == Fence::Braces || tokens.is(argument.tokens.start, Kind::Command))
            {
                self.argument(call, &host, argument, None);
            }
        }
        Some(())
    }
}

/// The rows of the table for `name`, unless the project has changed what it means.
fn listed_hosts(scope: &Scope, name: &[u8]) -> &'static [Host] {
    match Facts::listed_hosts(name) {
        [] => scope.kind_of_list(name).map_or(&[], Facts::listed_hosts),
        hosts if !scope.is_replaced(name) => hosts,
        _ => &[],
    }
}

/// The commands through which `host` reads its argument.
fn inner_commands(host: &Host) -> impl Iterator<Item = &[u8]> {
    // The other hosts reach calc through the assignment commands.
    let assignment: Option<&[u8]> = match host.takes {
        Takes::Quantity(Type::Integer) => Some(b"setcounter"),
        Takes::Quantity(_) => Some(b"setlength"),
        _ => None,
    };
    host.through.iter().copied().chain(assignment)
}

/// Whether a row of the table holds for this document.
fn holds(scope: &Scope, host: &Host) -> bool {
    let rules_out = |package: &&str| match package.split_once('[') {
        Some((package, option)) => scope.has_option(package, option.trim_end_matches(']')),
        None => scope.packages.surely_loads(package),
    };
    !inner_commands(host).any(|inner| scope.is_replaced(inner))
        && host.package.is_none_or(|package| scope.packages.surely_loads(package))
        && !host.unless.iter().any(rules_out)
}
