//! Gives equal keys one number, with four bytes a slot where a `HashMap` would hold the key too.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

const EMPTY: u32 = u32::MAX;

/// Numbers distinct keys in the order that they first come.
pub(crate) struct Welder<K> {
    keys: Vec<K>,
    /// Open addressing; at most half full, and a power of two long.
    slots: Vec<u32>,
}

impl<K: Copy + Eq + Hash> Welder<K> {
    pub fn with_capacity(keys: usize) -> Self {
        let slots = vec![EMPTY; (2 * keys).next_power_of_two().max(16)];
        Self { keys: Vec::with_capacity(keys), slots }
    }

    #[inline]
    pub fn number(&mut self, key: K) -> u32 {
        let slot = self.slot(key);
        if self.slots[slot] != EMPTY {
            return self.slots[slot];
        }
        let number = self.keys.len() as u32;
        self.slots[slot] = number;
        self.keys.push(key);
        if 2 * self.keys.len() > self.slots.len() {
            self.grow();
        }
        number
    }

    /// The distinct keys, each at its number.
    pub fn into_keys(mut self) -> Vec<K> {
        self.keys.shrink_to_fit();
        self.keys
    }

    #[inline]
    fn slot(&self, key: K) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = FxBuildHasher.hash_one(key) as usize & mask;
        while self.slots[slot] != EMPTY && self.keys[self.slots[slot] as usize] != key {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![EMPTY; 2 * self.slots.len()];
        for number in 0..self.keys.len() {
            let slot = self.slot(self.keys[number]);
            self.slots[slot] = number as u32;
        }
    }
}
