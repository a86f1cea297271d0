//! How a surface answers light. `docs/shading.md` has the equation that these fields enter.

use std::sync::Arc;

use super::{Classic, Color, Layers, Pattern, Texture};

/// How a surface answers light.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// kd; the base colour under [`Shading::Physical`] and [`Shading::Unlit`].
    pub diffuse: Color,
    /// ka. `None` follows the diffuse colour, with its pattern and texture.
    pub ambient: Option<Color>,
    /// ks, the strength of highlights.
    pub specular: Color,
    /// p, the exponent of highlights.
    pub shininess: f64,
    /// kr, reflection added to the local colour.
    pub reflect: Color,
    /// km, reflection mixed with the local colour.
    pub mirror: Color,
    /// kt. Under [`Shading::Physical`], the share of the base colour that is clear, not diffuse.
    pub transmit: Color,
    /// Index of refraction of what lies inside the surface.
    pub ior: f64,
    /// How much of the transmitted light is reflected instead.
    pub fresnel: Fresnel,
    /// Light given off. It reaches other surfaces only through reflections and bounces.
    pub emission: Color,
    /// `None` follows the scene's setting.
    pub shading: Option<Shading>,
    /// From 0 to 1: blurs reflection and refraction, and widens physical highlights.
    pub roughness: f64,
    /// From 0 to 1, under [`Shading::Physical`] only.
    pub metallic: f64,
    /// Colours light by the distance it travels inside.
    pub absorption: Option<Absorption>,
    /// A sheet with no inside, such as a window pane: light passes through unbent.
    pub thin: bool,
    /// The surface is not there for an eye or a lamp behind it. Solid glass keeps both sides.
    pub single_sided: bool,
    /// From 0 to 1, the share of rays that meet the surface at all.
    pub opacity: f64,
    /// What the alpha of textures and vertex colours does.
    pub alpha_mode: AlphaMode,
    /// The surface shows the background, darkened by the shadows that fall on it.
    pub shadow_catcher: bool,
    /// Replaces the diffuse colour.
    pub pattern: Option<Pattern>,
    /// Tilts the shading normal.
    pub bumps: Option<Bumps>,
    /// Shades the surface in place of `shading`, `ambient`, `specular`, `shininess`, `reflect`,
    /// `mirror`, `transmit`, `fresnel` and `metallic`.
    pub classic: Option<Arc<Classic>>,
    /// Image textures.
    pub maps: Maps,
    /// A coat, sheen and the like, under [`Shading::Physical`].
    pub layers: Option<Arc<Layers>>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            diffuse: [0.8; 3],
            ambient: None,
            specular: [0.0; 3],
            shininess: 50.0,
            reflect: [0.0; 3],
            mirror: [0.0; 3],
            transmit: [0.0; 3],
            ior: 1.5,
            fresnel: Fresnel::Exact,
            emission: [0.0; 3],
            shading: None,
            roughness: 0.0,
            metallic: 0.0,
            absorption: None,
            thin: false,
            single_sided: false,
            opacity: 1.0,
            alpha_mode: AlphaMode::Opaque,
            shadow_catcher: false,
            pattern: None,
            bumps: None,
            classic: None,
            maps: Maps::default(),
            layers: None,
        }
    }
}

impl Material {
    /// A metallic-roughness material, as in glTF.
    pub fn physical(base_color: Color, metallic: f64, roughness: f64) -> Self {
        Self {
            diffuse: base_color,
            metallic,
            roughness,
            shading: Some(Shading::Physical),
            ..Self::default()
        }
    }

    /// Whether any light passes through the surface where rays meet it.
    pub(crate) fn lets_light_through(&self) -> bool {
        let Some(classic) = &self.classic else { return self.transmit != [0.0; 3] };
        let stops = self.pattern.iter().flat_map(|pattern| &pattern.ramp).flat_map(|r| r.iter());
        let mut shares = stops.flat_map(|stop| [stop.filter, stop.transmit]);
        [classic.filter, classic.transmit] != [0.0; 2]
            || self.alpha_mode == AlphaMode::Blend
            || shares.any(|share| share != 0.0)
    }

    /// The maps that are set, with those of the layers.
    pub(crate) fn textures(&self) -> impl Iterator<Item = &Texture> {
        self.maps.textures().chain(self.layers.iter().flat_map(|layers| layers.maps()).flatten())
    }
}

/// The model of highlights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// From the half vector.
    #[default]
    BlinnPhong,
    /// From the mirrored light.
    Phong,
    /// None: `specular` is added to `reflect`, as in Whitted's 1980 model.
    Whitted,
    /// glTF's metallic-roughness model. `specular`, `shininess`, `reflect` and `mirror` are unused.
    Physical,
    /// The diffuse colour and the emission as they are, whatever the light.
    Unlit,
}

/// The share of transmitted light that is reflected instead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fresnel {
    /// Fresnel's equations for unpolarised light.
    #[default]
    Exact,
    /// Schlick's approximation.
    Schlick,
    /// None, except under total internal reflection.
    None,
}

/// What the alpha of textures and vertex colours does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing; only `opacity` and the opacity map count.
    #[default]
    Opaque,
    /// It multiplies the opacity.
    Blend,
    /// As `Blend`, and then the surface is absent below this value and solid from it up.
    Mask(f64),
}

/// Beer's law: white light turns to `color` after `distance` inside the medium.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Absorption {
    /// What is left of white light.
    pub color: Color,
    /// In world units.
    pub distance: f64,
    /// Another law: light tends to `color`, and 1 / (1 + (length / `distance`)^power) of the
    /// difference is left.
    pub power: Option<f64>,
}

impl Absorption {
    /// White light turns to `color` after `distance`.
    pub fn new(color: Color, distance: f64) -> Self {
        Self { color, distance, power: None }
    }
}

/// Smooth random dents in the shading normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bumps {
    /// About the steepest slope.
    pub strength: f64,
    /// Width of a dent, in the shape's own space.
    pub size: f64,
}

impl Bumps {
    /// Dents of this slope and width.
    pub fn new(strength: f64, size: f64) -> Self {
        Self { strength, size }
    }
}

/// Image textures. Each multiplies the value that it is named after.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// sRGB, with alpha as [`Material::alpha_mode`] says.
    pub diffuse: Option<Texture>,
    /// sRGB.
    pub emission: Option<Texture>,
    /// sRGB; multiplies `specular`.
    pub specular: Option<Texture>,
    /// Linear: roughness in green, metallic in blue.
    pub metallic_roughness: Option<Texture>,
    /// Linear, in red: darkens ambient light, by [`Texture::strength`].
    pub occlusion: Option<Texture>,
    /// Linear, in red.
    pub transmit: Option<Texture>,
    /// Linear, in red.
    pub opacity: Option<Texture>,
    /// A tangent-space normal, green pointing up the picture, tilted by [`Texture::strength`].
    pub normal: Option<Texture>,
}
