//! Filtered look-ups in images.

use glam::{DVec2, DVec3, DVec4, IVec2, UVec2};

use super::mapping::Mapping;
use crate::scene::Wrap;
use crate::world::{Map, Pyramid};

/// The most look-ups along a footprint. A longer one is blurred across instead.
const MOST_TAPS: f64 = 8.0;

/// The surface's mapping as a texture's own transform leaves it.
pub(super) fn transformed(map: &Map, mapping: &Mapping) -> Mapping {
    let rows = map.texture.uv_transform;
    let [of_u, of_v] = mapping.gradients;
    Mapping {
        uv: rows.map(|row| DVec3::from(row).dot(mapping.uv.extend(1.0))).into(),
        gradients: rows.map(|row| of_u * row[0] + of_v * row[1]),
    }
}

/// The two axes of the ellipse that a beam of this width covers on a surface.
pub(super) fn footprint(direction: DVec3, normal: DVec3, width: f64) -> [DVec3; 2] {
    let across = direction.cross(normal);
    let across = if across.length_squared() > 1e-8 {
        across.normalize()
    } else {
        super::optics::tangents(normal)[0]
    };
    let stretch = direction.dot(normal).abs().max(1e-4).recip();
    [across * width, normal.cross(across) * (width * stretch)]
}

/// The mean over a footprint: several trilinear look-ups along its longer axis.
pub(super) fn filtered(map: &Map, mapping: &Mapping, footprint: &[DVec3; 2]) -> DVec4 {
    let size = UVec2::from(map.levels.levels[0].size).as_dvec2();
    let [a, b] = footprint.map(|axis| DVec2::from(mapping.gradients.map(|g| g.dot(axis))) * size);
    // The singular values of [a b], and the direction of the greater, all in texels.
    let (xx, yy, xy) = (a.x * a.x + b.x * b.x, a.y * a.y + b.y * b.y, a.x * a.y + b.x * b.y);
    let spread = ((xx - yy).powi(2) / 4.0 + xy * xy).sqrt();
    let long = ((xx + yy) / 2.0 + spread).sqrt();
    let short = a.perp_dot(b).abs() / long.max(1e-12);
    let axis = if xx > yy {
        DVec2::new((xx - yy) / 2.0 + spread, xy)
    } else {
        DVec2::new(xy, (yy - xx) / 2.0 + spread)
    };

    let width = short.max(long / MOST_TAPS).max(1.0);
    let length = (long - width).max(0.0);
    let taps = (length / width + 0.99).ceil().clamp(1.0, MOST_TAPS);
    let stride = axis.normalize_or_zero() * length / (taps - 1.0).max(1.0) / size;
    let nearest = map.texture.nearest && long <= 1.0;
    let tap = |i: u32| {
        let uv = mapping.uv + stride * (f64::from(i) - (taps - 1.0) / 2.0);
        trilinear(&map.levels, width.log2(), uv, map.texture.wrap, nearest)
    };
    (0..taps as u32).map(tap).sum::<DVec4>() / taps
}

/// A look-up between two levels.
pub(super) fn trilinear(
    pyramid: &Pyramid,
    level: f64,
    uv: DVec2,
    wrap: [Wrap; 2],
    nearest: bool,
) -> DVec4 {
    let level = level.clamp(0.0, (pyramid.levels.len() - 1) as f64);
    let (finer, share) = (level as usize, level - f64::from(level as u32));
    let color = bilinear(pyramid, finer, uv, wrap, nearest);
    if share > 0.0 {
        color.lerp(bilinear(pyramid, finer + 1, uv, wrap, nearest), share)
    } else {
        color
    }
}

fn bilinear(pyramid: &Pyramid, level: usize, uv: DVec2, wrap: [Wrap; 2], nearest: bool) -> DVec4 {
    let image = &pyramid.levels[level];
    let size = UVec2::from(image.size).as_ivec2();
    let folded = DVec2::new(fold(uv.x, wrap[0]), fold(uv.y, wrap[1]));
    // From texel -1 up, so that truncation rounds down.
    let position = folded * size.as_dvec2() + 0.5;
    let after = position.as_ivec2();
    let mut shares = position - after.as_dvec2();
    if nearest {
        shares = shares.round();
    }
    let place = |axis: usize, index: IVec2| match index[axis] {
        -1 if wrap[axis] == Wrap::Repeat => size[axis] - 1,
        i if i == size[axis] && wrap[axis] == Wrap::Repeat => 0,
        i => i.clamp(0, size[axis] - 1),
    } as usize;
    let row = |y: usize| {
        let texel = |x: usize| pyramid.code.decode(image.texels[y * size.x as usize + x]);
        texel(place(0, after - 1)).lerp(texel(place(0, after)), shares.x as f32)
    };
    row(place(1, after - 1)).lerp(row(place(1, after)), shares.y as f32).as_dvec4()
}

/// Brings a coordinate into 0 to 1.
fn fold(coordinate: f64, wrap: Wrap) -> f64 {
    match wrap {
        Wrap::Repeat if (0.0..1.0).contains(&coordinate) => coordinate,
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
        Wrap::Mirror => (coordinate - 2.0 * (coordinate / 2.0).round()).abs(),
    }
}
