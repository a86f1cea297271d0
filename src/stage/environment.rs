//! A panorama in place of the studio.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec3};

use crate::scene::{Color, Panorama, Scene, Shape, Sky, Surroundings};

/// A panorama whose light on the best-lit side of a white model lies outside these bounds is scaled
/// to the nearer one. Panoramas have no common unit.
const LEVELS: [f64; 2] = [0.7, 1.15];
/// The floor gives this share of the backdrop's light. All of it would bleach a white model.
const FLOOR_LIGHT: f64 = 0.6;
/// Degrees below the horizon over which the panorama gives way to the floor.
const FLOOR_FADE: f32 = 12.0;

/// A panorama, exposed.
#[derive(Clone, Debug)]
pub(crate) struct Environment {
    image: Arc<Panorama>,
    intensity: f64,
    /// With a floor of this colour. Frames share it, and so it is blurred and uploaded once.
    floored: OnceLock<(Color, Arc<Panorama>)>,
}

impl Environment {
    pub fn new(image: Arc<Panorama>) -> Self {
        let level = brightest_side(&image);
        let intensity = if level > 1e-12 { level.clamp(LEVELS[0], LEVELS[1]) / level } else { 1.0 };
        Self { image, intensity, floored: OnceLock::new() }
    }

    /// Takes the place of the studio's sky. It stays with the camera of a turntable.
    pub(super) fn surround(&self, world: &mut Surroundings, turn: f64) {
        world.sky = Some(Sky::environment(self.image.clone(), self.intensity, -turn));
        (world.sky_light, world.sky_shadows) = (1.0, true);
    }

    /// A model that is seen on a plain floor should mirror that, and be lit by it, not by the
    /// panorama's own ground. Gold would be olive on a pale floor.
    pub fn lay_floor(&self, scene: &mut Scene) {
        let has_floor = scene.objects.last().is_some_and(|ground| {
            matches!(ground.shape, Shape::Plane { normal: [0.0, 1.0, 0.0], .. })
                && ground.material.as_ref().is_some_and(|material| material.shadow_catcher)
        });
        let Surroundings { sky, background, show_sky, .. } = &mut scene.world;
        if let Some(Sky::Environment { image, .. }) = sky
            && Arc::ptr_eq(image, &self.image)
            && has_floor
            && !*show_sky
        {
            let (color, known) =
                self.floored.get_or_init(|| (*background, self.with_floor(*background)));
            *image = if color == background { known.clone() } else { self.with_floor(*background) };
        }
    }

    fn with_floor(&self, color: Color) -> Arc<Panorama> {
        let floor = (DVec3::from(color) * FLOOR_LIGHT / self.intensity).as_vec3();
        let mut image = Panorama::clone(&self.image);
        let [width, height] = image.size;
        for (row, y) in image.texels.chunks_mut(width as usize).zip(0u32..) {
            let below = (y as f32 + 0.5) / height as f32 * 180.0 - 90.0;
            let share = (below / FLOOR_FADE).clamp(0.0, 1.0);
            row.iter_mut().for_each(|texel| *texel = Vec3::from(*texel).lerp(floor, share).into());
        }
        Arc::new(image)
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
