//! A GPU ray tracer that turns a scene or a 3D model into a picture.
//!
//! ```no_run
//! use whitted::{DeviceOptions, Renderer};
//!
//! let mut scene = whitted::load("teapot.obj")?; // a bare model is framed and lit
//! scene.image.transparent = true;
//!
//! let mut renderer = Renderer::new(&DeviceOptions::default())?; // the best GPU, else the CPU
//! renderer.render(&scene)?.film.save("teapot.png")?;
//! # Ok::<(), whitted::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read a scene or a model | [`load`], or [`Document`] for options, warnings and frames |
//! | Build a scene in code | [`Scene`] and the rest of [`scene`] |
//! | Render | [`Renderer`]; keep one for many pictures |
//! | Read, encode or save the pixels | [`Film`] |
//! | Write animations, merge regions, compare pictures | [`film`] |
//! | See why a pixel has its colour | [`RayTree`] |
//!
//! The library prints nothing. Bad input is an [`Error`], and warnings are in
//! [`Document::warnings`] and [`Rendering::warnings`].
//!
//! # Features
//!
//! - `cli` (default): the `whitted` command. Without it, no terminal crates are built.
//! - `static-dxc`: on Windows, links the DXC shader compiler in place of FXC. The build
//!   downloads it.

mod bvh;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(
    unreachable_patterns,
    clippy::field_reassign_with_default,
    reason = "it is written as from outside the crate, where `non_exhaustive` holds"
)]
pub mod cli;
mod cpu;
mod document;
mod error;
pub mod film;
#[cfg(test)]
mod fixtures;
mod formats;
mod gpu;
pub mod limits;
mod mesh;
mod renderer;
pub mod scene;
mod srgb;
mod stage;
mod world;

pub use bvh::Bvh;
pub use document::{BoundingBox, Document, LoadOptions, Summary, load};
pub use error::{Error, ErrorKind, Place, Result};
pub use film::{Film, Pass, RayCounts, Region, Work};
pub use formats::common::assets::Assets;
pub use gpu::{Adapter, Backend, BytesMoved, ShaderLanguage, adapters, why_no_gpu};
pub use renderer::{
    DeviceChoice, DeviceInfo, DeviceKind, DeviceOptions, Progress, RayTree, RenderOptions,
    Renderer, Rendering, Shader, ShaderKernel, Stats, Timings,
};
pub use scene::Scene;
pub use scene::preset::MaterialPreset;
pub use srgb::parse_color;
pub use stage::{Axis, CameraChoice, LightChoice, Staging};
