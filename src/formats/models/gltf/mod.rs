//! glTF 2, as JSON or GLB. `docs/gltf.md` says what is read.

mod accessor;
mod animation;
mod asset;
mod buffers;
mod container;
mod deform;
mod draco;
mod extensions;
mod glossiness;
mod hierarchy;
mod layers;
mod material;
mod meshes;
mod meshopt;
mod optics;
mod primitive;
mod schema;
#[cfg(test)]
mod tests;
mod textures;
mod variants;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub(super) use asset::Asset;

use self::animation::Animation;
use self::asset::Nodes;
use self::buffers::Buffers;
use self::hierarchy::Local;
use self::schema::item;
use crate::formats::common::context::Context;
use crate::scene::{Camera, Light, Material};
use crate::{Error, Result};

/// Reads a `.gltf` or `.glb` file with its side files.
pub(super) fn read(path: &Path, bytes: &[u8], context: &mut Context) -> Result<Asset> {
    parse(path, bytes, context).map_err(|error| error.in_file(path))
}

fn parse(path: &Path, bytes: &[u8], context: &mut Context) -> Result<Asset> {
    let (mut root, binary_chunk) = container::open(path, bytes, context)?;
    variants::choose(&mut root, context);
    if root.nodes.is_empty() {
        // A library of meshes shows them all.
        let node = |mesh| schema::Node { mesh: Some(mesh), ..schema::Node::default() };
        root.nodes = (0..root.meshes.len()).map(node).collect();
        root.scenes.clear();
    }
    let nodes = Nodes {
        placements: hierarchy::flatten(&root, &mut |message| context.warn(path, message))?,
        locals: root.nodes.iter().map(Local::of).collect(),
    };
    let buffers = Buffers::load(path, &root, binary_chunk, context);
    let materials = materials(path, &buffers, &nodes, context)?;
    let warn = &mut |message: &str| context.warn(path, message);
    let meshes = meshes::read(&buffers, &nodes, &materials, warn)?;
    if meshes.is_empty() {
        return Err(Error::input("there are no triangles, lines or points in its scene"));
    }
    let animation = Animation::read(&buffers, warn);
    let (path, cameras, lights) = (path.to_owned(), Vec::new(), Vec::new());
    let mut asset =
        Asset { path, nodes, animation, meshes, cameras, lights, tube_radius: OnceLock::new() };
    add_optics(&buffers, &mut asset, warn)?;
    Ok(asset)
}

/// The materials of the meshes that are shown, by index.
fn materials(
    path: &Path,
    buffers: &Buffers,
    nodes: &Nodes,
    context: &mut Context,
) -> Result<FxHashMap<usize, Arc<Material>>> {
    let root = buffers.root;
    let shown = nodes.placements.iter().filter(|placement| placement.shown);
    let meshes: BTreeSet<_> = shown.filter_map(|shown| root.nodes[shown.node].mesh).collect();
    let primitives = meshes.iter().filter_map(|&i| root.meshes.get(i)).flat_map(|m| &m.primitives);
    let used: BTreeSet<_> = primitives.filter_map(|primitive| primitive.material).collect();
    let used = used.iter().filter_map(|&index| Some((index, root.materials.get(index)?)));
    let textures = used.clone().flat_map(|(_, json)| {
        let kept = json.uv_sets();
        json.textures().filter(move |info| kept.contains(&Some(info.uv_set())))
    });
    let images = textures::Images::decode(path, buffers, textures, context)?;
    let mut converter = glossiness::Converter::default();
    let warn = &mut |message: &str| context.warn(path, message);
    let mut convert =
        |index, json| material::convert(root, index, json, &images, &mut converter, warn);
    let mut materials = used.map(|(index, json)| (index, convert(index, json))).collect();
    converter.bake(&mut materials, &context.budget)?;
    Ok(materials.into_iter().map(|(index, material)| (index, Arc::new(material))).collect())
}

/// Hiding a node puts out its light, and leaves its camera.
fn add_optics(buffers: &Buffers, asset: &mut Asset, warn: &mut dyn FnMut(&str)) -> Result<()> {
    let (root, placements) = (buffers.root, &asset.nodes.placements);
    for (at, placement) in placements.iter().enumerate().filter(|(_, placed)| placed.in_scene) {
        let node = &root.nodes[placement.node];
        let here = || within("node", placement.node);
        if let Some(index) = node.camera {
            let json = item(&root.cameras, index, "camera").map_err(here())?;
            let name = if node.name.is_empty() { &json.name } else { &node.name };
            buffers.budget.spend(1, size_of::<Camera>() + name.len()).map_err(here())?;
            match optics::camera(json) {
                Ok(camera) => asset.cameras.push((at, name.clone(), camera)),
                Err(cause) => warn(&format!("skipped camera {index}: {cause}")),
            }
        }
        if let Some(index) = node.extensions.punctual.light.filter(|_| placement.shown) {
            let json = item(&root.extensions.punctual.lights, index, "light").map_err(here())?;
            buffers.budget.spend(1, size_of::<Light>()).map_err(here())?;
            match optics::light(json, &mut |guess| warn(&format!("light {index}: {guess}"))) {
                Ok(light) => asset.lights.push((at, light)),
                Err(cause) => warn(&format!("skipped light {index}: {cause}")),
            }
        }
    }
    asset.cameras.sort_by_key(|&(at, ..)| root.nodes[placements[at].node].camera);
    Ok(())
}

/// Puts the name of an item before an error that arose in it, as in "mesh 2: ...".
fn within(kind: &str, name: impl Display) -> impl FnOnce(Error) -> Error {
    move |error| error.within(format_args!("{kind} {name}"))
}
