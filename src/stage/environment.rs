//! A panorama in place of the studio.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec3, Vec3};

use crate::scene::{Panorama, Sky, Surroundings};

/// A panorama whose light on the best-lit side of a white model lies outside these bounds is scaled
/// to the nearer one. Panoramas have no common unit.
const LEVELS: [f64; 2] = [0.7, 1.15];

/// A panorama, exposed.
#[derive(Clone, Debug)]
pub(crate) struct Environment {
    image: Arc<Panorama>,
    intensity: f64,
}

impl Environment {
    pub fn new(image: Arc<Panorama>) -> Self {
        let level = brightest_side(&image);
        let intensity = if level > 1e-12 { level.clamp(LEVELS[0], LEVELS[1]) / level } else { 1.0 };
        Self { image, intensity }
    }

    /// Takes the place of the studio's sky. It stays with the camera of a turntable.
    pub(super) fn surround(&self, world: &mut Surroundings, turn: f64) {
        world.sky = Some(Sky::environment(self.image.clone(), self.intensity, -turn));
        (world.sky_light, world.sky_shadows) = (1.0, true);
    }
}

/// About the most light that a white surface can get. It is exact for an even sky, and an eighth
/// too little for a sun alone.
fn brightest_side(image: &Panorama) -> f64 {
    let [width, height] = image.size;
    let across = |x: u32| ((f64::from(x) + 0.5) / f64::from(width) * TAU).sin_cos();
    let longitudes: Vec<_> = (0..width).map(across).collect();
    let (mut light, mut leaning, mut area) = (0.0, DVec3::ZERO, 0.0);
    for (row, y) in image.texels.chunks(width as usize).zip(0u32..) {
        let (sin, cos) = ((f64::from(y) + 0.5) / f64::from(height) * PI).sin_cos();
        for (&texel, (east, north)) in row.iter().zip(&longitudes) {
            let own = Vec3::from(texel).as_dvec3().element_sum() / 3.0 * sin;
            light += own;
            leaning += DVec3::new(sin * east, cos, sin * north) * own;
            area += sin;
        }
    }
    (light + 2.5 * leaning.length()) / area
}
