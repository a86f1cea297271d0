//! `--region`, `--shard` and `merge`.

use super::{BALL, Desk};

#[test]
fn merged_regions_are_the_whole_file_byte_for_byte() {
    let desk = Desk::new();
    for (options, part, whole) in [
        ("", "png", "png"),
        ("", "png", "jpg"),
        ("--transparent", "png", "webp"),
        ("--transparent --bit-depth 16", "png", "png"),
        ("--set image.encoding=linear", "png", "png"),
        ("--pass normal", "png", "png"),
        ("--transparent", "exr", "exr"),
        ("--pass depth", "exr", "exr"),
    ] {
        let render = format!("render model.obj --size 23x19 --quality draft {options}");
        desk.run(&format!("{render} -o whole.{whole}"));
        // The last overlaps the others.
        for (name, region) in [("a", "0,0,23,7"), ("b", "0,7,9,12"), ("c", "8,5,15,14")] {
            desk.run(&format!("{render} --region {region} -o {name}.{part}"));
        }
        desk.run(&format!("merge c.{part} a.{part} b.{part} -o merged.{whole}")).says("3 parts");
        let [merged, whole] = ["merged", "whole"].map(|name| desk.read(&format!("{name}.{whole}")));
        assert!(merged == whole, "{options} {part}");
    }
}

#[test]
fn shards_of_a_still_are_bands_with_names_of_their_own() {
    let desk = Desk::new();
    desk.run("render ball.toml");
    let parts = [1, 2, 3].map(|number| {
        desk.run(&format!("render ball.toml --shard {number}/3"));
        format!("ball-part-{number}-of-3.png")
    });
    assert_eq!(parts.each_ref().map(|part| desk.picture(part).height()), [5, 5, 6]);
    assert!(desk.run(&format!("merge {} -o -", parts.join(" "))).stdout == desk.read("ball.png"));
    desk.refuses("render ball.toml --shard 1/17", 1, "more shards than");
    desk.refuses("render ball.toml --region 20,0,5,1", 1, "24x16 picture");
    desk.refuses("render ball.toml --shard 1/2 --pass depth", 1, "must be an EXR");
}

#[test]
fn gaps_and_files_that_are_no_parts_are_refused() {
    let desk = Desk::new();
    desk.run("render ball.toml");
    desk.run("render ball.toml --region 0,0,24,8 -o top.png");
    desk.run("render ball.toml --region 0,8,20,8 -o left.png");
    desk.run("render ball.toml --region 0,8,24,8 -o bottom.png");
    let bottom = desk.read("bottom.png");
    desk.write("cut.png", &bottom[..bottom.len() - 30]);
    for (parts, cause) in [
        ("top.png top.png", "--region 0,8,24,8"),
        ("top.png left.png", "--region 20,8,4,8"),
        ("top.png ball.png", "not a part"),
        ("top.png ball.toml", "not a PNG or an EXR"),
        ("top.png cut.png", "cut.png"),
    ] {
        desk.refuses(&format!("merge {parts} -o out.png"), 1, cause);
    }
    desk.refuses("merge top.png bottom.png -o top.png", 1, "will not overwrite");
    desk.refuses("merge top.png bottom.png -o out.exr", 1, "write a .png");
    assert!(!desk.path("out.png").exists());
}

#[test]
fn a_part_belongs_to_contents_and_options_not_to_paths() {
    let desk = Desk::new();
    let scene = format!("{BALL}[[mesh]]\nfile = 'model.obj'");
    for folder in ["here", "there", "changed"] {
        desk.write(&format!("{folder}/{folder}.toml"), &scene);
        desk.write(&format!("{folder}/model.obj"), super::TETRAHEDRON);
    }
    desk.write("changed/model.obj", super::TETRAHEDRON.replace("v 1", "v 2"));
    desk.run("render here/here.toml --shard 1/2 -o top.png");
    let bottom = |arguments| format!("render {arguments} --shard 2/2 -o bottom.png");
    let merge = "merge top.png bottom.png -o out.png";

    desk.run(&bottom("there/there.toml --size 24x16 --seed 0 --bvh median --confine"));
    desk.run(merge);
    for other in [
        "changed/changed.toml",
        "here/here.toml --seed 1",
        "here/here.toml --samples 3",
        "here/here.toml --exposure 1",
        "here/here.toml --max-depth 2",
        "here/here.toml --set camera.fov=41",
        "here/here.toml --pass id",
        "here/here.toml --turntable 4 --frames 2",
    ] {
        desk.run(&bottom(other));
        desk.refuses(merge, 1, "another render");
    }
    desk.run(&bottom("here/here.toml --bit-depth 16"));
    desk.refuses(merge, 1, "bit depth");

    // What is there under the part's name is not the part, so it is not skipped.
    desk.run(&bottom("here/here.toml --skip-existing")).says("Rendered bottom.png");
    desk.run(&bottom("here/here.toml --skip-existing")).says("Rendered nothing");
}

/// These files are never to be made again: they stand for parts that users have kept. They are
/// columns 0 to 2 and column 3 of a 4x2 picture of linear (0.18, 0.5, 1).
#[test]
fn parts_of_format_version_1_still_merge() {
    let desk = Desk::new();
    desk.write("left.png", include_bytes!("parts/v1-left.png"));
    desk.write("right.png", include_bytes!("parts/v1-right.png"));
    desk.run("merge left.png right.png -o whole.png");
    assert_eq!(desk.picture("whole.png").into_raw(), [[118, 188, 255, 255]; 8].concat());

    desk.write("left.exr", include_bytes!("parts/v1-left.exr"));
    desk.write("right.exr", include_bytes!("parts/v1-right.exr"));
    desk.run("merge left.exr right.exr -o whole.exr");
    let whole = image::open(desk.path("whole.exr")).unwrap().into_rgb32f();
    assert_eq!(whole.into_raw(), [[0.18, 0.5, 1.0]; 8].concat());

    // An EXR header has no checksum, so its record can be edited in place.
    for (from, to, cause) in [
        ("\"version\":1", "\"version\":2", "version 2 part"),
        ("[3,0,1,2]", "[4,0,1,2]", "outside the picture"),
        ("[3,0,1,2]", "[2,0,2,2]", "resized"),
        ("\"size\"", "\"sise\"", "damaged"),
    ] {
        let mut bytes = include_bytes!("parts/v1-right.exr").to_vec();
        let at = memchr::memmem::find(&bytes, from.as_bytes()).unwrap();
        bytes[at..][..to.len()].copy_from_slice(to.as_bytes());
        desk.write("right.exr", bytes);
        desk.refuses("merge left.exr right.exr -o whole.exr", 1, cause);
    }
}
