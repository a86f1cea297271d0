//! Materials, images, lights and the view, as the shader reads them.
//!
//! | Record in the heap | Cells |
//! |---|---|
//! | Map | `SLOT_`, address of its levels, their count, wraps and `TEXELS_` and `MAP_` bits; u row, strength; v row |
//! | Level | address of its first texel, width, height |
//! | Sample of the sky | direction, faintness; colour |

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::heap::{Cell, Heap, floats, rows};
use super::{classic, layers, paint};
use crate::Pass;
use crate::gpu::codes::*;
use crate::gpu::layout;
use crate::scene::{AlphaMode, Fresnel, Shading, Shadows, SpotEdge, Wrap};
use crate::world::{Backdrop, Emitter, FAR, Finish, Lamp, Map, Paint, Pyramid, World};

fn narrow(vector: impl Into<DVec3>) -> [f32; 3] {
    vector.into().as_vec3().into()
}

fn padded(vector: impl Into<DVec3>) -> [f32; 4] {
    vector.into().extend(0.0).as_vec4().into()
}

/// The images of a world, laid end to end.
#[derive(Default)]
pub(super) struct Images {
    pub pyramids: Vec<Arc<Pyramid>>,
    pub texel_count: usize,
    tables: FxHashMap<*const Pyramid, u32>,
}

impl Images {
    /// The address of an image's table of levels.
    fn levels(&mut self, pyramid: &Arc<Pyramid>, heap: &mut Heap) -> u32 {
        *self.tables.entry(Arc::as_ptr(pyramid)).or_insert_with(|| {
            self.pyramids.push(pyramid.clone());
            heap.add(pyramid.levels.iter().map(|level| {
                let first = self.texel_count as u32;
                self.texel_count += level.texels.len();
                [first, level.size[0], level.size[1], 0]
            }))
        })
    }

    fn paint(&mut self, own: &Paint, heap: &mut Heap) -> Cell {
        paint::record(own, heap, |pyramid, heap| self.levels(pyramid, heap))
    }
}

pub(super) fn material(
    finish: &Finish,
    shadows: Shadows,
    images: &mut Images,
    heap: &mut Heap,
) -> layout::Material {
    let material = &*finish.material;
    let maps: Vec<_> = finish
        .maps
        .iter()
        .flat_map(|map| map_record(map, images.levels(&map.levels, heap)))
        .collect();
    let paint = finish.paint.as_ref().map(|paint| images.paint(paint, heap));
    let classic = finish.classic().map(|own| classic::record(own, material.alpha_mode));
    let layers = layers::record(finish);
    let blank = (classic.is_some() || layers.is_some()).then_some([0; 4]);
    heap.add(
        classic.into_iter().flatten().chain(layers.into_iter().flatten()).chain(paint.or(blank)),
    );
    let [first, second] = match &material.pattern {
        Some(_) if paint.is_some() => [[1.0; 3]; 2],
        Some(pattern) => pattern.colors,
        None => [material.diffuse; 2],
    };
    let head = layout::MaterialHead {
        flags: material_flags(finish, shadows)
            | flags([(MATERIAL_LAYERED, layers.is_some())])
            | (finish.maps.len() as u32) << MATERIAL_MAP_COUNT_SHIFT,
        maps: heap.add(maps),
        opacity: material.opacity as f32,
        alpha_cutoff: if let AlphaMode::Mask(cutoff) = material.alpha_mode {
            cutoff as f32
        } else {
            0.0
        },
    };
    layout::Material {
        head,
        diffuse: narrow(first),
        shininess: material.shininess as f32,
        ambient: narrow(material.ambient.unwrap_or_default()),
        ior: material.ior as f32,
        specular: narrow(material.specular),
        roughness: material.roughness as f32,
        reflection: narrow(material.reflect),
        metallic: material.metallic as f32,
        mirror: padded(material.mirror),
        transmit: padded(material.transmit),
        emission: padded(material.emission),
        second_color: narrow(second),
        bump_strength: material.bumps.map_or(0.0, |bumps| bumps.strength as f32),
    }
}

fn material_flags(finish: &Finish, shadows: Shadows) -> u32 {
    let material = &*finish.material;
    let shading = match finish.shading {
        _ if finish.classic().is_some() => SHADING_CLASSIC,
        Shading::BlinnPhong => SHADING_BLINN_PHONG,
        Shading::Phong => SHADING_PHONG,
        Shading::Whitted => SHADING_WHITTED,
        Shading::Physical => SHADING_PHYSICAL,
        Shading::Unlit => SHADING_UNLIT,
    };
    let fresnel = match finish.fresnel() {
        Fresnel::Exact => FRESNEL_EXACT,
        Fresnel::Schlick => FRESNEL_SCHLICK,
        Fresnel::None => FRESNEL_NONE,
    };
    let pattern =
        material.pattern.as_ref().map_or(PATTERN_NONE, |own| paint::pattern_code(own.kind));
    let bits = flags([
        (MATERIAL_OWN_AMBIENT, material.ambient.is_some()),
        (MATERIAL_THIN, material.thin),
        (MATERIAL_BLEND, material.alpha_mode == AlphaMode::Blend && shading != SHADING_CLASSIC),
        (MATERIAL_HAS_CUTOUTS, finish.has_cutouts),
        (MATERIAL_PAINTED, finish.paint.is_some()),
        (MATERIAL_MASK, matches!(material.alpha_mode, AlphaMode::Mask(_))),
        (MATERIAL_CUTS_OUT_BACK, finish.cuts_out_back),
        (MATERIAL_CATCHER, material.shadow_catcher),
        (
            MATERIAL_TINTS_SHADOWS,
            (finish.transmits || finish.is_sheer) && shadows != Shadows::Opaque,
        ),
    ]);
    shading | fresnel << MATERIAL_FRESNEL_SHIFT | pattern << MATERIAL_PATTERN_SHIFT | bits
}

fn map_record(map: &Map, levels: u32) -> [[u32; 4]; 3] {
    let texture = &map.texture;
    let [wrap_u, wrap_v] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => WRAP_REPEAT,
        Wrap::Clamp => WRAP_CLAMP,
        Wrap::Mirror => WRAP_MIRROR,
    });
    let bits = wrap_u
        | wrap_v << 2
        | (map.levels.code as u32) << 4
        | flags([(MAP_NEAREST, texture.nearest), (MAP_SECOND_UVS, texture.uv_set == 1)]);
    let [u, v] =
        texture.uv_transform.map(|row| floats(DVec3::from(row).extend(texture.strength).as_vec4()));
    [[map.slot as u32, levels, map.levels.levels.len() as u32, bits], u, v]
}

pub(super) fn lamp(lamp: &Lamp) -> layout::Lamp {
    let (position, radius, edges) = match lamp.emitter {
        Emitter::Ball { position, radius } | Emitter::Sun { toward: position, radius } => {
            (position, radius, [DVec3::ZERO; 2])
        }
        Emitter::Rectangle { position, edges } => (position, 0.0, edges),
    };
    let (axis, ramp) = lamp.spot.map_or((DVec3::ZERO, glam::DVec2::Y), |s| (s.axis, s.ramp));
    let edge = lamp.spot.map(|beam| beam.edge);
    let attenuation = lamp.attenuation.map(|a| [a.constant, a.linear, a.quadratic, a.power]);
    layout::Lamp {
        position: narrow(position),
        radius: radius as f32,
        color: narrow(lamp.color),
        flags: flags([
            (LAMP_SUN, matches!(lamp.emitter, Emitter::Sun { .. })),
            (LAMP_INVERSE_SQUARE, lamp.inverse_square),
            (LAMP_SHADOWS, lamp.shadows),
            (LAMP_MATTE, !lamp.highlights),
            (LAMP_CENTERED, lamp.centered),
            (LAMP_SMOOTH_EDGE, edge == Some(SpotEdge::Smooth)),
            (LAMP_LINEAR_EDGE, edge == Some(SpotEdge::Linear)),
            (LAMP_SOFT, lamp.is_soft()),
            (LAMP_WANDERS, lamp.wanders()),
            (LAMP_SKY, lamp.is_sky),
        ]),
        first_edge: narrow(edges[0]),
        spot_scale: ramp.x as f32,
        second_edge: narrow(edges[1]),
        spot_offset: ramp.y as f32,
        spot_axis: narrow(axis),
        inverse_range: lamp.inverse_range.unwrap_or(0.0) as f32,
        attenuation: attenuation.unwrap_or([1.0, 0.0, 0.0, 1.0]).map(|term| term as f32),
        grid: lamp.grid.unwrap_or_default().as_vec2().into(),
        spot_exponent: lamp.spot.map_or(0.0, |beam| beam.exponent as f32),
        shadow_start: lamp.shadow_start.map_or(FAR, |start| start.dot(position)) as f32,
    }
}

/// All of the frame but the addresses of BVHs and tables.
pub(super) fn frame(world: &World, images: &mut Images, heap: &mut Heap) -> layout::Frame {
    let World { view, lighting, settings, .. } = world;
    let rules = layout::Rules {
        cone: view.cone.as_vec2().into(),
        sky_light: lighting.sky_light as f32,
        min_weight: settings.min_weight as f32,
        flags: flags([
            (FRAME_ORTHOGRAPHIC, view.orthographic),
            (FRAME_CENTERED, view.centered),
            (FRAME_TRANSPARENT, view.transparent),
            (FRAME_SHOW_SKY, lighting.show_sky),
            (FRAME_FOG_BY_DEPTH, lighting.fog.as_ref().is_some_and(|fog| fog.axis.is_some())),
            (FRAME_FOG_KEEPS_BACKGROUND, lighting.fog.as_ref().is_some_and(|f| f.keeps_background)),
            (FRAME_OPEN_AMBIENT, lighting.ambient_is_open),
        ]),
        max_depth: world.deepest_ray(),
        bounces: settings.bounces,
        lamp_count: lighting.lamps.len() as u32,
        ..layout::Rules::default()
    };
    let mut frame = layout::Frame {
        rules,
        poses: view.poses.map(|pose| layout::Pose {
            eye: padded(pose.eye),
            right: padded(pose.right),
            up: padded(pose.up),
            forward: padded(pose.forward),
        }),
        camera_media: bytemuck::cast(world.camera_media),
        size: view.size.map(|side| side as f32),
        half_extent: view.half_extent.as_vec2().into(),
        shift: view.shift.as_vec2().into(),
        max_walls: settings.max_walls.unwrap_or_default(),
        lens_radius: view.lens_radius as f32,
        focus_distance: view.focus_distance as f32,
        ambient: narrow(lighting.ambient),
        near: view.near as f32,
        background: narrow(lighting.background),
        occlusion: settings.occlusion as f32,
        catcher_occlusion: world.catcher_occlusion() as f32,
        scene_unit: world.space.scale.recip() as f32,
        seed: view.seed,
        output: match world.pass {
            Pass::Color => OUTPUT_COLOR,
            Pass::Depth if world.surveys_edges => OUTPUT_EDGE_SURVEY,
            Pass::Depth => OUTPUT_DEPTH,
            Pass::Normal => OUTPUT_NORMAL,
            Pass::ObjectId => OUTPUT_OBJECT,
            Pass::Cost => OUTPUT_COST,
        },
        ..layout::Frame::default()
    };
    match &lighting.sky {
        None => {}
        &Some(Backdrop::Gradient { zenith, horizon, nadir }) => {
            [frame.zenith, frame.horizon, frame.nadir] = [zenith, horizon, nadir].map(narrow);
        }
        Some(Backdrop::Environment { levels, intensity, turn }) => {
            frame.sky_levels = images.levels(levels, heap);
            frame.sky_level_count = levels.levels.len() as u32;
            (frame.sky_intensity, frame.sky_turn) = (*intensity as f32, *turn as f32);
        }
        Some(Backdrop::Pattern { paint, to_pattern, .. }) => {
            let record = images.paint(paint, heap);
            frame.sky_levels = heap.add([record].into_iter().chain(rows(to_pattern)));
        }
    }
    if let Some(daylight) = &lighting.daylight {
        [frame.sky_level, frame.sky_headroom] =
            [daylight.level, daylight.headroom].map(|light| light.min(1e30) as f32);
        frame.sky_samples = heap.add(daylight.samples.iter().flat_map(|own| {
            [own.toward.extend(own.faintness.min(1e30)), own.color.extend(0.0)]
                .map(|cell| floats(cell.as_vec4()))
        }));
    }
    if let Some(fog) = &lighting.fog {
        [frame.fog_color, frame.fog_up, frame.fog_tint] = [fog.color, fog.up, fog.tint].map(narrow);
        (frame.fog_start, frame.fog_least) = (fog.start as f32, fog.least as f32);
        [frame.fog_density, frame.fog_thinning, frame.fog_base] =
            [fog.density, fog.thinning, fog.base].map(|n| n as f32);
    }
    frame
}
