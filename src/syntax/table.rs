//! A map from names that is quick to say no, as it must for nearly every command in a file.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Table<K, V> {
    map: FxHashMap<K, V>,
    /// A bit for each fingerprint that some key has.
    filter: [u64; 256],
}

fn fingerprint(name: &[u8]) -> (usize, u64) {
    let (first, middle, last) =
        (name.first().unwrap_or(&0), name.get(name.len() / 2).unwrap_or(&0), name.last().unwrap_or(&0));
    (usize::from(first ^ last.rotate_left(3)), 1 << ((name.len() * 5 + usize::from(*middle)) & 63))
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { map: FxHashMap::default(), filter: [0; 256] }
    }
}

impl<K: Borrow<[u8]> + Hash + Eq, V> Table<K, V> {
    #[inline]
    pub fn get(&self, name: &[u8]) -> Option<&V> {
        let (word, bit) = fingerprint(name);
        if self.filter[word] & bit == 0 { None } else { self.map.get(name) }
    }

    pub fn contains_key(&self, name: &[u8]) -> bool {
        self.get(name).is_some()
    }

    pub fn entry(&mut self, name: K) -> std::collections::hash_map::Entry<'_, K, V> {
        let (word, bit) = fingerprint(name.borrow());
        self.filter[word] |= bit;
        self.map.entry(name)
    }

    pub fn insert(&mut self, name: K, value: V) {
        self.entry(name).insert_entry(value);
    }

    pub fn retain(&mut self, keep: impl FnMut(&K, &mut V) -> bool) {
        self.map.retain(keep);
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&K, &V)> {
        self.map.iter()
    }
}

impl<K: Borrow<[u8]> + Hash + Eq, V> FromIterator<(K, V)> for Table<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut table = Self::default();
        for (name, value) in entries {
            table.insert(name, value);
        }
        table
    }
}
