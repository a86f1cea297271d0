//! Makes a scene of a description, and says what that leaves out.
//!
//! POV-Ray's space is left-handed. Only the camera's vectors show that, so no shape is mirrored.

mod camera;
mod images;
mod lights;
mod materials;
mod meshes;
mod objects;
mod patterns;
mod solids;
mod surroundings;

use glam::DVec3;
use rustc_hash::FxHashSet;

use self::images::Images;
use self::materials::Materials;
use self::objects::Shared;
use self::patterns::Ramps;
use super::allowance::Allowance;
use super::description::{Description, Gamma};
use super::sources::{Lack, Sources, Spot};
use super::switches::Switches;
use crate::formats::common::context::Context;
use crate::scene::{Encoding, LightSource, Quality, Samples, Shadows};
use crate::{Result, Scene, limits};

struct Builder<'a> {
    description: &'a Description,
    switches: &'a Switches,
    sources: &'a Sources,
    allowance: &'a mut Allowance,
    context: &'a mut Context,
    /// The features that have had their warning.
    warned: FxHashSet<&'static str>,
    materials: Materials,
    ramps: Ramps,
    images: Images,
    shared: Shared,
}

pub(super) fn build(
    description: &Description,
    switches: &Switches,
    sources: &Sources,
    allowance: &mut Allowance,
    context: &mut Context,
) -> Result<Scene> {
    let mut builder = Builder {
        description,
        switches,
        sources,
        allowance,
        context,
        warned: FxHashSet::default(),
        materials: Materials::default(),
        ramps: Ramps::default(),
        images: Images::default(),
        shared: Shared::default(),
    };
    builder.warn_of(description.lacks.iter().copied());
    let mut scene = Scene { camera: Some(builder.camera()), ..Scene::default() };
    scene.objects = builder.objects()?;
    builder.lights(&mut scene)?;
    builder.surroundings(&mut scene)?;
    builder.depth(&mut scene);
    builder.picture(&mut scene);
    scene.validate().map(|()| scene)
}

impl Builder<'_> {
    /// Each feature is warned of once, where it is first seen.
    fn warn_of(&mut self, lacks: impl IntoIterator<Item = Lack>) {
        for Lack { feature, at } in lacks {
            if self.warned.insert(feature) {
                let message = format!("`{feature}` is not supported, so the picture differs");
                self.context.warn_at(&self.sources.place(at), message);
            }
        }
    }

    fn lack(&mut self, feature: &'static str, at: Spot) {
        self.warn_of([Lack { feature, at }]);
    }

    /// The tracers have no light below 0.
    fn not_negative(&mut self, color: DVec3, at: Spot) -> [f64; 3] {
        if color.min_element() < -1e-3 {
            self.lack("a negative colour", at);
        }
        color.to_array().map(|channel| if channel < 0.0 { 0.0 } else { channel })
    }

    fn depth(&self, scene: &mut Scene) {
        let (description, quality) = (self.description, self.switches.quality);
        let levels = |count: f64| (count as u32).clamp(1, limits::RAY_DEPTH);
        let render = &mut scene.render;
        render.max_depth = if quality < 8 { 1 } else { levels(description.max_trace_level) };
        render.min_weight = description.adc_bailout.max(1e-4);
        render.shadows = if quality < 4 { Shadows::Off } else { Shadows::Tinted };
        render.bounces = description.bounces.filter(|_| quality >= 9).map_or(0, levels);
        // From version 3.7 on, bounced light takes the place of ambient light.
        if render.bounces > 0 && description.is_modern() {
            scene.world.ambient = [0.0; 3];
        }
    }

    fn picture(&self, scene: &mut Scene) {
        let mut lights = scene.lights.iter().flatten();
        let is_noisy = scene.render.bounces > 0
            || scene.camera.as_ref().is_some_and(|camera| camera.aperture > 0.0)
            || lights.any(|light| match light.source {
                LightSource::Ball { radius, .. } => radius > 0.0,
                source => matches!(source, LightSource::Rectangle { .. }),
            });
        let image = &mut scene.image;
        image.size = self.size();
        image.samples =
            if is_noisy || self.switches.antialias { Samples::Auto } else { Samples::Count(1) };
        image.quality = Quality::Draft;
        (image.encoding, image.gamma) =
            match (self.description.working_gamma(), self.switches.file_gamma) {
                (None, _) | (Some(Gamma::Srgb), None) => (Encoding::Direct, 1.0),
                (Some(Gamma::Power(working)), None) => (Encoding::Srgb, working),
                (Some(Gamma::Power(working)), Some(file)) => (Encoding::Direct, working / file),
                (Some(Gamma::Srgb), Some(file)) => (Encoding::Direct, 2.2 / file),
            };
    }
}
