//! The point of view.

use super::Vector;

/// The point of view.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the eye is.
    pub position: Vector,
    /// The point at the centre of the picture.
    pub look_at: Vector,
    /// Points up in the picture. Another is chosen if it lies along the view.
    pub up: Vector,
    /// How much is in view.
    pub projection: Projection,
    /// The picture's whole width and height as vectors at `look_at`, to the right and upwards.
    /// They take the place of `up` and of the projection's size, and may stretch, shear or mirror
    /// the picture. Under the wide projections, their lengths are arcs about the eye.
    pub screen: Option<[Vector; 2]>,
    /// Moves the view to the right and up, by these shares of the picture, without turning it.
    pub shift: [f64; 2],
    /// Diameter of the lens. Above 0, what is out of focus is blurred.
    pub aperture: f64,
    /// Distance of the sharp plane. `None` is the distance to `look_at`.
    pub focus_distance: Option<f64>,
    /// Eye rays start this far ahead of the camera.
    pub near: f64,
    /// Where the camera is when the shutter closes, if it moves.
    pub motion: Option<CameraPose>,
}

impl Camera {
    /// A still pinhole camera with a 40 degree view and Y up.
    pub fn new(position: Vector, look_at: Vector) -> Self {
        Self {
            position,
            look_at,
            up: [0.0, 1.0, 0.0],
            projection: Projection::Perspective(40.0),
            screen: None,
            shift: [0.0; 2],
            aperture: 0.0,
            focus_distance: None,
            near: 0.0,
            motion: None,
        }
    }
}

impl Default for Camera {
    fn default() -> Self {
        Self::new([0.0, 1.0, 5.0], [0.0; 3])
    }
}

/// Where a camera is and where it looks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CameraPose {
    /// Where the eye is.
    pub position: Vector,
    /// The point at the centre of the picture.
    pub look_at: Vector,
    /// Points up in the picture.
    pub up: Vector,
}

impl CameraPose {
    /// A pose from its three parts.
    pub fn new(position: Vector, look_at: Vector, up: Vector) -> Self {
        Self { position, look_at, up }
    }
}

/// How much a camera has in view. The width follows from the picture's shape.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// The vertical angle from edge to edge.
    Perspective(f64),
    /// The vertical angle between the centres of the outermost pixels, as NFF defines it.
    PerspectiveAcrossCenters(f64),
    /// Parallel rays over this height.
    Orthographic(f64),
    /// Longitude runs across the picture, and this much latitude up it.
    Panoramic(f64),
    /// The angle from the axis grows evenly from the centre, to this much from edge to edge
    /// vertically.
    Fisheye(f64),
}
