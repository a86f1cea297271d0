//! The coefficients of the shading equation at one point.

use glam::DVec3;

use super::light::{Highlight, Reflector};
use super::microfacet::{Facets, Lobe};
use super::pattern::smoothstep;
use super::response::Response;
use crate::scene::Shading;
use crate::world::{Finish, World};

/// What each kind of light is multiplied by.
pub(super) struct Terms {
    pub emission: DVec3,
    /// ka.
    pub ambient: DVec3,
    pub reflector: Reflector,
    /// Of the reflected ray, apart from the Fresnel share of `clear`.
    pub reflect: DVec3,
    /// Of the blurred sky in the mirror direction, which stands in for a very rough reflection.
    pub sheen: DVec3,
    /// kt, which F divides between the reflected and the refracted ray.
    pub clear: DVec3,
    /// Colours the refracted ray alone.
    pub tint: DVec3,
}

impl Terms {
    #[inline(always)]
    pub fn new(finish: &Finish, response: &Response, view: DVec3, world: &World) -> Self {
        let material = &*finish.material;
        let &Response { normal, diffuse, specular, emission, .. } = response;
        let (highlight, as_mirror) = match finish.shading {
            Shading::Physical => return Self::physical(response, view, material.ior, world),
            Shading::Whitted => (Highlight::None, specular),
            Shading::BlinnPhong if specular != DVec3::ZERO => {
                (Highlight::BlinnPhong(material.shininess), DVec3::ZERO)
            }
            Shading::Phong if specular != DVec3::ZERO => {
                (Highlight::Phong(material.shininess), DVec3::ZERO)
            }
            _ => (Highlight::None, DVec3::ZERO),
        };
        let mirror = DVec3::from(material.mirror);
        let local = 1.0 - mirror;
        Self {
            emission: emission * local,
            ambient: material.ambient.map_or(diffuse, DVec3::from) * local,
            reflector: Reflector {
                normal,
                view,
                diffuse: diffuse * local,
                specular: specular * local,
                grazing: DVec3::ONE,
                highlight,
                layered: None,
            },
            reflect: mirror + DVec3::from(material.reflect) + as_mirror,
            sheen: DVec3::ZERO,
            clear: response.transmit,
            tint: DVec3::ONE,
        }
    }

    fn physical(response: &Response, view: DVec3, ior: f64, world: &World) -> Self {
        let head_on = DVec3::splat(((ior - 1.0) / (ior + 1.0)).powi(2));
        let facets =
            Facets::new(response.roughness, response.normal.dot(view), world.traces_rough());
        let lobes = [response.diffuse, head_on].map(|color| facets.lobe(color, DVec3::ONE));
        Self::of_lobes(response, view, lobes, world.least_traced(response.metallic))
    }

    /// A mix of three surfaces: metal, clear dielectric, and dielectric over a diffuse base.
    /// At least the share `traced` of the reflection is traced.
    #[inline(always)]
    pub fn of_lobes(
        response: &Response,
        view: DVec3,
        [metal, dielectric]: [Lobe; 2],
        traced: f64,
    ) -> Self {
        let &Response { normal, diffuse: base, metallic, roughness, .. } = response;
        let opaque = (1.0 - metallic) * (1.0 - response.transmit);
        let reflect = metal.albedo * metallic + dielectric.albedo * opaque;
        let traced = traced.max(1.0 - smoothstep(0.2, 0.45, roughness));
        let diffuse = base * opaque * (1.0 - dielectric.albedo.max_element());
        Self {
            emission: response.emission,
            ambient: diffuse,
            reflector: Reflector {
                normal,
                view,
                diffuse,
                specular: dielectric.head_on.lerp(metal.head_on, metallic),
                grazing: dielectric.grazing.lerp(metal.grazing, metallic),
                highlight: Highlight::Microfacet(roughness),
                layered: None,
            },
            reflect: reflect * traced,
            sheen: reflect * (1.0 - traced),
            clear: response.transmit * (1.0 - metallic),
            tint: base,
        }
    }
}
