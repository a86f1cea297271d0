//! Standard input, gzip, and what else lies in a folder.

use std::fs::File;

use super::{Desk, Ran, TETRAHEDRON};
use crate::support::gzip;

const SMALL: &str = "--size 8x6 --samples 1 --quality draft";

#[track_caller]
fn piped(desk: &Desk, file: &str, line: &str, status: i32) -> Ran {
    Ran::of(desk.command(line).stdin(File::open(desk.path(file)).unwrap()), status)
}

#[test]
fn standard_input_gives_the_picture_of_its_file() {
    let desk = Desk::new();
    desk.write("zipped", gzip(TETRAHEDRON.as_bytes()));
    desk.run(&format!("render model.obj {SMALL}"));
    piped(&desk, "zipped", &format!("render - {SMALL}"), 0);
    assert_eq!(desk.read("stdin.png"), desk.read("model.png"));
    assert_eq!(piped(&desk, "ball.toml", "info - --json", 0).json()["format"], "toml");
    piped(&desk, "model.obj", "info - --input-format ply", 1)
        .says("standard input: this is not a PLY");
    desk.refuses("render - model.obj", 2, "the only input");
    desk.refuses("render - --watch", 2, "cannot be watched");
    desk.refuses("render . --input-format obj", 2, "not for a folder");
}

#[test]
fn regions_of_different_standard_inputs_do_not_merge() {
    let desk = Desk::new();
    desk.write("other.obj", TETRAHEDRON.replace("v 1", "v 2"));
    for (file, left, part) in [("model.obj", 0, "a"), ("model.obj", 4, "b"), ("other.obj", 4, "c")]
    {
        piped(&desk, file, &format!("render - {SMALL} --region {left},0,4,6 -o {part}.png"), 0);
    }
    desk.run("merge a.png b.png -o whole.png");
    desk.refuses("merge a.png c.png -o mixed.png", 1, "c.png");
}

#[test]
fn a_folder_names_foreign_models_and_passes_over_the_rest() {
    let desk = Desk::new();
    desk.write("in/lid.obj", TETRAHEDRON);
    desk.write("in/lid.obj.gz", gzip(TETRAHEDRON.as_bytes()));
    desk.write("in/scan.xyz", "0 0 0\n1 1 1\n");
    desk.write("in/lid.STEP", "ISO-10303-21;");
    desk.write("in/water.xyz", "1\nwater\nO 0 0 0\n");
    desk.write("in/table.xyz", "0 0 0\n".repeat(20) + "total");
    for name in ["a.xyz", "a.dat", "a.gz", "a.tar.gz", "a.obj.gz", "a"] {
        desk.write(&format!("in/other/{name}"), gzip(b"no model"));
    }
    desk.write("in/other/b.xyz", "no model");
    let ran = desk.run(&format!("render in -o out -q {SMALL}"));
    ran.says("lid.STEP: cannot read STEP").says("mayo-conv").says("molecule").says("table.xyz:21");
    assert!(!ran.stderr.contains("other"), "{}", ran.stderr);
    assert_eq!(desk.list("out"), ["lid-gz.png", "lid.png", "scan.png"]);
}
