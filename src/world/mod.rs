//! A scene made ready to trace: recentred, flattened, instanced and under BVHs.
//!
//! Every length here is in [`Space`]'s units, not the scene's.

mod boolean;
mod cache;
mod clip;
mod daylight;
mod enclosure;
mod finish;
mod flatten;
mod geometry;
mod haze;
mod lighting;
mod motion;
mod paint;
mod panorama;
mod part;
mod peaks;
mod pieces;
mod placement;
mod pyramid;
mod sides;
mod source;
mod space;
mod spheres;
mod triangle;
mod view;

use std::sync::Arc;

pub(crate) use boolean::{Boolean, Next};
pub(crate) use cache::Cache;
pub(crate) use daylight::Daylight;
pub(crate) use finish::{Finish, Map, Medium, Slot};
pub(crate) use geometry::{Geometry, Instance, Primitive, Solid};
pub(crate) use haze::Haze;
pub(crate) use lighting::{Backdrop, Beam, Emitter, Lamp, Lighting};
pub(crate) use paint::Paint;
pub(crate) use part::{Class, Part};
use peaks::Peaks;
pub(crate) use peaks::SKY_GRID;
pub(crate) use pyramid::{Pyramid, TexelCode};
pub(crate) use sides::Sides;
pub(crate) use source::Source;
pub(crate) use space::Space;
pub(crate) use triangle::Triangle;
pub(crate) use view::{Lens, View};

use crate::bvh::Bvh;
use crate::film::DENOISED_TEXELS;
use crate::scene::{RenderSettings, Scene};
use crate::{Pass, Result};

/// Hits farther away than this are not hits. The scene is about one unit across.
pub(crate) const FAR: f64 = 1e12;

/// How many media a ray remembers being inside. Past that it forgets the outermost.
pub(crate) const MEDIA_DEPTH: usize = 8;

/// Everything that a tracer reads.
pub(crate) struct World {
    pub space: Space,
    pub view: View,
    pub pass: Pass,
    /// The depth pass gives the surface's own normal times its depth, for finding edges.
    pub surveys_edges: bool,
    /// The camera or some object moves while the shutter is open.
    pub moves: bool,
    /// Samples keep their noisy light apart, to be smoothed.
    pub denoises: bool,
    pub settings: RenderSettings,
    pub lighting: Lighting,
    /// The BVH that rays enter first.
    pub top: Geometry,
    /// The BVHs that instances refer to. Those of meshes come first.
    pub bvhs: Vec<Arc<Geometry>>,
    pub mesh_bvhs: usize,
    /// Some leaf may be a [`Primitive::Sphere`].
    pub has_spheres: bool,
    /// Some part casts no shadow.
    pub has_shadowless: bool,
    pub instances: Vec<Instance>,
    pub solids: Vec<Solid>,
    /// Those that are shapes, and those that clip.
    pub booleans: Vec<Boolean>,
    pub parts: Vec<Part>,
    pub finishes: Vec<Finish>,
    /// The first is empty space.
    pub media: Vec<Medium>,
    /// The media around the camera, innermost first, filled up with empty space.
    pub camera_media: [u16; MEDIA_DEPTH],
}

impl World {
    /// Prepares a valid scene, reusing what `cache` holds of the one before.
    pub fn new(scene: &Scene, method: Bvh, pass: Pass, cache: &mut Cache) -> Result<Self> {
        let camera = scene.camera_or_framed();
        let space = Space::around(scene, &camera);
        let view = View::new(&camera, &scene.image, pass, &space);
        let lighting = Lighting::new(scene, &camera, &space, cache);
        let settings = settings_for(&scene.render, &space, lighting.daylight.is_some());
        let placements = placement::place_all(&scene.objects, &space);
        let mut world = Self {
            lighting,
            space,
            moves: view.moves(),
            view,
            pass,
            surveys_edges: false,
            denoises: false,
            settings,
            top: geometry::GeometryBuilder::default().build(method),
            bvhs: Vec::new(),
            mesh_bvhs: 0,
            has_spheres: false,
            has_shadowless: false,
            instances: Vec::new(),
            solids: Vec::new(),
            booleans: Vec::new(),
            parts: Vec::new(),
            finishes: Vec::new(),
            media: Vec::new(),
            camera_media: [0; MEDIA_DEPTH],
        };
        flatten::Flattener::new(&mut world, scene, method, cache).flatten(&placements)?;
        world.moves |= world.instances.iter().any(|instance| instance.keys.len() > 1);
        world.has_shadowless = world.parts.iter().any(|part| !part.visibility.shadows);
        if world.has_shadowless && !world.parts.iter().any(|part| part.visibility.shadows) {
            world.lighting.lamps.iter_mut().for_each(|lamp| lamp.shadows = false);
        }
        world.denoises = scene.image.denoise && world.view.adaptive && world.has_noisy_light();
        cache.forget_unused();
        Ok(world)
    }

    /// From now on it shows normals and depths, on a grid that is `factor` times as fine.
    pub fn survey_edges(&mut self, factor: u32) {
        (self.pass, self.surveys_edges) = (Pass::Depth, true);
        self.denoises = false;
        let view = &mut self.view;
        (view.size, view.cone) =
            (view.size.map(|side| side * factor), view.cone / f64::from(factor));
        (view.centered, view.adaptive, view.lens_radius) = (true, false, 0.0);
    }

    /// The depth of the deepest ray that is made. One beyond `max_depth` meets no surface.
    pub fn deepest_ray(&self) -> u32 {
        self.settings.max_depth + u32::from(self.settings.background_at_max_depth)
    }

    /// How many make one sample.
    pub fn sample_texels(&self) -> usize {
        if self.denoises { DENOISED_TEXELS } else { 1 }
    }

    /// Whether roughness scatters any rays.
    pub fn has_gloss(&self) -> bool {
        self.settings.gloss && self.finishes.iter().any(Finish::is_rough)
    }

    /// Whether even the roughest reflections are traced, and keep the light that meets several facets.
    pub fn traces_rough(&self) -> bool {
        self.settings.bounces > 0 || self.lighting.daylight.is_some()
    }

    /// The least share of a physical surface's reflection that is traced, however rough it is.
    pub fn least_traced(&self, metallic: f64) -> f64 {
        let of_metal = (2.5 * metallic - 0.75).clamp(0.0, 1.0);
        f64::from(self.traces_rough()).max(if self.settings.trace_rough_metal {
            of_metal
        } else {
            0.0
        })
    }

    /// Whether any surface sends occlusion rays.
    pub fn has_occlusion(&self) -> bool {
        self.settings.occlusion > 0.0 || self.catcher_occlusion() > 0.0
    }

    /// The reach of a shadow catcher's occlusion rays.
    pub fn catcher_occlusion(&self) -> f64 {
        self.settings.catcher_occlusion.unwrap_or(self.settings.occlusion)
    }

    /// Whether two samples at one place in a pixel can differ.
    pub fn is_noisy(&self) -> bool {
        self.moves || self.view.lens_radius > 0.0 || self.has_noisy_light()
    }

    fn has_noisy_light(&self) -> bool {
        self.has_occlusion()
            || self.settings.bounces > 0
            || self.lighting.lamps.iter().any(Lamp::is_soft)
            || self.has_gloss()
    }
}

/// In the world's units. The light of a sky that casts shadows comes from any distance, and its
/// peaks are in no blurred look-up.
fn settings_for(render: &RenderSettings, space: &Space, sky_shadows: bool) -> RenderSettings {
    let reach = |length: f64| if sky_shadows { FAR } else { (length * space.scale).min(FAR) };
    RenderSettings {
        occlusion: reach(render.occlusion),
        catcher_occlusion: render.catcher_occlusion.map(reach),
        gloss: render.gloss || sky_shadows,
        ..render.clone()
    }
}
