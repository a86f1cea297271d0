//! Lights.

use super::{Color, Vector};

/// A light. It is not itself visible.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Where the light comes from.
    pub source: LightSource,
    /// Multiplied by `intensity`, this is what a white surface that faces the light shows.
    pub color: Color,
    /// Scales `color`.
    pub intensity: f64,
    /// How the light weakens with distance. A directional light never does.
    pub falloff: Falloff,
    /// A further law by which a light that has a position weakens.
    pub attenuation: Option<Attenuation>,
    /// The distance at which a light that has a position has faded to nothing.
    pub range: Option<f64>,
    /// Confines a light that has a position to a cone.
    pub spot: Option<Spot>,
    /// Whether objects block this light.
    pub shadows: bool,
    /// For a directional light, a point of the plane across it behind which nothing casts a shadow.
    pub shadow_start: Option<Vector>,
    /// Whether it makes highlights.
    pub highlights: bool,
    /// A rectangle shades from its centre, and only its shadow rays go to all of it.
    pub centered: bool,
    /// A rectangle is this many points along each edge, in the middles of equal cells.
    pub grid: Option<[u32; 2]>,
}

impl Light {
    /// A white light at a point.
    pub fn point(position: Vector) -> Self {
        Self::ball(position, 0.0)
    }

    /// A white ball of light, which casts soft shadows.
    pub fn ball(position: Vector, radius: f64) -> Self {
        Self::from_source(LightSource::Ball { position, radius })
    }

    /// White light that travels along `direction`.
    pub fn directional(direction: Vector) -> Self {
        Self::sun(direction, 0.0)
    }

    /// A directional light whose disc is `angle` degrees across, which casts soft shadows.
    pub fn sun(direction: Vector, angle: f64) -> Self {
        Self::from_source(LightSource::Sun { direction, angle })
    }

    /// A white parallelogram of light, centred on `position`, which shines every way.
    pub fn rectangle(position: Vector, edges: [Vector; 2]) -> Self {
        Self::from_source(LightSource::Rectangle { position, edges })
    }

    fn from_source(source: LightSource) -> Self {
        Self {
            source,
            color: [1.0; 3],
            intensity: 1.0,
            falloff: Falloff::None,
            attenuation: None,
            range: None,
            spot: None,
            shadows: true,
            shadow_start: None,
            highlights: true,
            centered: false,
            grid: None,
        }
    }
}

/// The share of a light that is left at this share of its range, by the curve that glTF recommends.
pub(crate) fn left_in_range(share: f64) -> f64 {
    1.0 - share.min(1.0).powi(4)
}

/// Where light comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightSource {
    /// A ball, or a point.
    #[non_exhaustive]
    Ball {
        /// The centre.
        position: Vector,
        /// 0 for a point.
        radius: f64,
    },
    /// Something infinitely far away.
    #[non_exhaustive]
    Sun {
        /// The way the light travels.
        direction: Vector,
        /// Apparent diameter in degrees; 0 for sharp shadows.
        angle: f64,
    },
    /// A parallelogram.
    #[non_exhaustive]
    Rectangle {
        /// The centre.
        position: Vector,
        /// Two whole sides.
        edges: [Vector; 2],
    },
}

/// How light weakens with distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Falloff {
    /// It does not.
    #[default]
    None,
    /// It is divided by the distance squared.
    InverseSquare,
}

/// Light at a distance d is divided by `constant + linear d + quadratic d^power`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attenuation {
    /// The divisor at the light.
    pub constant: f64,
    /// Times the distance.
    pub linear: f64,
    /// Times the distance to the `power`.
    pub quadratic: f64,
    /// Above 0.
    pub power: f64,
}

impl Attenuation {
    /// With the power 2.
    pub fn new(constant: f64, linear: f64, quadratic: f64) -> Self {
        Self { constant, linear, quadratic, power: 2.0 }
    }
}

/// The cone of a spot light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// The cone's axis, the way the light travels.
    pub direction: Vector,
    /// Degrees from the axis within which the light is full.
    pub inner_angle: f64,
    /// Degrees from the axis beyond which there is none.
    pub outer_angle: f64,
    /// How the light fades between the two.
    pub edge: SpotEdge,
    /// The light is also multiplied by the cosine to the axis, to this power.
    pub exponent: f64,
}

impl Spot {
    /// A cone from its axis and its two half-angles.
    pub fn new(direction: Vector, inner_angle: f64, outer_angle: f64) -> Self {
        Self { direction, inner_angle, outer_angle, edge: SpotEdge::Squared, exponent: 0.0 }
    }
}

/// How a spot light fades, as t goes from 0 at its outer angle to 1 at its inner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpotEdge {
    /// t^2, with t linear in the cosine.
    #[default]
    Squared,
    /// 3 t^2 - 2 t^3, with t linear in the cosine.
    Smooth,
    /// t, linear in the angle.
    Linear,
}
