//! The record of a material's layers, which `shaders/layers.wgsl` reads.

use glam::{DVec3, DVec4};

use super::heap::{Cell, floats};
use crate::gpu::codes::LAYER_RECORD_CELLS;
use crate::scene::Layers;
use crate::world::Finish;

/// `None` if the finish has neither layers nor dispersion.
pub(super) fn record(finish: &Finish) -> Option<[Cell; LAYER_RECORD_CELLS as usize]> {
    let plain = (finish.dispersion() > 0.0).then(Layers::default);
    let Layers { coat, sheen, reflectance, iridescence, anisotropy, translucency, .. } =
        finish.layers().or(plain.as_ref())?;
    let [thinnest, thickest] = iridescence.thickness;
    let (sin, cos) = anisotropy.rotation.to_radians().sin_cos();
    let cells = [
        DVec4::new(coat.strength, coat.roughness, 0.0, finish.dispersion()),
        DVec3::from(sheen.color).extend(sheen.roughness),
        DVec3::from(reflectance.color).extend(reflectance.strength),
        DVec4::new(iridescence.strength, iridescence.ior, thinnest, thickest),
        DVec4::new(cos, sin, anisotropy.strength, 0.0),
        DVec3::from(translucency.color).extend(translucency.strength),
    ];
    Some(cells.map(|cell| floats(cell.as_vec4())))
}
