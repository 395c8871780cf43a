//! Hash-consing: equal values get the same small id.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Ids count up from 0 in the order of first sight.
pub(crate) struct Interner<T> {
    values: Vec<T>,
    ids: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), ids: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn intern(&mut self, value: T) -> u32 {
        let Self { values, ids } = self;
        let entry = ids.entry(
            FxBuildHasher.hash_one(&value),
            |&id| values[id as usize] == value,
            |&id| FxBuildHasher.hash_one(&values[id as usize]),
        );
        let add = || {
            values.push(value);
            values.len() as u32 - 1
        };
        *entry.or_insert_with(add).get()
    }
}

impl<T> Interner<T> {
    pub(crate) fn get(&self, id: u32) -> &T {
        &self.values[id as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }
}
