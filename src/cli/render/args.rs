//! The arguments of `whitted render`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::cli::input_error;
use crate::cli::options::values::{self, Parsed, Words, one_of};
use crate::cli::options::{DeviceArgs, SceneArgs};
use crate::film::{AnimationFormat, BitDepth, PictureFormat};
use crate::{Bvh, Pass, Region, RenderOptions, Result};

const EXAMPLES: &str = "\
Examples:
  whitted render helmet.glb                                to helmet.png
  whitted render part.stl --material gold --view front --transparent
  whitted render scene.toml --size 3840x2160 --quality best -o poster.jpg
  whitted render scene.toml --watch --quality draft        again on every save
  whitted render scene.toml --set camera.fov=25 -o close.png
  whitted render models/ -o pictures/ --skip-existing      a whole folder
  whitted render teapot.obj --turntable 48 -o spin.gif
  whitted render film.toml --frames 1-240 -o 'frames/####.png'";

/// What kind of file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Container {
    Still(PictureFormat),
    Animated(AnimationFormat),
}

/// Each word is also the extension.
pub(in crate::cli) const CONTAINERS: Words<Container> = &[
    ("png", Container::Still(PictureFormat::Png)),
    ("jpg", Container::Still(PictureFormat::Jpeg)),
    ("webp", Container::Still(PictureFormat::WebP)),
    ("exr", Container::Still(PictureFormat::Exr)),
    ("tga", Container::Still(PictureFormat::Tga)),
    ("bmp", Container::Still(PictureFormat::Bmp)),
    ("ppm", Container::Still(PictureFormat::Ppm)),
    ("apng", Container::Animated(AnimationFormat::Png)),
    ("gif", Container::Animated(AnimationFormat::Gif)),
];

pub(in crate::cli) const PASSES: Words<Pass> = &[
    ("color", Pass::Color),
    ("depth", Pass::Depth),
    ("normal", Pass::Normal),
    ("id", Pass::ObjectId),
    ("cost", Pass::Cost),
];

const DEPTHS: Words<BitDepth> =
    &[("8", BitDepth::Eight), ("16", BitDepth::Sixteen), ("32", BitDepth::Float)];

const TREES: Words<Bvh> =
    &[("sah", Bvh::Sah), ("median", Bvh::Median), ("midpoint", Bvh::Midpoint), ("none", Bvh::None)];

/// Render scenes or models to pictures
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(in crate::cli) struct Args {
    /// Scenes (.toml .nff .pov .dat), models (.obj .stl .ply .gltf .glb .3mf .xyz), folders of them, or - for
    /// standard input. Any may be gzip
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// A file (.png .jpg .webp .exr .tga .bmp .ppm .apng .gif), a folder, or - for standard output.
    /// #### stands for the frame number [default: the input's name with .png, in the current folder]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The format, where no file name tells it [default: png]
    #[arg(long, value_parser = one_of(CONTAINERS))]
    pub format: Option<Container>,
    /// Bits a channel: 8 or 16 in a PNG or a PPM, 32 in an EXR
    #[arg(long, value_name = "BITS", value_parser = one_of(DEPTHS), hide_possible_values = true)]
    pub bit_depth: Option<BitDepth>,
    /// What the pixels hold; an EXR keeps the raw numbers
    #[arg(long, default_value = "color", value_parser = one_of(PASSES))]
    pub pass: Pass,
    /// Render again whenever the input or a file that it uses is saved
    #[arg(long, conflicts_with = "skip_existing")]
    pub watch: bool,
    /// Leave out pictures that exist already
    #[arg(long)]
    pub skip_existing: bool,
    /// Show only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten)]
    pub scene: SceneArgs,

    /// Frames to render, counted from 1: all, 7, 1-240, 100- or a list of these
    #[arg(long, value_name = "LIST", help_heading = "Animation", value_parser = Frames::parse)]
    pub frames: Option<Frames>,

    /// Only these pixels; the file records where they belong, for `whitted merge`
    #[arg(long, value_name = "X,Y,W,H", help_heading = "Splitting the work")]
    #[arg(value_parser = values::region)]
    pub region: Option<Region>,
    /// Share I of N, counted from 1: of the files, else the frames, else the rows of the picture
    #[arg(long, value_name = "I/N", help_heading = "Splitting the work")]
    #[arg(value_parser = Shard::parse, conflicts_with = "region")]
    pub shard: Option<Shard>,

    #[command(flatten, next_help_heading = "Device and measurement")]
    pub device: DeviceArgs,
    /// How the tree over the shapes is split; all give the same picture
    #[arg(long, default_value = "sah", value_parser = one_of(TREES))]
    pub bvh: Bvh,
    /// Write ray counts and times as JSON; - is standard output
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Add box tests, primitive tests and bytes read to the stats; slower
    #[arg(long, requires = "stats")]
    pub count_work: bool,
}

impl Args {
    pub fn render_options(&self) -> RenderOptions {
        let mut options = RenderOptions::default();
        options.bvh = self.bvh;
        options.region = self.region;
        options.pass = self.pass;
        options.count_work = self.count_work;
        options
    }

    /// The bit depth for `container`, if that can hold what is asked for.
    pub fn depth(&self, container: Container, transparent: bool) -> Result<BitDepth> {
        match container {
            Container::Still(format) => {
                let depth = self.bit_depth.unwrap_or(format.usual_depth());
                format.check(depth, transparent).map(|()| depth)
            }
            Container::Animated(format) => {
                let depth = self.bit_depth.unwrap_or(BitDepth::Eight);
                format.check(depth).map(|()| depth)
            }
        }
    }
}

/// One of several equal shares of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) struct Shard {
    /// From 1.
    pub number: u32,
    pub count: u32,
}

impl Shard {
    fn parse(text: &str) -> Parsed<Self> {
        match values::list(text, &['/']) {
            Some([number, count]) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8".into()),
        }
    }

    /// Every Nth item, since neighbours tend to cost alike.
    pub fn share<T>(self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        items.into_iter().skip(self.number as usize - 1).step_by(self.count as usize)
    }

    /// A band of whole rows, which is empty if there are too few.
    pub fn band(self, [width, height]: [u32; 2]) -> Region {
        let edge =
            |number: u32| (u64::from(height) * u64::from(number) / u64::from(self.count)) as u32;
        let y = edge(self.number - 1);
        Region { x: 0, y, width, height: edge(self.number) - y }
    }
}

/// Ranges of frames. An end of `u32::MAX` stands for the last frame.
#[derive(Clone, Debug)]
pub(in crate::cli) struct Frames(Vec<RangeInclusive<u32>>);

impl Frames {
    pub fn all() -> Self {
        Self(vec![1..=u32::MAX])
    }

    fn parse(text: &str) -> Parsed<Self> {
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            let first: u32 = first.trim().parse().ok()?;
            let last = if last.trim().is_empty() { u32::MAX } else { last.trim().parse().ok()? };
            (1 <= first && first <= last).then_some(first..=last)
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>().map(Self);
        ranges.or_else(|| (text == "all").then(Self::all)).ok_or_else(|| {
            "expected all, 7, 1-240, 100- or a list such as 1-10,20; the first frame is 1".into()
        })
    }

    /// In order and without repeats, for an input of `count` frames or a still.
    pub fn numbers(&self, count: Option<u32>) -> Result<Vec<u32>> {
        let last = count.unwrap_or(1);
        let mut named = self.0.iter().flat_map(|range| [*range.start(), *range.end()]);
        let missing = named.find(|&number| number > last && number != u32::MAX);
        let numbers: Vec<u32> =
            (1..=last).filter(|number| self.0.iter().any(|range| range.contains(number))).collect();
        match (missing.or(numbers.is_empty().then_some(u32::MAX)), count) {
            (None, _) => Ok(numbers),
            (Some(number), Some(_)) => {
                Err(input_error(format!("there is no frame {number}: the frames are 1 to {last}")))
            }
            (Some(number), None) => {
                Err(input_error(format!("there is no frame {number}: nothing is animated"))
                    .with_help("--turntable FRAMES animates any input"))
            }
        }
    }
}
