//! `whitted man`: one page for all commands, made from the same text as `--help`.

use std::io::{self, Write};
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::console::{STDOUT, print_bytes};
use super::{Cli, CommandResult, io_error};

pub(super) fn run() -> CommandResult {
    let page = page().map_err(|cause| io_error("write it", Path::new(STDOUT), cause))?;
    Ok(print_bytes(&page)?)
}

fn page() -> io::Result<Vec<u8>> {
    let mut whitted = Cli::command().disable_help_subcommand(true);
    whitted.build();
    let mut page = Vec::new();
    let man = Man::new(whitted.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    Roff::new().control("SH", ["DESCRIPTION"]).to_writer(&mut page)?;
    describe(&whitted, &mut page)?;
    for command in whitted.get_subcommands() {
        let title = format!("WHITTED {}", command.get_name().to_uppercase());
        Roff::new().control("SH", [title.as_str()]).to_writer(&mut page)?;
        describe(command, &mut page)?;
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        // A command's sections become subsections of its own.
        page.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    Ok(page)
}

/// What the command is for, and its examples with their lines kept.
fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let mut roff = Roff::new();
    if let Some(about) = command.get_about() {
        roff.text([roman(format!("{about}."))]);
    }
    if let Some(examples) = command.get_after_help() {
        roff.control("PP", []).control("nf", []);
        roff.text([roman(examples.to_string())]).control("fi", []);
    }
    roff.to_writer(page)
}
