//! What can be proved about the names in a site: every text that it may stand for, what may stretch, and
//! which values are certain.

mod calls;
mod escapes;
mod expansion;
mod reader;
mod rigidity;
mod values;

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use expansion::Exposure;
pub(crate) use reader::{Assumptions, Reading, Trail};
pub(crate) use values::{Binding, Inline, Variable};

use crate::facts::Facts;
use crate::scope::{DefinitionId, Document, Place, Scope};
use crate::sites::Sites;
use crate::tex::Give;

/// Results that are worked out when first asked for.
#[derive(Debug)]
struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn get(&self, key: &K) -> Option<V> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    fn set(&self, key: K, value: V) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(key, value);
    }

    /// The lock is not held while `compute` runs, so it may ask for other results.
    fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        self.get(&key).unwrap_or_else(|| {
            let value = compute();
            self.set(key, value.clone());
            value
        })
    }
}

/// A document, with all that has been found out about it.
#[derive(Debug)]
pub(crate) struct Analysis<'a> {
    pub scope: Scope<'a>,
    pub sites: Sites<'a>,
    supplied: &'a [Binding],
    inline: Inline,
    calls: Memo<DefinitionId, Arc<calls::Calls>>,
    alternatives: Memo<Vec<u8>, Arc<reader::Alternatives>>,
    escapes: Memo<(DefinitionId, usize), bool>,
    /// By name, and by whether unseen code may change public names.
    gives: Memo<(Vec<u8>, bool), Give>,
    exposures: Memo<(Option<DefinitionId>, Option<Place>), Exposure>,
    values: OnceLock<values::Timeline>,
}

impl<'a> Analysis<'a> {
    pub fn new(document: &'a Document, facts: &'a Facts, supplied: &'a [Binding], inline: Inline) -> Self {
        let scope = Scope::new(document, facts);
        Self {
            sites: Sites::new(&scope),
            scope,
            supplied,
            inline,
            calls: Memo::default(),
            alternatives: Memo::default(),
            escapes: Memo::default(),
            gives: Memo::default(),
            exposures: Memo::default(),
            values: OnceLock::new(),
        }
    }
}
