//! The definitions that read text verbatim, themselves or through one another.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::definitions::{Definition, Meaning, Name};
use crate::facts::{Role, role};
use crate::syntax::{Kind, Rule, Tokens, Verbatim};

/// How many tokens of a command's arguments are searched for a parameter.
const ARGUMENT_TOKENS: usize = 200;

/// How many commands of a definition inside another are looked at.
const INNER_COMMANDS: usize = 64;

/// Those of `definitions` that build on what is `known` or `found` to be verbatim, each with its rule.
pub(super) fn verbatim<'a>(
    files: &[Tokens<'a>],
    definitions: &'a [Definition<'a>],
    known: &Verbatim,
    found: &Verbatim,
) -> Vec<(&'a Definition<'a>, Rule)> {
    let mut users: FxHashMap<&[u8], SmallVec<[&Definition; 1]>> = FxHashMap::default();
    let mut pending = Vec::new();
    // The file and end of the last body that is inside no other.
    let mut outer = (usize::MAX, 0);
    for definition in definitions {
        let body = match (&definition.name, &definition.meaning) {
            (Name::Command(_), Meaning::Macro(found)) => found.body.clone(),
            (Name::Command(_), &Meaning::Alias(other)) => other..other + 1,
            _ => continue,
        };
        let (tokens, end) = (&files[definition.place.file], body.end);
        let inner = outer.0 == definition.place.file && body.start < outer.1;
        if !inner {
            outer = (definition.place.file, end);
        }
        for (index, command) in tokens.commands_in(body).take(if inner { INNER_COMMANDS } else { usize::MAX }) {
            let own_role = role(command);
            let name = match command {
                b"csname" => tokens.bytes(index + 1),
                _ if command == b"begin" || own_role == Some(Role::ByName) => {
                    tokens.word(index + 1).map_or(command, |(name, _)| name)
                }
                _ => command,
            };
            let role = if std::ptr::eq(name, command) { own_role } else { role(name) };
            let used = Use { tokens, index, name, definition, end };
            // What LaTeX's own commands do is in the tables, and most of any body is those.
            if role.is_some_and(|role| !matches!(role, Role::VerbatimSign | Role::Stringify)) {
                continue;
            }
            if used.is_sign(role) || used.opens(known, found) {
                pending.push((definition, Rule::Shown));
            } else if used.reads(known, found) {
                pending.push((
                    definition,
                    if used.prints_only_first_parameter() { Rule::FirstShown } else { Rule::Shown },
                ));
            } else if used.may_open_environment() || used.hands_on() {
                users.entry(name).or_default().push(definition);
            }
        }
    }
    let mut found = Vec::new();
    while let Some((definition, rule)) = pending.pop() {
        if let Name::Command(name) = &definition.name {
            pending.extend(users.remove(&**name).into_iter().flatten().map(|user| (user, Rule::Shown)));
        }
        found.push((definition, rule));
    }
    found
}

/// A command or environment in the body of a definition.
struct Use<'a> {
    tokens: &'a Tokens<'a>,
    index: usize,
    name: &'a [u8],
    definition: &'a Definition<'a>,
    /// Where the body ends.
    end: usize,
}

impl Use<'_> {
    /// Whether it changes how TeX reads, or prints what it is given.
    fn is_sign(&self, role: Option<Role>) -> bool {
        let Self { tokens, index, name, .. } = *self;
        let takes_argument = || {
            (index + 1..index + 3).any(|at| tokens.is(at, Kind::Parameter)) || tokens.is_named(index + 1, "expandafter")
        };
        match role {
            Some(Role::VerbatimSign) => true,
            Some(Role::Stringify) => {
                name == b"meaning" || (name != b"string" && takes_argument() && !self.tests_for_emptiness())
            }
            _ => name == b"catcode" && changes_syntax(tokens, index),
        }
    }

    /// Whether it is the `\detokenize` of `\if\relax\detokenize{#1}\relax`, which prints nothing.
    fn tests_for_emptiness(&self) -> bool {
        self.tokens.name_before(self.index, 1) == Some(b"relax")
            && matches!(self.tokens.name_before(self.index, 2), Some(b"if" | b"ifx"))
    }

    /// Whether its verbatim text has no parameter but `#1`, as in `\href{#1}{#2}`, and that is an ordinary argument.
    fn prints_only_first_parameter(&self) -> bool {
        let text = self.tokens.bytes(self.index + 1);
        self.tokens.is(self.index + 1, Kind::Verbatim)
            && self.definition.as_macro().is_some_and(|found| found.arity > 0 && found.takes_only_mandatory())
            && memchr::memchr_iter(b'#', text).all(|at| text.get(at + 1) == Some(&b'1'))
    }

    /// Whether it opens a verbatim environment.
    fn opens(&self, known: &Verbatim, found: &Verbatim) -> bool {
        let is_alias = self.definition.as_macro().is_none();
        known.environment(self.name).or_else(|| found.environment(self.name)).is_some()
            && (is_alias
                || self.tokens.name(self.index) != Some(self.name)
                || self.may_open_environment()
                || self.hands_on())
    }

    /// Whether it reads the caller's text verbatim.
    fn reads(&self, known: &Verbatim, found: &Verbatim) -> bool {
        let prints = |rule: &Rule| *rule != Rule::NextToken && !matches!(self.name, b"index" | b"glossary");
        (known.commands.get(self.name).is_some_and(prints) || found.commands.contains_key(self.name))
            && self.hands_on()
            && !self.tests_for_emptiness()
    }

    fn may_open_environment(&self) -> bool {
        self.definition.as_macro().is_some_and(|found| found.environment || found.arity == 0)
    }

    /// Whether it gets its text from the caller: through a parameter, by standing last, or up to an active character.
    fn hands_on(&self) -> bool {
        let Self { tokens, index, .. } = *self;
        let has_text = tokens.is(index + 1, Kind::Verbatim);
        let after = if has_text { index + 2 } else { tokens.after_arguments(index + 1) };
        (after >= self.end && !has_text)
            || self.definition.character(tokens).is_some()
            || (after > index + 1
                && memchr::memchr(b'#', tokens.source(&(index + 1..after.min(index + ARGUMENT_TOKENS)))).is_some())
    }
}

/// Whether the `\catcode` at `index` may be for a character that gives an expression its shape.
pub(crate) fn changes_syntax(tokens: &Tokens, index: usize) -> bool {
    let after = &tokens.text[tokens.span(index + 1).start..];
    match after.strip_prefix(b"`") {
        Some([b'\\', character, ..] | [character, ..]) => b"\\{}%#+-*/()".contains(character),
        _ => [&b"92"[..], b"123", b"125", b"37", b"35", b"#"].iter().any(|code| after.starts_with(code)),
    }
}
