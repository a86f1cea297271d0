//! The options of `whitted render` for the Python package, whose keywords so mean the same.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};

use super::render::Args;
use super::render::args::Frames;
use super::{files, input_error};
use crate::{DeviceOptions, Document, LoadOptions, RenderOptions, Result, Scene};

/// The options of one render.
#[derive(Clone, Debug, Parser)]
#[command(disable_help_flag = true, args_override_self = true)]
pub struct Keywords {
    #[command(flatten)]
    args: Args,
}

impl Keywords {
    /// Each option's long name, and whether it takes a value.
    pub fn names() -> Vec<(String, bool)> {
        let named = |option: &clap::Arg| {
            Some((option.get_long()?.to_owned(), option.get_action().takes_values()))
        };
        Self::command().get_arguments().filter_map(named).collect()
    }

    /// From words such as `--size=640x480`.
    pub fn from_words(words: Vec<OsString>) -> Result<Self> {
        // The input comes later, and the stats are always kept.
        let always = ["whitted", "input", "--stats=-"].map(OsString::from);
        Self::try_parse_from(always.into_iter().chain(words)).map_err(|error| {
            let text = error.to_string();
            let lines = text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
            let about_the_value = lines.take_while(|line| !line.starts_with("Usage:"));
            input_error(about_the_value.collect::<Vec<_>>().join("\n"))
        })
    }

    /// With `WHITTED_DEVICE` unless a device is given.
    pub fn device(&self) -> Result<DeviceOptions> {
        self.args.device.options()
    }

    /// For opening the input.
    pub fn load_options(&self) -> LoadOptions {
        self.args.scene.load_options()
    }

    /// The frames that are asked for; else `all` of them, or none for the still.
    pub fn frames(&self, document: &Document, all: bool) -> Result<Vec<u32>> {
        let all = all || self.args.scene.turntable.is_some();
        let frames = self.args.frames.clone().or_else(|| all.then(Frames::all));
        frames.map_or(Ok(Vec::new()), |frames| frames.numbers(document.frame_count()))
    }

    /// One frame, or with `None` the still.
    pub fn scene(&self, document: &Document, frame: Option<u32>) -> Result<Scene> {
        self.args.scene.scene(document, frame)
    }

    /// For tracing the scene.
    pub fn render_options(&self) -> RenderOptions {
        self.args.render_options()
    }

    /// Refuses an output that is one of the document's files.
    pub fn keep_inputs(document: &Document, output: &Path) -> Result<()> {
        files::keep_inputs(output, document.named_files())
    }
}
