//! `--watch`.

use std::fs::{self, File};

use super::{BALL, Desk, Running, wait_for};

#[test]
fn watching_follows_saves_side_files_and_mistakes() {
    let desk = Desk::new();
    let log = File::create(desk.path("log")).unwrap();
    let _watching = Running(desk.command("render ball.toml --watch").stderr(log).spawn().unwrap());
    let logged = |words: &str| String::from_utf8_lossy(&desk.read("log")).contains(words);
    let shows = |color: [u8; 4]| {
        wait_for(&format!("{color:?}"), || desk.picture("ball.png")[(0, 0)].0 == color);
    };
    let save_by_rename = |name: &str, contents: &[u8]| {
        desk.write("swap", contents);
        fs::rename(desk.path("swap"), desk.path(name)).unwrap();
    };
    let save_sky = |color: [u8; 3]| {
        image::RgbImage::from_pixel(2, 1, color.into()).save(desk.path("new.png")).unwrap();
        save_by_rename("sky.png", &desk.read("new.png"));
    };
    wait_for("the first picture", || logged("Watching 1 file"));
    shows([0, 0, 255, 255]);

    desk.write("ball.toml", BALL.replace("[0, 0, 1]", "[1, 0, 1.0]"));
    shows([255, 0, 255, 255]);
    desk.write("ball.toml", "[[spere]]");
    wait_for("the error", || logged("ball.toml:1:3"));
    shows([255, 0, 255, 255]);

    // The cure for this mistake is in a file that has never been read.
    desk.write("sky.png", "not yet a picture");
    let with_sky = BALL.replace("background = [0, 0, 1]", "environment = 'sky.png'");
    save_by_rename("ball.toml", with_sky.as_bytes());
    wait_for("the second error", || logged("sky.png"));
    save_sky([0, 255, 0]);
    shows([0, 255, 0, 255]);
    save_sky([255, 255, 0]);
    shows([255, 255, 0, 255]);
}

#[test]
fn what_no_save_can_cure_ends_the_watch() {
    let desk = Desk::new();
    desk.refuses("render absent.toml --watch", 1, "absent.toml");
    desk.refuses("render ball.toml --watch -o absent/a.png", 1, "there is no folder");
}
