//! Signals, full disks and closed pipes.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use super::{Desk, Ran, Running, wait_for};

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[test]
fn a_signal_while_writing_leaves_only_the_earlier_file() {
    for signal in ["INT", "TERM", "KILL"] {
        let desk = Desk::new();
        desk.write("out/spin.png", "earlier");
        // An animation's file is open from its first frame to its last.
        let render =
            "render ball.toml --turntable 100000 --size 200x200 --samples 1 -o out/spin.png";
        let mut running = Running(desk.command(render).spawn().unwrap());
        let (id, out) = (running.0.id(), desk.path("out").canonicalize().unwrap());
        wait_for("a draft with bytes in it", || {
            fs::read_dir(format!("/proc/{id}/fd")).unwrap().flatten().any(|open| {
                fs::read_link(open.path()).is_ok_and(|file| file.starts_with(&out))
                    && fs::metadata(open.path()).is_ok_and(|file| file.len() > 1000)
            })
        });
        // A job that a script starts in the background ignores INT, so TERM follows it.
        let kill = format!("kill -s {signal} {id}; kill {id} || true");
        Ran::of(Command::new("sh").args(["-c", &kill]), 0);
        let status = running.0.wait().unwrap();
        assert!(status.signal().is_some() || status.code() == Some(130), "{signal}: {status}");
        assert_eq!(desk.read("out/spin.png"), b"earlier");
        // Only a file system without nameless files leaves a draft, hidden, after KILL.
        let left = desk.list("out");
        assert!(left.iter().all(|n| n == "spin.png" || signal == "KILL" && n.starts_with('.')));
    }
}

#[test]
fn a_full_disk_keeps_the_earlier_file() {
    let desk = Desk::new();
    for name in ["a.png", "a.jpg", "a.exr", "a.apng", "a.gif"] {
        // Small files fail as they are closed, and large ones while they are encoded.
        for size in ["100x80", "900x600"] {
            desk.write(&format!("out/{name}"), "earlier");
            let script = format!(
                "trap '' XFSZ; ulimit -f 0; exec \"$0\" render ball.toml --device cpu --samples 1 --size {size} -o out/{name}"
            );
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_whitted")]).current_dir(desk.path(""));
            Ran::of(&mut shell, 1).says(name).says("File too large");
            assert_eq!(desk.read(&format!("out/{name}")), b"earlier");
        }
    }
    assert_eq!(desk.list("out").len(), 5);
}

#[test]
fn closed_and_full_streams_cause_no_panic() {
    let desk = Desk::new();
    Ran::of(desk.command("render ball.toml -o -").stdout(closed_pipe()), 1).says("standard output");
    Ran::of(desk.command("render ball.toml").stderr(closed_pipe()), 0);
    Ran::of(desk.command("render absent.toml").stderr(closed_pipe()), 1);
    for line in ["info ball.toml", "schema", "man", "completions zsh", "--help"] {
        assert_eq!(Ran::of(desk.command(line).stdout(closed_pipe()), 0).stderr, "");
    }
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::of(desk.command("info ball.toml").stdout(full), 1).says("No space left");
}

#[test]
fn pipes_and_devices_are_written_to_not_replaced() {
    let desk = Desk::new();
    let expected = desk.run("render ball.toml -o -").stdout;
    assert_eq!(desk.run("render ball.toml -o /dev/stdout").stdout, expected);
    desk.run("render ball.toml -o /dev/null --stats /dev/null");

    Ran::of(Command::new("mkfifo").arg(desk.path("pipe.png")), 0);
    let _writer = Running(desk.command("render ball.toml -o pipe.png -q").spawn().unwrap());
    assert_eq!(desk.read("pipe.png"), expected);
    assert!(!desk.path("pipe.png").is_file());
}

#[test]
fn a_frame_that_cannot_be_written_stops_the_rest() {
    let desk = Desk::new();
    fs::create_dir(desk.path("out")).unwrap();
    std::os::unix::fs::symlink("/dev/full", desk.path("out/3.png")).unwrap();
    let ran = Ran::of(&mut desk.command("render ball.toml --turntable 9 -o out/#.png"), 1);
    assert!(!ran.says("out/3.png: cannot write it: No space left").stderr.contains("cancelled"));
    assert_eq!(desk.list("out"), ["1.png", "2.png", "3.png"]);
}

#[test]
fn the_next_frame_is_traced_while_one_is_written_and_no_more() {
    let desk = Desk::new();
    Ran::of(Command::new("mkfifo").arg(desk.path("1.jpg")), 0);
    // Each frame of this render warns as its tracing begins. The first waits for its reader.
    let mut render = desk.command("render ball.toml --turntable 9 --region 0,0,4,4 -o #.jpg");
    let mut running =
        Running(render.stderr(File::create(desk.path("log")).unwrap()).spawn().unwrap());
    let log = || String::from_utf8(desk.read("log")).unwrap();
    wait_for("the second frame", || log().contains("2.jpg"));
    assert!(!log().contains("3.jpg"));
    assert_eq!(desk.picture("1.jpg").dimensions(), (4, 4));
    assert!(running.0.wait().unwrap().success());
    assert!(desk.path("9.jpg").is_file());
}
