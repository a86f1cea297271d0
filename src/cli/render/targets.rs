//! From a loaded input to the files that are made of it.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::{Args, Container, Frames, Shard};
use super::fingerprint;
use super::plan::{Request, is_stream};
use crate::cli::{CommandResult, files, input_error, usage};
use crate::film::{AnimationFormat, PartFile, PictureFormat};
use crate::{Document, Pass, Region, Result, Scene};

/// One file to write.
#[derive(Clone, Debug)]
pub(in crate::cli) struct Target {
    pub path: PathBuf,
    pub kind: TargetKind,
    /// Only this band of the picture's rows.
    pub band: Option<Shard>,
    /// The path is ours or a pattern's, so its folder is made if it is missing.
    pub makes_folder: bool,
}

#[derive(Clone, Debug)]
pub(in crate::cli) enum TargetKind {
    /// A frame, or with `None` the still.
    Picture(PictureFormat, Option<u32>),
    Animation(AnimationFormat, Vec<u32>),
}

impl Target {
    /// The frames that the file holds, where `None` is the still.
    pub fn frames(&self) -> Vec<Option<u32>> {
        match &self.kind {
            TargetKind::Picture(_, frame) => vec![*frame],
            TargetKind::Animation(_, frames) => frames.iter().copied().map(Some).collect(),
        }
    }
}

/// An input that has been read, with the arguments that it was read by.
pub(in crate::cli) struct Loaded<'a> {
    args: &'a Args,
    pub request: &'a Request,
    pub document: Document,
    contents: OnceCell<Result<String>>,
    named: OnceCell<BTreeSet<PathBuf>>,
}

impl<'a> Loaded<'a> {
    pub fn open(args: &'a Args, request: &'a Request) -> Result<Self> {
        let document = args.scene.open(&request.input)?;
        Ok(Self { args, request, document, contents: OnceCell::new(), named: OnceCell::new() })
    }

    /// Refuses an `output` that is the input, or a file that it names.
    pub fn keep_inputs(&self, output: &Path) -> Result<()> {
        if !output.is_file() {
            return Ok(());
        }
        let search = || files::to_keep(&self.document);
        files::keep_inputs(output, self.named.get_or_init(search))
    }

    pub fn scene(&self, frame: Option<u32>) -> Result<Scene> {
        self.args.scene.scene(&self.document, frame)
    }

    /// All files of this input, or `shard`'s share of them.
    pub fn targets(
        &self,
        container: Container,
        shard: Option<Shard>,
    ) -> CommandResult<Vec<Target>> {
        let mut targets = self.all_targets(container)?;
        match (shard, &mut targets[..]) {
            (None, _) => {}
            (Some(_), [Target { kind: TargetKind::Animation(..), .. }]) => {
                return usage("shards cannot share one animated file; number the frames with ####");
            }
            (Some(shard), [only]) => {
                only.band = Some(shard);
                if !self.request.named {
                    let suffix = format!("-part-{}-of-{}", shard.number, shard.count);
                    only.path = with_suffix(&only.path, &suffix);
                }
            }
            (Some(shard), _) => targets = shard.share(targets).collect(),
        }
        Ok(targets)
    }

    fn all_targets(&self, container: Container) -> CommandResult<Vec<Target>> {
        let Request { input, output, named, .. } = self.request;
        let count = self.document.frame_count();
        let pattern = NumberedName::within(output).filter(|_| *named);
        let wants_all = self.args.scene.turntable.is_some()
            || (count.is_some() && pattern.is_some())
            || matches!(container, Container::Animated(_));
        let frames = self.args.frames.clone().or_else(|| wants_all.then(Frames::all));
        let frames = frames.map(|frames| frames.numbers(count)).transpose();
        let frames = frames.map_err(|error| error.in_file(input))?.unwrap_or_default();

        let one = |kind| {
            Ok(vec![Target { path: output.clone(), kind, band: None, makes_folder: !named }])
        };
        let format = match container {
            Container::Still(format) => format,
            Container::Animated(format) => return one(TargetKind::Animation(format, frames)),
        };
        let pattern = match (pattern, &frames[..]) {
            (_, []) => return one(TargetKind::Picture(format, None)),
            (Some(pattern), _) => pattern,
            (None, &[only]) if *named || count.is_none() => {
                return one(TargetKind::Picture(format, Some(only)));
            }
            (None, _) if !named => NumberedName::after_stem(output),
            (None, _) if format == PictureFormat::Png => {
                return one(TargetKind::Animation(AnimationFormat::Png, frames));
            }
            (None, _) => {
                let name = output.display();
                return usage(format!(
                    "{name} holds one frame; put #### in its name for the number"
                ));
            }
        };
        let numbered = |&number: &u32| Target {
            path: pattern.path(number),
            kind: TargetKind::Picture(format, Some(number)),
            band: None,
            makes_folder: true,
        };
        Ok(frames.iter().map(numbered).collect())
    }

    /// The pixels of `scene` that `target` holds, if not all.
    pub fn region(&self, target: &Target, scene: &Scene) -> Result<Option<Region>> {
        let [width, height] = scene.image.size;
        let band = target.band.map(|shard| shard.band(scene.image.size));
        let Some(region) = band.or(self.args.region) else { return Ok(None) };
        let is_exr = matches!(target.kind, TargetKind::Picture(PictureFormat::Exr, _));
        let cause = if target.band.is_some_and(|shard| shard.count > height) {
            format!("there are more shards than the picture's {height} rows")
        } else if region.x.saturating_add(region.width) > width
            || region.y.saturating_add(region.height) > height
        {
            format!("the region reaches outside the {width}x{height} picture")
        } else if self.args.pass == Pass::Depth && !is_exr {
            "a region of the depth pass must be an EXR, since greys span the whole picture's depth"
                .to_owned()
        } else {
            return Ok(Some(region));
        };
        Err(input_error(cause).in_file(&self.request.input))
    }

    /// What all parts of this frame share.
    pub fn fingerprint(&self, scene: &Scene, frame: Option<u32>) -> Result<String> {
        let contents = self.contents.get_or_init(|| fingerprint::of_files(self.document.files()));
        // A still's only frame is the still.
        let frame = frame.filter(|_| self.document.frame_count().is_some());
        Ok(fingerprint::of_render(&contents.clone()?, self.args, scene, frame))
    }

    /// Whether the file exists. A part must also be this very part: another could not be merged.
    pub fn is_done(&self, target: &Target) -> Result<bool> {
        if !exists(&target.path) {
            return Ok(false);
        }
        let is_part = target.band.is_some() || self.args.region.is_some();
        let (TargetKind::Picture(format @ (PictureFormat::Png | PictureFormat::Exr), frame), true) =
            (&target.kind, is_part)
        else {
            return Ok(true);
        };
        let scene = self.scene(*frame)?;
        let depth = self.args.depth(Container::Still(*format), false)?;
        let (Some(region), Ok(found)) =
            (self.region(target, &scene)?, PartFile::open(&target.path))
        else {
            return Ok(false);
        };
        Ok(found.fingerprint() == self.fingerprint(&scene, *frame)?
            && (found.whole_size(), found.region(), found.depth())
                == (scene.image.size, region, depth))
    }
}

/// Whether a picture has been written there. Pictures appear whole, so a look inside is needless.
pub(in crate::cli) fn exists(path: &Path) -> bool {
    !is_stream(path) && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// `path` with `suffix` before its extension.
fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.extend([suffix.as_ref(), ".".as_ref(), path.extension().unwrap_or_default()]);
    path.with_file_name(name)
}

/// A file name with a place for a frame number.
struct NumberedName {
    before: OsString,
    digits: usize,
    after: OsString,
}

impl NumberedName {
    /// The last run of `#` in the file's name, or else `%d` or `%04d`.
    fn within(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let (before, digits, after) = match name.rsplit_once('#') {
            Some((head, after)) => {
                let before = head.trim_end_matches('#');
                (before, head.len() - before.len() + 1, after)
            }
            None => {
                let (before, rest) = name.rsplit_once('%')?;
                let (width, after) = rest.split_once('d')?;
                let digits = if width.is_empty() { 1 } else { width.parse::<u8>().ok()? };
                (before, digits.into(), after)
            }
        };
        // Joining an empty name keeps the separator.
        let mut start = path.parent()?.join("").into_os_string();
        start.push(before);
        Some(Self { before: start, digits, after: after.into() })
    }

    fn after_stem(path: &Path) -> Self {
        let mut before = path.with_extension("").into_os_string();
        before.push("-");
        let after = OsString::from_iter([".".as_ref(), path.extension().unwrap_or_default()]);
        Self { before, digits: 4, after }
    }

    fn path(&self, number: u32) -> PathBuf {
        let mut path = self.before.clone();
        path.push(format!("{number:00$}", self.digits));
        path.push(&self.after);
        path.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_take_the_frame_number() {
        for (pattern, expected) in [
            ("####.png", Some("0012.png")),
            ("take#2/a#1-###.png", Some("take#2/a#1-012.png")),
            ("f#.exr", Some("f12.exr")),
            ("out/f_%04d.png", Some("out/f_0012.png")),
            ("%d.jpg", Some("12.jpg")),
            ("##/100% done.png", None),
        ] {
            let path = NumberedName::within(Path::new(pattern)).map(|pattern| pattern.path(12));
            assert_eq!(path, expected.map(PathBuf::from), "{pattern}");
        }
    }
}
