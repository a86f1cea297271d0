//! How the whole scene is shaded: the `Shader_Mode` block, and the switches that outrank it.

use super::tokens::Tokens;
use crate::formats::common::text::{coordinate_fault, parse_number, quoted};
use crate::scene::{Color, Quality, Samples, Scene, Shadows};
use crate::{Error, Result, limits};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Full,
    /// No shadows, and no light from the sky.
    Medium,
    /// Colours as they are.
    Low,
    /// White on black.
    Lowest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Highlight {
    #[default]
    Blinn,
    FastBlinn,
    Phong,
    None,
}

/// What is done about vertex normals that disagree with their triangle's winding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum NormalFixup {
    #[default]
    Off,
    Flip,
    Guess,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transparency {
    /// A surface's own colour is multiplied by its opacity.
    pub dims: bool,
    /// A surface is more opaque where it is seen edge on.
    pub by_angle: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shader {
    pub mode: Mode,
    pub highlight: Highlight,
    pub normal_fixup: NormalFixup,
    pub transparency: Transparency,
    /// Only opaque surfaces cast shadows.
    pub clear_shadows: bool,
    pub fog_by_depth: bool,
    /// The light of ambient occlusion.
    pub sky: Color,
    /// What the other lights are multiplied by.
    pub direct: Option<f64>,
    /// Eye rays in a pixel besides the first.
    pub antialiasing: u32,
    pub ray_depth: u32,
    /// The file has a keyword that came with version 0.99.2.
    pub is_recent: bool,
    sky_reach: Option<f64>,
    max_walls: Option<u32>,
}

const MODES: [(&str, Mode); 4] =
    [("Full", Mode::Full), ("Medium", Mode::Medium), ("Low", Mode::Low), ("Lowest", Mode::Lowest)];

impl Shader {
    pub fn read_block(&mut self, tokens: &mut Tokens) -> Result<()> {
        self.mode = tokens.one_of(&MODES)?;
        loop {
            let word = tokens.word("`End_Shader_Mode`")?;
            match word.to_ascii_lowercase().as_str() {
                "end_shader_mode" => return Ok(()),
                "trans_orig" => self.transparency = Transparency::default(),
                "trans_vmd" => self.transparency.dims = true,
                "trans_raster3d" => self.transparency.by_angle = true,
                "trans_max_surfaces" => self.max_walls = Some(tokens.count()?),
                "shadow_filter_on" => self.clear_shadows = false,
                "shadow_filter_off" => self.clear_shadows = true,
                "fog_vmd" => self.fog_by_depth = true,
                "ambient_occlusion" => self.read_occlusion(tokens)?,
                _ => {
                    let cause = format!("{} is no setting of `Shader_Mode`", quoted(word));
                    return Err(tokens.error(cause).with_help("`End_Shader_Mode` ends them"));
                }
            }
        }
    }

    fn read_occlusion(&mut self, tokens: &mut Tokens) -> Result<()> {
        if tokens.accept("MaxDist") {
            self.is_recent = true;
            // Writers give the largest `f32` for no limit.
            self.sky_reach = Some(tokens.measure()?).filter(|reach| !reach.is_nan());
        }
        let color = tokens.key("Ambient_Color")?.color()?;
        self.direct = Some(tokens.key("Rescale_Direct")?.amount()?);
        self.sky = if tokens.key("Samples")?.count()? > 0 { color } else { [0.0; 3] };
        Ok(())
    }

    /// Takes [`LoadOptions::switches`](crate::LoadOptions::switches).
    pub fn obey(&mut self, switches: &[(String, String)]) -> Result<()> {
        // These switches add to each other, and together replace what the file says.
        let mut transparency = None::<Transparency>;
        let mut auto_skylight = None;
        for (name, value) in switches {
            let wrong = |expected: &str| {
                Error::input(format!("{name} takes {expected}, not {}", quoted(value)))
            };
            let count = || value.parse::<u32>().map_err(|_| wrong("a whole number from 0 up"));
            let amount = || {
                let is_fit = |&number: &f64| number >= 0.0 && coordinate_fault(number).is_none();
                parse_number(value).ok().filter(is_fit).ok_or_else(|| wrong("a number from 0 up"))
            };
            match name.as_str() {
                "-fullshade" => self.mode = Mode::Full,
                "-mediumshade" => self.mode = Mode::Medium,
                "-lowshade" => self.mode = Mode::Low,
                "-lowestshade" => self.mode = Mode::Lowest,
                "-shade_blinn" => self.highlight = Highlight::Blinn,
                "-shade_blinn_fast" => self.highlight = Highlight::FastBlinn,
                "-shade_phong" => self.highlight = Highlight::Phong,
                "-shade_nullphong" => self.highlight = Highlight::None,
                "-trans_orig" => transparency = Some(Transparency::default()),
                "-trans_vmd" => transparency.get_or_insert_default().dims = true,
                "-trans_raster3d" => transparency.get_or_insert_default().by_angle = true,
                "-trans_max_surfaces" => self.max_walls = Some(count()?),
                "-shadow_filter_on" => self.clear_shadows = false,
                "-shadow_filter_off" => self.clear_shadows = true,
                "-fog_normal" | "-fog_radial" => self.fog_by_depth = false,
                "-fog_vmd" => self.fog_by_depth = true,
                "-rescale_lights" => {
                    self.direct = Some(amount()?).filter(|&scale| scale < 1.0).or(self.direct);
                }
                "-auto_skylight" => auto_skylight = Some(amount()?),
                "-add_skylight" => self.sky = [amount()?; 3],
                "-skylight_maxdist" => self.sky_reach = Some(amount()?),
                // Sampling goes by the noise that it finds.
                "-skylight_samples" => drop(count()?),
                "-aasamples" => self.antialiasing = count()?,
                "-raydepth" => self.ray_depth = count()?,
                "-normalfixup" => {
                    self.normal_fixup = match value.to_ascii_lowercase().as_str() {
                        "off" => NormalFixup::Off,
                        "flip" => NormalFixup::Flip,
                        "guess" => NormalFixup::Guess,
                        _ => return Err(wrong("off, flip or guess")),
                    };
                }
                _ => return Err(Error::input(format!("{} is no switch of Tachyon", quoted(name)))),
            }
        }
        self.transparency = transparency.unwrap_or(self.transparency);
        if let Some(sky) = auto_skylight {
            (self.sky, self.direct) = ([sky; 3], Some((1.0 - sky).max(0.0)));
        }
        Ok(())
    }

    pub fn is_lit(&self) -> bool {
        matches!(self.mode, Mode::Full | Mode::Medium)
    }

    /// Sets all of a scene that the shader decides, once it has its camera, lights and fog.
    pub fn apply(&self, scene: &mut Scene) {
        let render = &mut scene.render;
        render.max_depth = self.ray_depth.clamp(1, limits::RAY_DEPTH);
        render.background_at_max_depth = true;
        render.walls_add_depth = true;
        render.max_walls = self.max_walls;
        render.shadows = if self.mode == Mode::Full { Shadows::Tinted } else { Shadows::Off };
        scene.world.ambient = if self.mode == Mode::Full { self.sky } else { [0.0; 3] };
        if scene.world.ambient != [0.0; 3] {
            render.occlusion = self.sky_reach.unwrap_or(limits::MAGNITUDE).max(0.0);
        }
        if let Some(fog) = &mut scene.fog {
            (fog.by_depth, fog.keeps_background) = (self.fog_by_depth, self.fog_by_depth);
        }
        if !self.is_lit() {
            (scene.fog, scene.lights) = (None, Some(Vec::new()));
        }
        if self.mode == Mode::Lowest {
            (scene.world.background, scene.world.sky) = ([0.0; 3], None);
        }
        let is_blurred = scene.camera.as_ref().is_some_and(|camera| camera.aperture > 0.0);
        let is_noisy = is_blurred || render.occlusion > 0.0;
        (scene.image.samples, scene.image.quality) = match self.antialiasing {
            0 if !is_noisy => (Samples::Count(1), Quality::Draft),
            0..=32 => (Samples::Auto, Quality::Draft),
            _ => (Samples::Auto, Quality::Normal),
        };
    }
}
