//! The camera. Its settings may come in any order.

use std::rc::Rc;

use glam::DAffine3;

use super::super::super::description::{Camera, Lens};
use super::super::super::sources::Lack;
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

/// What a block has given, and is applied once it ends.
#[derive(Default)]
struct Given {
    has_sides: bool,
    has_angle: bool,
    has_look_at: bool,
    transform: DAffine3,
}

impl Evaluator<'_> {
    pub(super) fn camera(&mut self) -> Result<Camera> {
        let at = self.spot;
        self.block(|e| {
            let declared = take_declared!(e, Camera)?.map(Rc::unwrap_or_clone);
            let was_flat = declared.as_ref().is_some_and(|old| old.lens == Lens::Orthographic);
            let mut camera = declared.unwrap_or_default();
            let mut given = Given { has_sides: was_flat, ..Given::default() };
            e.remaining_items(|e, word| e.camera_item(word, &mut camera, &mut given))?;
            settle(&mut camera, &given).map_err(|cause| e.sources.error(at, cause))?;
            Ok(camera)
        })
    }

    fn camera_item(
        &mut self,
        word: &'static str,
        camera: &mut Camera,
        given: &mut Given,
    ) -> Result<()> {
        let lack = Lack { feature: word, at: self.spot };
        match word {
            "perspective" => camera.lens = Lens::Perspective,
            "orthographic" => camera.lens = Lens::Orthographic,
            "fisheye" | "ultra_wide_angle" | "omnimax" | "panoramic" | "spherical" | "cylinder" => {
                camera.lens = Lens::Other(lack);
                self.skip_arguments()?;
            }
            "mesh_camera" => return Err(self.sources.refusal(lack)),
            "location" => camera.location = self.vector()?,
            "direction" => camera.direction = self.vector()?,
            "sky" => camera.sky = self.vector()?,
            "right" => (camera.right, given.has_sides) = (self.vector()?, true),
            "up" => (camera.up, given.has_sides) = (self.vector()?, true),
            "look_at" => (camera.look_at, given.has_look_at) = (Some(self.vector()?), true),
            "angle" => {
                (camera.angle, given.has_angle) = (self.optional_number()?, true);
                self.skip_arguments()?;
            }
            "aperture" => camera.aperture = self.number()?,
            "focal_point" => camera.focal_point = self.vector()?,
            "blur_samples" => {
                camera.blur_samples = self.number()?;
                self.skip_arguments()?;
            }
            "confidence" | "variance" => _ = self.number()?,
            "normal" | "bokeh" => {
                camera.lack = self.lack(if word == "normal" { "camera normal" } else { word });
                self.skip_block()?;
            }
            _ => {
                let next = self.transform_item(word)?.ok_or_else(|| self.stray(word, "camera"))?;
                given.transform = next * given.transform;
            }
        }
        Ok(())
    }
}

fn settle(camera: &mut Camera, given: &Given) -> std::result::Result<(), &'static str> {
    let look_at = camera.look_at.filter(|_| given.has_look_at);
    if look_at == Some(camera.location) {
        return Err("the camera's `location` and `look_at` are the same point");
    }
    let distance = look_at.map_or(camera.direction.length(), |at| at.distance(camera.location));
    if let Some(angle) = camera.angle.filter(|_| given.has_angle)
        && !matches!(camera.lens, Lens::Other(_))
    {
        if !(angle > 0.0 && angle < 180.0) {
            return Err("the camera's `angle` must be above 0 and below 180 degrees");
        }
        camera.zoom(angle);
    }
    if camera.lens == Lens::Orthographic && (given.has_angle || !given.has_sides) {
        camera.cover(distance);
    }
    if let Some(point) = look_at {
        camera.turn_to(point);
    }
    camera.transform(&given.transform);
    let sides = [camera.direction, camera.right, camera.up];
    if sides.iter().any(|side| side.try_normalize().is_none()) {
        return Err("the camera's `direction`, `right` and `up` must each have a length");
    }
    Ok(())
}
