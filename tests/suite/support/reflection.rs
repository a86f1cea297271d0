//! The textbook forms of reflection, for a surface whose normal is +Y.

use std::f64::consts::{PI, TAU};
use std::iter::Sum;
use std::ops::Mul;

use glam::{DVec3, dvec3};

/// What white GGX facets with this roughness along X and along Z show under a light of 1.
pub fn ggx(roughness: [f64; 2], view: DVec3, light: DVec3) -> f64 {
    let [along_x, along_z] = roughness.map(|roughness| roughness * roughness);
    let half = (view + light).normalize();
    let slope = (half.x / along_x).hypot(half.z / along_z) / half.y;
    let density =
        1.0 / (PI * along_x * along_z * (half.y * half.y * (1.0 + slope * slope)).powi(2));
    let lambda = |v: DVec3| (((v.x * along_x).hypot(v.z * along_z) / v.y).hypot(1.0) - 1.0) / 2.0;
    PI * density / (1.0 + lambda(view) + lambda(light)) / (4.0 * view.y)
}

pub fn schlick(head_on: DVec3, view: DVec3, light: DVec3) -> DVec3 {
    head_on + (1.0 - head_on) * (1.0 - view.dot((view + light).normalize())).powi(5)
}

/// What a surface shows under a sky of 1, given what it shows under a light of 1 from each side.
pub fn over_hemisphere<T: Sum + Mul<f64, Output = T>>(shown: impl Fn(DVec3) -> T) -> T {
    const STEPS: u32 = 160;
    let cells = (0..STEPS * STEPS).map(|cell| {
        let [down, turn] =
            [cell / STEPS, cell % STEPS].map(|i| (f64::from(i) + 0.5) / f64::from(STEPS));
        let ((out, up), (sin, cos)) = ((PI / 2.0 * down).sin_cos(), (TAU * turn).sin_cos());
        shown(dvec3(out * sin, up, out * cos)) * (out * PI / f64::from(STEPS * STEPS))
    });
    cells.sum()
}
