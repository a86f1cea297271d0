//! A panorama split in two by brightness, for a sky that casts shadows.
//!
//! What is above a level, such as a sun or a window, becomes a lamp that is sampled by its
//! brightness. The rest is even enough for rays that are spread by the surface. The two parts add
//! up to the panorama, so nothing is counted twice.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::{Pyramid, panorama};
use crate::scene::Panorama;

/// The samples are a square grid of this side, which a pair of stratified numbers picks from.
pub(crate) const SKY_GRID: u32 = 64;
/// The level, over the mean of what is left below it.
const LEVEL_OVER_MEAN: f64 = 4.0;
/// The share of the density of a surface's rays that the peaks' must pass, for a highlight to show
/// them with less noise than those rays would.
const PREFERENCE: f64 = 0.25;

/// One of the equally likely directions from which the peaks shine.
#[derive(Clone, Copy)]
pub(crate) struct SkySample {
    pub toward: DVec3,
    /// I of a sun that has the light of all the peaks, in the hue of this one.
    pub color: DVec3,
    /// [`Peaks::headroom`] over the sky's brightness there, above the level.
    pub faintness: f64,
}

pub(crate) struct Peaks {
    /// The brightness, as a mean of the channels, at which they are cut off.
    pub level: f64,
    /// A ray off a surface of roughness r sees `headroom (1 / r^4 - 1)` more than the level, and
    /// the surface's highlight shows only what is brighter still.
    pub headroom: f64,
    /// None if the sky is even.
    pub samples: Vec<SkySample>,
    /// The panorama itself, and then blurred versions of it without the peaks.
    pub levels: Arc<Pyramid>,
}

impl Peaks {
    pub(super) fn of(image: &Panorama) -> Self {
        let level = level_of(image);
        let excess = |texel: &[f32; 3]| (brightness(texel) - level).max(0.0);
        let row_fluxes: Vec<f64> =
            rows(image).map(|(row, angle)| row.iter().map(excess).sum::<f64>() * angle).collect();
        let flux: f64 = row_fluxes.iter().sum();
        let headroom = PREFERENCE * flux / (4.0 * PI);

        let [width, height] = image.size.map(|side| side as usize);
        let mut samples = Vec::new();
        for (y, down) in even_quantiles(&row_fluxes) {
            let row = &image.texels[y * width..][..width];
            let weights: Vec<f64> = row.iter().map(excess).collect();
            samples.extend(even_quantiles(&weights).map(|(x, across)| {
                let (sin, cos) = ((y as f64 + down) / height as f64 * PI).sin_cos();
                let (east, north) = (((x as f64 + across) / width as f64 - 0.5) * TAU).sin_cos();
                SkySample {
                    toward: DVec3::new(sin * east, cos, -sin * north),
                    color: Vec3::from(row[x]).as_dvec3() / brightness(&row[x]) * (flux / PI),
                    faintness: headroom / weights[x],
                }
            }));
        }
        let levels = Arc::new(panorama::blurred_levels(image, level as f32));
        Self { level, headroom, samples, levels }
    }
}

fn brightness(texel: &[f32; 3]) -> f64 {
    Vec3::from(*texel).as_dvec3().element_sum() / 3.0
}

/// Each row, with the solid angle of one of its texels.
fn rows(image: &Panorama) -> impl Iterator<Item = (&[[f32; 3]], f64)> {
    let [width, height] = image.size.map(f64::from);
    image.texels.chunks(width as usize).zip(0u32..).map(move |(row, y)| {
        let [top, bottom] = [y, y + 1].map(|edge| (f64::from(edge) / height * PI).cos());
        (row, (top - bottom) * TAU / width)
    })
}

/// A sun may be most of the plain mean, so each pass leaves out more of it.
fn level_of(image: &Panorama) -> f64 {
    (0..3).fold(f64::MAX, |level, _| {
        let kept = |texel| brightness(texel).min(level);
        let flux = rows(image).map(|(row, angle)| row.iter().map(kept).sum::<f64>() * angle);
        LEVEL_OVER_MEAN * flux.sum::<f64>() / (4.0 * PI)
    })
}

/// [`SKY_GRID`] places at even steps of the weights' running sum, or none if that is zero.
/// Each is an index, and a share of the way through it.
fn even_quantiles(weights: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let step = weights.iter().sum::<f64>() / f64::from(SKY_GRID);
    let (mut index, mut before) = (0, 0.0);
    (0..if step > 0.0 { SKY_GRID } else { 0 }).map(move |number| {
        let wanted = (f64::from(number) + 0.5) * step;
        while before + weights[index] <= wanted {
            (before, index) = (before + weights[index], index + 1);
        }
        (index, (wanted - before) / weights[index])
    })
}
