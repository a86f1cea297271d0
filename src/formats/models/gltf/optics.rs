//! Cameras and punctual lights. Both face along their node's -Z, and neither takes its scale.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::{DAffine3, DVec3};

use super::schema;
use crate::limits;
use crate::scene::{Camera, CameraPose, Falloff, Light, LightSource, Projection, Spot};

/// A camera yet to be placed, or the reason why there is none.
pub(super) fn camera(json: &schema::Camera) -> Result<Camera, &'static str> {
    let (lens, projection) = match (&json.perspective, &json.orthographic) {
        (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < PI => {
            (lens, Projection::Perspective(lens.yfov.to_degrees()))
        }
        (_, Some(lens)) if lens.ymag != 0.0 => {
            (lens, Projection::Orthographic(2.0 * lens.ymag.abs()))
        }
        _ => return Err("it has no usable field of view"),
    };
    Ok(Camera { projection, near: lens.znear.max(0.0), ..Camera::default() })
}

pub(super) fn pose(world: &DAffine3) -> CameraPose {
    let up = world.matrix3.y_axis.normalize_or(DVec3::Y);
    let look_at = world.translation + forward(world);
    CameraPose::new(world.translation.into(), look_at.into(), up.into())
}

fn forward(world: &DAffine3) -> DVec3 {
    -world.matrix3.z_axis.normalize_or(DVec3::Z)
}

/// A light yet to be placed, or the reason why there is none.
pub(super) fn light(
    json: &schema::Light,
    warn: &mut dyn FnMut(&str),
) -> Result<Light, &'static str> {
    if json.kind != "directional" && json.range.is_some_and(|range| range <= 0.0) {
        warn("its range is not above 0, and is taken to be endless");
    }
    let mut within = |name: &str, value: f64, least: f64, most: f64| {
        let kept = value.clamp(least, most);
        // A right angle in `f32` is a hair too wide.
        if (kept - value).abs() > 1e-4 {
            warn(&format!("its {name} of {value} is taken to be {kept}"));
        }
        kept
    };
    // Exporters write the largest float for a light that has no range.
    let range = json.range.filter(|&range| range > 0.0 && range <= limits::MAGNITUDE);
    let bulb = Light { falloff: Falloff::InverseSquare, range, ..Light::point([0.0; 3]) };
    let mut light = match json.kind.as_str() {
        "directional" => Light::directional([0.0, 0.0, -1.0]),
        "point" => bulb,
        "spot" => {
            let outer = json.spot.outer_cone_angle.unwrap_or(FRAC_PI_4);
            let outer = within("outerConeAngle", outer, 1e-4, FRAC_PI_2);
            let inner = within("innerConeAngle", json.spot.inner_cone_angle, 0.0, outer);
            let cone = Spot::new([0.0, 0.0, -1.0], inner.to_degrees(), outer.to_degrees());
            Light { spot: Some(cone), ..bulb }
        }
        _ => return Err("its type is unknown"),
    };
    light.color =
        json.color.unwrap_or([1.0; 3]).map(|value| within("colour", value, 0.0, f64::MAX));
    // Lux on a white surface, over pi, is that surface's luminance: the unit of emission too.
    light.intensity = within("intensity", json.intensity.unwrap_or(1.0), 0.0, f64::MAX) / PI;
    Ok(light)
}

pub(super) fn place_light(light: &Light, world: &DAffine3) -> Light {
    let direction = forward(world).into();
    let source = match light.source {
        LightSource::Sun { angle, .. } => LightSource::Sun { direction, angle },
        _ => LightSource::Ball { position: world.translation.into(), radius: 0.0 },
    };
    Light { source, spot: light.spot.map(|cone| Spot { direction, ..cone }), ..light.clone() }
}
