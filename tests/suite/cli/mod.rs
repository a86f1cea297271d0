//! The `whitted` binary, run as a user runs it, on tiny pictures.

mod animation;
mod batch;
mod commands;
#[cfg(target_os = "linux")]
mod faults;
mod guide;
mod inputs;
mod link;
mod povray;
mod regions;
mod render;
mod staging;
#[cfg(unix)]
mod submit;
mod tachyon;
mod watch;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

/// A glowing ball of linear (0.5, 0.18, 0) that covers the centre, on linear (0, 0, 1).
const BALL: &str = "
light = []
[image]
size = [24, 16]
[world]
background = [0, 0, 1]
[camera]
position = [0, 0, 5]
[[sphere]]
material = { diffuse = 0, emission = [0.5, 0.18, 0] }
";
const BALL_COLOR: [u8; 4] = [188, 118, 0, 255];

const TETRAHEDRON: &str =
    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

/// A temporary folder to run commands in. It starts with `ball.toml` and `model.obj`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("ball.toml", BALL);
        desk.write("model.obj", TETRAHEDRON);
        desk
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    fn picture(&self, name: &str) -> image::RgbaImage {
        image::load_from_memory(&self.read(name)).unwrap().to_rgba8()
    }

    /// The names in a folder, hidden ones too, sorted.
    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces. A render that names no device runs on the CPU.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_whitted"));
        command.current_dir(&self.0).args(line.split_whitespace());
        if line.starts_with("render") && !line.contains("--device") {
            command.args(["--device", "cpu"]);
        }
        command
    }

    #[track_caller]
    fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line), 0)
    }

    #[track_caller]
    fn refuses(&self, line: &str, status: i32, cause: &str) {
        Ran::of(&mut self.command(line), status).says(cause);
    }
}

struct Ran {
    stdout: Vec<u8>,
    stderr: String,
}

impl Ran {
    #[track_caller]
    fn of(command: &mut Command, expected_status: i32) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let stderr = String::from_utf8_lossy(&stderr).into_owned();
        assert_eq!(status.code(), Some(expected_status), "{command:?}\n{stderr}");
        Self { stdout, stderr }
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }

    fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

/// A process that ends with the test, however that ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The limit only keeps a broken build from hanging the suite.
#[track_caller]
fn wait_for(what: &str, mut condition: impl FnMut() -> bool) {
    let limit = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < limit, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
