//! What the options come to. Each has an INI key, and the last to set one wins.

use std::path::{Path, PathBuf};

use super::super::input_error;
use super::frames::Animation;
use crate::{Region, Result};

/// Keys of what is never done here, such as a window, or that change only how POV-Ray works.
const IDLE: &str = "antialias_depth antialias_gamma append_file bounding bounding_method \
    bounding_threshold bsp_baseaccesscost bsp_childaccesscost bsp_isectcost bsp_maxdepth \
    bsp_misschance buffer_output buffer_size compression continue_trace create_continue_trace_log \
    display display_gamma dither_method draw_vistas fatal_console fatal_error_return \
    high_reproducibility jitter jitter_amount light_buffer max_image_buffer_memory odd_field \
    palette pause_when_done post_frame_return post_scene_return pre_frame_return pre_scene_return \
    preview_end_size preview_start_size radiosity radiosity_file_name radiosity_from_file \
    radiosity_vain_pretrace remove_bounds render_block_size render_block_step render_console \
    render_pattern sampling_method split_unions statistic_console test_abort test_abort_count \
    user_abort_return video_mode vista_buffer warning_console warning_level";

/// Keys that would run a command, write a file besides the picture, or change that in a way that
/// is not supported.
const REFUSED: &str = "all_file create_ini debug_file dither fatal_error_command fatal_file \
    field_render post_frame_command post_scene_command pre_frame_command pre_scene_command \
    radiosity_to_file render_file statistic_file user_abort_command warning_file";

#[derive(Debug)]
pub(super) struct Settings {
    pub input: Option<String>,
    pub output: String,
    pub writes_file: bool,
    /// The letter of `+F`, in upper case.
    pub file_type: char,
    pub bits: f64,
    pub is_grey: bool,
    pub alpha: bool,
    pub size: [u32; 2],
    /// The first column and row, then the last.
    edges: [f64; 4],
    pub antialias: bool,
    pub threshold: f64,
    pub animation: Animation,
    pub library_paths: Vec<PathBuf>,
    /// Switches that the scene's reader takes as they are.
    pub for_reader: Vec<(&'static str, String)>,
    pub threads: usize,
    pub confine: bool,
    pub shows_debug: bool,
    pub is_verbose: bool,
    pub warnings: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            input: None,
            output: String::new(),
            writes_file: true,
            file_type: 'N',
            bits: 8.0,
            is_grey: false,
            alpha: false,
            size: [800, 600],
            edges: [0.0, 0.0, 1.0, 1.0],
            antialias: false,
            threshold: 0.3,
            animation: Animation::default(),
            library_paths: Vec::new(),
            for_reader: Vec::new(),
            threads: 0,
            confine: false,
            shows_debug: true,
            is_verbose: true,
            warnings: Vec::new(),
        }
    }
}

impl Settings {
    /// The `Err` is the cause, in words.
    pub fn set(&mut self, key: &str, value: &str) -> std::result::Result<(), String> {
        let number = || match value.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            _ => Err(format!("`{key}` takes a number, not `{value}`")),
        };
        let lower = value.to_ascii_lowercase();
        let is_on = matches!(&*lower, "on" | "true" | "yes") || number().is_ok_and(|n| n != 0.0);
        let animation = &mut self.animation;
        match &*key.to_ascii_lowercase() {
            "input_file_name" => self.input = Some(value.into()),
            "output_file_name" => self.output = value.into(),
            "output_to_file" => self.writes_file = is_on,
            "output_file_type" => self.set_file_type(value)?,
            "bits_per_color" | "bits_per_colour" => self.bits = number()?,
            "grayscale_output" | "greyscale_output" => self.is_grey = is_on,
            "output_alpha" => self.alpha = is_on,
            "width" => self.size[0] = number()? as u32,
            "height" => self.size[1] = number()? as u32,
            "start_column" => self.edges[0] = number()?,
            "start_row" => self.edges[1] = number()?,
            "end_column" => self.edges[2] = number()?,
            "end_row" => self.edges[3] = number()?,
            "antialias" => self.antialias = is_on,
            "antialias_threshold" => self.threshold = number()?,
            "clock" => animation.clock = Some(number()?),
            "initial_frame" => animation.first = number()? as i64,
            "final_frame" => animation.last = Some(number()? as i64),
            "initial_clock" => animation.clocks[0] = number()?,
            "final_clock" => animation.clocks[1] = number()?,
            "subset_start_frame" => animation.subset[0] = Some(number()?),
            "subset_end_frame" => animation.subset[1] = Some(number()?),
            "frame_step" => animation.step = number()? as usize,
            "cyclic_animation" => animation.is_cyclic = is_on,
            "library_path" => self.library_paths.push(value.into()),
            "declare" => self.for_reader.push(("Declare", value.into())),
            "include_header" => self.for_reader.push(("Include_Header", value.into())),
            "version" => self.for_reader.push(("Version", number()?.to_string())),
            "quality" => self.for_reader.push(("Quality", number()?.to_string())),
            "file_gamma" if lower == "srgb" => {
                self.for_reader.retain(|(key, _)| *key != "File_Gamma")
            }
            "file_gamma" => self.for_reader.push(("File_Gamma", number()?.to_string())),
            "step_limit" => self.for_reader.push(("Step_Limit", number()?.to_string())),
            "work_threads" => self.threads = number()? as usize,
            "debug_console" => self.shows_debug = is_on,
            "all_console" => (self.shows_debug, self.is_verbose) = (is_on, is_on),
            "verbose" => self.is_verbose = is_on,
            known if IDLE.split(' ').any(|idle| idle == known) => {}
            known if REFUSED.split(' ').any(|refused| refused == known) => {
                if !matches!(&*lower, "" | "off" | "false" | "no" | "0") {
                    self.warnings.push(format!("`{key}` is not supported, and is passed over"));
                }
            }
            _ => return Err(format!("`{key}` is not an option of POV-Ray's")),
        }
        Ok(())
    }

    /// A letter, then perhaps `g` for grey, then perhaps the bits of a channel.
    fn set_file_type(&mut self, value: &str) -> std::result::Result<(), String> {
        let mut letters = value.chars().map(|letter| letter.to_ascii_uppercase());
        self.file_type = letters.next().ok_or("the type of the output is missing")?;
        let rest: String = letters.collect();
        self.is_grey |= rest.starts_with('G');
        self.bits = rest.trim_start_matches('G').parse().unwrap_or(self.bits);
        Ok(())
    }

    /// The file of this name, or else with this extension, here or in a library's folder.
    pub fn find(&self, name: &str, extension: &str) -> Option<PathBuf> {
        let folders =
            [Path::new("")].into_iter().chain(self.library_paths.iter().map(AsRef::as_ref));
        let names = [name.to_owned(), format!("{name}.{extension}")];
        let mut files = folders.flat_map(|folder| names.iter().map(move |name| folder.join(name)));
        files.find(|file| file.is_file())
    }

    /// Columns and rows count from 1, and numbers up to 1 are shares of the picture.
    pub fn region(&self) -> Result<Option<Region>> {
        let [[x, right], [y, bottom]] = [0, 1].map(|axis| {
            let (first, last) = (self.edges[axis], self.edges[axis + 2]);
            let side = f64::from(self.size[axis]);
            let start = if first < 1.0 { first * side } else { first - 1.0 };
            [start, if last <= 1.0 { last * side } else { last }].map(|edge| edge.min(side) as u32)
        });
        if right <= x || bottom <= y {
            return Err(input_error("the columns and rows that are asked for hold no pixel"));
        }
        let (width, height) = (right - x, bottom - y);
        Ok(([width, height] != self.size).then_some(Region { x, y, width, height }))
    }
}
