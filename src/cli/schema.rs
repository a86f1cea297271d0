//! `whitted schema`.

use super::CommandResult;
use super::console::print;

pub(super) fn run() -> CommandResult {
    Ok(print(crate::Document::schema())?)
}
