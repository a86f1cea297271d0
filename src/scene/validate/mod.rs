//! Checks that a scene can be rendered, so that nothing after it has to.

mod material;
mod objects;
mod pattern;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use glam::DVec3;

pub(crate) use objects::validate_objects;
pub(crate) use pattern::check_pattern;

use super::{
    Attenuation, Camera, Color, Fog, ImageSettings, Light, LightSource, Projection, RenderSettings,
    Samples, Scene, Sky, Surroundings, Transform, Vector,
};
use crate::{Error, Result, limits};

/// The `Err` is the cause, in words.
pub(crate) type Check = std::result::Result<(), String>;

impl Scene {
    /// Checks that every number is finite and in its range, that meshes and images are whole,
    /// and that no limit is passed. A [`Renderer`](crate::Renderer) does this before it starts.
    ///
    /// # Errors
    ///
    /// The first mistake, with its place if the object came from a file.
    pub fn validate(&self) -> Result<()> {
        self.validate_settings()?;
        validate_objects(&self.objects)
    }

    /// Checks all but the objects.
    pub(crate) fn validate_settings(&self) -> Result<()> {
        let part = |name: &str, check: Check| {
            check.map_err(|cause| Error::input(format!("{name}: {cause}")))
        };
        part("image", check_image(&self.image))?;
        part("render", check_render(&self.render))?;
        part("world", check_world(&self.world))?;
        part("fog", self.fog.as_ref().map_or(Ok(()), check_fog))?;
        part("camera", self.camera.as_ref().map_or(Ok(()), check_camera))?;
        let mut lights = self.lights.iter().flatten().enumerate();
        lights.try_for_each(|(index, light)| part(&format!("light {index}"), check_light(light)))
    }
}

pub(crate) fn check_image(image: &ImageSettings) -> Check {
    let [width, height] = image.size;
    within("the width", width.into(), 1.0..=limits::PICTURE_SIDE.into())?;
    within("the height", height.into(), 1.0..=limits::PICTURE_SIDE.into())?;
    require(u64::from(width) * u64::from(height) <= limits::PICTURE_PIXELS, || {
        format!("{width}x{height} is past the limit of {} pixels", limits::PICTURE_PIXELS)
    })?;
    if let Samples::Count(count) = image.samples {
        within("samples", count.into(), 1.0..=limits::SAMPLES.into())?;
    }
    positive("gamma", image.gamma)?;
    within("exposure", image.exposure, -limits::EXPOSURE..=limits::EXPOSURE)
}

fn check_render(render: &RenderSettings) -> Check {
    within("max_depth", render.max_depth.into(), 1.0..=limits::RAY_DEPTH.into())?;
    within("bounces", render.bounces.into(), 0.0..=limits::RAY_DEPTH.into())?;
    if let Some(walls) = render.max_walls {
        within("max_walls", walls.into(), 0.0..=limits::RAY_DEPTH.into())?;
        require(render.bounces == 0, || "max_walls cannot be used with bounces".into())?;
    }
    not_negative("min_weight", render.min_weight)?;
    not_negative("catcher_occlusion", render.catcher_occlusion.unwrap_or(0.0))?;
    not_negative("occlusion", render.occlusion)
}

fn check_world(world: &Surroundings) -> Check {
    color("background", world.background)?;
    color("ambient", world.ambient)?;
    not_negative("sky_light", world.sky_light)?;
    match &world.sky {
        None => Ok(()),
        Some(Sky::Gradient { zenith, horizon, nadir }) => {
            color("zenith", *zenith)?;
            color("horizon", *horizon)?;
            color("nadir", *nadir)
        }
        Some(Sky::Environment { image, intensity, rotation }) => {
            image_size("the environment", image.size, image.texels.len())?;
            require(largest_magnitude(image.texels.as_flattened()).is_finite(), || {
                "the environment has a texel that is NaN or infinite".into()
            })?;
            not_negative("intensity", *intensity)?;
            number("rotation", *rotation)
        }
        Some(Sky::Pattern { pattern, .. }) => check_pattern(pattern),
    }
}

fn check_fog(fog: &Fog) -> Check {
    color("color", fog.color)?;
    positive("distance", fog.distance)?;
    number("start", fog.start)?;
    number("base", fog.base)?;
    direction("up", fog.up)?;
    within("transmit", fog.transmit, 0.0..=1.0)?;
    within("filter", fog.filter, 0.0..=1.0)?;
    fog.height.map_or(Ok(()), |height| positive("height", height))
}

pub(crate) fn check_camera(camera: &Camera) -> Check {
    let last = camera.motion.map(|pose| (pose.position, pose.look_at, pose.up));
    let poses = std::iter::once((camera.position, camera.look_at, camera.up)).chain(last);
    for (position, look_at, up) in poses {
        vector("position", position)?;
        vector("look_at", look_at)?;
        direction("up", up)?;
        require(has_length(DVec3::from(look_at) - DVec3::from(position)), || {
            "position and look_at are the same point".into()
        })?;
    }
    match camera.projection {
        Projection::Perspective(fov) | Projection::PerspectiveAcrossCenters(fov) => {
            require(fov > 0.0 && fov < 180.0, || {
                format!("fov must be above 0 and below 180 degrees, not {fov}")
            })?;
        }
        Projection::Orthographic(height) => positive("height", height)?,
        Projection::Panoramic(fov) | Projection::Fisheye(fov) => positive("fov", fov)?,
    }
    camera.screen.into_iter().flatten().try_for_each(|side| direction("screen", side))?;
    camera.shift.into_iter().try_for_each(|share| number("shift", share))?;
    not_negative("aperture", camera.aperture)?;
    not_negative("near", camera.near)?;
    camera.focus_distance.map_or(Ok(()), |distance| positive("focus_distance", distance))
}

pub(crate) fn check_light(light: &Light) -> Check {
    color("color", light.color)?;
    not_negative("intensity", light.intensity)?;
    light.range.map_or(Ok(()), |range| positive("range", range))?;
    light.attenuation.map_or(Ok(()), check_attenuation)?;
    for count in light.grid.into_iter().flatten() {
        within("grid", count.into(), 1.0..=limits::LIGHT_GRID.into())?;
    }
    let is_rectangle = matches!(light.source, LightSource::Rectangle { .. });
    require(is_rectangle || light.grid.is_none(), || "a light with a grid needs edges".into())?;
    if let Some(point) = light.shadow_start {
        vector("shadow_start", point)?;
        require(matches!(light.source, LightSource::Sun { .. }), || {
            "a light with a shadow_start needs a direction".into()
        })?;
    }
    match light.source {
        LightSource::Ball { position, radius } => {
            vector("position", position)?;
            not_negative("radius", radius)?;
        }
        LightSource::Sun { direction: way, angle } => {
            direction("direction", way)?;
            within("angle", angle, 0.0..=180.0)?;
            require(light.spot.is_none(), || "a spot light needs a position".into())?;
            require(light.range.is_none(), || "a light with a range needs a position".into())?;
            require(light.attenuation.is_none(), || {
                "a light with attenuation needs a position".into()
            })?;
        }
        LightSource::Rectangle { position, edges } => {
            vector("position", position)?;
            edges.into_iter().try_for_each(|edge| vector("edges", edge))?;
        }
    }
    light.spot.map_or(Ok(()), |spot| {
        direction("the spot's direction", spot.direction)?;
        not_negative("the spot's exponent", spot.exponent)?;
        within("outer_angle", spot.outer_angle, 0.0..=180.0)?;
        within("inner_angle", spot.inner_angle, 0.0..=spot.outer_angle)
    })
}

fn check_attenuation(attenuation: Attenuation) -> Check {
    let Attenuation { constant, linear, quadratic, power } = attenuation;
    let terms = [constant, linear, quadratic];
    terms.into_iter().try_for_each(|term| not_negative("a term of the attenuation", term))?;
    require(terms != [0.0; 3], || "the attenuation's terms are all 0".into())?;
    positive("the attenuation's power", power)
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(cause()) }
}

fn finite(name: &str, value: f64) -> Check {
    require(value.is_finite(), || format!("{name} must be a finite number, not {value}"))
}

fn check_transform(transform: &Transform) -> Check {
    let mut entries = transform.0.to_cols_array().into_iter();
    entries.try_for_each(|entry| number("an entry of the transform", entry))
}

fn number(name: &str, value: f64) -> Check {
    finite(name, value)?;
    require(value.abs() <= limits::MAGNITUDE, || {
        format!("{name} is {value:e}, past the limit of {:e}", limits::MAGNITUDE)
    })
}

fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Check {
    require(range.contains(&value), || {
        format!("{name} must be from {} to {}, not {value}", range.start(), range.end())
    })
}

fn not_negative(name: &str, value: f64) -> Check {
    number(name, value)?;
    require(value >= 0.0, || format!("{name} must be 0 or more, not {value}"))
}

fn positive(name: &str, value: f64) -> Check {
    number(name, value)?;
    require(value > 0.0, || format!("{name} must be above 0, not {value}"))
}

fn vector(name: &str, value: Vector) -> Check {
    value.into_iter().try_for_each(|part| number(name, part))
}

fn direction(name: &str, value: Vector) -> Check {
    vector(name, value)?;
    require(has_length(value.into()), || format!("{name} is zero, so it points nowhere"))
}

fn color(name: &str, value: Color) -> Check {
    value.into_iter().try_for_each(|channel| not_negative(name, channel))
}

/// Whether a vector is long enough to be normalised.
pub(crate) fn has_length(vector: DVec3) -> bool {
    vector.length_squared().is_normal()
}

fn image_size(name: &str, [width, height]: [u32; 2], texels: usize) -> Check {
    let sides = 1..=limits::TEXTURE_SIDE;
    require(sides.contains(&width) && sides.contains(&height), || {
        format!("{name} is {width}x{height}, but a side must be from 1 to {}", sides.end())
    })?;
    require(width as usize * height as usize == texels, || {
        format!("{name} is {width}x{height}, but has {texels} texels")
    })
}

/// NaN if any value is. Without their signs floats order as their bits do, NaN highest, and a
/// loop over integers is vectorised.
fn largest_magnitude(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().fold(0, |most, value| most.max(value.abs().to_bits())))
}
