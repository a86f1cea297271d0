//! Bad and oversized input, as a user of the binary meets it.

mod damage;
mod images;
mod inputs;
mod programs;
mod sizes;
#[path = "../../../src/limits.rs"]
mod stated;
mod uploads;

use std::fs;
use std::process::Command;

/// A temporary folder to run the binary in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let file = self.0.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, contents).unwrap();
        self
    }

    /// On Linux the render has 2 GB of address space, and is killed if it never stops.
    #[track_caller]
    fn render(&self, arguments: &str, expected_status: i32, expected_words: &[&str]) {
        let whitted = env!("CARGO_BIN_EXE_whitted");
        let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { whitted });
        if cfg!(target_os = "linux") {
            command.args(["-c", r#"ulimit -v 1953125 && ulimit -t 30 && exec "$0" "$@""#, whitted]);
        }
        command.args(["render", "--device", "cpu", "-o", "out.png"]).args(arguments.split(' '));
        // Each thread reserves address space, and a large machine has many.
        let ran = command.current_dir(&self.0).env("RAYON_NUM_THREADS", "2").output().unwrap();
        let said = String::from_utf8_lossy(&ran.stderr);
        assert_eq!(ran.status.code(), Some(expected_status), "{arguments}: {said}");
        assert!(expected_words.iter().all(|w| said.contains(w)), "no {expected_words:?} in {said}");
        assert!(!said.contains('\x1b'), "{said:?}");
        let picture = fs::remove_file(self.0.path().join("out.png"));
        assert_eq!(picture.is_ok(), expected_status == 0, "{arguments}");
    }
}

#[track_caller]
fn assert_refused(name: &str, contents: impl AsRef<[u8]>, words: &[&str]) {
    Folder::new().write(name, contents).render(name, 1, &[&[name], words].concat());
}
