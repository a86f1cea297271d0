//! Filtered look-ups in images.

use glam::{DVec2, DVec3, DVec4, UVec2, Vec4};

use super::mapping::Mapping;
use crate::scene::{Bitmap, Texture, Wrap};
use crate::world::{Map, Pyramid, TexelCode};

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

/// The mean over a footprint.
pub(super) fn filtered(map: &Map, mapping: &Mapping, footprint: &[DVec3; 2]) -> DVec4 {
    let mut taps = Taps::default();
    taps.place(map, mapping, footprint);
    taps.mean(&map.levels)
}

/// Whether the same [`Taps`] serve both maps, as they do for most of a material's.
pub(super) fn lie_alike(a: &Map, b: &Map) -> bool {
    let layout = |map: &Map| {
        let Texture { wrap, uv_transform, uv_set, nearest, .. } = map.texture;
        (map.levels.levels[0].size, wrap, uv_transform, uv_set, nearest)
    };
    layout(a) == layout(b)
}

/// Trilinear look-ups along a footprint's longer axis.
#[derive(Default)]
pub(super) struct Taps {
    level: Level,
    count: usize,
    /// In the finer level, and in the coarser.
    squares: [[Square; MOST_TAPS as usize]; 2],
}

impl Taps {
    pub fn place(&mut self, map: &Map, mapping: &Mapping, footprint: &[DVec3; 2]) {
        let size = UVec2::from(map.levels.levels[0].size).as_dvec2();
        let [a, b] =
            footprint.map(|axis| DVec2::from(mapping.gradients.map(|g| g.dot(axis))) * size);
        // The singular values of [a b], and the direction of the greater, all in texels.
        let (xx, yy, xy) = (a.x * a.x + b.x * b.x, a.y * a.y + b.y * b.y, a.x * a.y + b.x * b.y);
        let spread = ((xx - yy).powi(2) / 4.0 + xy * xy).sqrt();
        let long = ((xx + yy) / 2.0 + spread).sqrt();
        let (mut level, mut taps, mut stride) = (0.0, 1.0, DVec2::ZERO);
        if long > 1.0 {
            let axis = if xx > yy {
                DVec2::new((xx - yy) / 2.0 + spread, xy)
            } else {
                DVec2::new(xy, (yy - xx) / 2.0 + spread)
            };
            let width = (a.perp_dot(b).abs() / long).max(long / MOST_TAPS).max(1.0);
            let length = (long - width).max(0.0);
            taps = f64::from((length / width + 1.99) as u32).min(MOST_TAPS);
            stride = axis.normalize_or_zero() * length / (taps - 1.0).max(1.0) / size;
            level = if width > 1.0 { f64::from((width as f32).log2()) } else { 0.0 };
        }
        (self.level, self.count) = (Level::new(&map.levels, level), taps as usize);
        let (wrap, nearest) = (map.texture.wrap, map.texture.nearest && long <= 1.0);
        let images = &map.levels.levels[self.level.finer..];
        for tap in 0..self.count {
            let uv =
                folded(mapping.uv + stride * (f64::from(tap as u32) - (taps - 1.0) / 2.0), wrap);
            self.squares[0][tap] = Square::new(&images[0], uv, wrap, nearest);
            if self.level.share > 0.0 {
                self.squares[1][tap] = Square::new(&images[1], uv, wrap, nearest);
            }
        }
    }

    pub fn mean(&self, pyramid: &Pyramid) -> DVec4 {
        let sum = self.level.blend(pyramid, |image, coarser| {
            let squares = &self.squares[usize::from(coarser)][..self.count];
            squares.iter().fold(Vec4::ZERO, |sum, square| sum + square.color(image, pyramid.code))
        });
        (sum / self.count as f32).as_dvec4()
    }
}

/// One look-up between two levels.
pub(super) fn trilinear(pyramid: &Pyramid, level: f64, uv: DVec2, wrap: [Wrap; 2]) -> DVec4 {
    let uv = folded(uv, wrap);
    let color = |image: &Bitmap, _| Square::new(image, uv, wrap, false).color(image, pyramid.code);
    Level::new(pyramid, level).blend(pyramid, color).as_dvec4()
}

/// A place between two of a pyramid's images.
#[derive(Default)]
struct Level {
    finer: usize,
    /// Of the next.
    share: f32,
}

impl Level {
    #[inline(always)]
    fn new(pyramid: &Pyramid, level: f64) -> Self {
        let level = level.clamp(0.0, f64::from(pyramid.levels.len() as u32 - 1));
        Self { finer: level as u32 as usize, share: (level - f64::from(level as u32)) as f32 }
    }

    /// `color` is told whether its image is the coarser.
    #[inline(always)]
    fn blend(&self, pyramid: &Pyramid, color: impl Fn(&Bitmap, bool) -> Vec4) -> Vec4 {
        let finer = color(&pyramid.levels[self.finer], false);
        if self.share > 0.0 {
            return finer.lerp(color(&pyramid.levels[self.finer + 1], true), self.share);
        }
        finer
    }
}

/// The four texels of a bilinear look-up.
#[derive(Clone, Copy, Default)]
struct Square {
    indices: [u32; 4],
    /// The shares of the second column and the second row.
    across: f32,
    down: f32,
}

impl Square {
    #[inline(always)]
    fn new(image: &Bitmap, uv: DVec2, wrap: [Wrap; 2], nearest: bool) -> Self {
        let [width, height] = image.size;
        let ([left, right], across) = neighbours(uv.x, width, wrap[0]);
        let (rows, down) = neighbours(uv.y, height, wrap[1]);
        let [across, down] = if nearest { [across.round(), down.round()] } else { [across, down] };
        let [top, bottom] = rows.map(|row| row * width);
        Self { indices: [top + left, top + right, bottom + left, bottom + right], across, down }
    }

    #[inline(always)]
    fn color(&self, image: &Bitmap, code: TexelCode) -> Vec4 {
        let texel = |corner: usize| image.texels[self.indices[corner] as usize];
        let [a, b, c, d] = code.decode_four([texel(0), texel(1), texel(2), texel(3)]);
        a.lerp(b, self.across).lerp(c.lerp(d, self.across), self.down)
    }
}

#[inline(always)]
fn folded(uv: DVec2, wrap: [Wrap; 2]) -> DVec2 {
    DVec2::new(fold(uv.x, wrap[0]), fold(uv.y, wrap[1]))
}

/// The texels on either side of a folded coordinate, and the share of the second.
#[inline(always)]
fn neighbours(coordinate: f64, size: u32, wrap: Wrap) -> ([u32; 2], f32) {
    // From texel -1 up, so that truncation rounds down.
    let position = coordinate * f64::from(size) + 0.5;
    let (after, last) = (position as i32, size as i32 - 1);
    let [low, high] = if wrap == Wrap::Repeat { [last, 0] } else { [0, last] };
    let places = [if after < 1 { low } else { after - 1 }, if after > last { high } else { after }];
    (places.map(|place| place as u32), (position - f64::from(after)) as f32)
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
