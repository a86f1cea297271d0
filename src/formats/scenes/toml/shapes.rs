//! The tables of shapes, and the top of the file, which lists them.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;

use super::camera::CameraTable;
use super::light::LightTable;
use super::material::{MaterialChoice, MaterialTable};
use super::read::{At, Read, Sound, check_keys, key_of, schema, table};
use super::settings::{AnimationTable, FogTable, ImageTable, RenderTable, WorldTable};
use super::source::{Checked, Node, Origin};
use super::steps::Step;
use super::values::{Direction, NotNegative, Point, Positive, Real};
use crate::mesh::polygon::triangulate;
use crate::scene::{Mesh, Operation, Shape, Vector, Visibility};

/// The keys that every shape takes.
pub(super) struct Placement<'a> {
    pub origin: Origin,
    pub material: Option<&'a MaterialChoice>,
    pub transform: &'a [Step],
    pub motion: Option<&'a At<Vec<Step>>>,
    pub clip: Option<&'a Member>,
    pub visibility: Visibility,
}

/// What a table describes.
pub(super) enum Content<'a> {
    Shape(Shape),
    Boolean(Operation, &'a [Member]),
    Instance(&'a At<String>),
    Model { file: &'a At<String>, play: bool },
}

/// The table of any shape.
pub(super) trait ShapeTable: Send + Sync {
    fn placement(&self) -> Placement<'_>;
    fn content(&self) -> Checked<Content<'_>>;
}

/// One shape in a list of `shapes`: a table whose only key is the kind of shape.
pub(super) struct Member(pub Box<dyn ShapeTable>);

/// Declares each kind of shape once: its table, its key at the top of the file and in a member,
/// and what it describes.
macro_rules! shapes {
    ($($(#[$doc:meta])* $key:ident: $table:ident { $($fields:tt)* } |$it:ident| $content:expr;)+) => {
        $(
            table! {
                $(#[$doc])*
                $table {
                    $($fields)*
                    /// The name of a material or a preset, or a table of its keys.
                    material: Option<MaterialChoice>,
                    /// Steps that apply in order.
                    transform: Option<Vec<Step>>,
                    /// Further steps, made gradually while the shutter is open.
                    motion: Option<At<Vec<Step>>>,
                    /// A solid in the shape's own space; only the surface inside it stays.
                    clip: Option<Member>,
                    /// Which rays meet it.
                    visible: Option<VisibleTable>,
                }
            }

            impl ShapeTable for $table {
                fn placement(&self) -> Placement<'_> {
                    Placement {
                        origin: self.origin,
                        material: self.material.as_ref(),
                        transform: self.transform.as_deref().unwrap_or_default(),
                        motion: self.motion.as_ref(),
                        clip: self.clip.as_ref(),
                        visibility: self.visible.as_ref().map(VisibleTable::rays).unwrap_or_default(),
                    }
                }

                fn content(&self) -> Checked<Content<'_>> {
                    let $it = self;
                    Ok($content)
                }
            }
        )+

        table! {
            /// A scene for the whitted ray tracer. Right-handed, Y up, angles in degrees.
            File {
                image: Option<ImageTable>,
                render: Option<RenderTable>,
                world: Option<WorldTable>,
                fog: Option<FogTable>,
                camera: Option<CameraTable>,
                animation: Option<AnimationTable>,
                /// Without this key the scene is lit; an empty list leaves it dark.
                light: Option<Vec<LightTable>>,
                /// Materials by name.
                material: Option<BTreeMap<String, MaterialTable>>,
                /// Groups of shapes by name, which `instance` places.
                group: Option<BTreeMap<String, GroupTable>>,
                $($key: Option<Vec<Sound<$table>>>,)+
            }
        }

        impl File {
            /// The shapes at the top of the `root` that this was read from, in the file's order.
            pub fn shapes<'a>(
                &self,
                root: &'a Node,
            ) -> impl ExactSizeIterator<Item = Checked<Member>> + use<'a> {
                type Reader = fn(&Node) -> Checked<Member>;
                let mut all: Vec<(&Node, Reader)> = Vec::new();
                $(
                    let read: Reader = |node| read_member::<$table>(node, key_of(stringify!($key)));
                    let list = self.$key.as_ref().and(root.get(key_of(stringify!($key))));
                    all.extend(list.into_iter().flat_map(Node::items).map(|node| (node, read)));
                )+
                all.sort_by_key(|(node, _)| node.origin);
                all.into_iter().map(|(node, read)| read(&node.unpacked()))
            }
        }

        impl Read for Member {
            fn read(node: &Node, name: &str) -> Checked<Self> {
                let entry = only_entry(node, name, &[$(stringify!($key)),+])?;
                $(if entry.key == key_of(stringify!($key)) {
                    return read_member::<$table>(&entry.node, &entry.key);
                })+
                Err(entry.origin.mistake("this is not a shape"))
            }
        }

        schema!([] Member, |generator| {
            "type": "object",
            "properties": (serde_json::Map::from_iter([$((
                key_of(stringify!($key)).to_owned(),
                generator.subschema_for::<$table>().to_value(),
            )),+])),
            "additionalProperties": false,
            "minProperties": 1,
            "maxProperties": 1,
        });
    };
}

fn only_entry<'a>(node: &'a Node, name: &str, kinds: &[&str]) -> Checked<&'a super::source::Entry> {
    const FORM: &str = "write each as { sphere = { radius = 1, material = \"name\" } }";
    if let [entry] = node.entries() {
        return check_keys(node, name, kinds).map(|()| entry);
    }
    Err(node.origin.mistake(format!("each of `{name}` must be a table with one shape")).help(FORM))
}

fn read_member<T: Read + ShapeTable + 'static>(node: &Node, name: &str) -> Checked<Member> {
    Ok(Member(Box::new(T::read(node, name)?)))
}

table! {
    /// Shapes that are placed together by `instance`.
    GroupTable {
        /// The shapes.
        shapes: Vec<Member>,
    }
}

table! {
    /// Which rays meet a shape. Each kind does unless it is set to false.
    VisibleTable {
        /// Those from the camera, straight or refracted.
        camera: Option<bool>,
        /// Those that have been reflected or have bounced.
        reflections: Option<bool>,
        /// Those to lights, and those of ambient occlusion.
        shadows: Option<bool>,
    }
}

impl VisibleTable {
    fn rays(&self) -> Visibility {
        let [camera, reflections, shadows] =
            [self.camera, self.reflections, self.shadows].map(|key| key != Some(false));
        Visibility { camera, reflections, shadows }
    }
}

const ORIGIN: Vector = [0.0; 3];
const UP: Vector = [0.0, 1.0, 0.0];

shapes! {
    /// A ball.
    sphere: SphereTable {
        /// The origin unless given.
        center: Option<Point>,
        /// 1 unless given.
        radius: Option<Positive>,
    } |it| Content::Shape(Shape::sphere(or(it.center, ORIGIN), or(it.radius, 1.0)));

    /// An endless plane. As a solid, the side that the normal points away from.
    plane: PlaneTable {
        /// Any point on it; the origin unless given.
        point: Option<Point>,
        /// Up unless given.
        normal: Option<Direction>,
    } |it| Content::Shape(Shape::plane(or(it.point, ORIGIN), or(it.normal, UP)));

    /// A box along the axes.
    r#box: BoxTable {
        /// The lowest corner.
        min: Point,
        /// The highest corner.
        max: Point,
    } |it| Content::Shape(Shape::cuboid(it.min.0, it.max.0));

    /// A cylinder.
    cylinder: CylinderTable {
        /// The centre of one end.
        base: Point,
        /// The centre of the other.
        top: Point,
        /// The radius.
        radius: Positive,
        /// Leaves the caps off.
        open: Option<bool>,
    } |it| cone(it.base, it.top, [it.radius.0; 2], it.open);

    /// A cone, whole or cut short.
    cone: ConeTable {
        /// The centre of one end.
        base: Point,
        /// The centre of the other.
        top: Point,
        /// The radius at `base`.
        base_radius: NotNegative,
        /// The radius at `top`; 0 unless given.
        top_radius: Option<NotNegative>,
        /// Leaves the caps off.
        open: Option<bool>,
    } |it| cone(it.base, it.top, [it.base_radius.0, or(it.top_radius, 0.0)], it.open);

    /// A flat disc or ring.
    disc: DiscTable {
        /// The origin unless given.
        center: Option<Point>,
        /// Up unless given.
        normal: Option<Direction>,
        /// 1 unless given.
        radius: Option<Positive>,
        /// The radius of the hole.
        inner_radius: Option<NotNegative>,
    } |it| Content::Shape(Shape::disc(
        or(it.center, ORIGIN), or(it.normal, UP), or(it.radius, 1.0), or(it.inner_radius, 0.0),
    ));

    /// A tube around a circle.
    torus: TorusTable {
        /// The origin unless given.
        center: Option<Point>,
        /// Through the hole; up unless given.
        axis: Option<Direction>,
        /// Of the circle.
        major_radius: Positive,
        /// Of the tube.
        minor_radius: Positive,
    } |it| Content::Shape(Shape::torus(
        or(it.center, ORIGIN), or(it.axis, UP), it.major_radius.0, it.minor_radius.0,
    ));

    /// A triangle.
    triangle: TriangleTable {
        /// Counter-clockwise when seen from outside.
        vertices: [Point; 3],
        /// A shading normal for each vertex.
        normals: Option<[Direction; 3]>,
        /// Texture coordinates for each vertex, with v growing down the image.
        uvs: Option<[[Real; 2]; 3]>,
    } |it| polygon(
        it.origin,
        &it.vertices,
        it.normals.as_ref().map(|normals| &normals[..]),
        it.uvs.as_ref().map(|uvs| &uvs[..]),
    )?;

    /// A flat polygon, which may be concave.
    polygon: PolygonTable {
        /// Three or more, counter-clockwise when seen from outside.
        vertices: Vec<Point>,
        /// A shading normal for each vertex.
        normals: Option<Vec<Direction>>,
        /// Texture coordinates for each vertex, with v growing down the image.
        uvs: Option<Vec<[Real; 2]>>,
    } |it| polygon(it.origin, &it.vertices, it.normals.as_deref(), it.uvs.as_deref())?;

    /// A convex solid bounded by planes.
    polyhedron: PolyhedronTable {
        /// Each [a, b, c, d] keeps the side where ax + by + cz + d <= 0.
        planes: Vec<[Real; 4]>,
    } |it| Content::Shape(Shape::Polyhedron(
        it.planes.iter().map(|plane| plane.map(f64::from)).collect(),
    ));

    /// The solid where a polynomial of the second degree is at most 0.
    quadric: QuadricTable {
        /// Of xx, yy, zz, xy, xz, yz, x, y, z and 1.
        coefficients: [Real; 10],
    } |it| Content::Shape(Shape::Quadric(it.coefficients.map(f64::from)));

    /// A model. It keeps its own materials unless `material` is given.
    mesh: MeshTable {
        /// An OBJ, STL, PLY, glTF, GLB, 3MF or XYZ file.
        file: At<String>,
        /// Plays a glTF file's animation, over and over.
        play: Option<bool>,
    } |it| Content::Model { file: &it.file, play: it.play == Some(true) };

    /// What is in any member, with no inner faces.
    union: UnionTable {
        /// The members, all solids.
        shapes: Vec<Member>,
    } |it| Content::Boolean(Operation::Union, &it.shapes);

    /// What is in every member.
    intersection: IntersectionTable {
        /// The members, all solids.
        shapes: Vec<Member>,
    } |it| Content::Boolean(Operation::Intersection, &it.shapes);

    /// What is in the first member and in none of the others.
    difference: DifferenceTable {
        /// The members, all solids.
        shapes: Vec<Member>,
    } |it| Content::Boolean(Operation::Difference, &it.shapes);

    /// What is in none of the members.
    complement: ComplementTable {
        /// The members, all solids.
        shapes: Vec<Member>,
    } |it| Content::Boolean(Operation::Complement, &it.shapes);

    /// A placing of a group.
    instance: InstanceTable {
        /// The group's name.
        group: At<String>,
    } |it| Content::Instance(&it.group);
}

fn or<T, V: Into<T>>(given: Option<V>, default: T) -> T {
    given.map_or(default, Into::into)
}

fn cone(base: Point, top: Point, radii: [f64; 2], open: Option<bool>) -> Content<'static> {
    let make = if open == Some(true) { Shape::tube } else { Shape::cone };
    Content::Shape(make(base.0, top.0, radii[0], radii[1]))
}

fn polygon(
    origin: Origin,
    vertices: &[Point],
    normals: Option<&[Direction]>,
    uvs: Option<&[[Real; 2]]>,
) -> Checked<Content<'static>> {
    let count = vertices.len();
    if count < 3 {
        return Err(origin.mistake(format!("polygon: it needs 3 or more vertices, not {count}")));
    }
    for (name, length) in [("normals", normals.map(<[_]>::len)), ("uvs", uvs.map(<[_]>::len))] {
        if let Some(length) = length.filter(|&length| length != count) {
            let cause = format!("polygon: it has {length} {name} for {count} vertices");
            return Err(origin.mistake(cause));
        }
    }
    let corners: Vec<Vector> = vertices.iter().map(|vertex| vertex.0).collect();
    let outline: Vec<DVec3> = corners.iter().map(|&corner| corner.into()).collect();
    let mut triangles = Vec::new();
    triangulate(&outline, &mut triangles);
    let unit = |normal: &Direction| DVec3::from(normal.0).normalize().as_vec3().to_array();
    Ok(Content::Shape(Shape::Mesh(Arc::new(Mesh {
        normals: normals.unwrap_or_default().iter().map(unit).collect(),
        uvs: uvs.unwrap_or_default().iter().map(|uv| uv.map(|part| part.0 as f32)).collect(),
        ..Mesh::new(&corners, triangles)
    }))))
}
