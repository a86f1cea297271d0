//! `whitted completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::console::print_bytes;
use super::{Cli, CommandResult};

/// Print a script that completes whitted's arguments in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  whitted completions bash > ~/.local/share/bash-completion/completions/whitted
  whitted completions fish > ~/.config/fish/completions/whitted.fish")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "whitted", &mut script);
    Ok(print_bytes(&script)?)
}
