//! Lights and surroundings: the studio's, the file's, or a mix.

use glam::DVec3;

use super::angles::toward;
use super::materials::is_pale;
use super::metering::Reading;
use super::studio::{self, BACKDROP, DARK_BACKDROP, KEY};
use super::subject::Subject;
use super::view::{View, Viewpoint};
use super::{LightChoice, Staging};
use crate::formats::models::Model;
use crate::scene::bounds::Bounds;
use crate::scene::framing::view_axes;
use crate::scene::{Light, LightSource, Quality, Sky, Surroundings};
use crate::{Error, Result};

/// Degrees across a file's own lights, which have no size.
const OWN_ANGLE: f64 = 2.0;

pub(super) fn arrange(
    model: &Model,
    subject: &Subject,
    view: &View,
    reading: Option<Reading>,
    staging: &Staging,
    quality: Quality,
) -> Result<(Vec<Light>, Surroundings)> {
    let room = subject.room.as_ref().filter(|_| view.viewpoint == Viewpoint::Indoors);
    let own = [&model.lights[..], subject.lamps()].concat();
    let is_main = reading.is_some_and(|reading| reading.is_main);
    // From outside, a room's own lights show little or nothing.
    let hidden = subject.room.is_some() && room.is_none();
    let exposed = |target: f64| {
        let scale = reading.map_or(0.0, |reading| target / reading.level);
        let lights = own.iter().map(|light| softened(light.clone(), subject));
        lights.map(move |light| Light { intensity: light.intensity * scale, ..light })
    };

    // The lights, and the strength of the studio's surroundings.
    let (mut lights, surroundings): (Vec<Light>, f64) = match (staging.lights, room) {
        (LightChoice::File, _) if reading.is_none() && !glows(model) => {
            return Err(Error::input(
                "the file has no lights that shine on the model, or too little of it to expose for",
            ));
        }
        (LightChoice::File, _) => (exposed(1.0).collect(), 0.0),
        (LightChoice::Auto, Some(room)) if is_main => {
            let sunlit = own.iter().all(|l| matches!(l.source, LightSource::Sun { .. }));
            let bulb = sunlit.then(|| bulb(room.inside, 0.35));
            (exposed(if sunlit { 1.2 } else { 0.85 }).chain(bulb).collect(), 0.55)
        }
        (_, Some(room)) => (vec![bulb(room.inside, 0.7)], 0.6),
        (LightChoice::Auto, None) if is_main && !hidden => (exposed(0.8).collect(), 0.7),
        _ => (vec![key(view, quality)], 1.0),
    };
    if staging.lights == LightChoice::Auto && reading.is_some() && !is_main && !hidden {
        lights.extend(exposed(0.8));
    }
    if view.among_parts && room.is_none() && staging.lights != LightChoice::File {
        // There may be a roof overhead.
        let fill = Light::directional((-toward(view.azimuth + 25.0, 30.0)).into());
        lights.push(Light { intensity: 0.3, shadows: false, ..fill });
    }
    if quality == Quality::Draft {
        lights.iter_mut().for_each(harden);
    }
    let stands_out = || room.is_some() || !is_pale(&subject.focuses[0].framed, staging);
    let backdrop = || if stands_out() { BACKDROP } else { DARK_BACKDROP };
    let world = Surroundings {
        background: staging.background.unwrap_or_else(backdrop),
        ambient: [0.0; 3],
        sky: Some(Sky::environment(studio::panorama(), surroundings, view.azimuth)),
        show_sky: false,
        sky_light: 0.7,
        sky_shadows: false,
    };
    Ok((lights, world))
}

fn glows(model: &Model) -> bool {
    model.objects.iter().flat_map(|object| &object.material).any(|m| m.emission != [0.0; 3])
}

/// Over the camera's left shoulder. One light is all that casts shadows, which keeps them cheap.
fn key(view: &View, quality: Quality) -> Light {
    let from = match view.viewpoint {
        Viewpoint::Face(normal) => {
            let [right, up, _] = view_axes(-normal, view.camera.up.into());
            normal + 0.7 * up - 0.55 * right
        }
        _ => toward(view.azimuth + KEY[0], if view.elevation < -5.0 { -30.0 } else { KEY[1] }),
    };
    // A wide penumbra is many pixels that need many samples.
    let angle = if quality == Quality::Best { 24.0 } else { 22.0 };
    let sun = Light::sun((-from.normalize()).into(), angle);
    Light { intensity: 0.72, color: [1.0, 0.98, 0.95], ..sun }
}

/// Hung in the middle of a room, where the studio's light cannot reach.
fn bulb(inside: Bounds, intensity: f64) -> Light {
    let position = inside.center() + DVec3::Y * 0.25 * inside.size().y;
    Light { intensity, ..Light::ball(position.into(), 0.06 * inside.size().min_element()) }
}

fn softened(mut light: Light, subject: &Subject) -> Light {
    match &mut light.source {
        LightSource::Sun { angle, .. } => *angle = angle.max(OWN_ANGLE),
        // Among the model's parts, a ball might poke through the lamp that holds it.
        LightSource::Ball { position, radius } => {
            let position = DVec3::from(*position);
            let clearance =
                position.distance(position.clamp(subject.bounds.min, subject.bounds.max));
            *radius = radius.max(clearance * OWN_ANGLE.to_radians());
        }
        LightSource::Rectangle { .. } => {}
    }
    light
}

fn harden(light: &mut Light) {
    light.source = match light.source {
        LightSource::Sun { direction, .. } => LightSource::Sun { direction, angle: 0.0 },
        LightSource::Ball { position, .. } | LightSource::Rectangle { position, .. } => {
            LightSource::Ball { position, radius: 0.0 }
        }
    };
}
