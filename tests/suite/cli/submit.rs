//! `whitted submit`, against a stand-in for `sbatch` that runs each job at once.
//! `tests/slurm.sh` does the same on a real Slurm.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::{BALL, Desk, Ran};

/// Logs its arguments, refuses the job that `$REFUSED` names, and leaves out the task `$KILLED`.
const SBATCH: &str = r#"#!/bin/sh
printf '[%s]' "$@" >>sbatch.log
cat >job.sh
[ "$2" != "--job-name=whitted-${REFUSED:-}" ] || exit 1
tasks=$(printf '%s\n' "$@" | sed -n 's/%.*//; s/^--array=//p' | tr , ' ')
for range in ${tasks:-0}; do
    for task in $(seq "${range%-*}" "${range#*-}"); do
        [ "$task" = "${KILLED:-}" ] || SLURM_ARRAY_TASK_ID=$task sh job.sh >&2
    done
done
echo '41;cluster'
"#;

const SCANCEL: &str = r#"#!/bin/sh
printf '[%s]' scancel "$@" >>sbatch.log
exit "${SCANCEL_STATUS:-0}"
"#;

const SCONTROL: &str = r#"#!/bin/sh
printf 'MailProg                = /bin/mail\nMaxArraySize            = %s\n' "${ARRAY_SIZE:?}"
"#;

fn submit(desk: &Desk, line: &str) -> Command {
    desk.write("sbatch.log", "");
    for (name, script) in [("sbatch", SBATCH), ("scancel", SCANCEL), ("scontrol", SCONTROL)] {
        let name = format!("bin/{name}");
        desk.write(&name, script);
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = desk.command(&format!("submit {line} --device cpu"));
    command.env("PATH", path);
    command
}

fn log(desk: &Desk) -> String {
    String::from_utf8(desk.read("sbatch.log")).unwrap()
}

#[test]
fn a_second_submission_does_what_is_missing_whatever_the_paths_hold() {
    let desk = Desk::new();
    let scene = "it's \"$(touch hacked)\" `touch hacked`\nEND_OF_JOB\ntouch hacked; é.toml";
    let output = "-a 'b' * $HOME \\.jpg";
    desk.write(scene, BALL);
    let command = || {
        let mut command = submit(&desk, "--tasks 4 render");
        command.args([scene, &format!("--output={output}"), "--", "-p", "two words"]);
        command
    };
    let ran = Ran::of(command().env("KILLED", "3"), 0);
    assert_eq!(ran.says("Submitted 4 of 4 tasks, and a job that merges").text(), "41\n41\n");
    assert!(log(&desk).contains("[-p][two words][--array=1-4]"), "{}", log(&desk));
    assert!(log(&desk).contains("[-p][two words][--dependency=afterok:41]"));
    assert!(!desk.path(output).exists());

    Ran::of(&mut command(), 0);
    assert!(log(&desk).contains("[--array=3]"));
    desk.run("render ball.toml -o local.jpg");
    assert!(desk.read(output) == desk.read("local.jpg"));
    assert!(desk.list("").iter().all(|name| name != "hacked" && !name.ends_with(".parts")));

    Ran::of(&mut command(), 0).says("Nothing to submit");
    assert_eq!(log(&desk), "");
}

#[test]
fn frames_and_files_need_no_merge() {
    let desk = Desk::new();
    let frames = "--tasks 4 render ball.toml --turntable 6 -o out/#.png";
    desk.write("out/2.png", "done");
    desk.write("out/6.png", "done");
    Ran::of(&mut submit(&desk, frames), 0);
    assert!(log(&desk).ends_with("[--array=1,3-4]"), "{}", log(&desk));
    assert_eq!(desk.list("out").len(), 6);

    Ran::of(&mut submit(&desk, "render ball.toml model.obj --size 4x4 -o both"), 0);
    assert!(log(&desk).ends_with("[--array=1-2]"));
    assert_eq!(desk.list("both"), ["ball.png", "model.png"]);
}

#[test]
fn print_submits_nothing_and_mistakes_are_found_before_the_queue() {
    let desk = Desk::new();
    let printed = Ran::of(&mut submit(&desk, "--print render ball.toml"), 0);
    assert!(printed.text().contains("--array=1-8"));
    for (line, status, cause) in [
        ("ball.toml", 2, "expected a render command"),
        ("--at-once 0 render ball.toml", 2, "--at-once"),
        ("render ball.toml --sise 4x4", 2, "--size"),
        ("render ball.toml --watch", 2, "--watch"),
        ("render ball.toml --turntable 4 -o a.gif", 2, "one animated file"),
        ("render ball.toml -- --array=1-3", 2, "--tasks"),
        ("render ball.toml -o absent/a.png", 1, "there is no folder"),
        ("render absent.toml", 1, "absent.toml"),
    ] {
        Ran::of(&mut submit(&desk, line), status).says(cause);
        assert_eq!(log(&desk), "");
    }
}

#[test]
fn at_once_limits_the_array() {
    let desk = Desk::new();
    desk.write("2.png", "done");
    Ran::of(&mut submit(&desk, "--at-once 2 render ball.toml --turntable 4 -o #.png"), 0);
    assert!(log(&desk).ends_with("[--array=1,3-4%2]"), "{}", log(&desk));
}

#[test]
fn a_refused_merge_cancels_the_tasks_or_says_that_they_are_queued() {
    let desk = Desk::new();
    let refused = |scancel_status| {
        let mut command = submit(&desk, "--tasks 2 render ball.toml");
        command.envs([("REFUSED", "merge"), ("KILLED", "2"), ("SCANCEL_STATUS", scancel_status)]);
        Ran::of(&mut command, 1)
    };
    refused("0").says("the tasks (job 41) are cancelled");
    assert!(log(&desk).ends_with("[scancel][--clusters=cluster][41]"), "{}", log(&desk));
    let ran = refused("1");
    ran.says("the tasks (job 41) are still queued").says("scancel --clusters=cluster 41");
    assert_eq!(ran.text(), "41\n");

    // With every part there, the merge is the only job.
    desk.run("render ball.toml --shard 2/2 -o ball.png.parts/part-2-of-2.png");
    refused("0").says("sbatch did not accept the job\n");
    assert!(!log(&desk).contains("scancel"));
}

#[test]
fn a_refused_array_is_put_down_to_its_size_only_if_that_is_too_large() {
    let desk = Desk::new();
    for (size, cause) in [
        ("8", "whose MaxArraySize is 8\n  help: give --tasks 7 or fewer"),
        ("0", "takes no job arrays"),
        ("9", "sbatch did not accept the job\n"),
        // scontrol fails.
        ("", "sbatch did not accept the job\n"),
    ] {
        let mut command = submit(&desk, "--tasks 8 render ball.toml");
        let ran = Ran::of(command.envs([("REFUSED", "render"), ("ARRAY_SIZE", size)]), 1);
        assert_eq!(ran.says(cause).text(), "");
        assert!(log(&desk).ends_with("[--array=1-8]"), "{}", log(&desk));
    }
}

#[test]
fn a_missing_sbatch_is_named() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("/bin/sh", desk.path("sh")).unwrap();
    let mut command = desk.command("submit render ball.toml");
    Ran::of(command.env("PATH", desk.path("")), 1).says("sbatch was not found");
}
