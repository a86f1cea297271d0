//! From the film's linear light, or a pass's raw numbers, to the values that a file stores.

use super::raster::{BitDepth, ColorSpace, Layout, Raster};
use super::transfer::Transfer;
use super::{Film, Pass};
use crate::scene::{Encoding, ToneCurve};
use crate::srgb;

type Pixel = [f32; 4];

impl Film {
    /// The values that a file of this depth stores.
    ///
    /// Floats keep the light as it is, but for the exposure. Whole numbers are for display.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// film.develop(whitted::film::BitDepth::Sixteen).save("deep.png")?;
    /// # Ok(()) }
    /// ```
    pub fn develop(&self, depth: BitDepth) -> Raster<'_> {
        let space = match (self.pass, depth, self.settings.encoding) {
            (Pass::Color, BitDepth::Float, _) | (Pass::Color, _, Encoding::Linear) => {
                ColorSpace::Linear
            }
            (Pass::Color, _, Encoding::Srgb | Encoding::Direct) => ColorSpace::Srgb,
            _ => ColorSpace::Data,
        };
        let alpha = self.has_alpha();
        let layout = Layout { size: self.size(), alpha, depth, space };
        let gain = (self.settings.exposure.exp2() as f32).min(f32::MAX);
        let curve = self.settings.tone_curve;
        match (self.pass, depth) {
            (Pass::Color, BitDepth::Float) => {
                self.raster(layout, move |[r, g, b, a]| [r * gain, g * gain, b * gain, a])
            }
            (_, BitDepth::Float) => self.raster(layout, |raw| raw),
            (Pass::Color, _) => match Transfer::of(&self.settings, depth) {
                None => self.raster(layout, move |pixel| expose(pixel, alpha, gain, curve)),
                Some(transfer) => self.encoded_raster(layout, false, move |pixel| {
                    transfer.apply(expose(pixel, alpha, gain, curve))
                }),
            },
            (Pass::Depth, _) => {
                let range = self.depth_range();
                self.raster(layout, move |pixel| where_hit(pixel, |[d, ..]| nearness(d, range)))
            }
            (Pass::Normal, _) => {
                self.raster(layout, |pixel| where_hit(pixel, |n| n.map(|c| 0.5 + 0.5 * c)))
            }
            (Pass::ObjectId, _) => {
                self.raster(layout, |pixel| where_hit(pixel, |[id, ..]| id_color(id as u32)))
            }
            (Pass::Cost, _) => {
                self.raster(layout, |[boxes, primitives, ..]| heat(boxes + primitives))
            }
        }
    }

    fn raster<'a>(
        &'a self,
        layout: Layout,
        show: impl Fn(Pixel) -> Pixel + Sync + 'a,
    ) -> Raster<'a> {
        self.encoded_raster(layout, layout.space == ColorSpace::Srgb, show)
    }

    fn encoded_raster<'a>(
        &'a self,
        layout: Layout,
        to_srgb: bool,
        show: impl Fn(Pixel) -> Pixel + Sync + 'a,
    ) -> Raster<'a> {
        // A cast from a float clamps, and takes NaN to 0.
        let byte = |value: f32| [(value * 255.0 + 0.5) as u8];
        let word = |value: f64| ((value * 65_535.0 + 0.5) as u16).to_be_bytes();
        let linear_word = move |value: f32| word(value.into());
        let srgb_word = move |light: f32| word(srgb::encode(light.into()));
        Raster::new(layout, move |y, row| {
            let pixels = self.row(y).iter().map(|&pixel| show(pixel));
            let alpha = layout.alpha;
            match (layout.depth, to_srgb) {
                (BitDepth::Eight, true) => {
                    let levels = &*srgb::LEVELS;
                    store(pixels, alpha, row, |light| [levels.nearest(light)], byte);
                }
                (BitDepth::Eight, _) => store(pixels, alpha, row, byte, byte),
                (BitDepth::Sixteen, true) => {
                    store(pixels, alpha, row, srgb_word, linear_word);
                }
                (BitDepth::Sixteen, _) => store(pixels, alpha, row, linear_word, linear_word),
                (BitDepth::Float, _) => {
                    store(pixels, alpha, row, f32::to_ne_bytes, f32::to_ne_bytes)
                }
            }
        })
    }

    /// The nearest and the farthest depth in view.
    fn depth_range(&self) -> [f32; 2] {
        let depths = self.pixels.iter().map(|pixel| pixel[0]).filter(|&depth| depth > 0.0);
        depths.fold([f32::MAX, 0.0], |[near, far], depth| [near.min(depth), far.max(depth)])
    }
}

#[inline]
fn store<const BYTES: usize>(
    pixels: impl Iterator<Item = Pixel>,
    with_alpha: bool,
    row: &mut [u8],
    color: impl Fn(f32) -> [u8; BYTES],
    alpha: impl Fn(f32) -> [u8; BYTES],
) {
    let values = row.as_chunks_mut::<BYTES>().0;
    if with_alpha {
        for (stored, [r, g, b, a]) in values.as_chunks_mut().0.iter_mut().zip(pixels) {
            *stored = [color(r), color(g), color(b), alpha(a)];
        }
    } else {
        for (stored, [r, g, b, _]) in values.as_chunks_mut().0.iter_mut().zip(pixels) {
            *stored = [color(r), color(g), color(b)];
        }
    }
}

/// Straight colour after exposure and tone curve. Dividing by alpha first keeps an edge the
/// colour of its surface.
#[inline]
fn expose([r, g, b, a]: Pixel, transparent: bool, gain: f32, curve: ToneCurve) -> Pixel {
    let scale = match transparent {
        true if a > 0.0 => gain / a,
        true => 0.0,
        false => gain,
    };
    let light = [r * scale, g * scale, b * scale];
    let [r, g, b] = match curve {
        ToneCurve::None => light,
        ToneCurve::Soft => roll_off(light),
    };
    [r, g, b, a]
}

/// Bends the brightest channel from the knee towards 1 with no kink, scales the others with it
/// so that the hue stays, and lets very bright colours fade to white.
#[inline]
fn roll_off(light: [f32; 3]) -> [f32; 3] {
    const KNEE: f32 = 0.8;
    const HEADROOM: f32 = 1.0 - KNEE;
    /// How fast the light that the curve takes away turns into white.
    const FADE: f32 = 0.15;
    /// Already white; keeps infinity out of the sums.
    const BRIGHTEST: f32 = 1e9;
    let peak = light[0].max(light[1]).max(light[2]);
    if peak <= KNEE {
        return light;
    }
    let peak = peak.min(BRIGHTEST);
    let shown = 1.0 - HEADROOM * HEADROOM / (peak - KNEE + HEADROOM);
    let color_kept = 1.0 / (1.0 + FADE * (peak - shown));
    light.map(|channel| shown * (1.0 - color_kept * (1.0 - channel.min(peak) / peak)))
}

fn where_hit([x, y, z, _]: Pixel, show: impl Fn([f32; 3]) -> [f32; 3]) -> Pixel {
    if [x, y, z] == [0.0; 3] {
        return [0.0; 4];
    }
    let [r, g, b] = show([x, y, z]);
    [r, g, b, 1.0]
}

/// White at the nearest depth and dark grey at the farthest. Even in 1/depth, so that a floor
/// that runs to the horizon does not take the whole range.
fn nearness(depth: f32, [near, far]: [f32; 2]) -> [f32; 3] {
    const FARTHEST: f32 = 0.1;
    let share = if far > near { (near / depth) * ((far - depth) / (far - near)) } else { 1.0 };
    [FARTHEST + (1.0 - FARTHEST) * share; 3]
}

/// Multiplying by an odd number permutes 24-bit values, so no two ids share a colour and none
/// is black. This one moves every channel far from one id to the next.
fn id_color(id: u32) -> [f32; 3] {
    let [_, r, g, b] = id.wrapping_mul(0x00_9E_6B_C3).to_be_bytes();
    [r, g, b].map(|level| f32::from(level) / 255.0)
}

/// One colour for each power of ten. The scale is fixed so that pictures can be compared.
fn heat(tests: f32) -> Pixel {
    const STOPS: [[f32; 3]; 5] =
        [[0.0, 0.0, 0.0], [0.1, 0.2, 0.7], [0.9, 0.2, 0.2], [1.0, 0.9, 0.1], [1.0, 1.0, 1.0]];
    let place = tests.max(1.0).log10().min(4.0);
    let below = (place as usize).min(3);
    let share = place - below as f32;
    let mix = |c: usize| STOPS[below][c] * (1.0 - share) + STOPS[below + 1][c] * share;
    [mix(0), mix(1), mix(2), 1.0]
}
