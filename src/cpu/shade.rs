//! The shading equation.

use glam::DVec3;

use super::hit::{Hit, Start};
use super::layers::Layers;
use super::light::{Arrival, Choice, Highlight, Reflector};
use super::microfacet::unblocked_pair;
use super::optics::{above_disc, kept_on_side, reflectance, refract, rough_facet, through_sheet};
use super::pattern::smoothstep;
use super::response::Response;
use super::sampler::{hash, purpose};
use super::sky::sky;
use super::terms::Terms;
use super::trace::Integrator;
use super::{Ending, LightReport, Observer, Ray, RayKind, Surface, classic, dispersion};
use crate::bvh::Child;
use crate::scene::Shading;
use crate::world::Emitter;

/// Bounced rays see the sky this blurred, so that a small bright sun in it leaves no speckles.
pub(super) const BOUNCE_BLUR: f64 = 0.4;
/// Scattered rays off a physical material see the sky blurred by this share of the roughness,
/// which takes most of their noise and widens the lobe by a twentieth.
pub(super) const SCATTER_BLUR: f64 = 0.7;

impl<O: Observer> Integrator<'_, O> {
    /// `local + (km + kr + kt F) reflected + kt (1 - F) refracted`, with 1 - km folded into local.
    pub fn shade(&mut self, ray: &Ray, hit: &Hit, surface: &Surface, response: &Response) -> DVec3 {
        let (lighting, finish) = (&self.world.lighting, surface.finish);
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
            _ => Terms::new(finish, response, -ray.direction, self.world.traces_rough()),
        };

        let mut ambient = terms.ambient * self.ambient_light(response.normal);
        if terms.sheen != DVec3::ZERO {
            let mirrored = ray.direction.reflect(response.normal);
            ambient +=
                terms.sheen * (sky(lighting, mirrored, response.roughness) + lighting.ambient);
        }
        let local = terms.emission
            + self.unoccluded(ray, surface, response.normal, ambient * response.exposure)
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

    /// The sum over lights with n.l > 0 of `V I (kd n.l + ks highlight)`.
    fn direct_light(&mut self, ray: &Ray, surface: &Surface, reflector: &Reflector) -> DVec3 {
        let (mut sum, before) = (DVec3::ZERO, surface.before(ray.direction));
        let point = before.point;
        for (index, lamp) in self.world.lighting.lamps.iter().enumerate() {
            let choice = Choice {
                sampler: self.sampler,
                path: ray.path,
                purpose: purpose::LIGHTS + index as u32,
            };
            let centered = surface.finish.material.shadow_catcher || lamp.centered;
            let light = Arrival::new(lamp, point, (!centered).then_some(choice));
            let mut report = LightReport { index, visibility: None, term: DVec3::ZERO };
            if reflector.faces(light.direction) && light.color != DVec3::ZERO {
                let mut visibility = DVec3::ONE;
                if lamp.shadows {
                    self.rays.shadow += 1;
                    let mut start = shadow_start(before, surface, light.direction);
                    // The shadow rays still go to all of a rectangle.
                    let rectangle = matches!(lamp.emitter, Emitter::Rectangle { .. });
                    let aimed =
                        (centered && rectangle).then(|| Arrival::new(lamp, point, Some(choice)));
                    let (direction, reach) =
                        aimed.as_ref().unwrap_or(&light).shadow_ray(start.point, choice);
                    // A shading normal may face a light that the true surface turns from.
                    if direction.dot(surface.facing) <= 0.0 {
                        start.departed = Child::NONE;
                    }
                    visibility = match &reflector.layered {
                        Some(it) if it.is_backlit(reflector.normal, surface.facing, direction) => {
                            self.visibility_behind(it, direction, reach, ray, index)
                        }
                        _ => self.visibility(start, direction, reach, ray, index),
                    };
                }
                report.visibility = Some(visibility);
                if visibility != DVec3::ZERO {
                    let arriving = visibility * light.color;
                    report.term = match (surface.finish.classic(), &reflector.layered) {
                        (Some(own), _) => classic::lit(own, reflector, lamp, &light, visibility),
                        _ if !lamp.highlights => arriving * reflector.matte_share(light.direction),
                        (_, Some(layered)) => arriving * layered.share(reflector, &light),
                        _ => arriving * reflector.share(&light),
                    };
                }
            }
            sum += report.term;
            self.observer.light_added(report);
        }
        sum
    }

    /// Ambient light, less what nearby surfaces block if occlusion is on.
    #[inline(always)]
    fn unoccluded(&mut self, ray: &Ray, surface: &Surface, normal: DVec3, ambient: DVec3) -> DVec3 {
        if self.world.settings.occlusion == 0.0 || ambient == DVec3::ZERO {
            return ambient;
        }
        ambient * self.openness(ray, surface, normal)
    }

    /// V along one short ray, spread by the cosine.
    #[inline(never)]
    fn openness(&mut self, ray: &Ray, surface: &Surface, normal: DVec3) -> DVec3 {
        self.rays.occlusion += 1;
        let direction = above_disc(normal, self.sampler.disc(ray.path, purpose::OCCLUSION));
        let direction = kept_on_side(direction, surface.facing);
        let start = shadow_start(surface.before(ray.direction), surface, direction);
        let (reach, light) = (self.world.settings.occlusion, self.world.lighting.lamps.len());
        self.visibility(start, direction, reach, ray, light)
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
            blur *= if is_physical { SCATTER_BLUR } else { 0.0 };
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
        color += self.spawn(RayKind::Reflection, reflected, reflect);
        if let Some(refracted) = refracted {
            color += self.spawn(
                RayKind::Refraction,
                refracted,
                terms.clear * terms.tint * (1.0 - fresnel.max_element()),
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
            blur: ray.blur.max(BOUNCE_BLUR),
            ..*ray
        };
        self.spawn(RayKind::Bounce, bounced, reflector.diffuse)
    }

    /// `coefficient` times what a new ray sees. It comes with its parent's weight, depth and path.
    pub fn spawn(&mut self, kind: RayKind, mut ray: Ray, coefficient: DVec3) -> DVec3 {
        let settings = &self.world.settings;
        ray.weight *= coefficient;
        let is_last = ray.depth >= self.world.deepest_ray();
        if is_last || ray.weight.max_element() < settings.min_weight {
            let why = if is_last { Ending::MaxDepth } else { Ending::MinWeight };
            self.observer.ray_withheld(kind, ray.weight, why);
            return DVec3::ZERO;
        }
        *match kind {
            RayKind::Eye => &mut self.rays.eye,
            RayKind::Reflection | RayKind::Coat => &mut self.rays.reflection,
            RayKind::Refraction => &mut self.rays.refraction,
            RayKind::Bounce | RayKind::Through => &mut self.rays.bounce,
        } += 1;
        ray.depth += 1;
        ray.path = hash(ray.path << 2 | kind as u32) >> 16;
        coefficient * self.trace(kind, ray)
    }

    /// The backdrop, times the share of the diffuse light that reaches this point.
    fn catch_shadows(&mut self, ray: &Ray, surface: &Surface) -> DVec3 {
        let (lighting, normal) = (&self.world.lighting, surface.smooth);
        let ambient = self.ambient_light(normal);
        let unshadowed = lighting.lamps.iter().fold(ambient, |sum, lamp| {
            let light = Arrival::new(lamp, surface.before(ray.direction).point, None);
            sum + light.color * normal.dot(light.direction).max(0.0)
        });
        let white = Reflector {
            normal,
            view: -ray.direction,
            diffuse: DVec3::ONE,
            specular: DVec3::ZERO,
            grazing: DVec3::ONE,
            highlight: Highlight::None,
            layered: None,
        };
        let received = self.unoccluded(ray, surface, normal, ambient)
            + self.direct_light(ray, surface, &white);
        let share = DVec3::select(unshadowed.cmpgt(DVec3::ZERO), received / unshadowed, DVec3::ONE);
        if self.sees_through(ray) {
            self.clear += (ray.weight * share).element_sum() / 3.0;
            return DVec3::ZERO;
        }
        self.backdrop(ray) * share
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
