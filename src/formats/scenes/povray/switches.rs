//! What POV-Ray's command line tells the reader.

use std::path::PathBuf;

use crate::formats::common::text::{parse_number, quoted};
use crate::limits::PROGRAM_STEPS;
use crate::{Error, Result};

/// What a scene may ask about its animation. Each is 0 unless a switch of its name sets it.
pub(crate) const CLOCK_WORDS: [&str; 8] = [
    "clock",
    "clock_delta",
    "clock_on",
    "final_clock",
    "final_frame",
    "frame_number",
    "initial_clock",
    "initial_frame",
];

#[derive(Debug)]
pub(crate) struct Switches {
    pub size: Option<[u32; 2]>,
    /// Searched before the scene's own folder.
    pub library_paths: Vec<PathBuf>,
    pub header: Option<String>,
    pub declares: Vec<(String, f64)>,
    /// In the order of [`CLOCK_WORDS`].
    pub clock: [f64; 8],
    pub version: Option<f64>,
    /// From 0 to 11; below 9 effects are left out.
    pub quality: u8,
    pub antialias: bool,
    pub alpha: bool,
    pub step_limit: u64,
    /// The power of the file's encoding. `None` is sRGB.
    pub file_gamma: Option<f64>,
}

impl Switches {
    pub const USUAL_SIZE: [u32; 2] = [800, 600];

    pub fn new(pairs: &[(String, String)], size: Option<[u32; 2]>) -> Result<Self> {
        let mut switches = Self {
            size,
            library_paths: Vec::new(),
            header: None,
            declares: Vec::new(),
            clock: [0.0; 8],
            version: None,
            quality: 9,
            antialias: true,
            alpha: false,
            step_limit: PROGRAM_STEPS,
            file_gamma: None,
        };
        for (name, value) in pairs {
            let set = switches.set(&name.to_ascii_lowercase(), value);
            set.map_err(|cause| Error::input(format!("the switch {}: {cause}", quoted(name))))?;
        }
        Ok(switches)
    }

    fn set(&mut self, name: &str, value: &str) -> std::result::Result<(), String> {
        match name {
            "library_path" => self.library_paths.push(value.into()),
            "include_header" => self.header = Some(value.into()),
            "declare" => {
                let (name, number) = value.split_once('=').ok_or("expected NAME=NUMBER")?;
                self.declares.push((name.trim().into(), parse_number(number.trim())?));
            }
            "version" => self.version = Some(parse_number(value)?),
            "quality" => self.quality = parse_number(value)? as u8,
            "antialias" => self.antialias = parse_number(value)? != 0.0,
            "output_alpha" => self.alpha = parse_number(value)? != 0.0,
            "step_limit" => self.step_limit = parse_number(value)? as u64,
            "file_gamma" => self.file_gamma = Some(parse_number(value)?),
            _ => {
                let index = CLOCK_WORDS.iter().position(|&word| word == name);
                self.clock[index.ok_or("a POV-Ray scene takes no such switch")?] =
                    parse_number(value)?;
            }
        }
        Ok(())
    }
}
