//! A physical material's layers at one point, and what they make of its terms.

use glam::{DVec2, DVec3};

use super::hit::Hit;
use super::layered::Layered;
use super::microfacet::{Facets, Lobe};
use super::optics::tangents;
use super::response::Response;
use super::terms::Terms;
use super::{Ray, Surface, iridescence, sheen, texture};
use crate::scene;
use crate::world::{Slot, World};

/// What a coat reflects head on.
const COAT_HEAD_ON: f64 = 0.04;
/// From this anisotropy up, the reflection is traced however rough: the blurred sky has no grain.
const TRACED_ANISOTROPY: f64 = 0.25;

/// The layers' values, times their maps.
pub(super) struct Layers {
    coat: f64,
    coat_roughness: f64,
    coat_normal: DVec3,
    sheen: DVec3,
    sheen_roughness: f64,
    reflectance: f64,
    reflectance_color: DVec3,
    iridescence: f64,
    film_ior: f64,
    film_thickness: f64,
    anisotropy: f64,
    /// In the tangent frame.
    heading: DVec2,
    translucency: f64,
    translucency_color: DVec3,
}

impl Layers {
    /// `width` is that of the beam that arrives along `direction`.
    pub fn new(own: &scene::Layers, surface: &Surface, direction: DVec3, width: f64) -> Self {
        let [thinnest, thickest] = own.iridescence.thickness;
        let mut layers = Self {
            coat: own.coat.strength,
            coat_roughness: own.coat.roughness,
            coat_normal: surface.smooth,
            sheen: own.sheen.color.into(),
            sheen_roughness: own.sheen.roughness,
            reflectance: own.reflectance.strength,
            reflectance_color: own.reflectance.color.into(),
            iridescence: own.iridescence.strength,
            film_ior: own.iridescence.ior,
            film_thickness: thickest,
            anisotropy: own.anisotropy.strength,
            heading: DVec2::from_angle(own.anisotropy.rotation.to_radians()),
            translucency: own.translucency.strength,
            translucency_color: own.translucency.color.into(),
        };
        for map in surface.finish.maps.iter().skip_while(|map| map.slot <= Slot::Normal) {
            let mapping = texture::transformed(map, &surface.mapping_for(&map.texture));
            let footprint = texture::footprint(direction, surface.facing, width);
            let texel = texture::filtered(map, &mapping, &footprint);
            match map.slot {
                Slot::Coat => layers.coat *= texel.x,
                Slot::CoatRoughness => layers.coat_roughness *= texel.y,
                Slot::CoatNormal => {
                    layers.coat_normal =
                        surface.tilted(surface.smooth, &mapping, texel, map.texture.strength);
                }
                Slot::SheenColor => layers.sheen *= texel.truncate(),
                Slot::SheenRoughness => layers.sheen_roughness *= texel.w,
                Slot::Reflectance => layers.reflectance *= texel.w,
                Slot::ReflectanceColor => layers.reflectance_color *= texel.truncate(),
                Slot::Iridescence => layers.iridescence *= texel.x,
                Slot::FilmThickness => {
                    layers.film_thickness = thinnest + (thickest - thinnest) * texel.y
                }
                Slot::Anisotropy => {
                    layers.heading =
                        layers.heading.rotate(DVec2::new(texel.x, texel.y) * 2.0 - 1.0);
                    layers.anisotropy *= texel.z;
                }
                Slot::Translucency => layers.translucency *= texel.w,
                Slot::TranslucencyColor => layers.translucency_color *= texel.truncate(),
                _ => unreachable!("the response looks up the other maps"),
            }
        }
        layers
    }

    /// The share of the light that enters the surface and is scattered out of the other side.
    pub fn scattered_through(&self, response: &Response) -> DVec3 {
        let opaque = (1.0 - response.metallic) * (1.0 - response.transmit);
        opaque * self.translucency_color * self.translucency
    }

    pub fn terms(
        &self,
        world: &World,
        ray: &Ray,
        hit: &Hit,
        surface: &Surface,
        response: &Response,
    ) -> Terms {
        let view = -ray.direction;
        let cos_view = response.normal.dot(view).clamp(0.0, 1.0);
        let grain = self.grain(surface, response);
        let roughness = (response.roughness.powi(2) + grain.length_squared() / 2.0).sqrt();
        let facets = Facets::new(roughness, cos_view, world.traces_rough());

        let ior = surface.finish.material.ior;
        let plain = ((ior - 1.0) / (ior + 1.0)).powi(2);
        let head_on = (self.reflectance_color * plain).min(DVec3::ONE) * self.reflectance;
        let slope = (self.reflectance - head_on) / (1.0 - plain).max(1e-6);
        let mut glass = [head_on - slope * plain, slope];
        let mut lobes = [
            facets.lobe(response.diffuse, DVec3::ONE),
            facets.lobe(head_on, DVec3::splat(self.reflectance)),
        ];
        if self.iridescence > 0.0 && self.film_thickness > 0.0 {
            let films = [response.diffuse, head_on].map(|below| {
                iridescence::reflectance(self.film_ior, self.film_thickness, below, cos_view)
            });
            lobes =
                [0, 1].map(|i| mixed(lobes[i], facets.lobe(films[i], films[i]), self.iridescence));
            glass =
                [glass[0].lerp(films[1], self.iridescence), glass[1] * (1.0 - self.iridescence)];
        }
        let is_brushed = world.settings.gloss && self.anisotropy > 0.0;
        let traced = if is_brushed { (self.anisotropy / TRACED_ANISOTROPY).min(1.0) } else { 0.0 };
        let mut terms = Terms::of_lobes(
            response,
            view,
            lobes,
            traced.max(world.least_traced(response.metallic)),
        );

        let coat_normal =
            if self.coat_normal.dot(view) > 0.0 { self.coat_normal } else { surface.facing };
        let glancing = (1.0 - coat_normal.dot(view).clamp(0.0, 1.0)).powi(5);
        let coat = self.coat * (COAT_HEAD_ON + (1.0 - COAT_HEAD_ON) * glancing);
        let has_sheen = self.sheen != DVec3::ZERO;
        let fibres = if has_sheen {
            self.sheen * sheen::albedo(self.sheen_roughness, cos_view)
        } else {
            DVec3::ZERO
        };
        let under = (1.0 - coat) * (1.0 - fibres.max_element());
        let diffuse = terms.reflector.diffuse * under * (1.0 - self.translucency);
        terms.emission *= 1.0 - coat;
        terms.ambient = diffuse + fibres * (1.0 - coat);
        terms.reflector.diffuse = terms.ambient;
        terms.reflector.specular *= under;
        terms.reflector.grazing *= under;
        terms.reflect *= under;
        terms.sheen *= under;
        terms.clear *= under;
        terms.reflector.layered = Some(Box::new(Layered {
            coat,
            coat_roughness: self.coat_roughness,
            coat_normal,
            sheen: self.sheen * (1.0 - coat),
            sheen_roughness: self.sheen_roughness,
            diffuse,
            grain,
            through: self.scattered_through(response)
                * under
                * (1.0 - lobes[1].albedo.max_element()),
            beyond: surface.beyond(-surface.facing),
            media_beyond: ray.media.pass(world, hit, surface).beyond,
            glass: [glass[0], glass[1] - 1.0],
        }));
        terms
    }

    /// A surface with no texture coordinates is brushed around the Y axis.
    fn grain(&self, surface: &Surface, response: &Response) -> DVec3 {
        if self.anisotropy == 0.0 {
            return DVec3::ZERO;
        }
        let normal = response.normal;
        let [mut right, mut up] = surface.tangent_frame(normal, &surface.mapping);
        if right == DVec3::ZERO {
            let around = DVec3::Y.cross(normal);
            right = if around.length_squared() > 1e-6 {
                around.normalize()
            } else {
                tangents(normal)[0]
            };
            up = normal.cross(right);
        }
        let along = (right * self.heading.x + up * self.heading.y).normalize_or(right);
        along * self.anisotropy * (1.0 - response.roughness.powi(2)).max(0.0).sqrt()
    }
}

fn mixed(first: Lobe, second: Lobe, share: f64) -> Lobe {
    Lobe {
        albedo: first.albedo.lerp(second.albedo, share),
        head_on: first.head_on.lerp(second.head_on, share),
        grazing: first.grazing.lerp(second.grazing, share),
    }
}
