//! Lights, sky and fog, reduced to what shading needs.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::{Cache, Daylight, FAR, Haze, Paint, Pyramid, Space};
use crate::scene::{
    Attenuation, Camera, Falloff, Light, LightSource, Scene, Shadows, Sky, Spot, SpotEdge,
};

/// All the light that does not come from objects.
pub(crate) struct Lighting {
    pub lamps: Vec<Lamp>,
    pub ambient: DVec3,
    pub background: DVec3,
    pub sky: Option<Backdrop>,
    pub show_sky: bool,
    pub sky_light: f64,
    /// If the sky casts shadows. Its peaks, if it has any, are the last lamp.
    pub daylight: Option<Daylight>,
    /// `ambient` is no part of what occlusion rays carry.
    pub ambient_is_open: bool,
    pub fog: Option<Haze>,
}

/// A light.
#[derive(Clone, Copy)]
pub(crate) struct Lamp {
    pub emitter: Emitter,
    /// At unit distance, under inverse-square falloff.
    pub color: DVec3,
    pub inverse_square: bool,
    /// One over the distance at which it has faded to nothing.
    pub inverse_range: Option<f64>,
    /// With the last term as `(quadratic d)^power`, which no unit of length makes overflow.
    pub attenuation: Option<Attenuation>,
    pub spot: Option<Beam>,
    pub shadows: bool,
    /// It stands for the samples of [`Daylight`], and is a sun in their mean direction whose radius
    /// is how far they spread, from 0 to 1.
    pub is_sky: bool,
    /// Of a sample of the sky; 0 for any other light.
    pub faintness: f64,
    /// A point of the plane at which the shadow rays to a sun end.
    pub shadow_start: Option<DVec3>,
    pub highlights: bool,
    /// A rectangle shades from its centre.
    pub centered: bool,
    /// The points of a rectangle along each edge.
    pub grid: Option<DVec2>,
}

/// The cone of a spot light.
#[derive(Clone, Copy)]
pub(crate) struct Beam {
    /// Of unit length.
    pub axis: DVec3,
    /// The scale and offset that take the cosine to t; or for a linear edge, the angle.
    pub ramp: DVec2,
    /// Of the inner angle and the outer.
    pub cosines: [f64; 2],
    pub edge: SpotEdge,
    pub exponent: f64,
}

impl Beam {
    fn new(spot: Spot) -> Self {
        let [inner, outer] = [spot.inner_angle, spot.outer_angle].map(f64::to_radians);
        let ramp = if spot.edge == SpotEdge::Linear {
            DVec2::new(-1.0, outer) / (outer - inner).max(1e-5)
        } else {
            DVec2::new(1.0, -outer.cos()) / (inner.cos() - outer.cos()).max(1e-5)
        };
        let axis = DVec3::from(spot.direction).normalize();
        Self {
            axis,
            ramp,
            cosines: [inner.cos(), outer.cos()],
            edge: spot.edge,
            exponent: spot.exponent,
        }
    }
}

#[derive(Clone, Copy)]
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
    /// It is looked up at a ray's direction, or with `at_origin` where the ray starts.
    Pattern {
        paint: Paint,
        to_pattern: DAffine3,
        at_origin: bool,
    },
}

impl Lighting {
    pub(super) fn new(scene: &Scene, camera: &Camera, space: &Space, cache: &mut Cache) -> Self {
        let shadows = scene.render.shadows != Shadows::Off;
        let lights = scene.lights_or_default(camera);
        let sky_light = scene.world.sky_light;
        let mut daylight =
            (shadows && scene.world.sky_shadows && sky_light > 0.0).then_some(Daylight::EVEN);
        let sky = scene.world.sky.as_ref().map(|sky| match *sky {
            Sky::Gradient { zenith, horizon, nadir } => Backdrop::Gradient {
                zenith: zenith.into(),
                horizon: horizon.into(),
                nadir: nadir.into(),
            },
            Sky::Environment { ref image, intensity, rotation } => {
                let levels = if let Some(daylight) = &mut daylight {
                    // Bounced rays bring the rest of the sky in full.
                    let least = if scene.render.bounces > 0 { 1.0 } else { 0.0 };
                    let peaks = cache.peaks(image);
                    *daylight = Daylight::new(&peaks, intensity, rotation, sky_light.max(least));
                    peaks.levels.clone()
                } else {
                    cache.panorama(image)
                };
                let turn = (rotation / 360.0).rem_euclid(1.0);
                Backdrop::Environment { levels, intensity, turn }
            }
            Sky::Pattern { ref pattern, at_origin } => {
                let to_world = if at_origin { space.transform() } else { DAffine3::IDENTITY };
                let to_pattern = (to_world * pattern.transform.0).inverse();
                Backdrop::Pattern { paint: Paint::new(pattern, 0.0, cache), to_pattern, at_origin }
            }
        });
        let lamps = lights.iter().map(|light| Lamp::new(light, shadows, space));
        Self {
            lamps: lamps
                .chain(daylight.as_ref().and_then(|own| Lamp::of_sky(own, space)))
                .collect(),
            ambient_is_open: daylight.is_some() && scene.render.occlusion == 0.0,
            daylight,
            ambient: scene.world.ambient.into(),
            background: scene.world.background.into(),
            sky,
            show_sky: scene.world.show_sky,
            sky_light,
            fog: scene.fog.map(|fog| Haze::new(&fog, camera, space)),
        }
    }

    /// The share of the sky's light that is in Ia. Where a ray bounces, that brings it once already.
    pub fn sky_share(&self, bounces: bool) -> f64 {
        (self.sky_light - f64::from(bounces)).max(0.0)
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
        let attenuation = light.attenuation.map(|own| Attenuation {
            linear: (own.linear / space.scale).min(FAR),
            quadratic: (own.quadratic.powf(own.power.recip()) / space.scale).min(FAR),
            ..own
        });
        Self {
            emitter,
            color: DVec3::from(light.color) * light.intensity * units,
            inverse_square,
            // Bounded so that its product with a distance fits in `f32`.
            inverse_range: light.range.map(|range| (range * space.scale).recip().min(FAR)),
            attenuation,
            spot: light.spot.filter(|_| placed).map(Beam::new),
            shadows: shadows && light.shadows,
            is_sky: false,
            faintness: 0.0,
            shadow_start: light.shadow_start.map(|point| space.point(point)),
            highlights: light.highlights,
            centered: light.centered,
            grid: light.grid.map(|counts| counts.map(f64::from).into()),
        }
    }

    /// Whether it has any of the rarer options, which kernels leave out together.
    pub fn has_options(&self) -> bool {
        let is_shaped = |beam: Beam| beam.edge != SpotEdge::Squared || beam.exponent > 0.0;
        self.attenuation.is_some()
            || self.spot.is_some_and(is_shaped)
            || self.shadow_start.is_some()
            || !self.highlights
            || self.centered
            || self.grid.is_some()
    }

    fn of_sky(daylight: &Daylight, space: &Space) -> Option<Self> {
        let (mean, color) = daylight.mean_sample()?;
        let emitter = Emitter::Sun {
            toward: mean.normalize_or(DVec3::Y),
            radius: (1.0 - mean.length_squared()).max(1e-6).sqrt(),
        };
        let sun = Self::new(&Light::directional([0.0, -1.0, 0.0]), true, space);
        Some(Self { emitter, color, is_sky: true, ..sun })
    }

    /// Whether its samples light a point from different sides.
    pub fn wanders(&self) -> bool {
        self.is_sky || matches!(self.emitter, Emitter::Rectangle { .. }) && !self.centered
    }

    /// Whether the light has a size, and so needs random samples.
    pub fn is_soft(&self) -> bool {
        match self.emitter {
            Emitter::Ball { radius, .. } | Emitter::Sun { radius, .. } => radius > 0.0,
            Emitter::Rectangle { .. } => true,
        }
    }
}
