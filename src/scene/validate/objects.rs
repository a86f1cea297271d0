//! Checks of objects. What is shared is checked once, however often it is placed.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::material::check_material;
use super::{
    Check, check_transform, color, direction, has_length, largest_magnitude, not_negative, number,
    positive, require, vector, within,
};
use crate::scene::{
    Absorption, Bulk, Material, Mesh, Object, PointCloud, Shape, Transform, Vector,
};
use crate::{Error, Result, limits};

/// Checks objects, their materials and the limits on their number and nesting.
pub(crate) fn validate_objects(objects: &[Object]) -> Result<()> {
    Checker::default().list(objects, 0).map(drop)
}

/// What an enclosing object needs to know of its contents.
#[derive(Clone, Copy)]
struct Facts<'a> {
    /// Shapes once every group is placed.
    shapes: u64,
    /// Levels of groups and booleans.
    levels: usize,
    /// No coordinate that defines the contents is larger.
    reach: f64,
    /// The least and the most that transforms scale a shape that is not a mesh or points.
    /// Such a shape is traced through the inverse, which must exist.
    scales: Option<[f64; 2]>,
    /// Something that a boolean cannot hold, and why.
    unfit_member: Option<(&'a Object, &'static str)>,
    /// The most solids that clip any one shape of the contents.
    clipping: u64,
}

impl Facts<'_> {
    const NOTHING: Self =
        Self { shapes: 0, levels: 0, reach: 0.0, scales: None, unfit_member: None, clipping: 0 };

    fn with(self, other: Self) -> Self {
        let widest = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self {
            shapes: self.shapes + other.shapes,
            levels: self.levels.max(other.levels),
            reach: self.reach.max(other.reach),
            scales: self.scales.into_iter().chain(other.scales).reduce(widest),
            unfit_member: self.unfit_member.or(other.unfit_member),
            clipping: self.clipping.max(other.clipping),
        }
    }
}

#[derive(Default)]
struct Checker<'a> {
    lists: FxHashMap<*const Object, Facts<'a>>,
    /// The reach of each shared mesh and point cloud.
    reaches: FxHashMap<*const (), f64>,
    materials: FxHashSet<*const Material>,
    media: FxHashSet<[u64; 6]>,
}

impl<'a> Checker<'a> {
    fn list(&mut self, objects: &'a [Object], depth: usize) -> Result<Facts<'a>> {
        let mut all = Facts::NOTHING;
        for object in objects {
            all = all.with(self.object(object, depth)?);
            if all.shapes > limits::PLACED_OBJECTS {
                let limit = limits::PLACED_OBJECTS;
                let cause = format!("placing this passes the limit of {limit} shapes in a scene");
                return Err(blame(object, &cause));
            }
        }
        Ok(all)
    }

    fn object(&mut self, object: &'a Object, depth: usize) -> Result<Facts<'a>> {
        let here = |cause: String| blame(object, &cause);
        if let Some(material) = &object.material {
            self.material(material).map_err(|cause| here(format!("material: {cause}")))?;
        }
        if let Some(tint) = object.tint {
            require(object.shape.takes_tint(), || "it cannot have a tint".into()).map_err(here)?;
            color("tint", tint.map(f64::from)).map_err(here)?;
        }
        let mut facts = match &object.shape {
            Shape::Group(members) | Shape::Boolean(_, members) => {
                self.members(object, members, depth)?
            }
            shape => Facts {
                shapes: 1,
                levels: 0,
                reach: self.shape(shape).map_err(here)?,
                scales: (!matches!(shape, Shape::Mesh(_) | Shape::Points(_))).then_some([1.0; 2]),
                unfit_member: None,
                clipping: 0,
            },
        };
        facts.unfit_member = facts.unfit_member.or(why_unfit(object).map(|why| (object, why)));
        if let Some(clip) = &object.clip {
            facts = self.clipped(object, facts, clip, depth)?;
        }
        if facts.clipping > 0 && !object.motion.is_empty() {
            return Err(blame(object, "a clip cannot move; clip a still group around what moves"));
        }
        if object.motion.is_empty() && object.transform == Transform::IDENTITY {
            return Ok(facts);
        }
        let mut placed = Facts { reach: 0.0, scales: None, ..facts };
        for transform in std::iter::once(&object.transform).chain(&object.motion) {
            placed = placed.with(extent_after(&facts, transform).map_err(here)?);
        }
        Ok(placed)
    }

    /// The facts of an object's shape, once `clip` cuts it.
    fn clipped(
        &mut self,
        object: &'a Object,
        facts: Facts<'a>,
        clip: &'a Object,
        depth: usize,
    ) -> Result<Facts<'a>> {
        let own = self.members(object, std::slice::from_ref(clip), depth)?;
        if own.unfit_member.is_some() || own.clipping > 0 {
            return Err(blame(object, "its clip must be a still solid with no clip of its own"));
        }
        let (clipping, limit) = (facts.clipping + own.shapes, limits::BOOLEAN_MEMBERS);
        if clipping > limit as u64 {
            let cause = format!("{clipping} solids clip it, past the limit of {limit}");
            return Err(blame(object, &cause));
        }
        Ok(Facts { clipping, ..facts.with(own) })
    }

    fn members(
        &mut self,
        object: &'a Object,
        members: &'a [Object],
        depth: usize,
    ) -> Result<Facts<'a>> {
        let known = self.lists.get(&members.as_ptr()).copied();
        if depth + known.map_or(0, |facts| facts.levels) >= limits::NESTING {
            let cause = format!("nesting is past the limit of {} levels", limits::NESTING);
            return Err(blame(object, &cause));
        }
        let facts = known.map_or_else(|| self.list(members, depth + 1), Ok)?;
        self.lists.insert(members.as_ptr(), facts);
        if matches!(object.shape, Shape::Boolean(..)) {
            if let Some((member, why)) = facts.unfit_member {
                let error = blame(member, why);
                return Err(object.place.iter().cloned().fold(error, Error::at));
            }
            if members.is_empty() {
                return Err(blame(object, "it has no members"));
            }
            if facts.shapes > limits::BOOLEAN_MEMBERS as u64 {
                let (count, limit) = (facts.shapes, limits::BOOLEAN_MEMBERS);
                let cause = format!("it has {count} members, past the limit of {limit}");
                return Err(blame(object, &cause));
            }
        }
        // An empty group counts, since placing it takes time too.
        Ok(Facts { shapes: facts.shapes.max(1), levels: facts.levels + 1, ..facts })
    }

    fn material(&mut self, material: &Arc<Material>) -> Check {
        if !self.materials.insert(Arc::as_ptr(material)) {
            return Ok(());
        }
        check_material(material)?;
        if material.lets_light_through() && !material.thin {
            let Absorption { color: [r, g, b], distance, power } =
                material.absorption.unwrap_or(Absorption::new([1.0; 3], 1.0));
            let key = [material.ior, r, g, b, distance, power.unwrap_or(0.0)];
            self.media.insert(key.map(f64::to_bits));
        }
        require(self.media.len() <= limits::MEDIA, || {
            format!("the scene is past the limit of {} transparent media", limits::MEDIA)
        })
    }

    /// Checks a shape without members, and returns its reach.
    fn shape(&mut self, shape: &Shape) -> std::result::Result<f64, String> {
        let far = |point: &Vector| DVec3::from(*point).abs().max_element();
        Ok(match shape {
            Shape::Sphere { center, radius } => {
                vector("center", *center)?;
                positive("the size of the radius", radius.abs())?;
                far(center) + radius.abs()
            }
            Shape::Plane { point, normal } => {
                vector("point", *point)?;
                direction("normal", *normal)?;
                far(point)
            }
            Shape::Cuboid { min, max } => {
                vector("min", *min)?;
                vector("max", *max)?;
                if let Some(axis) = (0..3).find(|&axis| min[axis] > max[axis]) {
                    return Err(format!("min is above max along {}", ["x", "y", "z"][axis]));
                }
                let diagonal = DVec3::from(*max) - DVec3::from(*min);
                require(has_length(diagonal), || "min and max are the same point".into())?;
                far(min).max(far(max))
            }
            Shape::Cone { base, top, base_radius, top_radius, open } => {
                check_cone(*base, *top, [*base_radius, *top_radius], *open)?;
                far(base).max(far(top)) + base_radius.abs().max(top_radius.abs())
            }
            Shape::Disc { center, normal, radius, inner_radius } => {
                vector("center", *center)?;
                direction("normal", *normal)?;
                positive("radius", *radius)?;
                not_negative("inner_radius", *inner_radius)?;
                require(inner_radius < radius, || "inner_radius must be below radius".into())?;
                far(center) + radius
            }
            Shape::Torus { center, axis, major_radius, minor_radius } => {
                vector("center", *center)?;
                direction("axis", *axis)?;
                positive("major_radius", *major_radius)?;
                positive("minor_radius", *minor_radius)?;
                within("minor_radius", *minor_radius, 0.0..=*major_radius)?;
                far(center) + major_radius + minor_radius
            }
            Shape::Polyhedron(planes) => check_polyhedron(planes)?,
            Shape::Quadric(coefficients) => {
                coefficients.iter().try_for_each(|&each| number("a coefficient", each))?;
                require(coefficients[..9].iter().any(|each| (each * each).is_normal()), || {
                    "the first nine coefficients are zero, so it has no surface".into()
                })?;
                0.0
            }
            Shape::Mesh(mesh) => self.once(mesh, check_mesh)?,
            Shape::Points(cloud) => self.once(cloud, check_points)?,
            Shape::Bulk(bulk) => self.once(bulk, check_bulk)?,
            Shape::Boolean(..) | Shape::Group(_) => 0.0,
        })
    }

    fn once<T>(
        &mut self,
        shared: &Arc<T>,
        check: fn(&T) -> std::result::Result<f64, String>,
    ) -> std::result::Result<f64, String> {
        if Arc::strong_count(shared) == 1 {
            return check(shared);
        }
        let key = Arc::as_ptr(shared).cast();
        let reach = self.reaches.get(&key).map_or_else(|| check(shared), |&reach| Ok(reach))?;
        self.reaches.insert(key, reach);
        Ok(reach)
    }
}

fn blame(object: &Object, cause: &str) -> Error {
    let error = Error::input(format!("{}: {cause}", object.shape.name()));
    object.place.iter().cloned().fold(error, Error::at)
}

fn why_unfit(object: &Object) -> Option<&'static str> {
    match &object.shape {
        Shape::Mesh(_) | Shape::Points(_) | Shape::Disc { .. } => {
            Some("it is not a solid, so it cannot be a member of a boolean")
        }
        Shape::Bulk(_) => Some("shapes in bulk cannot be members of a boolean"),
        Shape::Cone { open: true, .. } => {
            Some("it is open, so it is not a solid and cannot be a member of a boolean")
        }
        Shape::Group(members) if members.is_empty() => {
            Some("it is empty, so it cannot be a member of a boolean")
        }
        _ if object.tint.is_some() => Some("a member of a boolean cannot have a tint"),
        _ if !object.motion.is_empty() => {
            Some("a member of a boolean cannot have motion; give it to the whole boolean")
        }
        _ => None,
    }
}

/// The reach and the scales of contents once they are transformed.
fn extent_after<'a>(
    contents: &Facts<'a>,
    transform: &Transform,
) -> std::result::Result<Facts<'a>, String> {
    check_transform(transform)?;
    let lengths = transform.axis_lengths();
    let reach =
        contents.reach * lengths.max_element() + transform.0.translation.abs().max_element();
    number("its distance from the origin", reach)?;
    let scales = contents
        .scales
        .map(|[least, most]| [least * lengths.min_element(), most * lengths.max_element()]);
    if let Some([least, most]) = scales {
        require(!transform.is_singular(), || {
            "its transform is singular: it flattens space".into()
        })?;
        require(least * limits::MAGNITUDE >= 1.0 && most <= limits::MAGNITUDE, || {
            format!("it is scaled up or down by more than the limit of {:e}", limits::MAGNITUDE)
        })?;
    }
    Ok(Facts { reach, scales, ..Facts::NOTHING })
}

fn check_cone(base: Vector, top: Vector, radii: [f64; 2], open: bool) -> Check {
    vector("base", base)?;
    vector("top", top)?;
    let check_radius = if open { number } else { not_negative };
    radii.into_iter().try_for_each(|radius| check_radius("a radius", radius))?;
    require(has_length(DVec3::from(top) - DVec3::from(base)), || {
        "base and top are the same point".into()
    })?;
    require(radii != [0.0; 2], || "both radii are zero".into())?;
    require(radii[0] * radii[1] >= 0.0, || "one radius is negative and the other positive".into())
}

fn check_polyhedron(planes: &[[f64; 4]]) -> std::result::Result<f64, String> {
    within("the number of planes", planes.len() as f64, 1.0..=limits::POLYHEDRON_FACES as f64)?;
    planes.iter().try_fold(0.0, |reach: f64, &[a, b, c, d]| {
        direction("a plane's normal", [a, b, c])?;
        let distance = d.abs() / DVec3::new(a, b, c).length();
        number("a plane's distance from the origin", distance)?;
        Ok(reach.max(distance))
    })
}

fn check_mesh(mesh: &Mesh) -> std::result::Result<f64, String> {
    let count = mesh.positions.len();
    check_count("triangles", mesh.triangles.len())?;
    check_attribute("normals", &mesh.normals, count)?;
    check_attribute("uvs", &mesh.uvs, count)?;
    check_attribute("second_uvs", &mesh.second_uvs, count)?;
    check_attribute("tangents", &mesh.tangents, count)?;
    check_attribute("colors", &mesh.colors, count)?;
    let highest = mesh.triangles.as_flattened().iter().fold(0, |most, &index| index.max(most));
    require(mesh.triangles.is_empty() || (highest as usize) < count, || {
        format!("a triangle uses vertex {highest}, counted from 0, but there are {count}")
    })?;
    reach_of(mesh.origin, &mesh.positions)
}

fn check_points(cloud: &PointCloud) -> std::result::Result<f64, String> {
    check_count("points", cloud.positions.len())?;
    check_attribute("colors", &cloud.colors, cloud.positions.len())?;
    positive("radius", cloud.radius)?;
    reach_of(cloud.origin, &cloud.positions)
}

fn check_bulk(bulk: &Bulk) -> std::result::Result<f64, String> {
    let count = bulk.points.len();
    check_count("shapes", count)?;
    check_attribute("colors", &bulk.colors, count)?;
    require(bulk.is_spheres() || bulk.tops.len() == count, || {
        format!("it has {} tops for {count} positions", bulk.tops.len())
    })?;
    require([1, count].contains(&bulk.radii.len()), || {
        format!("it has {} radii for {count} positions", bulk.radii.len())
    })?;
    let mut reach: f64 = 0.0;
    for index in 0..count {
        let ([base, top], radius) = (bulk.ends(index), bulk.radius(index));
        let own = DVec3::from(base).abs().max(DVec3::from(top).abs()).max_element() + radius;
        let sound = positive("radius", radius).and_then(|()| match bulk.is_spheres() {
            true => vector("center", base),
            false => check_cone(base, top, [radius; 2], false),
        });
        sound.map_err(|cause| format!("number {index}, counted from 0: {cause}"))?;
        reach = reach.max(own);
    }
    Ok(reach)
}

fn check_count(name: &str, count: usize) -> Check {
    require(count <= limits::MESH_ELEMENTS, || {
        format!("it has {count} {name}, past the limit of {}", limits::MESH_ELEMENTS)
    })
}

fn check_attribute<const N: usize>(name: &str, values: &[[f32; N]], vertices: usize) -> Check {
    require(values.is_empty() || values.len() == vertices, || {
        format!("it has {} {name} for {vertices} positions", values.len())
    })?;
    require(largest_magnitude(values.as_flattened()).is_finite(), || {
        format!("one of its {name} is NaN or infinite")
    })
}

fn reach_of(origin: Vector, positions: &[[f32; 3]]) -> std::result::Result<f64, String> {
    vector("origin", origin)?;
    let largest = largest_magnitude(positions.as_flattened()).into();
    number("a coordinate", largest)?;
    Ok(DVec3::from(origin).abs().max_element() + largest)
}

impl Mesh {
    pub(crate) fn validate(&self) -> Result<()> {
        check_mesh(self).map(drop).map_err(|cause| Error::input(format!("mesh: {cause}")))
    }
}

impl Transform {
    /// Whether the map flattens space. How much it scales makes no difference.
    pub(crate) fn is_singular(&self) -> bool {
        let DMat3 { x_axis, y_axis, z_axis } = self.0.matrix3;
        let [x, y, z] = [x_axis, y_axis, z_axis].map(DVec3::normalize_or_zero);
        x.cross(y).dot(z).abs() < 1e-12
    }

    pub(crate) fn axis_lengths(&self) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| self.0.matrix3.col(axis).length()))
    }
}
