//! The light that a lamp sends to a point, and the share of it that goes on to the eye.

use glam::{DVec2, DVec3};

use super::daylight::unseen;
use super::layered::Layered;
use super::optics::above_disc;
use super::sampler::Sampler;
use crate::scene::{Attenuation, SpotEdge, left_in_range};
use crate::world::{Beam, Emitter, FAR, Lamp};

/// Keeps a pinpoint highlight on a polished surface from sparkling as samples hit or miss it.
pub(super) const BRIGHTEST_HIGHLIGHT: f64 = 12.0;
/// Shadow rays go this share of the way to a lamp, so that a surface which it lies on, such as
/// a ceiling or its own bulb, does not block it.
const SHORT_OF_LAMP: f64 = 1.0 - 1.0 / 4096.0;

/// A lamp as seen from a point.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    /// l, of unit length.
    pub direction: DVec3,
    /// The point that sees the lamp, and how far it is from the lamp.
    point: DVec3,
    distance: f64,
    /// I, after falloff, range and the spot's cone.
    pub color: DVec3,
    /// The sine of half the angle that a ball or a sun fills.
    pub size: f64,
    /// Of a sample of the sky.
    pub faintness: f64,
    /// The place on the lamp that `direction` leads to; `None` for a sun.
    position: Option<DVec3>,
}

/// The numbers that pick a place on a lamp.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub sampler: Sampler,
    pub path: u32,
    pub purpose: u32,
}

impl Arrival {
    /// A ball or a sun shines from its centre, which is exact for diffuse light while it is above
    /// the horizon. A rectangle shines from the chosen place, or with no choice from its centre.
    #[inline(always)]
    pub fn new(lamp: &Lamp, point: DVec3, choice: Option<Choice>) -> Self {
        let (position, radius) = match lamp.emitter {
            Emitter::Sun { toward, radius } => {
                return Self {
                    direction: toward,
                    point,
                    distance: lamp
                        .shadow_start
                        .map_or(FAR, |start| toward.dot(start - point).max(0.0)),
                    color: lamp.color,
                    size: radius,
                    faintness: lamp.faintness,
                    position: None,
                };
            }
            Emitter::Ball { position, radius } => (position, radius),
            Emitter::Rectangle { position, edges: [u, v] } => {
                let snapped = |on: DVec2| lamp.grid.map_or(on, |n| ((on * n).floor() + 0.5) / n);
                let on = choice
                    .map(|c| snapped(c.sampler.pair(c.path, c.purpose)) - 0.5)
                    .unwrap_or_default();
                (position + u * on.x + v * on.y, 0.0)
            }
        };
        let distance = position.distance(point).max(1e-12);
        let nearness = distance.recip();
        let direction = (position - point) * nearness;
        let mut color = lamp.color;
        if lamp.inverse_square {
            color *= nearness * nearness;
        }
        if let Some(inverse_range) = lamp.inverse_range {
            color *= left_in_range(distance * inverse_range);
        }
        if let Some(Attenuation { constant, linear, quadratic, power }) = lamp.attenuation {
            color /= (constant + linear * distance + (quadratic * distance).powf(power)).max(1e-12);
        }
        if let Some(beam) = &lamp.spot {
            color *= left_in_beam(beam, -direction.dot(beam.axis));
        }
        Self {
            direction,
            point,
            distance,
            color,
            size: (radius * nearness).min(1.0),
            faintness: 0.0,
            position: Some(position),
        }
    }

    /// As large as it must be for no highlight of it to be sharper than at this roughness.
    pub fn widened(self, roughness: f64) -> Self {
        Self { size: self.size.max(4.0 * roughness * roughness), ..self }
    }

    /// The direction and length of a shadow ray from `origin` to the chosen place on the lamp.
    #[inline(always)]
    pub fn shadow_ray(&self, origin: DVec3, choice: Choice) -> (DVec3, f64) {
        let (center, distance) = match self.position {
            Some(position) if origin != self.point => (position - origin).normalize_and_length(),
            _ => (self.direction, self.distance),
        };
        let distance = distance * SHORT_OF_LAMP;
        if self.size == 0.0 {
            return (center, distance);
        }
        let across = choice.sampler.disc(choice.path, choice.purpose) * self.size;
        let direction = above_disc(center, across);
        // To the ball's near side. Inside the ball, nothing is in the way.
        let depth = (self.size * self.size - across.length_squared()).max(0.0).sqrt();
        (direction, self.position.map_or(distance, |_| distance * (direction.dot(center) - depth)))
    }
}

/// The share of a spot's light that goes out at this cosine to its axis.
fn left_in_beam(beam: &Beam, cosine: f64) -> f64 {
    let ramp = |x: f64| (x * beam.ramp.x + beam.ramp.y).clamp(0.0, 1.0);
    let t = ramp(cosine);
    let share = match beam.edge {
        SpotEdge::Squared => t * t,
        SpotEdge::Smooth => t * t * (3.0 - 2.0 * t),
        SpotEdge::Linear if cosine <= beam.cosines[1] => return 0.0,
        SpotEdge::Linear if cosine >= beam.cosines[0] => 1.0,
        SpotEdge::Linear => ramp(cosine.clamp(-1.0, 1.0).acos()),
    };
    if beam.exponent > 0.0 { share * cosine.max(0.0).powf(beam.exponent) } else { share }
}

/// The shape of a highlight.
#[derive(Clone, Copy)]
pub(super) enum Highlight {
    None,
    /// With the exponent p.
    BlinnPhong(f64),
    Phong(f64),
    /// With the roughness.
    Microfacet(f64),
}

/// How a point answers the lamps.
pub(super) struct Reflector {
    pub normal: DVec3,
    pub view: DVec3,
    /// kd.
    pub diffuse: DVec3,
    /// ks, or the reflectance at normal incidence under [`Highlight::Microfacet`].
    pub specular: DVec3,
    /// The reflectance at a glance, under [`Highlight::Microfacet`].
    pub grazing: DVec3,
    pub highlight: Highlight,
    pub layered: Option<Box<Layered>>,
}

impl Reflector {
    /// Whether light from this direction can show.
    #[inline(always)]
    pub fn faces(&self, toward: DVec3) -> bool {
        self.normal.dot(toward) > 0.0 || self.layered.as_ref().is_some_and(|it| it.faces(toward))
    }

    /// `kd n.l`, or for a lamp behind a translucent surface what comes through.
    pub fn matte_share(&self, toward: DVec3) -> DVec3 {
        match (&self.layered, self.normal.dot(toward)) {
            (Some(layered), n_l @ ..0.0) => layered.through * -n_l,
            (_, n_l) => self.diffuse * n_l,
        }
    }

    /// `kd n.l + ks highlight`, where n.l is above 0.
    #[inline(always)]
    pub fn share(&self, light: &Arrival) -> DVec3 {
        let (n, v, l) = (self.normal, self.view, light.direction);
        let power = |base: f64, exponent: f64| if base > 0.0 { base.powf(exponent) } else { 0.0 };
        let highlight = match self.highlight {
            Highlight::None => DVec3::ZERO,
            Highlight::BlinnPhong(p) => {
                self.specular * power(n.dot((v + l).normalize_or_zero()), p)
            }
            Highlight::Phong(p) => self.specular * power((2.0 * n.dot(l) * n - l).dot(v), p),
            Highlight::Microfacet(roughness) => self.microfacet(light, roughness),
        };
        self.diffuse * n.dot(l) + highlight
    }

    /// GGX with height-correlated masking and Schlick's Fresnel term, times pi n.l, since a light
    /// of 1 makes a white diffuse surface 1. A lamp's size widens the lobe.
    fn microfacet(&self, light: &Arrival, roughness: f64) -> DVec3 {
        let (n, v, l) = (self.normal, self.view, light.direction);
        let half = (v + l).normalize_or_zero();
        let square = roughness.max(0.06).powi(4) + (light.size / 4.0).powi(2);
        let (n_l, n_v) = (n.dot(l), n.dot(v).max(1e-3));
        // The cross product gives 1 - (n.h)^2 without cancellation.
        let density = square
            / (n.cross(half).length_squared() + n.dot(half).powi(2) * square).powi(2).max(1e-20);
        let masked = |cos: f64| (cos * cos * (1.0 - square) + square).sqrt();
        let visibility = 0.5 / (n_l * masked(n_v) + n_v * masked(n_l));
        let fresnel = self.specular.lerp(self.grazing, (1.0 - v.dot(half)).max(0.0).powi(5));
        (fresnel * (density * visibility * n_l * unseen(light.faintness, square)))
            .min(DVec3::splat(BRIGHTEST_HIGHLIGHT))
    }
}
