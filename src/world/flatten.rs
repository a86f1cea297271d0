//! Turns placed shapes into parts, primitives and instances.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::boolean::{Term, with_margin};
use super::enclosure::{Enclosure, surrounds};
use super::finish::Palette;
use super::geometry::{GeometryBuilder, MeshBvh};
use super::part::pattern_frames;
use super::pieces;
use super::placement::{Placement, is_invertible, uniform_scale};
use super::spheres::PlacedSpheres;
use super::{Boolean, Cache, Class, Instance, Part, Primitive, Sides, Solid, Source, World};
use crate::bvh::Bvh;
use crate::scene::bounds::Bounds;
use crate::scene::extent::{bulk_bounds, mesh_bounds, solid_bounds};
use crate::scene::form::{Form, PlacedForm};
use crate::scene::{Bulk, Mesh, PointCloud, Scene, Shape, Visibility};
use crate::{Error, Result, limits};

/// A mesh is copied into the top BVH unless its copies would add more triangles than this:
/// one BVH is walked faster than two.
const COPIED_TRIANGLES: usize = 1024;

/// Fills the lists of a world that has none yet.
pub(super) struct Flattener<'a> {
    world: &'a mut World,
    palette: Palette,
    enclosure: Enclosure,
    /// Of the meshes that have a single-sided material.
    sides: FxHashMap<*const Mesh, Sides>,
    cache: &'a mut Cache,
    method: Bvh,
    animated: bool,
}

impl<'a> Flattener<'a> {
    pub fn new(world: &'a mut World, scene: &Scene, method: Bvh, cache: &'a mut Cache) -> Self {
        let palette = Palette::new(&scene.render, world.space.scale, &world.view);
        let enclosure = Enclosure::default();
        Self {
            world,
            palette,
            enclosure,
            sides: FxHashMap::default(),
            cache,
            method,
            animated: scene.animated,
        }
    }

    pub fn flatten(mut self, placements: &[Placement]) -> Result<()> {
        let eye = self.world.view.poses[0].eye;
        let own_bvhs = self.build_mesh_bvhs(placements);
        let mut top = GeometryBuilder::default();
        for placement in placements {
            let own_bvh = match placement.shape {
                Shape::Mesh(mesh) => own_bvhs.get(&Arc::as_ptr(mesh)),
                _ => None,
            };
            match own_bvh.filter(|_| is_invertible(&placement.keys[0])) {
                Some((number, bvh)) => {
                    self.add_mesh_instance(placement, *number, bvh, eye, &mut top)?
                }
                None if placement.keys.len() > 1 => self.add_moving(placement, eye, &mut top)?,
                None => _ = self.add_shape(placement, eye, &mut top)?,
            }
            if top.len() > limits::MESH_ELEMENTS
                || self.world.parts.len() as u64 > 2 * limits::PLACED_OBJECTS
            {
                let most = limits::MESH_ELEMENTS;
                return Err(Error::input(format!(
                    "the scene has more than {most} primitives to store"
                )));
            }
        }
        self.world.top = top.build(self.method);
        self.world.camera_media = self.enclosure.innermost_first();
        (self.world.finishes, self.world.media) = (self.palette.finishes, self.palette.media);
        Ok(())
    }

    fn build_mesh_bvhs(
        &mut self,
        placements: &[Placement],
    ) -> FxHashMap<*const Mesh, (u32, MeshBvh)> {
        let mut uses = FxHashMap::default();
        let mut bvhs = FxHashMap::default();
        for placement in placements {
            let Shape::Mesh(mesh) = placement.shape else { continue };
            let count: &mut usize = uses.entry(Arc::as_ptr(mesh)).or_default();
            *count += mesh.triangles.len();
            let stored = if self.animated { *count } else { *count - mesh.triangles.len() };
            let wanted = stored > COPIED_TRIANGLES || placement.keys.len() > 1;
            if wanted && !mesh.triangles.is_empty() {
                bvhs.entry(Arc::as_ptr(mesh)).or_insert_with(|| {
                    let bvh = self.cache.mesh_bvh(mesh, self.method);
                    self.world.bvhs.push(bvh.geometry.clone());
                    (self.world.bvhs.len() as u32 - 1, bvh)
                });
            }
        }
        self.world.mesh_bvhs = self.world.bvhs.len();
        bvhs
    }

    fn add_mesh_instance(
        &mut self,
        placement: &Placement,
        number: u32,
        bvh: &MeshBvh,
        eye: DVec3,
        top: &mut GeometryBuilder,
    ) -> Result<()> {
        let source = bvh.geometry.source.clone().unwrap_or(Source::Analytic);
        let part = self.add_part(placement, &bvh.to_local, source)?;
        let from_local = bvh.to_local.inverse();
        if let Shape::Mesh(mesh) = placement.shape {
            self.enclose_in_mesh(part, mesh, &placement.keys[0], eye, || {
                bvh.bounds.transformed(&(placement.keys[0] * from_local))
            });
        }
        let keys = placement.keys.iter().map(|&key| key * from_local).collect();
        self.add_instance(number, Some(part), keys, bvh.bounds, top);
        Ok(())
    }

    /// Puts the shape, as it is when the shutter opens, in a BVH of its own that then moves.
    fn add_moving(
        &mut self,
        placement: &Placement,
        eye: DVec3,
        top: &mut GeometryBuilder,
    ) -> Result<()> {
        let still =
            Placement { keys: vec![placement.keys[0]], clip: placement.clip.clone(), ..*placement };
        let mut builder = GeometryBuilder::default();
        let bounds = self.add_shape(&still, eye, &mut builder)?;
        self.world.bvhs.push(Arc::new(builder.build(self.method)));
        let back = placement.keys[0].inverse();
        let keys = placement.keys.iter().map(|&key| key * back).collect();
        self.add_instance(self.world.bvhs.len() as u32 - 1, None, keys, bounds, top);
        Ok(())
    }

    fn add_instance(
        &mut self,
        bvh: u32,
        part: Option<u32>,
        keys: Vec<DAffine3>,
        bounds: Bounds,
        top: &mut GeometryBuilder,
    ) {
        let swept = if bounds.is_finite() && self.method != Bvh::None {
            keys.iter().map(|key| bounds.transformed(key)).fold(Bounds::EMPTY, Bounds::union)
        } else if bounds.is_empty() {
            Bounds::EMPTY
        } else {
            Bounds::EVERYTHING
        };
        top.add(Primitive::Instance(self.world.instances.len() as u32), swept);
        self.world.instances.push(Instance { bvh, part, to_local: keys[0].inverse(), keys });
    }

    /// Adds a still shape, and returns its bounds unless it is a mesh.
    fn add_shape(
        &mut self,
        placement: &Placement,
        eye: DVec3,
        builder: &mut GeometryBuilder,
    ) -> Result<Bounds> {
        let transform = &placement.keys[0];
        match (placement.shape, placement.shape.form()) {
            (_, Some(placed)) => {
                let source = placement.tint.map_or(Source::Analytic, Source::Tinted);
                let part = self.add_part(placement, transform, source)?;
                self.add_form(placement, placed, [part, 0], eye, builder)
            }
            (Shape::Bulk(bulk), _) => self.add_bulk(placement, bulk, eye, builder),
            (Shape::Mesh(mesh), _) => {
                let part = self.add_part(placement, transform, Source::mesh(mesh, transform))?;
                self.enclose_in_mesh(part, mesh, transform, eye, || mesh_bounds(mesh, transform));
                builder.add_mesh(mesh, transform, part);
                Ok(Bounds::EMPTY)
            }
            (Shape::Points(cloud), _) => self.add_points(placement, cloud, builder),
            _ => self.add_boolean(placement, eye, builder),
        }
    }

    fn add_part(
        &mut self,
        placement: &Placement,
        to_local: &DAffine3,
        source: Source,
    ) -> Result<u32> {
        let is_analytic = matches!(source, Source::Analytic | Source::Tinted(_) | Source::Bulk(_));
        let number = self.palette.number(placement.material, is_analytic, self.cache)?;
        let finish = &self.palette.finishes[number as usize];
        let sides = match &source {
            // A ray has to leave solid glass from inside.
            Source::Mesh { mesh, .. } if finish.material.single_sided && finish.medium == 0 => {
                let known = self.sides.entry(Arc::as_ptr(mesh));
                *known.or_insert_with(|| Sides::of_single_sided(mesh))
            }
            _ => Sides::Both,
        };
        let World { parts, solids, booleans, .. } = self.world;
        let clip = placement.cutting_clip();
        let clip = clip.map(|clip| clip.boolean(parts.len() as u32, solids, booleans));
        let Visibility { camera, reflections, shadows } = placement.visibility;
        let class = match placement.shape {
            _ if clip.is_some() || !(camera && reflections) => Class::Clear,
            _ if finish.transmits || (finish.has_cutouts && !finish.material.shadow_catcher) => {
                Class::Clear
            }
            Shape::Plane { .. } => Class::OpaquePlane,
            _ => Class::Opaque,
        };
        self.world.parts.push(Part {
            finish: number,
            class,
            blocks_light: finish.blocks_light && shadows && clip.is_none(),
            sides,
            visibility: placement.visibility,
            clip,
            object: placement.object,
            place: placement.place.cloned(),
            shape: placement.shape.name(),
            member: false,
            source,
            frames: pattern_frames(finish, to_local),
        });
        Ok(self.world.parts.len() as u32 - 1)
    }

    fn medium_of(&self, part: u32) -> u16 {
        self.palette.finishes[self.world.parts[part as usize].finish as usize].medium
    }

    fn enclose_in_mesh(
        &mut self,
        part: u32,
        mesh: &Mesh,
        transform: &DAffine3,
        eye: DVec3,
        bounds: impl FnOnce() -> Bounds,
    ) {
        let medium = self.medium_of(part);
        if medium != 0 {
            let bounds = bounds();
            if bounds.contains(eye) && surrounds(mesh, transform.inverse().transform_point3(eye)) {
                self.enclosure.add(medium, bounds, false);
            }
        }
    }

    /// The points stay round under any transform.
    fn add_points(
        &mut self,
        placement: &Placement,
        cloud: &Arc<PointCloud>,
        builder: &mut GeometryBuilder,
    ) -> Result<Bounds> {
        let transform = &placement.keys[0];
        let part = self.add_part(placement, transform, Source::Points(cloud.clone()))?;
        let stretches = DVec3::AXES.map(|axis| transform.transform_vector3(axis).length());
        let radius = cloud.radius * DVec3::from(stretches).max_element();
        self.world.has_spheres = true;
        let mut all = Bounds::EMPTY;
        for (point, index) in cloud.points().zip(0..).filter(|_| radius > 0.0) {
            let center = transform.transform_point3(point);
            let bounds = Bounds::around(center, DVec3::splat(radius));
            builder.add(Primitive::Sphere { center, radius, part, index }, bounds);
            all = all.union(bounds);
        }
        Ok(all)
    }

    fn add_bulk(
        &mut self,
        placement: &Placement,
        bulk: &Arc<Bulk>,
        eye: DVec3,
        builder: &mut GeometryBuilder,
    ) -> Result<Bounds> {
        let to_local = placement.keys[0];
        let part = self.add_part(placement, &to_local, Source::Bulk(bulk.clone()))?;
        let finish = &self.palette.finishes[self.world.parts[part as usize].finish as usize];
        let plain = bulk.is_spheres() && finish.maps.is_empty() && finish.medium == 0;
        if let Some(scale) = uniform_scale(&to_local).filter(|_| plain) {
            self.world.has_spheres = true;
            builder.add_spheres(PlacedSpheres { bulk: bulk.clone(), to_local, scale, part });
        } else {
            let forms = (0..bulk.points.len()).filter_map(|index| bulk.shape(index).form());
            for (placed, index) in forms.zip(0..) {
                self.add_form(placement, placed, [part, index], eye, builder)?;
            }
        }
        Ok(bulk_bounds(bulk, &to_local))
    }

    fn add_form(
        &mut self,
        placement: &Placement,
        placed: PlacedForm,
        [part, index]: [u32; 2],
        eye: DVec3,
        builder: &mut GeometryBuilder,
    ) -> Result<Bounds> {
        let finish = self.world.parts[part as usize].finish;
        let from_form = placement.keys[0] * placed.transform;
        let bounds = placed.form.bounds(&from_form).intersection(placement.kept_bounds());
        let PlacedForm { form, inside_out, .. } = placed;
        let solid =
            Solid { form, to_form: from_form.inverse(), inside_out, part, boolean: None, index };
        if !solid.to_form.is_finite() {
            return Ok(Bounds::EMPTY);
        }
        if self.medium_of(part) != 0 && solid.form.is_closed() && solid.form_contains(eye) {
            self.enclosure.add(self.medium_of(part), bounds, inside_out);
        }
        if !bounds.is_finite() {
            self.palette.mark_endless(finish);
        }
        let plain =
            solid.form == Form::Sphere && self.palette.finishes[finish as usize].maps.is_empty();
        let pieces = match self.method {
            Bvh::None => vec![bounds],
            _ => pieces::boxes(&solid.form, &from_form, bounds),
        };
        let primitive = match uniform_scale(&from_form).filter(|_| plain) {
            Some(radius) => {
                self.world.has_spheres = true;
                let radius = if inside_out { -radius } else { radius };
                Primitive::Sphere { center: from_form.translation, radius, part, index }
            }
            None => {
                self.world.solids.push(solid);
                Primitive::Solid(self.world.solids.len() as u32 - 1)
            }
        };
        pieces.into_iter().for_each(|piece| builder.add(primitive, piece));
        Ok(bounds)
    }

    fn add_boolean(
        &mut self,
        placement: &Placement,
        eye: DVec3,
        builder: &mut GeometryBuilder,
    ) -> Result<Bounds> {
        let first = self.world.solids.len();
        let term = self.add_term(placement, placement.kept_bounds(), false, builder)?;
        let boolean = Boolean::new(term);
        let number = self.world.booleans.len() as u32;
        // Clips may have added booleans since the members were numbered, and solids that are in none.
        for own in self.world.solids[first..].iter_mut().filter_map(|solid| solid.boolean.as_mut())
        {
            *own = number;
        }
        let bounds = solid_bounds(placement.shape, &placement.keys[0]);
        let bodies = self.world.solids[first..]
            .iter()
            .filter(|solid| solid.boolean.is_some() && !solid.inside_out);
        if boolean.contains(eye, |solid| self.world.solids[solid as usize].form_contains(eye))
            && let Some(body) = bodies.clone().rfind(|solid| solid.form_contains(eye))
        {
            self.enclosure.add(self.medium_of(body.part), bounds, false);
        }
        for body in bodies.filter(|_| !bounds.is_finite()) {
            self.palette.mark_endless(self.world.parts[body.part as usize].finish);
        }
        self.world.booleans.push(boolean);
        Ok(bounds)
    }

    /// Adds the members under a term, whose surfaces matter only within `clip`.
    /// `cutting` is set under an odd number of subtractions.
    fn add_term(
        &mut self,
        placement: &Placement,
        clip: Bounds,
        cutting: bool,
        builder: &mut GeometryBuilder,
    ) -> Result<Term> {
        let Some((operation, members)) = placement.shape.members() else {
            return self.add_member(placement, clip, cutting, builder);
        };
        let bounds = solid_bounds(placement.shape, &placement.keys[0]);
        let clip = clip.intersection(with_margin(bounds, 1e-6));
        // Last first, so that where faces coincide the earlier member shows.
        let mut terms = Vec::with_capacity(members.len());
        for (index, member) in members.iter().enumerate().rev() {
            let cuts = operation.subtracts(index);
            terms.push(self.add_term(&placement.child(member), clip, cutting != cuts, builder)?);
        }
        terms.reverse();
        Ok(Term::combined(operation, terms, bounds))
    }

    fn add_member(
        &mut self,
        placement: &Placement,
        clip: Bounds,
        cutting: bool,
        builder: &mut GeometryBuilder,
    ) -> Result<Term> {
        let Some(placed) = placement.shape.form() else { return Ok(Term::Any(Vec::new())) };
        let from_form = placement.keys[0] * placed.transform;
        if !from_form.inverse().is_finite() {
            return Ok(Term::Any(Vec::new()));
        }
        let part = self.add_part(placement, &placement.keys[0], Source::Analytic)?;
        self.world.parts[part as usize].member = true;
        if self.world.parts[part as usize].class == Class::OpaquePlane {
            self.world.parts[part as usize].class = Class::Opaque;
        }
        let number = self.world.solids.len() as u32;
        let bounds = placed.form.bounds(&from_form);
        let mut visible = clip.intersection(bounds);
        if !bounds.is_finite() {
            visible = visible.clipped(&placed.form.planes(&from_form));
        }
        builder.add(Primitive::Solid(number), visible);
        self.world.solids.push(Solid {
            form: placed.form,
            to_form: from_form.inverse(),
            inside_out: cutting != placed.inside_out,
            part,
            boolean: Some(self.world.booleans.len() as u32),
            index: 0,
        });
        let term = Term::Member(number, bounds);
        Ok(if placed.inside_out { Term::Not(Box::new(term)) } else { term })
    }
}
