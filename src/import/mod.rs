//! Files into scenes.

mod context;
mod model;
pub(crate) mod stage;
