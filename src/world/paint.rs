//! Patterns that are more than two colours.

use std::sync::Arc;

use super::{Cache, FAR, Pyramid, TexelCode};
use crate::scene::{ColorStop, ImageProjection, Pattern, PatternKind, ProjectedImage};

/// What gives a colour to each point of a pattern's space.
pub(crate) enum Paint {
    Ramp(PatternKind, Arc<[ColorStop]>),
    Image {
        projected: Arc<ProjectedImage>,
        levels: Arc<Pyramid>,
        /// The level that is read, for each unit of a beam's width.
        blur: f64,
    },
}

impl Paint {
    /// Beams widen by `spread` for each unit of length in the scene.
    pub(super) fn new(pattern: &Pattern, spread: f64, cache: &mut Cache) -> Self {
        if let Some(projected) = &pattern.image {
            let code = if projected.srgb { TexelCode::Srgb } else { TexelCode::Linear };
            let levels = cache.bitmap(&projected.image, code);
            let blurs = spread > 0.0 && projected.projection != ImageProjection::Volume;
            let blur = projected.blur * (levels.levels.len() - 1) as f64 / spread;
            let blur = if blurs { blur.min(FAR) } else { 0.0 };
            return Self::Image { projected: projected.clone(), levels, blur };
        }
        let [first, second] = pattern.colors;
        let ends = || Arc::from([ColorStop::new(0.0, first), ColorStop::new(1.0, second)]);
        Self::Ramp(pattern.kind, pattern.ramp.clone().unwrap_or_else(ends))
    }
}
