//! Which layers, tangents and second coordinates a world needs.

use crate::scene::{Layers, Mesh, Reflectance};
use crate::world::{Slot, Source, World};

pub(super) struct Layering {
    pub any: bool,
    pub coat: bool,
    translucency: bool,
    dispersion: bool,
    /// The value of each of their overrides.
    pub switches: [(&'static str, bool); 10],
}

impl Layering {
    pub fn of(world: &World) -> Self {
        let layer =
            |test: fn(&Layers) -> bool| world.finishes.iter().any(|f| f.layers().is_some_and(test));
        let mesh = |test: fn(&Mesh) -> bool| {
            world
                .parts
                .iter()
                .any(|part| matches!(&part.source, Source::Mesh { mesh, .. } if test(mesh)))
        };
        let maps = || world.finishes.iter().flat_map(|finish| &finish.maps);
        let (any, coat) = (layer(|_| true), layer(|it| it.coat.strength > 0.0));
        let translucency = layer(|it| it.translucency.strength > 0.0);
        let anisotropy = layer(|it| it.anisotropy.strength > 0.0);
        let dispersion = world.finishes.iter().any(|finish| finish.dispersion() > 0.0);
        let tilts =
            anisotropy || maps().any(|map| matches!(map.slot, Slot::Normal | Slot::CoatNormal));
        let switches = [
            ("LAYERED", any),
            ("COAT", coat),
            ("SHEEN", layer(|it| it.sheen.color != [0.0; 3])),
            ("REFLECTANCE", layer(|it| it.reflectance != Reflectance::default())),
            ("IRIDESCENCE", layer(|it| it.iridescence.strength > 0.0)),
            ("ANISOTROPY", anisotropy),
            ("TRANSLUCENCY", translucency),
            ("DISPERSION", dispersion),
            ("TANGENTS", tilts && mesh(|it| !it.tangents.is_empty())),
            (
                "SECOND_UVS",
                maps().any(|map| map.texture.uv_set == 1) && mesh(|it| !it.second_uvs.is_empty()),
            ),
        ];
        Self { any, coat, translucency, dispersion, switches }
    }

    /// The most rays that layers leave waiting, if hits at this many levels spawn any.
    pub fn waiting(&self, levels: u32, bounces: bool) -> u32 {
        // A ray is split into colours once at most, and then spawns six rays in place of two.
        (u32::from(self.coat) + u32::from(self.translucency && bounces)) * levels
            + 4 * u32::from(self.dispersion)
    }
}
