//! Files into scenes.

mod context;
mod model;
