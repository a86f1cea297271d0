//! The switches of the rarer terms: classic finishes, ramps, clips, and kinds of lamp, lens and fog.

use crate::gpu::codes::*;
use crate::scene::{Classic, FogKind, Highlights};
use crate::world::{Backdrop, Finish, Haze, Lamp, Lens, Paint, Part, World};

/// Every paint of the materials and the sky.
pub(super) fn paints(world: &World) -> impl Iterator<Item = &Paint> {
    let sky = match &world.lighting.sky {
        Some(Backdrop::Pattern { paint, .. }) => Some(paint),
        _ => None,
    };
    world.finishes.iter().filter_map(|finish| finish.paint.as_deref()).chain(sky)
}

/// The values of their overrides.
pub(super) fn overrides(world: &World) -> impl Iterator<Item = (&'static str, u32)> {
    let World { lighting, settings, view, .. } = world;
    let classic =
        |test: fn(&Classic) -> bool| world.finishes.iter().filter_map(Finish::classic).any(test);
    let part = |test: fn(&Part) -> bool| world.parts.iter().any(test);
    let sky = |placed| matches!(lighting.sky, Some(Backdrop::Pattern { at_origin, .. }) if at_origin == placed);
    let is_wall = |finish: &Finish| {
        let is_dressed = |own: &Classic| own.additive || own.edge_opacity;
        finish.is_sheer || finish.has_cutouts && finish.classic().is_some_and(is_dressed)
    };
    let has_walls = world.finishes.iter().any(|finish| finish.has_cutouts);
    let switches = [
        ("CLASSIC", classic(|_| true)),
        ("CLASSIC_MIRRORS", classic(Classic::reflects)),
        ("CLASSIC_WALLS", world.finishes.iter().any(is_wall)),
        ("OUTLINES", classic(|own| own.outline != 0.0)),
        ("METAL_TINTS", classic(|own| [own.metallic, own.reflect_metallic] != [0.0; 2])),
        ("GLINTS", classic(|own| own.highlights != Highlights::Shaded)),
        ("SIGNED_NORMALS", classic(|own| own.signed_normals)),
        ("RAMPS", paints(world).any(|paint| matches!(paint, Paint::Ramp(..)))),
        ("PROJECTED_IMAGES", paints(world).any(|paint| matches!(paint, Paint::Image { .. }))),
        ("POWER_FADES", world.media.iter().any(|medium| medium.fade.is_some())),
        ("CLIPS", part(|part| part.clip.is_some())),
        ("HIDDEN", part(|part| !(part.visibility.camera && part.visibility.reflections))),
        ("SHADOWLESS", world.has_shadowless),
        ("WALL_LIMIT", has_walls && settings.max_walls.is_some()),
        ("WALLS_ADD_DEPTH", has_walls && settings.walls_add_depth),
        ("BACKGROUND_AT_MAX_DEPTH", settings.background_at_max_depth),
        ("TRANSPARENT_GLASS", view.transparent_glass),
        ("LAMP_OPTIONS", lighting.lamps.iter().any(Lamp::has_options)),
        ("PANORAMIC", view.lens == Lens::Panoramic),
        ("FISHEYE", view.lens == Lens::Fisheye),
        ("PATTERN_SKY", sky(false)),
        ("BACKDROP", sky(true)),
        ("FOG_OPTIONS", lighting.fog.as_ref().is_some_and(Haze::has_options)),
    ];
    let fog_kind = match lighting.fog.as_ref().map(|fog| fog.kind).unwrap_or_default() {
        FogKind::Exponential => FOG_EXPONENTIAL,
        FogKind::Squared => FOG_SQUARED,
        FogKind::Linear => FOG_LINEAR,
        FogKind::Ground => FOG_GROUND,
    };
    switches.map(|(name, on)| (name, u32::from(on))).into_iter().chain([("FOG_KIND", fog_kind)])
}
