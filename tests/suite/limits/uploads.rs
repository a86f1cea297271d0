//! What other people's files cannot reach.

use image::ImageFormat;
use serde_json::json;

use super::inputs::*;
use super::{Folder, assert_refused};

#[test]
fn a_files_words_cannot_command_the_terminal() {
    let folder = Folder::new();
    folder.write("a.obj", format!("mtllib \x1b[2J.mtl\n{TRIANGLE}"));
    folder.render("a.obj --size 1x1", 0, &["[2J.mtl"]);
    assert_refused("a.toml", r#"mesh = [{ file = "\u001b[2J.obj" }]"#, &["[2J"]);
    assert_refused("a.toml", r#"instance = [{ group = "\u001b[2J" }]"#, &["[2J"]);
    assert_refused("a.gltf", gltf(json!({"extensionsRequired": ["\x1b[2J"]})), &["[2J"]);
}

#[test]
fn confined_side_files_stay_in_the_inputs_folder() {
    let folder = Folder::new();
    folder.write("private/part.obj", TRIANGLE).write("private/part.mtl", "newmtl m\nKd 1 0 0");
    folder.write("private/image.bmp", image_claiming(ImageFormat::Bmp, 1));
    folder.write(
        "private/part.bin",
        [0., 0., 0., 1., 0., 0., 0., 1., 0.].map(f32::to_le_bytes).concat(),
    );
    folder.write("upload/inside.obj", TRIANGLE);
    folder.write("upload/a.toml", "mesh = [{ file = '../upload/inside.obj' }]");
    folder.render("upload/a.toml --size 1x1 --confine", 0, &[]);

    let private = folder.0.path().join("private");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&private, folder.0.path().join("upload/link")).unwrap();
    let ways = ["../private", "%2e%2e/private", private.to_str().unwrap()];
    for way in ways.into_iter().chain(cfg!(unix).then_some("link")) {
        folder.write("upload/b.mtl", format!("newmtl m\nmap_Kd {way}/image.bmp"));
        // A model does without a material or a texture, and warns.
        for (name, contents, status) in [
            ("a.toml", format!("mesh = [{{ file = '{way}/part.obj' }}]"), 1),
            ("a.toml", format!("world.environment = '{way}/image.bmp'"), 1),
            ("a.gltf", gltf(json!({"buffers": [{"uri": format!("{way}/part.bin")}]})), 1),
            ("a.gltf", textured_gltf(&format!("{way}/image.bmp")), 0),
            ("a.obj", format!("mtllib {way}/part.mtl\nusemtl m\n{TRIANGLE}"), 0),
            ("a.obj", format!("mtllib b.mtl\nusemtl m\n{TRIANGLE}"), 0),
        ] {
            folder.write(&format!("upload/{name}"), contents);
            folder.render(&format!("upload/{name} --size 1x1"), 0, &[]);
            folder.render(&format!("upload/{name} --size 1x1 --confine"), status, &["confined"]);
        }
    }
}
