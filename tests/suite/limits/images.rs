//! The limits on images, one by one and together.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat};
use serde_json::{Value, json};

use super::inputs::*;
use super::{Folder, stated};

/// A triangle for each material, and a texture for each image. `views` follow the triangle's.
fn gltf_of_many(materials: Vec<Value>, images: Vec<Value>, views: Vec<Value>) -> String {
    let mut file: Value = serde_json::from_str(&textured_gltf("")).unwrap();
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1});
    file["meshes"][0]["primitives"] =
        (0..materials.len()).map(|at| json!({"attributes": attributes, "material": at})).collect();
    file["textures"] = (0..images.len()).map(|at| json!({"source": at})).collect();
    (file["materials"], file["images"]) = (materials.into(), images.into());
    file["buffers"].as_array_mut().unwrap().push(json!({"uri": "image.png"}));
    file["bufferViews"].as_array_mut().unwrap().extend(views);
    file.to_string()
}

fn plain_materials(count: usize) -> Vec<Value> {
    (0..count).map(|at| json!({"occlusionTexture": {"index": at}})).collect()
}

/// It decodes to 16 MiB.
fn blank_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let image = DynamicImage::new_luma8(2048, 2048);
    image.write_to(Cursor::new(&mut bytes), ImageFormat::Png).unwrap();
    bytes
}

#[test]
fn image_headers_that_claim_more_than_the_file_holds() {
    use ImageFormat::{Bmp, Gif, Hdr, Jpeg, OpenExr, Tga, WebP};
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.tga'");
    for format in [Tga, Bmp, Jpeg, Hdr] {
        folder.write("image.tga", image_claiming(format, 16_000));
        folder.render("a.toml", 1, &["image.tga", "truncated", "16000x16000"]);
    }
    for format in [WebP, Gif, OpenExr] {
        folder.write("image.tga", image_claiming(format, 13_000));
        folder.render("a.toml", 1, &["image.tga", "file of its size", "256 MiB"]);
    }
    let mut gif = image_claiming(Gif, 1);
    let frame = memchr::memmem::find(&gif, b",\0\0\0\0").unwrap();
    gif[frame + 5..frame + 9].copy_from_slice(&23_000_u16.to_le_bytes().repeat(2));
    folder.write("image.tga", gif).render("a.toml", 1, &["image.tga", "256 MiB"]);
}

/// Padding makes the claim believable.
#[test]
#[cfg(target_os = "linux")]
fn an_image_that_memory_cannot_hold() {
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.exr'");
    folder.write(
        "image.exr",
        [image_claiming(ImageFormat::OpenExr, 12_000), vec![0; 2 << 20]].concat(),
    );
    folder.render("a.toml", 1, &["image.exr", "not enough memory", "12000x12000"]);
}

/// Padding makes the claim believable.
#[test]
fn an_image_past_the_limit_of_bytes() {
    use ImageFormat::{Hdr, OpenExr, Tga};
    // The smallest square that is too large at three floats a texel.
    let side = (stated::IMAGE_BYTES / 12).isqrt() as u16 + 1;
    let cause = format!("too large: the limit is {} MiB once decoded", stated::IMAGE_BYTES >> 20);
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.tga'");
    folder.write("a.gltf", textured_gltf("image.tga"));
    // Bytes become floats only in a panorama.
    for (format, input) in [(Hdr, "a.gltf"), (OpenExr, "a.gltf"), (Hdr, "a.toml"), (Tga, "a.toml")]
    {
        folder.write("image.tga", [image_claiming(format, side), vec![0; 2 << 20]].concat());
        folder.render(input, 1, &["image.tga", &cause]);
    }
}

#[test]
fn a_texture_past_the_limit_is_an_error_in_every_format() {
    let folder = Folder::new();
    folder.write("image.tga", image_claiming(ImageFormat::Tga, 16_385));
    folder.write("a.toml", "sphere = [{ material.diffuse_map = 'image.tga' }]");
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl m\n{TRIANGLE}"));
    folder.write("a.mtl", "newmtl m\nmap_Kd image.tga").write("a.gltf", textured_gltf("image.tga"));
    for input in ["a.toml", "a.obj", "a.gltf"] {
        folder.render(input, 1, &["image.tga", "limit is 16384"]);
    }
}

#[test]
fn an_image_that_is_named_in_many_ways_is_held_once() {
    let (folder, png) = (Folder::new(), blank_png());
    folder.write("image.png", &png).write("d/empty", "");
    // 160 copies would take 2,560 MiB.
    let names = || (0..160).map(|at| format!("{}image.png", "d/../".repeat(at)));
    let spheres = names().map(|name| format!("[[sphere]]\nmaterial.diffuse_map = '{name}'\n"));
    let library = names().zip(0..).map(|(name, at)| format!("newmtl m{at}\nmap_Kd {name}\n"));
    let faces = (0..160).map(|at| format!("usemtl m{at}\n{TRIANGLE}"));
    folder.write("a.toml", spheres.collect::<String>()).write("a.mtl", library.collect::<String>());
    folder.write("a.obj", format!("mtllib a.mtl\n{}", faces.collect::<String>()));
    let images = names().map(|name| json!({"uri": name})).collect();
    folder.write("a.gltf", gltf_of_many(plain_materials(160), images, Vec::new()));
    let images = (1..=160).map(|view| json!({"bufferView": view})).collect();
    let views = vec![json!({"buffer": 1, "byteLength": png.len()}); 160];
    folder.write("b.gltf", gltf_of_many(plain_materials(160), images, views));
    for input in ["a.toml", "a.obj", "a.gltf", "b.gltf"] {
        folder.render(&format!("{input} --size 1x1"), 0, &[]);
    }
}

#[test]
fn images_that_are_past_a_limit_together() {
    let (folder, png) = (Folder::new(), blank_png());
    folder.write("image.png", [&png[..], &[0; 642]].concat());
    let images = (1..=642).map(|view| json!({"bufferView": view})).collect();
    let views = (0..642).map(|more| json!({"buffer": 1, "byteLength": png.len() + more})).collect();
    folder.write("a.gltf", gltf_of_many(plain_materials(642), images, views));
    folder.render("a.gltf", 1, &["a.gltf", "overlap", "10256 MiB", "512 times"]);

    let images = (0..20).map(|at| {
        folder.write(&format!("{at}.webp"), image_claiming(ImageFormat::WebP, 8000));
        json!({"uri": format!("{at}.webp")})
    });
    folder.write("a.gltf", gltf_of_many(plain_materials(20), images.collect(), Vec::new()));
    folder.render("a.gltf", 1, &["a.gltf", "nearly blank", "512 times"]);

    let tints = |count: u32| {
        let tinted = |at| {
            let old =
                json!({"diffuseTexture": {"index": 0}, "glossinessFactor": f64::from(at) / 1e3});
            json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": old}})
        };
        gltf_of_many(
            (0..count).map(tinted).collect(),
            vec![json!({"uri": "image.png"})],
            Vec::new(),
        )
    };
    folder.write("a.gltf", tints(321));
    folder.render("a.gltf", 1, &["a.gltf", "baked", "10272 MiB", "512 times"]);
    if cfg!(target_os = "linux") {
        folder.write("a.gltf", tints(320));
        folder.render("a.gltf", 1, &["a.gltf", "not enough memory", "baked maps"]);
    }
}
