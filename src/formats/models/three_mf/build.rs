//! From the build's items, through components in any part, to placed meshes.

use std::collections::BTreeSet;
use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::meshes::Mesher;
use super::package::{Package, in_archive, key};
use super::part::{self, ModelPart, Reference, Resource};
use crate::formats::common::context::Context;
use crate::formats::common::text::quoted;
use crate::limits::{NESTING, PLACED_OBJECTS};
use crate::scene::{Object, Transform};
use crate::{Error, Result};

/// An object, read once however often it is placed.
#[derive(Default)]
struct Node {
    meshes: Vec<Object>,
    children: Vec<(Rc<Node>, DAffine3)>,
    /// The nodes and meshes that placing it visits.
    size: u64,
    /// Levels of components below it.
    height: usize,
    is_helper: bool,
}

struct Builder<'a> {
    mesher: Mesher<'a>,
    /// By [`key`]. An object is taken out once it is a node.
    parts: FxHashMap<String, ModelPart>,
    /// By part and id. `None` while its components are being read.
    nodes: FxHashMap<(String, u32), Option<Rc<Node>>>,
    skipped: BTreeSet<&'static str>,
}

/// Every mesh of the build, in its place.
pub(super) fn objects<'a>(
    package: &'a Package<'a>,
    context: &'a mut Context,
) -> Result<Vec<Object>> {
    let root = package.root(&context.budget)?;
    let mut builder = Builder {
        mesher: Mesher::new(package, context),
        parts: FxHashMap::default(),
        nodes: FxHashMap::default(),
        skipped: BTreeSet::new(),
    };
    let items = std::mem::take(&mut builder.part(&root)?.build);
    if items.is_empty() {
        return Err(Error::input("its build has no items, so there is nothing to show"));
    }
    let build = builder.assembly(Vec::new(), &items, &root, 0)?;
    builder.mesher.context.budget.spend(build.size as usize, size_of::<Object>())?;
    let mut objects = Vec::new();
    place(&build, DAffine3::IDENTITY, &mut objects);

    let skipped = Vec::from_iter(builder.skipped).join(", ");
    match (objects.is_empty(), skipped.is_empty()) {
        (true, true) => return Err(Error::input("there are no triangles in its build")),
        (true, false) => {
            return Err(Error::input(format!(
                "it has no triangles, and these are not supported: {skipped}"
            )));
        }
        (false, false) => {
            builder.mesher.warn(format_args!("these are not supported, and are skipped: {skipped}"))
        }
        (false, true) => {}
    }
    Ok(objects)
}

impl Builder<'_> {
    fn part(&mut self, name: &str) -> Result<&mut ModelPart> {
        if !self.parts.contains_key(&key(name)) {
            let text = self.mesher.package.text(name, &self.mesher.context.budget)?;
            let placed =
                |error: Error| if error.place().is_some() { in_archive(error) } else { error };
            self.parts.insert(key(name), part::parse(&text).map_err(placed)?);
        }
        Ok(self.parts.entry(key(name)).or_default())
    }

    /// `references` are those of something in `part`, which lies `depth` levels below the build.
    fn assembly(
        &mut self,
        meshes: Vec<Object>,
        references: &[Reference],
        part: &str,
        depth: usize,
    ) -> Result<Node> {
        let too_deep =
            || Error::input(format!("components nest past the limit of {NESTING} levels"));
        if depth >= NESTING {
            return Err(too_deep());
        }
        let mut node = Node { size: meshes.len().max(1) as u64, meshes, ..Node::default() };
        for reference in references {
            let child =
                self.node(reference.part.as_deref().unwrap_or(part), reference.object, depth + 1)?;
            if child.is_helper && depth > 0 {
                self.skipped.insert("a slicer's modifiers and negative volumes");
                continue;
            }
            node.size += child.size;
            node.height = node.height.max(child.height + 1);
            if node.size > PLACED_OBJECTS {
                return Err(Error::input(format!(
                    "components expand past the limit of {PLACED_OBJECTS}"
                )));
            }
            node.children.push((child, reference.transform));
        }
        if depth + node.height >= NESTING { Err(too_deep()) } else { Ok(node) }
    }

    fn node(&mut self, part: &str, id: u32, depth: usize) -> Result<Rc<Node>> {
        let name = || format!("object {id} of {}", quoted(part));
        if let Some(known) = self.nodes.get(&(key(part), id)) {
            return known
                .clone()
                .ok_or_else(|| Error::input(format!("{} contains itself, in a cycle", name())));
        }
        let resource = self.part(part)?.objects.remove(&id);
        let Resource { points, polygons, paints, components, is_helper, skipped } =
            resource.ok_or_else(|| Error::input(format!("there is no {}", name())))?;
        self.nodes.insert((key(part), id), None);
        self.skipped.extend(skipped);
        let meshes = match polygons.sizes.is_empty() {
            true => Ok(Vec::new()),
            false => {
                self.mesher.meshes(&points, polygons, &paints, &self.parts[&key(part)].properties)
            }
        };
        let meshes = meshes.map_err(|error| error.within(name()))?;
        let node = Rc::new(Node { is_helper, ..self.assembly(meshes, &components, part, depth)? });
        self.nodes.insert((key(part), id), Some(node.clone()));
        Ok(node)
    }
}

fn place(node: &Node, transform: DAffine3, objects: &mut Vec<Object>) {
    objects.extend(node.meshes.iter().map(|mesh| mesh.clone().transformed(Transform(transform))));
    for (child, local) in &node.children {
        place(child, transform * *local, objects);
    }
}
