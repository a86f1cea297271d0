//! What tells the parts of one render from those of another.
//!
//! It covers the bytes that were read and the options that change pixels. Paths, times, the
//! machine, the device and the compiler leave no mark on it.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::args::{Args, PASSES};
use crate::cli::options::values::word_for;
use crate::cli::{input, io_error};
use crate::{Result, Scene};

/// The contents of standard input, if it was read, and of the files, in order.
pub(super) fn of_files(files: &[PathBuf]) -> Result<String> {
    let digest = |path: &PathBuf| {
        let mut hasher = Hasher(Xxh3::new());
        File::open(path)
            .and_then(|mut file| io::copy(&mut file, &mut hasher))
            .map_err(|cause| io_error("read it", path, cause))?;
        Ok(format!("{:032x}", hasher.0.digest128()))
    };
    let piped = input::stdin_hash().map(|hash| Ok(format!("{hash:032x}")));
    piped.into_iter().chain(files.iter().map(digest)).collect()
}

/// The version counts, since two versions may shade differently.
pub(super) fn of_render(contents: &str, args: &Args, scene: &Scene, frame: Option<u32>) -> String {
    let description = serde_json::json!([
        env!("CARGO_PKG_VERSION"),
        contents,
        args.scene.describe(scene),
        word_for(PASSES, &args.pass),
        frame,
    ]);
    format!("{:032x}", xxh3_128(description.to_string().as_bytes()))
}

struct Hasher(Xxh3);

impl io::Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
