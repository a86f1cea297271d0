//! How far objects reach.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, DVec4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::{Bulk, Mesh, Object, Operation, Shape};

/// The tight box around objects, wherever they move. Endless shapes are left out, and so are
/// a mesh's unused vertices and the radius of a cloud's points. It may be empty.
pub(crate) fn bounds_of(objects: &[Object]) -> Bounds {
    bounds_after(objects, &DAffine3::IDENTITY)
}

/// As [`bounds_of`], in another space.
pub(crate) fn bounds_after(objects: &[Object], transform: &DAffine3) -> Bounds {
    let mut extent = Extent {
        bounds: Bounds::EMPTY,
        kept: Bounds::EVERYTHING,
        mesh_boxes: FxHashMap::default(),
    };
    extent.add_all(objects, transform, true);
    extent.bounds
}

struct Extent {
    bounds: Bounds,
    /// Around what the clips of the enclosing objects leave.
    kept: Bounds,
    /// Lets most copies of an instanced mesh be passed over without a look at their vertices.
    mesh_boxes: FxHashMap<*const Mesh, Bounds>,
}

impl Extent {
    /// Only the outermost motion is followed, or the work would multiply at each level.
    fn add_all(&mut self, objects: &[Object], parent: &DAffine3, follow_motion: bool) {
        let outer = self.kept;
        for object in objects {
            if let Some(clip) = &object.clip {
                let placed = *parent * object.transform.0 * clip.transform.0;
                self.kept = outer.intersection(solid_bounds(&clip.shape, &placed));
            }
            let later = object.motion.iter().filter(|_| follow_motion);
            for key in std::iter::once(&object.transform).chain(later) {
                let still = follow_motion && object.motion.is_empty();
                self.add(&object.shape, &(*parent * key.0), still);
            }
            self.kept = outer;
        }
    }

    fn add(&mut self, shape: &Shape, transform: &DAffine3, follow_motion: bool) {
        let bounds = match shape {
            Shape::Group(objects) => return self.add_all(objects, transform, follow_motion),
            Shape::Mesh(mesh) if self.holds(mesh, transform) => return,
            Shape::Mesh(mesh) => mesh_bounds(mesh, transform),
            Shape::Bulk(bulk) => bulk_bounds(bulk, transform),
            Shape::Points(cloud) => {
                Bounds::of_points(cloud.points().map(|p| transform.transform_point3(p)))
            }
            _ => match shape.form() {
                Some(placed) => placed.form.bounds(&(*transform * placed.transform)),
                None => solid_bounds(shape, transform),
            },
        };
        let bounds = bounds.intersection(self.kept);
        if bounds.is_finite() {
            self.bounds = self.bounds.union(bounds);
        }
    }

    fn holds(&mut self, mesh: &Arc<Mesh>, transform: &DAffine3) -> bool {
        if self.bounds.is_empty() || mesh.triangles.len() < 16 {
            return false;
        }
        let own = self.mesh_boxes.entry(Arc::as_ptr(mesh));
        let rough = own.or_insert_with(|| mesh_bounds(mesh, &DAffine3::IDENTITY));
        self.bounds.union(rough.transformed(transform)) == self.bounds
    }
}

/// The box around the vertices that triangles use.
pub(crate) fn mesh_bounds(mesh: &Mesh, transform: &DAffine3) -> Bounds {
    const CHUNK: usize = 1 << 15;
    let of_chunk = |triangles: &[[u32; 3]]| {
        let corners = triangles.as_flattened().iter();
        Bounds::of_points(corners.map(|&i| transform.transform_point3(mesh.vertex(i))))
    };
    if mesh.triangles.len() <= CHUNK {
        return of_chunk(&mesh.triangles);
    }
    mesh.triangles.par_chunks(CHUNK).map(of_chunk).reduce(|| Bounds::EMPTY, Bounds::union)
}

/// The tight box around all its spheres or cylinders.
pub(crate) fn bulk_bounds(bulk: &Bulk, transform: &DAffine3) -> Bounds {
    const CHUNK: usize = 1 << 15;
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
    let squares = x * x + y * y + z * z;
    let ball = squares.map(f64::sqrt);
    let of = |index: usize| {
        let ([base, top], radius) = (bulk.ends(index).map(DVec3::from), bulk.radius(index));
        if bulk.is_spheres() {
            return Bounds::around(transform.transform_point3(base), ball * radius);
        }
        // A circle reaches as far as a ball does, less what lies along its axis.
        let axis = transform.transform_vector3((top - base).normalize_or_zero());
        let reach = (squares - axis * axis).max(DVec3::ZERO).map(f64::sqrt) * radius;
        let [base, top] = [base, top].map(|end| transform.transform_point3(end));
        Bounds { min: base.min(top) - reach, max: base.max(top) + reach }
    };
    let count = bulk.points.len();
    let of_chunk = |chunk: usize| {
        (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).map(of).fold(Bounds::EMPTY, Bounds::union)
    };
    (0..count.div_ceil(CHUNK)).into_par_iter().map(of_chunk).reduce(|| Bounds::EMPTY, Bounds::union)
}

/// A box around the inside of a solid or a boolean. It may be endless or empty.
pub(crate) fn solid_bounds(shape: &Shape, transform: &DAffine3) -> Bounds {
    let of = |member: &Object| solid_bounds(&member.shape, &(*transform * member.transform.0));
    match shape {
        Shape::Group(members) | Shape::Boolean(Operation::Union, members) => {
            members.iter().map(of).fold(Bounds::EMPTY, Bounds::union)
        }
        Shape::Boolean(Operation::Intersection, members) => {
            let planes: Vec<DVec4> = members.iter().flat_map(|m| planes_of(m, transform)).collect();
            let common = members.iter().map(of).reduce(Bounds::intersection);
            common.unwrap_or(Bounds::EMPTY).clipped(&planes)
        }
        Shape::Boolean(Operation::Difference, members) => {
            let Some((first, cutters)) = members.split_first() else { return Bounds::EMPTY };
            let half_spaces = cutters.iter().filter(|m| matches!(m.shape, Shape::Plane { .. }));
            let kept = half_spaces.flat_map(|m| planes_of(m, transform)).map(|plane| -plane);
            of(first).clipped(&kept.chain(planes_of(first, transform)).collect::<Vec<_>>())
        }
        Shape::Boolean(Operation::Complement, _) => Bounds::EVERYTHING,
        _ => match shape.form() {
            Some(placed) if placed.inside_out => Bounds::EVERYTHING,
            Some(placed) => placed.form.bounds(&(*transform * placed.transform)),
            None => Bounds::EMPTY,
        },
    }
}

fn planes_of(member: &Object, parent: &DAffine3) -> Vec<DVec4> {
    member.shape.form().map_or_else(Vec::new, |placed| {
        placed.form.planes(&(*parent * member.transform.0 * placed.transform))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Transform;

    #[test]
    fn objects_reach_only_as_far_as_their_clips() {
        let clip = Some(Arc::new(Object::new(Shape::cuboid([0.0; 3], [2.0; 3]))));
        let vast = Object { clip, ..Object::new(Shape::sphere([0.0; 3], 1e6)) };
        let beside = Object::new(Shape::sphere([-3.0, 1.0, 1.0], 1.0));
        let bounds = bounds_of(&[vast.transformed(Transform::translate([1.0, 0.0, 0.0])), beside]);
        assert_eq!([bounds.min, bounds.max], [[-4.0, 0.0, 0.0].into(), [3.0, 2.0, 2.0].into()]);
    }
}
