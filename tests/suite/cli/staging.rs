//! How a bare model looks.

use super::{Desk, TETRAHEDRON};

/// A tall block, whose shadow is long.
const TOWER: &str = "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nv 0 3 0\nv 1 3 0\nv 1 3 1\nv 0 3 1
f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n";

#[test]
fn a_shadow_fades_out_inside_a_transparent_picture() {
    let desk = Desk::new();
    desk.write("tower.obj", TOWER);
    for options in [
        "--size 32x48",
        "--size 40 --view top",
        "--size 32x48 --orthographic",
        "--size 40 --elevation 70",
    ] {
        let render = format!("render tower.obj --transparent --samples 4 {options}");
        desk.run(&render);
        desk.run(&format!("{render} --no-ground -o bare.png"));
        let (picture, bare) = (desk.picture("tower.png"), desk.picture("bare.png"));
        let mut shadowed = 0;
        for (x, y, pixel) in picture.enumerate_pixels() {
            let on_border = x % (picture.width() - 1) == 0 || y % (picture.height() - 1) == 0;
            assert!(!on_border || pixel[3] == 0, "{options}: {x},{y} has alpha {}", pixel[3]);
            shadowed += u32::from(bare[(x, y)][3] == 0 && pixel[3] > 30);
        }
        assert!(shadowed > 10, "{options}: {shadowed} pixels are shadow");
    }
}

#[test]
fn every_side_of_a_white_model_stands_out_from_the_backdrop() {
    let desk = Desk::new();
    desk.write("tower.obj", TOWER);
    for color in ["white", "0.8", "0.6"] {
        let render = format!("render tower.obj --size 32 --samples 1 --no-ground --color {color}");
        desk.run(&render);
        desk.run(&format!("{render} --transparent -o cut.png"));
        let (picture, cut) = (desk.picture("tower.png"), desk.picture("cut.png"));
        let model = picture.pixels().zip(cut.pixels()).filter(|(_, cut)| cut[3] == 255);
        let least = model.map(|(pixel, _)| pixel[1].abs_diff(picture[(0, 0)][1])).min();
        assert!(least > Some(20), "{color}: {least:?} levels");
    }
}

#[test]
fn what_the_frame_leaves_out_is_said_once_for_each_file() {
    let desk = Desk::new();
    let stray = format!("{TETRAHEDRON}v 90 0 0\nv 90.01 0 0\nv 90 0.01 0\nf 5 6 7\n");
    desk.write("a.obj", &stray);
    desk.write("b.obj", &stray);
    let render = "render a.obj b.obj --size 8 --turntable 2 -q -o out";
    let said =
        desk.run(render).says("b.obj: the frame leaves out 1 outlying triangle").stderr.clone();
    assert_eq!(said.matches("--camera fit").count(), 2);
    assert_eq!(desk.run(&format!("{render} --camera fit")).stderr, "");
}

#[test]
fn an_environment_lights_a_model_and_its_sun_casts_the_shadow() {
    let desk = Desk::new();
    desk.write("tower.obj", TOWER);
    // A blue sky, with a red sun in one column or in the opposite one.
    let shadows = [8, 24].map(|column| {
        let sky = image::Rgb32FImage::from_fn(32, 16, |x, y| {
            if (x, y) == (column, 3) { [300.0, 0.0, 0.0] } else { [0.0, 0.0, 0.3] }.into()
        });
        sky.save(desk.path("sky.hdr")).unwrap();
        desk.run("render tower.obj --size 32 --view top --background white --environment sky.hdr");
        let picture = desk.picture("tower.png");
        assert_eq!(picture[(16, 16)][1], 0, "the sky has no green");
        // The ground loses only its red to the sun's shadow.
        let in_shadow = |pixel: &image::Rgba<u8>| pixel[0] < 50 && pixel[1] == 255;
        let places = picture.enumerate_pixels().filter(|(.., pixel)| in_shadow(pixel));
        places.map(|(x, ..)| x).collect::<Vec<_>>()
    });
    assert!(shadows.iter().all(|columns| columns.len() > 10), "{shadows:?}");
    assert!(shadows[0].iter().all(|x| !shadows[1].contains(x)), "{shadows:?}");
    // So all the green on a wall is from the white floor, which a shown sky does away with.
    let green = |options: &str| {
        let common = "--size 32 --view front --background white --environment sky.hdr";
        desk.run(&format!("render tower.obj {common} {options}"));
        desk.picture("tower.png")[(16, 16)][1]
    };
    assert!(green("") > 50);
    assert_eq!(green("--set world.show_sky=true"), 0);
    desk.refuses("render tower.obj --environment gone.hdr", 1, "gone.hdr");
}
