//! The scenes of `tests/povray`, each against its twin as POV-Ray 3.7 renders it.

use std::path::Path;
use std::process::Command;

use crate::support::*;

const SIZE: [u32; 2] = [240, 180];

fn povray(source: &Path) -> Vec<u8> {
    // POV-Ray may be set up to read and write only in the folder that it runs in.
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(source, folder.path().join("scene.pov")).unwrap();
    std::fs::copy(source.with_file_name("stage.inc"), folder.path().join("stage.inc")).unwrap();
    let run = Command::new("povray")
        .args(["+Iscene.pov", "+Oout.png", "-A", "-D", "+WT1", "File_Gamma=sRGB"])
        .args([format!("+W{}", SIZE[0]), format!("+H{}", SIZE[1])])
        .current_dir(&folder)
        .output()
        .expect("povray is not installed");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    image::open(folder.path().join("out.png")).unwrap().into_rgba8().into_raw()
}

#[test]
#[ignore = "needs povray"]
fn paired_scenes_match_povray() {
    let mut complaints = Vec::new();
    for path in project_files("tests/povray", "toml") {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let expected = povray(&path.with_extension("pov"));
        for picture in both(&load(path, SIZE)) {
            let share = picture.share_apart(&expected, 2);
            let line =
                format!("{}: {name}: {:.3}% of pixels differ", picture.tracer, share * 100.0);
            println!("{line}");
            if share > 0.003 {
                complaints.push(format!("{line}; see {}", picture.keep(&name).display()));
            }
        }
    }
    assert_none(complaints);
}
