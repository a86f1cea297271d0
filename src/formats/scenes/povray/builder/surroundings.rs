//! The background, the sky and the fog.

use glam::DVec3;

use super::super::description::{Color, Fog, Object, Operation, Shape, Sky};
use super::Builder;
use crate::scene::{self, FogKind};
use crate::{Result, Scene};

impl Builder<'_> {
    pub(super) fn surroundings(&mut self, scene: &mut Scene) -> Result<()> {
        let description = self.description;
        let clear = Color { transmit: 1.0, ..Color::default() };
        let (background, at) = description.background.unwrap_or((clear, Default::default()));
        let world = &mut scene.world;
        world.ambient = self.not_negative(description.ambient_light, at);
        world.background = self.not_negative(background.rgb, at);
        // Before version 3.7 nothing but objects has alpha.
        let mut clearness = if description.is_modern() { background.transmit } else { 1.0 };
        if let Some(sky) = description.sky.as_ref().filter(|sky| !sky.pigments.is_empty()) {
            world.sky = Some(self.sky(sky, background.rgb)?);
            clearness = f64::from(!description.is_modern());
        } else if description.is_modern() && !self.switches.alpha && clearness > 0.0 {
            world.background = world.background.map(|channel| channel * (1.0 - clearness).max(0.0));
        }
        // Fog lies over the background, and is as opaque as anything.
        scene.fog = self.fog();
        match scene.fog {
            Some(fog) if fog.kind != FogKind::Ground => clearness *= fog.transmit,
            Some(_) if self.switches.alpha && clearness > 0.0 => {
                self.lack("the alpha of ground fog", at)
            }
            _ => {}
        }
        if self.switches.alpha && clearness > 0.0 && clearness < 1.0 {
            self.lack("a partly transparent background", at);
        }
        scene.image.transparent = self.switches.alpha && clearness >= 0.5;
        scene.image.transparent_glass = true;
        Ok(())
    }

    fn sky(&mut self, sky: &Sky, background: DVec3) -> Result<scene::Sky> {
        let lowest = sky.pigments.iter().rposition(|pigment| pigment.is_opaque()).unwrap_or(0);
        let above = &sky.pigments[lowest + 1..];
        if !above.is_empty() {
            self.lack("a sky_sphere of several layers", sky.at);
        }
        let shade = |color: Color| {
            let layers = [color].into_iter().chain(above.iter().map(|pigment| pigment.mean()));
            let seen = layers.fold(Color::opaque(background), |below, layer| layer.over(below));
            Color::opaque(seen.rgb * sky.emission)
        };
        let paint = self.paint(&sky.pigments[lowest], &shade, sky.at)?;
        let plain = self.not_negative(paint.color.rgb, sky.at);
        Ok(paint.pattern.map_or(scene::Sky::gradient(plain, plain, plain), scene::Sky::pattern))
    }

    fn fog(&mut self) -> Option<scene::Fog> {
        let description = self.description;
        let mut fogs = description.fogs.iter().filter(|fog| fog.distance > 0.0);
        let fog: &Fog = fogs.next()?;
        let eye = description.camera.location;
        if description.objects.iter().any(|object| keeps_fog_out(object, eye)) {
            return None;
        }
        if let Some(second) = fogs.next() {
            self.lack("more than one fog", second.at);
        }
        self.warn_of(fog.lack);
        Some(scene::Fog {
            kind: if fog.is_ground { FogKind::Ground } else { FogKind::Exponential },
            height: fog.is_ground.then_some(fog.altitude.abs().max(1e-9)),
            base: fog.offset,
            up: fog.up.normalize_or(DVec3::Y).into(),
            transmit: fog.color.transmit.clamp(0.0, 1.0),
            filter: fog.color.filter.clamp(0.0, 1.0),
            ..scene::Fog::new(self.not_negative(fog.color.rgb, fog.at), fog.distance)
        })
    }
}

/// There is no fog inside an object unless that is `hollow`.
fn keeps_fog_out(object: &Object, point: DVec3) -> bool {
    match &object.shape {
        _ if object.is_hollow => false,
        Shape::Combination(union) if union.operation == Operation::Union && !object.is_inverse => {
            let point = object.transform.inverse().transform_point3(point);
            union.members.iter().any(|member| keeps_fog_out(member, point))
        }
        _ => object.contains(point),
    }
}
