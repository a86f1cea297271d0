//! An input file, read once, from which the scene of any frame is made.

mod foreign;
mod format;
mod sniff;
mod staged;
mod summary;
#[cfg(test)]
mod tests;
mod timeline;

use std::fmt;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::DVec3;

use self::format::Format;
pub use self::summary::{BoundingBox, Summary};
use self::timeline::{Timeline, orbit, turn_about};
use crate::formats::common::context::Context;
use crate::formats::common::exposure::Exposure;
use crate::formats::common::files::Files;
use crate::formats::common::text::printable;
use crate::formats::models::{Model, ModelFile, ModelFormat};
use crate::formats::scenes::toml::{self, SceneFile};
use crate::formats::scenes::{nff, povray, tachyon};
use crate::scene::extent::bounds_of;
use crate::scene::validate::check_image;
use crate::scene::{Camera, ImageSettings, Object, Quality, Scene, Shape};
use crate::stage::{Environment, Shot, Staging, Survey, fade_ground, stage};
use crate::{Assets, Error, Result, limits};

/// Reads a scene (`.toml`, `.nff`, `.pov`, `.dat`), or a model (`.obj`, `.stl`, `.ply`, `.gltf`,
/// `.glb`, `.3mf`, `.xyz`) and stages it. [`Document`] also gives warnings and frames, and takes
/// options.
///
/// # Errors
///
/// The file cannot be read, is malformed, or is past a limit.
pub fn load(path: impl AsRef<Path>) -> Result<Scene> {
    Document::open(path, &LoadOptions::default())?.scene()
}

/// How a [`Document`] is read. What is set here outranks the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Width and height in pixels. A camera that is fitted is fitted to this shape.
    pub size: Option<[u32; 2]>,
    /// A trade of time against noise. It also chooses the effects of a staged model.
    pub quality: Option<Quality>,
    /// Dotted keys of the scene file with their new values, such as `("light.0.intensity", "2")`.
    /// The tables of settings, the camera and the lights can be set for any format.
    pub overrides: Vec<(String, String)>,
    /// One of [`Document::extensions`], for an input whose name and contents do not tell its format.
    pub input_format: Option<String>,
    /// The textures of models show their texels as squares, as pixel art should.
    pub nearest: bool,
    /// One of [`Summary::variants`], for every glTF model that has it.
    pub variant: Option<String>,
    /// Opens side files only inside the input's folder.
    pub confine: bool,
    /// How a bare model is presented.
    pub staging: Staging,
    /// Makes an animation of one full turn in this many frames.
    pub turntable: Option<u32>,
    /// The frame rate of an animation; 24 unless this or the file says otherwise.
    pub frames_per_second: Option<f64>,
    /// The share of a frame for which the shutter is open. Above 0, what moves is blurred.
    pub shutter: Option<f64>,
    /// For another renderer's scene, those of its options that decide the picture, in order and
    /// each with its value, if it has one: `("-aasamples", "12")`, `("-trans_vmd", "")`.
    pub switches: Vec<(String, String)>,
}

/// A scene or model file with all its side files, read once.
///
/// ```no_run
/// use whitted::{Document, LoadOptions};
///
/// let mut options = LoadOptions::default();
/// options.turntable = Some(48);
/// let document = Document::open("teapot.obj", &options)?;
/// for number in 1..=48 {
///     let scene = document.frame(number)?;
/// }
/// # Ok::<(), whitted::Error>(())
/// ```
pub struct Document {
    path: PathBuf,
    format: Format,
    options: LoadOptions,
    content: Content,
    /// The scene file, or for another format the overrides alone.
    keys: SceneFile,
    timeline: Timeline,
    warnings: Vec<String>,
    variants: Vec<String>,
    printed: String,
    files: Files,
    /// What a fitted camera has to see during the whole animation.
    poses: OnceLock<Result<Vec<Model>>>,
    steady_camera: OnceLock<Result<Camera>>,
    survey: Arc<Survey>,
    environment: Option<Environment>,
}

enum Content {
    SceneFile,
    /// What a reader has given whole.
    Scene(Box<Scene>),
    Model(Box<ModelFile>),
}

impl Document {
    /// Whether the path's extension is that of a format which is read, with or without `.gz`.
    pub fn reads(path: &Path) -> bool {
        Format::of(path).is_some()
    }

    /// The extensions of the formats that are read, without a dot.
    ///
    /// ```
    /// assert!(whitted::Document::extensions().any(|extension| extension == "3mf"));
    /// ```
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        Format::extensions().map(|(extension, _)| extension)
    }

    /// Whether a file that was found among others is a scene or a model to open. Unlike
    /// [`Document::reads`], it looks into a file whose extension has other uses, such as `.xyz`.
    ///
    /// ```
    /// use whitted::Document;
    ///
    /// assert!(Document::examine("part.stl")? && !Document::examine("notes.txt")?);
    /// assert!(Document::examine("part.step").is_err());
    /// # Ok::<(), whitted::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// It is a model in a format that is not read.
    pub fn examine(path: impl AsRef<Path>) -> Result<bool> {
        sniff::examine(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads the file, which may be gzip. Its extension tells its format, or else its contents do.
    ///
    /// # Errors
    ///
    /// The file or a side file that it needs cannot be read, is malformed, or is past a limit; or
    /// an option is wrong.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let context = &mut Context::for_input(path, options.confine);
        Self::read(path, None, options, context).map_err(|error| error.in_file(path))
    }

    /// Reads an input that is in memory, as if it were the file `name`, which need not exist.
    ///
    /// The format is told as for a file, and messages use the name. Side files are looked for
    /// in its folder, which for a bare name is the current one. They alone are in [`Self::files`].
    ///
    /// ```
    /// use whitted::{Document, LoadOptions};
    ///
    /// let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let document = Document::from_bytes("triangle.obj", obj, &LoadOptions::default())?;
    /// assert_eq!(document.summary()?.triangles, 1);
    /// # Ok::<(), whitted::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Document::open`].
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
        options: &LoadOptions,
    ) -> Result<Self> {
        let name = name.as_ref();
        let context = &mut Context::for_input(name, options.confine);
        Self::read(name, Some(bytes.into()), options, context).map_err(|error| error.in_file(name))
    }

    /// Reads the text of a scene file that may name `assets` in place of files. Otherwise it is as
    /// [`Document::from_bytes`].
    ///
    /// ```
    /// use whitted::scene::{Bulk, Shape};
    /// use whitted::{Assets, Document, LoadOptions};
    ///
    /// let mut assets = Assets::default();
    /// let beads = Bulk::spheres(vec![[0.0; 3], [2.0, 0.0, 0.0]], vec![1.0]);
    /// assets.shapes.insert("beads".into(), Shape::Bulk(beads.into()));
    /// assets.staged = true;
    /// let text = "mesh = [{ file = 'beads', material = 'gold' }]";
    /// let document = Document::from_scene_text("beads", text, assets, &LoadOptions::default())?;
    /// assert!(document.scene()?.lights.is_some());
    /// # Ok::<(), whitted::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Document::open`].
    pub fn from_scene_text(
        name: impl AsRef<Path>,
        text: impl Into<String>,
        assets: Assets,
        options: &LoadOptions,
    ) -> Result<Self> {
        let (name, bytes) = (name.as_ref(), text.into().into_bytes());
        let options = &LoadOptions { input_format: Some("toml".into()), ..options.clone() };
        let context = &mut Context::for_input(name, options.confine);
        context.assets = assets;
        Self::read(name, Some(bytes), options, context).map_err(|error| error.in_file(name))
    }

    /// Without `bytes` it reads the file. After a mistake, `context` still has what was named.
    fn read(
        path: &Path,
        bytes: Option<Vec<u8>>,
        options: &LoadOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let told = format::told(path, bytes.is_none(), options.input_format.as_deref())?;
        let bytes = match bytes {
            Some(bytes) => context.accept(path, bytes),
            None => context.read_input(path),
        }?;
        // Files of all kinds are called `.dat`.
        let format = told
            .filter(|&told| told != Format::Tachyon || options.input_format.is_some())
            .or_else(|| sniff::format_of(&bytes))
            .or(told)
            .ok_or_else(|| format::unknown(path, &bytes))?;
        context.nearest = options.nearest;
        context.variants.wanted.clone_from(&options.variant);
        (context.switches, context.size) = (options.switches.clone(), options.size);
        let overrides = &options.overrides;
        let (content, keys) = match format {
            Format::SceneFile => {
                (Content::SceneFile, SceneFile::read(path, bytes, overrides, context)?)
            }
            Format::Nff => (
                Content::Scene(nff::read(path, bytes, context)?.into()),
                SceneFile::of_overrides(path, overrides, context)?,
            ),
            Format::Povray | Format::Tachyon => {
                let keys = SceneFile::of_overrides(path, overrides, context)?;
                context.size = context.size.or(keys.size()?);
                let read = if format == Format::Povray { povray::read } else { tachyon::read };
                (Content::Scene(read(path, bytes, context)?.into()), keys)
            }
            Format::Model(format) => (
                Content::Model(ModelFile::read(path, bytes, format, context)?.into()),
                SceneFile::of_overrides(path, overrides, context)?,
            ),
        };
        context.variants.check()?;
        let model = if context.assets.staged { staged::model_of(&keys)? } else { None };
        let content = model.map_or(content, |model| Content::Model(model.into()));
        let environment = match (&content, &options.staging.environment) {
            (Content::Model(_), Some(file)) => Some(Environment::new(context.image(file)?)),
            _ => None,
        };
        let seconds = match &content {
            Content::Model(model) => model.duration(),
            _ if options.staging != Staging::default() => {
                context.warn(path, "this is a scene, so the options that stage a model are unused");
                None
            }
            _ => None,
        };
        let timeline = Timeline::new(options, keys.timing, seconds)?;
        if timeline.is_cut {
            context.warn(path, format_args!("its animation is cut to {} frames", limits::FRAMES));
        }
        Ok(Self {
            path: path.to_owned(),
            format,
            options: options.clone(),
            content,
            timeline,
            keys,
            warnings: take(&mut context.warnings),
            variants: take(&mut context.variants.names),
            printed: take(&mut context.printed),
            files: take(&mut context.files),
            poses: OnceLock::new(),
            steady_camera: OnceLock::new(),
            survey: Arc::default(),
            environment,
        })
    }

    /// The still picture: the first frame of an animation, or a model at rest.
    ///
    /// # Errors
    ///
    /// The file and the options together make a scene that cannot be rendered.
    pub fn scene(&self) -> Result<Scene> {
        self.build(self.timeline.exposure(1), false).map_err(|error| error.in_file(&self.path))
    }

    /// One frame, counted from 1. A still has the one frame.
    ///
    /// # Errors
    ///
    /// There is no such frame, or it cannot be rendered.
    pub fn frame(&self, number: u32) -> Result<Scene> {
        let built = match self.timeline.frames {
            None if number == 1 => return self.scene(),
            None => Err(Error::input(format!("there is no frame {number}: nothing is animated"))),
            Some(last) if (1..=last).contains(&number) => {
                self.build(self.timeline.exposure(number), true)
            }
            Some(last) => {
                Err(Error::input(format!("there is no frame {number}: the frames are 1 to {last}")))
            }
        };
        built.map_err(|error| error.in_file(&self.path))
    }

    /// How many frames there are, or `None` for a still.
    pub fn frame_count(&self) -> Option<u32> {
        self.timeline.frames
    }

    /// The rate at which the frames are to be shown.
    pub fn frames_per_second(&self) -> f64 {
        self.timeline.frames_per_second
    }

    /// What was skipped or guessed, one line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What a POV-Ray scene has printed with `#debug`.
    ///
    /// ```
    /// use whitted::{Document, LoadOptions};
    ///
    /// let document = Document::from_bytes("a.pov", "#debug str(pi, 0, 2)", &LoadOptions::default())?;
    /// assert_eq!(document.printed(), "3.14");
    /// # Ok::<(), whitted::Error>(())
    /// ```
    pub fn printed(&self) -> &str {
        &self.printed
    }

    /// Every file that was read, the input first.
    pub fn files(&self) -> &[PathBuf] {
        self.files.opened()
    }

    /// The [files that were read](Self::files), and those that they name and the picture does not
    /// need, such as the texture of an unused material: all that an output should not replace.
    ///
    /// ```no_run
    /// # use whitted::{Document, LoadOptions};
    /// let document = Document::open("chair.obj", &LoadOptions::default())?;
    /// assert!(document.named_files().contains(&"chair.mtl".into()));
    /// # Ok::<(), whitted::Error>(())
    /// ```
    pub fn named_files(&self) -> Vec<PathBuf> {
        self.files.named().into_iter().collect()
    }

    /// The [named files](Self::named_files) of an input that need not load. If it has a mistake,
    /// these are all that can still be made out, and those of the models among them.
    ///
    /// ```no_run
    /// # use whitted::{Document, LoadOptions};
    /// for file in Document::files_named_by("draft.toml", &LoadOptions::default()) {
    ///     println!("{}", file.display());
    /// }
    /// ```
    pub fn files_named_by(path: impl AsRef<Path>, options: &LoadOptions) -> Vec<PathBuf> {
        let path = path.as_ref();
        let mut context = Context::for_input(path, options.confine);
        context.files.record(path);
        if let Ok(document) = Self::read(path, None, options, &mut context) {
            return document.named_files();
        }
        for file in context.files.named() {
            if let Some(format) = ModelFormat::of(&file)
                && !context.files.opened().contains(&file)
                && let Ok(bytes) = context.read_input(&file)
            {
                _ = ModelFile::read(&file, bytes, format, &mut context);
            }
        }
        context.files.named().into_iter().collect()
    }

    /// The JSON Schema of the scene file, with which editors complete and check its keys.
    ///
    /// ```
    /// assert!(whitted::Document::schema().contains("\"sphere\""));
    /// ```
    pub fn schema() -> String {
        format!("{:#}", toml::schema())
    }

    /// What the file holds, without anything that staging adds.
    ///
    /// # Errors
    ///
    /// As for [`Document::scene`].
    pub fn summary(&self) -> Result<Summary> {
        let mut summary = match &self.content {
            Content::Model(model) => Summary::of_model(&model.rest),
            Content::Scene(scene) => Summary::of_scene(scene, scene.camera.is_some()),
            Content::SceneFile => Summary::of_scene(&self.scene()?, self.keys.camera().is_some()),
        };
        summary.format = self.format.name().into();
        summary.variants.clone_from(&self.variants);
        summary.frames = self.timeline.frames;
        summary.frames_per_second = self.timeline.frames.map(|_| self.frames_per_second());
        Ok(summary)
    }

    fn build(&self, exposure: Exposure, animated: bool) -> Result<Scene> {
        let mut scene = match &self.content {
            Content::SceneFile => Scene {
                objects: self.keys.objects(exposure, self.frames_per_second())?,
                camera: self.keys.camera(),
                ..Scene::default()
            },
            Content::Scene(scene) => Scene::clone(scene),
            Content::Model(model) => self.staged(model, exposure, animated)?,
        };
        self.apply_image(&mut scene.image)?;
        if scene.camera.is_none() && self.timeline.frames.is_some() {
            let steady = self.steady_camera.get_or_init(|| self.frame_every_pose(&scene));
            scene.camera = Some(steady.clone()?);
        }
        self.keys.apply(&mut scene, exposure)?;
        scene.validate_settings()?;
        let turn =
            self.timeline.turn(exposure).filter(|_| !matches!(self.content, Content::Model(_)));
        if let Some((camera, turn)) = scene.camera.as_mut().zip(turn) {
            orbit(camera, turn);
        }
        if matches!(self.content, Content::Model(_)) {
            // Only now, since overrides may move the camera or show the sky.
            self.environment.iter().for_each(|environment| environment.lay_floor(&mut scene));
            fade_ground(&mut scene);
        }
        let name = printable(&self.path.display().to_string());
        scene.warnings.iter_mut().for_each(|warning| *warning = format!("{name}: {warning}"));
        scene.animated = animated;
        Ok(scene)
    }

    fn apply_image(&self, image: &mut ImageSettings) -> Result<()> {
        self.keys.apply_image(image)?;
        image.size = self.options.size.unwrap_or(image.size);
        image.quality = self.options.quality.unwrap_or(image.quality);
        check_image(image).map_err(|cause| Error::input(format!("image: {cause}")))
    }

    /// A model on a turntable stays at rest.
    fn staged(&self, file: &ModelFile, exposure: Exposure, animated: bool) -> Result<Scene> {
        let mut image = ImageSettings::default();
        self.apply_image(&mut image)?;
        let survey = if animated { self.survey.clone() } else { Arc::default() };
        let (turn, environment) = (self.timeline.turn(exposure), self.environment.clone());
        let mut shot = Shot { turn, survey, environment, ..Shot::default() };
        let model = if animated && !self.timeline.turntable && file.duration().is_some() {
            let pose = |exposure| file.at(exposure, self.frames_per_second());
            let poses = self.poses.get_or_init(|| self.timeline.samples().map(pose).collect());
            shot.extent_of = poses.clone()?;
            pose(exposure)?
        } else {
            file.rest.clone()
        };
        stage(model, &self.options.staging, &image, &shot)
    }

    /// One camera for all frames, since framing each anew would hide the very motion.
    fn frame_every_pose(&self, scene: &Scene) -> Result<Camera> {
        let mut objects = scene.objects.clone();
        if matches!(self.content, Content::SceneFile) && self.keys.objects_change() {
            objects.clear();
            for exposure in self.timeline.samples() {
                objects.extend(self.keys.objects(exposure, self.frames_per_second())?);
            }
        }
        let bounds = bounds_of(&objects);
        if self.timeline.turntable && bounds.is_finite() {
            let all = Object::new(Shape::group(objects));
            let turned = |degrees: u16| turn_about(bounds.center(), DVec3::Y, degrees.into());
            objects = (0..360).step_by(30).map(|at| all.clone().transformed(turned(at))).collect();
        }
        Ok(Scene { objects, image: scene.image.clone(), ..Scene::default() }.camera_or_framed())
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("path", &self.path).finish_non_exhaustive()
    }
}
