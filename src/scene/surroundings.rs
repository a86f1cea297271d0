//! What lies beyond and between the objects.

use std::sync::Arc;

use super::{Color, Panorama};

/// What lies beyond the objects.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surroundings {
    /// The colour of a ray that hits nothing, where there is no sky.
    pub background: Color,
    /// Ia, light that reaches every surface alike.
    pub ambient: Color,
    /// Takes the place of the background.
    pub sky: Option<Sky>,
    /// If false, the sky shows only in reflections, and the camera sees the background.
    pub show_sky: bool,
    /// How much of the light that the sky sheds on a surface is added to the ambient light.
    pub sky_light: f64,
}

impl Default for Surroundings {
    fn default() -> Self {
        Self { background: [0.0; 3], ambient: [0.1; 3], sky: None, show_sky: true, sky_light: 0.0 }
    }
}

/// A background that depends on direction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sky {
    /// Colours mixed linearly in the direction's y.
    #[non_exhaustive]
    Gradient {
        /// Straight up.
        zenith: Color,
        /// Level.
        horizon: Color,
        /// Straight down.
        nadir: Color,
    },
    /// A photograph of the surroundings.
    #[non_exhaustive]
    Environment {
        /// The photograph.
        image: Arc<Panorama>,
        /// Scales its light.
        intensity: f64,
        /// Degrees by which it is turned about Y.
        rotation: f64,
    },
}

impl Sky {
    /// A sky that shades from `horizon` up to `zenith` and down to `nadir`.
    pub fn gradient(zenith: Color, horizon: Color, nadir: Color) -> Self {
        Self::Gradient { zenith, horizon, nadir }
    }

    /// A panorama, scaled by `intensity` and turned by `rotation` degrees about Y.
    pub fn environment(image: Arc<Panorama>, intensity: f64, rotation: f64) -> Self {
        Self::Environment { image, intensity, rotation }
    }
}

/// Haze: a ray keeps exp(-length / distance) of its colour, and the rest is the fog's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// The colour that things fade to.
    pub color: Color,
    /// The length over which a ray keeps 1/e of its colour, at the height `base`.
    pub distance: f64,
    /// The rise over which the fog thins by a factor of e. `None` is uniform fog.
    pub height: Option<f64>,
    /// The y at which `distance` holds.
    pub base: f64,
}

impl Fog {
    /// Uniform fog.
    pub fn new(color: Color, distance: f64) -> Self {
        Self { color, distance, height: None, base: 0.0 }
    }
}
