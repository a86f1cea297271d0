//! The `light` tables.

use glam::DVec3;

use super::keyframes::Keyed;
use super::read::{Table, assign, table};
use super::source::Checked;
use super::values::{Angle, Color, Direction, NotNegative, Point, Positive, Whole, Word, words};
use crate::formats::common::exposure::Exposure;
use crate::limits;
use crate::scene::validate::check_light;
use crate::scene::{Attenuation, Falloff, Light, LightSource, Spot, SpotEdge, Vector};

words!(Falloff: "none" None, "inverse-square" InverseSquare);
words!(SpotEdge: "squared" Squared, "smooth" Smooth, "linear" Linear);

table! {
    /// A light, with either a `position` or a `direction`.
    LightTable {
        /// Where the light is.
        position: Option<Keyed<Point>>,
        /// The way the light travels, from infinitely far.
        direction: Option<Keyed<Direction>>,
        /// Multiplied by `intensity`, what a white surface that faces the light shows.
        color: Option<Keyed<Color>>,
        /// Scales `color`.
        intensity: Option<Keyed<NotNegative>>,
        /// How a light with a position weakens with distance.
        falloff: Option<Word<Falloff>>,
        /// A further law by which it weakens.
        attenuation: Option<AttenuationTable>,
        /// The distance at which a light with a position has faded to nothing.
        range: Option<Keyed<Positive>>,
        /// Above 0: a ball of light, with soft shadows.
        radius: Option<Keyed<NotNegative>>,
        /// Above 0: the apparent diameter of a light with a direction, with soft shadows.
        angle: Option<Keyed<Angle>>,
        /// Two whole sides of a rectangle of light centred on `position`.
        edges: Option<[Direction; 2]>,
        /// Confines a light with a position to a cone.
        spot: Option<SpotTable>,
        /// Whether objects block this light.
        shadows: Option<bool>,
        /// With a direction, a point of the plane behind which nothing casts a shadow.
        shadow_start: Option<Point>,
        /// Whether it makes highlights.
        highlights: Option<bool>,
        /// A rectangle shades from its centre.
        centered: Option<bool>,
        /// A rectangle is this many points along each edge.
        grid: Option<[Whole<1, { limits::LIGHT_GRID }>; 2]>,
    }
}

table! {
    /// Light at a distance d is divided by constant + linear d + quadratic d^power.
    AttenuationTable {
        /// 1 unless given.
        constant: Option<NotNegative>,
        /// Times the distance.
        linear: Option<NotNegative>,
        /// Times the distance to the `power`.
        quadratic: Option<NotNegative>,
        /// 2 unless given.
        power: Option<Positive>,
    }
}

table! {
    /// The cone of a spot light, aimed by either `direction` or `look_at`.
    SpotTable {
        /// The cone's axis, the way the light travels.
        direction: Option<Keyed<Direction>>,
        /// A point on the cone's axis.
        look_at: Option<Keyed<Point>>,
        /// Degrees from the axis within which the light is full.
        inner_angle: Option<Keyed<Angle>>,
        /// Degrees from the axis beyond which there is none.
        outer_angle: Option<Keyed<Angle>>,
        /// How the light fades between the two.
        edge: Option<Word<SpotEdge>>,
        /// The light is also multiplied by the cosine to the axis, to this power.
        exponent: Option<NotNegative>,
    }
}

impl LightTable {
    /// The light that the table describes, or `old` with the table's changes.
    pub fn light(&self, old: Option<&Light>, exposure: Exposure) -> Checked<Light> {
        let source = self.source(old.map(|light| light.source), exposure)?;
        let mut light = Light { source, ..old.cloned().unwrap_or(Light::point([0.0; 3])) };
        assign(&mut light.color, self.color.as_ref().map(|key| key.at(exposure)));
        assign(&mut light.intensity, self.intensity.as_ref().map(|key| key.at(exposure).x));
        assign(&mut light.falloff, self.falloff);
        light.range = self.range.as_ref().map(|key| key.at(exposure).x).or(light.range);
        assign(&mut light.shadows, self.shadows);
        assign(&mut light.shadow_start, self.shadow_start.map(Vector::from));
        assign(&mut light.highlights, self.highlights);
        assign(&mut light.centered, self.centered);
        assign(&mut light.grid, self.grid.map(|counts| counts.map(u32::from)));
        if let Some(table) = &self.attenuation {
            let law = light.attenuation.get_or_insert(Attenuation::new(1.0, 0.0, 0.0));
            assign(&mut law.constant, table.constant);
            assign(&mut law.linear, table.linear);
            assign(&mut law.quadratic, table.quadratic);
            assign(&mut law.power, table.power);
        }
        if let Some(table) = &self.spot {
            let Some(position) = position_of(source) else {
                return Err(table.origin.mistake("a spot light needs a `position`"));
            };
            light.spot = Some(table.spot(light.spot, position, exposure)?);
        }
        self.check("light", check_light(&light))?;
        Ok(light)
    }

    fn source(&self, old: Option<LightSource>, exposure: Exposure) -> Checked<LightSource> {
        let mistake = |cause: &str| self.origin.mistake(format!("light: {cause}"));
        let position = self.position.as_ref().map(|key| key.at(exposure).to_array());
        let direction = self.direction.as_ref().map(|key| key.at(exposure).to_array());
        let radius = self.radius.as_ref().map(|key| key.at(exposure).x);
        let angle = self.angle.as_ref().map(|key| key.at(exposure).x);
        let edges = self.edges.map(|edges| edges.map(Vector::from));
        let (mut old_direction, mut old_angle, mut old_radius, mut old_edges) =
            (None, 0.0, 0.0, None);
        match old {
            Some(LightSource::Sun { direction, angle }) => {
                (old_direction, old_angle) = (Some(direction), angle);
            }
            Some(LightSource::Ball { radius, .. }) => old_radius = radius,
            Some(LightSource::Rectangle { edges, .. }) if radius.is_none() => {
                old_edges = Some(edges);
            }
            _ => {}
        }
        let (position, direction) = match (position, direction) {
            (None, None) => (old.and_then(position_of), old_direction),
            given => given,
        };
        let is_set = |size: Option<f64>| size.is_some_and(|size| size > 0.0);
        match (position, direction) {
            (None, None) => Err(mistake("it needs a `position` or a `direction`")),
            (Some(_), Some(_)) => Err(mistake("it has both a `position` and a `direction`")
                .help("aim a spot light with spot = { direction = [...] }")),
            (None, Some(_)) if is_set(radius) || edges.is_some() => {
                Err(mistake("`radius` and `edges` need a `position`")
                    .help("`angle` softens the shadows of a light with a direction"))
            }
            (None, Some(direction)) => {
                Ok(LightSource::Sun { direction, angle: angle.unwrap_or(old_angle) })
            }
            (Some(_), None) if is_set(angle) => Err(mistake("`angle` needs a `direction`")
                .help("`radius` softens the shadows of a light with a position")),
            (Some(_), None) if is_set(radius) && edges.is_some() => {
                Err(mistake("it has both a `radius` and `edges`"))
            }
            (Some(position), None) => Ok(match edges.or(old_edges) {
                Some(edges) => LightSource::Rectangle { position, edges },
                None => LightSource::Ball { position, radius: radius.unwrap_or(old_radius) },
            }),
        }
    }
}

fn position_of(source: LightSource) -> Option<Vector> {
    match source {
        LightSource::Ball { position, .. } | LightSource::Rectangle { position, .. } => {
            Some(position)
        }
        LightSource::Sun { .. } => None,
    }
}

impl SpotTable {
    fn spot(&self, old: Option<Spot>, position: Vector, exposure: Exposure) -> Checked<Spot> {
        const OUTER_ANGLE: f64 = 30.0;
        const INNER_SHARE: f64 = 0.75;
        let direction = match (&self.direction, &self.look_at, old) {
            (Some(direction), None, _) => direction.at(exposure).into(),
            (None, Some(target), _) => (target.at(exposure) - DVec3::from(position)).into(),
            (None, None, Some(old)) => old.direction,
            _ => return Err(self.origin.mistake("`spot` needs one of `direction` and `look_at`")),
        };
        let inner = self.inner_angle.as_ref().map(|key| key.at(exposure).x);
        let outer = self.outer_angle.as_ref().map(|key| key.at(exposure).x);
        let outer = outer.or(old.map(|old| old.outer_angle)).unwrap_or(OUTER_ANGLE);
        let inner = inner.or(old.map(|old| old.inner_angle.min(outer)));
        let mut spot = Spot::new(direction, inner.unwrap_or(outer * INNER_SHARE), outer);
        assign(&mut spot.edge, self.edge.map(SpotEdge::from).or(old.map(|old| old.edge)));
        assign(&mut spot.exponent, self.exponent.map(f64::from).or(old.map(|old| old.exponent)));
        Ok(spot)
    }
}
