//! What a scene may use up. It is a program, so its size says nothing of its cost.

use crate::limits::{PROGRAM_BYTES, PROGRAM_BYTES_A_BYTE};
use crate::{Error, Result};

#[derive(Debug)]
pub(crate) struct Allowance {
    step_limit: u64,
    /// What is left.
    pub steps: u64,
    bytes: u64,
}

impl Allowance {
    pub fn new(step_limit: u64) -> Self {
        Self { step_limit, steps: step_limit, bytes: PROGRAM_BYTES }
    }

    /// A long file has more to say.
    pub fn count_file(&mut self, length: usize) {
        self.steps = self.steps.saturating_add(length as u64 * PROGRAM_BYTES_A_BYTE);
        self.bytes += length as u64 * PROGRAM_BYTES_A_BYTE;
    }

    /// A step is about the work of reading one token.
    #[inline]
    pub fn work(&mut self, steps: usize) -> Result<()> {
        self.steps =
            self.steps.checked_sub(steps as u64).ok_or_else(|| too_long(self.step_limit))?;
        Ok(())
    }

    /// To be called before making room for `count` of `T`. Nothing is given back.
    pub fn store<T>(&mut self, count: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }

    /// An empty list that holds `count` items without growing.
    pub fn list<T>(&mut self, count: usize) -> Result<Vec<T>> {
        self.store::<T>(count)?;
        let mut list = Vec::new();
        list.try_reserve_exact(count).map_err(|_| no_memory())?;
        Ok(list)
    }

    /// Adds to a list, and counts the room by which that grows.
    pub fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<()> {
        if list.len() == list.capacity() {
            let more = list.len() / 2 + 1;
            self.store::<T>(more)?;
            list.try_reserve_exact(more).map_err(|_| no_memory())?;
        }
        list.push(item);
        Ok(())
    }
}

#[cold]
fn too_long(limit: u64) -> Error {
    Error::past_limit(format!("the scene runs past the limit of {limit} steps")).with_help(
        "look for a loop that never ends, or else raise it: whitted povray Step_Limit=1e9",
    )
}

#[cold]
fn too_large() -> Error {
    let mebibytes = PROGRAM_BYTES >> 20;
    Error::past_limit(format!(
        "what the scene makes is past the limit of {mebibytes} MiB, plus {PROGRAM_BYTES_A_BYTE} \
         times the size of its files"
    ))
}

#[cold]
fn no_memory() -> Error {
    Error::past_limit("there is not enough memory for what the scene makes")
}
