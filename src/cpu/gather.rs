//! The light that reaches a point from lamps and from all around, less what is blocked.

use glam::DVec3;

use super::daylight::{capped, sample};
use super::hit::Start;
use super::light::{Arrival, Choice, Highlight, Reflector};
use super::noisy::Term;
use super::optics::{above_disc, kept_on_side};
use super::pattern::smoothstep;
use super::sampler::purpose;
use super::sky::sky;
use super::trace::Integrator;
use super::{LightReport, Observer, Ray, Surface, classic};
use crate::bvh::Child;
use crate::world::{Emitter, Lamp};

/// Highlights are at least this rough to a bounced ray.
const BOUNCED_ROUGHNESS: f64 = 0.7;
/// Rays and shadow rays of less weight are left to chance.
const FAINT: f64 = 0.03;

/// How a point answers the light from all around.
pub(super) struct Ambient {
    pub normal: DVec3,
    /// ka.
    pub coefficient: DVec3,
    /// A bounced ray brings the sky's light from here.
    pub bounces: bool,
    /// A rough reflection that is not traced, and is occluded in its place.
    pub mirrored: DVec3,
}

impl<O: Observer> Integrator<'_, O> {
    /// The sum over lights with n.l > 0 of `V I (kd n.l + ks highlight)`.
    pub fn direct_light(&mut self, ray: &Ray, surface: &Surface, reflector: &Reflector) -> DVec3 {
        let (mut sum, before) = (DVec3::ZERO, surface.before(ray.direction));
        let is_catcher = surface.finish.material.shadow_catcher;
        let least_roughness = self.least_roughness(ray);
        for (index, whole) in self.world.lighting.lamps.iter().enumerate() {
            let choice = self.choice(ray, index);
            let picked = self.sample_of(whole, choice);
            let lamp = picked.as_ref().unwrap_or(whole);
            let centered = is_catcher || lamp.centered;
            let light = Arrival::new(lamp, before.point, (!centered).then_some(choice));
            let shines = reflector.faces(light.direction) && light.color != DVec3::ZERO;
            let term = |light: Arrival, visibility| {
                sent_on(surface, reflector, lamp, &light.widened(least_roughness), visibility)
            };
            let is_noisy = self.world.denoises && whole.is_soft();
            let unblocked = if is_noisy && shines { term(light, DVec3::ONE) } else { DVec3::ZERO };

            let mut report = LightReport { index, visibility: None, term: DVec3::ZERO };
            if shines {
                let mut boost = 1.0;
                if is_noisy && lamp.shadows {
                    let share = unblocked / light.color.max_element();
                    boost = self.boost(ray, surface, share, choice.purpose);
                }
                let mut visibility = DVec3::splat(f64::from(!lamp.shadows));
                if lamp.shadows && boost > 0.0 {
                    // The shadow rays still go to all of a rectangle.
                    let rectangle = matches!(lamp.emitter, Emitter::Rectangle { .. });
                    let aimed = (centered && rectangle)
                        .then(|| Arrival::new(lamp, before.point, Some(choice)));
                    let start = shadow_start(before, surface, light.direction);
                    let route = aimed.unwrap_or(light).shadow_ray(start.point, choice);
                    visibility = self.shadow(ray, surface, reflector, start, route, index);
                }
                report.visibility = Some(visibility);
                if is_noisy && visibility == DVec3::ONE {
                    report.term = unblocked * boost;
                } else if visibility != DVec3::ZERO {
                    report.term = term(light, visibility) * boost;
                }
            }
            if is_noisy && !ray.is_noise {
                let mut expected = unblocked;
                if whole.wanders() && !is_catcher {
                    let center = Arrival::new(whole, before.point, None);
                    let faces = reflector.faces(center.direction);
                    let head_on = if faces { term(center, DVec3::ONE) } else { DVec3::ZERO };
                    // Light from all sides alike gives a surface a quarter of what it would head on.
                    let from_all_sides =
                        center.color * (reflector.diffuse + reflector.specular) / 4.0;
                    expected = head_on.lerp(from_all_sides, center.size * center.size);
                }
                // The sky's two shares of the ground's light differ from sample to sample.
                let kind = if is_catcher && whole.is_sky { Term::Indirect } else { Term::Lamps };
                self.record(ray, surface, kind, report.term, expected);
            }
            sum += report.term;
            self.observer.light_added(report);
        }
        sum
    }

    /// V along a direction and a reach.
    #[inline(always)]
    fn shadow(
        &mut self,
        ray: &Ray,
        surface: &Surface,
        reflector: &Reflector,
        mut start: Start,
        (direction, reach): (DVec3, f64),
        lamp: usize,
    ) -> DVec3 {
        self.rays.shadow += 1;
        // A shading normal may face a light that the true surface turns from.
        if direction.dot(surface.facing) <= 0.0 {
            start.departed = Child::NONE;
        }
        match &reflector.layered {
            Some(it) if it.is_backlit(reflector.normal, surface.facing, direction) => {
                self.visibility_behind(it, direction, reach, ray, lamp)
            }
            _ => self.visibility(start, direction, reach, ray, lamp),
        }
    }

    /// Of the highlights that a ray sees. A sharp one that a scattered ray happens on is a firefly.
    fn least_roughness(&self, ray: &Ray) -> f64 {
        let scattered = if self.world.lighting.daylight.is_some() { ray.blur } else { 0.0 };
        scattered.max(if ray.bounces > 0 { BOUNCED_ROUGHNESS } else { 0.0 })
    }

    /// `ka Ia`, less what is blocked along one ray that is spread by the cosine.
    #[inline(always)]
    pub fn ambient_light(&mut self, ray: &Ray, surface: &Surface, ambient: &Ambient) -> DVec3 {
        let lighting = &self.world.lighting;
        let open = if lighting.ambient_is_open { lighting.ambient } else { DVec3::ZERO };
        let mut surroundings = lighting.ambient - open;
        if lighting.sky_light > 0.0 && ambient.coefficient != DVec3::ZERO {
            let (skylight, share) =
                (self.skylight(ambient.normal), lighting.sky_share(ambient.bounces));
            surroundings += skylight * share;
            if ambient.bounces && self.keeps_apart(ray) {
                let bounced = ambient.coefficient * skylight * (lighting.sky_light - share);
                self.record(ray, surface, Term::Indirect, DVec3::ZERO, bounced);
            }
        }
        let expected = ambient.coefficient * surroundings + ambient.mirrored;
        let reach = if surface.finish.material.shadow_catcher {
            self.world.catcher_occlusion()
        } else {
            self.world.settings.occlusion
        };
        if reach == 0.0 || expected == DVec3::ZERO {
            return ambient.coefficient * open + expected;
        }
        ambient.coefficient * open + self.occluded(ray, surface, ambient, expected, reach)
    }

    /// What one occlusion ray finds of the `expected` light.
    #[inline(never)]
    fn occluded(
        &mut self,
        ray: &Ray,
        surface: &Surface,
        ambient: &Ambient,
        mut expected: DVec3,
        reach: f64,
    ) -> DVec3 {
        let direction = self.occlusion_direction(ray, surface, ambient.normal);
        let unblocked = expected + ambient.coefficient * self.sky_surplus(ambient, direction);
        let boost =
            self.boost(ray, surface, ambient.coefficient + ambient.mirrored, purpose::OCCLUSION);
        let mut found = DVec3::ZERO;
        if boost > 0.0 {
            self.rays.occlusion += 1;
            let start = shadow_start(surface.before(ray.direction), surface, direction);
            let light = self.world.lighting.lamps.len();
            found = unblocked * boost * self.visibility(start, direction, reach, ray, light);
        }
        if self.keeps_apart(ray) {
            if surface.finish.material.shadow_catcher {
                expected = unblocked;
            }
            self.record(ray, surface, Term::Indirect, found, expected);
        }
        found
    }

    /// The backdrop, times the share of the diffuse light that reaches this point.
    pub fn catch_shadows(&mut self, ray: &Ray, surface: &Surface) -> DVec3 {
        let (lighting, normal) = (&self.world.lighting, surface.smooth);
        let mut ambient =
            Ambient { normal, coefficient: DVec3::ONE, bounces: false, mirrored: DVec3::ZERO };
        // With the same samples as the shadow rays, so that open ground has no noise.
        let mut unshadowed = lighting.ambient + self.skylight(normal) * lighting.sky_light;
        if lighting.daylight.is_some() {
            unshadowed +=
                self.sky_surplus(&ambient, self.occlusion_direction(ray, surface, normal));
        }
        for (index, lamp) in lighting.lamps.iter().enumerate() {
            let picked = self.sample_of(lamp, self.choice(ray, index));
            let point = surface.before(ray.direction).point;
            let light = Arrival::new(picked.as_ref().unwrap_or(lamp), point, None);
            unshadowed += light.color * normal.dot(light.direction).max(0.0);
        }

        let shown = if self.sees_through(ray) { DVec3::ONE } else { self.backdrop(ray) };
        let is_lit = unshadowed.cmpgt(DVec3::ZERO);
        ambient.coefficient = DVec3::select(is_lit, shown / unshadowed, DVec3::ZERO);
        let matt = Reflector {
            normal,
            view: -ray.direction,
            diffuse: ambient.coefficient,
            specular: DVec3::ZERO,
            grazing: DVec3::ONE,
            highlight: Highlight::None,
            layered: None,
        };
        let color = DVec3::select(is_lit, DVec3::ZERO, shown)
            + self.ambient_light(ray, surface, &ambient)
            + self.direct_light(ray, surface, &matt);
        if self.sees_through(ray) {
            self.clear += (ray.weight * color).element_sum() / 3.0;
            return DVec3::ZERO;
        }
        color
    }

    /// Whether the noisy light at the ray's hit has yet to be told from the rest.
    pub fn keeps_apart(&self, ray: &Ray) -> bool {
        self.world.denoises && !ray.is_noise
    }

    /// The share of samples in which a ray of this weight is traced, with its light raised to
    /// make up for the rest. The denoiser takes away the noise of that.
    pub fn odds(&self, weight: DVec3) -> f64 {
        if self.world.denoises { (weight.max_element() / FAINT).min(1.0) } else { 1.0 }
    }

    /// What a shadow ray's light is multiplied by, or 0 if it is not traced. `share` is how much
    /// of that light the surface sends on.
    fn boost(&self, ray: &Ray, surface: &Surface, share: DVec3, purpose: u32) -> f64 {
        // Open ground in plain view has no noise, and must get none.
        let is_ground = surface.finish.material.shadow_catcher && ray.depth == 1;
        let odds = if ray.weight.max_element() < 1.0 && !is_ground {
            self.odds(ray.weight * share)
        } else {
            1.0
        };
        if odds >= 1.0 {
            return 1.0;
        }
        if self.sampler.chance(ray.path, purpose) < odds { odds.recip() } else { 0.0 }
    }

    pub fn record(
        &mut self,
        ray: &Ray,
        surface: &Surface,
        term: Term,
        found: DVec3,
        expected: DVec3,
    ) {
        self.memo.noisy.add(term, ray.weight * found, ray.weight * expected);
        if surface.finish.material.shadow_catcher && self.sees_through(ray) {
            self.memo.noisy.cleared += (ray.weight * expected).element_sum() / 3.0;
        }
    }

    fn choice(&self, ray: &Ray, lamp: usize) -> Choice {
        Choice { sampler: self.sampler, path: ray.path, purpose: purpose::LIGHTS + lamp as u32 }
    }

    /// The chosen sample, if the lamp is the sky's peaks.
    #[inline(always)]
    fn sample_of(&self, lamp: &Lamp, choice: Choice) -> Option<Lamp> {
        let daylight = self.world.lighting.daylight.as_ref().filter(|_| lamp.is_sky)?;
        Some(sample(daylight, lamp, choice.sampler.pair(choice.path, choice.purpose)))
    }

    fn occlusion_direction(&self, ray: &Ray, surface: &Surface, normal: DVec3) -> DVec3 {
        let direction = above_disc(normal, self.sampler.disc(ray.path, purpose::OCCLUSION));
        kept_on_side(direction, surface.facing)
    }

    /// Under a sky that casts shadows, how much more light is in this direction than in the mean.
    fn sky_surplus(&mut self, ambient: &Ambient, direction: DVec3) -> DVec3 {
        let lighting = &self.world.lighting;
        let Some(daylight) = &lighting.daylight else { return DVec3::ZERO };
        let there = capped(daylight, sky(lighting, direction, 0.0), 1.0);
        (there - self.skylight(ambient.normal)) * lighting.sky_share(ambient.bounces)
    }
}

/// What a surface sends on to the eye of a lamp's light.
#[inline(always)]
fn sent_on(
    surface: &Surface,
    reflector: &Reflector,
    lamp: &Lamp,
    light: &Arrival,
    visibility: DVec3,
) -> DVec3 {
    let arriving = visibility * light.color;
    match (surface.finish.classic(), &reflector.layered) {
        (Some(own), _) if !surface.finish.material.shadow_catcher => {
            classic::lit(own, reflector, lamp, light, visibility)
        }
        _ if !lamp.highlights => arriving * reflector.matte_share(light.direction),
        (_, Some(layered)) => arriving * layered.share(reflector, light),
        _ => arriving * reflector.share(light),
    }
}

/// Rays that graze a smooth mesh start from the curved surface that its normals describe, or its
/// flat neighbours would cut facets into the edge of the shadow. Steep rays need no such help.
fn shadow_start(before: Start, surface: &Surface, toward: DVec3) -> Start {
    if surface.bulge == DVec3::ZERO {
        return before;
    }
    let grazing = 1.0 - smoothstep(0.2, 0.5, surface.facing.dot(toward));
    Start { point: before.point + surface.bulge * grazing, ..before }
}
