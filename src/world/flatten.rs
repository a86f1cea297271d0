//! Turns placed shapes into parts, primitives and instances.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::boolean::{Term, with_margin};
use super::enclosure::{Enclosure, surrounds};
use super::finish::Palette;
use super::geometry::{Heap, MeshTree};
use super::part::pattern_frames;
use super::pieces;
use super::placement::{Placement, is_invertible, uniform_scale};
use super::{Boolean, Cache, Class, Geometry, Instance, Part, Primitive, Solid, Source, Space};
use crate::bvh::Bvh;
use crate::scene::bounds::Bounds;
use crate::scene::extent::{mesh_bounds, solid_bounds};
use crate::scene::form::{Form, PlacedForm};
use crate::scene::{Mesh, Operation, PointCloud, Scene, Shape};
use crate::{Error, Result, limits};

/// A mesh is copied into the top tree unless its copies would add more triangles than this:
/// one tree is walked faster than two.
const COPIED_TRIANGLES: usize = 1024;

pub(super) struct Flattener<'a> {
    pub trees: Vec<Arc<Geometry>>,
    pub mesh_trees: usize,
    pub has_spheres: bool,
    pub instances: Vec<Instance>,
    pub solids: Vec<Solid>,
    pub booleans: Vec<Boolean>,
    pub parts: Vec<Part>,
    pub palette: Palette,
    pub enclosure: Enclosure,
    cache: &'a mut Cache,
    bvh: Bvh,
    animated: bool,
}

impl<'a> Flattener<'a> {
    pub fn new(scene: &Scene, bvh: Bvh, space: &Space, cache: &'a mut Cache) -> Self {
        Self {
            trees: Vec::new(),
            mesh_trees: 0,
            has_spheres: false,
            instances: Vec::new(),
            solids: Vec::new(),
            booleans: Vec::new(),
            parts: Vec::new(),
            palette: Palette::new(&scene.render, space.scale),
            enclosure: Enclosure::default(),
            cache,
            bvh,
            animated: scene.animated,
        }
    }

    /// Returns the top tree.
    pub fn flatten(&mut self, placements: &[Placement], eye: DVec3) -> Result<Geometry> {
        let own_trees = self.build_mesh_trees(placements);
        let mut top = Heap::default();
        for placement in placements {
            let own_tree = match placement.shape {
                Shape::Mesh(mesh) => own_trees.get(&Arc::as_ptr(mesh)),
                _ => None,
            };
            match own_tree.filter(|_| is_invertible(&placement.keys[0])) {
                Some((number, tree)) => {
                    self.add_mesh_instance(placement, *number, tree, eye, &mut top)?
                }
                None if placement.keys.len() > 1 => self.add_moving(placement, eye, &mut top)?,
                None => _ = self.add_shape(placement, eye, &mut top)?,
            }
            if top.len() > limits::MESH_ELEMENTS
                || self.parts.len() as u64 > 2 * limits::PLACED_OBJECTS
            {
                let most = limits::MESH_ELEMENTS;
                return Err(Error::input(format!(
                    "the scene has more than {most} primitives to store"
                )));
            }
        }
        Ok(top.build(self.bvh))
    }

    fn build_mesh_trees(
        &mut self,
        placements: &[Placement],
    ) -> FxHashMap<*const Mesh, (u32, MeshTree)> {
        let mut uses = FxHashMap::default();
        let mut trees = FxHashMap::default();
        for placement in placements {
            let Shape::Mesh(mesh) = placement.shape else { continue };
            let count: &mut usize = uses.entry(Arc::as_ptr(mesh)).or_default();
            *count += mesh.triangles.len();
            let stored = if self.animated { *count } else { *count - mesh.triangles.len() };
            let wanted = stored > COPIED_TRIANGLES || placement.keys.len() > 1;
            if wanted && !mesh.triangles.is_empty() {
                trees.entry(Arc::as_ptr(mesh)).or_insert_with(|| {
                    let tree = self.cache.tree(mesh, self.bvh);
                    self.trees.push(tree.geometry.clone());
                    (self.trees.len() as u32 - 1, tree)
                });
            }
        }
        self.mesh_trees = self.trees.len();
        trees
    }

    fn add_mesh_instance(
        &mut self,
        placement: &Placement,
        number: u32,
        tree: &MeshTree,
        eye: DVec3,
        top: &mut Heap,
    ) -> Result<()> {
        let source = tree.geometry.source.clone().unwrap_or(Source::Analytic);
        let part = self.add_part(placement, &tree.to_tree, source)?;
        let from_tree = tree.to_tree.inverse();
        if let Shape::Mesh(mesh) = placement.shape {
            self.enclose_in_mesh(part, mesh, &placement.keys[0], eye, || {
                tree.bounds.transformed(&(placement.keys[0] * from_tree))
            });
        }
        let keys = placement.keys.iter().map(|&key| key * from_tree).collect();
        self.add_instance(number, Some(part), keys, tree.bounds, top);
        Ok(())
    }

    /// Puts the shape, as it is when the shutter opens, in a tree of its own that then moves.
    fn add_moving(&mut self, placement: &Placement, eye: DVec3, top: &mut Heap) -> Result<()> {
        let still = Placement { keys: vec![placement.keys[0]], ..*placement };
        let mut heap = Heap::default();
        let bounds = self.add_shape(&still, eye, &mut heap)?;
        self.trees.push(Arc::new(heap.build(self.bvh)));
        let back = placement.keys[0].inverse();
        let keys = placement.keys.iter().map(|&key| key * back).collect();
        self.add_instance(self.trees.len() as u32 - 1, None, keys, bounds, top);
        Ok(())
    }

    fn add_instance(
        &mut self,
        tree: u32,
        part: Option<u32>,
        keys: Vec<DAffine3>,
        bounds: Bounds,
        top: &mut Heap,
    ) {
        let swept = if bounds.is_finite() && self.bvh != Bvh::None {
            keys.iter().map(|key| bounds.transformed(key)).fold(Bounds::EMPTY, Bounds::union)
        } else if bounds.is_empty() {
            Bounds::EMPTY
        } else {
            Bounds::EVERYTHING
        };
        top.add(Primitive::Instance(self.instances.len() as u32), swept);
        self.instances.push(Instance { tree, part, to_tree: keys[0].inverse(), keys });
    }

    /// Adds a still shape, and returns its bounds unless it is a mesh.
    fn add_shape(&mut self, placement: &Placement, eye: DVec3, heap: &mut Heap) -> Result<Bounds> {
        let transform = &placement.keys[0];
        match (placement.shape, placement.shape.form()) {
            (_, Some(placed)) => self.add_form(placement, placed, eye, heap),
            (Shape::Mesh(mesh), _) => {
                let part = self.add_part(placement, transform, Source::mesh(mesh, transform))?;
                self.enclose_in_mesh(part, mesh, transform, eye, || mesh_bounds(mesh, transform));
                heap.add_mesh(mesh, transform, part);
                Ok(Bounds::EMPTY)
            }
            (Shape::Points(cloud), _) => self.add_points(placement, cloud, heap),
            _ => self.add_boolean(placement, eye, heap),
        }
    }

    fn add_part(
        &mut self,
        placement: &Placement,
        to_tree: &DAffine3,
        source: Source,
    ) -> Result<u32> {
        let number = self.palette.number(placement.material, self.cache)?;
        let finish = &self.palette.finishes[number as usize];
        let class = match placement.shape {
            _ if finish.transmits || (finish.has_gaps && !finish.material.shadow_catcher) => {
                Class::Clear
            }
            Shape::Plane { .. } => Class::OpaquePlane,
            _ => Class::Opaque,
        };
        self.parts.push(Part {
            finish: number,
            class,
            blocks_light: finish.blocks_light,
            object: placement.object,
            place: placement.place.cloned(),
            shape: placement.shape.name(),
            member: false,
            source,
            frames: pattern_frames(finish, to_tree),
        });
        Ok(self.parts.len() as u32 - 1)
    }

    fn medium_of(&self, part: u32) -> u16 {
        self.palette.finishes[self.parts[part as usize].finish as usize].medium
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
        heap: &mut Heap,
    ) -> Result<Bounds> {
        let transform = &placement.keys[0];
        let part = self.add_part(placement, transform, Source::Points(cloud.clone()))?;
        let stretches = DVec3::AXES.map(|axis| transform.transform_vector3(axis).length());
        let radius = cloud.radius * DVec3::from(stretches).max_element();
        self.has_spheres = true;
        let mut all = Bounds::EMPTY;
        for (point, index) in cloud.points().zip(0..).filter(|_| radius > 0.0) {
            let center = transform.transform_point3(point);
            let bounds = Bounds::around(center, DVec3::splat(radius));
            heap.add(Primitive::Sphere { center, radius, part, index }, bounds);
            all = all.union(bounds);
        }
        Ok(all)
    }

    fn add_form(
        &mut self,
        placement: &Placement,
        placed: PlacedForm,
        eye: DVec3,
        heap: &mut Heap,
    ) -> Result<Bounds> {
        let part = self.add_part(placement, &placement.keys[0], Source::Analytic)?;
        let finish = self.parts[part as usize].finish;
        let from_form = placement.keys[0] * placed.transform;
        let bounds = placed.form.bounds(&from_form);
        let PlacedForm { form, inside_out, .. } = placed;
        let solid = Solid { form, to_form: from_form.inverse(), inside_out, part, boolean: None };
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
        let pieces = match self.bvh {
            Bvh::None => vec![bounds],
            _ => pieces::boxes(&solid.form, &from_form, bounds),
        };
        let primitive = match uniform_scale(&from_form).filter(|_| plain) {
            Some(radius) => {
                self.has_spheres = true;
                let radius = if inside_out { -radius } else { radius };
                Primitive::Sphere { center: from_form.translation, radius, part, index: 0 }
            }
            None => {
                self.solids.push(solid);
                Primitive::Solid(self.solids.len() as u32 - 1)
            }
        };
        pieces.into_iter().for_each(|piece| heap.add(primitive, piece));
        Ok(bounds)
    }

    fn add_boolean(
        &mut self,
        placement: &Placement,
        eye: DVec3,
        heap: &mut Heap,
    ) -> Result<Bounds> {
        let first = self.solids.len();
        let boolean = Boolean::new(self.add_term(placement, Bounds::EVERYTHING, false, heap)?);
        let bounds = solid_bounds(placement.shape, &placement.keys[0]);
        let bodies = self.solids[first..].iter().filter(|solid| !solid.inside_out);
        if boolean.contains(eye, |solid| self.solids[solid as usize].form_contains(eye))
            && let Some(body) = bodies.clone().rfind(|solid| solid.form_contains(eye))
        {
            self.enclosure.add(self.medium_of(body.part), bounds, false);
        }
        for body in bodies.filter(|_| !bounds.is_finite()) {
            self.palette.mark_endless(self.parts[body.part as usize].finish);
        }
        self.booleans.push(boolean);
        Ok(bounds)
    }

    /// Adds the members under a term, whose surfaces matter only within `clip`.
    /// `cutting` is set under an odd number of subtractions.
    fn add_term(
        &mut self,
        placement: &Placement,
        clip: Bounds,
        cutting: bool,
        heap: &mut Heap,
    ) -> Result<Term> {
        let (operation, members) = match placement.shape {
            Shape::Boolean(operation, members) => (*operation, members),
            Shape::Group(members) => (Operation::Union, members),
            _ => return self.add_member(placement, clip, cutting, heap),
        };
        let bounds = solid_bounds(placement.shape, &placement.keys[0]);
        let clip = clip.intersection(with_margin(bounds, 1e-6));
        // Last first, so that where faces coincide the earlier member shows.
        let mut terms = Vec::with_capacity(members.len());
        for (index, member) in members.iter().enumerate().rev() {
            let cuts = operation == Operation::Difference && index > 0;
            terms.push(self.add_term(&placement.child(member), clip, cutting != cuts, heap)?);
        }
        terms.reverse();
        Ok(match operation {
            Operation::Intersection if !terms.is_empty() => Term::All(terms, bounds),
            Operation::Difference if !terms.is_empty() => {
                let cutters = Term::Not(Box::new(Term::Any(terms.split_off(1))));
                terms.push(cutters);
                Term::All(terms, bounds)
            }
            _ => Term::Any(terms),
        })
    }

    fn add_member(
        &mut self,
        placement: &Placement,
        clip: Bounds,
        cutting: bool,
        heap: &mut Heap,
    ) -> Result<Term> {
        let Some(placed) = placement.shape.form() else { return Ok(Term::Any(Vec::new())) };
        let from_form = placement.keys[0] * placed.transform;
        if !from_form.inverse().is_finite() {
            return Ok(Term::Any(Vec::new()));
        }
        let part = self.add_part(placement, &placement.keys[0], Source::Analytic)?;
        self.parts[part as usize].member = true;
        if self.parts[part as usize].class == Class::OpaquePlane {
            self.parts[part as usize].class = Class::Opaque;
        }
        let number = self.solids.len() as u32;
        let bounds = placed.form.bounds(&from_form);
        let mut visible = clip.intersection(bounds);
        if !bounds.is_finite() {
            visible = visible.clipped(&placed.form.planes(&from_form));
        }
        heap.add(Primitive::Solid(number), visible);
        self.solids.push(Solid {
            form: placed.form,
            to_form: from_form.inverse(),
            inside_out: cutting != placed.inside_out,
            part,
            boolean: Some(self.booleans.len() as u32),
        });
        let term = Term::Member(number, bounds);
        Ok(if placed.inside_out { Term::Not(Box::new(term)) } else { term })
    }
}
