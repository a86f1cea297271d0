//! Regions stored with their place, and put together again. `docs/output.md` has the format.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use exr::meta::MetaData;
use exr::meta::attribute::AttributeValue;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::compare::most_bytes_in;
use super::formats::{Encoded, NOTE_KEY};
use super::raster::{BitDepth, ColorSpace, Layout, Raster};
use super::{Film, Region};
use crate::error::{Error, Result};
use crate::limits;

/// Goes up when a reader of the earlier version would misread a record.
const VERSION: u64 = 1;

/// What a part says of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct PartRecord {
    version: u64,
    /// The same for all parts of one render.
    fingerprint: String,
    /// Of the whole picture.
    size: [u32; 2],
    /// X, Y, width and height.
    region: [u32; 4],
    /// `cpu` or `gpu`.
    tracer: String,
}

impl PartRecord {
    fn from_note(note: &str) -> Encoded<Self> {
        let damaged = |cause| format!("its record is damaged: {cause}");
        let json: serde_json::Value = serde_json::from_str(note).map_err(damaged)?;
        if let Some(version) = json["version"].as_u64().filter(|&version| version != VERSION) {
            let cause = format!("it is a version {version} part, and this whitted reads {VERSION}");
            return Err(cause.into());
        }
        let record: Self = serde_json::from_value(json).map_err(damaged)?;
        let [width, height] = record.size.map(u64::from);
        let [x, y, columns, rows] = record.region.map(u64::from);
        if width.max(height) > limits::PICTURE_SIDE.into()
            || width * height > limits::PICTURE_PIXELS
        {
            return Err(format!("a picture of {width}x{height} is past the limit").into());
        }
        if x + columns > width || y + rows > height {
            return Err("its region lies outside the picture".into());
        }
        Ok(record)
    }

    fn holds_row(&self, y: u32) -> bool {
        (self.region[1]..self.region[1] + self.region[3]).contains(&y)
    }
}

impl Film {
    /// As [`develop`](Self::develop), with a record of where the film's region belongs. Saved as a
    /// PNG or an EXR, it is a part for [`merge`], which has an example.
    ///
    /// `fingerprint` is any text that is the same for all parts of one picture, and for no others.
    /// `tracer` is `cpu` or `gpu`.
    pub fn develop_part(&self, depth: BitDepth, fingerprint: &str, tracer: &str) -> Raster<'_> {
        let Region { x, y, width, height } = self.region;
        let record = PartRecord {
            version: VERSION,
            fingerprint: fingerprint.to_owned(),
            size: self.settings.size,
            region: [x, y, width, height],
            tracer: tracer.to_owned(),
        };
        let mut raster = self.develop(depth);
        raster.note = Some(ascii(&serde_json::json!(record).to_string()));
        raster
    }
}

/// The same JSON, with escapes for what the formats' text fields cannot hold.
fn ascii(json: &str) -> String {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escaped).collect()
}

/// A file that holds one region of a picture. Only its header has been read.
///
/// ```no_run
/// let part = whitted::film::PartFile::open("top.png")?;
/// println!("{:?} of {:?}", part.region(), part.whole_size());
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PartFile {
    path: PathBuf,
    record: PartRecord,
    layout: Layout,
}

impl PartFile {
    /// Reads the header.
    ///
    /// # Errors
    /// If the file cannot be read, or is not a part as it was written.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::read_header(path).map_err(|cause| Error::io("merge it", path, cause))
    }

    /// What all parts of its picture share.
    pub fn fingerprint(&self) -> &str {
        &self.record.fingerprint
    }

    /// Width and height of the whole picture.
    pub fn whole_size(&self) -> [u32; 2] {
        self.record.size
    }

    /// Where it lies in the whole picture.
    pub fn region(&self) -> Region {
        let [x, y, width, height] = self.record.region;
        Region { x, y, width, height }
    }

    /// How its values are stored.
    pub fn depth(&self) -> BitDepth {
        self.layout.depth
    }

    /// `cpu` or `gpu`. The two round differently, so a mix of them may show its seams.
    pub fn tracer(&self) -> &str {
        &self.record.tracer
    }

    fn read_header(path: &Path) -> Encoded<Self> {
        if !std::fs::metadata(path)?.is_file() {
            return Err("it is not a regular file".into());
        }
        let mut file = BufReader::new(File::open(path)?);
        let mut magic = Vec::new();
        file.by_ref().take(4).read_to_end(&mut magic)?;
        file.rewind()?;
        let (layout, note) = match &magic[..] {
            b"\x89PNG" => png_header(file)?,
            b"v/1\x01" => exr_header(file)?,
            [] => return Err("the file is empty".into()),
            _ => return Err("it is not a PNG or an EXR".into()),
        };
        let note = note.ok_or("it is not a part: only --region and --shard record a place")?;
        let record = PartRecord::from_note(&note)?;
        if layout.size != record.region[2..] {
            return Err("it has been resized since it was rendered".into());
        }
        if layout.row_bytes() as u64 * u64::from(layout.size[1]) > most_bytes_in(path) {
            return Err("its header claims more pixels than the file holds".into());
        }
        Ok(Self { path: path.to_owned(), record, layout })
    }

    fn read_rows(&self) -> Encoded<Vec<u8>> {
        let file = BufReader::new(File::open(&self.path)?);
        let length = self.layout.row_bytes() * self.layout.size[1] as usize;
        let rows = if self.layout.depth == BitDepth::Float {
            let decoder = image::codecs::openexr::OpenExrDecoder::new(file)?;
            image::DynamicImage::from_decoder(decoder)?.into_bytes()
        } else {
            let mut rows = vec![0; length];
            png::Decoder::new(file).read_info()?.next_frame(&mut rows)?;
            rows
        };
        if rows.len() == length {
            Ok(rows)
        } else {
            Err("its pixels do not match its header".into())
        }
    }
}

fn png_header(file: BufReader<File>) -> Encoded<(Layout, Option<String>)> {
    let reader = png::Decoder::new(file).read_info()?;
    let info = reader.info();
    let alpha = match info.color_type {
        png::ColorType::Rgb => false,
        png::ColorType::Rgba => true,
        _ => return Err("it is not an RGB or RGBA picture, as a part is".into()),
    };
    let depth =
        if info.bit_depth == png::BitDepth::Eight { BitDepth::Eight } else { BitDepth::Sixteen };
    let space = match (info.srgb, info.gamma()) {
        (Some(_), _) => ColorSpace::Srgb,
        (None, Some(_)) => ColorSpace::Linear,
        (None, None) => ColorSpace::Data,
    };
    let note = info.uncompressed_latin1_text.iter().find(|text| text.keyword == NOTE_KEY);
    let layout = Layout { size: [info.width, info.height], alpha, depth, space };
    Ok((layout, note.map(|note| note.text.clone())))
}

fn exr_header(file: BufReader<File>) -> Encoded<(Layout, Option<String>)> {
    let meta = MetaData::read_from_buffered(file, false)?;
    let header = meta.headers.first().ok_or("it holds no picture")?;
    let size = [header.layer_size.width().try_into()?, header.layer_size.height().try_into()?];
    if header.data_window() != header.shared_attributes.display_window {
        return Err("it has been cropped or padded since it was rendered".into());
    }
    let alpha = header.channels.list.len() == 4;
    let note = match header.own_attributes.other.get(NOTE_KEY.as_bytes()) {
        Some(AttributeValue::Text(note)) => Some(note.to_string()),
        _ => None,
    };
    Ok((Layout { size, alpha, depth: BitDepth::Float, space: ColorSpace::Linear }, note))
}

/// The whole picture, with the very values of a render in one piece. Parts may overlap, and come
/// in any order.
///
/// # Errors
/// If the parts are not of one render, leave a gap, or cannot be read.
///
/// ```no_run
/// use std::ops::ControlFlow;
/// use whitted::film::{BitDepth, PartFile, merge};
/// use whitted::{DeviceChoice, Region, RenderOptions, Renderer};
///
/// let scene = whitted::load("scene.toml")?;
/// let [width, height] = scene.image.size;
/// let mut options = RenderOptions::default();
/// options.region = Some(Region { x: 0, y: 0, width, height: height / 2 });
/// let mut renderer = Renderer::new(&DeviceChoice::Cpu.into())?;
/// let top = renderer.render_with(&scene, &options, &mut |_| ControlFlow::Continue(()))?.film;
/// top.develop_part(BitDepth::Eight, "take 1", "cpu").save("top.png")?;
///
/// // Once another machine has done the same for the bottom:
/// merge(&[PartFile::open("top.png")?, PartFile::open("bottom.png")?])?.save("whole.png")?;
/// # Ok::<(), whitted::Error>(())
/// ```
pub fn merge(parts: &[PartFile]) -> Result<Raster<'_>> {
    let first = parts.first().ok_or_else(|| Error::input("there are no parts"))?;
    let whole = |part: &PartFile| Layout { size: part.record.size, ..part.layout };
    for part in parts {
        let cause = if part.record.fingerprint != first.record.fingerprint {
            "is part of another render than"
        } else if whole(part) != whole(first) {
            "is stored in another format or bit depth than"
        } else {
            continue;
        };
        return Err(Error::input(format!("it {cause} {}", first.path.display()))
            .in_file(&part.path)
            .with_help("parts must share their input files, options and version of whitted"));
    }
    if let Some([x, y, width, height]) = first_gap(parts, first.record.size) {
        let cause = format!("the parts leave a gap of {width}x{height} pixels at {x},{y}");
        return Err(Error::input(cause)
            .with_help(format!("render it with --region {x},{y},{width},{height}")));
    }
    let read = |part: &PartFile| part.read_rows().map_err(|e| Error::io("merge it", &part.path, e));
    let pixels: Vec<Vec<u8>> = parts.par_iter().map(read).collect::<Result<_>>()?;
    Ok(Raster::new(whole(first), move |y, row| {
        for (part, rows) in parts.iter().zip(&pixels).filter(|(part, _)| part.record.holds_row(y)) {
            let [left, top, ..] = part.record.region;
            let length = part.layout.row_bytes();
            row[left as usize * part.layout.pixel_bytes()..][..length]
                .copy_from_slice(&rows[(y - top) as usize * length..][..length]);
        }
    }))
}

/// The first rectangle, from the top, that no part covers.
fn first_gap(parts: &[PartFile], [width, height]: [u32; 2]) -> Option<[u32; 4]> {
    let records = || parts.iter().map(|part| &part.record);
    let mut edges: Vec<u32> = records()
        .flat_map(|record| [record.region[1], record.region[1] + record.region[3]])
        .chain([0, height])
        .collect();
    edges.sort_unstable();
    edges.dedup();
    edges.windows(2).find_map(|band| {
        let mut spans: Vec<[u32; 2]> = records()
            .filter(|record| record.holds_row(band[0]))
            .map(|record| [record.region[0], record.region[0] + record.region[2]])
            .chain([[width, width]])
            .collect();
        spans.sort_unstable();
        let mut covered = 0;
        spans.into_iter().find_map(|[left, right]| {
            let gap =
                (left > covered).then(|| [covered, band[0], left - covered, band[1] - band[0]]);
            covered = covered.max(right);
            gap
        })
    })
}
