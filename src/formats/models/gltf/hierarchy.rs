//! The tree of nodes, checked and laid out flat.

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::schema::{Node, Root, item};
use super::within;
use crate::{Error, Result, limits};

/// A node's place within its parent.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
    /// Outranks the three parts, until an animation sets one.
    pub matrix: Option<DAffine3>,
}

impl Local {
    pub fn of(node: &Node) -> Self {
        let matrix = node.matrix.as_deref().map(|m| DAffine3::from_mat4(DMat4::from_cols_array(m)));
        // Some exporters write an identity matrix beside the parts that they mean.
        let matrix = matrix.filter(|&matrix| matrix != DAffine3::IDENTITY);
        let regular = matrix.filter(|matrix| matrix.matrix3.determinant().is_normal());
        let (scale, rotation, translation) =
            regular.unwrap_or(DAffine3::IDENTITY).to_scale_rotation_translation();
        Self {
            translation: node.translation.map_or(translation, DVec3::from),
            rotation: node.rotation.map_or(rotation, unit_quaternion),
            scale: node.scale.map_or(scale, DVec3::from),
            matrix,
        }
    }

    pub fn affine(&self) -> DAffine3 {
        self.matrix.unwrap_or_else(|| {
            DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
        })
    }
}

/// Quantised rotations are not quite of unit length, and some exporters write zeros for none.
pub(super) fn unit_quaternion(xyzw: [f64; 4]) -> DQuat {
    glam::DVec4::from(xyzw).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

/// One appearance of a node. A node that has several parents appears under each.
pub(super) struct Placement {
    pub node: usize,
    /// An earlier placement.
    pub parent: Option<usize>,
    /// What is outside the scene may still be a joint.
    pub in_scene: bool,
    /// In the scene, and not hidden.
    pub shown: bool,
}

/// Every appearance of a node in the default scene, then the nodes outside it that may be joints.
pub(super) fn flatten(root: &Root, warn: &mut dyn FnMut(&str)) -> Result<Vec<Placement>> {
    let nodes = &root.nodes;
    for (index, node) in nodes.iter().enumerate() {
        let check = |&child| item(nodes, child, "node").map(drop);
        node.children.iter().try_for_each(check).map_err(within("children of node", index))?;
    }
    let mut survey = Survey { nodes, states: vec![State::Unseen; nodes.len()] };
    let mut is_top = vec![true; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        survey.measure(index, 1)?;
        node.children.iter().for_each(|&child| is_top[child] = false);
    }
    let scene = match root.scene {
        Some(index) if !root.scenes.is_empty() => Some(item(&root.scenes, index, "scene")?),
        _ => root.scenes.first(),
    };
    if root.scenes.len() > 1 {
        let (index, count) = (root.scene.unwrap_or(0), root.scenes.len());
        warn(&format!("read only scene {index} of the file's {count}"));
    }
    let mut tops = Vec::new();
    for &index in scene.iter().flat_map(|scene| &scene.nodes) {
        item(nodes, index, "node").map_err(within("scene", root.scene.unwrap_or(0)))?;
        is_top[index] = false;
        tops.push((index, true));
    }
    if scene.is_none() || !root.skins.is_empty() {
        tops.extend((0..nodes.len()).filter(|&i| is_top[i]).map(|i| (i, scene.is_none())));
    }
    let mut total = 0u64;
    for &(index, _) in &tops {
        total = total.saturating_add(survey.measure(index, 1)?.size);
    }
    check_expansion(total)?;

    let top = |&(node, in_scene)| Placement { node, parent: None, in_scene, shown: in_scene };
    let mut pending: Vec<_> = tops.iter().rev().map(top).collect();
    let mut placements = Vec::new();
    while let Some(mut placement) = pending.pop() {
        let json = &nodes[placement.node];
        placement.shown &= json.extensions.visibility.visible != Some(false);
        let child = |&node| Placement { node, parent: Some(placements.len()), ..placement };
        pending.extend(json.children.iter().rev().map(child));
        placements.push(placement);
    }
    Ok(placements)
}

pub(super) fn check_expansion(objects: u64) -> Result<()> {
    let limit = limits::PLACED_OBJECTS;
    if objects > limit {
        return Err(Error::input(format!("nodes and instances expand past the limit of {limit}")));
    }
    Ok(())
}

/// Of a node with all that is below it.
#[derive(Clone, Copy)]
struct Extent {
    size: u64,
    levels: usize,
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Measured(Extent),
}

struct Survey<'a> {
    nodes: &'a [Node],
    states: Vec<State>,
}

impl Survey<'_> {
    fn measure(&mut self, index: usize, depth: usize) -> Result<Extent> {
        let too_deep = || {
            let limit = limits::NESTING;
            Error::input(format!("node {index}: nodes are nested past the limit of {limit}"))
        };
        let node = &self.nodes[index];
        match self.states[index] {
            State::Measured(extent) => return Ok(extent),
            State::Open => {
                return Err(Error::input(format!(
                    "node {index} is in a cycle: it contains itself"
                )));
            }
            State::Unseen if depth > limits::NESTING => return Err(too_deep()),
            State::Unseen => self.states[index] = State::Open,
        }
        let mut extent = Extent { size: 1, levels: 1 };
        for &child in &node.children {
            let below = self.measure(child, depth + 1)?;
            extent.size = extent.size.saturating_add(below.size);
            extent.levels = extent.levels.max(below.levels + 1);
        }
        self.states[index] = State::Measured(extent);
        if extent.levels > limits::NESTING { Err(too_deep()) } else { Ok(extent) }
    }
}
