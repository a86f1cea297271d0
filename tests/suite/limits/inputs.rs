//! Small files of each format, to be spoilt.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat};
use serde_json::{Value, json};

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";

/// One triangle, with `changes` in place of the top-level keys that they have.
pub fn gltf(changes: Value) -> String {
    let uri = "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA";
    let mut file = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"uri": uri}],
    });
    file.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    file.to_string()
}

pub fn textured_gltf(image: &str) -> String {
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1});
    let accessor = |kind| json!({"bufferView": 0, "componentType": 5126, "type": kind, "count": 3});
    gltf(json!({
        "meshes": [{"primitives": [{"attributes": attributes, "material": 0}]}],
        "accessors": [accessor("VEC3"), accessor("VEC2")],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}],
        "images": [{"uri": image}],
    }))
}

pub fn ply(format: &str, vertices: u64, data: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\nelement vertex {vertices}\nproperty float x\nproperty float y\n\
         property float z\nelement face 1\nproperty list uint int vertex_indices\nend_header\n{data}"
    )
}

pub fn binary_stl(claimed: u32, first_coordinate: f32) -> Vec<u8> {
    let floats = [0., 0., 1., first_coordinate, 0., 0., 1., 0., 0., 0., 1., 0.];
    let record = floats.map(f32::to_le_bytes);
    [&[0; 80][..], &claimed.to_le_bytes(), record.as_flattened(), &[0; 2]].concat()
}

/// Groups of `width` instances of the group before, with the last placed by `top`.
pub fn groups(levels: usize, width: usize, top: &str) -> String {
    let mut text = "group.g0.shapes = [{ sphere = {} }]\n".to_owned();
    for level in 1..=levels {
        let member = format!("{{ instance.group = 'g{}' }},", level - 1);
        text += &format!("group.g{level}.shapes = [{}]\n", member.repeat(width));
    }
    text + &top.replace("LAST", &format!("g{levels}"))
}

/// An image of one texel, whose header claims a square with this side.
pub fn image_claiming(format: ImageFormat, side: u16) -> Vec<u8> {
    let image = match format {
        ImageFormat::OpenExr | ImageFormat::Hdr => DynamicImage::new_rgb32f(1, 1),
        _ => DynamicImage::new_rgb8(1, 1),
    };
    let mut bytes = Vec::new();
    image.write_to(Cursor::new(&mut bytes), format).unwrap();
    let after = |mark: &[u8]| memchr::memmem::find(&bytes, mark).unwrap() + mark.len();
    let (wide, last) = (u32::from(side), u32::from(side) - 1);
    let (at, size) = match format {
        ImageFormat::Gif => (6, side.to_le_bytes().repeat(2)),
        ImageFormat::Tga => (12, side.to_le_bytes().repeat(2)),
        ImageFormat::Bmp => (18, wide.to_le_bytes().repeat(2)),
        ImageFormat::Jpeg => (after(b"\xff\xc0") + 3, side.to_be_bytes().repeat(2)),
        ImageFormat::WebP => (after(b"VP8L") + 5, (last | last << 14).to_le_bytes().to_vec()),
        ImageFormat::OpenExr => {
            (after(b"displayWindow\0box2i\0") + 12, last.to_le_bytes().repeat(2))
        }
        _ => return format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {side} +X {side}\n").into(),
    };
    bytes[at..at + size.len()].copy_from_slice(&size);
    bytes
}
