//! Whether anything declares a length or a counter, and which name was meant if not.

use bstr::ByteSlice;

use crate::calc::Parser;
use crate::facts::{declared_names, declarers_of, is_kernel_counter, kernel_registers};
use crate::finding::nearest;
use crate::rewrite::FileInDocument;
use crate::scope::{Meaning, Mention, Name, Place};
use crate::syntax::readable;

/// The commands whose first argument is a counter that must exist.
pub(super) const COUNTER_USERS: [&[u8]; 10] = [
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
/// A shorter name is a slip away from too many others.
const SHORTEST_SLIP: usize = 4;

/// Whether every file that runs with this one is known, with all that it declares.
pub(super) fn all_is_known(view: FileInDocument) -> bool {
    !view.scope().is_open(view.file) && !view.packages().incomplete && !view.packages().may_load("makes-names")
}

pub(super) fn is_register(view: FileInDocument, name: &str) -> bool {
    let scope = view.scope();
    let is_own = |&id: &usize| matches!(scope.definition(id).meaning, Meaning::Register(_));
    scope.defined(name.as_bytes()).iter().any(is_own) || scope.outside_register(name.as_bytes()).is_some()
}

fn is_declared_by_package(view: FileInDocument, name: &str) -> bool {
    declarers_of(name).any(|(package, _)| view.packages().may_load(package))
}

/// Whether nothing that we know of gives `command`, which has its backslash, a meaning.
pub(super) fn is_undeclared(view: FileInDocument, command: &str) -> bool {
    let (scope, name) = (view.scope(), command.trim_start_matches('\\'));
    // Any other mention may be where a package's command defines it.
    let is_only_read = |place: &Place| {
        view.sites().around(*place).or(view.sites().assigning(*place)).is_some()
            || scope.files[place.file]
                .name_before(place.token, 1)
                .is_some_and(|before| before.ends_with(b"skip") || before == b"kern")
            || place
                .token
                .checked_sub(1)
                .is_some_and(|before| scope.files[place.file].bytes(before).last().is_some_and(u8::is_ascii_digit))
    };
    name.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !name.starts_with("the")
        && scope.defined(name.as_bytes()).is_empty()
        && scope.outside_register(name.as_bytes()).is_none()
        && !is_declared_by_package(view, command)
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
    let own = view.scope().all_definitions().iter().filter_map(|found| match (&found.name, &found.meaning) {
        (Name::Command(name), Meaning::Register(_)) => Some(readable(name)),
        _ => None,
    });
    let meant = nearest(name, own.chain(kernel_registers().map(readable)))?;
    // `\textwidthB` and `\colwidth` are names in their own right.
    let is_slip = strsim::damerau_levenshtein(&name.to_lowercase(), &meant.to_lowercase()) <= 1;
    (is_slip && (all_is_known(view) || !name.starts_with(&meant))).then(|| format!("\\{meant}"))
}

pub(super) fn counter_exists(view: FileInDocument, name: &str) -> bool {
    !view.scope().definitions_of(&Name::Counter(name.as_bytes())).is_empty()
        || is_kernel_counter(name)
        || is_declared_by_package(view, name)
}

/// Whether some command that we do not know is given `name`, and so may make it a counter.
pub(super) fn may_be_made_a_counter(view: FileInDocument, name: &str) -> bool {
    view.scope().files.iter().any(|tokens| {
        tokens.text.find_iter(name).any(|at| {
            let is_argument = at > 0 && b"{[=,@ ".contains(&tokens.text[at - 1]);
            let ends = tokens.text.get(at + name.len()).is_some_and(|next| b"}],\\=".contains(next));
            let user = tokens.name_before(tokens.index_at(at), 2);
            let is_use = user.is_some_and(|user| COUNTER_USERS.contains(&user));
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
    let own = view.scope().all_definitions().iter().filter_map(|found| match found.name {
        Name::Counter(name) => Some(readable(name)),
        _ => None,
    });
    let is_near = |known: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), &known.to_lowercase()) <= 1;
    let similar = declared_names().filter(|known| known.len().abs_diff(name.len()) <= 1 && !known.starts_with('\\'));
    let outside = similar.filter(is_near).filter(|known| counter_exists(view, known)).map(String::from);
    nearest(name, own.chain(outside)).filter(|known| is_near(&known.as_str()))
}
