//! What can be proved about the names in a site: every text that it may stand for, what may stretch, and
//! which values are certain.

mod alternatives;
mod assignments;
mod calls;
mod combinations;
mod escapes;
mod exposure;
mod in_document;
mod questions;
mod reader;
mod register_uses;
mod rigidity;
mod timeline;
mod values;
mod walkthrough;

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use exposure::Exposure;
pub(crate) use in_document::{CandidateInDocument, FileInDocument};
pub(crate) use questions::{Question, Verdict};
pub(crate) use reader::{Assumptions, Reading, Trail};
pub(crate) use register_uses::RegisterUse;
pub(crate) use timeline::{Binding, CertainValue, Inline, Variable};

use crate::facts::Facts;
use crate::limits;
use crate::scope::{DefinitionId, Document, Scope};
use crate::sites::Sites;
use crate::tex::{Give, Unit};

/// Results that are worked out when first asked for.
#[derive(Debug)]
struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    fn set(&self, key: K, value: V) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(key, value);
    }

    /// The lock is not held while `compute` runs, so it may ask for other results.
    fn get_or<Q: Hash + Eq + ToOwned<Owned = K> + ?Sized>(&self, key: &Q, compute: impl FnOnce() -> V) -> V
    where
        K: Borrow<Q>,
    {
        self.get(key).unwrap_or_else(|| {
            let value = compute();
            self.set(key.to_owned(), value.clone());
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
    calls: Memo<calls::Callee, Arc<calls::Calls>>,
    /// The same, for each definition.
    own_calls: Memo<DefinitionId, Arc<calls::Calls>>,
    alternatives: Memo<Vec<u8>, Arc<alternatives::Alternatives>>,
    escapes: Memo<(DefinitionId, usize), bool>,
    /// By name, and by whether unseen code may change public names.
    gives: Memo<(Vec<u8>, bool), Give>,
    exposures: Memo<exposure::Carrier, Exposure>,
    unused: Memo<DefinitionId, bool>,
    stays: Memo<Vec<u8>, bool>,
    only_widths: Memo<Vec<u8>, bool>,
    assigned: Memo<String, bool>,
    key_values: Memo<Vec<u8>, Arc<calls::Calls>>,
    /// What may be put in, and what is known to someone who only looks.
    values_to_inline: OnceLock<timeline::Timeline>,
    values_to_show: OnceLock<timeline::Timeline>,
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
            own_calls: Memo::default(),
            alternatives: Memo::default(),
            escapes: Memo::default(),
            gives: Memo::default(),
            exposures: Memo::default(),
            unused: Memo::default(),
            stays: Memo::default(),
            only_widths: Memo::default(),
            assigned: Memo::default(),
            key_values: Memo::default(),
            values_to_inline: OnceLock::new(),
            values_to_show: OnceLock::new(),
        }
    }
}

/// Whether it would take too long to read each of so many `texts` in each of so many `places`.
fn is_crowded(texts: usize, places: impl FnOnce() -> usize) -> bool {
    texts > limits::FEW_TEXTS && texts.saturating_mul(places()) > limits::TEXTS_IN_PLACES
}

/// Texts with the same likeness have the same readings but for their values: all plain lengths are alike.
fn likeness(text: &[u8]) -> &[u8] {
    let number = text.iter().take_while(|byte| b"0123456789.".contains(byte)).count();
    let is_unit = std::str::from_utf8(&text[number..])
        .is_ok_and(|unit| Unit::named(unit).is_some() || ["em", "ex"].contains(&unit));
    // A digit before the text could make a second point, or none.
    match (number > 0 && is_unit, memchr::memchr_iter(b'.', text).count()) {
        (true, 0) => b"1pt",
        (true, 1) => b"1.1pt",
        _ => text,
    }
}
