//! Directional, point and spot lights.

use glam::DVec3;

use super::tokens::Tokens;
use crate::Result;
use crate::scene::{Attenuation, Light, Spot, SpotEdge};

/// A light that has a place, where it is seen as a ball of its colour.
pub(super) struct Lamp {
    pub light: Light,
    pub center: DVec3,
    pub radius: f64,
}

pub(super) fn directional(tokens: &mut Tokens) -> Result<Light> {
    let direction = tokens.key("Direction")?.direction()?;
    Ok(Light { color: tokens.key("Color")?.color()?, ..Light::directional(direction.into()) })
}

pub(super) fn lamp(tokens: &mut Tokens, is_spot: bool) -> Result<Lamp> {
    let center = tokens.key("Center")?.vector()?;
    let radius = tokens.key("Rad")?.number()?.abs();
    let spot = is_spot.then(|| spot(tokens)).transpose()?;
    let attenuation = tokens.accept("Attenuation").then(|| attenuation(tokens)).transpose()?;
    let color = tokens.key("Color")?.color()?;
    let light = Light { color, spot, attenuation, ..Light::point(center.into()) };
    Ok(Lamp { light, center, radius })
}

fn spot(tokens: &mut Tokens) -> Result<Spot> {
    let direction = tokens.key("Direction")?.direction()?;
    let start = tokens.key("Falloff_Start")?.number()?.clamp(0.0, 180.0);
    let end = tokens.key("Falloff_End")?.number()?.clamp(start, 180.0);
    Ok(Spot { edge: SpotEdge::Linear, ..Spot::new(direction.into(), start, end) })
}

fn attenuation(tokens: &mut Tokens) -> Result<Attenuation> {
    let constant = tokens.key("Constant")?.amount()?;
    let linear = tokens.key("Linear")?.amount()?;
    let quadratic = tokens.key("Quadratic")?.amount()?;
    if constant + linear + quadratic == 0.0 {
        return Err(tokens.error("an attenuation of three zeros makes the light infinite"));
    }
    Ok(Attenuation::new(constant, linear, quadratic))
}
