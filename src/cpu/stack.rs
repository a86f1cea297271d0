//! The children that a walk has yet to visit.

use crate::bvh::{self, Child, Node};

/// A child yet to visit, and its turn: the lowest goes first.
pub(super) type Pending = (Child, f32);

/// Enough for the top BVH and an instance's. Clearing one for each ray would cost a tenth.
pub(super) struct Stack(pub [Pending; 2 * bvh::WIDTH * bvh::MAX_DEPTH]);

impl Default for Stack {
    fn default() -> Self {
        Self([(Child::NONE, 0.0); _])
    }
}

/// Of the children whose bits are in `met`, returns the one with the lowest turn and stacks the rest.
///
/// Each case is a branch of its own. Neighbouring rays take the same ones, so the processor guesses
/// the next node and starts on it before this one's test is done.
#[inline(always)]
pub(super) fn first_of(
    met: u32,
    node: &Node,
    turns: [f32; bvh::WIDTH],
    stack: &mut [Pending],
    height: &mut usize,
) -> Option<Child> {
    let mut among = |slots: &[usize]| {
        let children = slots.iter().map(|&slot| (node.children[slot], turns[slot]));
        let first = children.reduce(|one, other| {
            let (first, later) = if other.1 < one.1 { (other, one) } else { (one, other) };
            stack[*height] = later;
            *height += 1;
            first
        });
        first.map(|(child, _)| child)
    };
    match met {
        0b0000 => None,
        0b0001 => among(&[0]),
        0b0010 => among(&[1]),
        0b0100 => among(&[2]),
        0b1000 => among(&[3]),
        0b0011 => among(&[0, 1]),
        0b0101 => among(&[0, 2]),
        0b1001 => among(&[0, 3]),
        0b0110 => among(&[1, 2]),
        0b1010 => among(&[1, 3]),
        0b1100 => among(&[2, 3]),
        0b0111 => among(&[0, 1, 2]),
        0b1011 => among(&[0, 1, 3]),
        0b1101 => among(&[0, 2, 3]),
        0b1110 => among(&[1, 2, 3]),
        _ => among(&[0, 1, 2, 3]),
    }
}
