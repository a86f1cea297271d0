//! Eric Haines' Neutral File Format, in which the Standard Procedural Databases are written.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, parse_number, quoted};
use crate::mesh::polygon::triangulate;
use crate::scene::validate::{check_camera, check_image, has_length};
use crate::scene::{
    Camera, Encoding, Fresnel, Light, Material, Mesh, Object, Projection, Scene, Shading, Shadows,
    Shape, Vector,
};
use crate::{Error, Result};

const SPECIAL_SPACE: &str = "there is a no-break or other special space here; type a plain one";

pub(crate) fn read(path: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Scene> {
    let text = Text::decode(path, bytes)?;
    let mut reader = Reader::new(&text);
    while let Some(keyword) = reader.words.next() {
        reader.entity(keyword)?;
    }
    if reader.without_area > 0 {
        let count = reader.without_area;
        context.warn(path, format!("skipped {count} spheres or cones that have no area"));
    }
    reader.finish()
}

/// The words of the file, without its comments.
#[derive(Clone)]
struct Words<'a> {
    text: &'a Text,
    /// Where the last word starts and ends.
    start: usize,
    end: usize,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        let text = self.text.as_str();
        let bytes = text.as_bytes();
        let mut start = self.end;
        loop {
            match *bytes.get(start)? {
                b'#' => start += memchr::memchr(b'\n', &bytes[start..])?,
                byte if byte <= b' ' => start += 1,
                _ => break,
            }
        }
        let length = bytes[start..].iter().position(|&byte| byte <= b' ' || byte == b'#');
        (self.start, self.end) = (start, length.map_or(bytes.len(), |length| start + length));
        Some(&text[self.start..self.end])
    }

    fn number_follows_on_this_line(&self) -> bool {
        let mut ahead = self.clone();
        ahead.next().is_some_and(|word| !word.starts_with(char::is_alphabetic))
            && !self.text.as_str()[self.end..ahead.start].contains('\n')
    }

    /// An error at the last word.
    fn error(&self, message: impl Into<String>) -> Error {
        let word = &self.text.as_str()[self.start..self.end];
        if word.contains(char::is_whitespace) {
            return self.text.error(self.start, SPECIAL_SPACE);
        }
        self.text.error(self.start, message)
    }

    fn number(&mut self, what: &str) -> Result<f64> {
        let Some(word) = self.next() else {
            return Err(self.error(format!("the file is truncated: {what} should follow")));
        };
        parse_number(word).map_err(|cause| self.error(format!("{what}: {cause}")))
    }

    fn not_negative(&mut self, what: &str) -> Result<f64> {
        let value = self.number(what)?;
        if value < 0.0 {
            return Err(self.error(format!("{what} must be 0 or more, not {value}")));
        }
        Ok(value)
    }

    fn count(&mut self, what: &str, least: u32) -> Result<u32> {
        let value = self.number(what)?;
        if value.fract() != 0.0 || value < least.into() || value > u32::MAX.into() {
            return Err(self.error(format!("{what} must be a whole number from {least} up")));
        }
        Ok(value as u32)
    }

    fn vector(&mut self, what: &str) -> Result<Vector> {
        Ok([self.number(what)?, self.number(what)?, self.number(what)?])
    }

    fn color(&mut self, what: &str) -> Result<Vector> {
        Ok([self.not_negative(what)?, self.not_negative(what)?, self.not_negative(what)?])
    }
}

struct Reader<'a> {
    words: Words<'a>,
    scene: Scene,
    /// Each light, and whether the file gives its colour.
    lights: Vec<(Light, bool)>,
    /// By the bits of an `f` entity's numbers, since generators repeat the same few.
    materials: FxHashMap<[u64; 8], Arc<Material>>,
    material: Option<Arc<Material>>,
    without_area: usize,
    /// The corners of the polygon being read.
    corners: Vec<Vector>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a Text) -> Self {
        let mut scene = Scene::default();
        scene.image.encoding = Encoding::Linear;
        scene.render.shading = Shading::Phong;
        scene.render.shadows = Shadows::Opaque;
        Self {
            words: Words { text, start: 0, end: 0 },
            scene,
            lights: Vec::new(),
            materials: FxHashMap::default(),
            material: None,
            without_area: 0,
            corners: Vec::new(),
        }
    }

    fn entity(&mut self, keyword: &str) -> Result<()> {
        let start = self.words.start;
        let shape = match keyword.as_bytes() {
            b"s" | b"S" => self.sphere()?,
            b"c" | b"C" => self.cone()?,
            b"p" | b"P" => Some(self.polygon(false)?),
            [b'p' | b'P', b'p' | b'P'] => Some(self.polygon(true)?),
            b"f" | b"F" => return self.fill(),
            b"l" | b"L" => return self.light(),
            b"v" | b"V" => return self.view(),
            b"b" | b"B" => {
                self.scene.world.background = self.words.color("the background")?;
                return Ok(());
            }
            _ => {
                let cause = format!("{} does not begin an NFF entity", quoted(keyword));
                return Err(self
                    .words
                    .error(cause)
                    .with_help("the entities are v, b, l, f, s, c, p and pp"));
            }
        };
        match shape {
            Some(shape) => self.scene.objects.push(Object {
                material: self.material.clone(),
                place: Some(self.words.text.place(start)),
                ..Object::new(shape)
            }),
            None => self.without_area += 1,
        }
        Ok(())
    }

    fn view(&mut self) -> Result<()> {
        let heading = self.words.clone();
        let words = &mut self.words;
        let mut camera = Camera::default();
        let mut missing = vec!["from", "at", "angle"];
        loop {
            let before = words.clone();
            let key = words.next().unwrap_or_default().to_ascii_lowercase();
            match key.as_str() {
                "from" => camera.position = words.vector("`from`")?,
                "at" => camera.look_at = words.vector("`at`")?,
                "up" => camera.up = words.vector("`up`")?,
                "angle" => {
                    camera.projection =
                        Projection::PerspectiveAcrossCenters(words.number("`angle`")?);
                }
                "hither" => camera.near = words.not_negative("`hither`")?,
                "resolution" => {
                    self.scene.image.size =
                        [words.count("the width", 1)?, words.count("the height", 1)?];
                    check_image(&self.scene.image).map_err(|cause| words.error(cause))?;
                }
                // A key joined to a special space would otherwise be reported as missing.
                _ if key.contains(char::is_whitespace) => return Err(words.error(SPECIAL_SPACE)),
                _ => {
                    *words = before;
                    break;
                }
            }
            missing.retain(|&name| name != key);
        }
        if let Some(name) = missing.first() {
            return Err(heading.error(format!("the view has no `{name}`")));
        }
        check_camera(&camera).map_err(|cause| heading.error(format!("the view: {cause}")))?;
        self.scene.camera = Some(camera);
        Ok(())
    }

    fn light(&mut self) -> Result<()> {
        let mut light = Light::point(self.words.vector("the light's position")?);
        let colored = self.words.number_follows_on_this_line();
        if colored {
            light.color = self.words.color("the light's colour")?;
        }
        self.lights.push((light, colored));
        Ok(())
    }

    fn fill(&mut self) -> Result<()> {
        let words = &mut self.words;
        let [r, g, b] = words.color("the colour")?;
        let (kd, ks) = (words.not_negative("Kd")?, words.not_negative("Ks")?);
        let (shine, transmit) = (words.not_negative("the shine")?, words.not_negative("T")?);
        let ior = words.not_negative("the index of refraction")?;
        if ior == 0.0 && transmit > 0.0 {
            return Err(words.error("the index of refraction may be 0 only where T is 0"));
        }
        let key = [r, g, b, kd, ks, shine, transmit, ior].map(f64::to_bits);
        let material = self.materials.entry(key).or_insert_with(|| {
            Arc::new(Material {
                diffuse: [r * kd, g * kd, b * kd],
                specular: [ks; 3],
                shininess: shine,
                reflect: [ks; 3],
                transmit: [transmit; 3],
                ior: if ior > 0.0 { ior } else { 1.0 },
                fresnel: Fresnel::None,
                ..Material::default()
            })
        });
        self.material = Some(material.clone());
        Ok(())
    }

    fn sphere(&mut self) -> Result<Option<Shape>> {
        let center = self.words.vector("the sphere's centre")?;
        let radius = self.words.number("the sphere's radius")?;
        Ok((radius != 0.0).then(|| Shape::sphere(center, radius)))
    }

    fn cone(&mut self) -> Result<Option<Shape>> {
        let words = &mut self.words;
        let (base, base_radius) = (words.vector("the cone's base")?, words.number("its radius")?);
        let (top, top_radius) = (words.vector("the cone's apex")?, words.number("its radius")?);
        let has_area = has_length(DVec3::from(top) - DVec3::from(base))
            && [base_radius, top_radius] != [0.0; 2];
        Ok(has_area.then(|| Shape::tube(base, top, base_radius, top_radius)))
    }

    fn polygon(&mut self, with_normals: bool) -> Result<Shape> {
        let count = self.words.count("the number of vertices", 3)?;
        let mut normals = Vec::new();
        self.corners.clear();
        for _ in 0..count {
            self.corners.push(self.words.vector("a vertex")?);
            if with_normals {
                let normal = DVec3::from(self.words.vector("a vertex's normal")?);
                normals.push(normal.normalize_or_zero().as_vec3().into());
            }
        }
        let mut triangles = Vec::with_capacity(self.corners.len() - 2);
        if count == 3 {
            triangles.push([0, 1, 2]);
        } else {
            let outline: Vec<DVec3> = self.corners.iter().map(|&corner| corner.into()).collect();
            triangulate(&outline, &mut triangles);
        }
        Ok(Shape::Mesh(Arc::new(Mesh { normals, ..Mesh::new(&self.corners, triangles) })))
    }

    fn finish(mut self) -> Result<Scene> {
        if !self.lights.is_empty() {
            // The level that the SPD's own notes suggest: sqrt(n) / 2n.
            let level = 0.5 / (self.lights.len() as f64).sqrt();
            let lights = self.lights.into_iter().map(|(light, colored)| Light {
                intensity: if colored { 1.0 } else { level },
                ..light
            });
            self.scene.lights = Some(lights.collect());
            self.scene.world.ambient = [level; 3];
        }
        self.scene.validate()?;
        Ok(self.scene)
    }
}
