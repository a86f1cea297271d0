//! Which transparent media the camera is in.

use std::f64::consts::PI;

use glam::DVec3;

use super::MEDIA_DEPTH;
use crate::scene::Mesh;
use crate::scene::bounds::Bounds;

/// The transparent surfaces found around the camera.
#[derive(Default)]
pub(super) struct Enclosure(Vec<Shell>);

struct Shell {
    /// Of its box.
    volume: f64,
    medium: u16,
    inside_out: bool,
}

impl Enclosure {
    pub fn add(&mut self, medium: u16, bounds: Bounds, inside_out: bool) {
        if medium != 0 {
            self.0.push(Shell { volume: bounds.size().element_product(), medium, inside_out });
        }
    }

    /// Passes through the shells from the largest to the smallest.
    pub fn innermost_first(mut self) -> [u16; MEDIA_DEPTH] {
        self.0.sort_by(|a, b| b.volume.total_cmp(&a.volume));
        let mut media = Vec::new();
        for shell in self.0 {
            if !shell.inside_out {
                media.insert(0, shell.medium);
            } else if let Some(depth) = media.iter().position(|&m| m == shell.medium) {
                media.remove(depth);
            }
        }
        std::array::from_fn(|depth| media.get(depth).copied().unwrap_or(0))
    }
}

/// Whether a mesh fills most of the view all around a point, facing away from it.
/// A few holes make no difference.
pub(super) fn surrounds(mesh: &Mesh, point: DVec3) -> bool {
    // Van Oosterom and Strackee's formula for a triangle's solid angle.
    let solid_angle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| (mesh.vertex(index) - point).normalize_or_zero());
        2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    mesh.triangles.iter().map(solid_angle).sum::<f64>() > 0.6 * 4.0 * PI
}
