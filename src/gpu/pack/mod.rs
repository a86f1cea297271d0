//! A world in the shader's formats, and on the device.

mod appearance;
mod classic;
mod heap;
mod layers;
mod node;
mod pages;
mod paint;
mod records;
mod tables;
mod upload;

pub(super) use pages::Paging;
pub(super) use tables::form_code;
pub(crate) use upload::Uploaded;
pub(super) use upload::{Resident, paging};
