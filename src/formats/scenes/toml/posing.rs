//! The objects of a scene file at any frame. What does not change is shared between frames.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::steps::Path;
use crate::Result;
use crate::formats::common::exposure::Exposure;
use crate::formats::models::ModelFile;
use crate::scene::{Mesh, Object, PointCloud, Shape};

/// An object, and how it changes.
pub(super) struct Actor {
    /// As it is at the first frame.
    pub object: Object,
    /// Set if the transform has keyframes.
    pub path: Option<Box<Path>>,
    /// Set if what is inside the shape changes.
    pub inside: Option<Inside>,
}

pub(super) enum Inside {
    /// Of a group or a boolean.
    Members(Arc<[Actor]>),
    /// An animated model, without its own materials if `bare`.
    Playing { model: Arc<ModelFile>, bare: bool },
}

impl Actor {
    pub fn changes(&self) -> bool {
        self.path.is_some() || self.inside.is_some()
    }
}

/// Poses actors for one frame. What is placed many times is posed once.
pub(super) struct Poser {
    frames_per_second: f64,
    /// By the address of the members or the model, whether they are blurred, and whether bare.
    posed: FxHashMap<(*const (), bool, bool), Arc<[Object]>>,
}

impl Poser {
    pub fn new(frames_per_second: f64) -> Self {
        Self { frames_per_second, posed: FxHashMap::default() }
    }

    pub fn objects(&mut self, actors: &[Actor], exposure: Exposure) -> Result<Vec<Object>> {
        actors.iter().map(|actor| self.object(actor, exposure)).collect()
    }

    fn object(&mut self, actor: &Actor, exposure: Exposure) -> Result<Object> {
        let mut object = actor.object.clone();
        if let Some(path) = &actor.path {
            object.transform = path.transform(exposure, 0.0);
            object.motion = path.motion_keys(exposure);
        }
        match (&actor.inside, &mut object.shape) {
            (Some(inside), Shape::Group(members)) => *members = self.inside(inside, exposure)?,
            // Members of a boolean cannot move while the shutter is open.
            (Some(inside), Shape::Boolean(_, members)) => {
                *members = self.inside(inside, Exposure { shutter: 0.0, ..exposure })?;
            }
            _ => {}
        }
        Ok(object)
    }

    fn inside(&mut self, inside: &Inside, exposure: Exposure) -> Result<Arc<[Object]>> {
        let blurred = exposure.shutter > 0.0;
        let key = match inside {
            Inside::Members(actors) => (actors.as_ptr().cast(), blurred, false),
            Inside::Playing { model, bare } => (Arc::as_ptr(model).cast(), blurred, *bare),
        };
        if let Some(objects) = self.posed.get(&key) {
            return Ok(objects.clone());
        }
        let objects: Arc<[Object]> = match inside {
            Inside::Members(actors) => self.objects(actors, exposure)?.into(),
            Inside::Playing { model, bare } => {
                let objects = model.at(exposure, self.frames_per_second)?.objects;
                if *bare { Stripper::default().objects(&objects) } else { objects.into() }
            }
        };
        self.posed.insert(key, objects.clone());
        Ok(objects)
    }
}

/// Takes the materials and vertex colours off a model, so that it takes an enclosing material.
#[derive(Default)]
pub(super) struct Stripper {
    /// By the address of what was stripped, so that what was shared stays shared.
    stripped: FxHashMap<*const (), Shape>,
}

impl Stripper {
    pub fn objects(&mut self, objects: &[Object]) -> Arc<[Object]> {
        let bare = |object: &Object| Object {
            shape: self.shape(&object.shape),
            material: None,
            ..object.clone()
        };
        objects.iter().map(bare).collect()
    }

    fn shape(&mut self, shape: &Shape) -> Shape {
        let key = match shape {
            Shape::Group(members) => members.as_ptr().cast(),
            Shape::Mesh(mesh) if !mesh.colors.is_empty() => Arc::as_ptr(mesh).cast(),
            Shape::Points(cloud) if !cloud.colors.is_empty() => Arc::as_ptr(cloud).cast(),
            _ => return shape.clone(),
        };
        if let Some(known) = self.stripped.get(&key) {
            return known.clone();
        }
        let bare = match shape {
            Shape::Group(members) => Shape::Group(self.objects(members)),
            Shape::Mesh(mesh) => {
                Shape::Mesh(Arc::new(Mesh { colors: Vec::new(), ..Mesh::clone(mesh) }))
            }
            Shape::Points(cloud) => Shape::Points(Arc::new(PointCloud {
                colors: Vec::new(),
                ..PointCloud::clone(cloud)
            })),
            other => other.clone(),
        };
        self.stripped.insert(key, bare.clone());
        bare
    }
}
