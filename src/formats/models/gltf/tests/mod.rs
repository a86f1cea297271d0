//! Small files built in memory, each with one quirk.

mod animation;
mod budget;
mod geometry;
mod layers;
mod materials;
mod nodes;
mod refusals;

use std::path::Path;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::DVec3;
use serde_json::{Value, json};

use super::Asset;
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::models::Model;
use crate::scene::{Mesh, Object, Shape};

const TRIANGLE: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[derive(Clone)]
struct File {
    json: Value,
    binary: Vec<u8>,
}

impl File {
    /// One node with one triangle, whose positions are accessor 0.
    fn triangle() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "buffers": [{}], "bufferViews": [], "accessors": [], "images": [], "textures": [],
        });
        let mut file = Self { json, binary: Vec::new() };
        file.floats("VEC3", &TRIANGLE.as_flattened().iter().map(|&v| v as f32).collect::<Vec<_>>());
        file
    }

    /// Sets the value at a path such as `"nodes/0/scale"`, making what is missing on the way.
    fn set(&mut self, path: &str, value: impl Into<Value>) -> &mut Self {
        let mut place = &mut self.json;
        for step in path.split('/') {
            place = match step.parse::<usize>() {
                Ok(index) => {
                    let mut items = place.as_array().cloned().unwrap_or_default();
                    items.resize(items.len().max(index + 1), Value::Null);
                    *place = items.into();
                    &mut place[index]
                }
                Err(_) => &mut place[step],
            };
        }
        *place = value.into();
        self
    }

    fn set_primitive(&mut self, path: &str, value: impl Into<Value>) -> &mut Self {
        self.set(&format!("meshes/0/primitives/0/{path}"), value)
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let items = self.json[list].as_array_mut().unwrap();
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        self.binary.extend(bytes);
        self.push("bufferViews", view)
    }

    fn accessor<T: bytemuck::Pod>(&mut self, kind: &str, component: u32, values: &[T]) -> usize {
        let width = if kind == "MAT4" { 16 } else { kind[3..].parse().unwrap_or(1) };
        let (view, count) = (self.view(bytemuck::cast_slice(values)), values.len() / width);
        let json =
            json!({"bufferView": view, "componentType": component, "type": kind, "count": count});
        self.push("accessors", json)
    }

    fn floats(&mut self, kind: &str, values: &[f32]) -> usize {
        self.accessor(kind, 5126, values)
    }

    fn attribute(&mut self, name: &str, kind: &str, values: &[f32]) -> &mut Self {
        let accessor = self.floats(kind, values);
        self.set_primitive(&format!("attributes/{name}"), accessor)
    }

    fn indices(&mut self, indices: &[u16]) -> &mut Self {
        let accessor = self.accessor("SCALAR", 5123, indices);
        self.set_primitive("indices", accessor)
    }

    fn glb(&self) -> Vec<u8> {
        let chunk = |kind: &[u8], bytes: &[u8]| {
            let padded = bytes.len().next_multiple_of(4);
            [&(padded as u32).to_le_bytes(), kind, bytes, &[0; 3][..padded - bytes.len()]].concat()
        };
        let json = self.json.to_string();
        let body = [chunk(b"JSON", json.as_bytes()), chunk(b"BIN\0", &self.binary)].concat();
        [&b"glTF\x02\0\0\0"[..], &(body.len() as u32 + 12).to_le_bytes(), &body].concat()
    }

    fn text(&self) -> String {
        let uri =
            format!("data:application/gltf-buffer;base64,{}", BASE64_STANDARD.encode(&self.binary));
        format!("{:#}", self.clone().set("buffers/0/uri", uri).json)
    }

    fn asset(&self) -> Asset {
        let (asset, warnings) = parse(&self.glb()).unwrap();
        assert_eq!(warnings, [""; 0]);
        asset
    }

    fn model(&self) -> Model {
        self.asset().model(None, 0.0).unwrap()
    }

    /// The model of a file that earns exactly one warning, which has these words.
    #[track_caller]
    fn warns(&self, words: &str) -> Model {
        let (asset, warnings) = parse(&self.glb()).unwrap();
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
        asset.model(None, 0.0).unwrap()
    }

    #[track_caller]
    fn fails(&self, words: &str) {
        assert_refused(&self.glb(), words);
    }
}

fn parse(bytes: &[u8]) -> Result<(Asset, Vec<String>)> {
    let mut context = Context::default();
    let asset = super::parse(Path::new("nowhere/test.glb"), bytes, &mut context)?;
    Ok((asset, context.warnings))
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let message = parse(bytes).err().expect("the file was accepted").to_string();
    assert!(message.contains(words), "{message}");
}

fn mesh(object: &Object) -> &Arc<Mesh> {
    let Shape::Mesh(mesh) = &object.shape else { panic!("not a mesh") };
    mesh
}

/// Compares the corners of all triangles, in the world.
#[track_caller]
fn assert_corners(model: &Model, expected: &[[f64; 3]]) {
    let of = |object: &Object| -> Vec<_> {
        let corners = mesh(object).triangles.iter().flatten();
        corners.map(|&i| object.transform.apply(mesh(object).vertex(i).into())).collect()
    };
    let found: Vec<_> = model.objects.iter().flat_map(of).collect();
    assert_eq!(found.len(), expected.len(), "{found:?}");
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_near(found, expected));
}

#[track_caller]
fn assert_near(found: [f64; 3], expected: [f64; 3]) {
    assert!(DVec3::from(found).abs_diff_eq(expected.into(), 1e-4), "{found:?} is not {expected:?}");
}

fn moved(offset: [f64; 3]) -> [[f64; 3]; 3] {
    TRIANGLE.map(|corner| (DVec3::from(corner) + DVec3::from(offset)).into())
}
