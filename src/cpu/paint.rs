//! Patterns that are more than two colours: ramps, and projected images.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, DVec4, IVec3, UVec3, Vec3Swizzles};

use super::pattern;
use crate::scene::{ColorStop, ImageProjection, ProjectedImage};
use crate::world::{Paint, Pyramid};

/// A pattern at one point.
pub(super) struct Pigment {
    /// With alpha.
    pub color: DVec4,
    /// What it adds to a classic finish's filter and transmit.
    pub clear: DVec2,
}

/// `p` is in the pattern's own space, and `width` is that of the beam.
pub(super) fn pigment(paint: &Paint, p: DVec3, width: f64) -> Pigment {
    match paint {
        Paint::Ramp(kind, stops) => on_ramp(stops, pattern::mix(*kind, p)),
        Paint::Image { projected, levels, blur } => {
            let color = in_image(projected, levels, p, blur * width);
            Pigment { color, clear: DVec2::ZERO }
        }
    }
}

fn on_ramp(stops: &[ColorStop], mix: f64) -> Pigment {
    let passed = stops.partition_point(|stop| stop.position <= mix);
    let (before, after) = (&stops[passed.saturating_sub(1)], &stops[passed.min(stops.len() - 1)]);
    let span = after.position - before.position;
    let share = if span > 0.0 { (mix - before.position) / span } else { 0.0 };
    let clear = |stop: &ColorStop| DVec2::new(stop.filter, stop.transmit);
    Pigment {
        color: DVec3::from(before.color).lerp(after.color.into(), share).extend(1.0),
        clear: clear(before).lerp(clear(after), share),
    }
}

fn in_image(projected: &ProjectedImage, pyramid: &Pyramid, p: DVec3, level: f64) -> DVec4 {
    let around = || (p.z.atan2(p.x) / TAU).rem_euclid(1.0);
    let uv = match projected.projection {
        ImageProjection::Planar | ImageProjection::Volume => p.xy(),
        ImageProjection::Cylindrical => DVec2::new(around(), p.y),
        ImageProjection::Spherical => DVec2::new(around(), p.xz().length().atan2(-p.y) / PI),
    };
    let uv = uv * DVec2::from(projected.tiles) + DVec2::from(projected.offset);
    let is_volume = projected.projection == ImageProjection::Volume;
    let place = if is_volume { uv.extend(p.z) } else { DVec3::new(uv.x, 1.0 - uv.y, 0.5) };
    if projected.once && place != place.clamp(DVec3::ZERO, DVec3::ONE) {
        return DVec3::ONE.extend(0.0);
    }
    let level = level.min((pyramid.levels.len() - 1) as f64);
    let at = |index: usize| in_level(projected, pyramid, index, place - place.floor());
    let (finer, share) = (level as usize, level.fract());
    if share > 0.0 { at(finer).lerp(at(finer + 1), share) } else { at(finer) }
}

/// `place` is in the unit cube.
fn in_level(projected: &ProjectedImage, pyramid: &Pyramid, level: usize, place: DVec3) -> DVec4 {
    let (image, is_volume) =
        (&pyramid.levels[level], projected.projection == ImageProjection::Volume);
    let ([width, height], layers) = (image.size, projected.layers);
    let size = UVec3::new(width, height / layers, layers).as_ivec3();
    let position =
        place * size.as_dvec3() - if projected.edge_to_edge { place } else { DVec3::splat(0.5) };
    let shares = position - position.floor();
    let shares = if projected.nearest { shares.round() } else { shares };
    let corner = |number: i32| {
        let step = IVec3::new(number, number >> 1, number >> 2) & 1;
        let weight = DVec3::select(step.cmpeq(IVec3::ONE), shares, 1.0 - shares).element_product();
        let at = position.floor().as_ivec3() + step;
        // A volume's opposite faces have nothing to do with each other.
        let at = if projected.once || is_volume {
            at.clamp(IVec3::ZERO, size - 1)
        } else {
            at.rem_euclid(size)
        };
        let index = (at.z * size.y + at.y) as usize * width as usize + at.x as usize;
        pyramid.code.decode(image.texels[index]).as_dvec4() * weight
    };
    (0..if is_volume { 8 } else { 4 }).map(corner).sum()
}
