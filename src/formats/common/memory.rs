//! A lack of memory for images as an error, where allocating would abort.

use crate::{Error, Result};

/// The size of a texel in a texture.
pub(crate) const TEXEL_BYTES: u64 = size_of::<[u8; 4]>() as u64;

/// Reserves address space without touching it, which takes no time.
pub(super) fn can_allocate(bytes: u64) -> bool {
    let mut room = Vec::<u8>::new();
    let reserved = usize::try_from(bytes).is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok());
    // The optimiser may otherwise remove the allocation, and take it to have succeeded.
    std::hint::black_box(&room);
    reserved
}

/// Fails at once if memory cannot hold textures of this many texels. `what` is a plural.
pub(super) fn require_room(texels: u64, what: &str) -> Result<()> {
    // Their blurred levels, made later, add a third.
    let bytes = texels * TEXEL_BYTES / 3 * 4;
    if can_allocate(bytes) { Ok(()) } else { Err(no_room(bytes, what)) }
}

/// An empty list that holds a baked map of this many texels without growing.
pub(crate) fn reserve(count: usize) -> Result<Vec<[u8; 4]>> {
    let mut texels = Vec::new();
    let bytes = (count as u64).saturating_mul(TEXEL_BYTES);
    texels.try_reserve_exact(count).map_err(|_| no_room(bytes, "baked maps"))?;
    Ok(texels)
}

fn no_room(bytes: u64, what: &str) -> Error {
    let mebibytes = bytes.div_ceil(1 << 20);
    Error::past_limit(format!("there is not enough memory for {mebibytes} MiB of {what}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::assert_refused;

    #[test]
    fn a_lack_of_memory_is_an_error() {
        assert!(require_room(1 << 59, "maps").unwrap_err().is_past_limit());
        assert_refused(reserve(usize::MAX), &["not enough memory", "baked maps"]);
    }
}
