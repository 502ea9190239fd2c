//! The environments that the author's own macros open and close, as `\newcommand{\bi}{\begin{itemize}}` does.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::facts::{Mode, Role, role};
use crate::limits;
use crate::scope::{Definition, Scope};
use crate::syntax::{Kind, Slot};

/// What a macro, or the opening code of an environment, does to the environments around the text after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Passage<'a> {
    pub closes: usize,
    /// From the outermost on.
    pub opens: Vec<&'a [u8]>,
    /// Whether it does other things too, or has other definitions.
    pub is_doubtful: bool,
}

#[derive(Debug, Default)]
pub(super) struct Passages<'a>(FxHashMap<(&'a [u8], usize), Rc<Passage<'a>>>);

impl<'a> Passages<'a> {
    pub fn of(&mut self, scope: &Scope<'a>, name: &'a [u8], depth: usize) -> Rc<Passage<'a>> {
        if let Some(known) = self.0.get(&(name, depth)) {
            return Rc::clone(known);
        }
        let definitions = scope.defined(name).iter().take(limits::MENTIONS_ASKED);
        let all: Vec<_> = definitions.map(|&id| self.of_definition(scope, scope.definition(id), depth)).collect();
        let mut passage = all.iter().max_by_key(|passage| passage.opens.len()).cloned().unwrap_or_default();
        passage.closes = all.iter().map(|passage| passage.closes).min().unwrap_or(0);
        passage.is_doubtful |= all.len() != 1 || scope.unread_definition(name).is_some();
        Rc::clone(self.0.entry((name, depth)).or_insert(passage.into()))
    }

    fn of_definition(&mut self, scope: &Scope<'a>, definition: &Definition, depth: usize) -> Passage<'a> {
        let (tokens, mut passage) = (&scope.files[definition.place.file], Passage::default());
        let Some(found) = definition.as_macro().filter(|_| depth < limits::MACRO_DEPTH) else {
            return Passage { is_doubtful: true, ..passage };
        };
        let collects_body = found.signature.as_ref().is_none_or(|signature| signature.0.contains(&Slot::Body));
        passage.is_doubtful = definition.mode != Mode::New || collects_body;
        for at in tokens.level(found.body.clone()).take_while(|&at| !tokens.is(at, Kind::Close)) {
            match (tokens.name(at), tokens.name(at).and_then(role)) {
                (Some(b"begin"), _) => passage.opens.push(tokens.word(at + 1).map_or(&[], |(name, _)| name)),
                (Some(b"end"), _) => passage.close(),
                // What a branch closes may stay open.
                (Some(b"fi"), _) => (passage.closes, passage.is_doubtful) = (0, true),
                (Some(name), _) if !scope.defined(name).is_empty() => passage.then(&self.of(scope, name, depth + 1)),
                (None, _) | (_, Some(Role::Inert | Role::Plain)) => {
                    passage.is_doubtful |= tokens.is(at, Kind::Parameter);
                }
                _ => passage.is_doubtful = true,
            }
        }
        passage.opens.truncate(limits::NESTING);
        passage
    }
}

impl Passage<'_> {
    fn close(&mut self) {
        self.closes += usize::from(self.opens.pop().is_none());
    }

    fn then(&mut self, later: &Self) {
        (0..later.closes.min(limits::NESTING)).for_each(|_| self.close());
        self.opens.extend(&later.opens);
        self.is_doubtful |= later.is_doubtful;
    }
}
