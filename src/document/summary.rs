//! What a file holds, in figures and in words.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::formats::models::Model;
use crate::scene::extent::bounds_of;
use crate::scene::{Bitmap, Material, Object, Scene, Shape, Vector};

/// What a file holds. It serialises as the object of `whitted info --json`, and displays in words.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// `toml`, `nff`, `pov`, `dat`, `obj`, `stl`, `ply`, `gltf`, `3mf` or `xyz`.
    pub format: String,
    /// After triangulation, with degenerate ones, and every instance counted.
    pub triangles: u64,
    /// Of point clouds, every instance counted.
    pub points: u64,
    /// Straight pieces of a model's lines. Their tubes are not among the triangles.
    pub lines: u64,
    /// Of the points and of the vertices that triangles use, in the file's own axes and units.
    /// In a scene that has neither, the same as `extent`.
    pub bounds: Option<BoundingBox>,
    /// Of every shape that is not endless. Like `bounds`, it includes any `motion`.
    pub extent: Option<BoundingBox>,
    /// How many of each kind of shape, every instance and member counted.
    pub shapes: BTreeMap<String, u64>,
    /// Materials in use.
    pub materials: usize,
    /// Distinct images in those materials.
    pub textures: usize,
    /// The file's own lights.
    pub lights: usize,
    /// The name of each of the file's cameras, which may be empty.
    pub cameras: Vec<String>,
    /// The names of the material variants of glTF models.
    pub variants: Vec<String>,
    /// `None` for a still.
    pub frames: Option<u32>,
    /// `None` for a still.
    pub frames_per_second: Option<f64>,
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BoundingBox {
    /// The lowest corner.
    pub min: Vector,
    /// The highest corner.
    pub max: Vector,
}

impl BoundingBox {
    fn of(objects: &[Object]) -> Option<Self> {
        let bounds = bounds_of(objects);
        // Adding zero turns -0 into 0.
        let [min, max] = [bounds.min, bounds.max].map(|corner| (corner + 0.0).into());
        bounds.is_finite().then_some(Self { min, max })
    }
}

impl Summary {
    pub(super) fn of_model(model: &Model) -> Self {
        let cameras = model.cameras.iter().map(|(name, _)| name.clone()).collect();
        let mut summary = Self::of_objects(&model.objects);
        if model.tubes > 0 {
            let others = Self::of_objects(&model.objects[..model.objects.len() - model.tubes]);
            (summary.triangles, summary.bounds) =
                (others.triangles, others.bounds.or(summary.extent));
        }
        Self { lights: model.lights.len(), cameras, lines: model.lines, ..summary }
    }

    pub(super) fn of_scene(scene: &Scene, has_camera: bool) -> Self {
        Self {
            lights: scene.lights.as_ref().map_or(0, Vec::len),
            cameras: has_camera.then(String::new).into_iter().collect(),
            ..Self::of_objects(&scene.objects)
        }
    }

    fn of_objects(objects: &[Object]) -> Self {
        let mut census = Census::default();
        let Counts { triangles, points, shapes, with_vertices } = census.count(objects);
        let extent = BoundingBox::of(objects);
        let has_other_shapes =
            shapes.keys().any(|kind| !["mesh", "triangle", "points"].contains(kind));
        let of_vertices = if has_other_shapes { BoundingBox::of(&with_vertices) } else { None };
        Self {
            triangles,
            points,
            bounds: of_vertices.or(extent),
            extent,
            shapes: shapes.into_iter().map(|(kind, count)| (kind.into(), count)).collect(),
            materials: census.materials.len(),
            textures: census.images.len(),
            ..Self::default()
        }
    }
}

#[derive(Clone, Default)]
struct Counts {
    triangles: u64,
    points: u64,
    shapes: BTreeMap<&'static str, u64>,
    /// The same objects without any shapes but meshes and points.
    with_vertices: Arc<[Object]>,
}

/// Counts a group once, however often it is placed.
#[derive(Default)]
struct Census {
    groups: FxHashMap<*const Object, Counts>,
    materials: FxHashSet<*const Material>,
    images: FxHashSet<*const Bitmap>,
}

impl Census {
    fn count(&mut self, objects: &[Object]) -> Counts {
        if let Some(known) = self.groups.get(&objects.as_ptr()) {
            return known.clone();
        }
        let mut counts = Counts::default();
        let mut with_vertices = Vec::new();
        for object in objects {
            if let Some(material) = &object.material
                && self.materials.insert(Arc::as_ptr(material))
            {
                self.images.extend(material.textures().map(|map| Arc::as_ptr(&map.image)));
            }
            if !matches!(object.shape, Shape::Group(_)) {
                *counts.shapes.entry(object.shape.name()).or_default() += match &object.shape {
                    Shape::Bulk(bulk) => bulk.points.len() as u64,
                    _ => 1,
                };
            }
            let shape = match &object.shape {
                Shape::Mesh(mesh) => {
                    counts.triangles += mesh.triangles.len() as u64;
                    object.shape.clone()
                }
                Shape::Points(cloud) => {
                    counts.points += cloud.positions.len() as u64;
                    object.shape.clone()
                }
                Shape::Group(members) | Shape::Boolean(_, members) => {
                    let inner = self.count(members);
                    counts.triangles += inner.triangles;
                    counts.points += inner.points;
                    for (kind, count) in inner.shapes {
                        *counts.shapes.entry(kind).or_default() += count;
                    }
                    Shape::Group(inner.with_vertices)
                }
                _ => continue,
            };
            let (transform, motion) = (object.transform, object.motion.clone());
            with_vertices.push(Object { transform, motion, ..Object::new(shape) });
        }
        counts.with_vertices = with_vertices.into();
        self.groups.insert(objects.as_ptr(), counts.clone());
        counts
    }
}

impl fmt::Display for Summary {
    /// One fact a line, with no newline after the last.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<11}{}", "format", self.format)?;
        let mut line = |label: &str, value: String| write!(f, "\n{label:<11}{value}");
        line("triangles", self.triangles.to_string())?;
        if self.points > 0 {
            line("points", self.points.to_string())?;
        }
        if self.lines > 0 {
            line("lines", self.lines.to_string())?;
        }
        let shapes = self.shapes.iter().map(|(kind, count)| format!("{kind} {count}"));
        line("shapes", listed(shapes))?;
        if let Some(BoundingBox { min, max }) = self.bounds {
            line("bounds", format!("({}) to ({})", numbers(min, ", "), numbers(max, ", ")))?;
        }
        if let Some(BoundingBox { min, max }) = self.extent {
            if self.extent != self.bounds {
                line("extent", format!("({}) to ({})", numbers(min, ", "), numbers(max, ", ")))?;
            }
            line("size", numbers([0, 1, 2].map(|axis| max[axis] - min[axis]), " x "))?;
        }
        line("materials", self.materials.to_string())?;
        if !self.variants.is_empty() {
            let names: Vec<_> = self.variants.iter().map(|name| format!("{name:?}")).collect();
            line("variants", names.join(", "))?;
        }
        line("textures", self.textures.to_string())?;
        line("lights", self.lights.to_string())?;
        let names = self.cameras.iter().enumerate().map(|(index, name)| {
            if name.is_empty() { format!("{index} (no name)") } else { format!("{index} {name:?}") }
        });
        let cameras = match &self.cameras[..] {
            [name] if name.is_empty() => "1".into(),
            [] => "0".into(),
            all => format!("{}: {}", all.len(), listed(names)),
        };
        line("cameras", cameras)?;
        match self.frames.zip(self.frames_per_second) {
            Some((frames, rate)) => line("frames", format!("{frames} at {rate} a second")),
            None => Ok(()),
        }
    }
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.reduce(|all, item| format!("{all}, {item}")).unwrap_or_else(|| "none".into())
}

/// To seven digits, which is what the `f32` of most files holds.
fn numbers(values: Vector, separator: &str) -> String {
    let short = |value: f64| {
        let rounded = format!("{value:.6e}").parse().unwrap_or(value);
        let tiny = rounded != 0.0 && rounded.abs() < 1e-5;
        if tiny { format!("{rounded:e}") } else { rounded.to_string() }
    };
    values.map(short).join(separator)
}
