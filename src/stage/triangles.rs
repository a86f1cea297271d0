//! A model's triangles in the world, for surveys that need not see every one.

use std::sync::Arc;

use glam::DVec3;

use crate::scene::{Mesh, Object, Shape};

/// Past this many triangles, each object lends only some of its own to a survey.
const SURVEYED_TRIANGLES: usize = 4_000_000;

/// A triangle of an object.
#[derive(Clone, Copy)]
pub(super) struct Face<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    /// Among the mesh's triangles.
    pub index: usize,
    /// In the order of `corners`.
    pub vertices: [u32; 3],
    /// In the world, counter-clockwise from outside.
    pub corners: [DVec3; 3],
}

pub(super) fn mesh_of(object: &Object) -> Option<&Mesh> {
    match &object.shape {
        Shape::Mesh(mesh) => Some(mesh),
        _ => None,
    }
}

/// Every `step`th triangle of the object, if it is a mesh.
pub(super) fn faces(object: &Object, step: usize) -> impl Iterator<Item = Face<'_>> {
    let to_world = object.transform.0;
    let mirrored = to_world.matrix3.determinant() < 0.0;
    mesh_of(object).into_iter().flat_map(move |mesh| {
        mesh.triangles.iter().enumerate().step_by(step).map(move |(index, &[a, b, c])| {
            let vertices = if mirrored { [a, c, b] } else { [a, b, c] };
            let corners = vertices.map(|vertex| to_world.transform_point3(mesh.vertex(vertex)));
            Face { object, mesh, index, vertices, corners }
        })
    })
}

/// The object with only some of its triangles, unless none is left.
pub(super) fn with_faces(object: &Object, mut keep: impl FnMut(&Face) -> bool) -> Option<Object> {
    let Some(mesh) = mesh_of(object) else { return Some(object.clone()) };
    let kept = faces(object, 1).filter(|face| keep(face));
    let triangles: Vec<_> = kept.map(|face| mesh.triangles[face.index]).collect();
    match triangles.len() {
        0 => None,
        count if count == mesh.triangles.len() => Some(object.clone()),
        _ => {
            let shape = Shape::Mesh(Arc::new(Mesh { triangles, ..mesh.clone() }));
            Some(Object { shape, ..object.clone() })
        }
    }
}

/// As [`each_face`], with only the corners and the object.
pub(super) fn each_triangle(objects: &[Object], mut visit: impl FnMut([DVec3; 3], &Object)) {
    each_face(objects, |face| visit(face.corners, face.object));
}

/// Of a mesh that is vast, or placed very often, `visit` may see only an even share.
pub(super) fn each_face(objects: &[Object], mut visit: impl FnMut(Face)) {
    let meshes = objects.iter().filter_map(|object| Some((object, mesh_of(object)?)));
    let total: usize = meshes.clone().map(|(_, mesh)| mesh.triangles.len()).sum();
    let share = total.div_ceil(SURVEYED_TRIANGLES);
    for (object, mesh) in meshes {
        // Walls are few triangles, and must all be seen.
        let step = share.min(mesh.triangles.len() / 64).max(1);
        faces(object, step).for_each(&mut visit);
    }
}

/// Along the normal, and twice as long as the area.
pub(super) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}
