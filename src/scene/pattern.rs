//! Colours that depend on a point in space.

use std::sync::Arc;

use super::{Bitmap, Color, Transform};

/// Colours chosen by position in the shape's own space, so that they move with the shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// The rule that mixes the colours.
    pub kind: PatternKind,
    /// The colours at mix 0 and mix 1.
    pub colors: [Color; 2],
    /// Takes the place of `colors`: one stop or more, in the order of their positions.
    pub ramp: Option<Arc<[ColorStop]>>,
    /// Takes the place of the rule and its colours.
    pub image: Option<Arc<ProjectedImage>>,
    /// Places the pattern, whose features are one unit in size, in the shape's space.
    pub transform: Transform,
}

impl Pattern {
    /// A pattern whose features are `size` across.
    pub fn new(kind: PatternKind, colors: [Color; 2], size: f64) -> Self {
        Self { kind, colors, ramp: None, image: None, transform: Transform::scale([size; 3]) }
    }
}

/// The rule of a [`Pattern`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternKind {
    /// Unit cubes; the one from the origin to (1, 1, 1) has the first colour.
    Checker,
    /// Unit slabs along X; the one from 0 to 1 has the first colour.
    Stripes,
    /// The first colour up to y = 0, shading into the second at y = 1.
    Gradient,
    /// Turbulent veins of the second colour across X.
    Marble,
    /// Uneven rings around the Y axis.
    Wood,
    /// The gradient from y = 0 to 1, over and over.
    Sawtooth,
    /// Smooth random blotches.
    Noise,
}

/// A colour of a ramp. Between two stops all is mixed linearly, and past the ends it stays.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColorStop {
    /// The pattern's mix at which it holds. Two stops at one position make a sharp step.
    pub position: f64,
    /// The colour there.
    pub color: Color,
    /// Is added to [`Classic::filter`](super::Classic::filter).
    pub filter: f64,
    /// Is added to [`Classic::transmit`](super::Classic::transmit).
    pub transmit: f64,
}

impl ColorStop {
    /// An opaque stop.
    pub fn new(position: f64, color: Color) -> Self {
        Self { position, color, filter: 0.0, transmit: 0.0 }
    }
}

/// An image that fills the space of a [`Pattern`], whatever the surface's own coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProjectedImage {
    /// With alpha as [`Material::alpha_mode`](super::Material::alpha_mode) says.
    pub image: Arc<Bitmap>,
    /// How a point becomes a place in the image.
    pub projection: ImageProjection,
    /// For a volume, how many slices lie one below the other in the image.
    pub layers: u32,
    /// If false, the bytes are proportional to light.
    pub srgb: bool,
    /// Show texels as squares instead of blending them.
    pub nearest: bool,
    /// The image does not repeat. Beyond it, the colour is white and alpha is 0.
    pub once: bool,
    /// The centres of the outermost texels lie at 0 and 1, and no seam is blended.
    pub edge_to_edge: bool,
    /// In a view that is not orthographic, the image is blurred by this share of the way to its
    /// mean, for each unit of length from the eye. A volume never is.
    pub blur: f64,
    /// Multiplies u and v.
    pub tiles: [f64; 2],
    /// Is then added to them.
    pub offset: [f64; 2],
}

impl ProjectedImage {
    /// An sRGB image that repeats.
    pub fn new(image: Arc<Bitmap>, projection: ImageProjection) -> Self {
        Self {
            image,
            projection,
            layers: 1,
            srgb: true,
            nearest: false,
            once: false,
            edge_to_edge: false,
            blur: 0.0,
            tiles: [1.0; 2],
            offset: [0.0; 2],
        }
    }
}

/// How a point becomes a place in an image: u from its left to its right, and v from its bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageProjection {
    /// u is x, and v is y.
    Planar,
    /// u goes once around the Y axis, from +X towards +Z, and v is y.
    Cylindrical,
    /// u is the same, and v goes from the lower pole to the upper.
    Spherical,
    /// The unit cube holds the texels in their stored order: along x, then y, then z.
    Volume,
}
