//! `whitted check`: does the shader on this adapter give the CPU tracer's pictures?

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::console::{Console, count, print_as};
use super::devices::{describe_adapter, describe_device};
use super::options::DeviceArgs;
use super::{CommandResult, io_error};
use crate::film::Difference;
use crate::scene::Samples;
use crate::{
    Adapter, DeviceChoice, DeviceInfo, DeviceKind, Error, ErrorKind, Renderer, Result, Scene,
};

const STAGE: &str = include_str!("stage.toml");

/// Each is added to [`STAGE`].
const SCENES: [(&str, &str); 4] = [
    ("glass", include_str!("glass.toml")),
    ("solids", include_str!("solids.toml")),
    ("meshes", include_str!("meshes.toml")),
    ("effects", include_str!("effects.toml")),
];

/// Pictures agree if at most this percentage of pixels are more than one level of 255 apart.
const MOST_PERCENT_APART: f64 = 0.2;

/// Render built-in scenes on the GPU and on the CPU, and report whether they agree
#[derive(Debug, clap::Args)]
#[command(after_help = "Without --device, the best adapter is checked, even a software one.")]
pub(super) struct Args {
    #[command(flatten)]
    device: DeviceArgs,
    /// Width and height of the pictures; a fast GPU shows its speed only on large ones
    #[arg(long, value_name = "WxH", default_value = "480x320")]
    #[arg(value_parser = super::options::values::size)]
    size: [u32; 2],
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    version: &'static str,
    os: &'static str,
    arch: &'static str,
    threads: usize,
    adapters: Vec<Adapter>,
    device: DeviceInfo,
    size: [u32; 2],
    scenes: Vec<Trial>,
    passed: bool,
}

#[derive(Default, Serialize)]
struct Trial {
    name: &'static str,
    passed: bool,
    percent_apart: f64,
    max_difference: f64,
    pixels_finished_on_cpu: u64,
    compile_seconds: f64,
    gpu_seconds: f64,
    cpu_seconds: f64,
    /// Recoveries, and the error if the adapter gave no picture.
    messages: Vec<String>,
}

pub(super) fn run(args: &Args) -> CommandResult {
    if args.device.device == Some(DeviceChoice::Cpu) {
        return super::usage("check compares an adapter with the CPU");
    }
    let mut options = args.device.options()?;
    // A fall-back to the CPU would hide the very faults that are looked for.
    if matches!(options.device, DeviceChoice::Auto | DeviceChoice::Cpu) {
        options.device = DeviceChoice::Gpu;
    }
    let mut gpu = Renderer::new(&options)?;
    let mut cpu = Renderer::new(&DeviceChoice::Cpu.into())?;
    let device = gpu.device();
    let (number, name) = (count(SCENES.len(), "scene"), describe_device(&device));
    Console::default().note(format_args!("Compiling and rendering {number} on {name}"));

    let mut scenes = Vec::new();
    for (name, text) in SCENES {
        let mut scene = load(name, text)?;
        scene.image.size = args.size;
        scene.image.samples = Samples::Count(4);
        let failed = |error: Error| Trial { messages: vec![error.to_string()], ..Trial::default() };
        scenes.push(Trial { name, ..trial(&scene, &mut gpu, &mut cpu).unwrap_or_else(failed) });
    }
    let report = Report {
        version: env!("CARGO_PKG_VERSION"),
        os: std::env::consts::OS,
        arch: std::env::consts::ARCH,
        threads: rayon::current_num_threads(),
        adapters: crate::adapters(options.backend),
        device,
        size: args.size,
        passed: scenes.iter().all(|trial| trial.passed),
        scenes,
    };
    print_as(args.json, &report)?;
    if !report.passed {
        let error =
            Error::new(ErrorKind::Device, "the adapter does not give the CPU tracer's pictures");
        let help = "render with --device cpu or another --backend, and report the text above";
        return Err(error.with_help(help).into());
    }
    Ok(())
}

/// Goes through files, as a user's scene does.
fn load(name: &str, text: &str) -> Result<Scene> {
    let unwritable = |cause: &dyn fmt::Display| {
        io_error("write the scenes of the check", &std::env::temp_dir(), cause)
    };
    let folder = tempfile::tempdir().map_err(|cause| unwritable(&cause))?;
    let tile =
        |x: u32, y: u32| image::Rgb([x * 8, y * 8, (x / 4 + y / 4) % 2 * 255].map(|v| v as u8));
    let tiles = image::RgbImage::from_fn(32, 32, tile);
    tiles.save(folder.path().join("tiles.png")).map_err(|cause| unwritable(&cause))?;
    let path = folder.path().join(Path::new(name).with_extension("toml"));
    std::fs::write(&path, [STAGE, text].join("\n")).map_err(|cause| unwritable(&cause))?;
    crate::load(path)
}

fn trial(scene: &Scene, gpu: &mut Renderer, cpu: &mut Renderer) -> Result<Trial> {
    let (tried, reference) = (gpu.render(scene)?, cpu.render(scene)?);
    let figures = Difference::of_films(&tried.film, &reference.film)?.figures(1.0);
    Ok(Trial {
        name: "",
        passed: figures.percent_beyond_tolerance <= MOST_PERCENT_APART
            && tried.stats.device.kind == DeviceKind::Gpu
            && tried.stats.pixels_finished_on_cpu == 0,
        percent_apart: figures.percent_beyond_tolerance,
        max_difference: figures.max_difference,
        pixels_finished_on_cpu: tried.stats.pixels_finished_on_cpu,
        compile_seconds: tried.stats.seconds.compile,
        gpu_seconds: tried.stats.seconds.trace,
        cpu_seconds: reference.stats.seconds.trace,
        messages: tried.warnings,
    })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { version, os, arch, size: [width, height], .. } = self;
        writeln!(f, "whitted {version} on {os} {arch}, {}", count(self.threads, "thread"))?;
        for adapter in &self.adapters {
            writeln!(f, "adapter  {}", describe_adapter(adapter))?;
        }
        writeln!(f, "checked  {}, at {width}x{height}\n", describe_device(&self.device))?;
        writeln!(f, "scene    result  pixels apart  largest  compile      GPU      CPU  speed-up")?;
        for trial in &self.scenes {
            write!(f, "{:<8} {:<6}", trial.name, if trial.passed { "ok" } else { "FAILED" })?;
            if trial.gpu_seconds > 0.0 {
                write!(f, "{:>13.3}%{:>9.0}", trial.percent_apart, trial.max_difference)?;
                for seconds in [trial.compile_seconds, trial.gpu_seconds, trial.cpu_seconds] {
                    write!(f, "{seconds:>7.3} s")?;
                }
                write!(f, "{:>9.2}x", trial.cpu_seconds / trial.gpu_seconds)?;
            }
            writeln!(f)?;
            if trial.pixels_finished_on_cpu > 0 {
                writeln!(f, "  the CPU had to finish {} pixels", trial.pixels_finished_on_cpu)?;
            }
            trial.messages.iter().try_for_each(|message| writeln!(f, "  {message}"))?;
        }
        let verdict = if self.passed { "Passed" } else { "FAILED" };
        write!(f, "\n{verdict}: at most {MOST_PERCENT_APART}% of pixels may be over 1 level apart")
    }
}
