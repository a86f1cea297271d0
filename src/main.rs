//! The `whitted` command.
//!
//! Its code is in the library, so that other programs can run it, but may use only the public API.
//! To hold it to that, clippy compiles it here too, where `crate::` leads to nothing else.

#[cfg(clippy)]
mod cli;
#[cfg(clippy)]
use whitted::*;

#[cfg(not(clippy))]
use whitted::cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
