//! The surroundings that metal reflects and ambient light comes from: a floor, walls that darken
//! towards it, and soft boxes. They are laid out for a camera at azimuth 0.

use std::sync::{Arc, LazyLock};

use glam::DVec3;

use super::angles::toward;
use crate::scene::framing::view_axes;
use crate::scene::{Color, Panorama};

/// What the camera sees behind the model: a light, slightly cool grey.
pub(super) const BACKDROP: Color = [0.77, 0.78, 0.8];
/// Behind a pale model: darker than white is on its shaded side.
pub(super) const DARK_BACKDROP: Color = [0.115, 0.12, 0.135];
/// The azimuth and the elevation of the main light, over the camera's left shoulder.
pub(super) const KEY: [f64; 2] = [-45.0, 56.0];

const SIZE: [u32; 2] = [512, 256];

struct SoftBox {
    /// Azimuth and elevation.
    place: [f64; 2],
    /// Half its width and height, in degrees.
    reach: [f64; 2],
    light: Color,
}

const SOFT_BOXES: [SoftBox; 5] = [
    SoftBox { place: [KEY[0], 42.0], reach: [24.0, 20.0], light: [2.1, 2.05, 1.95] },
    // A fill on the right, strips behind for bright rims, and a panel above for upward faces.
    SoftBox { place: [62.0, 24.0], reach: [15.0, 20.0], light: [1.4, 1.45, 1.55] },
    SoftBox { place: [-122.0, 26.0], reach: [9.0, 24.0], light: [1.7; 3] },
    SoftBox { place: [135.0, 28.0], reach: [9.0, 24.0], light: [2.0; 3] },
    SoftBox { place: [180.0, 68.0], reach: [26.0, 15.0], light: [1.1; 3] },
];

/// One `Arc` for all frames, so that a renderer prepares it once.
pub(super) fn panorama() -> Arc<Panorama> {
    static STUDIO: LazyLock<Arc<Panorama>> = LazyLock::new(|| Arc::new(paint()));
    STUDIO.clone()
}

fn paint() -> Panorama {
    let [width, height] = SIZE;
    let boxes = SOFT_BOXES.map(|SoftBox { place: [azimuth, elevation], reach, light }| {
        let axes = view_axes(toward(azimuth, elevation), DVec3::Y);
        (axes, reach.map(|degrees| degrees.to_radians().tan()), DVec3::from(light))
    });
    let texel = |index: u32| {
        let across = (f64::from(index % width) + 0.5) / f64::from(width);
        let down = (f64::from(index / width) + 0.5) / f64::from(height);
        let direction = toward(-360.0 * across, 90.0 - 180.0 * down);
        let mut light = shell(direction);
        for (axes, reach, glow) in &boxes {
            let [x, y, depth] = axes.map(|axis| axis.dot(direction));
            if depth > 0.0 {
                let within =
                    |offset: f64, reach: f64| ramp(1.12, 0.88, offset.abs() / (depth * reach));
                light = light.lerp(*glow, within(x, reach[0]) * within(y, reach[1]));
            }
        }
        light.as_vec3().into()
    };
    Panorama::new(SIZE, (0..width * height).map(texel).collect())
}

/// The wall behind the model is light, like the backdrop. The others are dark low down, which
/// gives polished things a horizon.
fn shell(direction: DVec3) -> DVec3 {
    // Brighter towards the main light, or the upright faces of a metal box would all look alike.
    let floor =
        (0.45 + 0.33 * ramp(-0.8, -0.1, direction.y)) * (1.0 - 0.5 * ramp(-0.1, 0.9, direction.x));
    let dark = 0.05 + 0.3 * ramp(0.0, 0.8, direction.y);
    let wall = dark + (0.7 - dark) * ramp(-0.55, -0.98, direction.z);
    DVec3::new(0.98, 1.0, 1.03) * (floor + (wall - floor) * ramp(-0.08, 0.03, direction.y))
}

/// Rises smoothly from 0 at `start` to 1 at `end`.
fn ramp(start: f64, end: f64, value: f64) -> f64 {
    let t = ((value - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
