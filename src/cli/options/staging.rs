//! How a bare model is presented.

use std::convert::Infallible;
use std::path::PathBuf;

use super::values::{self, Words, one_of, word_for};
use crate::scene::Color;
use crate::{Axis, CameraChoice, LightChoice, MaterialPreset, Staging};

const AXES: Words<Axis> = &[
    ("x", Axis::X),
    ("y", Axis::Y),
    ("z", Axis::Z),
    ("-x", Axis::NegativeX),
    ("-y", Axis::NegativeY),
    ("-z", Axis::NegativeZ),
];

/// Azimuth and elevation.
const VIEWS: Words<[f64; 2]> = &[
    ("front", [0.0, 0.0]),
    ("back", [180.0, 0.0]),
    ("left", [-90.0, 0.0]),
    ("right", [90.0, 0.0]),
    ("top", [0.0, 90.0]),
    ("bottom", [0.0, -90.0]),
];

const MATERIALS: Words<MaterialPreset> = &[
    ("clay", MaterialPreset::Clay),
    ("plastic", MaterialPreset::Plastic),
    ("chrome", MaterialPreset::Chrome),
    ("gold", MaterialPreset::Gold),
    ("glass", MaterialPreset::Glass),
];

const LIGHTS: Words<LightChoice> =
    &[("auto", LightChoice::Auto), ("studio", LightChoice::Studio), ("file", LightChoice::File)];

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Staging a model")]
pub(super) struct StagingArgs {
    /// The model's axis that points up [default: z for STL, else y]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = one_of(AXES))]
    up: Option<Axis>,
    /// Look straight at one side
    #[arg(long, value_name = "SIDE", value_parser = one_of(VIEWS))]
    view: Option<[f64; 2]>,
    /// Degrees around the model: 0 is its front, 90 its right
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = values::number)]
    azimuth: Option<f64>,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    #[arg(value_parser = values::between(-90.0, 90.0))]
    elevation: Option<f64>,
    /// 2 shows the model twice as large
    #[arg(long, value_name = "FACTOR", value_parser = values::positive)]
    zoom: Option<f64>,
    /// Parallel rays instead of perspective
    #[arg(long)]
    orthographic: bool,
    /// A CSS name, '#rrggbb', or a grey level or R,G,B in linear light
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    background: Option<Color>,
    /// Replace all of the model's materials
    #[arg(long, value_name = "PRESET", value_parser = one_of(MATERIALS))]
    material: Option<MaterialPreset>,
    /// The colour of whatever has none of its own, and of a --material
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    color: Option<Color>,
    /// Leave out the ground that takes the model's shadow
    #[arg(long)]
    no_ground: bool,
    /// fit: frame everything, with strays and floors. NAME or a number from 0: that camera of the file
    #[arg(long, value_name = "auto|fit|NAME", value_parser = camera)]
    camera: Option<CameraChoice>,
    /// Whose lights shine on the model
    #[arg(long, value_name = "WHICH", value_parser = one_of(LIGHTS))]
    lights: Option<LightChoice>,
    /// Light the model by a panorama (HDR, EXR or an ordinary image), with its shadows
    #[arg(long, value_name = "FILE")]
    environment: Option<PathBuf>,
}

impl StagingArgs {
    pub fn staging(&self) -> Staging {
        let mut staging = Staging::default();
        staging.up = self.up;
        staging.azimuth = self.azimuth.or(self.view.map(|[azimuth, _]| azimuth));
        staging.elevation = self.elevation.or(self.view.map(|[_, elevation]| elevation));
        staging.zoom = self.zoom.unwrap_or(staging.zoom);
        staging.orthographic = self.orthographic;
        staging.background = self.background;
        staging.material = self.material;
        staging.color = self.color;
        staging.ground = !self.no_ground;
        staging.camera = self.camera.clone().unwrap_or(staging.camera);
        staging.lights = self.lights.unwrap_or(staging.lights);
        staging.environment.clone_from(&self.environment);
        staging
    }

    /// Every choice, in a form that no compiler changes.
    pub fn describe(&self) -> serde_json::Value {
        // Naming every field makes a new option a compile error until it is thought about here.
        let Self {
            up: _,
            view: _,
            azimuth: _,
            elevation: _,
            zoom: _,
            orthographic: _,
            background: _,
            material: _,
            color: _,
            no_ground: _,
            camera: _,
            lights: _,
            environment,
        } = self;
        let Staging {
            up,
            azimuth,
            elevation,
            zoom,
            orthographic,
            background,
            material,
            color,
            ground,
            camera,
            lights,
            ..
        } = self.staging();
        let camera = match &camera {
            CameraChoice::Fit => "fit",
            CameraChoice::File(name) => name,
            _ => "auto",
        };
        let up = up.map(|axis| word_for(AXES, &axis));
        let material = material.map(|preset| word_for(MATERIALS, &preset));
        let lights = word_for(LIGHTS, &lights);
        let always = serde_json::json!([
            up,
            azimuth,
            elevation,
            zoom,
            orthographic,
            background,
            material,
            ground,
            camera,
            lights
        ]);
        // Without these, parts keep the fingerprints that earlier releases gave them. The
        // panorama's contents are among the input's files.
        match (color, environment) {
            (None, None) => always,
            _ => serde_json::json!([always, color, environment.is_some()]),
        }
    }
}

fn camera(text: &str) -> Result<CameraChoice, Infallible> {
    Ok(match text {
        "auto" => CameraChoice::Auto,
        "fit" => CameraChoice::Fit,
        _ => CameraChoice::File(text.to_owned()),
    })
}
