//! `whitted povray`. The expected names, clocks and values are those of POV-Ray 3.7.

mod real;

use super::{Desk, Ran};

/// An orange ball that covers the centre, on blue.
const SCENE: &str = "camera { location -3 * z } background { rgb z }
sphere { 0, 1 pigment { rgb <1, 0.4, 0> } finish { ambient 1 } }";
const ORANGE: [u8; 4] = [255, 102, 0, 255];

fn desk() -> Desk {
    let desk = Desk(tempfile::tempdir().unwrap());
    desk.write("in/a.pov", SCENE);
    desk
}

#[track_caller]
fn povray(desk: &Desk, arguments: &str, status: i32) -> Ran {
    let mut command = desk.command(&format!("povray +W8 +H6 {arguments}"));
    command
        .env("WHITTED_DEVICE", "cpu")
        .env("WHITTED_POVRAY_INCLUDE", "")
        .env("HOME", desk.path(""));
    Ran::of(&mut command, status)
}

#[test]
fn the_format_never_follows_the_name() {
    for (arguments, name, format) in [
        ("in/a.pov", "in/a.png", image::ImageFormat::Png),
        ("+Iin/a +Oout +D +P +X +C", "out.png", image::ImageFormat::Png),
        ("-Iin/a.pov -Oout.jpg", "out.jpg.png", image::ImageFormat::Png),
        ("+I\"in/a.pov\" +O./ +fb", "a.bmp", image::ImageFormat::Bmp),
        (
            "input_file_name=in/a.pov Output_File_Type=P +UA +Oo.ppm",
            "o.ppm",
            image::ImageFormat::Pnm,
        ),
        ("in/a.pov +FJ +FT +Oa.pov.tga", "a.pov.tga", image::ImageFormat::Tga),
    ] {
        let desk = desk();
        povray(&desk, arguments, 0);
        let picture = image::load_from_memory_with_format(&desk.read(name), format).unwrap();
        assert_eq!(picture.to_rgba8()[(4, 3)].0, ORANGE, "{arguments}");
    }
}

#[test]
fn standard_output_holds_the_picture_alone() {
    let desk = desk();
    desk.write("b.pov", format!("{SCENE} #debug \"caf\\u00e9\\n\""));
    let ran = povray(&desk, "b.pov +FP +O-", 0);
    assert!(ran.says("caf?\n").stdout.starts_with(b"P6") && ran.stdout.ends_with(&[0, 0, 255]));
    assert!(povray(&desk, "b.pov -F -GA", 0).stderr.is_empty());
    assert_eq!(desk.list(""), ["b.pov", "in"]);
}

#[test]
fn ini_files_mix_with_switches_and_the_last_setting_wins() {
    let desk = desk();
    desk.write(
        "in/b.pov",
        "#include \"here.inc\" #include \"there.inc\" background { rgb <R, G, B> }",
    );
    desk.write("here.inc", "#declare R = 1;");
    desk.write("my library/there.inc", "#declare G = 0.2;");
    desk.write("povray.ini", "Library_Path=my library");
    let ini = "; a comment\r\nInput_File_Name = \"in/b.pov\" ; another\r\nWidth=5.9 +H2\r\n\
               Declare=B=0.4\r\n[Wide]\r\n+W9\r\n";
    desk.write("b.ini", ini);
    for (arguments, size) in [("b.ini", (5, 2)), ("b +H3", (5, 3)), ("b b.ini[wide]", (9, 2))] {
        povray(&desk, arguments, 0);
        let picture = desk.picture("in/b.png");
        assert_eq!((picture.dimensions(), picture[(0, 0)].0), (size, [255, 51, 102, 255]));
    }
    povray(&desk, "b --confine", 1).says("confined");
}

#[test]
fn no_option_runs_a_command_or_writes_another_file() {
    let desk = desk();
    let commands = "Pre_Scene_Command=touch -m ran\nPost_Frame_Command=echo > ran";
    desk.write("a.ini", format!("{commands}\nAll_File=log\nCreate_Ini=made"));
    let ran = povray(&desk, "a.ini in/a.pov -F +GDlog", 0);
    assert_eq!(ran.stderr.matches("not supported").count(), 5);
    assert_eq!(desk.list(""), ["a.ini", "in"]);
}

#[test]
fn a_region_is_in_a_picture_of_the_full_size() {
    let desk = desk();
    for (arguments, columns, rows) in
        [("+SC3 +EC5 +SR2 +ER3", 2..5, 1..3), ("+SC0.25 +EC0.5", 2..4, 0..6)]
    {
        povray(&desk, &format!("in/a.pov {arguments}"), 0);
        let picture = desk.picture("in/a.png");
        assert_eq!(picture.dimensions(), (8, 6));
        for (x, y, pixel) in picture.enumerate_pixels() {
            assert_eq!(pixel.0 != [0, 0, 0, 255], columns.contains(&x) && rows.contains(&y));
        }
    }
}

#[test]
fn alpha_is_a_channel_even_over_an_opaque_background() {
    let desk = desk();
    for (version, corner) in [("3.6", [0, 0, 0, 0]), ("3.7", [0, 0, 255, 255])] {
        povray(&desk, &format!("in/a.pov +UA +MV{version}"), 0);
        let picture = image::load_from_memory(&desk.read("in/a.png")).unwrap();
        assert_eq!(picture.as_rgba8().unwrap()[(0, 0)].0, corner);
    }
}

#[test]
fn frames_are_numbered_to_the_width_of_the_last() {
    for (arguments, names, clocks) in [
        ("+KFF10 +SF9", ["a09.png", "a10.png"], "9 0.889 10 1.000 "),
        ("+KFI2 +KFF4 +KI1 +KF3 +KC +STP2", ["a2.png", "a4.png"], "2 1.000 4 2.333 "),
        ("+KFF4 +SF0.5 +EF0.75", ["a2.png", "a3.png"], "2 0.333 3 0.667 "),
    ] {
        let desk = desk();
        desk.write("a.pov", "#debug concat(str(frame_number, 0, 0), \" \", str(clock, 0, 3))");
        let ran = povray(&desk, &format!("a.pov -V {arguments}"), 0);
        assert_eq!(ran.stderr.replace('\n', " "), clocks);
        assert_eq!(desk.list("")[1..3], names);
    }
}

#[test]
fn every_failure_has_the_status_1_and_is_told_in_ascii() {
    let desk = desk();
    desk.write("wrong.pov", "#error \"na\u{ef}ve\"");
    desk.write("wrong.ini", "Width=3\nWdith=4");
    desk.write("endless.ini", "endless.ini");
    for (arguments, cause) in [
        ("", "no scene is named"),
        ("absent.pov", "absent.pov: cannot read"),
        ("wrong.pov", "wrong.pov:1:1: na?ve"),
        ("in/a.pov +ZZ", "+ZZ: this is not a switch"),
        ("in/a.pov +A0", "+A0"),
        ("in/a.pov +Wide", "takes a number"),
        ("in/a.pov Width=0", "width"),
        ("in/a.pov +FH", "not supported"),
        ("in/a.pov +SC7 +EC3", "no pixel"),
        ("in/a.pov +Oin/a.pov/b", "cannot"),
        ("wrong.ini", "wrong.ini: line 2: `Wdith`"),
        ("endless.ini", "limit of 64 INI files"),
    ] {
        assert!(povray(&desk, arguments, 1).says(cause).stderr.is_ascii());
    }
    assert_eq!(desk.list("in"), ["a.pov"]);
}

#[test]
fn the_other_commands_take_the_scenes() {
    let desk = desk();
    desk.write("nameless", SCENE);
    assert_eq!(desk.run("info nameless --json").json()["format"], "pov");
    desk.run("render in/a.pov --size 8x6 -o out.png");
    assert_eq!(desk.picture("out.png")[(4, 3)].0, ORANGE);
    assert!(desk.run("trace in/a.pov --size 8x6 --pixel 4,3").text().contains("a.pov:2:1"));
}
