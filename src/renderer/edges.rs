//! Lines along silhouettes and creases.
//!
//! Either tracer surveys normals and depths on a grid that is finer than the pixels. A line is
//! drawn through each place where they jump, and the grid's mean over a pixel smooths it.

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::options::{OnProgress, Progress};
use super::sampling::{self, with_margin};
use super::tracer::Tracer;
use crate::scene::ImageSettings;
use crate::world::View;
use crate::{Region, Result, limits};

/// The cosine of 25 degrees: the 30 of a chamfer make a crease, and the facets of a 16-gon do not.
const CREASE_COSINE: f32 = 0.906;
/// A step in depth has a line if it is this many cells of the grid high.
const LEAST_STEP: f32 = 3.0;
/// In linear light, after the exposure.
const INK: f32 = 0.005;
/// Cells that are surveyed at a time, which bounds the memory.
const STRIP_CELLS: u32 = 1 << 21;

/// Cells along a pixel's side.
pub(super) fn grid_factor([width, height]: [u32; 2]) -> u32 {
    (limits::PICTURE_SIDE / width.max(height)).min(4)
}

/// In pixels. It grows with the picture, so that a print looks like its preview.
fn line_width([width, height]: [u32; 2]) -> f32 {
    (width.min(height) as f32 / 500.0).max(1.25)
}

/// Draws over the pixels of `region`. The tracer's world must be surveying edges.
pub(super) fn draw(
    tracer: &mut Tracer,
    image: &ImageSettings,
    region: Region,
    pixels: &mut [[f32; 4]],
    report: OnProgress,
) -> Result<()> {
    let (view, factor) = (&tracer.world().view, grid_factor(image.size));
    let radius = line_width(image.size) * factor as f32 / 2.0;
    // A line reaches in from outside, and finding it takes two cells on either side.
    let margin = radius.ceil() as u32 + 3;
    let ink = Vec4::splat(INK / image.exposure.exp2() as f32).with_w(1.0);
    let rows = (STRIP_CELLS / (region.width * factor * factor)).max(margin);
    let strips = pixels.chunks_mut(rows as usize * region.width as usize);
    for (pixels, top) in strips.zip((0..).step_by(rows as usize)) {
        let height = rows.min(region.height - top);
        let [x, y, width, height_in_cells] =
            [region.x, region.y + top, region.width, height].map(|length| length * factor);
        let strip = Region { x, y, width, height: height_in_cells };
        let area = with_margin(strip, margin, view.size);
        let cells = sampling::sample(tracer, image, area, &mut |progress| {
            let share = if let Progress::Tracing(share) = progress { share } else { 0.0 };
            let rows_done = f64::from(top) + share * f64::from(height);
            report(Progress::Tracing(rows_done / f64::from(region.height)))
        })?;
        let inked = inked_cells(&edge_points(view, area, &cells), radius, strip);
        let factor = factor as usize;
        let cell_rows = inked.par_chunks(factor * width as usize);
        pixels.par_chunks_mut(region.width as usize).zip(cell_rows).for_each(|(pixels, cells)| {
            for (column, pixel) in pixels.iter_mut().enumerate() {
                let own =
                    cells.chunks(width as usize).flat_map(|row| &row[column * factor..][..factor]);
                let share = own.sum::<f32>() / (factor * factor) as f32;
                *pixel = Vec4::from(*pixel).lerp(ink, darkening(share)).into();
            }
        });
    }
    Ok(())
}

/// Mixed in linear light, a thin dark line would look pale and ropy, so its share is raised to what
/// mixing sRGB's levels would give.
fn darkening(share: f32) -> f32 {
    share * (2.0 - share)
}

/// What the ray through a cell has met.
#[derive(Clone, Copy)]
struct Sighting {
    normal: Vec3,
    /// Changes at an even rate across a plane: the depth, or under perspective its reciprocal.
    level: f32,
}

/// The middle of each border between two cells that has an edge on it, in cells of the picture.
fn edge_points(view: &View, area: Region, cells: &[[f32; 4]]) -> Vec<Vec2> {
    // The width of a cell: at unit distance, or anywhere if orthographic.
    let pitch = (2.0 * view.half_extent.y / f64::from(view.size[1])) as f32;
    let decode = |&[x, y, z, alpha]: &[f32; 4]| {
        let (normal, depth) = Vec3::new(x, y, z).normalize_and_length();
        let level = if view.orthographic { depth } else { depth.recip() };
        (alpha > 0.5 && depth > 0.0).then_some(Sighting { normal, level })
    };
    let cells: Vec<Option<Sighting>> = cells.par_iter().map(decode).collect();
    let (width, height) = (area.width as i32, area.height as i32);
    let at = |x: i32, y: i32| {
        let is_inside = (0..width).contains(&x) && (0..height).contains(&y);
        is_inside.then(|| cells[(y * width + x) as usize]).flatten()
    };
    let in_row = |y: i32| {
        let borders = (0..width).flat_map(|x| [(x, 1, 0), (x, 0, 1)]);
        borders.filter_map(move |(x, right, down)| {
            let run = [-1, 0, 1, 2].map(|step| at(x + step * right, y + step * down));
            let has_edge =
                x + right < width && y + down < height && is_edge(run, pitch, view.orthographic);
            let corner = Vec2::new((area.x as i32 + x) as f32, (area.y as i32 + y) as f32);
            has_edge.then(|| corner + Vec2::new(right as f32, down as f32) / 2.0)
        })
    };
    (0..height).into_par_iter().flat_map_iter(in_row).collect()
}

/// Whether there is one between the middle two of four cells in a row.
fn is_edge(
    [before, first, second, after]: [Option<Sighting>; 4],
    pitch: f32,
    orthographic: bool,
) -> bool {
    let (Some(first), Some(second)) = (first, second) else {
        return first.is_some() != second.is_some();
    };
    // A steep surface has a great change in depth too, but the same as that on one side or the other.
    let change = second.level - first.level;
    let beside =
        [before.map(|own| first.level - own.level), after.map(|own| own.level - second.level)];
    let steps = beside.into_iter().flatten().map(|expected| (change - expected).abs());
    let step = steps.reduce(f32::min).unwrap_or(change.abs());
    let least = LEAST_STEP * pitch * if orthographic { 1.0 } else { first.level };
    first.normal.dot(second.normal) < CREASE_COSINE || step > least.max(change.abs() / 2.0)
}

/// For each cell of the strip, the share of it that is within `radius` of a point.
fn inked_cells(points: &[Vec2], radius: f32, strip: Region) -> Vec<f32> {
    let mut inked = vec![0.0f32; strip.pixel_count()];
    let span = |middle: f32, start: u32, length: u32| {
        ((middle - radius) as u32).max(start)..((middle + radius) as u32 + 2).min(start + length)
    };
    for point in points {
        for y in span(point.y, strip.y, strip.height) {
            for x in span(point.x, strip.x, strip.width) {
                let share = radius + 0.5 - point.distance(Vec2::new(x as f32, y as f32));
                let cell = &mut inked[strip.index_of([x, y])];
                *cell = cell.max(share.min(1.0));
            }
        }
    }
    inked
}
