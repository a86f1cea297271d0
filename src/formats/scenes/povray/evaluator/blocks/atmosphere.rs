//! Fog and the sky.

use std::rc::Rc;

use glam::DVec3;

use super::super::super::description::{Fog, Pattern, Sky};
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

impl Evaluator<'_> {
    pub(super) fn fog(&mut self) -> Result<Fog> {
        let fresh = Fog { up: DVec3::Y, at: self.spot, ..Fog::default() };
        self.block(|e| {
            let mut fog = take_declared!(e, Fog)?.map_or(fresh, Rc::unwrap_or_clone);
            while !e.is_at_end_of_block()? {
                if e.starts_numbers()? {
                    fog.color = e.color()?;
                    continue;
                }
                match e.word("a keyword or `}`")? {
                    "distance" => fog.distance = e.number()?,
                    "fog_type" => fog.is_ground = e.number()? as i32 == 2,
                    "fog_offset" => fog.offset = e.number()?,
                    "fog_alt" => fog.altitude = e.number()?,
                    "up" => fog.up = e.vector()?,
                    "turbulence" => {
                        let lack = e.lack("fog turbulence");
                        fog.lack = if e.vector()? == DVec3::ZERO { None } else { lack };
                    }
                    "turb_depth" | "octaves" | "omega" | "lambda" => _ = e.number()?,
                    word => {
                        let by = e.transform_item(word)?.ok_or_else(|| e.stray(word, "fog"))?;
                        fog.up = by.transform_vector3(fog.up);
                    }
                }
            }
            Ok(fog)
        })
    }

    pub(super) fn sky(&mut self) -> Result<Sky> {
        let fresh = Sky { pigments: Vec::new(), emission: DVec3::ONE, at: self.spot };
        self.block(|e| {
            let mut sky = take_declared!(e, Sky)?.map_or(fresh, Rc::unwrap_or_clone);
            e.remaining_items(|e, word| {
                e.allowance.store::<Pattern>(sky.pigments.len())?;
                match word {
                    "pigment" => sky.pigments.push(e.pigment(None)?),
                    "emission" => sky.emission = e.rgb()?,
                    _ => {
                        let by =
                            e.transform_item(word)?.ok_or_else(|| e.stray(word, "sky_sphere"))?;
                        sky.pigments.iter_mut().for_each(|pigment| pigment.transform(&by));
                    }
                }
                Ok(())
            })?;
            e.allowance.store::<Pattern>(sky.pigments.len()).map(|()| sky)
        })
    }
}
