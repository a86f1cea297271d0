//! Options that several commands share, and the parsing of their values.

mod device;
mod scene;
mod staging;
pub(super) mod values;

pub(super) use device::{BackendArg, DeviceArgs};
pub(super) use scene::SceneArgs;
