//! A GPU ray tracer that turns a scene or a 3D model into a picture.

mod bvh;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cpu;
mod error;
mod film;
mod gpu;
mod import;
mod limits;
mod renderer;
pub mod scene;
mod srgb;
mod world;

pub use bvh::Bvh;
pub use error::{Error, ErrorKind, Place, Result};
pub use film::{Film, Pass, RayCounts, Region, Work};
pub use gpu::{Adapter, Backend, adapters};
pub use import::stage::{Axis, CameraChoice, LightChoice, MaterialPreset, Staging};
pub use import::{BoundingBox, Document, LoadOptions, Summary, load};
pub use renderer::{
    DeviceChoice, DeviceInfo, DeviceKind, DeviceOptions, Progress, RayTree, RenderOptions,
    Renderer, Rendering, Stats, Timings,
};
pub use scene::Scene;
