//! Tachyon's scene files, as VMD and SageMath write them. See `docs/tachyon.md`.

mod batch;
mod camera;
mod finish;
mod images;
mod landscape;
mod lights;
mod objects;
mod patterns;
mod shader;
mod shapes;
mod surroundings;
#[cfg(test)]
mod tests;
mod textures;
mod tokens;
mod vertex_array;

use std::path::Path;
use std::rc::Rc;

use self::camera::View;
use self::finish::Finish;
use self::objects::Objects;
use self::shader::{NormalFixup, Shader};
use self::shapes::{Shapes, Triangle};
use self::textures::Textures;
use self::tokens::Tokens;
use crate::formats::common::budget::Budget;
use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, quoted};
use crate::scene::validate::check_image;
use crate::scene::{Encoding, Light, Scene};
use crate::{Error, Result, limits};

pub(crate) fn read(path: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Scene> {
    let text = Text::decode(path, bytes)?;
    match Reader::new(&text, context).and_then(Reader::read) {
        Ok((scene, remarks)) => {
            remarks.into_iter().for_each(|remark| context.warn(path, remark));
            Ok(scene)
        }
        Err(error) => {
            context.files.report(path, images::named_in(&text));
            Err(error)
        }
    }
}

/// Whether the first lines of a file are those of a scene.
pub(crate) fn begins(start: &str) -> bool {
    let mut lines = start.lines().filter_map(|line| line.split_whitespace().next());
    lines.find(|word| !word.starts_with('#')).is_some_and(|word| word.eq_ignore_ascii_case(BEGIN))
}

const BEGIN: &str = "Begin_Scene";

struct Reader<'a> {
    shapes: Shapes<'a>,
    budget: Rc<Budget>,
    switches: Vec<(String, String)>,
    /// The size that outranks the file's.
    size: Option<[u32; 2]>,
    shader: Shader,
    view: Option<View>,
    lights: Vec<Light>,
    scene: Scene,
}

impl<'a> Reader<'a> {
    fn new(text: &'a Text, context: &'a mut Context) -> Result<Self> {
        // A wrong switch shows before a long file is read.
        let mut switched = Shader::default();
        switched.obey(&context.switches)?;
        let mut scene = Scene::default();
        (scene.image.encoding, scene.image.round_down) = (Encoding::Direct, true);
        Ok(Self {
            budget: context.budget.clone(),
            switches: context.switches.clone(),
            size: context.size,
            shapes: Shapes {
                tokens: Tokens::new(text),
                textures: Textures::new(context),
                objects: Objects::default(),
                normal_sign: if switched.normal_fixup == NormalFixup::Flip { -1.0 } else { 1.0 },
            },
            shader: Shader::default(),
            view: None,
            lights: Vec::new(),
            scene,
        })
    }

    /// With the warnings.
    fn read(mut self) -> Result<(Scene, Vec<String>)> {
        let tokens = &mut self.shapes.tokens;
        if !tokens.statement().is_some_and(|word| word.eq_ignore_ascii_case(BEGIN)) {
            return Err(tokens.error(format!("a Tachyon scene begins with `{BEGIN}`")));
        }
        loop {
            let tokens = &mut self.shapes.tokens;
            match tokens.statement() {
                Some(word) if word.eq_ignore_ascii_case("End_Scene") => break,
                Some(word) => self.statement(word)?,
                None => {
                    tokens.remark(tokens.last, "the file ends here, with no `End_Scene`");
                    break;
                }
            }
        }
        self.finish()
    }

    fn statement(&mut self, keyword: &str) -> Result<()> {
        let Self { shapes, shader, scene, .. } = self;
        let tokens = &mut shapes.tokens;
        shapes.objects.move_to(tokens.text.offset_of(keyword));
        match keyword.to_ascii_lowercase().as_str() {
            "sphere" => shapes.sphere()?,
            "fcylinder" => shapes.tube()?,
            "tri" => shapes.triangle(Triangle::Flat)?,
            "stri" => shapes.triangle(Triangle::Smooth)?,
            "vcstri" => shapes.triangle(Triangle::Colored)?,
            "vertexarray" => vertex_array::read(shapes)?,
            "ring" => shapes.ring()?,
            "plane" => shapes.plane()?,
            "box" => shapes.cuboid()?,
            "cylinder" => shapes.endless_cylinder()?,
            "polycylinder" => shapes.polycylinder()?,
            "scape" => landscape::read(shapes, &self.budget)?,
            "start_clipgroup" => shapes.clip_group()?,
            "end_clipgroup" => shapes.objects.clip_by(Vec::new()),
            "texdef" => shapes.textures.define(tokens)?,
            "texalias" => shapes.textures.alias(tokens)?,
            "imagedef" => shapes.textures.patterns.images.define(tokens)?,
            "directional_light" => self.lights.push(lights::directional(tokens)?),
            "light" => self.lamp(false)?,
            "spotlight" => self.lamp(true)?,
            "sky_light" => {
                tokens.key("NumSamples")?.count()?;
                shader.sky = tokens.key("Color")?.color()?;
            }
            "background" => scene.world.background = tokens.color()?,
            "background_gradient" => scene.world.sky = Some(surroundings::gradient(tokens)?),
            "fog" => scene.fog = surroundings::fog(tokens)?,
            "camera" => self.view = Some(View::read(tokens, shader)?),
            "shader_mode" => shader.read_block(tokens)?,
            "resolution" => {
                scene.image.size = [tokens.count()?, tokens.count()?];
                check_image(&scene.image).map_err(|cause| tokens.error(cause))?;
            }
            "include" => return Err(tokens.unsupported("a scene in several files")),
            "scalarvol" => return Err(tokens.unsupported("a volume of voxels")),
            "tpolyfile" => return Err(tokens.unsupported("a file of polygons")),
            "quadric" | "spherearray" => return Err(tokens.unsupported("a kind of shape")),
            _ => {
                let cause = "does not begin a shape, a light, a texture or a setting";
                return Err(tokens.error(format!("{} {cause}", quoted(keyword))));
            }
        }
        Ok(())
    }

    fn lamp(&mut self, is_spot: bool) -> Result<()> {
        let lamp = lights::lamp(&mut self.shapes.tokens, is_spot)?;
        if lamp.radius > 0.0 {
            let paint = self.shapes.textures.paint(Finish::lamp(), lamp.light.color);
            self.shapes.objects.add_sphere(lamp.center, lamp.radius, paint);
        }
        self.lights.push(lamp.light);
        Ok(())
    }

    fn finish(self) -> Result<(Scene, Vec<String>)> {
        let Self { mut shader, mut scene, .. } = self;
        let Shapes { tokens, textures, objects, .. } = self.shapes;
        let view = self.view.ok_or_else(|| Error::input("the scene has no `Camera`"))?;
        shader.obey(&self.switches)?;
        scene.image.size = self.size.unwrap_or(scene.image.size);
        scene.camera = Some(view.camera(scene.image.size, objects.subject(), &shader));
        scene.lights = Some(self.lights);
        scene.objects = objects.finish(tokens.text, &textures, &shader);
        shader.apply(&mut scene);
        scene.validate()?;
        let mut remarks: Vec<_> = tokens.remarks().collect();
        if shader.ray_depth > limits::RAY_DEPTH {
            remarks.push(format!("the ray depth is cut to {}", limits::RAY_DEPTH));
        }
        Ok((scene, remarks))
    }
}
