//! The corners that meet at each position.

use std::ops::Range;

use crate::mesh::weld::Welder;

/// Corners, numbered three to a triangle, sorted by position.
pub(super) struct Rings {
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl Rings {
    pub fn new(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Self {
        // The seam of a turned surface lies at sin 0 on one side and at sin 2 pi on the other.
        let noise = reach(positions) * 1e-9;
        let bits = |value: f32| if value.abs() <= noise { 0 } else { value.to_bits() };
        let mut welder = Welder::with_capacity(positions.len());
        let ring_of: Vec<u32> =
            positions.iter().map(|&[x, y, z]| welder.number((bits(x), bits(y), bits(z)))).collect();
        let mut starts = vec![0_u32; welder.into_keys().len() + 1];

        let vertices = triangles.as_flattened();
        for &vertex in vertices {
            starts[ring_of[vertex as usize] as usize] += 1;
        }
        for ring in 1..starts.len() {
            starts[ring] += starts[ring - 1];
        }
        let mut corners = vec![0; vertices.len()];
        for (corner, &vertex) in vertices.iter().enumerate().rev() {
            let start = &mut starts[ring_of[vertex as usize] as usize];
            *start -= 1;
            corners[*start as usize] = corner as u32;
        }
        Self { starts, corners }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn corners(&self, ring: usize) -> &[u32] {
        self.span(ring..ring + 1)
    }

    /// The corners of several rings, one ring after another.
    #[inline]
    pub fn span(&self, rings: Range<usize>) -> &[u32] {
        &self.corners[self.starts[rings.start] as usize..self.starts[rings.end] as usize]
    }
}

/// The largest coordinate, without its sign.
pub(super) fn reach(positions: &[[f32; 3]]) -> f32 {
    positions.as_flattened().iter().fold(0.0, |reach, value| value.abs().max(reach))
}
