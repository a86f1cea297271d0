//! What the readers share: text, numbers, side files, images, and the limit on unpacking.

pub(crate) mod assets;
pub(crate) mod budget;
pub(crate) mod context;
pub(crate) mod exposure;
pub(crate) mod files;
pub(crate) mod image_cache;
pub(crate) mod images;
pub(crate) mod location;
pub(crate) mod memory;
pub(crate) mod names;
mod side_files;
pub(crate) mod text;
pub(crate) mod unpack;
pub(crate) mod variants;
pub(crate) mod words;
