//! What the readers share: text, numbers, side files, images, and the limit on unpacking.

pub(crate) mod context;
pub(crate) mod exposure;
pub(crate) mod image_budget;
pub(crate) mod images;
mod side_files;
pub(crate) mod text;
pub(crate) mod words;
