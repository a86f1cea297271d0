//! The record of a classic finish.

use glam::DVec3;

use super::heap::{Cell, floats, with_word};
use crate::gpu::codes::*;
use crate::scene::{AlphaMode, Classic, Color, Highlights};

/// Five cells for a hit, and two for each lamp.
pub(super) fn record(classic: &Classic, alpha_mode: AlphaMode) -> [Cell; 7] {
    let bits = flags([
        (CLASSIC_BLEND, alpha_mode == AlphaMode::Blend),
        (CLASSIC_FAST_BLINN, classic.fast_blinn),
        (CLASSIC_FULL_HIGHLIGHTS, classic.highlights == Highlights::Full),
        (CLASSIC_SURFACE_HIGHLIGHTS, classic.highlights == Highlights::Surface),
        (CLASSIC_FRESNEL, classic.reflect_fresnel),
        (CLASSIC_CONSERVES, classic.conserve_energy),
        (CLASSIC_DIMS_BY_PEAK, classic.dims_by_peak),
        (CLASSIC_ADDITIVE, classic.additive),
        (CLASSIC_EDGE_OPACITY, classic.edge_opacity),
    ]);
    let numbers = |numbers: [f64; 4]| floats(numbers.map(|number| number as f32));
    let with_number = |[r, g, b]: Color, number: f64| numbers([r, g, b, number]);
    let [brilliance, metallic, ..] = numbers([classic.brilliance, classic.metallic, 0.0, 0.0]);
    [
        with_word(DVec3::from(classic.emission).as_vec3(), bits),
        with_number(classic.ambient, classic.diffuse),
        with_number(classic.reflect, classic.reflect_falloff),
        with_number(classic.reflect_grazing.unwrap_or(classic.reflect), classic.reflect_metallic),
        numbers([classic.outline, classic.outline_exponent, classic.filter, classic.transmit]),
        numbers([classic.blinn, classic.blinn_exponent, classic.phong, classic.phong_exponent]),
        [brilliance, metallic, bits, 0],
    ]
}
