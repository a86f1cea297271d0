//! A GPU ray tracer that turns a scene or a 3D model into a picture.

mod error;
mod film;
mod import;
mod limits;
pub mod scene;

pub use error::{Error, ErrorKind, Place, Result};
pub use film::{Film, Pass, RayCounts, Region};
pub use import::stage::{Axis, CameraChoice, LightChoice, MaterialPreset, Staging};
pub use scene::Scene;
