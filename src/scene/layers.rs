//! What a physical material may have beyond metalness and roughness. `docs/layers.md` has the
//! equations. Each default changes nothing, and each map multiplies the value that it is named for.

use super::{Color, Texture};

/// What a physical material may have beyond metalness and roughness.
///
/// ```
/// use whitted::scene::{Layers, Material};
///
/// let mut layers = Layers::default();
/// layers.coat.strength = 1.0;
/// let mut paint = Material::physical([0.6, 0.0, 0.0], 0.3, 0.4);
/// paint.layers = Some(layers.into());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// Varnish over all the rest.
    pub coat: Coat,
    /// The soft rim of cloth.
    pub sheen: Sheen,
    /// How much the surface reflects where it is not metal.
    pub reflectance: Reflectance,
    /// The colours of a thin film.
    pub iridescence: Iridescence,
    /// The stretched reflections of brushed metal.
    pub anisotropy: Anisotropy,
    /// Light that is scattered through the surface.
    pub translucency: Translucency,
    /// 20 over the Abbe number of what lies inside. It alone acts under any shading.
    pub dispersion: f64,
}

/// A clear layer with an index of refraction of 1.5, which bends no light.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Coat {
    /// From 0 to 1.
    pub strength: f64,
    /// From 0 to 1.
    pub roughness: f64,
    /// Linear, in red.
    pub map: Option<Texture>,
    /// Linear, in green.
    pub roughness_map: Option<Texture>,
    /// As the material's own, which does not tilt the coat.
    pub normal_map: Option<Texture>,
}

/// Fibres that stand on the surface, and catch the light at a glance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheen {
    /// From 0 to 1.
    pub color: Color,
    /// From 0, for a narrow rim, to 1.
    pub roughness: f64,
    /// sRGB.
    pub color_map: Option<Texture>,
    /// Linear, in alpha.
    pub roughness_map: Option<Texture>,
}

/// Changes the reflection that the index of refraction gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reflectance {
    /// From 0 to 1. Multiplies it at every angle.
    pub strength: f64,
    /// Multiplies it head on, and may be above 1.
    pub color: Color,
    /// Linear, in alpha.
    pub map: Option<Texture>,
    /// sRGB.
    pub color_map: Option<Texture>,
}

impl Default for Reflectance {
    fn default() -> Self {
        Self { strength: 1.0, color: [1.0; 3], map: None, color_map: None }
    }
}

/// A film about as thick as a wavelength, such as oil or soap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iridescence {
    /// From 0 to 1.
    pub strength: f64,
    /// Of the film: 1 or more.
    pub ior: f64,
    /// In nanometres, where the map is 0 and where it is 1. Without a map, the second holds.
    pub thickness: [f64; 2],
    /// Linear, in red.
    pub map: Option<Texture>,
    /// Linear, in green.
    pub thickness_map: Option<Texture>,
}

impl Default for Iridescence {
    fn default() -> Self {
        Self { strength: 0.0, ior: 1.3, thickness: [100.0, 400.0], map: None, thickness_map: None }
    }
}

/// More roughness in one direction along the surface.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anisotropy {
    /// From 0 to 1.
    pub strength: f64,
    /// Degrees counter-clockwise from the tangent, or from the map's direction.
    pub rotation: f64,
    /// Linear: a direction in red and green, as in a normal map, and the strength in blue.
    pub map: Option<Texture>,
}

/// Diffuse light that leaves by the other side, as from a leaf or a lampshade.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Translucency {
    /// From 0 to 1, the share of the diffuse light that does.
    pub strength: f64,
    /// Takes the place of the base colour for that share.
    pub color: Color,
    /// Linear, in alpha.
    pub map: Option<Texture>,
    /// sRGB.
    pub color_map: Option<Texture>,
}

impl Default for Translucency {
    fn default() -> Self {
        Self { strength: 0.0, color: [1.0; 3], map: None, color_map: None }
    }
}

impl Layers {
    /// Every map, in the order of the fields.
    pub(crate) fn maps(&self) -> [&Option<Texture>; 12] {
        let Self { coat, sheen, reflectance, iridescence, anisotropy, translucency, .. } = self;
        [
            &coat.map,
            &coat.roughness_map,
            &coat.normal_map,
            &sheen.color_map,
            &sheen.roughness_map,
            &reflectance.map,
            &reflectance.color_map,
            &iridescence.map,
            &iridescence.thickness_map,
            &anisotropy.map,
            &translucency.map,
            &translucency.color_map,
        ]
    }
}
