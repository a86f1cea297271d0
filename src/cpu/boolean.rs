//! Whether a member's surface is the surface of its boolean.

use glam::DVec3;

use super::Observer;
use super::level::Level;
use crate::world::{Boolean, Solid, World};

/// Whether there is material just behind a point of a member's face, and none just before it.
///
/// "Just" is the sum of two members' error bounds, so faces that coincide within rounding count
/// as one: a cutter exactly as long as its plate leaves a clean hole.
pub(super) fn is_boundary(
    world: &World,
    boolean: &Boolean,
    member: u32,
    face: u32,
    near_point: DVec3,
    observer: &mut impl Observer,
) -> bool {
    let solid = &world.solids[member as usize];
    let own = Level::of_solid(solid, near_point, face);
    let point = own.projected(near_point);
    let mut has_material = |side: f64| {
        boolean.contains(point, |other| {
            if other == member {
                return (side < 0.0) != solid.inside_out;
            }
            observer.primitive_tested(size_of::<Solid>());
            let other = &world.solids[other as usize];
            let face = other.form.outermost_face(other.to_form.transform_point3(point));
            let level = Level::of_solid(other, point, face);
            let shift = side * own.normal.dot(level.normal) * (own.error + level.error);
            (level.height + shift < 0.0) != other.inside_out
        })
    };
    has_material(-1.0) && !has_material(1.0)
}
