//! OpenEXR: 32-bit floats in scan lines, compressed without loss.

use std::io::{Seek, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{AttributeValue, ChannelDescription, LineOrder, SampleType, Text};
use exr::meta::header::Header;
use exr::prelude::Compression;
use rayon::prelude::*;

use super::{Encoded, NOTE_KEY};
use crate::film::raster::{Layout, Raster};

pub(super) fn write(raster: &Raster, note: Option<&str>, writer: impl Write + Seek) -> Encoded {
    /// Blocks of 16 rows that are compressed at once.
    const BATCH: usize = 32;
    let headers = [header(&raster.layout, note)].into_iter().collect();
    exr::block::write(writer, headers, true, |meta, chunks| {
        let blocks: Vec<_> = meta.enumerate_ordered_header_block_indices().collect();
        for batch in blocks.chunks(BATCH) {
            let compressed: Vec<_> = batch
                .par_iter()
                .map(|&(_, index)| block(raster, index).compress_to_chunk(&meta.headers))
                .collect();
            for (&(number, _), chunk) in batch.iter().zip(compressed) {
                chunks.write_chunk(number, chunk?)?;
            }
        }
        Ok(())
    })?;
    Ok(())
}

fn header(layout: &Layout, note: Option<&str>) -> Header {
    // The format orders channels by name.
    let names = &["A", "B", "G", "R"][4 - layout.channels()..];
    let channels = names.iter().map(|&name| ChannelDescription::named(name, SampleType::F32));
    let size = (layout.size[0] as usize, layout.size[1] as usize);
    let mut header = Header::new(Text::from("picture"), size, channels.collect()).with_encoding(
        Compression::ZIP16,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;
    if let Some(note) = note.and_then(Text::new_or_none) {
        header.own_attributes.other.insert(NOTE_KEY.into(), AttributeValue::Text(note));
    }
    header
}

/// A block holds each row channel by channel, last channel first.
fn block(raster: &Raster, index: BlockIndex) -> UncompressedBlock {
    let top = index.pixel_position.y() as u32;
    let rows = raster.rows(top..top + index.pixel_size.height() as u32);
    let channels = raster.layout.channels();
    let mut data = Vec::with_capacity(rows.len());
    for row in rows.chunks(raster.layout.row_bytes()) {
        for channel in (0..channels).rev() {
            data.extend(row.as_chunks::<4>().0[channel..].iter().step_by(channels).flatten());
        }
    }
    UncompressedBlock { index, data }
}
