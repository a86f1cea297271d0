//! Lights, wherever among the objects they stand.

use glam::{DAffine3, DVec3};

use super::super::description::{Area, Beam, Light, Object, Shape};
use super::super::sources::Spot;
use super::Builder;
use crate::scene::validate::check_light;
use crate::scene::{self, Attenuation, SpotEdge};
use crate::{Result, Scene, limits};

impl Builder<'_> {
    pub(super) fn lights(&mut self, scene: &mut Scene) -> Result<()> {
        let lights = scene.lights.insert(Vec::new());
        if self.switches.quality < 2 {
            return Ok(());
        }
        self.gather_lights(&self.description.objects, &DAffine3::IDENTITY, lights)
    }

    fn gather_lights(
        &mut self,
        objects: &[Object],
        outer: &DAffine3,
        lights: &mut Vec<scene::Light>,
    ) -> Result<()> {
        self.allowance.work(objects.len())?;
        for object in objects {
            match &object.shape {
                Shape::Light(light, _) => {
                    let mut placed = Light::clone(light);
                    placed.transform(&(*outer * object.transform));
                    let light = self.light(&placed, object.at);
                    check_light(&light).map_err(|cause| self.sources.error(object.at, cause))?;
                    self.allowance.push(lights, light)?;
                }
                Shape::Combination(inner) if inner.facts.has_lights => {
                    self.gather_lights(&inner.members, &(*outer * object.transform), lights)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn light(&mut self, own: &Light, at: Spot) -> scene::Light {
        self.warn_of(own.lack);
        self.warn_of(own.dimmed_by_fog.filter(|_| !self.description.fogs.is_empty()));
        let aim = own.point_at - own.position;
        let area = own.area.filter(|_| self.switches.quality >= 5 && !own.is_shadowless);
        let fades = own.fade_power > 0.0 && own.fade_distance > 0.0;
        let mut light = if own.is_parallel {
            if area.is_some() || fades || own.beam != Beam::Point {
                self.lack("a parallel light with an area, a cone or fading", at);
            }
            let sun = scene::Light::directional(aim.into());
            scene::Light { shadow_start: Some(own.position.into()), ..sun }
        } else {
            let lamp = match area {
                Some(area) => self.area_light(own, area, at),
                None => scene::Light::point(own.position.into()),
            };
            scene::Light { spot: cone(own, aim), attenuation: fades.then(|| fading(own)), ..lamp }
        };
        light.color = self.not_negative(own.color, at);
        (light.shadows, light.highlights) = (!own.is_shadowless, !own.is_shadowless);
        light
    }

    fn area_light(&mut self, own: &Light, Area { axes, lamps }: Area, at: Spot) -> scene::Light {
        if own.is_oriented {
            if !own.is_circular {
                self.lack("orient without circular", at);
            }
            return scene::Light::ball(own.position.into(), axes[0].length() / 2.0);
        }
        if own.is_circular {
            self.lack("circular without orient", at);
        }
        // Each lamp is the centre of a cell, so the cells reach past the outermost lamps.
        let edges = [0, 1].map(|side| match f64::from(lamps[side]) {
            1.0 if !own.jitter => [0.0; 3],
            count => (axes[side] * count / (count - 1.0).max(1.0)).into(),
        });
        let is_grid = !own.jitter && lamps.iter().all(|&count| count <= limits::LIGHT_GRID);
        scene::Light {
            centered: !own.area_illumination,
            grid: is_grid.then_some(lamps),
            ..scene::Light::rectangle(own.position.into(), edges)
        }
    }
}

/// A cylinder is drawn as the cone that is as wide where it points.
fn cone(light: &Light, aim: DVec3) -> Option<scene::Spot> {
    let [inner, outer] = match light.beam {
        Beam::Point => return None,
        Beam::Spot => [light.radius, light.falloff].map(|degrees| degrees.abs().min(90.0)),
        Beam::Cylinder => [light.radius, light.falloff]
            .map(|radius| radius.abs().atan2(aim.length()).to_degrees()),
    };
    Some(scene::Spot {
        edge: SpotEdge::Smooth,
        exponent: light.tightness.max(0.0),
        ..scene::Spot::new(aim.into(), inner, outer.max(inner))
    })
}

/// 2 / (1 + (d / D)^p).
fn fading(light: &Light) -> Attenuation {
    let power = light.fade_power;
    Attenuation { power, ..Attenuation::new(0.5, 0.0, 0.5 / light.fade_distance.powf(power)) }
}
