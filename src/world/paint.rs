//! Patterns that are more than two colours.

use std::sync::Arc;

use super::{Cache, Pyramid, TexelCode};
use crate::scene::{ColorStop, Pattern, PatternKind, ProjectedImage};

/// What gives a colour to each point of a pattern's space.
pub(crate) enum Paint {
    Ramp(PatternKind, Arc<[ColorStop]>),
    /// Only the finest level is read.
    Image(Arc<ProjectedImage>, Arc<Pyramid>),
}

impl Paint {
    pub(super) fn new(pattern: &Pattern, cache: &mut Cache) -> Self {
        if let Some(projected) = &pattern.image {
            let code = if projected.srgb { TexelCode::Srgb } else { TexelCode::Linear };
            return Self::Image(projected.clone(), cache.bitmap(&projected.image, code));
        }
        let [first, second] = pattern.colors;
        let ends = || Arc::from([ColorStop::new(0.0, first), ColorStop::new(1.0, second)]);
        Self::Ramp(pattern.kind, pattern.ramp.clone().unwrap_or_else(ends))
    }
}
