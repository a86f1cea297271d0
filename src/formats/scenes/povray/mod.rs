//! POV-Ray's scene description language.
//!
//! The `tokenizer` cuts text into tokens, the `evaluator` runs those into a `description`, and the
//! `builder` makes a [`Scene`] of that.

mod allowance;
mod builder;
mod description;
mod evaluator;
mod library;
mod sources;
mod switches;
#[cfg(test)]
mod tests;
mod tokenizer;

use std::path::Path;

use self::allowance::Allowance;
use self::sources::Sources;
use self::switches::Switches;
use crate::formats::common::context::Context;
use crate::{Result, Scene};

pub(crate) fn read(path: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Scene> {
    let switches = Switches::new(&context.switches, context.size)?;
    let allowance = &mut Allowance::new(switches.step_limit);
    let mut sources = Sources::default();
    let description = evaluator::run(path, bytes, &switches, &mut sources, allowance, context)?;
    builder::build(&description, &switches, &sources, allowance, context)
}
