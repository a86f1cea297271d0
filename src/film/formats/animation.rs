//! Many frames in one file that loops: animated PNG or GIF.

use std::io::Write;

use super::{Encoded, PictureFormat, gif, png};
use crate::error::{Error, Result};
use crate::film::Film;
use crate::film::output::Output;
use crate::film::raster::BitDepth;

/// The format of an [`Animation`].
///
/// ```
/// use whitted::film::{AnimationFormat, BitDepth};
///
/// assert!(AnimationFormat::Png.check(BitDepth::Sixteen).is_ok());
/// assert!(AnimationFormat::Gif.check(BitDepth::Sixteen).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// Animated PNG, which loses nothing.
    Png,
    /// 255 dithered colours a frame, each clear or opaque, and at most 50 frames a second.
    Gif,
}

impl AnimationFormat {
    /// Tells before a render whether its frames could be written.
    ///
    /// # Errors
    /// If the format has no room for the depth.
    pub fn check(self, depth: BitDepth) -> Result<()> {
        if (self, depth) == (Self::Gif, BitDepth::Sixteen) {
            return Err(Error::input("GIF cannot hold 16 bits").with_help("write an .apng"));
        }
        PictureFormat::Png.check(depth, true)
    }
}

/// How frames are put into one file that loops.
///
/// A frame is asked for only when the one before is encoded, so any number of them fit in memory.
///
/// ```no_run
/// use whitted::film::{Animation, AnimationFormat, Output};
/// use whitted::{DeviceOptions, Document, LoadOptions, Renderer};
///
/// let mut options = LoadOptions::default();
/// options.turntable = Some(48);
/// let document = Document::open("teapot.obj", &options)?;
/// let mut renderer = Renderer::new(&DeviceOptions::default())?;
/// let frames = (1..49).map(|number| Ok(renderer.render(&document.frame(number)?)?.film));
/// Animation::new(AnimationFormat::Gif, 24.0).write(frames, Output::create("spin.gif")?)?;
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// The kind of file.
    pub format: AnimationFormat,
    /// The pace at which the frames are shown.
    pub frames_per_second: f64,
    /// 8 bits, or in a PNG also 16.
    pub depth: BitDepth,
}

impl Animation {
    /// With 8 bits a channel.
    pub fn new(format: AnimationFormat, frames_per_second: f64) -> Self {
        Self { format, frames_per_second, depth: BitDepth::Eight }
    }

    /// The bytes of the file.
    ///
    /// # Errors
    /// The first that a frame gives. Also if there are no frames, they differ in size or in having
    /// alpha, the format cannot hold the depth, or the pace is not above 0.
    pub fn encode(&self, frames: impl ExactSizeIterator<Item = Result<Film>>) -> Result<Vec<u8>> {
        Output::collect(|output| self.encode_into(frames, output))
    }

    /// Encodes the frames into `output`, and commits that.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode), and if the output fails.
    pub fn write(
        &self,
        frames: impl ExactSizeIterator<Item = Result<Film>>,
        mut output: Output,
    ) -> Result<()> {
        self.encode_into(frames, &mut output)?;
        output.commit()
    }

    fn encode_into(
        &self,
        frames: impl ExactSizeIterator<Item = Result<Film>>,
        output: &mut Output,
    ) -> Result<()> {
        let Self { format, frames_per_second: pace, depth } = *self;
        format.check(depth)?;
        if !(pace > 0.0 && pace.is_finite()) {
            return Err(Error::input(format!("frames a second must be above 0, not {pace}")));
        }
        if frames.len() == 0 {
            return Err(Error::input("there are no frames"));
        }
        let frames = all_alike(frames);
        let encoded = match format {
            AnimationFormat::Png => write_png(frames, depth, pace, &mut *output),
            AnimationFormat::Gif => gif::write(frames, pace, &mut *output),
        };
        encoded.map_err(|cause| match cause.downcast::<Error>() {
            Ok(of_a_frame) => *of_a_frame,
            Err(cause) => output.failure(cause),
        })
    }
}

/// Turns a frame that the first one's header does not describe into an error.
fn all_alike(
    frames: impl ExactSizeIterator<Item = Result<Film>>,
) -> impl ExactSizeIterator<Item = Result<Film>> {
    let describe = |([width, height], alpha): ([u32; 2], bool)| {
        format!("{width}x{height} and {}", if alpha { "transparent" } else { "opaque" })
    };
    let mut first = None;
    frames.enumerate().map(move |(index, film)| {
        let film = film?;
        let shape = (film.size(), film.has_alpha());
        let first = *first.get_or_insert(shape);
        if shape == first {
            return Ok(film);
        }
        let (number, shape, first) = (index + 1, describe(shape), describe(first));
        Err(Error::input(format!("frame {number} is {shape}, but the first is {first}")))
    })
}

fn write_png(
    mut frames: impl ExactSizeIterator<Item = Result<Film>>,
    depth: BitDepth,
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
