//! Many inputs into a folder.

use super::{BALL, BALL_COLOR, Desk, Ran, TETRAHEDRON};

fn desk_with_folder() -> Desk {
    let desk = Desk::new();
    desk.write("in/a.toml", BALL);
    desk.write("in/a.obj", TETRAHEDRON);
    desk.write("in/deep/b.TOML", BALL);
    desk.write("in/notes.txt", "not a scene");
    desk.write("in/._a.obj", "what a Mac leaves behind");
    desk
}

#[test]
fn a_folder_is_mirrored_and_names_that_clash_are_told_apart() {
    let desk = desk_with_folder();
    let ran =
        desk.run("render in ball.toml ./ball.toml -o out/new --size 6x4 --samples 1 --stats -");
    ran.says("Rendered 4 files into out/new");
    assert_eq!(ran.json()["rays"]["eye"], 4 * 24);
    assert_eq!(desk.list("out/new"), ["a-obj.png", "a-toml.png", "ball.png", "deep"]);
    assert_eq!(desk.picture("out/new/deep/b.png")[(3, 2)].0, BALL_COLOR);
}

#[test]
fn one_input_goes_into_a_folder_too() {
    let desk = Desk::new();
    desk.run("render ball.toml -o out/");
    desk.run("render ball.toml -o out --format jpg");
    assert_eq!(desk.list("out"), ["ball.jpg", "ball.png"]);
}

#[test]
fn a_bad_file_does_not_stop_the_rest_and_a_second_run_resumes() {
    let desk = desk_with_folder();
    desk.write("in/a-broken.toml", "[[sphere");
    let render = "render in -o out --size 6x4 --skip-existing";
    Ran::of(&mut desk.command(render), 1)
        .says("a-broken.toml:1")
        .says("3 files")
        .says("1 input failed");

    desk.write("in/a-broken.toml", BALL);
    desk.write("out/a-obj.png", "kept");
    desk.run(render).says("Rendered 1 file into").says("3 files existed already");
    assert_eq!(desk.read("out/a-obj.png"), b"kept");
    desk.run(render).says("Rendered nothing");
}

#[test]
fn shards_share_the_files() {
    let desk = desk_with_folder();
    desk.run("render in -o 1 --size 6x4 --shard 1/2");
    desk.run("render in -o 2 --size 6x4 --shard 2/2");
    assert_eq!(desk.list("1"), ["a-obj.png", "deep"]);
    assert_eq!(desk.list("2"), ["a-toml.png"]);
    desk.run("render in -o 4 --shard 4/4").says("Rendered nothing");
}

#[test]
fn a_folder_without_inputs_is_an_error() {
    let desk = Desk::new();
    desk.write("empty/notes.txt", "");
    desk.refuses("render empty", 1, "holds no scene or model");
}
