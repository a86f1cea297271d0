//! Collects the shapes as they are read. They become objects at the end, when the shader is known.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::batch::{Batch, Kind, Vertex};
use super::shader::{Mode, Shader};
use super::textures::{Paint, Textures};
use crate::formats::common::text::Text;
use crate::scene::{Material, Object, Shape};

/// Up to this many shapes are objects of their own, which know their lines. Further spheres and
/// cylinders go into batches, as all triangles do.
const SINGLES: usize = 4096;

/// Where a shape is in the file.
#[derive(Clone, Copy, Default)]
struct Origin {
    offset: usize,
    /// Its place in [`Objects::clips`].
    clip: Option<usize>,
}

#[derive(Default)]
pub(super) struct Objects {
    singles: Vec<(Shape, Paint, Origin)>,
    /// Each with its finish, and the origin of its first shape.
    batches: Vec<(Batch, Kind, usize, Origin)>,
    numbers: FxHashMap<(Kind, usize, Option<usize>), usize>,
    /// Polyhedra, with the offsets of their groups.
    clips: Vec<(Shape, usize)>,
    current: Origin,
    /// The sum of a point of each shape that is not endless, and their number.
    middle: (DVec3, f64),
}

impl Objects {
    /// The shapes that follow are those of the statement at this offset.
    pub fn move_to(&mut self, offset: usize) {
        self.current.offset = offset;
    }

    /// The shapes that follow are cut by these planes alone.
    pub fn clip_by(&mut self, planes: Vec<[f64; 4]>) {
        self.current.clip = (!planes.is_empty()).then(|| {
            self.clips.push((Shape::Polyhedron(planes), self.current.offset));
            self.clips.len() - 1
        });
    }

    /// A point amid the shapes.
    pub fn subject(&self) -> DVec3 {
        self.middle.0 / self.middle.1.max(1.0)
    }

    pub fn count_in(&mut self, point: DVec3) {
        self.middle = (self.middle.0 + point, self.middle.1 + 1.0);
    }

    pub fn add(&mut self, shape: Shape, paint: Paint) {
        self.singles.push((shape, paint, self.current));
    }

    pub fn add_sphere(&mut self, center: DVec3, radius: f64, paint: Paint) {
        self.count_in(center);
        if self.singles.len() < SINGLES {
            return self.add(Shape::sphere(center.into(), radius), paint);
        }
        self.batch(Kind::Spheres, paint).add_solid(center, None, radius, paint.color);
    }

    pub fn add_tube(&mut self, base: DVec3, top: DVec3, radius: f64, paint: Paint) {
        self.count_in(base);
        if self.singles.len() < SINGLES {
            return self.add(Shape::tube(base.into(), top.into(), radius, radius), paint);
        }
        self.batch(Kind::Tubes, paint).add_solid(base, Some(top), radius, paint.color);
    }

    pub fn add_triangle(&mut self, corners: [Vertex; 3], paint: Paint) {
        self.count_in(corners[0].position);
        let is_smooth = corners[0].normal.is_some();
        let kind = if is_smooth { Kind::SmoothTriangles } else { Kind::FlatTriangles };
        let batch = self.batch(kind, paint);
        let triangle = corners.map(|corner| batch.add_vertex(corner));
        batch.triangles.push(triangle);
    }

    pub fn batch(&mut self, kind: Kind, paint: Paint) -> &mut Batch {
        let key = (kind, paint.finish, self.current.clip);
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.batches.push((Batch::default(), kind, paint.finish, self.current));
            self.batches.len() - 1
        });
        &mut self.batches[number].0
    }

    pub fn finish(self, text: &Text, textures: &Textures, shader: &Shader) -> Vec<Object> {
        let batches = self.batches.into_iter().filter_map(|(batch, kind, finish, origin)| {
            let (shape, color) = batch.into_shape(kind, shader.mode != Mode::Lowest)?;
            Some((shape, Paint { finish, color }, origin))
        });
        let placed =
            |shape, offset| Object { place: Some(text.place(offset)), ..Object::new(shape) };
        let mut materials = FxHashMap::<_, Arc<Material>>::default();
        let (mut objects, mut clipped) = (Vec::new(), vec![Vec::new(); self.clips.len()]);
        for (shape, paint, origin) in self.singles.into_iter().chain(batches) {
            let finish = &textures.finishes[paint.finish];
            let material =
                materials.entry((paint.finish, paint.color.map(f64::to_bits))).or_insert_with(
                    || finish.material(paint.color, &textures.patterns.list, shader).into(),
                );
            let mut object = placed(shape, origin.offset).with_material(material.clone());
            object.visibility.shadows = finish.casts_shadows(shader);
            origin.clip.map_or(&mut objects, |clip| &mut clipped[clip]).push(object);
        }
        for ((planes, offset), members) in self.clips.into_iter().zip(clipped) {
            if !members.is_empty() {
                let clip = Some(Arc::new(placed(planes, offset)));
                objects.push(Object { clip, ..placed(Shape::group(members), offset) });
            }
        }
        objects
    }
}
