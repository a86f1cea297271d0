//! The pages that teach. Their scenes and commands run, and what they quote is still so.

use std::path::Path;

use super::{Desk, Ran, TETRAHEDRON};

const GUIDE: &str = include_str!("../../../docs/guide.md");
const HOW_IT_WORKS: &str = include_str!("../../../docs/how-it-works.md");

/// Does what a reader does, and returns how many commands ran. A `toml` block is added to the file
/// that its first line names. A `text` block is what the last command printed.
fn follow(page: &str, desk: &Desk) -> usize {
    let (mut commands, mut printed) = (0, String::new());
    for block in page.replace('\r', "").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("toml", scene) => {
                let name = scene.split([' ', ',', '\n']).nth(1).unwrap();
                let earlier = std::fs::read_to_string(desk.path(name)).unwrap_or_default();
                desk.write(name, earlier + scene);
            }
            ("sh", lines) => {
                for line in lines.lines() {
                    printed = run_small(line, desk);
                    commands += 1;
                }
            }
            ("text", quoted) => assert_eq!(printed, quoted),
            ("math", _) => {}
            (other, _) => panic!("a block of {other:?} is not checked"),
        }
    }
    commands
}

fn run_small(line: &str, desk: &Desk) -> String {
    let words = shlex::split(line).unwrap();
    assert_eq!(words[0], "whitted");
    let mut command = desk.command("");
    command.args(&words[1..]);
    if words[1] == "render" {
        command.args(["--size", "32x18", "--samples", "1", "--device", "cpu", "--quiet"]);
    }
    let ran = Ran::of(&mut command, 0);
    assert_eq!(ran.stderr, "", "{line}");
    ran.text().to_owned()
}

/// The text and the target of each link to a file.
fn links(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.match_indices("](").filter_map(|(at, _)| {
        let target = page[at + 2..].split([')', '#']).next()?;
        Some((page[..at].rsplit('[').next()?, target)).filter(|_| !target.is_empty())
    })
}

#[test]
fn the_guide_can_be_followed() {
    let desk = Desk::new();
    for model in ["spot.obj", "models/a.obj", "models/deep/b.obj"] {
        desk.write(model, TETRAHEDRON);
    }
    assert_eq!(follow(GUIDE, &desk), GUIDE.matches("\nwhitted ").count());
    for made in ["spot.png", "first.png", "spin.gif", "frames/0024.png", "thumbnails/deep/b.png"] {
        assert_eq!(desk.picture(made).dimensions(), (32, 18), "{made}");
    }
    for (before, after) in [("first", "sky"), ("sky", "soft"), ("glass", "weak")] {
        assert!(desk.read(&format!("{before}.png")) != desk.read(&format!("{after}.png")));
    }
}

#[test]
fn the_students_page_quotes_what_trace_prints() {
    let desk = Desk::new();
    desk.write("ball.toml", "");
    assert_eq!(follow(HOW_IT_WORKS, &desk), HOW_IT_WORKS.matches("\nwhitted ").count());
}

#[test]
fn the_files_and_functions_that_the_pages_name_exist() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let mut functions = 0;
    for (text, target) in links(GUIDE).chain(links(HOW_IT_WORKS)) {
        // The published crate has no pictures.
        let left_out = target.starts_with("images/") && !docs.join("images").exists();
        assert!(left_out || docs.join(target).exists(), "{target}");
        if target.ends_with(".rs") || target.ends_with(".wgsl") {
            let source = std::fs::read_to_string(docs.join(target)).unwrap();
            let name = text.trim_matches('`').rsplit("::").next().unwrap();
            let defined = ['(', '<'].iter().any(|c| source.contains(&format!("fn {name}{c}")));
            assert!(defined, "docs/how-it-works.md names `{name}`, which {target} does not define");
            functions += 1;
        }
    }
    assert!(functions >= 20, "{functions}");
}
