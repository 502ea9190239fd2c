//! Whether anything declares a length or a counter, and which name was meant if not.

use std::ops::Range;

use bstr::ByteSlice;

use crate::calc::Parser;
use crate::facts::{Words, declared_names, declarers_of, is_kernel_counter, kernel_registers};
use crate::finding::{is_one_slip, nearest};
use crate::limits;
use crate::prove::{FileInDocument, RegisterUse};
use crate::scope::{Definition, Meaning, Mention, Name, Place};
use crate::syntax::{Tokens, readable};

/// The commands whose first argument is a counter that must exist.
const COUNTER_USERS: [&[u8]; 10] = [
    b"setcounter",
    b"addtocounter",
    b"stepcounter",
    b"refstepcounter",
    b"value",
    b"arabic",
    b"roman",
    b"Roman",
    b"alph",
    b"Alph",
];
/// The arguments of the command at `index` that must name a counter which exists.
pub(super) fn counters_used(tokens: &Tokens, index: usize) -> Vec<Range<usize>> {
    let arguments = || tokens.level(index + 1..tokens.after_arguments(index + 1));
    match tokens.name(index).unwrap_or_default() {
        b"newtheorem" => arguments().filter_map(|at| Some(tokens.delimited(at, b'[')?.0.tokens)).collect(),
        b"numberwithin" => arguments().filter_map(|at| tokens.group(at)).take(2).collect(),
        name if COUNTER_USERS.contains(&name) => tokens.group(index + 1).into_iter().collect(),
        _ => Vec::new(),
    }
}

/// A shorter name is a slip away from too many others.
const SHORTEST_SLIP: usize = 4;

/// Whether every file that runs with this one is known, with all that it declares.
pub(super) fn all_is_known(view: FileInDocument) -> bool {
    let mut hiding = Words::HidesNames.all().chain(["makes-names"]);
    !view.scope().is_open(view.file)
        && !view.packages().incomplete
        && !hiding.any(|name| view.packages().may_load(name))
}

fn is_declared_by_package(view: FileInDocument, name: &str) -> bool {
    declarers_of(name).any(|(package, _)| view.packages().may_load(package))
}

/// Whether `name` may be a parameter of pdfTeX, XeTeX, LuaTeX or a library of pgf.
pub(super) fn is_engines_own(name: &[u8]) -> bool {
    Words::EngineName.all().any(|start| name.starts_with(start.as_bytes()))
}

/// Whether nothing that we know of gives `command`, which has its backslash, a meaning.
pub(super) fn is_undeclared(view: FileInDocument, command: &str) -> bool {
    let (scope, name) = (view.scope(), command.trim_start_matches('\\'));
    // Any other mention may be where a package's command defines it.
    let is_only_read = |&place: &Place| {
        matches!(view.analysis.register_use(place, name.as_bytes()), RegisterUse::Harmless | RegisterUse::Assigned(_))
    };
    name.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !name.starts_with("the")
        && !Words::NoLength.has(name)
        && !is_engines_own(name.as_bytes())
        && scope.defined(name.as_bytes()).is_empty()
        && scope.outside_register(name.as_bytes()).is_none()
        && !is_declared_by_package(view, command)
        && scope.uses(name.as_bytes()).len() <= limits::MENTIONS_ASKED
        && scope.uses(name.as_bytes()).iter().all(is_only_read)
        && scope.assembled(name.as_bytes(), true).is_none()
        && scope.unread_mention(name.as_bytes(), Mention::Used).is_none()
}

/// The register that `command` is a slip away from.
pub(super) fn register_meant(view: FileInDocument, command: &str) -> Option<String> {
    let name = command.strip_prefix('\\').filter(|name| name.len() >= SHORTEST_SLIP)?;
    let is_elsewhere = declarers_of(command).next().is_some() && !all_is_known(view);
    if is_elsewhere || Parser::knows(name) || !is_undeclared(view, command) {
        return None;
    }
    let own = definitions_compared(view).filter_map(|found| match (&found.name, &found.meaning) {
        (Name::Command(name), Meaning::Register(_)) => Some(&name[..]),
        _ => None,
    });
    let is_near = |known: &&[u8]| is_one_slip(name.as_bytes(), known);
    let meant =
        nearest(name, own.filter(is_near).map(readable).chain(kernel_registers().filter(is_near).map(readable)))?;
    // `\textwidthB` is a name in its own right.
    (all_is_known(view) || !name.starts_with(&meant)).then(|| format!("\\{meant}"))
}

fn definitions_compared<'a, 'b>(view: FileInDocument<'a, 'b>) -> impl Iterator<Item = &'b Definition<'a>> {
    view.scope().all_definitions().iter().take(limits::NAMES_COMPARED)
}

pub(super) fn counter_exists(view: FileInDocument, name: &str) -> bool {
    !view.scope().definitions_of(&Name::Counter(name.as_bytes())).is_empty()
        || is_kernel_counter(name)
        || is_declared_by_package(view, name)
}

/// Whether something that we cannot follow may make `name` a counter.
pub(super) fn may_be_made_a_counter(view: FileInDocument, name: &str) -> bool {
    let scope = view.scope();
    let has_computed_name = |place: &Place| {
        let tokens = &scope.files[place.file];
        tokens.group(place.token + 1).is_some_and(|group| group.len() > 1 && !tokens.is_literal(group))
    };
    // enumitem's `\newlist{steps}` makes `stepsi`, `stepsii` and so on.
    let list = name.trim_end_matches(['i', 'v', 'x']);
    let mut lists = (list.len().max(1)..name.len()).take_while(|_| !scope.uses(b"newlist").is_empty());
    scope.uses(b"newcounter").iter().any(has_computed_name)
        || scope.assembled(name.as_bytes(), true).is_some()
        || is_given_to_other_command(view, name)
        || lists.any(|end| is_given_to_other_command(view, &name[..end]))
}

/// Whether `name` is an argument of a command that is not known to use a counter.
fn is_given_to_other_command(view: FileInDocument, name: &str) -> bool {
    view.scope().files.iter().any(|tokens| {
        tokens.text.find_iter(name).any(|at| {
            let is_argument = at > 0 && b"{[=,@ ".contains(&tokens.text[at - 1]);
            let ends = tokens.text.get(at + name.len()).is_some_and(|next| b"}],\\=".contains(next));
            let token = tokens.index_at(at);
            let user = token.checked_sub(1).and_then(|open| tokens.owner_of(open));
            let is_use = user.is_some_and(|user| counters_used(tokens, user).iter().any(|name| name.start == token));
            ((is_argument && ends) || tokens.text[..at].ends_with(b"c@")) && !is_use
        })
    })
}

/// The counter that `name` is a slip away from.
pub(super) fn counter_meant(view: FileInDocument, name: &str) -> Option<String> {
    let is_elsewhere = declarers_of(name).next().is_some() && !all_is_known(view);
    if name.len() < SHORTEST_SLIP || is_elsewhere || counter_exists(view, name) {
        return None;
    }
    let own = definitions_compared(view).filter_map(|found| match found.name {
        Name::Counter(name) => Some(name),
        _ => None,
    });
    let is_near = |known: &[u8]| is_one_slip(name.as_bytes(), known);
    let outside = declared_names().filter(|known| is_near(known.as_bytes()) && !known.starts_with('\\'));
    let outside = outside.filter(|known| counter_exists(view, known)).map(String::from);
    nearest(name, own.filter(|known| is_near(known)).map(readable).chain(outside))
}
