//! Fewer materials for a generated file that writes one into each of its many shapes.
//!
//! A [`Material`] takes a kilobyte, which is more than all else of a sphere.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::scene::Material;

/// So many inline materials are left as they are written, and so many colours are remembered.
const FEW: usize = 4096;
/// Each costs a comparison for every shape.
const MOST_WHITES: usize = 16;

#[derive(Default)]
pub(super) struct Sharer {
    seen: usize,
    by_diffuse: FxHashMap<[u64; 3], Arc<Material>>,
    /// For objects with a tint.
    whites: Vec<Arc<Material>>,
}

impl Sharer {
    /// Swaps the material for an equal one. Failing that, if the object `takes_tint`, it may swap
    /// it for a white one, and return the colour.
    pub fn share(&mut self, material: &mut Arc<Material>, takes_tint: bool) -> Option<[f32; 3]> {
        self.seen += 1;
        if self.seen <= FEW {
            return None;
        }
        let (diffuse, has_room) = (material.diffuse, self.by_diffuse.len() < FEW);
        let key = diffuse.map(f64::to_bits);
        match self.by_diffuse.get(&key) {
            Some(known) if known == material => *material = known.clone(),
            None if has_room => _ = self.by_diffuse.insert(key, material.clone()),
            // A pattern replaces the diffuse colour, but would be multiplied by a tint.
            _ if takes_tint && material.pattern.is_none() => {
                *material = self.white(material)?;
                return Some(diffuse.map(|share| share as f32));
            }
            _ => {}
        }
        None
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
