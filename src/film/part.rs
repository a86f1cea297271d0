//! Regions stored with their place, and put together again. `docs/output.md` has the format.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use exr::meta::MetaData;
use exr::meta::attribute::AttributeValue;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Region;
use super::compare::most_bytes_in;
use super::formats::{Encoded, NOTE_KEY};
use super::raster::{ColorSpace, Depth, Layout, Raster};
use crate::error::{Error, Result};
use crate::limits;

/// Goes up when a reader of the earlier version would misread a record.
const VERSION: u64 = 1;

/// What a part says of itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    version: u64,
    /// The same for all parts of one render.
    pub fingerprint: String,
    /// Of the whole picture.
    pub size: [u32; 2],
    /// X, Y, width and height.
    pub region: [u32; 4],
    /// `cpu` or `gpu`.
    pub tracer: String,
}

impl Record {
    pub fn new(fingerprint: String, size: [u32; 2], region: Region, tracer: &str) -> Self {
        let region = [region.x, region.y, region.width, region.height];
        Self { version: VERSION, fingerprint, size, region, tracer: tracer.to_owned() }
    }

    pub fn to_note(&self) -> String {
        serde_json::json!(self).to_string()
    }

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

/// A part whose header has been read.
pub(crate) struct Part {
    path: PathBuf,
    pub record: Record,
    pub layout: Layout,
}

impl Part {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read_header(path).map_err(|cause| Error::io("merge it", path, cause))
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
        let record = Record::from_note(&note)?;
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
        let rows = if self.layout.depth == Depth::Float {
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
    let depth = if info.bit_depth == png::BitDepth::Eight { Depth::Eight } else { Depth::Sixteen };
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
    Ok((Layout { size, alpha, depth: Depth::Float, space: ColorSpace::Linear }, note))
}

/// The whole picture, if the parts are of one render and leave no gap. They may overlap.
pub(crate) fn merge(parts: &[Part]) -> Result<Raster<'_>> {
    let first = parts.first().ok_or_else(|| Error::input("there are no parts"))?;
    let whole = |part: &Part| Layout { size: part.record.size, ..part.layout };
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
    let read = |part: &Part| part.read_rows().map_err(|e| Error::io("merge it", &part.path, e));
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
fn first_gap(parts: &[Part], [width, height]: [u32; 2]) -> Option<[u32; 4]> {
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
