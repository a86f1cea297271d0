//! The colours of a thin film (Belcour and Barla, 2017), as glTF simplifies them.

use glam::{DMat3, DVec3, DVec4};

/// What a film in air reflects, over a surface that alone would reflect `below` head on.
/// `thickness` is in nanometres.
pub(super) fn reflectance(ior: f64, thickness: f64, below: DVec3, cos_view: f64) -> DVec3 {
    let cos_inside = (1.0 - (1.0 - cos_view * cos_view) / (ior * ior)).max(0.0).sqrt();
    let schlick = |head_on: DVec3, cos: f64| head_on + (1.0 - head_on) * (1.0 - cos).powi(5);
    let top = schlick(DVec3::splat(((ior - 1.0) / (ior + 1.0)).powi(2)), cos_view);
    let root = below.min(DVec3::splat(0.9999)).map(f64::sqrt);
    // The amplitude at the film's lower face, whose sign is the jump of phase there.
    let amplitude = ((1.0 + root) - ior * (1.0 - root)) / ((1.0 + root) + ior * (1.0 - root));
    let bottom = schlick(amplitude * amplitude, cos_inside);

    let round_trip = (top * bottom).min(DVec3::splat(0.9999));
    let echo = round_trip.map(f64::sqrt) * amplitude.map(|a| if a < 0.0 { 1.0 } else { -1.0 });
    let returned = (1.0 - top) * (1.0 - top) * bottom / (1.0 - round_trip);
    let detour = 2.0 * ior * thickness * cos_inside;
    let beats = echo * (fringes(detour) + echo * fringes(2.0 * detour));
    (top + returned + 2.0 * (returned - (1.0 - top)) * beats).clamp(DVec3::ZERO, DVec3::ONE)
}

/// The colour of a spectrum that is the cosine of the phase that each wavelength gains over a
/// detour. The eye's three responses are four Gaussians in frequency, two of them for X.
fn fringes(detour: f64) -> DVec3 {
    const HEIGHTS: DVec4 = DVec4::new(0.84659, 1.00022, 1.00112, 0.15387);
    const CENTERS: DVec4 = DVec4::new(0.010_562, 0.011_280_2, 0.013_875_8, 0.014_073_7);
    const WIDTHS: DVec4 = DVec4::new(1.70855e-7, 3.67331e-7, 2.61035e-7, 1.78766e-7);
    const XYZ_TO_RGB: DMat3 = DMat3::from_cols_array(&[
        3.24045, -0.96927, 0.05564, -1.53714, 1.87601, -0.20403, -0.49853, 0.04156, 1.05723,
    ]);
    let parts = HEIGHTS * (CENTERS * detour).map(f64::cos) * (-WIDTHS * detour * detour).exp();
    XYZ_TO_RGB * (parts.truncate() + DVec3::X * parts.w)
}
