//! One model part, as it lists its resources and its build.

use std::collections::BTreeSet;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::properties::Properties;
use super::xml::{Element, Xml};
use crate::formats::common::text::{Text, quoted};
use crate::mesh::faces::Polygons;
use crate::scene::Vector;
use crate::{Error, Result};

/// What is in the names of the schemas that are read, or that leave the picture as it is.
const SUPPORTED: [&str; 4] = ["/core/", "/material/", "/production/", "/trianglesets/"];
/// The elements of an object that give it a shape which is not drawn, and what they are called.
const UNDRAWN: [(&str, &str); 5] = [
    ("beamlattice", "beam lattices"),
    ("booleanshape", "boolean shapes"),
    ("displacementmesh", "displacement meshes"),
    ("levelset", "level sets"),
    ("mirrormesh", "mirrored meshes"),
];

#[derive(Default)]
pub(super) struct ModelPart {
    pub objects: FxHashMap<u32, Resource>,
    pub properties: Properties,
    pub build: Vec<Reference>,
}

/// An `object` element.
#[derive(Default)]
pub(super) struct Resource {
    pub points: Vec<Vector>,
    pub polygons: Polygons,
    /// For each triangle, up to the last that has some.
    pub paints: Vec<Option<Paint>>,
    pub components: Vec<Reference>,
    /// It is of the type `other`, which slicers give to modifiers and negative volumes.
    pub is_helper: bool,
    /// What it has that is not drawn, in the plural.
    pub skipped: BTreeSet<&'static str>,
}

/// A group of properties, and the place in it of each corner of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Paint {
    pub group: u32,
    pub corners: [u32; 3],
}

/// A build item or a component.
pub(super) struct Reference {
    /// `None` is the part that it is in.
    pub part: Option<String>,
    pub object: u32,
    pub transform: DAffine3,
}

pub(super) fn parse(text: &Text) -> Result<ModelPart> {
    let (mut xml, model) = Xml::open(text)?;
    if model.name() != "model" {
        return Err(model.error(format!("expected `model`, found {}", quoted(model.name()))));
    }
    check_extensions(&model)?;
    let mut part = ModelPart::default();
    while let Some(section) = xml.child(&model)? {
        match section.name() {
            "resources" => read_resources(&mut xml, &section, &mut part)?,
            "build" => read_references(&mut xml, &section, "item", &mut part.build)?,
            _ => {}
        }
    }
    Ok(part)
}

fn check_extensions(model: &Element) -> Result<()> {
    let mut schemas = FxHashMap::default();
    model.each_attribute(|name, value| {
        schemas.extend(name.strip_prefix("xmlns:").zip(Some(value)))
    })?;
    let [required] = model.attributes(["requiredextensions"])?;
    for prefix in required.value.unwrap_or_default().split_whitespace() {
        let schema = schemas.get(prefix).copied().unwrap_or(prefix);
        if !SUPPORTED.iter().any(|name| schema.contains(name)) {
            let known = UNDRAWN.iter().find(|(element, _)| schema.contains(element));
            let name = known.map(|(_, name)| format!("{name}, ")).unwrap_or_default();
            let schema: String = schema.chars().take(120).collect();
            return Err(Error::input(format!(
                "requires an extension that is not supported: {name}{schema}"
            ))
            .with_help("export the model again as a plain mesh"));
        }
    }
    Ok(())
}

fn read_resources(xml: &mut Xml, resources: &Element, part: &mut ModelPart) -> Result<()> {
    while let Some(element) = xml.child(resources)? {
        if element.name() != "object" {
            part.properties.read(xml, &element)?;
            continue;
        }
        let [id] = element.attributes(["id"])?;
        if part.objects.insert(id.index()?, read_object(xml, &element)?).is_some() {
            return Err(id.error(format!("two objects have the id {}", id.index()?)));
        }
    }
    Ok(())
}

fn read_object(xml: &mut Xml, element: &Element) -> Result<Resource> {
    let [kind, group, index] = element.attributes(["type", "pid", "pindex"])?;
    let corners = [index.optional_index()?.unwrap_or(0); 3];
    let usual = group.optional_index()?.map(|group| Paint { group, corners });
    let mut object = Resource { is_helper: kind.value == Some("other"), ..Resource::default() };
    while let Some(shape) = xml.child(element)? {
        match shape.name() {
            "mesh" => object.read_mesh(xml, &shape, usual)?,
            "components" => read_references(xml, &shape, "component", &mut object.components)?,
            other => object.skip(other),
        }
    }
    Ok(object)
}

impl Resource {
    fn read_mesh(&mut self, xml: &mut Xml, mesh: &Element, usual: Option<Paint>) -> Result<()> {
        while let Some(list) = xml.child(mesh)? {
            match list.name() {
                "vertices" => xml.each(&list, "vertex", |vertex| {
                    let [x, y, z] = vertex.attributes(["x", "y", "z"])?;
                    self.points.push([x.number()?, y.number()?, z.number()?]);
                    Ok(())
                })?,
                "triangles" => {
                    xml.each(&list, "triangle", |triangle| self.add_triangle(triangle, usual))?
                }
                other => self.skip(other),
            }
        }
        Ok(())
    }

    fn add_triangle(&mut self, triangle: &Element, usual: Option<Paint>) -> Result<()> {
        let names = ["v1", "v2", "v3", "pid", "p1", "p2", "p3", "paint_color", ":mmu_segmentation"];
        let [v1, v2, v3, group, p1, p2, p3, painted @ ..] = triangle.attributes(names)?;
        for corner in [v1, v2, v3] {
            let (vertex, count) = (corner.index()?, self.points.len());
            if vertex as usize >= count {
                return Err(corner.error(format!(
                    "vertex index {vertex} is out of range: there are {count}, numbered from 0"
                )));
            }
            self.polygons.vertices.push(vertex);
        }
        let group = group.optional_index()?.or(usual.map(|paint| paint.group));
        let paint = match group.zip(p1.optional_index()?) {
            Some((group, first)) => {
                let corners = [Some(first), p2.optional_index()?, p3.optional_index()?];
                Some(Paint { group, corners: corners.map(|corner| corner.unwrap_or(first)) })
            }
            None => usual,
        };
        if paint.is_some() {
            self.paints.resize(self.polygons.sizes.len(), None);
            self.paints.push(paint);
        }
        self.polygons.sizes.push(3);
        if painted.iter().any(|attribute| attribute.value.is_some()) {
            self.skipped.insert("colours painted in a slicer");
        }
        Ok(())
    }

    fn skip(&mut self, element: &str) {
        self.skipped
            .extend(UNDRAWN.iter().find(|(name, _)| *name == element).map(|(_, what)| what));
    }
}

fn read_references(
    xml: &mut Xml,
    list: &Element,
    name: &str,
    all: &mut Vec<Reference>,
) -> Result<()> {
    xml.each(list, name, |element| {
        let [object, part, matrix] = element.attributes(["objectid", ":path", "transform"])?;
        let numbers = if matrix.value.is_some() { matrix.numbers()? } else { Vec::new() };
        let transform = match numbers.len() {
            0 => DAffine3::IDENTITY,
            12 => DAffine3::from_cols_slice(&numbers),
            count => {
                return Err(
                    matrix.error(format!("a transform needs 12 numbers, and this one has {count}"))
                );
            }
        };
        all.push(Reference { part: part.text(), object: object.index()?, transform });
        Ok(())
    })
}
