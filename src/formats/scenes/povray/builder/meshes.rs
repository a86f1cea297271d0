//! Meshes. Programs write a mesh for every triangle, so small ones are joined by their material.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::super::description::{ABSENT, Color, Face, Mesh, Pigment, Rule, Texture};
use super::super::sources::Spot;
use super::Builder;
use super::materials::Look;
use crate::Result;
use crate::scene::{self, Material, Vector, Visibility};

/// With a colour, a normal, coordinates, and its share of triangles.
type LargestVertex = [u8; 72];

/// Meshes that are being put together.
#[derive(Default)]
pub(super) struct Drafts {
    drafts: Vec<Draft>,
    by_kind: FxHashMap<(Option<*const Material>, bool, [bool; 3]), usize>,
}

struct Draft {
    /// `None` is that of the mesh's object.
    material: Option<Arc<Material>>,
    visibility: Visibility,
    at: Spot,
    points: Vec<Vector>,
    /// All but the positions.
    mesh: scene::Mesh,
}

/// How a mesh goes into drafts.
pub(super) struct Addition<'a> {
    pub mesh: &'a Mesh,
    pub look: &'a Look,
    /// Whether the faces that have no texture of their own are given that of `look`.
    pub takes_look: bool,
    /// It is one triangle with an interior of its own, which a ray enters from either side.
    pub is_alone: bool,
    pub transform: DAffine3,
    pub visibility: Visibility,
    pub at: Spot,
}

/// The draft that a face goes into, and any colours of its corners.
type Destination = (usize, Option<[[f32; 4]; 3]>);

impl Drafts {
    fn index(
        &mut self,
        material: Option<Arc<Material>>,
        has_colors: bool,
        addition: &Addition,
    ) -> usize {
        let &Addition { visibility, at, .. } = addition;
        let seen = [visibility.camera, visibility.reflections, visibility.shadows];
        *self.by_kind.entry((material.as_ref().map(Arc::as_ptr), has_colors, seen)).or_insert_with(
            || {
                let mesh = scene::Mesh::default();
                self.drafts.push(Draft { material, visibility, at, points: Vec::new(), mesh });
                self.drafts.len() - 1
            },
        )
    }
}

impl Builder<'_> {
    pub(super) fn add_mesh(&mut self, addition: &Addition, drafts: &mut Drafts) -> Result<()> {
        let &Addition { mesh, transform, .. } = addition;
        let turn_normal = transform.matrix3.inverse().transpose();
        let is_reversed = is_inside_out(mesh) != (transform.matrix3.determinant() < 0.0);
        // What each position last became: neighbouring faces mostly agree on all else at a corner.
        let mut last_made = vec![([u32::MAX; 4], 0); mesh.positions.len()];
        let mut destinations: FxHashMap<[u32; 3], Destination> = FxHashMap::default();
        self.allowance.work(mesh.faces.len())?;
        for face in &mesh.faces {
            let (index, colors) = match destinations.get(&face.textures) {
                Some(&known) => known,
                None => self.destination(face, addition, drafts, &mut destinations)?,
            };
            let draft = &mut drafts.drafts[index];
            let mut triangle = [0; 3];
            for corner in 0..3 {
                let texture = if colors.is_some() { face.textures[corner] } else { 0 };
                let kind = [index as u32, face.normals[corner], face.uvs[corner], texture];
                let last = &mut last_made[face.positions[corner] as usize];
                if last.0 != kind {
                    self.allowance.store::<LargestVertex>(1)?;
                    *last = (kind, draft.points.len() as u32);
                    draft.add_corner(mesh, face, corner, &transform, &turn_normal);
                    draft.mesh.colors.extend(colors.map(|colors| colors[corner]));
                }
                triangle[if is_reversed { 2 - corner } else { corner }] = last.1;
            }
            self.allowance.push(&mut draft.mesh.triangles, triangle)?;
            let refracts = |each: &Material| !each.thin && each.lets_light_through();
            if addition.is_alone && draft.material.as_deref().is_some_and(refracts) {
                triangle.reverse();
                self.allowance.push(&mut draft.mesh.triangles, triangle)?;
            }
        }
        Ok(())
    }

    /// Notes it in `known` if it holds for every face with these textures.
    fn destination(
        &mut self,
        face: &Face,
        addition: &Addition,
        drafts: &mut Drafts,
        known: &mut FxHashMap<[u32; 3], Destination>,
    ) -> Result<Destination> {
        let &Addition { mesh, look, at, .. } = addition;
        let textures =
            face.textures.map(|index| mesh.textures.get(index as usize).unwrap_or(&look.texture));
        let has_own = face.textures != ABSENT;
        if has_own && textures.into_iter().all(is_plain)
            || addition.takes_look && is_average(textures[0])
        {
            return self.colored_destination(face, textures, addition, drafts);
        }
        if !textures.iter().all(|texture| texture.is_same(textures[0])) {
            self.lack("a triangle whose corners differ in pattern", at);
        }
        let look = Look { texture: textures[0].clone(), ..look.clone() };
        let wanted = has_own || addition.takes_look;
        let material =
            wanted.then(|| self.material(&look, uv_range(mesh, &look), at)).transpose()?;
        let destination = (drafts.index(material, false, addition), None);
        if mesh.faces.len() > 1 {
            known.insert(face.textures, destination);
        }
        Ok(destination)
    }

    /// VMD blends the colours of three corners by an `average` of three gradients.
    fn colored_destination(
        &mut self,
        face: &Face,
        textures: [&Texture; 3],
        addition: &Addition,
        drafts: &mut Drafts,
    ) -> Result<Destination> {
        let &Addition { mesh, look, at, .. } = addition;
        let layers = textures.map(Texture::top);
        let points = face.positions.map(|index| mesh.positions[index as usize]);
        if let Some(pattern) = layers[0].pigment.pattern() {
            self.allowance.work(pattern.map.cost)?;
            self.warn_of(pattern.first_lack());
            if !is_linear(&layers[0].pigment, points) {
                self.lack("a pattern within a pattern", pattern.at);
            }
        }
        self.warn_of_layers(textures[0], at);
        if layers.iter().any(|layer| layer.finish != layers[0].finish) {
            self.lack("a triangle whose corners differ in finish", at);
        }
        let colors = [0, 1, 2].map(|corner| layers[corner].pigment.color_at(points[corner]));
        let (material, has_alpha) =
            self.material_under(colors, layers[0], look.interior.as_deref(), at)?;
        // POV-Ray blends what the corners show, so a clear corner's colour counts for less.
        if has_alpha
            && face.textures != ABSENT
            && colors.iter().any(|color| color.rgb != colors[0].rgb)
        {
            self.lack("a triangle whose corners differ in both colour and transmit", at);
        }
        let colors = colors.map(|color| {
            let [r, g, b] = self.not_negative(color.rgb, at);
            let alpha = if has_alpha { (1.0 - color.transmit).clamp(0.0, 1.0) } else { 1.0 };
            [r, g, b, alpha].map(|channel| channel as f32)
        });
        Ok((drafts.index(Some(material), true, addition), Some(colors)))
    }

    pub(super) fn finish_drafts(&self, drafts: Drafts) -> impl Iterator<Item = scene::Object> {
        drafts.drafts.into_iter().map(|Draft { material, visibility, at, points, mut mesh }| {
            if !mesh.normals.is_empty() {
                mesh.normals.resize(points.len(), [0.0; 3]);
            }
            if !mesh.uvs.is_empty() {
                mesh.uvs.resize(points.len(), [0.0; 2]);
            }
            let scene::Mesh { origin, positions, .. } = scene::Mesh::new(&points, Vec::new());
            let shape = scene::Shape::Mesh(Arc::new(scene::Mesh { origin, positions, ..mesh }));
            let place = Some(self.sources.place(at));
            scene::Object { material, visibility, place, ..scene::Object::new(shape) }
        })
    }
}

impl Draft {
    fn add_corner(
        &mut self,
        mesh: &Mesh,
        face: &Face,
        corner: usize,
        transform: &DAffine3,
        turn_normal: &DMat3,
    ) {
        if let Some(normal) = mesh.normals.get(face.normals[corner] as usize) {
            self.mesh.normals.resize(self.points.len(), [0.0; 3]);
            self.mesh.normals.push((*turn_normal * normal.as_dvec3()).as_vec3().into());
        }
        if let Some(&uv) = mesh.uvs.get(face.uvs[corner] as usize) {
            self.mesh.uvs.resize(self.points.len(), [0.0; 2]);
            self.mesh.uvs.push(uv.into());
        }
        let position = mesh.positions[face.positions[corner] as usize];
        self.points.push(transform.transform_point3(position).into());
    }
}

fn is_plain(texture: &Texture) -> bool {
    matches!(texture.layers(), [only] if only.pigment.pattern().is_none())
}

pub(super) fn is_average(texture: &Texture) -> bool {
    let [layer] = texture.layers() else { return false };
    layer.pigment.pattern().is_some_and(|pattern| {
        matches!(pattern.rule, Rule::Average) && pattern.map.levels > 1 && !pattern.is_uv
    })
}

/// Whether the colours of a triangle's corners give those within it.
fn is_linear(pigment: &Pigment, corners: [DVec3; 3]) -> bool {
    [[0.5, 0.3, 0.2], [0.1, 0.2, 0.7]].into_iter().all(|weights: [f64; 3]| {
        let shares = || weights.into_iter().zip(corners);
        let blended = Color::mean(shares().map(|(weight, at)| (weight, pigment.color_at(at))));
        let own = pigment.color_at(shares().map(|(weight, at)| at * weight).sum());
        own.rgb.abs_diff_eq(blended.rgb, 0.01)
    })
}

/// The corners of the box around a mesh's coordinates, if it has some and the look uses them.
pub(super) fn uv_range(mesh: &Mesh, look: &Look) -> Option<[DVec2; 2]> {
    look.texture.layers()[0].pigment.pattern().filter(|pattern| pattern.is_uv)?;
    mesh.uv_range
}

/// POV-Ray tells a ray that enters glass by counting surfaces, and the tracers by their winding.
fn is_inside_out(mesh: &Mesh) -> bool {
    let volume = |face: &Face| {
        let [a, b, c] =
            face.positions.map(|index| mesh.positions[index as usize] - mesh.bounds.center());
        a.dot(b.cross(c))
    };
    mesh.faces.len() >= 4 && mesh.faces.iter().map(volume).sum::<f64>() < 0.0
}
