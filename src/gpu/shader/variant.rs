//! Which parts of the shader a world needs.

use glam::DVec3;

use super::layering::Layering;
use super::options;
use super::source::{Sizes, Store};
use crate::Pass;
use crate::gpu::pack::Paging;
use crate::gpu::pack::form_code;
use crate::gpu::tuning::Tuning;
use crate::scene::{AlphaMode, PatternKind, Shading};
use crate::world::{Backdrop, Finish, Paint, Part, Sides, Slot, Source, World};

/// The most rays that the hardware store holds for a sample.
const PARKED_RAYS: u32 = 16;

/// One specialisation of the tracing kernel.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(super) sizes: Sizes,
    /// With the private store, whose stacks hold the worst case.
    full_sizes: Sizes,
    /// The value of each override in `features.wgsl`.
    pub(super) overrides: Vec<(&'static str, u32)>,
}

impl Variant {
    pub(in crate::gpu) fn of(
        world: &World,
        tuning: &Tuning,
        paging: Paging,
        count_work: bool,
    ) -> Self {
        let World { lighting, settings, .. } = world;
        let any = |test: fn(&Finish) -> bool| world.finishes.iter().any(test);
        let source = |test: fn(&Source) -> bool| world.parts.iter().any(|part| test(&part.source));
        let (refraction, blends) = (any(|f| f.transmits), any(is_blended));
        let (bounces, reflects) = (settings.bounces > 0, any(Finish::reflects));
        let layering = Layering::of(world);
        let branches = layering.coat || refraction || blends || bounces && reflects;
        let many_media = branches && world.media.len() > 16;

        // A level of a BVH leaves at most one entry.
        let inner_depth = world.bvhs.iter().map(|geometry| geometry.bvh.depth).max().unwrap_or(0);
        let walk_stack = (world.top.bvh.depth + inner_depth + 1) as u32;
        // A hit leaves all but one of its rays waiting, and one at the last depth spawns none.
        // A bounced ray goes first, so only as many hits as there are bounces leave one more.
        let levels = world.deepest_ray() - 1;
        let waiting = (u32::from(refraction) + u32::from(blends)) * levels
            + u32::from(reflects) * settings.bounces.min(levels)
            + layering.waiting(levels, bounces);
        // Rounded up, so that similar scenes share a compiled shader.
        let full_sizes = Sizes {
            store: Store::Private,
            workgroup: tuning.workgroup,
            walk_stack: walk_stack.max(16).next_multiple_of(8),
            ray_stack: waiting.next_multiple_of(4).max(1),
            many_media,
            layered: layering.any,
            denoises: world.denoises,
            paging,
        };
        let hardware_sizes = Sizes {
            store: Store::Hardware,
            walk_stack: walk_stack.next_multiple_of(4).max(8).min(tuning.shared_walk_stack),
            ray_stack: (waiting.next_multiple_of(4) + 1).min(PARKED_RAYS),
            ..full_sizes
        };
        let sizes = if tuning.hardware { hardware_sizes } else { full_sizes };

        let casts_shadows = settings.occlusion > 0.0 || lighting.lamps.iter().any(|l| l.shadows);
        let switches = [
            ("TRIANGLES", source(|s| matches!(s, Source::Mesh { .. }))),
            ("SINGLE_SIDED", world.parts.iter().any(|part| part.sides != Sides::Both)),
            ("SPHERES", world.has_spheres),
            ("BOOLEANS", world.solids.iter().any(|solid| solid.boolean.is_some())),
            ("INSTANCES", !world.instances.is_empty()),
            ("MOTION", world.moves),
            ("LENS", world.view.lens_radius > 0.0),
            (
                "VERTEX_NORMALS",
                source(|s| matches!(s, Source::Mesh { mesh, .. } if !mesh.normals.is_empty())),
            ),
            ("VERTEX_COLORS", source(has_colors)),
            (
                "SOLID_COLORS",
                world.solids.iter().any(|s| world.parts[s.part as usize].source.colors_solids()),
            ),
            ("TEXTURES", any(|f| !f.maps.is_empty())),
            ("HIGHLIGHT_OR_EMISSION_MAPS", any(has_highlight_or_emission_map)),
            ("PATTERNS", any(|f| f.material.pattern.is_some() || f.material.bumps.is_some())),
            ("NOISE", any(needs_noise) || options::paints(world).any(is_noisy)),
            ("PHYSICAL", any(|f| f.shading == Shading::Physical)),
            ("PHONG", any(is_phong)),
            ("REFLECTION", reflects),
            ("REFRACTION", refraction),
            ("ABSORPTION", world.media.iter().any(|medium| medium.absorption != DVec3::ZERO)),
            ("GLOSS", world.has_gloss()),
            ("ROUGH_RAYS", world.traces_rough()),
            ("MANY_MEDIA", many_media),
            ("CUTOUTS", any(|f| f.has_cutouts) || world.parts.iter().any(Part::has_gaps)),
            ("BLENDS", blends),
            ("BRANCHES", branches),
            ("FILTERS", casts_shadows && world.parts.iter().any(|part| !part.blocks_light)),
            ("CATCHERS", any(|f| f.material.shadow_catcher)),
            ("SOFT_LIGHTS", lighting.lamps.iter().any(|lamp| lamp.is_soft())),
            ("SPOTS", lighting.lamps.iter().any(|lamp| lamp.spot.is_some())),
            ("RANGES", lighting.lamps.iter().any(|lamp| lamp.inverse_range.is_some())),
            ("OCCLUSION", world.has_occlusion()),
            ("SKY_SHADOWS", lighting.daylight.is_some()),
            ("DENOISE", world.denoises),
            ("WANDERING_LAMPS", world.denoises && lighting.lamps.iter().any(|lamp| lamp.wanders())),
            ("ROUGH_METAL", settings.trace_rough_metal && any(|f| f.material.metallic > 0.0)),
            ("BOUNCES", bounces),
            ("GRADIENT_SKY", matches!(lighting.sky, Some(Backdrop::Gradient { .. }))),
            ("ENVIRONMENT", matches!(lighting.sky, Some(Backdrop::Environment { .. }))),
            ("FOG", lighting.fog.is_some()),
            ("PROBE", matches!(world.pass, Pass::Depth | Pass::Normal | Pass::ObjectId)),
            ("COUNT_WORK", count_work || world.pass == Pass::Cost),
            ("RESUMABLE", false),
            ("SHORT_WALK_STACK", sizes.walk_stack < walk_stack),
            ("ONE_WALK_A_ROUND", tuning.one_walk_a_round),
        ];
        let forms = world.solids.iter().fold(0, |forms, solid| forms | 1 << form_code(&solid.form));
        let switches = switches.into_iter().chain(layering.switches);
        let overrides = switches.map(|(name, on)| (name, u32::from(on))).chain([("FORMS", forms)]);
        Self { sizes, full_sizes, overrides: overrides.chain(options::overrides(world)).collect() }
    }

    /// The same, able to save its place.
    pub fn resumable(&self) -> Self {
        let switch = |&(name, value): &(&'static str, u32)| {
            (name, if name == "RESUMABLE" { 1 } else { value })
        };
        let overrides = self.overrides.iter().map(switch).collect();
        Self { sizes: self.full_sizes, full_sizes: self.full_sizes, overrides }
    }

    pub(super) fn is_resumable(&self) -> bool {
        self.overrides.contains(&("RESUMABLE", 1))
    }
}

/// Whether it can let a share of one ray pass and meet the rest.
fn is_blended(finish: &Finish) -> bool {
    let material = &finish.material;
    finish.has_cutouts
        && !material.shadow_catcher
        && (material.classic.is_some() || !matches!(material.alpha_mode, AlphaMode::Mask(_)))
}

fn is_phong(finish: &Finish) -> bool {
    !finish.material.shadow_catcher
        && finish.material.classic.is_none()
        && !matches!(finish.shading, Shading::Physical | Shading::Unlit)
}

fn has_highlight_or_emission_map(finish: &Finish) -> bool {
    finish.maps.iter().any(|map| matches!(map.slot, Slot::Specular | Slot::Emission))
}

fn has_colors(source: &Source) -> bool {
    match source {
        Source::Analytic => false,
        Source::Tinted(_) => true,
        Source::Mesh { mesh, .. } => !mesh.colors.is_empty(),
        Source::Bulk(bulk) => !bulk.colors.is_empty(),
        Source::Points(cloud) => !cloud.colors.is_empty(),
    }
}

fn needs_noise(finish: &Finish) -> bool {
    let kind = finish.material.pattern.as_ref().map(|pattern| pattern.kind);
    finish.material.bumps.is_some() || kind.is_some_and(is_made_of_noise)
}

fn is_noisy(paint: &Paint) -> bool {
    matches!(*paint, Paint::Ramp(kind, _) if is_made_of_noise(kind))
}

fn is_made_of_noise(kind: PatternKind) -> bool {
    matches!(kind, PatternKind::Marble | PatternKind::Wood | PatternKind::Noise)
}
