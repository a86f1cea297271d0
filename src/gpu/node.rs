//! A node of four boxes in 32 bytes.
//!
//! A tree has a grid of 2^22 cubic cells a side. A node's first three words each hold, for one
//! axis, the cell that the node starts at and above it a 10-bit float, the size of a step. The
//! next holds its children's address, their count and `NODE_OPEN`. Then each child has a word:
//! its low and its high sides, in 5 bits of steps each, and its `KIND_`.

use glam::{DVec3, UVec3};

use super::codes::{NODE_OPEN, NODE_STEP_BIAS};
use super::records::Cell;
use crate::bvh::{Aabb, Node};

const CELLS: f64 = ((1 << 22) - 4) as f64;
const STEPS: f64 = 31.0;

/// The grid that a tree's boxes are rounded outwards to.
pub(super) struct Grid {
    corner: DVec3,
    cell: f32,
}

impl Grid {
    pub fn over(bounds: Aabb) -> Self {
        if !bounds.is_finite() {
            // Rays start a few cells off a triangle, so with no boxes a cell must be next to nothing.
            return Self { corner: DVec3::ZERO, cell: 1e-18 };
        }
        let corner = bounds.min.as_dvec3();
        let width = (bounds.max.as_dvec3() - corner).max_element();
        Self { corner, cell: ((width / CELLS) as f32).max(1e-18) }
    }

    pub fn to_array(&self) -> [f32; 4] {
        self.corner.as_vec3().extend(self.cell).into()
    }

    /// `kinds` are those of the node's children, whose records start at `children`.
    pub fn encode(
        &self,
        node: &Node,
        children: u32,
        kinds: impl Iterator<Item = u32>,
    ) -> [Cell; 2] {
        let count = node.children().len();
        let mut head = [0, 0, 0, children | (count as u32) << 28];
        let mut boxes = [0; 4];
        boxes.iter_mut().zip(kinds).for_each(|(word, kind)| *word = kind << 30);
        if node.is_open() || count == 0 {
            head[3] |= NODE_OPEN;
            return [head, boxes];
        }

        let cells = f64::from(self.cell).recip();
        let in_cells = |b: Aabb| [b.min, b.max].map(|p| (p.as_dvec3() - self.corner) * cells);
        let [low, high] =
            in_cells((0..count).map(|slot| node.child_bounds(slot)).fold(Aabb::EMPTY, Aabb::union));
        let start = low.as_uvec3();
        let codes = ((high - start.as_dvec3()) / STEPS).to_array().map(step_code);
        let step =
            DVec3::from(codes.map(|code| f64::from(f32::from_bits((code << 18) + NODE_STEP_BIAS))));
        for axis in 0..3 {
            head[axis] = start[axis] << 10 | codes[axis];
        }
        let pack = |steps: UVec3| steps.min(UVec3::splat(31)).dot(UVec3::new(1, 1 << 5, 1 << 10));
        for (slot, word) in boxes.iter_mut().enumerate().take(count) {
            let [low, high] =
                in_cells(node.child_bounds(slot)).map(|p| (p - start.as_dvec3()) / step);
            *word |= pack(low.as_uvec3()) | pack((high + 0.999_999).as_uvec3()) << 15;
        }
        [head, boxes]
    }
}

/// The least 10-bit float, of 5 bits of exponent and 5 of mantissa, that is above `step`.
fn step_code(step: f64) -> u32 {
    ((step as f32).to_bits().saturating_sub(NODE_STEP_BIAS) >> 18) + 1
}
