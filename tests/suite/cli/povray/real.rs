//! The same command lines given to POV-Ray itself.

use std::fs;
use std::process::Command;

use image::{Rgb, RgbImage, RgbaImage};
use rayon::prelude::*;

use super::super::{Desk, Ran};
use crate::support::{assert_none, test_data};

#[track_caller]
fn real_povray(desk: &Desk, arguments: &str) -> Ran {
    let mut command = Command::new("povray");
    Ran::of(command.current_dir(desk.path("")).args(arguments.split_whitespace()), 0)
}

/// The share of pixels that are over 8 levels of 255 apart once both are blurred over 3x3 pixels,
/// which forgives noise and a tie along an edge.
fn share_apart(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let value = |picture: &RgbaImage, x, y, channel: usize| {
        let pixel = picture[(x, y)].0.map(f64::from);
        if channel == 3 { pixel[3] } else { pixel[channel] * pixel[3] / 255.0 }
    };
    let is_apart = |&(x, y): &(u32, u32)| {
        (0..4).any(|channel| {
            let around = (0..9).map(|index| (x + index % 3, y + index / 3));
            around
                .map(|(x, y)| value(a, x, y, channel) - value(b, x, y, channel))
                .sum::<f64>()
                .abs()
                > 9.0 * 8.0
        })
    };
    let places = (0..a.height() - 2).flat_map(|y| (0..a.width() - 2).map(move |x| (x, y)));
    places.clone().filter(is_apart).count() as f64 / places.count() as f64
}

/// What is wrong with whitted's pictures of `scene.pov` on these devices.
fn complaints(name: &str, desk: &Desk, options: &str, devices: &[&str]) -> Vec<String> {
    let arguments = format!("scene.pov -D -V {options}");
    real_povray(desk, &format!("{arguments} +WT1 +Oreal"));
    let complaint = |device: &&str| {
        let mut command = desk.command(&format!("povray {arguments}"));
        let ran =
            Ran::of(command.env("WHITTED_DEVICE", device).env("WHITTED_POVRAY_INCLUDE", ""), 0);
        let share = share_apart(&desk.picture("real.png"), &desk.picture("scene.png"));
        let line =
            format!("{name}, {device}: {:.2}% of pixels differ {}", share * 100.0, ran.stderr);
        println!("{line}");
        (share > 0.01 || ran.stderr.contains("not supported")).then_some(line)
    };
    devices.iter().filter_map(complaint).collect()
}

#[test]
#[ignore = "needs povray"]
fn povray_prints_what_is_on_record_for_the_language() {
    let desk = Desk::new();
    desk.write("a.pov", include_str!("../../../povray/language.pov"));
    let ran = real_povray(&desk, "a.pov -D -F +W8 +H6 +K0.25 Declare=Given=7");
    let printed: Vec<_> = ran.stderr.lines().filter(|line| line.starts_with('@')).collect();
    assert_eq!(printed, include_str!("../../../povray/language.txt").lines().collect::<Vec<_>>());
}

#[test]
#[ignore = "needs povray"]
fn each_feature_is_drawn_as_povray_draws_it() {
    let text = include_str!("../../../povray/features.txt");
    let scenes: Vec<_> =
        text.split("\n== ").skip(1).map(|one| one.split_once('\n').unwrap()).collect();
    let texel =
        |x, y| Rgb([x * 60 + 10, y * 80 + 10, (x + y) % 2 * 200].map(|level: u32| level as u8));
    let check = |&(heading, scene): &(&str, &str)| {
        let (name, options) = heading.split_once(" | ").unwrap_or((heading, ""));
        let desk = Desk::new();
        desk.write("scene.pov", [scenes[0].1, scene].concat());
        RgbImage::from_fn(4, 3, texel).save(desk.path("image.png")).unwrap();
        complaints(name, &desk, &format!("+W160 +H120 {options}"), &["cpu"])
    };
    assert_none(scenes[1..].par_iter().flat_map(check).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs povray and WHITTED_TEST_DATA"]
fn the_spd_scenes_are_drawn_as_povray_draws_them() {
    let check = |name: &&str| {
        let desk = Desk::new();
        desk.write("scene.pov", fs::read(test_data().join(format!("spd/{name}.pov"))).unwrap());
        complaints(name, &desk, "+W256 +H256", &["cpu", "gpu"])
    };
    assert_none(
        ["balls", "gears", "mount", "rings", "teapot", "tetra", "tree"].iter().flat_map(check),
    );
}
