//! The syntax of each command that defines a name.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::definitions::{Macro, Meaning, Name};
use super::reader::Reader;
use crate::facts::Definer;
use crate::syntax::{Fence, Kind, Signature, Slot};

/// TeX has `#1` to `#9`.
const MOST_PARAMETERS: usize = 9;

/// Tokens before the body of a `\def`, or before the list of a loop.
const LONGEST_HEAD: usize = 64;

/// A patch of more tokens than this is taken to change everything.
const LONGEST_PATCH: usize = 1000;

impl<'a> Reader<'a, '_> {
    /// Reads the definition that begins here.
    pub fn definition(&mut self, definer: Definer) {
        let tokens = self.tokens;
        let start = self.place.token + 1 + usize::from(tokens.is(self.place.token + 1, Kind::Mark(b'*')));
        match definer {
            Definer::Loop => self.loop_variables(start),
            _ if tokens.is(self.place.token, Kind::Text) => drop(self.handler(definer)),
            Definer::Keys => self.key_macros(start),
            Definer::KeyCode => drop(self.key_definition(definer, start)),
            Definer::CommandKey | Definer::StringOption => {
                self.key_definition(definer, start).unwrap_or_else(|| self.key_macros(start));
            }
            _ => {
                if let Some((name, next)) = self.name(definer, start) {
                    // `\noexpand\def\noexpand\name` defines at another time, and with another text.
                    let is_deferred = matches!(tokens.name(start), Some(b"noexpand" | b"protect" | b"string"));
                    let meaning = self.meaning(definer, next).filter(|_| !is_deferred);
                    self.add(name, next, meaning.unwrap_or(Meaning::Opaque));
                }
            }
        }
    }

    /// The name that is defined at `start`, and the index after it.
    fn name(&mut self, definer: Definer, start: usize) -> Option<(Name<'a>, usize)> {
        let tokens = self.tokens;
        match definer {
            Definer::Counter => tokens.word(start).map(|(name, next)| (Name::Counter(name), next)),
            Definer::CounterFormat => {
                let (counter, next) = tokens.word(tokens.after_options(start))?;
                Some((Name::Command([b"the", counter].concat().into()), next))
            }
            Definer::Column => {
                let (name, next) = tokens.mandatory(start)?;
                Some((Name::Column(*tokens.source(&name.tokens).first()?), next))
            }
            Definer::Named
            | Definer::Environment
            | Definer::XparseEnvironment
            | Definer::OpaqueEnvironment
            | Definer::List => {
                let group = tokens.group(tokens.after_options(start))?;
                Some((self.spelled(group.clone()), group.end + 1))
            }
            Definer::Hook => {
                let (hook, next) = tokens.word(start)?;
                Some((Name::Command(hook.split(|&byte| byte == b'/').nth(1)?.into()), next))
            }
            Definer::Patch => self.command(tokens.after_options(start)),
            _ => self.command(start),
        }
    }

    /// What the tokens from `next` on make of the name, if we can follow that.
    fn meaning(&self, definer: Definer, next: usize) -> Option<Meaning> {
        let tokens = self.tokens;
        match definer {
            Definer::Tex | Definer::Named => self.tex_macro(next),
            Definer::Latex | Definer::Column => self.latex_macro(next, false),
            Definer::Environment => self.latex_macro(next, true),
            Definer::Xparse => self.xparse_macro(next, false),
            Definer::XparseEnvironment => self.xparse_macro(next, true),
            Definer::Alias => self.alias(next),
            Definer::Register(ty) => Some(Meaning::Register(ty)),
            Definer::Patch | Definer::Hook => {
                let touches = |at: usize| {
                    tokens.is(at, Kind::Parameter)
                        || tokens.name(at).is_some_and(|name| name.ends_with(b"length") || name.ends_with(b"counter"))
                };
                let code = next..tokens.after_arguments(next);
                (code.len() < LONGEST_PATCH && !code.clone().any(touches)).then_some(Meaning::Patched)
            }
            Definer::Constant => Some(Meaning::Constant),
            Definer::Counter => Some(Meaning::Counter(tokens.is(next, Kind::Mark(b'[')))),
            Definer::Number(fraction) => Some(Meaning::Number(fraction)),
            _ => None,
        }
    }

    /// The command at `index`: bare, in braces, or between `\csname` and `\endcsname`.
    fn command(&mut self, mut index: usize) -> Option<(Name<'a>, usize)> {
        let tokens = self.tokens;
        let is_prefix = matches!(tokens.name(index), Some(b"expandafter" | b"noexpand" | b"protect" | b"string"));
        index += usize::from(is_prefix && tokens.is(index + 1, Kind::Command));
        let (argument, next) = tokens.mandatory(index)?;
        let Range { start, end } = argument.tokens;
        if tokens.is_named(start, "csname") {
            return Some((self.spelled(start + 1..tokens.end_of_name(start)?), next));
        }
        // After `\ExpandArgs{c}` the name is text.
        if argument.fence == Fence::Braces && start < end && tokens.is_fed_indirectly(self.place.token) {
            return Some((self.spelled(start..end), next));
        }
        let name = tokens.name(start).filter(|_| end == start + 1);
        Some((Name::Command(name.unwrap_or_default().into()), next))
    }

    /// A name that is not literal is noted as a pattern; its definition goes under the empty name.
    fn spelled(&mut self, range: Range<usize>) -> Name<'a> {
        self.pattern(range.clone(), true);
        Name::Command(if self.tokens.is_literal(range.clone()) { self.tokens.source(&range) } else { &[] }.into())
    }

    fn tex_macro(&self, start: usize) -> Option<Meaning> {
        let tokens = self.tokens;
        let open = (start..start + LONGEST_HEAD)
            .find(|&at| matches!(tokens.kind(at), Some(Kind::Open | Kind::Close) | None))?;
        let arity = (start..open).filter(|&at| tokens.is(at, Kind::Parameter)).count();
        let (mut slots, mut at) = (SmallVec::new(), start);
        while at < open && (at == start || tokens.gap(at).is_empty()) {
            match (tokens.kind(at), tokens.mate(at)) {
                (Some(Kind::Parameter), _) => slots.push(Slot::Mandatory),
                (Some(Kind::Mark(mark)), Some(close))
                    if close == at + 2
                        && tokens.is(at + 1, Kind::Parameter)
                        && slots.last() != Some(&Slot::Mandatory) =>
                {
                    slots.push(Slot::Required(mark));
                    at = close;
                }
                _ => break,
            }
            at += 1;
        }
        // A space after the last parameter would delimit it.
        let plain = at == open
            && (arity == 0
                || tokens.text[tokens.gap(open)].first().is_none_or(|&byte| byte == b'%')
                || tokens.is_expl3(tokens.span(open).start));
        Some(macro_(plain.then_some(Signature(slots)), arity, Vec::new(), tokens.group(open)?, false))
    }

    fn latex_macro(&self, mut next: usize, environment: bool) -> Option<Meaning> {
        let tokens = self.tokens;
        let (mut slots, mut defaults) = (SmallVec::new(), Vec::new());
        if let Some((count, after)) = tokens.delimited(next, b'[') {
            let &[digit @ b'0'..=b'9'] = tokens.source(&count.tokens) else { return None };
            (slots, next) = (smallvec![Slot::Mandatory; usize::from(digit - b'0')], after);
            if let Some((default, after)) = tokens.delimited(next, b'[') {
                *slots.first_mut()? = Slot::Optional(b'[');
                (defaults, next) = (vec![(0, default.tokens)], after);
            }
        }
        let arity = slots.len();
        Some(macro_(Some(Signature(slots)), arity, defaults, self.body(next, environment)?, environment))
    }

    fn xparse_macro(&self, next: usize, environment: bool) -> Option<Meaning> {
        let tokens = self.tokens;
        let specification = tokens.group(next)?;
        let signature = Signature::parse(tokens.source(&specification));
        let mut defaults = Vec::new();
        for open in tokens.level(specification.clone()).filter(|&at| tokens.is(at, Kind::Open)).take(MOST_PARAMETERS) {
            let before = Signature::parse(tokens.source(&(specification.start..tokens.after(open))));
            defaults.extend(before.and_then(|before| Some((before.0.len().checked_sub(1)?, tokens.group(open)?))));
        }
        let arity = signature.as_ref().map_or(MOST_PARAMETERS, |signature| signature.0.len());
        Some(macro_(signature, arity, defaults, self.body(specification.end + 1, environment)?, environment))
    }

    fn body(&self, index: usize, environment: bool) -> Option<Range<usize>> {
        let (first, next) = self.tokens.mandatory(index)?;
        let last = if environment { self.tokens.mandatory(next).map(|(last, _)| last.tokens.end) } else { None };
        Some(first.tokens.start..last.unwrap_or(first.tokens.end))
    }

    fn alias(&self, next: usize) -> Option<Meaning> {
        let (other, _) = self.tokens.mandatory(next + usize::from(self.tokens.is(next, Kind::Mark(b'='))))?;
        let indirect = self.tokens.name_before(self.place.token, 1) == Some(b"expandafter");
        (other.tokens.len() == 1 && !indirect && self.tokens.is(other.tokens.start, Kind::Command))
            .then_some(Meaning::Alias(other.tokens.start))
    }

    /// The commands before a loop's list, those in its options too.
    fn loop_variables(&mut self, start: usize) {
        let tokens = self.tokens;
        let first = start + usize::from(tokens.is(start, Kind::Open));
        let ends = |at: usize| {
            matches!(tokens.kind(at), Some(Kind::Open | Kind::Close) | None)
                || tokens.bytes(at) == b"in"
                || tokens.bytes(at) == b":"
        };
        let numbers = (tokens.bytes(first + 1) == b"in")
            .then(|| tokens.word(first + 2))
            .flatten()
            .and_then(|(list, _)| numbers_in(list));
        for at in (first..first + LONGEST_HEAD).take_while(|&at| !ends(at)) {
            if let Some(name) = tokens.name(at) {
                self.add(Name::Command(name.into()), at + 1, numbers.clone().unwrap_or(Meaning::Opaque));
            }
        }
    }

    fn key_macros(&mut self, start: usize) {
        let tokens = self.tokens;
        let groups = tokens.level(start..tokens.after_arguments(start)).filter_map(|at| tokens.group(at));
        for at in groups.take(2).flatten().filter(|&at| tokens.is(at, Kind::Text)) {
            self.add_pattern(&[], tokens.bytes(at), true);
        }
    }
}

/// What the variable of `\foreach` is, if `list` holds only numbers, as `1,3,...,9` does.
fn numbers_in(list: &[u8]) -> Option<Meaning> {
    let items = || list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|item| *item != b"...");
    let is_number = |item: &[u8]| {
        let digits = item.strip_prefix(b"-").unwrap_or(item);
        digits.last().is_some_and(u8::is_ascii_digit)
            && digits.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
    };
    items().all(is_number).then(|| Meaning::Number(items().any(|item| item.contains(&b'.'))))
}

fn macro_(
    signature: Option<Signature>,
    arity: usize,
    defaults: Vec<(usize, Range<usize>)>,
    body: Range<usize>,
    environment: bool,
) -> Meaning {
    Meaning::Macro(Macro { signature, arity, defaults, body, environment, parameters: SmallVec::new() })
}
