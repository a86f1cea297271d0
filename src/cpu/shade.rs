//! The shading equation.

use glam::DVec3;

use super::daylight::capped;
use super::gather::Ambient;
use super::hit::Hit;
use super::layers::Layers;
use super::light::Reflector;
use super::microfacet::unblocked_pair;
use super::noisy::Term;
use super::optics::{above_disc, kept_on_side, reflectance, refract, rough_facet, through_sheet};
use super::response::Response;
use super::sampler::{hash, purpose};
use super::sky::sky;
use super::terms::Terms;
use super::trace::Integrator;
use super::{Ending, Observer, Ray, RayKind, Surface, classic, dispersion};
use crate::scene::Shading;
use crate::world::Backdrop;

/// Bounced rays see the sky this blurred, so that a small bright sun in it leaves no speckles.
pub(super) const BOUNCE_BLUR: f64 = 0.4;
/// Scattered rays off a physical material see the sky blurred by this share of the roughness,
/// which takes most of their noise and widens the lobe by a twentieth.
pub(super) const SCATTER_BLUR: f64 = 0.7;
/// Rays off a rougher surface are noisy light to the denoiser.
const NOISY_ROUGHNESS: f64 = 0.15;
/// The denoiser expects a scattered or faint ray to see this much light, which only scales a ratio.
pub(super) const GUESSED_LIGHT: f64 = 0.25;
/// The same for a rough reflection or a bounce, beyond the blurred sky. With a guess for each, the
/// ratio would change along a rim, where the one gives way to the other.
const GUESSED_BEYOND_SKY: f64 = 0.05;

impl<O: Observer> Integrator<'_, O> {
    /// `local + (km + kr + kt F) reflected + kt (1 - F) refracted`, with 1 - km folded into local.
    pub fn shade(&mut self, ray: &Ray, hit: &Hit, surface: &Surface, response: &Response) -> DVec3 {
        let finish = surface.finish;
        if finish.material.shadow_catcher {
            return self.catch_shadows(ray, surface);
        }
        if finish.shading == Shading::Unlit {
            return response.diffuse + response.emission;
        }
        let terms = match (finish.classic(), finish.layers()) {
            (Some(own), _) => classic::terms(own, finish, response, -ray.direction),
            (_, Some(own)) => Layers::new(own, surface, ray.direction, ray.width)
                .terms(self.world, ray, hit, surface, response),
            _ => Terms::new(finish, response, -ray.direction, self.world),
        };

        let is_glossy = self.keeps_apart(ray)
            && self.scatters(response.roughness)
            && terms.reflect != DVec3::ZERO;
        let mut mirrored = DVec3::ZERO;
        if terms.sheen != DVec3::ZERO || is_glossy {
            mirrored = self.blurred_sky(ray, response) * response.exposure;
        }
        if is_glossy {
            self.record(ray, surface, Term::Indirect, DVec3::ZERO, terms.reflect * mirrored);
        }
        let ambient = Ambient {
            normal: response.normal,
            coefficient: terms.ambient * response.exposure,
            bounces: self.may_bounce(ray) && terms.reflector.diffuse != DVec3::ZERO,
            mirrored: terms.sheen * mirrored,
        };
        let local = terms.emission
            + self.ambient_light(ray, surface, &ambient)
            + self.direct_light(ray, surface, &terms.reflector);
        let layers = terms.reflector.layered.as_ref();
        let of_layers =
            layers.map_or(DVec3::ZERO, |it| self.layer_light(ray, surface, response, it));
        let specular = if finish.dispersion() > 0.0 && terms.clear != DVec3::ZERO {
            dispersion::by_channel(ray.weight, |weight| {
                self.specular_rays(&Ray { weight, ..*ray }, hit, surface, response, &terms)
            })
        } else {
            self.specular_rays(ray, hit, surface, response, &terms)
        };
        local + of_layers + specular + self.bounced_light(ray, surface, &terms.reflector)
    }

    /// Whether a diffuse surface that the ray has hit sends on a bounced ray.
    pub fn may_bounce(&self, ray: &Ray) -> bool {
        ray.bounces < self.world.settings.bounces && ray.depth < self.world.deepest_ray()
    }

    /// The surroundings as a surface of this roughness mirrors them, with nothing in the way.
    fn blurred_sky(&self, ray: &Ray, response: &Response) -> DVec3 {
        let lighting = &self.world.lighting;
        let light = sky(lighting, ray.direction.reflect(response.normal), response.roughness);
        lighting.daylight.as_ref().map_or(light, |own| capped(own, light, 1.0)) + lighting.ambient
    }

    /// Whether rays off a surface of this roughness are noisy light to the denoiser.
    pub fn scatters(&self, roughness: f64) -> bool {
        self.world.settings.gloss && roughness > NOISY_ROUGHNESS
    }

    /// [`Ray::blur`] for a ray that was scattered with this roughness, and so needs only `share` of it.
    pub fn blur_of(&self, roughness: f64, share: f64) -> f64 {
        if self.world.lighting.daylight.is_some() { roughness } else { roughness * share }
    }

    /// `(km + kr + kt F) reflected + kt (1 - F) refracted`.
    fn specular_rays(
        &mut self,
        ray: &Ray,
        hit: &Hit,
        surface: &Surface,
        response: &Response,
        terms: &Terms,
    ) -> DVec3 {
        let transmits = terms.clear != DVec3::ZERO;
        if !transmits && terms.reflect == DVec3::ZERO {
            return DVec3::ZERO;
        }
        let (material, view) = (&*surface.finish.material, -ray.direction);
        let mut normal =
            if response.normal.dot(view) > 0.0 { response.normal } else { surface.facing };
        let layered = terms.reflector.layered.as_deref();
        let grain = layered.map_or(DVec3::ZERO, |layered| layered.grain);
        let (mut blur, mut unbent) = (response.roughness, ray.direction);
        if self.world.settings.gloss && (response.roughness > 0.0 || grain != DVec3::ZERO) {
            let is_physical = surface.finish.shading == Shading::Physical;
            let mut pair = self.sampler.pair(ray.path, purpose::FACET);
            if self.world.traces_rough() && is_physical && !transmits {
                pair = unblocked_pair(normal, view, response.roughness, grain, pair);
            }
            let facet = rough_facet(normal, view, response.roughness, grain, pair);
            if transmits && material.thin {
                unbent = through_sheet(ray.direction, facet, normal, material.ior);
            }
            normal = facet;
            blur = self.blur_of(blur, if is_physical { SCATTER_BLUR } else { 0.0 });
        }
        let onward = Ray { blur: ray.blur.max(blur), ..*ray };

        let (mut color, mut fresnel) = (DVec3::ZERO, DVec3::ONE);
        let (mut refracted, is_classic) = (None, surface.finish.classic().is_some());
        if transmits {
            let passage = ray.media.pass(self.world, hit, surface);
            let iors = if material.thin { [1.0, material.ior] } else { passage.iors };
            let iors = dispersion::iors(iors, surface.finish.dispersion(), ray.weight);
            if let Some((bent, cos_out)) = refract(ray.direction, normal, iors) {
                let plain = reflectance(surface.finish.fresnel(), iors, view.dot(normal), cos_out);
                fresnel = layered.map_or(DVec3::splat(plain), |layered| layered.fresnel(plain));
                let direction =
                    kept_on_side(if material.thin { unbent } else { bent }, -surface.facing);
                refracted = Some(Ray {
                    start: surface.beyond(direction),
                    direction,
                    media: passage.beyond,
                    depth: ray.depth
                        - u32::from(
                            is_classic && iors[0] == iors[1] && !surface.finish.has_cutouts,
                        ),
                    ..onward
                });
            }
        }
        let direction = kept_on_side(ray.direction.reflect(normal), surface.facing);
        let reflected =
            Ray { start: surface.before(ray.direction), direction, unreflected: false, ..onward };
        let is_total = is_classic && transmits && refracted.is_none();
        let reflect = if is_total { DVec3::ONE } else { terms.reflect + terms.clear * fresnel };
        let scatters = self.scatters(response.roughness);
        color += self.spawn(
            RayKind::Reflection,
            reflected,
            reflect,
            scatters.then_some(GUESSED_BEYOND_SKY),
        );
        if let Some(refracted) = refracted {
            color += self.spawn(
                RayKind::Refraction,
                refracted,
                terms.clear * terms.tint * (1.0 - fresnel.max_element()),
                scatters.then_some(GUESSED_LIGHT),
            );
        } else if transmits {
            self.observer.ray_withheld(
                RayKind::Refraction,
                DVec3::ZERO,
                Ending::TotalInternalReflection,
            );
        }
        color
    }

    /// kd times what one ray, spread by the cosine, sees.
    fn bounced_light(&mut self, ray: &Ray, surface: &Surface, reflector: &Reflector) -> DVec3 {
        if ray.bounces >= self.world.settings.bounces || reflector.diffuse == DVec3::ZERO {
            return DVec3::ZERO;
        }
        let direction = above_disc(reflector.normal, self.sampler.disc(ray.path, purpose::BOUNCE));
        let bounced = Ray {
            start: surface.before(ray.direction),
            direction: kept_on_side(direction, surface.facing),
            bounces: ray.bounces + 1,
            unreflected: false,
            blur: ray.blur.max(self.blur_of(1.0, BOUNCE_BLUR)),
            ..*ray
        };
        self.spawn(RayKind::Bounce, bounced, reflector.diffuse, Some(GUESSED_BEYOND_SKY))
    }

    /// `coefficient` times what a new ray sees. It comes with its parent's weight, depth and path.
    /// One that is scattered comes with a `guess` at the light that it will see.
    pub fn spawn(
        &mut self,
        kind: RayKind,
        mut ray: Ray,
        coefficient: DVec3,
        guess: Option<f64>,
    ) -> DVec3 {
        let settings = &self.world.settings;
        // A sharp reflection in plain view is always traced.
        let is_chancy = guess.is_some() || ray.weight.max_element() < 1.0;
        ray.weight *= coefficient;
        let is_last = ray.depth >= self.world.deepest_ray();
        if is_last || ray.weight.max_element() < settings.min_weight {
            let why = if is_last { Ending::MaxDepth } else { Ending::MinWeight };
            self.observer.ray_withheld(kind, ray.weight, why);
            return DVec3::ZERO;
        }
        ray.depth += 1;
        ray.path = hash(ray.path << 2 | kind as u32) >> 16;
        if ray.depth > settings.max_depth
            && matches!(self.world.lighting.sky, Some(Backdrop::Environment { .. }))
        {
            // Where it would have come out is unknown.
            ray.blur = 1.0;
        }

        let odds = if is_chancy { self.odds(ray.weight) } else { 1.0 };
        let begins_noise = self.keeps_apart(&ray) && (guess.is_some() || odds < 1.0);
        if begins_noise {
            self.memo.noisy.add(
                Term::Indirect,
                DVec3::ZERO,
                ray.weight * guess.unwrap_or(GUESSED_LIGHT),
            );
        }
        if odds < 1.0 && self.sampler.chance(ray.path, purpose::FACET) >= odds {
            return DVec3::ZERO;
        }
        (ray.weight, ray.is_noise) = (ray.weight / odds, ray.is_noise || begins_noise);
        *match kind {
            RayKind::Eye => &mut self.rays.eye,
            RayKind::Reflection | RayKind::Coat => &mut self.rays.reflection,
            RayKind::Refraction => &mut self.rays.refraction,
            RayKind::Bounce | RayKind::Through => &mut self.rays.bounce,
        } += 1;
        let seen = self.trace(kind, ray);
        if begins_noise {
            self.memo.noisy.add(Term::Indirect, ray.weight * seen, DVec3::ZERO);
        }
        coefficient / odds * seen
    }
}
