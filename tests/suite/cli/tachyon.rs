//! `whitted tachyon`, as VMD and Sage call it. The expected values follow from Tachyon's formulas.

use super::{Desk, Ran};

/// Seen along +Z: a pane over the top right quarter, before a background of (0, 0, 0.4).
const PANE: &str = "
Begin_Scene Resolution 8 4
Shader_Mode Medium Trans_VMD End_Shader_Mode
Camera Projection Orthographic Zoom 1 Aspectratio 1 Antialiasing 0 Raydepth 4
Center 0 0 -2 Viewdir 0 0 1 Updir 0 1 0 End_Camera
Directional_Light Direction 0 0 1 Color 1 1 1
Background 0 0 0.4
Tri V0 0.1 0.1 0 V1 9 0.1 0 V2 0.1 9 0
Texture Ambient 0.1 Diffuse 0.4 Specular 0 Opacity 0.5
Phong Plastic 0.25 Phong_Size 10 Color 1 0.5 0 TexFunc 0
End_Scene";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("pane", PANE);
    desk
}

#[test]
fn the_switches_change_the_shading() {
    let desk = desk();
    // The pane's own colour is (0.75, 0.5, 0.25).
    for (switches, expected) in [
        ("", [0.375, 0.25, 0.325]),
        ("-trans_orig", [0.75, 0.5, 0.45]),
        // Its opacity becomes a quarter.
        ("-trans_raster3d", [0.75, 0.5, 0.55]),
        ("-trans_raster3d -trans_vmd", [0.1875, 0.125, 0.3625]),
        ("-shade_nullphong", [0.25, 0.125, 0.2]),
        ("-rescale_lights 0.5", [0.2125, 0.1375, 0.2625]),
        ("-fullshade -auto_skylight 1", [0.25, 0.125, 0.2]),
        ("-trans_max_surfaces 0", [0.0, 0.0, 0.4]),
        ("-lowshade", [1.0, 0.5, 0.0]),
        ("-lowestshade", [1.0; 3]),
        ("-normalize", [0.9375, 0.625, 0.8125]),
        ("-gamma 0.5", [0.8789, 0.3906, 0.6602]),
    ] {
        desk.run(&format!("tachyon pane {switches} -format PPM48 -o out.ppm"));
        let found = image::open(desk.path("out.ppm")).unwrap().to_rgb32f()[(6, 0)].0;
        let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(is_near, "{switches}: {found:?}");
    }
}

#[test]
fn space_is_left_handed_and_rays_pass_the_corners_of_pixels() {
    let desk = desk();
    desk.run("tachyon -res 12 4 pane");
    let picture = image::open(desk.path("outfile.tga")).unwrap().to_rgb8();
    assert_eq!(picture.dimensions(), (12, 4));
    // The axis meets column 5, row 2.
    for (x, y, pixel) in picture.enumerate_pixels() {
        assert_eq!(pixel.0, if x > 5 && y < 2 { [95, 63, 82] } else { [0, 0, 102] }, "{x}, {y}");
    }
}

#[test]
fn the_format_goes_by_its_flag_and_the_name_is_kept_whole() {
    let desk = desk();
    let written = |format: &str| {
        Ran::of(desk.command(&format!("tachyon pane -format {format} -o")).arg("my plot.x"), 0);
        desk.read("my plot.x")
    };
    let pixels = |bytes: &[u8]| image::load_from_memory(bytes).unwrap().to_rgb8();
    let png = pixels(&written("png"));
    assert_eq!([pixels(&written("BMP")), pixels(&written("PPM"))], [png.clone(), png.clone()]);
    assert!(written("JPEG").starts_with(b"\xff\xd8"));
    let red = |row: u32| (0..8).map(|x| png[(x, row)][0]).collect::<Vec<_>>();
    let rgb = written("RGB");
    assert_eq!(
        (&rgb[..12], &rgb[536..544]),
        (&b"\x01\xda\0\x01\0\x03\0\x08\0\x04\0\x03"[..], &red(0)[..])
    );
    let psd = written("PSD48");
    assert_eq!((psd.len(), &psd[..4], psd[40 + 2 * 7]), (40 + 8 * 4 * 6, &b"8BPS"[..], 95));
    desk.run("tachyon pane -format GIF -o a.gif").says("writing Targa");
    assert_eq!(desk.read("a.gif"), written("TARGA"));
}

#[test]
fn sage_finds_what_it_looks_for() {
    let desk = desk();
    let bare = Ran::of(&mut desk.command("tachyon"), 1);
    let first = bare.text().lines().next().unwrap();
    assert!(first.starts_with("Tachyon Parallel/Multiprocessor Ray Tracer"), "{first}");
    assert!(first.ends_with("Version 0.99.5") && bare.text().contains("This is whitted"));
    assert!(bare.text().contains("tachyon modelfile [options]") && bare.stderr.is_empty());
    let ran = desk.run("tachyon pane -nosave +V");
    assert!(ran.text().contains("Scene contains 1 objects.") && ran.stderr.is_empty());
    assert_eq!(desk.list(""), ["ball.toml", "model.obj", "pane"]);
}

#[test]
fn only_the_environment_takes_a_small_scene_to_an_adapter() {
    let desk = desk();
    let on = |device: &str, status: i32| {
        let mut command = desk.command("tachyon pane +V");
        Ran::of(command.env("WHITTED_DEVICE", device), status)
    };
    assert!(on("auto", 0).text().contains("Rendered on the CPU"));
    on("gpu:99", 1).says("there is no adapter gpu:99");
}

#[test]
fn a_failure_has_a_status_and_loses_nothing() {
    let desk = desk();
    desk.write("broken", PANE.replace("Opacity 0.5", "Opacity 1/2"));
    for (line, cause) in [
        ("absent", "absent: cannot read"),
        ("broken", "broken:9:52"),
        ("pane -o pane", "will not overwrite"),
        ("pane -o no/such.tga", "there is no folder"),
        ("pane -aasamples many", "-aasamples takes a whole number"),
        ("pane -res 0 0", "the width"),
    ] {
        let ran = Ran::of(&mut desk.command(&format!("tachyon {line}")), 1);
        assert!(ran.says(cause).text().ends_with("Aborting render.\n"), "{line}");
    }
    desk.refuses("tachyon pane -shiny", 2, "no option \"-shiny\"");
    desk.refuses("tachyon pane -res 8", 2, "-res WIDTH HEIGHT");
    desk.refuses("tachyon pane -camfile a.cam", 2, "not supported");
    assert_eq!(desk.list(""), ["ball.toml", "broken", "model.obj", "pane"]);
    assert_eq!(desk.read("pane"), PANE.as_bytes());
}

#[test]
fn the_other_commands_read_its_scenes() {
    let desk = desk();
    assert_eq!(desk.run("info pane --json").json()["triangles"], 1);
    assert!(desk.run("trace pane --pixel 6,0").text().contains("pane:8"));
    desk.run("render pane");
    desk.run("tachyon pane -format PNG -o other.png");
    assert_eq!(desk.read("pane.png"), desk.read("other.png"));
}
