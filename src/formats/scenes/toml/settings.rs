//! The tables `image`, `render`, `world`, `fog` and `animation`. Each changes only what it names.

use super::pattern::PatternTable;
use super::read::{At, MainKey, Short, Table, assign, table};
use super::side_files::SideFiles;
use super::source::Checked;
use super::values::{
    Color, Direction, NotNegative, Positive, Real, Sampling, Share, Stops, Whole, Word, words,
};
use crate::limits;
use crate::scene::validate::check_image;
use crate::scene::{
    Encoding, Fog, FogKind, ImageSettings, Quality, RenderSettings, Shading, Shadows, Sky,
    Surroundings, ToneCurve,
};

words!(Encoding: "srgb" Srgb, "linear" Linear, "direct" Direct);
words!(FogKind: "exponential" Exponential, "squared" Squared, "linear" Linear, "ground" Ground);
words!(Quality: "draft" Draft, "normal" Normal, "best" Best);
words!(ToneCurve: "none" None, "soft" Soft);
words!(Shadows: "tinted" Tinted, "opaque" Opaque, "off" Off);
words!(Shading: "blinn-phong" BlinnPhong, "phong" Phong, "whitted" Whitted, "physical" Physical,
    "unlit" Unlit);

table! {
    /// Size, sampling and encoding of the picture.
    ImageTable {
        /// Width and height in pixels.
        size: Option<[Whole<1, { limits::PICTURE_SIDE }>; 2]>,
        /// Eye rays for each pixel; 1 is one ray through the pixel's centre.
        samples: Option<Sampling>,
        /// How hard `samples = "auto"` tries.
        quality: Option<Word<Quality>>,
        /// Whether `samples = "auto"` smooths the noise of soft shadows, occlusion, gloss and bounces.
        denoise: Option<bool>,
        /// Chooses among equally good sets of samples.
        seed: Option<Whole<0, { u32::MAX }>>,
        /// How linear light becomes the values of an 8- or 16-bit file.
        encoding: Option<Word<Encoding>>,
        /// Light is raised to this power before the encoding.
        gamma: Option<Positive>,
        /// Values are rounded down to the file's levels, not to the nearest.
        round_down: Option<bool>,
        /// In stops: each one doubles the light.
        exposure: Option<Stops>,
        /// What happens to light brighter than white.
        tone_curve: Option<Word<ToneCurve>>,
        /// Alpha instead of the background.
        transparent: Option<bool>,
        /// The background that is seen through glass becomes alpha too.
        transparent_glass: Option<bool>,
        /// Dark lines along silhouettes and creases.
        edges: Option<bool>,
    }
}

impl ImageTable {
    pub fn apply(&self, image: &mut ImageSettings) -> Checked<()> {
        assign(&mut image.size, self.size.map(|size| size.map(u32::from)));
        assign(&mut image.samples, self.samples.map(|sampling| sampling.0));
        assign(&mut image.quality, self.quality);
        assign(&mut image.denoise, self.denoise);
        assign(&mut image.seed, self.seed);
        assign(&mut image.encoding, self.encoding);
        assign(&mut image.gamma, self.gamma);
        assign(&mut image.round_down, self.round_down);
        assign(&mut image.exposure, self.exposure);
        assign(&mut image.tone_curve, self.tone_curve);
        assign(&mut image.transparent, self.transparent);
        assign(&mut image.transparent_glass, self.transparent_glass);
        assign(&mut image.edges, self.edges);
        self.check("image", check_image(image))
    }
}

table! {
    /// How far the ray tree is followed, and which effects are on.
    RenderTable {
        /// The eye ray is depth 1.
        max_depth: Option<Whole<1, { limits::RAY_DEPTH }>>,
        /// A ray beyond `max_depth` sees the background, not black.
        background_at_max_depth: Option<bool>,
        /// Passing straight through a partly opaque surface adds to a ray's depth.
        walls_add_depth: Option<bool>,
        /// A ray that has passed this many partly opaque surfaces meets no more of them.
        max_walls: Option<Whole<0, { limits::RAY_DEPTH }>>,
        /// A ray whose weight is below this in every channel is not traced.
        min_weight: Option<NotNegative>,
        /// What stops light on its way to a surface.
        shadows: Option<Word<Shadows>>,
        /// For materials that name none.
        shading: Option<Word<Shading>>,
        /// Ambient light is blocked by anything nearer than this; 0 turns occlusion off.
        occlusion: Option<NotNegative>,
        /// Takes the place of `occlusion` on shadow catchers.
        catcher_occlusion: Option<NotNegative>,
        /// How many times light may bounce between diffuse surfaces.
        bounces: Option<Whole<0, { limits::RAY_DEPTH }>>,
        /// Whether roughness scatters reflected and refracted rays.
        gloss: Option<bool>,
        /// Whether even the roughest metal reflects objects, and not only the sky.
        trace_rough_metal: Option<bool>,
    }
}

impl RenderTable {
    pub fn apply(&self, render: &mut RenderSettings) {
        assign(&mut render.max_depth, self.max_depth);
        assign(&mut render.background_at_max_depth, self.background_at_max_depth);
        assign(&mut render.walls_add_depth, self.walls_add_depth);
        assign(&mut render.max_walls, self.max_walls.map(u32::from));
        assign(&mut render.min_weight, self.min_weight);
        assign(&mut render.shadows, self.shadows);
        assign(&mut render.shading, self.shading);
        assign(&mut render.occlusion, self.occlusion);
        if self.occlusion.is_some() {
            // Whatever a stage had set up.
            render.catcher_occlusion = None;
        }
        assign(&mut render.catcher_occlusion, self.catcher_occlusion.map(f64::from));
        assign(&mut render.trace_rough_metal, self.trace_rough_metal);
        assign(&mut render.bounces, self.bounces);
        assign(&mut render.gloss, self.gloss);
    }
}

table! {
    /// What lies beyond the objects.
    WorldTable {
        /// The colour of a ray that hits nothing.
        background: Option<Color>,
        /// Light that reaches every surface alike.
        ambient: Option<Color>,
        /// A gradient in place of the background.
        sky: Option<SkyTable>,
        /// A panorama in place of the background.
        environment: Option<Short<EnvironmentTable>>,
        /// A pattern on the sphere of directions, in place of the background.
        pattern: Option<Short<PatternTable>>,
        /// A pattern as it is where each ray starts, in place of the background.
        backdrop: Option<Short<PatternTable>>,
        /// If false, the sky or environment shows only in reflections.
        show_sky: Option<bool>,
        /// How much of the light of the sky or environment is added to the ambient light.
        sky_light: Option<NotNegative>,
        /// Whether objects block that light, so that a sun in a panorama casts shadows.
        sky_shadows: Option<bool>,
    }
}

table! {
    /// A sky that shades from the horizon up and down.
    SkyTable {
        /// Straight up.
        zenith: Color,
        /// Level.
        horizon: Color,
        /// Straight down; the horizon's colour unless given.
        nadir: Option<Color>,
    }
}

table! {
    /// A photograph of the surroundings, by longitude and latitude.
    EnvironmentTable {
        /// An HDR, EXR or ordinary image.
        file: At<String>,
        /// Scales its light.
        intensity: Option<NotNegative>,
        /// Degrees by which it is turned about Y.
        rotation: Option<Real>,
    }
}

impl MainKey for EnvironmentTable {
    const KEY: &str = "file";
    type Value = String;
}

impl WorldTable {
    pub fn load_sky(&self, files: &mut SideFiles<'_>) -> Checked<Option<Sky>> {
        let mut given = [
            self.sky.as_ref().map(|table| (table.origin, "a `sky`")),
            self.environment.as_ref().map(|table| (table.0.origin, "an `environment`")),
            self.pattern.as_ref().map(|table| (table.0.origin, "a `pattern`")),
            self.backdrop.as_ref().map(|table| (table.0.origin, "a `backdrop`")),
        ]
        .into_iter()
        .flatten();
        if let Some(((origin, first), (other, second))) = given.next().zip(given.next()) {
            let cause = format!("the world has both {first} and {second}");
            return Err(origin.max(other).mistake(cause));
        }
        if let Some(Short(table)) = self.pattern.as_ref().or(self.backdrop.as_ref()) {
            let make = if self.pattern.is_some() { Sky::pattern } else { Sky::backdrop };
            return Ok(table.pattern(files)?.map(make));
        }
        Ok(match (&self.sky, &self.environment) {
            (Some(sky), _) => {
                Some(Sky::gradient(sky.zenith.0, sky.horizon.0, sky.nadir.unwrap_or(sky.horizon).0))
            }
            (None, Some(Short(environment))) => Some(Sky::environment(
                files.panorama(&environment.file)?,
                environment.intensity.map_or(1.0, f64::from),
                environment.rotation.map_or(0.0, f64::from),
            )),
            (None, None) => None,
        })
    }

    /// `sky` is the result of `load_sky`.
    pub fn apply(&self, world: &mut Surroundings, sky: Option<&Sky>) {
        // Whichever backdrop is named here is meant to be seen, whatever a stage had set up.
        if sky.is_some() {
            world.sky = sky.cloned();
            world.show_sky = true;
        } else if self.background.is_some() && world.sky.is_some() {
            world.show_sky = false;
        }
        assign(&mut world.background, self.background);
        assign(&mut world.ambient, self.ambient);
        assign(&mut world.show_sky, self.show_sky);
        assign(&mut world.sky_light, self.sky_light);
        assign(&mut world.sky_shadows, self.sky_shadows);
    }
}

table! {
    /// Haze: every ray keeps a share of its colour, and the rest is the fog's.
    FogTable {
        /// The colour that things fade to.
        color: Option<Color>,
        /// How the share falls with the ray's length.
        kind: Option<Word<FogKind>>,
        /// The length over which a ray keeps 1/e of its colour; or if linear, none.
        distance: Option<Positive>,
        /// This much of each ray's length is free of fog.
        start: Option<Real>,
        /// The rise over which the fog thins by a factor of e; uniform unless given.
        height: Option<Positive>,
        /// The height at which `distance` holds.
        base: Option<Real>,
        /// The direction in which heights are measured.
        up: Option<Direction>,
        /// The length of a ray of depth 1 is measured along the camera's axis.
        by_depth: Option<bool>,
        /// A ray that hits nothing has no fog.
        keeps_background: Option<bool>,
        /// The least share that a ray keeps.
        transmit: Option<Share>,
        /// How far what it keeps is tinted by the fog's colour.
        filter: Option<Share>,
    }
}

impl FogTable {
    pub fn apply(&self, fog: &mut Option<Fog>) {
        let fog = fog.get_or_insert(Fog::new([0.5; 3], 40.0));
        assign(&mut fog.color, self.color);
        assign(&mut fog.distance, self.distance);
        assign(&mut fog.height, self.height.map(f64::from));
        assign(&mut fog.base, self.base);
        assign(&mut fog.kind, self.kind);
        assign(&mut fog.start, self.start);
        assign(&mut fog.up, self.up);
        assign(&mut fog.by_depth, self.by_depth);
        assign(&mut fog.keeps_background, self.keeps_background);
        assign(&mut fog.transmit, self.transmit);
        assign(&mut fog.filter, self.filter);
    }
}

table! {
    /// The length and frame rate of an animation.
    AnimationTable {
        /// How many; the last keyframe unless given.
        frames: Option<Whole<1, { limits::FRAMES }>>,
        /// Frames a second.
        fps: Option<Positive>,
        /// The share of a frame for which the shutter is open; above 0, what moves is blurred.
        shutter: Option<Share>,
    }
}
