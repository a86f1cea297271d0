//! `whitted schema`.

use super::Outcome;
use super::console::{json, print};

pub(super) fn run() -> Outcome {
    Ok(print(json(&crate::formats::scenes::toml::schema())?)?)
}
