//! What lies beyond and between the objects.

use std::sync::Arc;

use super::{Color, Panorama, Pattern, Vector};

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
    /// Objects block the light of the sky, so a sun in it casts shadows and makes highlights.
    pub sky_shadows: bool,
}

impl Default for Surroundings {
    fn default() -> Self {
        Self {
            background: [0.0; 3],
            ambient: [0.1; 3],
            sky: None,
            show_sky: true,
            sky_light: 0.0,
            sky_shadows: false,
        }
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
    /// See [`Sky::pattern`] and [`Sky::backdrop`].
    #[non_exhaustive]
    Pattern {
        /// In the scene's space.
        pattern: Arc<Pattern>,
        /// It is looked up where a ray starts, not at its direction.
        at_origin: bool,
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

    /// A pattern, as it lies on the unit sphere of directions.
    pub fn pattern(pattern: Pattern) -> Self {
        Self::Pattern { pattern: Arc::new(pattern), at_origin: false }
    }

    /// A pattern, as it is where each ray starts: a background for parallel rays. It sheds no light.
    pub fn backdrop(pattern: Pattern) -> Self {
        Self::Pattern { pattern: Arc::new(pattern), at_origin: true }
    }
}

/// Haze: a ray keeps a share of its colour, and the rest is the fog's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// The colour that things fade to.
    pub color: Color,
    /// How the share falls with the ray's length.
    pub kind: FogKind,
    /// The length that makes x 1, at the height `base`.
    pub distance: f64,
    /// This much of each ray's length is free of fog.
    pub start: f64,
    /// The rise over which the fog thins by a factor of e. `None` is uniform fog.
    pub height: Option<f64>,
    /// The height at which `distance` holds.
    pub base: f64,
    /// The direction in which heights are measured.
    pub up: Vector,
    /// The length of a ray of depth 1 is measured along the camera's axis.
    pub by_depth: bool,
    /// A ray that hits nothing has no fog.
    pub keeps_background: bool,
    /// The least share that a ray keeps.
    pub transmit: f64,
    /// How far what it keeps is tinted by the fog's colour.
    pub filter: f64,
}

impl Fog {
    /// Uniform fog, in which a ray keeps exp(-length / distance) of its colour.
    pub fn new(color: Color, distance: f64) -> Self {
        Self {
            color,
            kind: FogKind::Exponential,
            distance,
            start: 0.0,
            height: None,
            base: 0.0,
            up: [0.0, 1.0, 0.0],
            by_depth: false,
            keeps_background: false,
            transmit: 0.0,
            filter: 0.0,
        }
    }
}

/// The share of its colour that a ray keeps, where x is its length over the fog's `distance`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FogKind {
    /// exp(-x).
    #[default]
    Exponential,
    /// exp(-x^2).
    Squared,
    /// 1 - x, down to 0.
    Linear,
    /// exp(-x), in fog that is uniform up to `base`, and at h times `height` above that is
    /// 1 / (1 + h^2) as dense.
    Ground,
}
