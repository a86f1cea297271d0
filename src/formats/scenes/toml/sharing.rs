//! Fewer materials for a generated file that writes one into each of its many shapes.
//!
//! A [`Material`] takes a kilobyte, which is more than all else of a sphere.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::scene::{Bulk, Color, Material, Shape};

/// So many inline materials are left as they are written, and so many colours are remembered.
const FEW: usize = 4096;
/// Each costs a comparison for every shape.
const MOST_WHITES: usize = 16;

#[derive(Default)]
pub(super) struct Sharer {
    seen: usize,
    by_diffuse: FxHashMap<[u64; 3], Arc<Material>>,
    /// For shapes that carry their colour themselves.
    whites: Vec<Arc<Material>>,
}

impl Sharer {
    /// Swaps the material for an equal one. Failing that, a shape that is in no group or boolean
    /// may become a bulk of one, and keep the colour there.
    pub fn share(&mut self, material: &mut Arc<Material>, lone_shape: Option<&mut Shape>) {
        self.seen += 1;
        if self.seen <= FEW {
            return;
        }
        let (diffuse, has_room) = (material.diffuse, self.by_diffuse.len() < FEW);
        match self.by_diffuse.get(&diffuse.map(f64::to_bits)) {
            Some(known) if known == material => *material = known.clone(),
            None if has_room => {
                _ = self.by_diffuse.insert(diffuse.map(f64::to_bits), material.clone())
            }
            _ => {
                // A pattern replaces the diffuse colour, but would be multiplied by a bulk's.
                if let Some(shape) = lone_shape.filter(|_| material.pattern.is_none())
                    && let Some(bulk) = as_bulk(shape, diffuse)
                    && let Some(white) = self.white(material)
                {
                    (*shape, *material) = (Shape::Bulk(bulk.into()), white);
                }
            }
        }
    }

    fn white(&mut self, material: &Material) -> Option<Arc<Material>> {
        let white = Material { diffuse: [1.0; 3], ..material.clone() };
        if let Some(known) = self.whites.iter().find(|known| ***known == white) {
            return Some(known.clone());
        }
        (self.whites.len() < MOST_WHITES).then(|| {
            let white = Arc::new(white);
            self.whites.push(white.clone());
            white
        })
    }
}

fn as_bulk(shape: &Shape, color: Color) -> Option<Bulk> {
    let bulk = match *shape {
        Shape::Sphere { center, radius } => Bulk::spheres(vec![center], vec![radius]),
        Shape::Cone { base, top, base_radius, top_radius, open } if base_radius == top_radius => {
            Bulk { open, ..Bulk::cylinders(vec![base], vec![top], vec![base_radius]) }
        }
        _ => return None,
    };
    Some(Bulk { colors: vec![color.map(|share| share as f32)], ..bulk })
}
