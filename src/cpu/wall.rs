//! How a hit divides a ray between the surface and what lies straight behind it.

use std::f64::consts::PI;

use glam::DVec3;

use super::level::Level;
use super::response::Response;
use super::{Ray, Surface, classic};
use crate::scene::Shadows;
use crate::world::World;

/// The two coefficients.
pub(super) struct Split {
    pub met: f64,
    pub passed: DVec3,
}

impl Split {
    const ABSENT: Self = Self { met: 0.0, passed: DVec3::ONE };

    #[inline(always)]
    pub fn new(world: &World, ray: &Ray, surface: &Surface, response: &Response) -> Self {
        if surface.finish.has_cutouts || surface.part.has_gaps() {
            Self::of_wall(world, ray, surface, response)
        } else {
            Self { met: 1.0, passed: DVec3::ZERO }
        }
    }

    fn of_wall(world: &World, ray: &Ray, surface: &Surface, response: &Response) -> Self {
        // By something other than the material's own opacity.
        let is_cut_away = response.coverage == 0.0 && surface.finish.material.opacity > 0.0;
        if is_cut_away || is_absent(world, ray, surface) {
            return Self::ABSENT;
        }
        let mut split =
            Self { met: response.coverage, passed: DVec3::splat(1.0 - response.coverage) };
        if let Some(own) = surface.finish.classic() {
            let (view, mut opacity) = (-ray.direction, response.coverage);
            if own.edge_opacity {
                let slant = PI * (1.0 - opacity) * response.normal.dot(view);
                opacity = (1.0 + slant.cos()).powi(2) / 4.0;
            }
            split.met = if own.additive { 1.0 } else { opacity };
            split.passed = DVec3::splat(1.0 - opacity);
            if surface.finish.is_sheer {
                split.passed +=
                    split.met * classic::transmission(own, surface.finish, response, view);
            }
        }
        let is_spent = world.settings.max_walls.is_some_and(|most| ray.walls >= most);
        if is_spent && split.is_wall() { Self::ABSENT } else { split }
    }

    /// Whether the ray both meets the surface and passes it.
    pub fn is_wall(&self) -> bool {
        self.met > 0.0 && self.passed != DVec3::ZERO
    }
}

/// Whether the object hides from this ray, or is clipped away here.
pub(super) fn is_absent(world: &World, ray: &Ray, surface: &Surface) -> bool {
    let visibility = surface.part.visibility;
    let is_shown = if ray.unreflected { visibility.camera } else { visibility.reflections };
    !is_shown || is_clipped(world, surface)
}

/// A surface that lies in the clip's own, within rounding, stays.
pub(super) fn is_clipped(world: &World, surface: &Surface) -> bool {
    surface.part.clip.is_some_and(|clip| {
        !world.booleans[clip as usize].contains(surface.point, |solid| {
            let solid = &world.solids[solid as usize];
            let face = solid.form.outermost_face(solid.to_form.transform_point3(surface.point));
            let level = Level::of_solid(solid, surface.point, face);
            (level.height < level.error + surface.clearance) != solid.inside_out
        })
    })
}

/// What the surface leaves of the light on a shadow ray.
pub(super) fn shadow_share(world: &World, surface: &Surface, response: &Response) -> DVec3 {
    let finish = surface.finish;
    let tint = match finish.classic() {
        _ if world.settings.shadows == Shadows::Opaque => DVec3::ZERO,
        Some(_) => classic::tint(response),
        None if finish.transmits => response.tint(finish.shading),
        None => DVec3::ZERO,
    };
    DVec3::ONE.lerp(tint, response.coverage)
}
