//! Compressed streams, held to the budget.

use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;

use super::budget::{Budget, overspent};
use super::memory::can_allocate;
use crate::{Error, Result};

/// Models seldom shrink by more. A stream that does is measured before any room is made for it.
const USUAL_RATIO: u64 = 16;

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b, 8])
}

pub(crate) fn gunzip(bytes: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    unpack(|| MultiGzDecoder::new(bytes), bytes.len(), budget)
}

/// All that a stream of `packed_length` bytes holds, whatever length it claims. `open` starts it.
pub(crate) fn unpack<R: Read>(
    open: impl Fn() -> R,
    packed_length: usize,
    budget: &Budget,
) -> Result<Vec<u8>> {
    let failure = |cause: io::Error| match cause.kind() {
        io::ErrorKind::OutOfMemory => no_room(),
        _ => Error::input(format!("the compressed data is damaged or truncated: {cause}")),
    };
    let (mut bytes, mut stream) = (Vec::new(), open().take(budget.left().saturating_add(1)));
    (&mut stream)
        .take(packed_length as u64 * USUAL_RATIO)
        .read_to_end(&mut bytes)
        .map_err(failure)?;
    let length = bytes.len() as u64 + io::copy(&mut stream, &mut io::sink()).map_err(failure)?;
    if length > budget.left() {
        return Err(overspent("the unpacked bytes"));
    }
    if length > bytes.len() as u64 {
        if !can_allocate(length) {
            return Err(no_room());
        }
        bytes = Vec::with_capacity(length as usize);
        open().read_to_end(&mut bytes).map_err(failure)?;
    }
    budget.spend(bytes.len(), 1)?;
    Ok(bytes)
}

fn no_room() -> Error {
    Error::past_limit("there is not enough memory to unpack it")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_refused, gzip};

    #[test]
    fn every_member_is_read_however_well_it_shrank() {
        let members = [gzip(b"one "), gzip(&[b'2'; 100_000])].concat();
        let bytes = gunzip(&members, &Budget::default()).unwrap();
        assert_eq!((&bytes[..5], bytes.len()), (&b"one 2"[..], 100_004));
        assert_refused(gunzip(&members[..members.len() - 9], &Budget::default()), &["truncated"]);
    }

    #[test]
    fn what_is_unpacked_is_spent() {
        let (budget, packed) = (Budget::default(), gzip(&[0; 600]));
        budget.spend(1, budget.left() as usize - 1000).unwrap();
        gunzip(&packed, &budget).unwrap();
        assert_refused(gunzip(&packed, &budget), &["unpacked bytes pass the limit"]);
    }
}
