//! The lamps and the rays of a point that has layers.

use glam::DVec3;

use super::daylight::unseen;
use super::layered::Layered;
use super::layers::Layers;
use super::light::{Arrival, BRIGHTEST_HIGHLIGHT, Highlight, Reflector};
use super::optics::{above_disc, kept_on_side, rough_facet, tangents};
use super::response::Response;
use super::sampler::purpose;
use super::shade::{BOUNCE_BLUR, GUESSED_LIGHT, SCATTER_BLUR};
use super::trace::Integrator;
use super::{Observer, Ray, RayKind, Surface, sheen};

impl Layered {
    /// [`Reflector::share`], for a lamp on either side.
    pub fn share(&self, base: &Reflector, light: &Arrival) -> DVec3 {
        let (n, v, l) = (base.normal, base.view, light.direction);
        let mut share = self.through * (-n.dot(l)).max(0.0);
        if let (Highlight::Microfacet(roughness), true) = (base.highlight, n.dot(l) > 0.0) {
            let glancing = (1.0 - v.dot((v + l).normalize_or_zero())).max(0.0).powi(5);
            let highlight = base.specular.lerp(base.grazing, glancing)
                * ggx(n, v, light, roughness, self.grain);
            share += self.diffuse * n.dot(l) + highlight.min(DVec3::splat(BRIGHTEST_HIGHLIGHT));
            if self.sheen != DVec3::ZERO {
                share += self.sheen * sheen::highlight(self.sheen_roughness, n, v, l);
            }
        }
        if self.coat > 0.0 && self.coat_normal.dot(l) > 0.0 {
            let highlight = ggx(self.coat_normal, v, light, self.coat_roughness, DVec3::ZERO);
            share += (self.coat * highlight).min(BRIGHTEST_HIGHLIGHT);
        }
        share
    }
}

/// The highlight of white facets that may be rougher along a grain.
fn ggx(normal: DVec3, view: DVec3, light: &Arrival, roughness: f64, grain: DVec3) -> f64 {
    let along = grain.try_normalize().unwrap_or_else(|| tangents(normal)[0]);
    let local = |v: DVec3| DVec3::new(along.dot(v), normal.cross(along).dot(v), normal.dot(v));
    let widened = |alpha: f64| alpha.max(0.06 * 0.06).hypot(light.size / 4.0);
    let alpha = roughness * roughness;
    let widths = DVec3::new(widened(alpha + grain.length_squared()), widened(alpha), 1.0);
    let half = local((view + light.direction).normalize_or(normal)) / widths;
    let density = unseen(light.faintness, widths.y * widths.y)
        / (widths.x * widths.y * half.length_squared().powi(2));
    let [v, l] = [view, light.direction].map(local);
    let v = v.with_z(v.z.max(1e-3));
    density * 0.5 * l.z / (l.z * (v * widths).length() + v.z * (l * widths).length())
}

impl<O: Observer> Integrator<'_, O> {
    /// What the coat reflects, and the ambient and bounced light from behind.
    #[inline(never)]
    pub fn layer_light(
        &mut self,
        ray: &Ray,
        surface: &Surface,
        response: &Response,
        layered: &Layered,
    ) -> DVec3 {
        let mut color = DVec3::ZERO;
        if layered.coat > 0.0 {
            let (mut normal, mut blur) = (layered.coat_normal, layered.coat_roughness);
            if self.world.settings.gloss && blur > 0.0 {
                let pair = self.sampler.pair(ray.path, purpose::FACET);
                normal = rough_facet(normal, -ray.direction, blur, DVec3::ZERO, pair);
                blur = self.blur_of(blur, SCATTER_BLUR);
            }
            let reflected = Ray {
                start: surface.before(ray.direction),
                direction: kept_on_side(ray.direction.reflect(normal), surface.facing),
                unreflected: false,
                blur: ray.blur.max(blur),
                ..*ray
            };
            let guess = self.scatters(layered.coat_roughness).then_some(GUESSED_LIGHT);
            color += self.spawn(RayKind::Coat, reflected, DVec3::splat(layered.coat), guess);
        }
        if layered.through == DVec3::ZERO {
            return color;
        }
        let lighting = &self.world.lighting;
        let skylight = self.skylight(-response.normal) * lighting.sky_share(self.may_bounce(ray));
        color += layered.through * response.exposure * (lighting.ambient + skylight);
        if ray.bounces < self.world.settings.bounces {
            let direction =
                above_disc(-response.normal, self.sampler.disc(ray.path, purpose::BOUNCE));
            let bounced = Ray {
                start: layered.beyond,
                direction: kept_on_side(direction, -surface.facing),
                bounces: ray.bounces + 1,
                unreflected: false,
                blur: ray.blur.max(self.blur_of(1.0, BOUNCE_BLUR)),
                media: layered.media_beyond,
                ..*ray
            };
            color += self.spawn(RayKind::Through, bounced, layered.through, Some(GUESSED_LIGHT));
        }
        color
    }

    /// V behind a translucent surface. Unless bounced rays bring that light, it comes through
    /// further translucent surfaces too, such as the far wall of a cup.
    #[inline(never)]
    pub fn visibility_behind(
        &mut self,
        layered: &Layered,
        direction: DVec3,
        reach: f64,
        ray: &Ray,
        light: usize,
    ) -> DVec3 {
        let ray = Ray { media: layered.media_beyond, ..*ray };
        self.passes_translucent = self.world.settings.bounces == 0;
        let visibility = self.visibility(layered.beyond, direction, reach, &ray, light);
        self.passes_translucent = false;
        visibility
    }

    /// What a surface's translucency adds to the share of a shadow ray that passes it.
    #[inline(always)]
    pub fn translucent_share(
        &self,
        surface: &Surface,
        response: &Response,
        direction: DVec3,
    ) -> DVec3 {
        let Some(own) = surface.finish.layers().filter(|_| self.passes_translucent) else {
            return DVec3::ZERO;
        };
        Layers::new(own, surface, direction, 0.0).scattered_through(response) * response.coverage
    }
}
