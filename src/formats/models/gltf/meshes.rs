//! The meshes of nodes, with their materials, skins and instances. Whatever repeats is read once.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use super::accessor::Accessor;
use super::asset::{NodeMesh, Nodes, Pose, Primitive, Skin};
use super::buffers::Buffers;
use super::deform::{Deformation, Geometry};
use super::hierarchy::{check_expansion, unit_quaternion};
use super::primitive::Needs;
use super::schema::{self, Attributes, item};
use super::{primitive, within};
use crate::mesh::tangents::Basis;
use crate::mesh::tubes;
use crate::scene::Material;
use crate::{Error, Result};

/// A mesh, a skin, and the bits of morph weights.
type PoseKey = (usize, Option<usize>, Vec<u64>);

struct Reader<'a> {
    buffers: &'a Buffers<'a>,
    materials: &'a FxHashMap<usize, Arc<Material>>,
    warn: &'a mut dyn FnMut(&str),
    worlds: Vec<DAffine3>,
    /// The first placement of each node.
    placed: FxHashMap<usize, usize>,
    geometries: FxHashMap<(schema::Primitive, Needs), Option<Arc<Geometry>>>,
    meshes: FxHashMap<usize, Arc<[Primitive]>>,
    skins: FxHashMap<usize, Arc<Skin>>,
    poses: FxHashMap<PoseKey, Arc<Pose>>,
}

/// Each part that is shown, with the index of its placement.
pub(super) fn read(
    buffers: &Buffers,
    nodes: &Nodes,
    materials: &FxHashMap<usize, Arc<Material>>,
    warn: &mut dyn FnMut(&str),
) -> Result<Vec<(usize, Arc<NodeMesh>)>> {
    let placements = nodes.placements.iter().enumerate();
    let mut reader = Reader {
        buffers,
        materials,
        warn,
        worlds: nodes.worlds(None)?,
        placed: placements.clone().rev().map(|(at, placement)| (placement.node, at)).collect(),
        geometries: FxHashMap::default(),
        meshes: FxHashMap::default(),
        skins: FxHashMap::default(),
        poses: FxHashMap::default(),
    };
    let mut by_node = vec![None; buffers.root.nodes.len()];
    let (mut placed, mut objects) = (Vec::new(), 0);
    for (at, placement) in placements.filter(|(_, placement)| placement.shown) {
        let node = &buffers.root.nodes[placement.node];
        let Some(mesh) = node.mesh else { continue };
        let node_mesh: &Arc<NodeMesh> = match &mut by_node[placement.node] {
            Some(part) => part,
            empty => {
                empty.insert(reader.node_mesh(node, mesh).map_err(within("node", placement.node))?)
            }
        };
        let count = node_mesh.primitives.len() as u64 * node_mesh.instances.len() as u64;
        objects += count;
        check_expansion(objects)?;
        // Each placement of a line gets a tube of its own.
        for Primitive { geometry, .. } in node_mesh.primitives.iter() {
            let lines = geometry.lines.len().saturating_mul(node_mesh.instances.len());
            buffers.budget.spend(lines, tubes::BYTES_A_LINE)?;
        }
        if count > 0 {
            placed.push((at, node_mesh.clone()));
        }
    }
    Ok(placed)
}

impl Reader<'_> {
    fn node_mesh(&mut self, node: &schema::Node, mesh: usize) -> Result<Arc<NodeMesh>> {
        let json = item(&self.buffers.root.meshes, mesh, "mesh")?;
        let primitives = self.mesh(mesh, json).map_err(within("mesh", mesh))?;
        let skin = node.skin.map(|index| self.skin(index)).transpose()?;
        let weights = node.weights.as_ref().unwrap_or(&json.weights);
        let key = (mesh, node.skin, weights.iter().map(|weight| weight.to_bits()).collect());
        if !self.poses.contains_key(&key) {
            let joints = skin.as_ref().map(|skin| skin.matrices(&self.worlds)).unwrap_or_default();
            let pose = self.pose(&primitives, Deformation { weights: weights.clone(), joints })?;
            self.poses.insert(key.clone(), Arc::new(pose));
        }
        let instances = instances(self.buffers, &node.extensions.instancing.attributes)?;
        Ok(Arc::new(NodeMesh { primitives, skin, instances, rest: self.poses[&key].clone() }))
    }

    fn pose(&self, primitives: &[Primitive], deformation: Deformation) -> Result<Pose> {
        self.buffers.budget.spend(deformation.joints.len(), size_of::<DAffine3>())?;
        // The weights are kept in the pose and in its key.
        self.buffers.budget.spend(deformation.weights.len(), 2 * size_of::<f64>())?;
        let shape = |Primitive { geometry, .. }: &Primitive| {
            let mesh = &geometry.mesh;
            if geometry.is_bent(&deformation) || mesh.triangles.is_empty() {
                self.buffers.budget.spend(mesh.positions.len() + mesh.triangles.len(), 24)?;
            }
            geometry.shape(&deformation)
        };
        let shapes = primitives.iter().map(shape).collect::<Result<_>>()?;
        Ok(Pose { deformation, shapes })
    }

    fn mesh(&mut self, index: usize, json: &schema::Mesh) -> Result<Arc<[Primitive]>> {
        if !self.meshes.contains_key(&index) {
            let mut primitives = Vec::new();
            for (number, json) in json.primitives.iter().enumerate() {
                primitives.extend(self.primitive(json).map_err(within("primitive", number))?);
            }
            self.meshes.insert(index, primitives.into());
        }
        Ok(self.meshes[&index].clone())
    }

    fn primitive(&mut self, json: &schema::Primitive) -> Result<Option<Primitive>> {
        let material = json.material.map(|i| item(&self.buffers.root.materials, i, "material"));
        let uv_sets = material.transpose()?.map(schema::Material::uv_sets).unwrap_or_default();
        let material = json.material.and_then(|index| self.materials.get(&index).cloned());
        let needs = Needs { uv_sets, tangents: material.as_deref().and_then(Basis::of) };
        let key = (schema::Primitive { material: None, ..json.clone() }, needs);
        if !self.geometries.contains_key(&key) {
            let geometry = primitive::read(self.buffers, json, needs, self.warn)?;
            self.geometries.insert(key.clone(), geometry.map(Arc::new));
        }
        Ok(self.geometries[&key].clone().map(|geometry| Primitive { geometry, material }))
    }

    fn skin(&mut self, index: usize) -> Result<Arc<Skin>> {
        if !self.skins.contains_key(&index) {
            let json = item(&self.buffers.root.skins, index, "skin")?;
            let skin = self.joints(json).map_err(within("skin", index))?;
            self.skins.insert(index, Arc::new(skin));
        }
        Ok(self.skins[&index].clone())
    }

    fn joints(&self, json: &schema::Skin) -> Result<Skin> {
        let binds = json.inverse_bind_matrices.map(|i| Accessor::open(self.buffers, i, 16..=16));
        let binds = binds.transpose()?;
        let joint = |(number, node): (usize, &usize)| {
            let placement = (self.placed.get(node))
                .ok_or_else(|| Error::input(format!("node {node} is out of range")))?;
            let matrix = match &binds {
                None => DMat4::IDENTITY,
                Some(binds) if number < binds.count => DMat4::from_cols_array(&binds.get(number)),
                Some(_) => return Err(Error::input("it has more joints than bind matrices")),
            };
            Ok((*placement, DAffine3::from_mat4(matrix)))
        };
        json.joints.iter().enumerate().map(joint).collect::<Result<_>>().map(Skin)
    }
}

fn instances(buffers: &Buffers, attributes: &Attributes) -> Result<Vec<DAffine3>> {
    let open = |name: &str, width: usize| {
        let accessor = attributes.get(name).map(|&i| Accessor::open(buffers, i, width..=width));
        accessor.transpose().map_err(within("instance attribute", name))
    };
    let parts = [open("TRANSLATION", 3)?, open("ROTATION", 4)?, open("SCALE", 3)?];
    let mut counts = parts.iter().flatten().map(|accessor| accessor.count);
    let Some(count) = counts.next() else { return Ok(vec![DAffine3::IDENTITY]) };
    if counts.any(|other| other != count) {
        return Err(Error::input("its instance attributes differ in length"));
    }
    check_expansion(count as u64)?;
    buffers.budget.spend(count, size_of::<DAffine3>())?;
    let [translation, rotation, scale] = &parts;
    let instance = |index: usize| {
        let turn = rotation.as_ref().map_or([0.0; 4], |a| a.get(index));
        let map = DAffine3::from_scale_rotation_translation(
            scale.as_ref().map_or(DVec3::ONE, |a| a.get::<3>(index).into()),
            unit_quaternion(turn),
            translation.as_ref().map_or(DVec3::ZERO, |a| a.get::<3>(index).into()),
        );
        let broken = || Error::input(format!("instance {index} is NaN or infinite"));
        (map.is_finite() && turn.iter().all(|v| v.is_finite())).then_some(map).ok_or_else(broken)
    };
    (0..count).map(instance).collect()
}
