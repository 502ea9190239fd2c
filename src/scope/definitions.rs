//! One definition: its name, and what that comes to mean.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Place;
use crate::facts::Mode;
use crate::syntax::{Signature, Slot, Tokens, readable};
use crate::tex::Type;

/// An index into [`Definitions::all`].
pub(crate) type DefinitionId = usize;

/// LaTeX's name spaces. An environment shares its name with a command.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name<'a> {
    Command(Cow<'a, [u8]>),
    Counter(&'a [u8]),
    Column(u8),
    /// A key, as in `gap=1cm`.
    Key(&'a [u8]),
}

/// As a message shows it.
impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(name) if name.is_empty() => write!(f, "a macro whose name is put together"),
            Self::Command(name) => write!(f, "`\\{}`", readable(name)),
            Self::Counter(name) => write!(f, "the counter `{}`", readable(name)),
            Self::Key(name) => write!(f, "the key `{}`", readable(name)),
            Self::Column(letter) => write!(f, "the column type `{}`", char::from(*letter)),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Macro {
    /// `None` if we cannot tell from a call which text goes to which parameter.
    pub signature: Option<Signature>,
    pub arity: usize,
    /// The tokens that stand for an optional argument that is left out, by slot.
    pub defaults: Vec<(usize, Range<usize>)>,
    /// For an environment, both its opening and its closing code.
    pub body: Range<usize>,
    pub environment: bool,
    /// The tokens in the body that are its parameters, with their slots.
    pub parameters: SmallVec<[(usize, usize); 2]>,
}

impl Macro {
    /// A macro whose body is `body`, and that takes `arity` ordinary arguments.
    pub fn plain(arity: usize, body: Range<usize>) -> Self {
        let signature = Some(Signature(smallvec::smallvec![Slot::Mandatory; arity]));
        Self { signature, arity, defaults: Vec::new(), body, environment: false, parameters: SmallVec::new() }
    }

    /// What stands for the argument in `slot` if it is left out.
    pub fn default(&self, slot: usize) -> Option<Range<usize>> {
        self.defaults.iter().find(|(at, _)| *at == slot).map(|(_, tokens)| tokens.clone())
    }

    pub fn takes_only_mandatory(&self) -> bool {
        self.signature.as_ref().is_some_and(|signature| signature.0.iter().all(|&slot| slot == Slot::Mandatory))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Macro(Macro),
    /// The same as the token at this index.
    Alias(usize),
    Register(Type),
    Constant,
    /// With `true`, another counter resets it.
    Counter(bool),
    /// Digits; with `true`, perhaps with a fraction.
    Number(bool),
    /// Any value that is given to the key at this token.
    KeyValue(usize),
    /// What it was before, with code added that does not touch its arguments.
    Patched,
    Opaque,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition<'a> {
    pub name: Name<'a>,
    /// The defining command.
    pub place: Place,
    /// The index after the token or group that spells the name.
    pub name_end: usize,
    pub meaning: Meaning,
    pub mode: Mode,
}

impl Definition<'_> {
    /// Whether it takes what something else is at the time, as `\edef` and `\let` do.
    pub fn is_copy(&self) -> bool {
        self.mode == Mode::Expanded || matches!(self.meaning, Meaning::Alias(_))
    }

    /// The active character that is defined, if it is one. `~` only ever stands in for another.
    pub fn character(&self, tokens: &Tokens) -> Option<u8> {
        let &[character] = tokens.bytes(self.place.token + 1) else { return None };
        (character.is_ascii_punctuation() && !b"{}[#~".contains(&character) && self.name_end == self.place.token + 2)
            .then_some(character)
    }

    /// Where its parameters stand in its body, each with its slot.
    pub fn parameters(&self) -> impl Iterator<Item = (Place, usize)> {
        let parameters = self.as_macro().into_iter().flat_map(|found| &found.parameters);
        parameters.map(|&(token, slot)| (Place { token, ..self.place }, slot))
    }

    /// What is defined, as a message shows it.
    pub fn title(&self) -> String {
        match &self.name {
            Name::Command(name) if !name.is_empty() && self.as_macro().is_some_and(|found| found.environment) => {
                format!("the environment `{}`", readable(name))
            }
            name => name.to_string(),
        }
    }

    pub fn register_type(&self) -> Option<Type> {
        if let Meaning::Register(ty) = self.meaning { Some(ty) } else { None }
    }

    pub fn as_macro(&self) -> Option<&Macro> {
        if let Meaning::Macro(found) = &self.meaning { Some(found) } else { None }
    }
}

/// The project's own commands that declare the register after them.
pub(super) type Declarers = FxHashMap<Vec<u8>, Type>;
