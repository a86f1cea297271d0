//! Opening an input, which may be standard input.

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::OnceLock;

use clap::builder::PossibleValuesParser;
use xxhash_rust::xxh3::xxh3_128;

use super::{input_error, io_error};
use crate::{Document, LoadOptions, Result};

/// How standard input is named in messages. Its side files are then in the current folder.
const STDIN: &str = "standard input";

/// Standard input cannot be read again, so its hash is kept for the fingerprint of a region.
static STDIN_HASH: OnceLock<u128> = OnceLock::new();

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-" || path == Path::new("/dev/stdin")
}

/// `None` unless standard input has been read.
pub(super) fn stdin_hash() -> Option<u128> {
    STDIN_HASH.get().copied()
}

/// The values of `--input-format`.
pub(super) fn formats() -> PossibleValuesParser {
    PossibleValuesParser::new(Document::extensions())
}

pub(super) fn open(input: &Path, options: &LoadOptions) -> Result<Document> {
    if !is_stdin(input) {
        return Document::open(input, options);
    }
    if io::stdin().is_terminal() {
        return Err(input_error("it is a terminal; pipe or redirect a file into it")
            .in_file(STDIN.as_ref()));
    }
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|cause| io_error("read it", STDIN.as_ref(), cause))?;
    STDIN_HASH.get_or_init(|| xxh3_128(&bytes));
    Document::from_bytes(STDIN, bytes, options)
}
