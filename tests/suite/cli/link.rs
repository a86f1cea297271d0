//! `whitted link`, and running under the names that it gives.

use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use super::{Desk, Ran};

fn names() -> [String; 2] {
    ["povray", "tachyon"].map(|name| format!("{name}{EXE_SUFFIX}"))
}

#[test]
fn each_link_is_its_subcommand() {
    let desk = Desk::new();
    for _again in 0..2 {
        desk.run("link new/bin");
        assert_eq!(desk.list("new/bin"), names());
    }
    for name in ["povray", "tachyon"] {
        let mut linked = Command::new(desk.path(format!("new/bin/{name}{EXE_SUFFIX}")));
        let linked = linked.current_dir(desk.path("")).arg("absent").output().unwrap();
        let direct = desk.command(&format!("{name} absent")).output().unwrap();
        assert_eq!(linked.status.code(), Some(1));
        assert_eq!(linked, direct);
    }
}

#[test]
fn another_programs_file_is_never_replaced() {
    let desk = Desk::new();
    let [_, tachyon] = names();
    desk.write(&format!("bin/{tachyon}"), "#!/bin/sh\nexec whitted tachyon \"$@\"\n");
    desk.refuses("link bin", 1, "will not replace");
    assert!(desk.read(&format!("bin/{tachyon}")).starts_with(b"#!"));
    assert_eq!(desk.list("bin"), [tachyon]);
}

#[cfg(unix)]
#[test]
fn only_links_to_a_whitted_are_renewed() {
    let desk = Desk::new();
    let link = |target: &str| std::os::unix::fs::symlink(target, desk.path("povray")).unwrap();
    link("gone/povray-3.7");
    desk.refuses("link .", 1, "will not replace");
    std::fs::remove_file(desk.path("povray")).unwrap();
    link("gone/whitted");
    desk.run("link .");
    assert!(desk.path("povray").is_file());
}

#[test]
fn the_environment_gives_the_default_device() {
    let desk = Desk::new();
    let with = |device: &str, line: &str, status: i32| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_whitted"));
        command.current_dir(desk.path("")).args(line.split(' ')).env("WHITTED_DEVICE", device);
        Ran::of(&mut command, status)
    };
    let render = "render ball.toml --stats -";
    assert_eq!(with("GPU", render, 0).json()["device"]["kind"], "gpu");
    assert_eq!(with("gpu", &format!("{render} --device cpu"), 0).json()["device"]["kind"], "cpu");
    with("", render, 0);
    with("gpu:99", render, 1).says("there is no adapter gpu:99");
    with("gpu:first", render, 1).says("WHITTED_DEVICE").says("as in gpu:0");
}
