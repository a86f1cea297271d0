//! The sheen of fibres (Conty and Kulla, 2017).

use glam::DVec3;

use super::microfacet::bicubic;

/// Below this, the rim is too narrow to see.
const LEAST_ROUGHNESS: f64 = 0.15;

/// A fit from `scripts/albedo_fits.py`.
const ALBEDO: [[f64; 4]; 4] = [
    [0.107, 2.3307, 7.4625, -5.4938],
    [-0.5186, -6.5752, -29.9028, 23.9024],
    [0.6777, 9.5047, 35.6516, -30.1895],
    [-0.1054, -4.7842, -13.9008, 12.7615],
];

/// What a white sheen reflects of light that comes alike from all around.
pub(super) fn albedo(roughness: f64, cos_view: f64) -> f64 {
    let roughness = roughness.max(LEAST_ROUGHNESS);
    let slant = (1.0 - cos_view).clamp(1e-6, 1.0).powf(roughness.recip());
    bicubic(&ALBEDO, slant, roughness.sqrt()).clamp(0.0, 1.0)
}

/// What a white sheen shows under a light of 1 that is above it.
pub(super) fn highlight(roughness: f64, normal: DVec3, view: DVec3, light: DVec3) -> f64 {
    let alpha = roughness.max(LEAST_ROUGHNESS).powi(2);
    let sine_squared = normal.cross((view + light).normalize_or_zero()).length_squared();
    let density = (2.0 + 1.0 / alpha) * sine_squared.clamp(1e-12, 1.0).powf(0.5 / alpha);
    let [n_v, n_l] = [view, light].map(|toward| normal.dot(toward).clamp(1e-3, 1.0));
    density / (8.0 * n_v * (1.0 + hidden(alpha, n_v) + hidden(alpha, n_l)))
}

/// Smith's lambda, by the authors' fit.
fn hidden(alpha: f64, cosine: f64) -> f64 {
    let between = |rough: f64, smooth: f64| rough + (smooth - rough) * (1.0 - alpha).powi(2);
    let curve = |x: f64| {
        let fall = 1.0 + between(3.82987, 3.32435) * x.max(1e-12).powf(between(0.19823, 0.16801));
        between(21.5473, 25.3245) / fall - between(1.9776, 1.27393) * x - between(4.32054, 4.85967)
    };
    (if cosine < 0.5 { curve(cosine) } else { 2.0 * curve(0.5) - curve(1.0 - cosine) }).exp()
}
