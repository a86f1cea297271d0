//! Fog, and the gradient background.

use glam::DAffine3;

use super::tokens::Tokens;
use crate::scene::{Fog, FogKind, Pattern, PatternKind, Sky, Transform};
use crate::{Result, limits};

const FOGS: [(&str, Option<FogKind>); 4] = [
    ("Linear", Some(FogKind::Linear)),
    ("Exp", Some(FogKind::Exponential)),
    ("Exp2", Some(FogKind::Squared)),
    ("None", None),
];

pub(super) fn fog(tokens: &mut Tokens) -> Result<Option<Fog>> {
    let kind = tokens.one_of(&FOGS)?;
    let start = tokens.key("Start")?.number()?;
    let end = tokens.key("End")?.number()?;
    if kind == Some(FogKind::Linear) && end < start {
        return Err(tokens.unsupported("a fog's end before its start"));
    }
    let density = tokens.key("Density")?.amount()?;
    let color = tokens.key("Color")?.color()?;
    let distance = match kind {
        Some(FogKind::Linear) => (end - start).max(1e-6 * end.abs()).max(1e-12),
        _ => density.recip(),
    };
    let kind = kind.filter(|_| distance < limits::MAGNITUDE);
    Ok(kind.map(|kind| Fog { kind, start, ..Fog::new(color, distance) }))
}

/// It goes by the dot product of `UpDir` with a ray's direction, or else with its origin.
pub(super) fn gradient(tokens: &mut Tokens) -> Result<Sky> {
    let by_direction = tokens.one_of(&[("Sky_Sphere", true), ("Sky_Ortho_Plane", false)])?;
    let up = tokens.key("UpDir")?.direction()?;
    let top = tokens.key("TopVal")?.number()?;
    let bottom = tokens.key("BottomVal")?.number()?;
    if top == bottom {
        return Err(tokens.error("`BottomVal` must differ from `TopVal`"));
    }
    let top_color = tokens.key("TopColor")?.color()?;
    let colors = [tokens.key("BottomColor")?.color()?, top_color];
    let (unit, (x, z)) = (up / up.length_squared(), up.normalize().any_orthonormal_pair());
    let transform = Transform(DAffine3::from_cols(x, unit * (top - bottom), z, unit * bottom));
    let pattern = Pattern { transform, ..Pattern::new(PatternKind::Gradient, colors, 1.0) };
    Ok(if by_direction { Sky::pattern(pattern) } else { Sky::backdrop(pattern) })
}
