//! One input to one picture.

use super::{BALL_COLOR, Desk, Ran};

#[test]
fn the_picture_is_named_after_the_input_and_one_line_tells_of_it() {
    let desk = Desk::new();
    desk.write("far/away.toml", super::BALL);
    let ran = desk.run("render far/away.toml");
    ran.says("Rendered away.png (24x16) in ").says(" s on the CPU\n");
    assert_eq!((ran.stderr.lines().count(), ran.text()), (1, ""));
    let picture = desk.picture("away.png");
    assert_eq!([picture[(12, 8)].0, picture[(0, 0)].0], [BALL_COLOR, [0, 0, 255, 255]]);

    let again = desk.run("render ball.toml -o - --quiet");
    assert_eq!((again.stdout, &*again.stderr), (desk.read("away.png"), ""));
}

#[test]
fn auto_says_why_it_used_the_cpu() {
    let desk = Desk::new();
    let mut render = desk.command("render ball.toml --device auto --stats -");
    // As in a container.
    let ran = Ran::of(render.env_remove("XDG_RUNTIME_DIR"), 0);
    assert!(!ran.stderr.contains("XDG"), "{}", ran.stderr);
    let on_cpu = ran.json()["device"]["kind"] == "cpu";
    assert_eq!(ran.stderr.contains("on the CPU (no hardware GPU is available)"), on_cpu);
}

#[test]
fn the_gpu_is_used_when_asked_for() {
    let desk = Desk::new();
    let stats = desk.run("render ball.toml --device gpu --stats -").json();
    assert_eq!(stats["device"]["kind"], "gpu");
    assert_eq!(desk.picture("ball.png")[(12, 8)].0, BALL_COLOR);
    desk.refuses("render ball.toml --device no-such-card", 1, "no-such-card");
}

#[test]
fn stats_have_the_keys_of_the_contract() {
    let stats =
        Desk::new().run("render ball.toml --size 5x3 --samples 2 --stats - --count-work").json();
    assert_eq!(stats["device"]["kind"], "cpu");
    assert_eq!(stats["rays"]["eye"], 30);
    assert_eq!(stats["pixels_finished_on_cpu"], 0);
    assert!(stats["work"]["primitive_tests"].as_u64().unwrap() > 0);
    for step in ["load", "build", "trace", "write"] {
        assert!(stats["seconds"][step].as_f64().unwrap() > 0.0, "{step}");
    }
}

#[test]
fn options_override_the_scene() {
    let desk = Desk::new();
    let pixel = |options: &str, at| {
        desk.run(&format!("render ball.toml {options}"));
        desk.picture("ball.png")[at].0
    };
    assert_eq!(pixel("--exposure -1", (0, 0)), [0, 0, 188, 255]);
    // 1 becomes 0.9 under the soft curve.
    assert_eq!(pixel("--tone-curve soft", (0, 0))[2], 243);
    assert_eq!(pixel("--transparent", (0, 0)), [0; 4]);
    assert_eq!(pixel("--set world.background=0.5 --set image.encoding=linear", (0, 0))[0], 128);
    assert_eq!(pixel("--pass normal --size 3x3 -o ball.png", (1, 1)), [128, 128, 255, 255]);

    let mirror = "render ball.toml --set sphere.0.material.mirror=0.5 --stats -";
    let reflected =
        |options| desk.run(&format!("{mirror} {options}")).json()["rays"]["reflection"] != 0;
    assert_eq!(["", "--max-depth 1", "--min-weight 0.6"].map(reflected), [true, false, false]);
}

#[test]
fn formats_follow_the_extension() {
    let desk = Desk::new();
    let open = |name| image::open(desk.path(name)).unwrap();
    desk.run("render ball.toml --bit-depth 16");
    assert_eq!(open("ball.png").as_rgb16().unwrap()[(12, 8)].0, [48_192, 30_235, 0]);
    desk.run("render ball.toml -o a.EXR --exposure 2");
    assert_eq!(open("a.EXR").as_rgb32f().unwrap()[(12, 8)].0, [2.0, 0.72, 0.0]);
    desk.run("render ball.toml --pass depth --format exr --size 3x3");
    assert!((open("ball-depth.exr").to_rgb32f()[(1, 1)][0] - 4.0).abs() < 1e-5);
    desk.run("render ball.toml -o a.jpeg");
    assert!(desk.read("a.jpeg").starts_with(b"\xFF\xD8"));
}

#[test]
fn a_webp_has_the_pixels_of_the_png() {
    let desk = Desk::new();
    for options in ["", "--transparent"] {
        desk.run(&format!("render ball.toml {options}"));
        desk.run(&format!("render ball.toml {options} --format webp"));
        assert_eq!(&desk.read("ball.webp")[8..16], b"WEBPVP8L");
        assert_eq!(desk.picture("ball.webp"), desk.picture("ball.png"));
    }
    desk.refuses("render ball.toml -o a.webp --bit-depth 16", 2, "WebP cannot hold 16 bits");
}

#[test]
fn the_uncompressed_formats_have_the_pixels_of_the_png() {
    let desk = Desk::new();
    let open = |name: &str| image::open(desk.path(name)).unwrap().to_rgba16();
    for (options, formats) in [
        ("", &["tga", "bmp", "ppm"][..]),
        ("--transparent", &["tga", "bmp"]),
        ("--bit-depth 16", &["ppm"]),
    ] {
        let render = format!("render ball.toml --size 9x7 --set camera.look_at=[1,1,0] {options}");
        desk.run(&render);
        for format in formats {
            desk.run(&format!("{render} -o a.{format}"));
            assert_eq!(open(&format!("a.{format}")), open("ball.png"), "{format} {options}");
        }
    }
    assert_eq!(desk.read("a.tga").len(), 18 + 9 * 7 * 4);
    desk.refuses("render ball.toml -o a.ppm --transparent", 2, "PPM cannot be transparent");
    desk.refuses("render ball.toml -o a.tga --bit-depth 16", 2, "Targa cannot hold 16 bits");
}

#[test]
fn a_picture_too_large_for_its_format_is_refused_before_it_is_traced() {
    let desk = Desk::new();
    let endless = "render ball.toml --samples 4096";
    desk.refuses(&format!("{endless} --size 65501x4000 -o a.jpg"), 1, "at most 65500");
    desk.refuses(&format!("{endless} --size 4000x16384 -o a.webp"), 1, "at most 16383");
    assert_eq!(desk.list(""), ["ball.toml", "model.obj"]);
    desk.run("render ball.toml --samples 1 --size 1x65500 -o a.jpg");
}

#[test]
fn one_number_is_a_square() {
    let desk = Desk::new();
    desk.run("render ball.toml --size 7");
    assert_eq!(desk.picture("ball.png").dimensions(), (7, 7));
}

#[test]
fn a_file_without_a_command_is_answered_with_the_whole_line() {
    let desk = Desk::new();
    desk.refuses("model.obj", 2, "as in: whitted render model.obj");
    desk.refuses("-o a.png absent.stl", 2, "as in: whitted render -o a.png absent.stl");
    desk.refuses("rendr model.obj", 2, "similar subcommand");
}

#[test]
fn each_staging_option_changes_a_model_and_is_said_to_be_unused_on_a_scene() {
    let desk = Desk::new();
    let render = |options| {
        desk.run(&format!("render model.obj --size 24x16 --samples 2 -o - {options}")).stdout
    };
    let options = [
        "",
        "--up -z",
        "--view top",
        "--view left",
        "--azimuth -30",
        "--elevation 60",
        "--zoom 2",
        "--orthographic",
        "--background 102030",
        "--material gold",
        "--color tomato",
        "--material gold --color tomato",
        "--no-ground",
        "--seed 1",
    ];
    let pictures: std::collections::HashSet<_> = options.map(render).into();
    assert_eq!(pictures.len(), options.len());
    assert_eq!(render("--view right"), render("--azimuth 90 --elevation 0"));
    desk.run("render ball.toml --view top").says("warning: ball.toml").says("unused");
}

#[test]
fn wrong_usage_has_status_2_and_writes_nothing() {
    let desk = Desk::new();
    for (options, cause) in [
        ("--size 0x4", "from 1 to"),
        ("--size 60000x60000", "at most"),
        ("--size big", "WxH"),
        ("--samples 0", "auto"),
        ("--max-depth 65", "64"),
        ("--exposure nan", "finite"),
        ("--zoom 1,5", "not a comma"),
        ("--set fov", "KEY=VALUE"),
        ("--shard 0/4", "from 1"),
        ("--frames 9-3", "1-240"),
        ("-o a.tiff", "cannot write .tiff"),
        ("-o a.png --format exr", "contradicts"),
        ("-o a.jpg --transparent", "JPEG cannot be transparent"),
        ("-o a.gif --bit-depth 16", "16 bits"),
        ("-o - --stats -", "both go to standard output"),
        ("-o a.png --stats ./a.png", "same file"),
        ("model.obj -o a.png", "need a folder"),
        ("model.obj --watch", "one input"),
    ] {
        desk.refuses(&format!("render ball.toml {options}"), 2, cause);
    }
    assert_eq!(desk.list(""), ["ball.toml", "model.obj"]);
}

#[test]
fn a_mistake_in_the_input_has_status_1_and_keeps_the_earlier_picture() {
    let desk = Desk::new();
    desk.write("bad.toml", "[[sphere]]\nraduis = 1\n");
    desk.write("bad.png", "earlier");
    desk.refuses("render bad.toml", 1, "bad.toml:2:1");
    desk.refuses("render absent.toml", 1, "absent.toml");
    assert_eq!(desk.read("bad.png"), b"earlier");
}

#[test]
fn a_bad_output_is_reported_before_tracing() {
    let desk = Desk::new();
    // Tracing this would take hours.
    let render = "render ball.toml --size 4000x4000 --samples 65536";
    desk.refuses(&format!("{render} -o absent/a.png"), 1, "there is no folder absent");
    desk.refuses(&format!("{render} --stats absent/a.json"), 1, "there is no folder absent");
    desk.refuses(&format!("{render} -o a.jpg --set image.transparent=true"), 1, "JPEG");
}

#[test]
fn neither_an_input_nor_its_texture_is_overwritten() {
    let desk = Desk::new();
    desk.run("render ball.toml -o globe.png");
    let texture = desk.read("globe.png");
    desk.write("globe.toml", "[[sphere]]\nmaterial = { diffuse_map = 'globe.png' }");
    desk.write("sub/globe.toml", super::BALL);
    desk.write("user.toml", desk.read("globe.toml"));
    desk.write("faulty.toml", "[[sphere]]\nraduis = 1\nmaterial = { diffuse_map = 'globe.png' }");
    for arguments in [
        "globe.toml",
        "globe.toml -o sub/../globe.png",
        "globe.toml -o a.png --stats globe.png",
        "globe.toml -o globe.toml --format png",
        // The picture of the first is named as the texture of the second.
        "sub/globe.toml user.toml",
        "sub/globe.toml faulty.toml",
    ] {
        desk.refuses(&format!("render {arguments} --size 4x4"), 1, "will not overwrite");
    }
    assert_eq!(desk.read("globe.png"), texture);

    desk.write("faulty.toml", "raduis = 1 # Not 'globe.png'");
    desk.refuses("render sub/globe.toml faulty.toml --size 4x4", 1, "raduis");
    assert_ne!(desk.read("globe.png"), texture);
}

#[test]
fn an_unused_texture_is_kept_unless_it_is_an_earlier_render() {
    let desk = Desk::new();
    desk.write("chair.obj", "mtllib chair.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    desk.write("chair.mtl", "newmtl spare\nmap_Ka C:/art/chair.png");
    desk.run("render chair.obj --size 4x4 --device cpu");
    desk.run("render chair.obj --size 4x4 --device cpu");
    image::RgbImage::new(1, 1).save(desk.path("chair.png")).unwrap();
    let texture = desk.read("chair.png");
    desk.refuses("render chair.obj --size 4x4 --device cpu", 1, "will not overwrite");
    assert_eq!(desk.read("chair.png"), texture);
}

#[test]
fn confine_keeps_side_files_to_the_folder() {
    let desk = Desk::new();
    desk.write("upload/a.toml", "[[mesh]]\nfile = '../model.obj'");
    desk.run("render upload/a.toml --size 4x4");
    desk.refuses("render upload/a.toml --size 4x4 --confine", 1, "model.obj");
}
