//! The `classic` table of a material.

use super::read::{assign, table};
use super::values::{Color, NotNegative, Real, Word, words};
use crate::scene::{Classic, Highlights};

words!(Highlights: "shaded" Shaded, "full" Full, "surface" Surface);

table! {
    /// Shading in which every term is a multiple of the surface's colour C, or of white.
    ClassicTable {
        /// Times C, whatever the light.
        emission: Option<Color>,
        /// Times C and the ambient light.
        ambient: Option<Color>,
        /// Times C and the light of lamps.
        diffuse: Option<Real>,
        /// The power of n.l in the diffuse term.
        brilliance: Option<NotNegative>,
        /// How much of the ambient and diffuse light is lost at the silhouette.
        outline: Option<Real>,
        /// The higher, the thinner the outline.
        outline_exponent: Option<NotNegative>,
        /// The strength of the highlight about the half vector.
        blinn: Option<Real>,
        /// Its exponent.
        blinn_exponent: Option<NotNegative>,
        /// Schlick's fraction takes the place of that power.
        fast_blinn: Option<bool>,
        /// The strength of the highlight about the mirrored light.
        phong: Option<Real>,
        /// Its exponent.
        phong_exponent: Option<NotNegative>,
        /// How far highlights take the colour C.
        metallic: Option<Real>,
        /// Which light highlights show.
        highlights: Option<Word<Highlights>>,
        /// Of the reflected ray, head on.
        reflect: Option<Color>,
        /// The same at a glance.
        reflect_grazing: Option<Color>,
        /// The power of 1 - n.v that mixes the two.
        reflect_falloff: Option<NotNegative>,
        /// They are mixed by Fresnel's reflectance instead.
        reflect_fresnel: Option<bool>,
        /// How far the reflection takes the colour C.
        reflect_metallic: Option<Real>,
        /// The share of what lies behind that shows, tinted by C.
        filter: Option<Real>,
        /// The share that shows untinted.
        transmit: Option<Real>,
        /// What is reflected does not also pass through.
        conserve_energy: Option<bool>,
        /// `filter` dims the surface only by what it passes of C's brightest channel.
        dims_by_peak: Option<bool>,
        /// `opacity` adds what lies behind, and does not dim the surface.
        additive: Option<bool>,
        /// `opacity` rises to 1 at the silhouette.
        edge_opacity: Option<bool>,
        /// A mesh's normals are taken to point to its triangles' fronts.
        signed_normals: Option<bool>,
    }
}

impl ClassicTable {
    pub fn classic(&self) -> Classic {
        let mut classic = Classic::default();
        macro_rules! assign_all {
            ($($key:ident)*) => { $(assign(&mut classic.$key, self.$key);)* };
        }
        assign_all!(emission ambient diffuse brilliance outline outline_exponent);
        assign_all!(blinn blinn_exponent fast_blinn phong phong_exponent metallic highlights);
        assign_all!(reflect reflect_falloff reflect_fresnel reflect_metallic);
        assign_all!(filter transmit conserve_energy dims_by_peak additive edge_opacity);
        assign_all!(signed_normals);
        Classic { reflect_grazing: self.reflect_grazing.map(Into::into), ..classic }
    }
}
