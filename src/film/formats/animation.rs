//! Many frames in one file that loops: animated PNG or GIF.

use std::io::Write;

use super::{Encoded, gif, png};
use crate::error::{Error, Result};
use crate::film::Film;
use crate::film::output::Output;
use crate::film::raster::Depth;

/// The format of an animation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AnimationFormat {
    Png,
    Gif,
}

impl AnimationFormat {
    /// Asks for each frame only when the one before is written. All must have one size.
    pub fn write(
        self,
        frames: impl ExactSizeIterator<Item = Result<Film>>,
        depth: Depth,
        per_second: f64,
        output: &mut Output,
    ) -> Result<()> {
        let encoded = match self {
            Self::Png => write_png(frames, depth, per_second, &mut *output),
            Self::Gif => gif::write(frames, per_second, &mut *output),
        };
        encoded.map_err(|cause| match cause.downcast::<Error>() {
            Ok(of_a_frame) => *of_a_frame,
            Err(cause) => output.failure(cause),
        })
    }
}

fn write_png(
    mut frames: impl ExactSizeIterator<Item = Result<Film>>,
    depth: Depth,
    per_second: f64,
    writer: impl Write,
) -> Encoded {
    const FOR_EVER: u32 = 0;
    let count = frames.len() as u32;
    let first = frames.next().ok_or("there are no frames")??;
    let mut encoder = png::encoder(&first.develop(depth).layout, writer);
    encoder.set_animated(count, FOR_EVER)?;
    // The delay is a fraction of two 16-bit numbers.
    let seconds = (f64::from(u16::MAX) / per_second).clamp(1.0, 1000.0) as u16;
    encoder.set_frame_delay(seconds, (f64::from(seconds) * per_second).round().max(1.0) as u16)?;
    let mut writer = encoder.write_header()?;
    for film in std::iter::once(Ok(first)).chain(frames) {
        writer.write_image_data(&film?.develop(depth).all_rows())?;
    }
    Ok(writer.finish()?)
}
