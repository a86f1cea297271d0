//! The choices that a user has in staging a model.

use std::path::PathBuf;

use crate::scene::Color;
use crate::scene::preset::MaterialPreset;
use crate::{Error, Result};

/// How a bare model is presented. `docs/models.md` describes the result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Staging {
    /// The axis of the model that points up. `None` follows the file and its format.
    pub up: Option<Axis>,
    /// Degrees around the model: 0 looks at its front (from +Z), and 90 from +X.
    pub azimuth: Option<f64>,
    /// Degrees above the horizon, from -90 to 90.
    pub elevation: Option<f64>,
    /// Magnifies the view: 2 shows the model twice as large.
    pub zoom: f64,
    /// Parallel rays instead of perspective.
    pub orthographic: bool,
    /// The colour behind the model.
    pub background: Option<Color>,
    /// Replaces all of the model's materials.
    pub material: Option<MaterialPreset>,
    /// The colour of whatever has no material or colour of its own, and of a preset.
    pub color: Option<Color>,
    /// Whether the model casts its shadow on a ground.
    pub ground: bool,
    /// Which camera is used.
    pub camera: CameraChoice,
    /// Which lights are used.
    pub lights: LightChoice,
    /// A panorama that lights the model and casts its shadows, in place of the studio.
    pub environment: Option<PathBuf>,
}

impl Default for Staging {
    fn default() -> Self {
        Self {
            up: None,
            azimuth: None,
            elevation: None,
            zoom: 1.0,
            orthographic: false,
            background: None,
            material: None,
            color: None,
            ground: true,
            camera: CameraChoice::Auto,
            lights: LightChoice::Auto,
            environment: None,
        }
    }
}

impl Staging {
    pub(super) fn check(&self) -> Result<()> {
        let fault = if !(self.zoom > 0.0 && self.zoom.is_finite()) {
            "the zoom must be a number above 0"
        } else if self.azimuth.is_some_and(|degrees| !degrees.is_finite()) {
            "the azimuth must be a finite number"
        } else if self.elevation.is_some_and(|degrees| !(-90.0..=90.0).contains(&degrees)) {
            "the elevation must be from -90 to 90 degrees"
        } else if self.background.iter().flatten().any(|&v| v < 0.0 || !v.is_finite()) {
            "the background must be a colour with no negative or infinite part"
        } else if self.color.iter().flatten().any(|share| !(0.0..=1.0).contains(share)) {
            "each part of the model's colour must be from 0 to 1"
        } else if self.sets_view() && matches!(self.camera, CameraChoice::File(_)) {
            "a camera of the file cannot be given an azimuth, an elevation or another projection"
        } else if self.environment.is_some() && self.lights != LightChoice::Auto {
            "an environment takes the place of the studio's lights and the file's, so choose one"
        } else {
            return Ok(());
        };
        Err(Error::input(fault))
    }

    /// Whether the view is left to the model: to its cameras, or to its being a room.
    pub(super) fn takes_own_camera(&self) -> bool {
        !self.sets_view() && self.camera == CameraChoice::Auto
    }

    fn sets_view(&self) -> bool {
        self.azimuth.is_some() || self.elevation.is_some() || self.orthographic
    }
}

/// A direction along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// +X.
    X,
    /// +Y.
    Y,
    /// +Z.
    Z,
    /// -X.
    NegativeX,
    /// -Y.
    NegativeY,
    /// -Z.
    NegativeZ,
}

/// Which camera looks at a model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CameraChoice {
    /// The file's first camera that shows the model well, unless another view is asked for.
    /// Else one that is fitted around the subject, without strays, floors and backdrops.
    #[default]
    Auto,
    /// One that is fitted around all of the model that can be seen, from outside.
    Fit,
    /// The file's camera with this name, or this index counted from 0.
    File(String),
}

/// Which lights shine on a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LightChoice {
    /// The file's lights over a dimmed studio, or the studio if the file has none.
    #[default]
    Auto,
    /// The studio alone.
    Studio,
    /// The file's lights and glowing surfaces alone.
    File,
}
