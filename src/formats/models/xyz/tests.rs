use super::{Kind, kind};
use crate::Result;
use crate::formats::models::fixtures::*;

const POINTS: [[f32; 3]; 2] = [[0.0, -1.5, 2.0], [3.5, 4.0, 0.25]];

fn xyz(bytes: impl AsRef<[u8]>) -> Result<Loaded> {
    load(&[("scan.xyz", bytes.as_ref())])
}

#[test]
fn points_are_read_however_they_were_saved() {
    let spellings = [
        "0,-1.5,2\n3.5,4,.25",
        "0, -1.5, 2,\n,,\n3.5, 4, .25, # last",
        "\"0\";\"-1,5\";\"2\"\n3,5;4;0,25",
        "Survey of 2020\n\nX (m),Y (m),Z (m)\n0,-1.5,2\n3.5,4,.25",
        "//id,z,y,x\n1,2,-1.5,0\n2,.25,4,3.5",
        "1\n0 -1.5 2\n1\n3.5 4 .25",
    ];
    let saved = resaved("# relevé\n0 -1.5 2\n3.5 4 0.25\n");
    for bytes in saved.into_iter().chain(spellings.map(Vec::from)) {
        let loaded = xyz(bytes).unwrap();
        assert_eq!(loaded.cloud().positions, POINTS);
        assert!(loaded.model.z_up && loaded.warnings.is_empty(), "{:?}", loaded.warnings);
    }
}

#[test]
fn colours_are_told_from_normals_and_intensities() {
    let with = |names: &str, first: &str, second: &str| {
        xyz(format!("{names}\n0 0 0 {first}\n1 1 1 {second}")).unwrap()
    };
    for (names, first, second) in [
        ("", "255 128 0", "1 2 3"),
        ("", "1 .502 0", "0 0 0"),
        ("", "65535 32896 0", "0 0 0"),
        ("", "-900 255 128 0", "7 0 0 0"),
        ("", "255 128 0 255", "0 0 0 255"),
        ("", "0 1 0 255 128 0", "1 0 0 9 9 9"),
        ("", "255 128 0 0 -1 0", "9 9 9 1 0 0"),
        ("x y z class b g r", "wall 0 128 255", "roof 0 0 0"),
    ] {
        assert_near(&with(names, first, second).cloud().colors[0], &[1.0, 0.2159, 0.0]);
    }
    let normals = with("", "0 1 0", ".6 0 .8");
    assert!(normals.cloud().colors.is_empty() && normals.warnings.is_empty());
    with("", "17", "18").assert_one_warning("columns after the third");
}

#[test]
fn gaps_get_a_warning_and_mistakes_an_error() {
    let loaded = xyz("nan nan nan\n0 -1.5 2\n3.5 4 .25").unwrap();
    assert_eq!(loaded.cloud().positions, POINTS);
    loaded.assert_one_warning("NaN or infinite are skipped (1)");
    xyz("9\n0 0 0").unwrap().assert_one_warning("counts 9 points and holds 1");
    assert_refused(xyz("0 0 0\n1 1"), &["scan.xyz:2:1", "3 columns", "has 2"]);
    assert_refused(xyz("0 0 0\n1 x 1"), &["scan.xyz:2:3", "`x` is not a number"]);
    assert_refused(xyz("0 O 0\n1 1 1"), &["scan.xyz:1:3", "`O` is not a number"]);
    assert_refused(xyz("0,0,0\n#N/A,1,1"), &["scan.xyz:2:1", "`#N/A` is not a number"]);
    assert_refused(xyz("dear reader"), &["scan.xyz", "no list of points"]);
}

#[test]
fn a_molecule_is_named() {
    for text in [
        "3\nwater\nO 0 0 0\nH .96 0 0\nH -.24 .93 0",
        "2\n10 10 10\nNa1 0 0 0\nCl 2.4 0 0",
        "2\n\n6 0 0 0\n8 1.1 0 0",
        "2 gas\n1 C 0 0 0 1 2\n2 O 1.1 0 0 2 1",
        "C 0 0 0\nO 1.1 0 0",
    ] {
        assert_eq!(kind(text), Kind::Molecule, "{text}");
        assert_refused(xyz(text), &["scan.xyz", "molecule"]);
    }
    assert_eq!(
        [kind("2\n1 0 0 9\n6 1 0 9"), kind("0 0 0\nand so on")],
        [Kind::Points, Kind::Other]
    );
}

#[test]
fn damaged_files_never_panic() {
    survive_mutations(&[("scan.xyz", b"2\n//x,y,z,r,g,b\n0,1,2,3,4,5\n6,7,8,9,10,11\n")], 0);
    survive_mutations(&[("scan.xyz", b"0 1 2 3 4 5 6\n6 7 8 9 10 11 12\n")], 0);
}
