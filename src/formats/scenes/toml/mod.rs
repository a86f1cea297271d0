//! The TOML scene file, and overrides of its keys for any input. `docs/scene-file.md` has the keys.
//!
//! `source` and `pieces` make values of the text, `overrides` change them, `read` makes typed
//! tables of them, `assemble` makes actors of the tables, and `posing` gives their objects at any
//! frame.

mod assemble;
mod byte_colors;
mod camera;
mod classic;
mod keyframes;
mod layers;
mod light;
mod material;
mod overrides;
mod packed;
mod pattern;
mod pieces;
mod posing;
mod read;
mod settings;
mod shapes;
mod sharing;
mod side_files;
mod source;
mod steps;
#[cfg(test)]
mod tests;
mod texture;
mod values;

use std::path::Path;

use self::light::LightTable;
use self::posing::{Actor, Poser};
use self::read::{Read, read_key};
use self::shapes::File;
use self::side_files::SideFiles;
use self::source::{Checked, Entry, Mistake, Node, Origin, Source, Value};
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::common::exposure::Exposure;
use crate::formats::common::files::Files;
use crate::formats::common::text::Text;
use crate::scene::validate::validate_objects;
use crate::scene::{Camera, ImageSettings, Light, Object, Scene, Sky};

/// The JSON Schema of the scene file.
pub(crate) fn schema() -> serde_json::Value {
    let generator = schemars::generate::SchemaSettings::draft07().into_generator();
    let mut schema = generator.into_root_schema_for::<File>();
    schema.insert("title".into(), "whitted scene".into());
    schema.to_value()
}

/// The tables that can be overridden in an input that is not a scene file.
const SETTINGS: [&str; 7] = ["image", "render", "world", "fog", "camera", "light", "animation"];

/// What the `animation` table and the keyframes say of time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timing {
    pub frames: Option<u32>,
    pub frames_per_second: Option<f64>,
    pub shutter: Option<f64>,
    pub last_keyframe: Option<u32>,
    /// The longest animation of a model that is played.
    pub seconds_played: Option<f64>,
}

/// A scene file with its overrides, or the overrides alone.
pub(crate) struct SceneFile {
    source: Source,
    tables: File,
    actors: Vec<Actor>,
    sky: Option<Sky>,
    /// The file itself has a `camera` table.
    has_camera: bool,
    /// Overrides of lights that the file does not list, which wait until the lights are known.
    light_overrides: Vec<usize>,
    pub timing: Timing,
}

impl SceneFile {
    pub fn read(
        path: &Path,
        bytes: Vec<u8>,
        overrides: &[(String, String)],
        context: &mut Context,
    ) -> Result<Self> {
        let text = Text::decode(path, bytes)?;
        Self::new(
            Source { path: path.into(), text: Some(text), overrides: overrides.into() },
            context,
        )
    }

    /// The overrides of an input in another format.
    pub fn of_overrides(
        path: &Path,
        overrides: &[(String, String)],
        context: &mut Context,
    ) -> Result<Self> {
        Self::new(Source { path: path.into(), text: None, overrides: overrides.into() }, context)
    }

    fn new(source: Source, context: &mut Context) -> Result<Self> {
        let located = |mistake| source.error(mistake);
        let mut root = parse(&source, &mut context.files).map_err(located)?;
        let has_camera = root.get("camera").is_some();
        let light_overrides = apply_overrides(&source, &mut root).map_err(located)?;
        let mut tables = File::read(&root, "").map_err(located)?;
        let mut files = SideFiles::new(&source, context);
        byte_colors::find(&root, "", &mut |origin, message| files.warn(origin, message));
        let sky = tables.world.as_ref().map_or(Ok(None), |world| world.load_sky(&mut files));
        let sky = sky.map_err(located)?;
        let (actors, seconds_played) =
            assemble::assemble(&tables, &root, &mut files).map_err(located)?;
        tables.group = None;
        let animation = tables.animation.as_ref();
        let timing = Timing {
            frames: animation.and_then(|table| table.frames).map(u32::from),
            frames_per_second: animation.and_then(|table| table.fps).map(f64::from),
            shutter: animation.and_then(|table| table.shutter).map(f64::from),
            last_keyframe: keyframes::last_keyframe(&root),
            seconds_played,
        };
        Ok(Self { source, tables, actors, sky, has_camera, light_overrides, timing })
    }

    /// The camera that the `camera` table starts from, if the file has one.
    pub fn camera(&self) -> Option<Camera> {
        self.has_camera.then(Camera::default)
    }

    pub fn objects_change(&self) -> bool {
        self.actors.iter().any(Actor::changes)
    }

    /// The objects at one frame, checked.
    pub fn objects(&self, exposure: Exposure, frames_per_second: f64) -> Result<Vec<Object>> {
        let objects = Poser::new(frames_per_second).objects(&self.actors, exposure)?;
        validate_objects(&objects).map_err(|error| self.source.error(Mistake::from(error)))?;
        Ok(objects)
    }

    pub fn apply_image(&self, image: &mut ImageSettings) -> Result<()> {
        let applied = self.tables.image.iter().try_for_each(|table| table.apply(image));
        applied.map_err(|mistake| self.source.error(mistake))
    }

    /// The picture's size, if it is set.
    pub fn size(&self) -> Result<Option<[u32; 2]>> {
        let mut image = ImageSettings { size: [0; 2], ..ImageSettings::default() };
        self.apply_image(&mut image)?;
        Ok(Some(image.size).filter(|&size| size != [0; 2]))
    }

    /// Applies all but the image table and the objects.
    pub fn apply(&self, scene: &mut Scene, exposure: Exposure) -> Result<()> {
        let tables = &self.tables;
        tables.render.iter().for_each(|table| table.apply(&mut scene.render));
        tables.world.iter().for_each(|table| table.apply(&mut scene.world, self.sky.as_ref()));
        tables.fog.iter().for_each(|table| table.apply(&mut scene.fog));
        self.apply_view(scene, exposure).map_err(|mistake| self.source.error(mistake))
    }

    fn apply_view(&self, scene: &mut Scene, exposure: Exposure) -> Checked<()> {
        if let Some(table) = &self.tables.camera {
            let mut camera = scene.camera_or_framed();
            table.apply(&mut camera, exposure)?;
            scene.camera = Some(camera);
        }
        if let Some(tables) = &self.tables.light {
            scene.lights = Some(lights(tables, &[], exposure)?);
        } else if !self.light_overrides.is_empty() {
            let old = scene.lights_or_default(&scene.camera_or_framed());
            scene.lights = Some(lights(&self.changes_to_lights(old.len())?, &old, exposure)?);
        }
        Ok(())
    }

    /// A table for each of `count` lights, empty but for what the overrides set.
    fn changes_to_lights(&self, count: usize) -> Checked<Vec<LightTable>> {
        let origin = Origin::Override(self.light_overrides[0]);
        let node = Node { origin, value: Value::List(vec![Node::empty_table(origin); count]) };
        let entries = vec![Entry { key: "light".into(), origin, node }];
        let mut root = Node { origin, value: Value::Table(entries) };
        for &index in &self.light_overrides {
            let (key, value) = &self.source.overrides[index];
            overrides::set(&mut root, &overrides::segments(key), value, Origin::Override(index))?;
        }
        read_key(&root, "", "light")
    }
}

/// The file's values, without the overrides. It reports what may be the names of files.
fn parse(source: &Source, files: &mut Files) -> Checked<Node> {
    const PIECE_BYTES: usize = 1 << 16;
    let text = source.text.as_ref().map(Text::as_str).filter(|text| text.len() > PIECE_BYTES);
    let Some(root) = text.and_then(|text| pieces::parse(text, PIECE_BYTES)) else {
        return source.parse(files);
    };
    root.each_text(&mut |text| files.report(&source.path, text.contains('.').then_some(text)));
    Ok(root)
}

/// Returns the indices of the overrides that change lights which are not in the file.
fn apply_overrides(source: &Source, root: &mut Node) -> Checked<Vec<usize>> {
    let mut waiting = Vec::new();
    for (index, (key, value)) in source.overrides.iter().enumerate() {
        let (path, origin) = (overrides::segments(key), Origin::Override(index));
        if source.text.is_none() && !SETTINGS.contains(&path[0].as_str()) {
            let cause = format!("`{}` is not a table that this kind of file has", path[0]);
            return Err(origin.mistake(cause).suggest(&path[0], SETTINGS));
        }
        if path[0] == "light" && path.len() > 1 && root.get("light").is_none() {
            waiting.push(index);
        } else {
            overrides::set(root, &path, value, origin)?;
        }
    }
    Ok(waiting)
}

fn lights(tables: &[LightTable], old: &[Light], exposure: Exposure) -> Checked<Vec<Light>> {
    tables.iter().enumerate().map(|(index, table)| table.light(old.get(index), exposure)).collect()
}
