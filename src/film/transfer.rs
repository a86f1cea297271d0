//! From exposed light to a file's values, where that is not the plain encoding.

use super::raster::BitDepth;
use crate::scene::{Encoding, ImageSettings};
use crate::srgb;

/// Of a level. A value that only the rounding of sums has put below a level still reaches it.
const FORGIVEN: f32 = 0.01;

/// A power, an encoding and a way of rounding.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    gamma: f32,
    to_srgb: bool,
    /// Is taken off before rounding to the nearest level.
    bias: f32,
}

impl Transfer {
    /// `None` if the file's colour space says all that is to be done.
    pub fn of(image: &ImageSettings, depth: BitDepth) -> Option<Self> {
        let levels = if depth == BitDepth::Eight { 255.0 } else { 65_535.0 };
        let is_plain =
            image.gamma == 1.0 && !image.round_down && image.encoding != Encoding::Direct;
        (!is_plain).then(|| Self {
            gamma: image.gamma as f32,
            to_srgb: image.encoding == Encoding::Srgb,
            bias: if image.round_down { (0.5 - FORGIVEN) / levels } else { 0.0 },
        })
    }

    #[inline]
    pub fn apply(self, [r, g, b, alpha]: [f32; 4]) -> [f32; 4] {
        let [r, g, b] = [r, g, b].map(|light| {
            // Most of a picture is often a black or a white background, which needs no power.
            let value = if light <= 0.0 || light >= 1.0 {
                light
            } else {
                let raised = if self.gamma == 1.0 { light } else { light.powf(self.gamma) };
                if self.to_srgb { srgb::encode(raised.into()) as f32 } else { raised }
            };
            value - self.bias
        });
        [r, g, b, alpha]
    }
}
