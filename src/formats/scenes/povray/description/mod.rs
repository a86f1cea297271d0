//! What a scene has said once it has run: plain data in POV-Ray's own terms.

mod camera;
mod crossings;
mod gamma;
mod light;
mod mesh;
mod object;
mod pigment;
mod polygon;
mod sweep;
mod texture;

use glam::DVec3;

pub(crate) use self::camera::{Camera, Lens};
pub(crate) use self::crossings::Ray;
pub(crate) use self::gamma::Gamma;
pub(crate) use self::light::{Area, Beam, Light};
pub(crate) use self::mesh::{ABSENT, Face, Mesh};
pub(crate) use self::object::{Combination, Object, Operation, Shape};
pub(crate) use self::pigment::{Color, ImageMap, Map, Pattern, Pigment, Rule, Wave};
pub(crate) use self::polygon::polygon;
pub(crate) use self::sweep::{Curve, sweep};
pub(crate) use self::texture::{Finish, Interior, Layer, Normal, Texture};
use super::sources::{Lack, Spot};

pub(crate) struct Description {
    /// As the last `#version` left it.
    pub version: Option<f64>,
    pub gamma: Option<Gamma>,
    pub ambient_light: DVec3,
    pub max_trace_level: f64,
    pub adc_bailout: f64,
    /// The radiosity's `recursion_limit`.
    pub bounces: Option<f64>,
    pub camera: Camera,
    pub background: Option<(Color, Spot)>,
    pub sky: Option<Sky>,
    pub fogs: Vec<Fog>,
    /// Lights are objects too.
    pub objects: Vec<Object>,
    /// Those of the scene as a whole.
    pub lacks: Vec<Lack>,
}

impl Default for Description {
    fn default() -> Self {
        Self {
            version: None,
            gamma: None,
            ambient_light: DVec3::ONE,
            max_trace_level: 5.0,
            adc_bailout: 1.0 / 255.0,
            bounces: None,
            camera: Camera::default(),
            background: None,
            sky: None,
            fogs: Vec::new(),
            objects: Vec::new(),
            lacks: Vec::new(),
        }
    }
}

impl Description {
    /// Whether gamma, alpha and radiosity follow the rules of version 3.7.
    pub fn is_modern(&self) -> bool {
        self.version.is_some_and(|version| version > 3.699)
    }

    /// What the scene's colours are in. `None` takes them for the file's own values.
    pub fn working_gamma(&self) -> Option<Gamma> {
        self.gamma.or(self.is_modern().then_some(Gamma::Power(1.0)))
    }
}

/// A `sky_sphere`.
#[derive(Clone, Debug)]
pub(crate) struct Sky {
    /// The lowest first.
    pub pigments: Vec<Pigment>,
    pub emission: DVec3,
    pub at: Spot,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Fog {
    pub color: Color,
    pub distance: f64,
    pub is_ground: bool,
    pub offset: f64,
    pub altitude: f64,
    pub up: DVec3,
    pub lack: Option<Lack>,
    pub at: Spot,
}
