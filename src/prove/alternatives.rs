//! All that a name may mean, by the definitions in sight.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Analysis, is_crowded, likeness};
use crate::facts::{Mode, Register, macro_forms};
use crate::scope::{DefinitionId, Macro, Meaning, Mention, Name};
use crate::syntax::readable;

#[derive(Clone, Copy, Debug)]
pub(super) enum Alternative {
    Defined(DefinitionId),
    Outside(Register),
    /// What `\newcounter` makes of `\the…`.
    Arabic,
    /// A form that a macro from outside can take.
    Form(&'static str),
}

/// What a name that the project defines may mean.
#[derive(Debug, Default)]
pub(super) struct Alternatives {
    pub(super) list: Vec<Alternative>,
    pub(super) is_macro: bool,
    /// Whether its text is settled while TeX runs: by a conditional, or anew by `\edef` or `\let`.
    pub(super) is_computed: bool,
    /// Whether there are too many to try in each place where the name stands.
    pub(super) crowded: bool,
    /// Whether one of `list` also stands for definitions with other plain lengths.
    pub(super) has_more_values: bool,
    /// Why it may mean something else.
    pub(super) hidden: Option<String>,
}

impl Analysis<'_> {
    /// Whether the project may define `name` as a macro.
    pub fn may_be_macro(&self, name: &[u8]) -> bool {
        !self.scope.defined(name).is_empty() && self.alternatives_of(name).is_macro
    }

    pub(super) fn alternatives_of(&self, name: &[u8]) -> Arc<Alternatives> {
        self.alternatives.get_or(name, || {
            let scope = &self.scope;
            let mut found = Alternatives::default();
            let (mut likenesses, mut texts) = (FxHashSet::default(), FxHashSet::default());
            for &id in scope.defined(name) {
                let definition = scope.definition(id);
                let text = match &definition.meaning {
                    Meaning::Macro(macro_) => Some(scope.files[definition.place.file].source(&macro_.body))
                        .filter(|text| !text.contains(&b'#') && macro_.arity == 0),
                    Meaning::Register(ty) => Some(&[b"#i", b"#d", b"#g"][*ty as usize][..]),
                    _ => None,
                };
                let branches = |found: &Macro| {
                    scope.files[definition.place.file].commands_in(found.body.clone()).any(|(_, name)| name == b"fi")
                };
                found.is_computed |= (definition.is_copy() && scope.defined(name).len() > 1)
                    || definition.as_macro().is_some_and(branches);
                found.is_macro |= !matches!(definition.meaning, Meaning::Register(_) | Meaning::Constant);
                texts.extend(text);
                if text.is_none_or(|text| likenesses.insert(likeness(text))) {
                    found.list.push(Alternative::Defined(id));
                }
            }
            found.has_more_values = texts.len() > likenesses.len();
            let own = found.list.len();
            found.list.extend(scope.outside_register(name).map(Alternative::Outside));
            if name
                .strip_prefix(b"the")
                .is_some_and(|counter| !scope.definitions_of(&Name::Counter(counter)).is_empty())
            {
                found.list.push(Alternative::Arabic);
                found.is_macro = true;
            }
            found.list.extend(macro_forms(name).map(Alternative::Form));
            found.crowded = is_crowded(own, || scope.uses(name).len().saturating_sub(scope.defined(name).len()));
            let shown = readable(name);
            if own > 0
                && found.list.len() == own
                && scope.defined(name).iter().all(|&id| scope.definition(id).mode == Mode::Again)
            {
                found.hidden = Some(format!("`\\{shown}` may have a definition from outside the project"));
            } else if found.is_macro {
                let place = self.redefined_unseen(name);
                found.hidden = place
                    .map(|place| format!("`\\{shown}` may be redefined by the command at {}", scope.locate(place)))
                    .or_else(|| {
                        scope
                            .doubt_about(name, Mention::Handed)
                            .filter(|_| own > 0)
                            .map(|why| format!("`\\{shown}` {why}"))
                    });
            }
            Arc::new(found)
        })
    }
}
