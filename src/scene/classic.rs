//! The finish of the classic ray tracers. `docs/shading.md` has the equation that it enters.

use super::Color;

/// A way of shading in which every term is a multiple of one surface colour, C, or of white.
///
/// C is the material's `diffuse`, with its pattern, its diffuse map and the vertices' colours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Classic {
    /// Times C, whatever the light.
    pub emission: Color,
    /// Times C and the ambient light.
    pub ambient: Color,
    /// Times C and the light of lamps.
    pub diffuse: f64,
    /// The power of n.l in the diffuse term.
    pub brilliance: f64,
    /// How much of the ambient and diffuse light is lost at the silhouette.
    pub outline: f64,
    /// The higher, the thinner the outline.
    pub outline_exponent: f64,
    /// The strength of the highlight about the half vector.
    pub blinn: f64,
    /// Its exponent.
    pub blinn_exponent: f64,
    /// Schlick's fraction takes the place of that power.
    pub fast_blinn: bool,
    /// The strength of the highlight about the mirrored light.
    pub phong: f64,
    /// Its exponent.
    pub phong_exponent: f64,
    /// How far highlights take the colour C, except at a glance.
    pub metallic: f64,
    /// Which light highlights show.
    pub highlights: Highlights,
    /// Of the reflected ray, head on.
    pub reflect: Color,
    /// The same at a glance, if it differs.
    pub reflect_grazing: Option<Color>,
    /// The power of 1 - n.v that mixes the two.
    pub reflect_falloff: f64,
    /// They are mixed by Fresnel's reflectance instead, for the material's `ior`.
    pub reflect_fresnel: bool,
    /// How far the reflection takes the colour C, except at a glance.
    pub reflect_metallic: f64,
    /// The share of what lies behind that shows, tinted by C.
    pub filter: f64,
    /// The share that shows untinted.
    pub transmit: f64,
    /// What is reflected does not also pass through.
    pub conserve_energy: bool,
    /// `filter` dims the surface only by what it passes of C's brightest channel.
    pub dims_by_peak: bool,
    /// The material's `opacity` adds what lies behind, and does not dim the surface.
    pub additive: bool,
    /// The material's `opacity` rises to 1 at the silhouette.
    pub edge_opacity: bool,
    /// A mesh's normals are taken to point to its triangles' fronts, even where they do not.
    pub signed_normals: bool,
}

impl Default for Classic {
    fn default() -> Self {
        Self {
            emission: [0.0; 3],
            ambient: [1.0; 3],
            diffuse: 1.0,
            brilliance: 1.0,
            outline: 0.0,
            outline_exponent: 1.0,
            blinn: 0.0,
            blinn_exponent: 50.0,
            fast_blinn: false,
            phong: 0.0,
            phong_exponent: 50.0,
            metallic: 0.0,
            highlights: Highlights::Shaded,
            reflect: [0.0; 3],
            reflect_grazing: None,
            reflect_falloff: 1.0,
            reflect_fresnel: false,
            reflect_metallic: 0.0,
            filter: 0.0,
            transmit: 0.0,
            conserve_energy: false,
            dims_by_peak: false,
            additive: false,
            edge_opacity: false,
            signed_normals: false,
        }
    }
}

impl Classic {
    pub(crate) fn reflects(&self) -> bool {
        [self.reflect, self.reflect_grazing.unwrap_or_default()] != [[0.0; 3]; 2]
    }
}

/// Which light the highlights of a [`Classic`] finish show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Highlights {
    /// What arrives, as for the diffuse term.
    #[default]
    Shaded,
    /// The lamp's whole colour, wherever any of it arrives.
    Full,
    /// The surface's colour, wherever any light of a lamp arrives.
    Surface,
}
