//! A model's triangles in the world, for surveys that need not see every one.

use glam::DVec3;

use crate::scene::{Object, Shape};

/// Past this many triangles, each object lends only some of its own to a survey.
const SURVEYED_TRIANGLES: usize = 4_000_000;

/// Calls `visit` with triangles in the world, counter-clockwise from outside, and their objects.
/// Of a mesh that is vast, or placed very often, it may see only an even share.
pub(super) fn each_triangle(objects: &[Object], mut visit: impl FnMut([DVec3; 3], &Object)) {
    let meshes = objects.iter().filter_map(|object| match &object.shape {
        Shape::Mesh(mesh) => Some((object, mesh)),
        _ => None,
    });
    let total: usize = meshes.clone().map(|(_, mesh)| mesh.triangles.len()).sum();
    let share = total.div_ceil(SURVEYED_TRIANGLES);
    for (object, mesh) in meshes {
        let to_world = object.transform.0;
        let mirrored = to_world.matrix3.determinant() < 0.0;
        // Walls are few triangles, and must all be seen.
        let step = share.min(mesh.triangles.len() / 64).max(1);
        for &[a, b, c] in mesh.triangles.iter().step_by(step) {
            let corners = if mirrored { [a, c, b] } else { [a, b, c] };
            visit(corners.map(|index| to_world.transform_point3(mesh.vertex(index))), object);
        }
    }
}

/// Along the normal, and twice as long as the area.
pub(super) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}
