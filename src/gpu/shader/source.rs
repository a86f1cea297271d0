//! The shader's text: the files in `shaders/`, before a part that is generated.

use std::fmt::Write;

use crate::gpu::codes;
use crate::gpu::pack::Paging;
use crate::world::FAR;
use crate::{Error, Result};

/// Files by name.
type Files = &'static [(&'static str, &'static str)];

macro_rules! shader_files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../shaders/", $name, ".wgsl")))),*] };
}

const COMMON: Files = shader_files!["math", "batch"];
const TRACE: Files = shader_files![
    "features",
    "bindings",
    "state",
    "sampler",
    "camera",
    "form",
    "roots",
    "triangle",
    "boolean",
    "stack",
    "boxes",
    "walk",
    "surface",
    "mapping",
    "tangent",
    "texture",
    "pattern",
    "response",
    "optics",
    "media",
    "sky",
    "fog",
    "microfacet",
    "terms",
    "paint",
    "classic",
    "wall",
    "sheen",
    "iridescence",
    "layered",
    "layers",
    "layer_light",
    "dispersion",
    "daylight",
    "noisy",
    "light",
    "gather",
    "glow",
    "shade",
    "trace",
    "main"
];
const PRIVATE_STORE: Files = shader_files!["store/private"];
const HARDWARE_STORE: Files = shader_files!["store/hardware"];
const SUM: Files = shader_files!["pixels/estimates", "pixels/samples", "pixels/sum"];
const SELECT: Files = shader_files!["pixels/estimates", "pixels/adaptive"];
const MERGE: Files =
    shader_files!["pixels/estimates", "pixels/samples", "pixels/moments", "pixels/denoised"];
const DENOISE: Files = shader_files!["pixels/estimates", "pixels/moments", "pixels/denoise"];

/// Cells that the hardware store has for the lit point and its shadow ray.
const LIT_CELLS: u32 = 15;
/// Those that follow them where a material has layers.
const LAYERED_CELLS: u32 = 9;
/// Those that come last for the denoiser, after one for its sampler.
const NOISY_CELLS: u32 = codes::DENOISED_TEXELS - 1;

/// The first binding of group 0 that is a page.
pub(super) const FIRST_PAGE: usize = 2;

/// Where a sample keeps its stacks and its lit point: a file of `shaders/store/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Store {
    Private,
    Hardware,
}

/// A kernel that works on pixels, and is the same for every scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PixelStep {
    Sum,
    Select,
    /// In place of `Sum`, for samples whose noisy light is kept apart.
    Merge,
    Denoise,
}

/// What cannot be an override in WGSL: the lengths of arrays, and the bindings.
/// The host needs the size of a workgroup too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sizes {
    pub store: Store,
    pub workgroup: u32,
    pub walk_stack: u32,
    pub ray_stack: u32,
    pub many_media: bool,
    pub layered: bool,
    pub denoises: bool,
    pub paging: Paging,
}

impl Sizes {
    fn lit_cells(&self) -> u32 {
        LIT_CELLS
            + LAYERED_CELLS * u32::from(self.layered)
            + (1 + NOISY_CELLS) * u32::from(self.denoises)
    }

    fn ray_cells(&self) -> u32 {
        4 + u32::from(self.many_media)
    }

    /// What the hardware store keeps in its buffer for one sample.
    pub fn parked_bytes(&self) -> usize {
        16 * (self.lit_cells() + self.ray_stack * self.ray_cells()) as usize
    }
}

/// A kernel's WGSL, with its overrides still open.
pub(super) struct KernelText {
    files: Vec<(&'static str, &'static str)>,
    pub text: String,
}

impl KernelText {
    pub fn trace(sizes: Sizes) -> Self {
        let store = if sizes.store == Store::Hardware { HARDWARE_STORE } else { PRIVATE_STORE };
        let mut source = Self::join(&[TRACE, store], sizes.workgroup);
        source.declare(&[
            ("WALK_STACK", sizes.walk_stack),
            ("RAY_STACK", sizes.ray_stack),
            ("MEDIA_STACK", if sizes.many_media { sizes.ray_stack } else { 1 }),
            ("LIT_CELLS", sizes.lit_cells()),
            ("NOISY_CELLS", NOISY_CELLS),
            ("FIRST_LAYERED_CELL", LIT_CELLS),
            ("RAY_CELLS", sizes.ray_cells()),
        ]);
        let text = &mut source.text;
        _ = writeln!(text, "const FAR = {FAR:e};");
        let Paging { page_bytes, heap, texels } = sizes.paging;
        let first_texels = FIRST_PAGE + heap;
        write_pages(text, "heap", "vec4u", page_bytes / 16, FIRST_PAGE..first_texels);
        write_pages(text, "texel", "u32", page_bytes / 4, first_texels..first_texels + texels);
        source
    }

    pub fn of_pixels(step: PixelStep, workgroup: u32) -> Self {
        let files = match step {
            PixelStep::Sum => SUM,
            PixelStep::Select => SELECT,
            PixelStep::Merge => MERGE,
            PixelStep::Denoise => DENOISE,
        };
        Self::join(&[files], workgroup)
    }

    fn join(own: &[Files], workgroup: u32) -> Self {
        let files = [COMMON, &own.concat()].concat();
        let mut source = Self { text: files.iter().map(|file| file.1).collect(), files };
        source.declare(codes::ALL);
        source.declare(&[("WORKGROUP_SIZE", workgroup)]);
        source
    }

    fn declare(&mut self, constants: &[(&str, u32)]) {
        for (name, value) in constants {
            _ = writeln!(self.text, "const {name} = {value}u;");
        }
    }

    /// An error names the file and the line.
    pub fn parse(&self) -> Result<naga::Module> {
        naga::front::wgsl::parse_str(&self.text).map_err(|error| {
            let line = error.location(&self.text).map_or(0, |location| location.line_number);
            Error::device(format!("{}: {}", self.place_of(line as usize), error.message()))
        })
    }

    /// The file and line that a line of the joined text came from.
    fn place_of(&self, mut line: usize) -> String {
        for (name, text) in &self.files {
            match line.checked_sub(text.lines().count()) {
                Some(later @ 1..) => line = later,
                _ => return format!("shaders/{name}.wgsl:{line}"),
            }
        }
        format!("the shader's generated part, line {line}")
    }
}

/// Declares the pages of one array, and a function that reads it.
fn write_pages(
    text: &mut String,
    name: &str,
    item: &str,
    page_items: usize,
    bindings: std::ops::Range<usize>,
) {
    let mut body = String::new();
    for (page, binding) in bindings.clone().enumerate() {
        _ = writeln!(
            text,
            "@group(0) @binding({binding}) var<storage, read> page_{binding}: array<{item}>;"
        );
        let read = format!("return page_{binding}[address - {}u];", page * page_items);
        if binding + 1 == bindings.end {
            body += &read;
        } else {
            _ = write!(body, "if address < {}u {{ {read} }} ", (page + 1) * page_items);
        }
    }
    _ = writeln!(text, "fn {name}(address: u32) -> {item} {{ {body} }}");
}
