//! A command, environment or column type that hands a parameter whole to a host is a host itself.

use rustc_hash::FxHashSet;

use super::finder::Finder;
use crate::facts::{Facts, Host, Mode, Quirks, Refuses, Takes, Timing};
use crate::limits;
use crate::scope::{DefinitionId, Mention, Name, Place};
use crate::syntax::{Argument, Fence, Kind};
use crate::tex::Type;

/// Adds the calls of all wrappers to `finder`, and returns the parameters that they hand on.
pub(super) fn follow(finder: &mut Finder) -> FxHashSet<(DefinitionId, usize)> {
    let scope = finder.scope;
    let mut forwarded = FxHashSet::default();
    for _ in 0..limits::WRAPPER_DEPTH {
        let mut owners: Vec<_> = finder
            .flows
            .keys()
            .filter_map(|&place| scope.owner(place))
            .filter(|owner| !forwarded.contains(owner))
            .collect();
        owners.sort_unstable();
        let (before, column_types) = (forwarded.len(), finder.column_types.values().map(Vec::len).sum::<usize>());
        let mut tried = FxHashSet::default();
        for (id, slot) in owners {
            let name = &scope.definition(id).name;
            let all = scope.definitions_of(name);
            let Some(hosts) = tried.insert((name, slot)).then(|| wrapper(finder, name, slot)).flatten() else {
                continue;
            };
            forwarded.extend(all.iter().map(|&id| (id, slot)));
            for host in hosts {
                adopt(finder, name, all, host);
            }
        }
        if finder.column_types.values().map(Vec::len).sum::<usize>() > column_types {
            for (call, range) in std::mem::take(&mut finder.specifications) {
                finder.specifications.push((call, range.clone()));
                finder.columns(call, range);
            }
        }
        if forwarded.len() == before {
            break;
        }
    }
    forwarded
}

fn adopt(finder: &mut Finder, name: &Name, definitions: &[DefinitionId], host: Host) {
    let scope = finder.scope;
    for definition in definitions.iter().map(|&id| scope.definition(id)) {
        if let Some(tokens) = definition.as_macro().and_then(|found| found.default(host.slot)) {
            finder.argument(definition.place, &host, &Argument { tokens, fence: Fence::Mark }, None);
        }
    }
    match name {
        Name::Column(letter) => finder.column_types.entry(*letter).or_default().push(host),
        Name::Command(name) => {
            for &place in scope.uses(name).iter().filter(|&&place| !scope.is_being_defined(place)) {
                if super::invocation(&scope.files[place.file], place.token)
                    .is_some_and(|(called, ..)| called == &**name)
                {
                    finder.call(place, &host);
                }
            }
        }
        Name::Counter(_) | Name::Key(_) => {}
    }
}

/// How the argument in `slot` is read, if in every definition of `name` it goes to hosts and nowhere else.
fn wrapper(finder: &Finder, name: &Name, slot: usize) -> Option<Vec<Host>> {
    let scope = finder.scope;
    let all: Vec<_> = scope.definitions_of(name).iter().map(|&id| scope.definition(id)).collect();
    let first = all.first()?.as_macro()?;
    let from_elsewhere = match name {
        Name::Command(name) => {
            name.is_empty()
                || scope.assembled(name, true).is_some()
                || !Facts::listed_hosts(name).is_empty()
                || scope.unread_mention(name, Mention::Handed).is_some()
        }
        Name::Key(_) => true,
        _ => false,
    };
    if from_elsewhere || all.iter().all(|definition| definition.mode == Mode::Again) {
        return None;
    }
    let mut uses = Vec::new();
    for definition in all {
        let (found, file) = (definition.as_macro()?, definition.place.file);
        let tokens = &scope.files[file];
        let hides_parameter = |at: usize| tokens.is(at, Kind::Verbatim) && tokens.bytes(at).contains(&b'#');
        if found.signature != first.signature
            || found.environment != first.environment
            || found.body.clone().any(hides_parameter)
        {
            return None;
        }
        for &(token, _) in found.parameters.iter().filter(|&&(_, used)| used == slot) {
            let (place, mut hosts) = (Place { file, token }, finder.flows.get(&Place { file, token })?.clone());
            let context = finder.contexts.at(place);
            if context.frozen || tokens.is_shown(tokens.span(token).start) {
                return None;
            }
            for host in &mut hosts {
                host.quirks.expands |= context.moving || context.foreign;
                if context.conditional || context.foreign {
                    host.quirks.refuses = Refuses::default();
                }
            }
            uses.push(hosts);
        }
    }
    let mut hosts = if uses.len() == 1 { uses.pop()? } else { vec![merged(&uses.concat())?] };
    for host in &mut hosts {
        (host.environment, host.signature, host.slot) = (first.environment, first.signature.clone()?, slot);
        (host.condition, host.quirks.timing, host.quirks.line_break) = (None, Timing::Later, false);
    }
    Some(hosts)
}

/// One host that asks all that each of `hosts` asks.
pub(super) fn merged(hosts: &[Host]) -> Option<Host> {
    hosts.iter().try_fold(hosts.first()?.clone(), |all, host| {
        let lengths =
            [all.takes, host.takes].iter().all(|takes| matches!(takes, Takes::Quantity(Type::Dimen | Type::Glue)));
        let (a, b, mixed) = (all.quirks, host.quirks, all.takes != host.takes);
        let quirks = Quirks {
            box_sizes: a.box_sizes && b.box_sizes,
            expands: a.expands || b.expands,
            bookmark: a.bookmark || b.bookmark,
            amstext: a.amstext || b.amstext,
            or_etex: a.or_etex || b.or_etex,
            rigid_too: a.rigid_too || b.rigid_too || mixed,
            refuses: if a.refuses == b.refuses { a.refuses } else { Refuses::default() },
            ..a
        };
        let takes = if mixed { Takes::Quantity(Type::Glue) } else { all.takes };
        (all.keys == host.keys && a.pair == b.pair && (lengths || !mixed)).then_some(Host { takes, quirks, ..all })
    })
}
