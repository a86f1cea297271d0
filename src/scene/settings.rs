//! Settings of the picture and of the tracing.

use serde::{Deserialize, Serialize};

use super::Shading;

/// Size, sampling and encoding of the picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ImageSettings {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Eye rays for each pixel.
    pub samples: Samples,
    /// How hard [`Samples::Auto`] tries.
    pub quality: Quality,
    /// Under [`Samples::Auto`], smooths the noise of soft shadows, occlusion, gloss and bounces,
    /// which then need fewer samples.
    pub denoise: bool,
    /// Chooses among equally good sets of samples.
    pub seed: u32,
    /// How linear light becomes the values of an 8- or 16-bit file.
    pub encoding: Encoding,
    /// Light is raised to this power after the tone curve and before the encoding.
    pub gamma: f64,
    /// Values are rounded down to the file's levels, not to the nearest.
    pub round_down: bool,
    /// In stops: each one doubles the light.
    pub exposure: f64,
    /// Applied after the exposure and before the encoding.
    pub tone_curve: ToneCurve,
    /// Alpha instead of the background.
    pub transparent: bool,
    /// The background that is seen through refracting surfaces becomes alpha too.
    pub transparent_glass: bool,
    /// Dark lines along silhouettes and creases.
    pub edges: bool,
}

impl Default for ImageSettings {
    fn default() -> Self {
        Self {
            size: [1280, 720],
            samples: Samples::Auto,
            quality: Quality::Normal,
            denoise: true,
            seed: 0,
            encoding: Encoding::Srgb,
            gamma: 1.0,
            round_down: false,
            exposure: 0.0,
            tone_curve: ToneCurve::None,
            transparent: false,
            transparent_glass: false,
            edges: false,
        }
    }
}

/// Eye rays for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Samples {
    /// A few everywhere, and more at edges and in noise.
    Auto,
    /// This many everywhere. One is a ray through the pixel's centre.
    Count(u32),
}

/// A trade of time against noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Quality {
    /// For a quick look.
    Draft,
    /// No visible noise in most pictures.
    #[default]
    Normal,
    /// For print.
    Best,
}

/// How linear light becomes the values of an 8- or 16-bit file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Encoding {
    /// The sRGB transfer function.
    #[default]
    Srgb,
    /// Values as they are.
    Linear,
    /// Values as they are, in a file that is marked as sRGB: the colours were chosen for a screen.
    Direct,
}

/// What happens to light brighter than white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ToneCurve {
    /// It is clamped.
    #[default]
    None,
    /// Colours up to 0.8 stay as they are; brighter ones roll off smoothly towards white.
    Soft,
}

/// How far the ray tree is followed, and which effects are on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderSettings {
    /// The eye ray is depth 1. At most 64.
    pub max_depth: u32,
    /// A ray beyond `max_depth` sees the background or the sky, not black.
    pub background_at_max_depth: bool,
    /// Passing straight through a partly opaque surface adds to a ray's depth.
    pub walls_add_depth: bool,
    /// A ray that has passed this many partly opaque surfaces meets no more of them.
    /// At most 64, and only without `bounces`.
    pub max_walls: Option<u32>,
    /// A ray whose weight is below this in every channel is not traced.
    pub min_weight: f64,
    /// What stops light on its way to a surface.
    pub shadows: Shadows,
    /// For materials that name none.
    pub shading: Shading,
    /// Ambient light is blocked by anything nearer than this. 0 turns occlusion off.
    pub occlusion: f64,
    /// Takes the place of `occlusion` on shadow catchers.
    pub catcher_occlusion: Option<f64>,
    /// How many times light may bounce between diffuse surfaces.
    pub bounces: u32,
    /// Whether roughness scatters reflected and refracted rays.
    pub gloss: bool,
    /// Even the roughest metal reflects objects, and not only the sky.
    pub trace_rough_metal: bool,
}

impl Default for RenderSettings {
    fn default() -> Self {
        Self {
            max_depth: 12,
            background_at_max_depth: false,
            walls_add_depth: false,
            max_walls: None,
            min_weight: 0.002,
            shadows: Shadows::Tinted,
            shading: Shading::BlinnPhong,
            occlusion: 0.0,
            catcher_occlusion: None,
            bounces: 0,
            gloss: true,
            trace_rough_metal: false,
        }
    }
}

/// What stops light on its way to a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shadows {
    /// Each transmitting surface on the straight way filters the light.
    #[default]
    Tinted,
    /// Any surface blocks it.
    Opaque,
    /// Nothing does.
    Off,
}
