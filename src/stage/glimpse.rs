//! The surfaces that a camera sees, on a coarse grid: one pass over the triangles, and no BVH.

use glam::{DVec2, DVec3};

use super::samples::Sample;
use super::triangles::{area_vector, each_triangle};
use crate::scene::framing::view_axes;
use crate::scene::{Camera, Object, Projection, Shape};

/// Cells along each side of the picture.
const CELLS: usize = 64;

/// The nearest surface in each cell that has one, and so samples spread evenly over the picture.
pub(super) fn glimpse(objects: &[Object], lens: &Lens) -> Vec<Sample> {
    let mut grid = Grid { lens, cells: vec![None; CELLS * CELLS] };
    each_triangle(objects, |corners, _| {
        let outline = lens.clip(corners);
        for edge in outline.windows(2).skip(1) {
            grid.draw([outline[0], edge[0], edge[1]], area_vector(corners).try_normalize());
        }
    });
    for object in objects {
        let Shape::Points(cloud) = &object.shape else { continue };
        let points = cloud.points().map(|point| object.transform.0.transform_point3(point));
        for position in points.filter(|&point| lens.sees(point)) {
            let cell = lens.project(position).0.to_array().map(|at| (at as usize).min(CELLS - 1));
            grid.offer(cell, Sample { position, normal: None });
        }
    }
    grid.cells.into_iter().flatten().collect()
}

pub(super) struct Lens {
    eye: DVec3,
    /// Right, over the picture's aspect; up; and forward.
    axes: [DVec3; 3],
    near: f64,
    /// Half the view's height at the eye, and its growth with depth.
    spread: [f64; 2],
}

impl Lens {
    pub fn of(camera: &Camera, aspect: f64) -> Self {
        let eye = DVec3::from(camera.position);
        let [right, up, forward] = view_axes(DVec3::from(camera.look_at) - eye, camera.up.into());
        let spread = match camera.projection {
            Projection::Orthographic(height) => [height / 2.0, 0.0],
            Projection::Perspective(fov) | Projection::PerspectiveAcrossCenters(fov) => {
                [0.0, (fov / 2.0).to_radians().tan()]
            }
            // As much of a wide view as a flat picture can hold.
            Projection::Panoramic(fov) | Projection::Fisheye(fov) => {
                [0.0, (fov.min(170.0) / 2.0).to_radians().tan()]
            }
        };
        Self { eye, axes: [right / aspect, up, forward], near: camera.near, spread }
    }

    pub fn sees(&self, point: DVec3) -> bool {
        self.margins(point).iter().all(|&margin| margin > 0.0)
    }

    /// Where a point in view is in the picture, from 0 to 1 across and up.
    pub fn place(&self, point: DVec3) -> DVec2 {
        self.project(point).0 / CELLS as f64
    }

    /// The point at this depth that has this [`place`](Self::place).
    pub fn point(&self, place: DVec2, depth: f64) -> DVec3 {
        let [right, up, forward] = self.axes;
        let offset = (2.0 * place - 1.0) * (self.spread[0] + self.spread[1] * depth);
        self.eye + right * (offset.x / right.length_squared()) + up * offset.y + forward * depth
    }

    /// Across, up, depth, and half the view's height at that depth.
    fn measure(&self, point: DVec3) -> [f64; 4] {
        let [x, y, depth] = self.axes.map(|axis| axis.dot(point - self.eye));
        [x, y, depth, self.spread[0] + self.spread[1] * depth]
    }

    /// How far inside each of the view's five sides a point is. Each is linear in the point.
    fn margins(&self, point: DVec3) -> [f64; 5] {
        let [x, y, depth, reach] = self.measure(point);
        [depth - self.near, reach - x, reach + x, reach - y, reach + y]
    }

    /// The place in the picture, in cells, and half the view's height there.
    fn project(&self, point: DVec3) -> (DVec2, f64) {
        let [x, y, _, reach] = self.measure(point);
        ((DVec2::new(x, y) / reach + 1.0) * (CELLS as f64 / 2.0), reach)
    }

    /// The outline of the part of a triangle that is in view.
    fn clip(&self, corners: [DVec3; 3]) -> Vec<DVec3> {
        let margins = corners.map(|corner| self.margins(corner));
        let outside = |side: usize| margins.iter().filter(|margin| margin[side] < 0.0).count();
        if (0..5).any(|side| outside(side) == 3) {
            return Vec::new();
        }
        (0..5).filter(|&side| outside(side) > 0).fold(corners.to_vec(), |outline, side| {
            let mut kept = Vec::new();
            for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                let [before, after] = [from, to].map(|point| self.margins(point)[side]);
                kept.extend((before >= 0.0).then_some(from));
                if (before >= 0.0) != (after >= 0.0) {
                    kept.push(from.lerp(to, before / (before - after)));
                }
            }
            kept
        })
    }
}

struct Grid<'a> {
    lens: &'a Lens,
    cells: Vec<Option<Sample>>,
}

impl Grid<'_> {
    /// Offers the triangle to each cell whose centre it covers.
    fn draw(&mut self, corners: [DVec3; 3], normal: Option<DVec3>) {
        let [(a, a_reach), (b, b_reach), (c, c_reach)] = corners.map(|at| self.lens.project(at));
        let (low, high) = (a.min(b).min(c).round(), a.max(b).max(c).round());
        let span = |axis: usize| low[axis] as usize..(high[axis] as usize).min(CELLS);
        let area = (b - a).perp_dot(c - a);
        for cell in span(0).flat_map(|x| span(1).map(move |y| [x, y])) {
            let center = DVec2::from(cell.map(|at| at as f64 + 0.5));
            let shares = [(b, c), (c, a), (a, b)].map(|(p, q)| (p - center).perp_dot(q - center));
            // Shares of area in the picture, over the reach, are shares of area in space.
            let weights = DVec3::from(shares) / area / DVec3::new(a_reach, b_reach, c_reach);
            let [u, v, w] = (weights / weights.element_sum()).to_array();
            let position = corners[0] * u + corners[1] * v + corners[2] * w;
            if weights.cmpge(DVec3::ZERO).all() && position.is_finite() {
                self.offer(cell, Sample { position, normal });
            }
        }
    }

    fn offer(&mut self, [x, y]: [usize; 2], sample: Sample) {
        let (cell, forward) = (&mut self.cells[y * CELLS + x], self.lens.axes[2]);
        if cell.is_none_or(|held| (held.position - sample.position).dot(forward) > 0.0) {
            *cell = Some(sample);
        }
    }
}
