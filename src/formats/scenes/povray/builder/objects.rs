//! The surfaces of objects.

use std::rc::Rc;
use std::sync::Arc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::super::description::{Combination, Mesh, Object, Operation, Shape, Texture};
use super::super::sources::Spot;
use super::Builder;
use super::materials::Look;
use super::meshes::{Addition, Drafts, is_average, uv_range};
use super::solids::Solid;
use crate::scene::{self, Transform, Visibility};
use crate::{Result, limits};

/// A mesh with no more faces than this is joined with others, unless it is declared.
const JOINED_FACES: usize = 64;

/// What was last made of each declared mesh and combination, and for which look.
#[derive(Default)]
pub(super) struct Shared(FxHashMap<*const (), (Look, Option<scene::Shape>)>);

/// Objects that stand in one space.
#[derive(Default)]
struct List {
    objects: Vec<scene::Object>,
    drafts: Drafts,
}

impl Builder<'_> {
    pub(super) fn objects(&mut self) -> Result<Vec<scene::Object>> {
        self.list(&self.description.objects, &Look::default(), false)
    }

    /// `is_cut` tells that some clip around them may lay them open.
    fn list(
        &mut self,
        objects: &[Object],
        outer: &Look,
        is_cut: bool,
    ) -> Result<Vec<scene::Object>> {
        let mut list = List::default();
        for object in objects {
            self.add(object, outer, is_cut, &mut list)
                .map_err(|e| e.at(self.sources.place(object.at)))?;
        }
        list.objects.extend(self.finish_drafts(list.drafts));
        Ok(list.objects)
    }

    fn add(&mut self, object: &Object, outer: &Look, is_cut: bool, list: &mut List) -> Result<()> {
        self.warn_of(object.lack);
        let clip = match self.clip(object)? {
            Solid::Nothing => return Ok(()),
            Solid::Everything => None,
            Solid::Some(clip) => Some(Arc::new(*clip)),
        };
        let (look, at) = (outer.within(object), object.at);
        let (shape, material) = match &object.shape {
            Shape::Analytic(shape) => (Some(shape.clone()), Some(self.material(&look, None, at)?)),
            Shape::Mesh(mesh) if clip.is_none() && is_joined(mesh, &look) => {
                let &Object { transform, visibility, .. } = object;
                let is_alone = mesh.faces.len() == 1
                    && (object.interior.is_some() || outer.interior.is_none());
                let addition = Addition {
                    mesh,
                    look: &look,
                    takes_look: true,
                    is_alone,
                    transform,
                    visibility,
                    at,
                };
                return self.add_mesh(&addition, &mut list.drafts);
            }
            Shape::Mesh(mesh) => {
                let material =
                    mesh.has_bare_faces.then(|| self.material(&look, uv_range(mesh, &look), at));
                (self.mesh(mesh, &look, at)?, material.transpose()?)
            }
            Shape::Combination(combination) => {
                (self.combination(combination, &look, is_cut || clip.is_some(), at)?, None)
            }
            Shape::Light(_, Some(lamp)) => {
                (group(self.list(std::slice::from_ref(lamp), &look, is_cut)?), None)
            }
            Shape::Light(_, None) | Shape::Nothing | Shape::Missing(_) => (None, None),
        };
        let Some(shape) = shape else { return Ok(()) };
        let made = scene::Object { material, clip, ..self.placed(shape, object) };
        self.allowance.push(&mut list.objects, made)
    }

    /// A shape that stands where the object does.
    pub(super) fn placed(&self, shape: scene::Shape, object: &Object) -> scene::Object {
        scene::Object {
            transform: Transform(object.transform),
            visibility: object.visibility,
            place: Some(self.sources.place(object.at)),
            ..scene::Object::new(shape)
        }
    }

    /// What `make` gives, or has given before for a look that `is_alike` accepts.
    fn once<T>(
        &mut self,
        declared: &Rc<T>,
        look: &Look,
        is_alike: impl Fn(&Look) -> bool,
        make: impl FnOnce(&mut Self) -> Result<Option<scene::Shape>>,
    ) -> Result<Option<scene::Shape>> {
        let key = Rc::as_ptr(declared).cast();
        if let Some((_, shape)) = self.shared.0.get(&key).filter(|(known, _)| is_alike(known)) {
            return Ok(shape.clone());
        }
        let shape = make(self)?;
        self.shared.0.insert(key, (look.clone(), shape.clone()));
        Ok(shape)
    }

    /// The faces that have no texture of their own are left without a material.
    fn mesh(&mut self, mesh: &Rc<Mesh>, look: &Look, at: Spot) -> Result<Option<scene::Shape>> {
        let is_alike = |known: &Look| mesh.textures.is_empty() || has_same_interior(known, look);
        self.once(mesh, look, is_alike, |builder| {
            let (transform, visibility) = (DAffine3::IDENTITY, Visibility::ALL);
            let mut drafts = Drafts::default();
            builder.add_mesh(
                &Addition {
                    mesh,
                    look,
                    takes_look: false,
                    is_alone: false,
                    transform,
                    visibility,
                    at,
                },
                &mut drafts,
            )?;
            let parts: Vec<_> = builder.finish_drafts(drafts).collect();
            Ok(match &parts[..] {
                [only] if only.material.is_none() => Some(only.shape.clone()),
                _ => group(parts),
            })
        })
    }

    fn combination(
        &mut self,
        combination: &Rc<Combination>,
        look: &Look,
        is_cut: bool,
        at: Spot,
    ) -> Result<Option<scene::Shape>> {
        let Combination { operation, members, facts, .. } = &**combination;
        let make = |builder: &mut Self| {
            // The inner faces of a merge show only through what is clear or cut open.
            let is_sealed = !is_cut
                && !facts.has_sheets
                && !facts.has_clear
                && look.texture.top().pigment.is_opaque();
            let is_too_large = facts.shapes > limits::BOOLEAN_MEMBERS as u64;
            match operation {
                Operation::Merge if is_too_large && !is_sealed => {
                    builder.lack("a merge of so many shapes", at)
                }
                Operation::Merge
                    if is_sealed && !members.iter().any(|member| member.is_inverse) => {}
                Operation::Union => {}
                _ if facts.has_sheets => return builder.clipped_members(combination, look),
                _ => return Ok(builder.combined(combination, Some(look))?.into_shape()),
            }
            builder.list(members, look, is_cut).map(group)
        };
        if is_cut {
            return make(self);
        }
        let is_alike =
            |known: &Look| has_same_interior(known, look) && known.texture.is_same(&look.texture);
        self.once(combination, look, is_alike, make)
    }

    /// A boolean holds only solids. With other members, each surface is clipped by the rest.
    fn clipped_members(
        &mut self,
        combination: &Combination,
        look: &Look,
    ) -> Result<Option<scene::Shape>> {
        let members = &combination.members;
        let mut insides = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let inside = self.solid(member, None)?;
            match if combination.operation == Operation::Merge {
                inside.complement()
            } else {
                inside
            } {
                Solid::Everything => {}
                keeping => insides.push((index, keeping)),
            }
        }
        let mut surfaces = Vec::new();
        for (index, member) in members.iter().enumerate() {
            self.allowance.store::<scene::Object>(insides.len())?;
            let others = insides.iter().filter(|(other, _)| *other != index);
            let clip = match Solid::intersection(others.map(|(_, inside)| inside.clone())) {
                Solid::Nothing => continue,
                Solid::Everything => None,
                Solid::Some(clip) => Some(Arc::new(*clip)),
            };
            let shape = group(self.list(std::slice::from_ref(member), look, true)?);
            surfaces.extend(shape.map(|shape| scene::Object { clip, ..scene::Object::new(shape) }));
        }
        Ok(group(surfaces))
    }
}

fn group(objects: Vec<scene::Object>) -> Option<scene::Shape> {
    (!objects.is_empty()).then(|| scene::Shape::group(objects))
}

fn has_same_interior(a: &Look, b: &Look) -> bool {
    a.interior.as_ref().map(Rc::as_ptr) == b.interior.as_ref().map(Rc::as_ptr)
}

/// Patterns lie in the mesh's own space, which joining gives up.
fn is_joined(mesh: &Rc<Mesh>, look: &Look) -> bool {
    let most = if Rc::strong_count(mesh) == 1 { JOINED_FACES } else { 1 };
    let is_even = |texture: &Texture| !texture.varies() || is_average(texture);
    mesh.faces.len() <= most && mesh.textures.iter().chain([&look.texture]).all(is_even)
}
