//! The commands that are not about rendering to files.

use serde_json::json;

use super::{Desk, Ran};

#[test]
fn info_tells_in_words_and_in_json() {
    let desk = Desk::new();
    let info = desk.run("info model.obj --json").json();
    assert_eq!(info["triangles"], 4);
    assert_eq!(info["bounds"], json!({ "min": [0.0, 0.0, 0.0], "max": [1.0, 1.0, 1.0] }));
    assert!(desk.run("info model.obj").text().contains("triangles  4\n"));
}

#[test]
fn devices_marks_what_auto_uses() {
    let desk = Desk::new();
    let devices = desk.run("devices --json").json();
    assert!(!devices["adapters"].as_array().unwrap().is_empty());
    let used = &desk.run("render ball.toml --device auto --stats -").json()["device"];
    let auto = devices["auto"].as_str().unwrap();
    assert_eq!(used[if auto == "cpu" { "kind" } else { "name" }], auto);
    assert!(desk.run("devices").text().contains(&format!("* {auto}")));
}

#[test]
fn an_adapter_is_chosen_by_its_number() {
    let desk = Desk::new();
    let devices = desk.run("devices --json").json();
    let used = &desk.run("render ball.toml --device gpu:0 --stats -").json()["device"];
    assert_eq!(used["name"], devices["adapters"][0]["name"]);
    assert!(desk.run("devices").text().lines().next().unwrap().ends_with("(gpu:0)"));
    desk.refuses("render ball.toml --device gpu:99", 1, "there is no adapter gpu:99");
    desk.refuses("render ball.toml --device gpu:first", 2, "as in gpu:0");
}

#[test]
fn shader_writes_the_hardware_kernel_with_no_adapter() {
    let desk = Desk::new();
    let written = |line: &str| {
        let mut command = desk.command(line);
        Ran::of(command.env("WGPU_BACKEND", "noop"), 0).text().to_owned()
    };
    let wgsl = written("shader ball.toml --language wgsl");
    assert!(wgsl.contains("var<workgroup> walk_stack") && wgsl.contains("fn main("));
    assert!(!wgsl.contains("fn meet_triangles(") && !wgsl.contains("fn save("));
    assert!(written("shader model.obj").contains("fn meet_triangles("));
    assert!(written("shader ball.toml --kernel resumable").contains("fn save("));
    assert!(written("shader ball.toml --language hlsl").contains("groupshared"));
    assert!(written("shader ball.toml --language msl").contains("threadgroup"));
    written("shader ball.toml --language spirv -o kernel.spv");
    assert_eq!(desk.read("kernel.spv")[..4], 0x0723_0203_u32.to_le_bytes());
    desk.refuses("shader ball.toml -o ball.toml", 1, "will not overwrite");
}

#[test]
fn trace_has_the_colour_of_the_pixel() {
    let desk = Desk::new();
    let tree = desk.run("trace ball.toml --pixel 12,8 --json").json();
    for (channel, expected) in [0.5, 0.18, 0.0].into_iter().enumerate() {
        assert!((tree["color"][channel].as_f64().unwrap() - expected).abs() < 1e-6);
    }
    assert!(desk.run("trace ball.toml --pixel 12,8").text().contains("ball.toml:9"));
    desk.refuses("trace ball.toml --pixel 12,8 --size 8x8", 2, "outside the 8x8 picture");
}

#[test]
fn compare_gives_figures_a_picture_and_a_status() {
    let desk = Desk::new();
    let save = |name, levels: [u8; 4]| {
        let pixel = |x, _| image::Rgb([100, 100, levels[x as usize]]);
        image::RgbImage::from_fn(4, 1, pixel).save(desk.path(name)).unwrap();
    };
    save("a.png", [9, 9, 9, 9]);
    save("b.png", [9, 9, 10, 14]);
    let figures = desk.run("compare a.png b.png --json --diff diff.png").json();
    let number = |key: &str| figures[key].as_f64().unwrap();
    assert_eq!([number("max_difference"), number("mean_difference")], [5.0, 0.5]);
    assert_eq!(number("percent_beyond_tolerance"), 25.0);
    assert!((number("psnr") - 10.0 * (255.0_f64.powi(2) * 12.0 / 26.0).log10()).abs() < 1e-9);
    let diff = desk.picture("diff.png");
    assert_eq!([0, 2, 3].map(|x| diff[(x, 0)][0]), [0, 20, 255]);

    desk.run("compare a.png b.png --threshold 25%");
    desk.refuses("compare a.png b.png --threshold 25 --tolerance 0", 1, "more than 25%");
    assert!(desk.run("compare a.png a.png --threshold 0").text().contains("identical"));
    desk.refuses("compare a.png b.png --diff a.png", 1, "will not overwrite");
    desk.refuses("compare a.png ball.toml", 1, "ball.toml");

    desk.run("render ball.toml --transparent");
    desk.run("render ball.toml --transparent -o ball.exr");
    desk.run("compare ball.png ball.exr --threshold 0");
    desk.refuses("compare a.png ball.png", 1, "a.png is 4x1, but ball.png is 24x16");
}

#[test]
fn new_writes_a_scene_that_renders_and_never_overwrites() {
    let desk = Desk::new();
    desk.run("new");
    assert_eq!(desk.run("render scene.toml --size 16x9 --samples 1 -q").stderr, "");
    desk.refuses("new ball.toml", 1, "exists already");
    desk.refuses("new ball", 1, "exists already");
    assert_eq!(desk.read("ball.toml"), super::BALL.as_bytes());
}

#[test]
fn the_manuals_are_generated() {
    let desk = Desk::new();
    assert!(desk.run("schema").json()["properties"]["sphere"].is_object());
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(desk.run(&format!("completions {shell}")).text().contains("skip-existing"));
    }
    assert!(desk.run("man").text().contains(r"\-\-skip\-existing"));
    Ran::of(&mut desk.command(""), 2).says("Examples:");
}

#[test]
fn the_manual_names_every_command_and_option() {
    let desk = Desk::new();
    let manual = include_str!("../../../docs/command-line.md");
    let help = desk.run("--help");
    let listed = help.text().split("Commands:\n").nth(1).unwrap().lines();
    let commands = listed.take_while(|line| !line.is_empty()).filter(|l| !l.starts_with("   "));
    for command in commands.filter_map(|line| line.split_whitespace().next()) {
        assert!(manual.contains(&format!("whitted {command}")), "{command}");
        let help = desk.run(&format!("help {command}"));
        let words = help.text().split("Example").next().unwrap().split([' ', '\n', ',', ';']);
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "{command} {option}");
        }
    }
}

#[test]
fn check_passes_on_this_adapter() {
    let report = Desk::new().run("check --size 96x64 --json").json();
    assert_eq!([&report["passed"], &report["device"]["kind"]], [&json!(true), &json!("gpu")]);
    assert_eq!(report["scenes"].as_array().unwrap().len(), 4);
}
