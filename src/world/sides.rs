//! From which sides a mesh's triangles are met.

use glam::DVec3;

use crate::scene::Mesh;

/// A mesh is closed if its faces' areas, as vectors, cancel to within this share of their sum.
const OPENING: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    /// It is seen from the front, and stops a lamp's light that falls on the front. From either
    /// side it shuts out ambient light, as the body behind it would.
    Front,
    /// The same, but it is closed and faces inwards, as a cartoon's outline or a sky dome does.
    /// There is no body behind it, so what it surrounds keeps its ambient light.
    Shell,
}

impl Sides {
    pub(super) fn of_single_sided(mesh: &Mesh) -> Self {
        let Some(&[first, ..]) = mesh.triangles.first() else { return Self::Front };
        let origin = mesh.vertex(first);
        let (mut area, mut opening, mut volume) = (0.0, DVec3::ZERO, 0.0);
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|vertex| mesh.vertex(vertex) - origin);
            let normal = (b - a).cross(c - a);
            (area, opening, volume) =
                (area + normal.length(), opening + normal, volume + normal.dot(a));
        }
        // A sheet that is written for both sides is closed too, around rounding errors.
        let is_hollow = volume < -1e-4 * area.powf(1.5);
        if is_hollow && opening.length() < OPENING * area { Self::Shell } else { Self::Front }
    }
}
