//! Which parts of the shader a world needs.

use glam::DVec3;

use super::source::{Paging, Sizes};
use super::tables::form_code;
use crate::scene::{AlphaMode, PatternKind, Shading};
use crate::world::{Backdrop, Finish, Source, World};
use crate::{Adapter, Backend, Pass};

/// One specialisation of the shader.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub sizes: Sizes,
    /// The value of each override in `features.wgsl`.
    pub overrides: Vec<(&'static str, u32)>,
}

impl Variant {
    pub fn of(world: &World, adapter: &Adapter, paging: Paging, count_work: bool) -> Self {
        let World { lighting, settings, .. } = world;
        let any = |test: fn(&Finish) -> bool| world.finishes.iter().any(test);
        let source = |test: fn(&Source) -> bool| world.parts.iter().any(|part| test(&part.source));
        let (refraction, veils) = (any(|f| f.transmits), any(is_veil));
        let (bounces, reflects) = (settings.bounces > 0, any(Finish::reflects));
        let branches = refraction || veils || bounces && reflects;
        let many_media = branches && world.media.len() > 16;
        let switches = [
            ("TRIANGLES", source(|s| matches!(s, Source::Mesh { .. }))),
            ("SPHERES", world.has_spheres),
            ("BOOLEANS", !world.booleans.is_empty()),
            ("INSTANCES", !world.instances.is_empty()),
            ("MOTION", world.moves),
            ("LENS", world.view.lens_radius > 0.0),
            (
                "VERTEX_NORMALS",
                source(|s| matches!(s, Source::Mesh { mesh, .. } if !mesh.normals.is_empty())),
            ),
            ("VERTEX_COLORS", source(has_colors)),
            ("TEXTURES", any(|f| !f.maps.is_empty())),
            ("PATTERNS", any(|f| f.material.pattern.is_some() || f.material.bumps.is_some())),
            ("NOISE", any(needs_noise)),
            ("PHYSICAL", any(|f| f.shading == Shading::Physical)),
            ("REFLECTION", reflects),
            ("REFRACTION", refraction),
            ("ABSORPTION", world.media.iter().any(|medium| medium.absorption != DVec3::ZERO)),
            ("GLOSS", world.has_gloss()),
            ("MANY_MEDIA", many_media),
            ("GAPS", any(|f| f.has_cutouts)),
            ("VEILS", veils),
            ("BRANCHES", branches),
            ("FILTERS", any(|f| !f.blocks_light)),
            ("CATCHERS", any(|f| f.material.shadow_catcher)),
            ("SOFT_LIGHTS", lighting.lamps.iter().any(|lamp| lamp.is_soft())),
            ("SPOTS", lighting.lamps.iter().any(|lamp| lamp.spot.is_some())),
            ("RANGES", lighting.lamps.iter().any(|lamp| lamp.inverse_range.is_some())),
            ("OCCLUSION", settings.occlusion > 0.0),
            ("BOUNCES", bounces),
            ("GRADIENT_SKY", matches!(lighting.sky, Some(Backdrop::Gradient { .. }))),
            ("ENVIRONMENT", matches!(lighting.sky, Some(Backdrop::Environment { .. }))),
            ("FOG", lighting.fog.is_some()),
            ("PROBE", matches!(world.pass, Pass::Depth | Pass::Normal | Pass::ObjectId)),
            ("COUNT_WORK", count_work || world.pass == Pass::Cost),
            ("RESUMABLE", false),
            ("ONE_WALK_A_ROUND", adapter.software && adapter.backend == Backend::Gl),
        ];
        let forms = world.solids.iter().fold(0, |forms, solid| forms | 1 << form_code(&solid.form));
        let overrides =
            switches.map(|(name, on)| (name, u32::from(on))).into_iter().chain([("FORMS", forms)]);

        // A level of a tree leaves at most one entry.
        let inner_depth = world.bvhs.iter().map(|geometry| geometry.bvh.depth).max().unwrap_or(0);
        let walk_stack = (world.top.bvh.depth + inner_depth + 1) as u32;
        // A hit leaves all but one of its rays waiting, and one at the last depth spawns none.
        // A bounced ray goes first, so only as many hits as there are bounces leave one more.
        let levels = settings.max_depth - 1;
        let waiting = (u32::from(refraction) + u32::from(veils)) * levels
            + u32::from(reflects) * settings.bounces.min(levels);
        // Rounded up, so that similar scenes share a compiled shader.
        let ray_stack = waiting.next_multiple_of(4).max(1);
        let is_lavapipe =
            adapter.name.starts_with("llvmpipe") && adapter.backend == Backend::Vulkan;
        let sizes = Sizes {
            // A GPU holds a workgroup's place until its slowest ray is done, whereas lavapipe pays
            // for each workgroup that it starts.
            workgroup: if is_lavapipe { 256 } else { 64 },
            walk_stack: walk_stack.max(16).next_multiple_of(8),
            ray_stack,
            media_stack: if many_media { ray_stack } else { 1 },
            paging,
        };
        Self { sizes, overrides: overrides.collect() }
    }

    /// The same, able to save its place.
    pub fn resumable(&self) -> Self {
        let switch = |&(name, value): &(&'static str, u32)| {
            (name, if name == "RESUMABLE" { 1 } else { value })
        };
        Self { sizes: self.sizes, overrides: self.overrides.iter().map(switch).collect() }
    }
}

/// Whether it can let a share of one ray pass and meet the rest.
fn is_veil(finish: &Finish) -> bool {
    let material = &finish.material;
    finish.has_cutouts
        && !material.shadow_catcher
        && !matches!(material.alpha_mode, AlphaMode::Mask(_))
}

fn has_colors(source: &Source) -> bool {
    match source {
        Source::Analytic => false,
        Source::Mesh { mesh, .. } => !mesh.colors.is_empty(),
        Source::Points(cloud) => !cloud.colors.is_empty(),
    }
}

fn needs_noise(finish: &Finish) -> bool {
    let kind = finish.material.pattern.as_ref().map(|pattern| pattern.kind);
    finish.material.bumps.is_some() || matches!(kind, Some(PatternKind::Marble | PatternKind::Wood))
}
