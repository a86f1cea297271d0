//! The options that decide what is in the picture, and so all that `render` and `trace` share.

use std::path::Path;

use super::staging::StagingArgs;
use super::values::{self, Words, one_of, word_for};
use crate::cli::input;
use crate::scene::{Quality, Samples, ToneCurve};
use crate::{Document, LoadOptions, Result, Scene, limits};

const QUALITIES: Words<Quality> =
    &[("draft", Quality::Draft), ("normal", Quality::Normal), ("best", Quality::Best)];

const TONE_CURVES: Words<ToneCurve> = &[("none", ToneCurve::None), ("soft", ToneCurve::Soft)];

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Picture (each overrides the scene)")]
pub(in crate::cli) struct SceneArgs {
    /// Width and height in pixels; one number is a square
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,
    /// Eye rays a pixel; auto spends them at edges and in noise
    #[arg(long, value_name = "N|auto", value_parser = values::samples)]
    samples: Option<Samples>,
    /// Time against noise
    #[arg(long, value_parser = one_of(QUALITIES))]
    quality: Option<Quality>,
    /// With auto samples, take more of them instead of smoothing the noise
    #[arg(long)]
    no_denoise: bool,
    /// Choose another set of samples
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Depth of the ray tree; the eye ray is depth 1
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::RAY_DEPTH)))]
    max_depth: Option<u32>,
    /// Rays of less weight are not traced
    #[arg(long, value_name = "X", value_parser = values::between(0.0, 1.0))]
    min_weight: Option<f64>,
    /// Each stop doubles the light
    #[arg(long, value_name = "STOPS", allow_negative_numbers = true)]
    #[arg(value_parser = values::between(-64.0, 64.0))]
    exposure: Option<f64>,
    /// none clamps light above white, soft rolls it off
    #[arg(long, value_name = "CURVE", value_parser = one_of(TONE_CURVES))]
    tone_curve: Option<ToneCurve>,
    /// Alpha instead of the background
    #[arg(long)]
    pub transparent: bool,
    /// Dark lines along silhouettes and creases, as in a manual
    #[arg(long)]
    edges: bool,
    /// Override any key of the scene file, as in camera.fov=30; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::assignment)]
    set: Vec<(String, String)>,
    /// Open side files only inside the input's folder
    #[arg(long)]
    pub confine: bool,
    /// The input's format, if its name and contents do not tell
    #[arg(long, value_name = "NAME", value_parser = input::formats(), ignore_case = true)]
    pub input_format: Option<String>,
    /// Show the texels of models' textures as squares, for pixel art
    #[arg(long)]
    nearest: bool,
    /// One of a glTF file's material variants, which `info` lists
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,

    #[command(flatten)]
    staging: StagingArgs,

    /// One full turn of the model or scene in this many frames
    #[arg(long, value_name = "FRAMES", help_heading = "Animation")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::FRAMES)))]
    pub turntable: Option<u32>,
    /// Frames a second [default: the scene's, or 24]
    #[arg(long, value_name = "N", help_heading = "Animation", value_parser = values::positive)]
    fps: Option<f64>,
    /// The share of a frame for which the shutter is open; above 0, motion is blurred
    #[arg(long, value_name = "SHARE", help_heading = "Animation")]
    #[arg(value_parser = values::between(0.0, 1.0))]
    shutter: Option<f64>,
}

impl SceneArgs {
    pub fn open(&self, input: &Path) -> Result<Document> {
        input::open(input, &self.load_options())
    }

    pub fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.size = self.size;
        options.quality = self.quality;
        options.overrides = self.set.clone();
        if self.transparent {
            // The staging has to know.
            options.overrides.push(("image.transparent".into(), "true".into()));
        }
        options.confine = self.confine;
        options.staging = self.staging.staging();
        options.turntable = self.turntable;
        options.frames_per_second = self.fps;
        options.shutter = self.shutter;
        options.input_format.clone_from(&self.input_format);
        options.nearest = self.nearest;
        options.variant.clone_from(&self.variant);
        options
    }

    /// One frame, or with `None` the still, of a document that [`open`](Self::open) gave.
    pub fn scene(&self, document: &Document, frame: Option<u32>) -> Result<Scene> {
        let mut scene = frame.map_or_else(|| document.scene(), |number| document.frame(number))?;
        let Scene { image, render, .. } = &mut scene;
        image.samples = self.samples.unwrap_or(image.samples);
        image.seed = self.seed.unwrap_or(image.seed);
        image.exposure = self.exposure.unwrap_or(image.exposure);
        image.tone_curve = self.tone_curve.unwrap_or(image.tone_curve);
        image.edges |= self.edges;
        image.denoise &= !self.no_denoise;
        render.max_depth = self.max_depth.unwrap_or(render.max_depth);
        render.min_weight = self.min_weight.unwrap_or(render.min_weight);
        Ok(scene)
    }

    /// All that these options do to `scene`, in a form that no compiler changes. Settings are
    /// taken from the scene, so that an option which repeats the file's value makes no difference.
    pub fn describe(&self, scene: &Scene) -> serde_json::Value {
        // Naming every field makes a new option a compile error until it is thought about here.
        let Self {
            size: _,
            samples: _,
            quality: _,
            no_denoise: _,
            seed: _,
            max_depth: _,
            min_weight: _,
            exposure: _,
            tone_curve: _,
            transparent: _,
            edges: _,
            confine: _,
            input_format,
            nearest,
            variant,
            set,
            staging,
            turntable,
            fps,
            shutter,
        } = self;
        let Scene { image, render, .. } = scene;
        let samples = match image.samples {
            Samples::Count(count) => Some(count),
            _ => None,
        };
        serde_json::json!([
            [image.size, samples, word_for(QUALITIES, &image.quality), image.seed],
            [image.exposure, word_for(TONE_CURVES, &image.tone_curve), image.transparent],
            [render.max_depth, render.min_weight],
            set,
            staging.describe(),
            [turntable, fps, shutter],
            [input_format, nearest, variant, image.edges, image.denoise],
        ])
    }
}
