//! Reflection, refraction and scattering of directions.

use glam::{DVec2, DVec3};

use super::sampler::on_circle;
use crate::scene::Fresnel;

/// Snell's law: the new direction and its cosine, or `None` under total internal reflection.
pub(super) fn refract(
    direction: DVec3,
    normal: DVec3,
    [before, after]: [f64; 2],
) -> Option<(DVec3, f64)> {
    let (ratio, cos_in) = (before / after, -direction.dot(normal));
    let square = 1.0 - ratio * ratio + (ratio * cos_in).powi(2);
    (square > 0.0).then(|| {
        let cos_out = square.sqrt();
        (direction * ratio + normal * (ratio * cos_in - cos_out), cos_out)
    })
}

/// F, short of total internal reflection. Between equal media there is no boundary to reflect.
pub(super) fn reflectance(model: Fresnel, [n1, n2]: [f64; 2], cos_in: f64, cos_out: f64) -> f64 {
    match model {
        _ if n1 == n2 => 0.0,
        Fresnel::None => 0.0,
        Fresnel::Schlick => {
            let r0 = ((n1 - n2) / (n1 + n2)).powi(2);
            r0 + (1.0 - r0) * (1.0 - if n1 < n2 { cos_in } else { cos_out }).powi(5)
        }
        Fresnel::Exact => {
            let across = (n1 * cos_in - n2 * cos_out) / (n1 * cos_in + n2 * cos_out);
            let along = (n2 * cos_in - n1 * cos_out) / (n2 * cos_in + n1 * cos_out);
            (across * across + along * along) / 2.0
        }
    }
}

/// Mirrors a direction that a shading normal has sent through the true surface back to `side`.
pub(super) fn kept_on_side(direction: DVec3, side: DVec3) -> DVec3 {
    if direction.dot(side) < 0.0 { direction.reflect(side) } else { direction }
}

/// Two unit vectors across a unit one (Duff et al., 2017). The formula's seam is moved off z = 0,
/// where the normals of floors and walls lie and rounding would pick a side.
pub(super) fn tangents(n: DVec3) -> [DVec3; 2] {
    let sign = if n.z >= -0.3 { 1.0 } else { -1.0 };
    let a = -1.0 / (sign + n.z);
    let b = n.x * n.y * a;
    [
        DVec3::new(1.0 + sign * n.x * n.x * a, sign * b, -sign * n.x),
        DVec3::new(b, sign + n.y * n.y * a, -n.y),
    ]
}

/// The direction that a point of the unit disc lies under. Evenly spread points give directions
/// spread by the cosine to `axis`.
pub(super) fn above_disc(axis: DVec3, point: DVec2) -> DVec3 {
    let [u, v] = tangents(axis);
    u * point.x + v * point.y + axis * (1.0 - point.length_squared()).max(0.0).sqrt()
}

/// Scales what lies across the normal by GGX's alpha. That is the square of the roughness, and
/// along `grain` the square of its length more.
pub(super) fn squashed(v: DVec3, normal: DVec3, roughness: f64, grain: DVec3) -> DVec3 {
    let along = normal * v.dot(normal);
    along + (v - along) * (roughness * roughness) + grain * v.dot(grain)
}

/// A GGX microfacet that `view` can see, by spherical caps (Dupuy and Benyoub, 2023).
pub(super) fn rough_facet(
    normal: DVec3,
    view: DVec3,
    roughness: f64,
    grain: DVec3,
    pair: DVec2,
) -> DVec3 {
    let squash = |v: DVec3| squashed(v, normal, roughness, grain).normalize_or(normal);
    let view = squash(view);
    let height = 1.0 - pair.x * (1.0 + view.dot(normal));
    let around = on_circle(pair.y) * (1.0 - height * height).max(0.0).sqrt();
    let [u, v] = tangents(normal);
    squash(u * around.x + v * around.y + normal * height + view)
}

/// Where a ray goes through a rough sheet: as its facet would reflect it, mirrored to the far side.
/// A sheet that is hardly denser than air scatters less.
pub(super) fn through_sheet(direction: DVec3, facet: DVec3, normal: DVec3, ior: f64) -> DVec3 {
    let scattered = direction.reflect(facet).reflect(normal);
    direction.lerp(scattered, (2.0 * (ior - 1.0).abs()).min(1.0)).normalize_or(direction)
}
