//! A file that has been read, and its pose at any time.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use glam::DAffine3;

use super::animation::Animation;
use super::deform::{Deformation, Geometry, cofactors};
use super::hierarchy::{Local, Placement};
use super::optics;
use crate::formats::models::model::{Lines, Model};
use crate::scene::{Camera, Light, Material, Object, Shape, Transform};
use crate::{Error, Result};

/// Straight pieces that stand for a node's path while the shutter is open.
const MOTION_STEPS: u32 = 4;

/// All that a glTF file shows, ready to be posed.
pub(crate) struct Asset {
    pub(super) path: PathBuf,
    pub(super) nodes: Nodes,
    pub(super) animation: Animation,
    /// Each of these three comes with the index of its placement.
    pub(super) meshes: Vec<(usize, Arc<NodeMesh>)>,
    pub(super) cameras: Vec<(usize, String, Camera)>,
    pub(super) lights: Vec<(usize, Light)>,
    /// Set by the first pose, so that lines keep their thickness as the model moves.
    pub(super) tube_radius: OnceLock<f64>,
}

pub(super) struct Nodes {
    pub locals: Vec<Local>,
    pub placements: Vec<Placement>,
}

/// The mesh of one node.
pub(super) struct NodeMesh {
    pub primitives: Arc<[Primitive]>,
    pub skin: Option<Arc<Skin>>,
    /// Within the node; there is one even without instancing.
    pub instances: Vec<DAffine3>,
    pub rest: Arc<Pose>,
}

/// A mesh's primitives under one deformation.
pub(super) struct Pose {
    pub deformation: Deformation,
    pub shapes: Vec<Shape>,
}

pub(super) struct Primitive {
    pub geometry: Arc<Geometry>,
    pub material: Option<Arc<Material>>,
}

/// The placement and the inverse bind matrix of each joint.
pub(super) struct Skin(pub Vec<(usize, DAffine3)>);

impl Skin {
    pub fn matrices(&self, worlds: &[DAffine3]) -> Vec<DAffine3> {
        self.0.iter().map(|&(joint, inverse_bind)| worlds[joint] * inverse_bind).collect()
    }
}

impl Nodes {
    /// Where each placement is in the world, at rest or at a time of an animation.
    pub fn worlds(&self, time: Option<(&Animation, f64)>) -> Result<Vec<DAffine3>> {
        let mut locals = self.locals.clone();
        if let Some((animation, seconds)) = time {
            animation.pose(&mut locals, seconds);
        }
        let mut worlds: Vec<DAffine3> = Vec::with_capacity(self.placements.len());
        for &Placement { node, parent, .. } in &self.placements {
            let local = locals[node].affine();
            let world = parent.map_or(local, |parent| worlds[parent] * local);
            if !world.is_finite() {
                return Err(Error::input(format!("the transform of node {node} is infinite")));
            }
            worlds.push(world);
        }
        Ok(worlds)
    }
}

impl Asset {
    /// The length of the animation in seconds, if there is one.
    pub fn duration(&self) -> Option<f64> {
        self.animation.duration()
    }

    /// The model at a time, or at rest, with its motion over the `shutter_seconds` that follow.
    /// A mesh that is not bent away from its rest is the same `Arc` at every time.
    pub fn model(&self, seconds: Option<f64>, shutter_seconds: f64) -> Result<Model> {
        self.pose(seconds, shutter_seconds).map_err(|error| error.in_file(&self.path))
    }

    fn pose(&self, seconds: Option<f64>, shutter_seconds: f64) -> Result<Model> {
        let steps = if seconds.is_some() && shutter_seconds > 0.0 { MOTION_STEPS } else { 0 };
        let worlds_at = |step: u32| {
            let later = shutter_seconds * f64::from(step) / f64::from(MOTION_STEPS);
            self.nodes.worlds(seconds.map(|seconds| (&self.animation, seconds + later)))
        };
        let moments = (0..=steps).map(worlds_at).collect::<Result<Vec<_>>>()?;
        let (open, close) = (&moments[0], &moments[moments.len() - 1]);

        let mut model = Model::default();
        let mut with_lines = Vec::new();
        for (placement, mesh) in &self.meshes {
            self.place(
                *placement,
                mesh,
                seconds,
                &moments,
                &mut |object, geometry| match geometry.lines.is_empty() {
                    true => model.objects.push(object),
                    false => with_lines.push((object, geometry)),
                },
            )?;
        }
        if !with_lines.is_empty() {
            let lines: Vec<_> = with_lines.iter().filter_map(|(at, of)| lines_of(at, of)).collect();
            let radius = *self.tube_radius.get_or_init(|| model.tube_radius(&lines));
            model.add_lines(lines, radius)?;
        }
        for (placement, name, lens) in &self.cameras {
            let (first, last) = (optics::pose(&open[*placement]), optics::pose(&close[*placement]));
            let (position, look_at, up) = (first.position, first.look_at, first.up);
            let motion = (last != first).then_some(last);
            model.cameras.push((name.clone(), Camera { position, look_at, up, motion, ..*lens }));
        }
        let lights = self.lights.iter();
        model.lights = lights.map(|(at, light)| optics::place_light(light, &open[*at])).collect();
        Ok(model)
    }

    fn place<'a>(
        &self,
        placement: usize,
        mesh: &'a NodeMesh,
        seconds: Option<f64>,
        moments: &[Vec<DAffine3>],
        add: &mut dyn FnMut(Object, &'a Geometry),
    ) -> Result<()> {
        let node = self.nodes.placements[placement].node;
        let deformation = Deformation {
            weights: (seconds.and_then(|seconds| self.animation.weights(node, seconds)))
                .unwrap_or_else(|| mesh.rest.deformation.weights.clone()),
            joints: mesh.skin.as_ref().map(|skin| skin.matrices(&moments[0])).unwrap_or_default(),
        };
        for (Primitive { geometry, material }, rest) in
            mesh.primitives.iter().zip(&mesh.rest.shapes)
        {
            let rigid = geometry.targets.is_empty() && geometry.influences.is_empty();
            let at_rest = rigid || deformation == mesh.rest.deformation;
            let shape = if at_rest { rest.clone() } else { geometry.shape(&deformation)? };
            let path = match &mesh.skin {
                Some(skin) if geometry.is_skinned(&deformation) => carried(skin.0[0].0, moments),
                _ => moments.iter().map(|worlds| worlds[placement]).collect(),
            };
            let moves = path.iter().any(|key| *key != path[0]);
            for &instance in &mesh.instances {
                let mut keys = path.iter().map(|&key| invertible(key * instance));
                let Some(transform) = keys.next().flatten() else { continue };
                let motion = moves.then(|| keys.collect()).flatten().unwrap_or_default();
                let (shape, material) = (shape.clone(), material.clone());
                add(Object { material, transform, motion, ..Object::new(shape) }, geometry);
            }
        }
        Ok(())
    }
}

/// `placed` holds the vertices of the geometry's lines.
fn lines_of<'a>(placed: &'a Object, geometry: &'a Geometry) -> Option<Lines<'a>> {
    let Shape::Mesh(vertices) = &placed.shape else { return None };
    let placing = placed.transform.0;
    Some(Lines {
        placing,
        material: placed.material.clone(),
        motion: placed.motion.iter().map(|key| Transform(key.0 * placing.inverse())).collect(),
        ..Lines::new(vertices, &geometry.lines)
    })
}

/// The path of a skinned mesh, which is already in the world. Only whole objects can be blurred,
/// so it follows one joint.
fn carried(joint: usize, moments: &[Vec<DAffine3>]) -> Vec<DAffine3> {
    let start = moments[0][joint];
    let follows = |now: DAffine3| now != start && start.matrix3.determinant().is_normal();
    let keys = moments.iter().map(|worlds| worlds[joint]);
    keys.map(|now| if follows(now) { now * start.inverse() } else { DAffine3::IDENTITY }).collect()
}

/// A scale of zero along one axis makes a sheet, which gets a hair's thickness so that rays can be
/// taken into its space. Along more axes it leaves nothing to see, and is how files hide a node.
fn invertible(mut map: DAffine3) -> Option<Transform> {
    const THICKNESS: f64 = 1e-6;
    let size = |m: glam::DMat3| m.to_cols_array().iter().fold(0.0, |most, v| v.abs().max(most));
    let (across, length) = (cofactors(map.matrix3), size(map.matrix3));
    if map.matrix3.determinant().abs() <= 1e-12 * size(across) * length {
        map.matrix3 += across * (THICKNESS * length / size(across));
    }
    map.matrix3.determinant().is_normal().then_some(Transform(map))
}
