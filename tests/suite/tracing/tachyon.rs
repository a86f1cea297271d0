//! The scenes of `tests/tachyon`, on both tracers and against Tachyon itself.

use std::path::{Path, PathBuf};
use std::process::Command;

use whitted::{Document, LoadOptions, Scene};

use crate::support::*;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/tachyon/{name}.dat"))
}

/// `line` has switches, each with its value after `=`.
fn open(name: &str, size: [u32; 2], line: &str) -> Scene {
    let mut options = LoadOptions::default();
    options.size = Some(size);
    let switches = line.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, "")));
    options.switches = switches.map(|(name, value)| (name.into(), value.into())).collect();
    Document::open(path(name), &options).unwrap().scene().unwrap()
}

fn tachyon(name: &str, line: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new("tachyon");
    command.arg(path(name)).args(["-format", "PPM", "-o", "out.ppm"]).current_dir(&folder);
    let run = command.args(line.replace('=', " ").split_whitespace()).output();
    let said = String::from_utf8(run.expect("tachyon is not installed").stdout).unwrap();
    image::open(folder.path().join("out.ppm")).expect(&said).into_rgba8().into_raw()
}

#[test]
fn the_tracers_agree_on_all_that_vmd_writes() {
    agreed(&open("molecule", [96, 72], ""));
}

#[test]
#[ignore = "needs tachyon"]
fn scenes_match_tachyon_under_each_switch() {
    let mut complaints = Vec::new();
    for (name, line) in [
        ("molecule", ""),
        ("molecule", "-mediumshade -trans_raster3d -shade_phong -normalfixup=flip -fog_normal"),
        ("molecule", "-rescale_lights=0.6 -shade_blinn_fast -normalfixup=guess -shadow_filter_off"),
        ("plot", ""),
        ("plot", "-trans_vmd -trans_raster3d -trans_max_surfaces=1 -shade_nullphong -fog_vmd"),
        ("plot", "-raydepth=1"),
        ("plot", "-lowshade"),
        ("fisheye", ""),
        ("fisheye", "-lowestshade"),
    ] {
        let expected = tachyon(name, line);
        for picture in both(&open(name, [240, 180], line)) {
            let share = picture.share_apart(&expected, 2);
            let said = format!("{}: {name} {line}: {:.2}% differ", picture.tracer, share * 100.0);
            println!("{said}");
            if share > 0.003 {
                let kept = picture.keep(&format!("{name}{line}"));
                complaints.push(format!("{said}; see {}", kept.display()));
            }
        }
    }
    assert_none(complaints);
}
