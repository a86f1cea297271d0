//! Bytes into a scene, one folder a format.

#[cfg(test)]
mod fixtures;
pub(crate) mod nff;
pub(crate) mod povray;
pub(crate) mod tachyon;
pub(crate) mod toml;
