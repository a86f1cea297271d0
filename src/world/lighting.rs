//! Lights, sky and fog, reduced to what shading needs.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{Cache, FAR, Pyramid, Space};
use crate::scene::{Camera, Falloff, Light, LightSource, Scene, Shadows, Sky};

/// All the light that does not come from objects.
pub(crate) struct Lighting {
    pub lamps: Vec<Lamp>,
    pub ambient: DVec3,
    pub background: DVec3,
    pub sky: Option<Backdrop>,
    pub show_sky: bool,
    pub sky_light: f64,
    pub fog: Option<Haze>,
}

/// A light.
pub(crate) struct Lamp {
    pub emitter: Emitter,
    /// At unit distance, under inverse-square falloff.
    pub color: DVec3,
    pub inverse_square: bool,
    /// One over the distance at which it has faded to nothing.
    pub inverse_range: Option<f64>,
    /// The cone's unit axis, and the scale and offset that take a cosine to the share of light.
    pub spot: Option<(DVec3, DVec2)>,
    pub shadows: bool,
}

pub(crate) enum Emitter {
    Ball {
        position: DVec3,
        radius: f64,
    },
    /// `radius` is the sine of half the apparent angle.
    Sun {
        toward: DVec3,
        radius: f64,
    },
    Rectangle {
        position: DVec3,
        edges: [DVec3; 2],
    },
}

/// The sky.
pub(crate) enum Backdrop {
    Gradient {
        zenith: DVec3,
        horizon: DVec3,
        nadir: DVec3,
    },
    /// `turn` is the rotation about Y as a share of a full one.
    Environment {
        levels: Arc<Pyramid>,
        intensity: f64,
        turn: f64,
    },
}

/// Fog whose density at height y is `density exp(-thinning (y - base))`.
pub(crate) struct Haze {
    pub color: DVec3,
    pub density: f64,
    pub thinning: f64,
    pub base: f64,
}

impl Lighting {
    pub(super) fn new(scene: &Scene, camera: &Camera, space: &Space, cache: &mut Cache) -> Self {
        let shadows = scene.render.shadows != Shadows::Off;
        let lights = scene.lights_or_default(camera);
        let sky = scene.world.sky.as_ref().map(|sky| match *sky {
            Sky::Gradient { zenith, horizon, nadir } => Backdrop::Gradient {
                zenith: zenith.into(),
                horizon: horizon.into(),
                nadir: nadir.into(),
            },
            Sky::Environment { ref image, intensity, rotation } => Backdrop::Environment {
                levels: cache.panorama(image),
                intensity,
                turn: (rotation / 360.0).rem_euclid(1.0),
            },
        });
        Self {
            lamps: lights.iter().map(|light| Lamp::new(light, shadows, space)).collect(),
            ambient: scene.world.ambient.into(),
            background: scene.world.background.into(),
            sky,
            show_sky: scene.world.show_sky,
            sky_light: scene.world.sky_light,
            fog: scene.fog.map(|fog| Haze {
                color: fog.color.into(),
                density: (fog.distance * space.scale).recip(),
                thinning: fog.height.map_or(0.0, |height| (height * space.scale).recip()),
                base: space.point([0.0, fog.base, 0.0]).y,
            }),
        }
    }
}

impl Lamp {
    fn new(light: &Light, shadows: bool, space: &Space) -> Self {
        let emitter = match light.source {
            LightSource::Ball { position, radius } => {
                Emitter::Ball { position: space.point(position), radius: radius * space.scale }
            }
            LightSource::Sun { direction, angle } => Emitter::Sun {
                toward: -DVec3::from(direction).normalize(),
                radius: (angle / 2.0).to_radians().sin(),
            },
            LightSource::Rectangle { position, edges } => Emitter::Rectangle {
                position: space.point(position),
                edges: edges.map(|edge| DVec3::from(edge) * space.scale),
            },
        };
        let placed = !matches!(emitter, Emitter::Sun { .. });
        let inverse_square = placed && light.falloff == Falloff::InverseSquare;
        let units = if inverse_square { space.scale * space.scale } else { 1.0 };
        let spot = light.spot.filter(|_| placed).map(|spot| {
            let [inner, outer] = [spot.inner_angle, spot.outer_angle].map(|a| a.to_radians().cos());
            let scale = (inner - outer).max(1e-5).recip();
            (DVec3::from(spot.direction).normalize(), DVec2::new(scale, -outer * scale))
        });
        Self {
            emitter,
            color: DVec3::from(light.color) * light.intensity * units,
            inverse_square,
            // Bounded so that its product with a distance fits in `f32`.
            inverse_range: light.range.map(|range| (range * space.scale).recip().min(FAR)),
            spot,
            shadows: shadows && light.shadows,
        }
    }

    /// Whether the light has a size, and so needs random samples.
    pub fn is_soft(&self) -> bool {
        match self.emitter {
            Emitter::Ball { radius, .. } | Emitter::Sun { radius, .. } => radius > 0.0,
            Emitter::Rectangle { .. } => true,
        }
    }
}
