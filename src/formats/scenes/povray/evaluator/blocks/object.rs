//! Objects, their combinations and their modifiers.

use std::rc::Rc;

use glam::DVec3;

use super::super::super::description::{Combination, Object, Operation, Shape};
use super::super::super::sources::Lack;
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

/// What an object's modifiers leave to be settled when they end.
#[derive(Default)]
struct Pending {
    /// In the shape's own space. It serves only to be named by `clipped_by`.
    bound: Vec<Object>,
    has_cutaway: bool,
}

impl Evaluator<'_> {
    /// The next object, if one comes.
    pub(super) fn object(&mut self) -> Result<Option<Object>> {
        let (word, at) = (self.peek_word()?, self.spot);
        if Self::is_shape(word) {
            self.advance();
            return self.object_block(word).map(Some);
        }
        Ok(take_declared!(self, Object)?.map(|object| Object { at, ..Object::clone(&object) }))
    }

    /// After the keyword of a shape.
    pub(super) fn object_block(&mut self, word: &'static str) -> Result<Object> {
        let at = self.spot;
        let object = self.block(|e| {
            let mut object = match word {
                "light_source" => return Ok(Object::new(e.light()?, at)),
                "object" => Object { at, ..e.inner_object()? },
                "union" | "composite" | "light_group" | "merge" | "intersection" | "difference" => {
                    Object::new(e.combination(word)?, at)
                }
                _ => match take_declared!(e, Object)? {
                    Some(declared) => Object { at, ..Object::clone(&declared) },
                    None => Object::new(e.shape(word, at)?, at),
                },
            };
            if word == "light_group" {
                object.lack = Some(Lack { feature: word, at });
            }
            e.modifiers(&mut object).map(|()| object)
        })?;
        self.check_levels(object.facts().levels).map(|()| object)
    }

    /// An object that must come, with any modifiers after it.
    pub(super) fn inner_object(&mut self) -> Result<Object> {
        let Some(mut object) = self.object()? else { return self.expected("an object") };
        self.modifiers(&mut object).map(|()| object)
    }

    fn objects(&mut self) -> Result<Vec<Object>> {
        let mut objects = Vec::new();
        while !self.is_at_end_of_block()?
            && let Some(object) = self.object()?
        {
            self.allowance.push(&mut objects, object)?;
        }
        Ok(objects)
    }

    fn combination(&mut self, word: &str) -> Result<Shape> {
        let mut members = self.objects()?;
        let operation = match word {
            _ if members.is_empty() => return Ok(Shape::Nothing),
            "merge" => Operation::Merge,
            "intersection" | "difference" => Operation::Intersection,
            _ => Operation::Union,
        };
        if word == "difference" {
            members[1..].iter_mut().for_each(|cutter| cutter.is_inverse ^= true);
        }
        self.combine(operation, members).map(Shape::Combination)
    }

    pub(super) fn combine(
        &mut self,
        operation: Operation,
        members: Vec<Object>,
    ) -> Result<Rc<Combination>> {
        self.allowance.store::<Combination>(1)?;
        Ok(Rc::new(Combination::new(operation, members)))
    }

    fn modifiers(&mut self, object: &mut Object) -> Result<()> {
        let mut pending = Pending::default();
        self.remaining_items(|e, word| e.modifier(word, object, &mut pending))?;
        if pending.has_cutaway {
            self.share_first_texture(object);
        }
        Ok(())
    }

    fn modifier(
        &mut self,
        word: &'static str,
        object: &mut Object,
        pending: &mut Pending,
    ) -> Result<()> {
        let lack = self.lack(word);
        match word {
            "texture" => {
                let texture = self.texture_over(object.texture.as_ref())?;
                object.texture = Some(texture);
            }
            "pigment" | "finish" | "normal" => {
                let mut texture =
                    object.texture.take().unwrap_or_else(|| self.default_texture.clone());
                self.layer_item(word, &mut texture)?;
                self.count_texture(&texture)?;
                object.texture = Some(texture);
            }
            "interior" => object.interior = Some(self.interior(object.interior.take())?),
            "material" => {
                let material = self.material()?;
                object.texture = material.texture.or(object.texture.take());
                object.interior = material.interior.or(object.interior.take());
                if material.has_interior_texture {
                    object.lack = self.lack("interior_texture");
                }
            }
            "clipped_by" | "bounded_by" => self.block(|e| e.limit(word, object, pending))?,
            "inverse" => object.is_inverse ^= true,
            "hollow" => object.is_hollow = self.flag()?,
            "no_shadow" => object.visibility.shadows = !self.flag()?,
            "no_image" => object.visibility.camera = !self.flag()?,
            "no_reflection" => object.visibility.reflections = !self.flag()?,
            "uv_mapping" => object.is_uv_mapped = true,
            "cutaway_textures" => pending.has_cutaway = true,
            "inside_vector" => {
                let has_inside = self.vector()? != DVec3::ZERO;
                if let Shape::Mesh(mesh) = &mut object.shape
                    && let Some(mesh) = Rc::get_mut(mesh)
                {
                    mesh.has_inside = has_inside;
                }
            }
            "open" => open(&mut object.shape),
            "double_illuminate" => object.lack = if self.flag()? { lack } else { object.lack },
            "interior_texture" => self.skip_block().map(|()| object.lack = lack)?,
            "photons" | "radiosity" => self.skip_block()?,
            "sturm" | "hierarchy" | "no_radiosity" | "split_union" | "global_lights" => {
                _ = self.flag()?
            }
            _ => {
                let by = self.transform_item(word)?.ok_or_else(|| self.stray(word, "object"))?;
                object.transform(&by);
            }
        }
        if let Some(texture) = &mut object.texture
            && texture.varies()
        {
            self.count_texture(texture)?;
            if object.is_uv_mapped {
                texture.map_by_uv();
            }
        }
        Ok(())
    }

    /// Within `clipped_by` or `bounded_by`, either of which may name the other.
    fn limit(&mut self, word: &str, object: &mut Object, pending: &mut Pending) -> Result<()> {
        let mut solids = if self.eat_word("bounded_by")? {
            std::mem::take(&mut pending.bound)
        } else if self.eat_word("clipped_by")? {
            return Ok(());
        } else {
            let (mut solids, to_own) = (self.objects()?, object.transform.inverse());
            solids.iter_mut().for_each(|solid| solid.transform = to_own * solid.transform);
            solids
        };
        if word == "bounded_by" {
            pending.bound = solids;
        } else if !solids.is_empty() {
            for earlier in object.clip.iter().flat_map(|clip| &clip.members) {
                self.allowance.push(&mut solids, earlier.clone())?;
            }
            object.clip = Some(self.combine(Operation::Intersection, solids)?);
        }
        Ok(())
    }

    /// For `cutaway_textures`: a cut shows the texture of what is cut.
    fn share_first_texture(&mut self, object: &mut Object) {
        let Shape::Combination(combination) = &object.shape else { return };
        match combination.members[0].texture.clone() {
            Some(mut texture) => {
                texture.follow(&object.transform);
                object.texture = Some(texture);
            }
            None => object.lack = self.lack("cutaway_textures"),
        }
    }
}

fn open(shape: &mut Shape) {
    if let Shape::Analytic(crate::scene::Shape::Cone { open, .. }) = shape {
        *open = true;
    }
}
