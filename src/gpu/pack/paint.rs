//! The records of ramps and projected images.
//!
//! | Record | Cells |
//! |---|---|
//! | Ramp | `PATTERN_`, address of its stops, their count |
//! | Stop | colour, position; filter, transmit |
//! | Image | `PATTERN_NONE`, address of its placing, address of its levels, `PROJECTION_` and `PAINT_` bits |
//! | Placing | tiles, offset; blur, the last level |

use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::heap::{Cell, Heap, floats};
use crate::gpu::codes::*;
use crate::scene::{ImageProjection, PatternKind};
use crate::world::{Paint, Pyramid};

pub(super) fn pattern_code(kind: PatternKind) -> u32 {
    match kind {
        PatternKind::Checker => PATTERN_CHECKER,
        PatternKind::Stripes => PATTERN_STRIPES,
        PatternKind::Gradient => PATTERN_GRADIENT,
        PatternKind::Sawtooth => PATTERN_SAWTOOTH,
        PatternKind::Marble => PATTERN_MARBLE,
        PatternKind::Wood => PATTERN_WOOD,
        PatternKind::Noise => PATTERN_NOISE,
    }
}

/// Writes what the record refers to. `levels` gives the address of an image's table of levels.
pub(super) fn record(
    paint: &Paint,
    heap: &mut Heap,
    levels: impl FnOnce(&Arc<Pyramid>, &mut Heap) -> u32,
) -> Cell {
    match paint {
        Paint::Ramp(kind, stops) => {
            let cells = stops.iter().flat_map(|stop| {
                let clear = DVec4::new(stop.filter, stop.transmit, 0.0, 0.0);
                [DVec3::from(stop.color).extend(stop.position), clear]
            });
            let address = heap.add(cells.map(|cell| floats(cell.as_vec4())));
            [pattern_code(*kind), address, stops.len() as u32, 0]
        }
        Paint::Image { projected, levels: pyramid, blur } => {
            let projection = match projected.projection {
                ImageProjection::Planar => PROJECTION_PLANAR,
                ImageProjection::Volume => PROJECTION_VOLUME,
                ImageProjection::Cylindrical => PROJECTION_CYLINDRICAL,
                ImageProjection::Spherical => PROJECTION_SPHERICAL,
            };
            let bits = flags([
                (PAINT_SRGB, projected.srgb),
                (PAINT_NEAREST, projected.nearest),
                (PAINT_EDGE_TO_EDGE, projected.edge_to_edge),
                (PAINT_ONCE, projected.once),
            ]);
            let ([across, up], [right, lift]) = (projected.tiles, projected.offset);
            let placing =
                [[across, up, right, lift], [*blur, (pyramid.levels.len() - 1) as f64, 0.0, 0.0]];
            let placing = heap.add(placing.map(|cell| floats(DVec4::from(cell).as_vec4())));
            let word = projection | bits | projected.layers << PAINT_LAYERS_SHIFT;
            [PATTERN_NONE, placing, levels(pyramid, heap), word]
        }
    }
}
