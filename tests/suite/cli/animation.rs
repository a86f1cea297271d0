//! Frames, numbered and in one file.

use std::io::Cursor;
use std::time::Duration;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::{AnimationDecoder, Frame};

use super::{BALL, BALL_COLOR, Desk};

/// The ball moves from the left of the picture, through its centre, to the right.
fn desk_with_film() -> Desk {
    let desk = Desk::new();
    let slide = "transform = [{ translate = { 1 = [-2, 0, 0], 5 = [2, 0, 0] } }]";
    desk.write("film.toml", format!("{BALL}{slide}"));
    desk
}

fn frames<'a>(decoder: impl AnimationDecoder<'a>) -> (Vec<Frame>, f64) {
    let frames = decoder.into_frames().collect_frames().unwrap();
    let length: Duration = frames.iter().map(|frame| Duration::from(frame.delay())).sum();
    (frames, length.as_secs_f64())
}

#[test]
fn frames_get_numbered_names() {
    let desk = desk_with_film();
    desk.run("render film.toml -o all/f##.png").says("f01.png to all");
    assert_eq!(desk.list("all").len(), 5);
    let shows_ball = |name| desk.picture(name)[(12, 8)].0 == BALL_COLOR;
    assert_eq!(["all/f01.png", "all/f03.png", "all/f05.png"].map(shows_ball), [false, true, false]);

    desk.run("render film.toml --frames 4-,1 -o some/");
    assert_eq!(desk.list("some"), ["film-0001.png", "film-0004.png", "film-0005.png"]);
    desk.run("render film.toml --frames 3 -o third.png");
    assert_eq!(desk.read("third.png"), desk.read("all/f03.png"));
    desk.run("render film.toml");
    assert_eq!(desk.read("film.png"), desk.read("all/f01.png"));
    desk.run("render film.toml --frames 3 --shutter 1 -o blurred.png");
    assert_ne!(desk.read("blurred.png"), desk.read("third.png"));
}

#[test]
fn shards_share_the_frames_and_skip_those_that_exist() {
    let desk = desk_with_film();
    desk.run("render film.toml -o out/%d.png --shard 2/2");
    assert_eq!(desk.list("out"), ["2.png", "4.png"]);
    desk.run("render film.toml -o out/%d.png --skip-existing")
        .says("3 files)")
        .says("2 files existed");
}

#[test]
fn an_animated_png_holds_the_very_frames() {
    let desk = desk_with_film();
    desk.run("render film.toml -o #.png --transparent");
    desk.run("render film.toml --frames all --fps 12.5 -o film.png --transparent").says("5 frames");
    let decoder = PngDecoder::new(Cursor::new(desk.read("film.png"))).unwrap();
    let (frames, seconds) = frames(decoder.apng().unwrap());
    assert_eq!((frames.len(), seconds), (5, 0.4));
    for (number, frame) in (1..).zip(frames) {
        assert!(*frame.buffer() == desk.picture(&format!("{number}.png")), "frame {number}");
    }
}

#[test]
fn a_gif_keeps_the_pace_and_the_colours_and_leaves_no_trail() {
    let desk = desk_with_film();
    desk.run("render film.toml -o film.gif --transparent");
    let (frames, seconds) = frames(GifDecoder::new(Cursor::new(desk.read("film.gif"))).unwrap());
    // 5 frames at 24 a second, to the nearest hundredth.
    assert_eq!((frames.len(), seconds), (5, 0.21));
    assert_eq!(frames[2].buffer()[(12, 8)].0, BALL_COLOR);
    assert_eq!(frames[4].buffer()[(12, 8)][3], 0);
}

#[test]
fn a_turntable_turns_a_model() {
    let desk = Desk::new();
    desk.run("render model.obj --turntable 3 --size 16x12 --samples 1 -o turn/");
    let pictures = [1, 2, 3].map(|number| desk.read(&format!("turn/model-000{number}.png")));
    assert!(pictures[0] != pictures[1] && pictures[1] != pictures[2]);
}

#[test]
fn frames_that_cannot_be_made_are_refused_before_any_is() {
    let desk = desk_with_film();
    desk.refuses("render film.toml --frames 1-6", 1, "the frames are 1 to 5");
    desk.refuses("render ball.toml --frames 1-6", 1, "nothing is animated");
    desk.refuses("render film.toml --frames all -o a.jpg", 2, "####");
    desk.refuses("render film.toml -o a.gif --shard 1/2", 2, "one animated file");
    assert_eq!(desk.list(""), ["ball.toml", "film.toml", "model.obj"]);
}

#[test]
fn the_frames_before_one_that_cannot_be_traced_are_kept_and_no_animation_is() {
    let desk = Desk::new();
    let vanish = "transform = [{ scale = { 1 = 1, 5 = -1 } }]";
    desk.write("film.toml", format!("{BALL}{vanish}"));
    desk.refuses("render film.toml -o out/#.png", 1, "film.toml");
    assert_eq!(desk.list("out"), ["1.png", "2.png"]);
    for name in ["a.gif", "a.apng"] {
        desk.refuses(&format!("render film.toml -o out/{name}"), 1, "film.toml");
    }
    assert_eq!(desk.list("out"), ["1.png", "2.png"]);
}
