//! `whitted schema`.

use super::CommandResult;
use super::console::{json, print};

pub(super) fn run() -> CommandResult {
    Ok(print(json(&crate::formats::scenes::toml::schema())?)?)
}
