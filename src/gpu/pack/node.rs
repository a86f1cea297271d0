//! A node of four boxes in 32 bytes.
//!
//! A BVH has a grid of 2^22 cubic cells a side. A node's first three words each hold, for one
//! axis, the cell that the node starts at, above a 10-bit float that is the size of a step. The
//! next holds its children's address, their count and `NODE_OPEN`. Then each child has a word:
//! its low and its high sides, in 5 bits of steps each, and its `KIND_`.

use glam::{DVec3, UVec3};

use super::heap::Cell;
use crate::bvh::{Aabb, Node, WIDTH};
use crate::gpu::codes::{NODE_OPEN, NODE_STEP_BIAS};

const CELLS: f64 = ((1 << 22) - 4) as f64;
const STEPS: f64 = 31.0;

/// The grid that a BVH's boxes are rounded outwards to.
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
        // A node may start a step below its boxes.
        let corner = (bounds.min - bounds.size().max_element() / 8.0).as_dvec3();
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
        let bounds: [_; WIDTH] = std::array::from_fn(|slot| in_cells(node.child_bounds(slot)));
        let bounds = &bounds[..count];
        let rulers = [0, 1, 2].map(|axis| Ruler::along(axis, bounds));
        for (word, ruler) in head.iter_mut().zip(&rulers) {
            *word = ruler.start << 10 | ruler.step_code;
        }
        let start = DVec3::from(rulers.map(|ruler| f64::from(ruler.start)));
        let step = DVec3::from(rulers.map(|ruler| step_of(ruler.step_code)));
        let pack = |steps: UVec3| steps.min(UVec3::splat(31)).dot(UVec3::new(1, 1 << 5, 1 << 10));
        for (word, sides) in boxes.iter_mut().zip(bounds) {
            let [low, high] = sides.map(|p| (p - start) / step);
            *word |= pack(low.as_uvec3()) | pack((high + 0.999_999).as_uvec3()) << 15;
        }
        [head, boxes]
    }
}

/// The steps that a node's boxes are rounded outwards to, along one axis.
#[derive(Clone, Copy)]
struct Ruler {
    /// In cells.
    start: u32,
    step_code: u32,
}

impl Ruler {
    /// One step ends just above the broadest box. If that is a floor or a flat top, the rays that
    /// leave it then start outside the rounded box too, and need not walk what it holds.
    fn along(axis: usize, bounds: &[[DVec3; 2]]) -> Self {
        /// The tops of boxes around one plane differ by this many cells of padding.
        const LEVEL: f64 = 16.0;
        let (mut low, mut high, mut broadest) = (f64::INFINITY, 0f64, (-1.0, 0.0));
        for &[min, max] in bounds {
            let area = (max - min)[(axis + 1) % 3] * (max - min)[(axis + 2) % 3];
            (low, high) = (low.min(min[axis]), high.max(max[axis]));
            if area > broadest.0 {
                broadest = (area, max[axis]);
            }
        }
        let tops = bounds.iter().map(|[_, max]| max[axis]);
        let top = tops.filter(|&top| top <= broadest.1 + LEVEL).fold(0.0, f64::max);
        let mut step_code = step_code((high - low + 1.0) / STEPS);
        loop {
            let step = step_of(step_code);
            let below = f64::from(((top - low + 1.0) / step) as u32 + 1);
            let start = (top - below * step + 1.0) as u32;
            if f64::from(start) + STEPS * step >= high {
                return Self { start, step_code };
            }
            step_code += 1;
        }
    }
}

fn step_of(code: u32) -> f64 {
    f32::from_bits((code << 18) + NODE_STEP_BIAS).into()
}

/// The least 10-bit float, of 5 bits of exponent and 5 of mantissa, that is above `step`.
fn step_code(step: f64) -> u32 {
    ((step as f32).to_bits().saturating_sub(NODE_STEP_BIAS) >> 18) + 1
}

#[cfg(test)]
mod tests {
    use glam::Vec3A;

    use super::*;
    use crate::bvh::{Bvh, Item, build};

    /// Each child's true box and its box as the shader reads it, in cells.
    fn rounded(boxes: &[Aabb]) -> Vec<[[DVec3; 2]; 2]> {
        let items = boxes.iter().zip(0..).map(|(bounds, id)| Item::new(bounds.padded(), id));
        let (bvh, _) = build(items.collect(), Bvh::Sah);
        let grid = Grid::over(bvh.bounds);
        let [x, y, z, cell] = grid.to_array().map(f64::from);
        let mut pairs = Vec::new();
        for node in bvh.nodes.iter().filter(|node| !node.is_open()) {
            let [head, words] = grid.encode(node, 0, std::iter::empty());
            for (slot, word) in words.into_iter().enumerate().take(node.children().len()) {
                let side = |shift: usize| {
                    DVec3::from(std::array::from_fn(|axis| {
                        let steps = f64::from(word >> (shift + 5 * axis) & 31);
                        f64::from(head[axis] >> 10) + steps * step_of(head[axis] & 0x3ff)
                    }))
                };
                let Aabb { min, max } = node.child_bounds(slot);
                let exact = [min, max].map(|p| (p.as_dvec3() - DVec3::new(x, y, z)) / cell);
                pairs.push([exact, [side(0), side(15)]]);
            }
        }
        pairs
    }

    #[test]
    fn boxes_are_only_ever_rounded_outwards() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let mut vector = || Vec3A::new(random.f32(), random.f32(), random.f32());
            let (offset, spread) = (vector() * [0.0, 1.0, 1e4][round % 3], vector().powf(12.0));
            let mut any = |_| {
                let min = offset + vector() * spread;
                Aabb { min, max: min + vector().powf(20.0) * spread }
            };
            for [exact, found] in rounded(&(0..40).map(&mut any).collect::<Vec<_>>()) {
                // The shader thickens rays by two cells.
                let holds = found[0].cmple(exact[0] + 1.0) & found[1].cmpge(exact[1] - 1.0);
                assert!(holds.all(), "{exact:?} became {found:?}");
            }
        }
    }

    #[test]
    fn the_top_of_a_floor_stays_within_a_cell() {
        let floor = Aabb { min: Vec3A::new(-2.0, 0.1, -2.0), max: Vec3A::new(2.0, 0.1, 2.0) };
        let post = Aabb { min: Vec3A::new(0.0, -0.7, 0.0), max: Vec3A::new(0.2, 1.3, 0.2) };
        let pairs = rounded(&[floor, post]);
        let [exact, found] = pairs.iter().find(|[[min, max], _]| max.y - min.y < 99.0).unwrap();
        assert!((found[1].y - exact[1].y).abs() <= 1.0, "{exact:?} became {found:?}");
    }
}
