use crate::Result;
use crate::formats::models::fixtures::*;
use crate::scene::Vector;

const TRIANGLE: [Vector; 3] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 0.5, 0.0]];
const FACET: &str = "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\n\
    vertex 0 5E-001 0\nendloop\nendfacet\n";

fn stl(bytes: impl AsRef<[u8]>) -> Result<Loaded> {
    load(&[("part.stl", bytes.as_ref())])
}

fn tetrahedron() -> Vec<[Vector; 3]> {
    let points = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|face| face.map(|v| points[v])).to_vec()
}

fn binary(header: &[u8], count: u32, triangles: &[[Vector; 3]], words: &[u16]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for (triangle, word) in triangles.iter().zip(words.iter().cycle()) {
        bytes.extend([0; 12]);
        bytes.extend(triangle.as_flattened().iter().flat_map(|&v| (v as f32).to_le_bytes()));
        bytes.extend(word.to_le_bytes());
    }
    bytes
}

#[test]
fn ascii_is_read_however_it_was_saved() {
    let text = format!("solid pièce à facet\n{FACET}endsolid pièce\n");
    for bytes in resaved(&text).into_iter().chain([text.replace('\n', " ").into()]) {
        let loaded = stl(bytes).unwrap();
        assert_eq!((loaded.triangles(), loaded.warnings), (vec![TRIANGLE], vec![]));
    }
}

#[test]
fn z_is_up_and_normals_come_from_the_corners() {
    let loaded =
        stl(format!("solid\n{}endsolid", FACET.replace("l 0 0 0", "l nan nan nan"))).unwrap();
    assert!(loaded.model.z_up && loaded.model.objects[0].material.is_none());
    assert_eq!(loaded.mesh(0).normals, [[0.0, 0.0, 1.0]; 3]);
}

#[test]
fn several_solids_are_all_read() {
    let loaded = stl(format!("solid a\n{FACET}endsolid a\nsolid b\n{FACET}end solid b\n")).unwrap();
    assert_eq!(loaded.triangles(), [TRIANGLE; 2]);
}

#[test]
fn ascii_keeps_its_precision_far_from_zero() {
    let far = FACET.replace("vertex ", "vertex 400000");
    let loaded = stl(format!("solid\n{}endsolid", far.replace("1.5", "1.001"))).unwrap();
    assert_near(&[loaded.triangles()[0][1][0] * 100.0], &[400_000_100.1]);
}

#[test]
fn ascii_mistakes_are_named_with_their_line() {
    let text = format!("solid\n{FACET}endsolid\n");
    assert_refused(stl(text.replace("1.5", "nan")), &["part.stl:5:8", "NaN"]);
    assert_refused(stl(text.replace("1.5", "1e39")), &["part.stl:5:8", "too large"]);
    assert_refused(stl(text.replace("vertex 0 0 0\n", "")), &["part.stl:2:1", "has 2"]);
    assert_refused(stl(text.replace("1.5", "1 5")), &["part.stl:5:", "expected `vertex`"]);
    assert_refused(stl(&text[..60]), &["part.stl:5:", "truncated"]);
    assert_refused(stl(&text[..53]), &["part.stl:5:", "truncated"]);
    assert_refused(stl("solid\nendsolid\n"), &["no triangles"]);
    assert_refused(stl("<html> </html>"), &["part.stl:1:1", "expected `solid`"]);
    stl(format!("solid\n{FACET}")).unwrap().assert_one_warning("truncated");
}

#[test]
fn binary_may_begin_with_solid_and_have_any_attribute_word() {
    let utf16: Vec<u8> = "solid part".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for header in [b"solid part\nfacet normal".as_slice(), &utf16] {
        let mut bytes = binary(header, 4, &tetrahedron(), &[7, 0xffff]);
        for _ in 0..2 {
            let loaded = stl(&bytes).unwrap();
            assert_eq!(loaded.triangles(), tetrahedron());
            assert!(loaded.warnings.is_empty() && loaded.mesh(0).colors.is_empty());
            bytes.push(b'\n');
        }
    }
}

#[test]
fn a_wrong_count_is_put_right() {
    for count in [0, 3, 5] {
        let loaded = stl(binary(b"solid", count, &tetrahedron(), &[0])).unwrap();
        assert_eq!(loaded.triangles(), tetrahedron());
        loaded.assert_one_warning("holds 4");
    }
}

#[test]
fn a_trailer_is_not_taken_for_triangles() {
    for trailer in [vec![0; 100], vec![b' '; 50], b"end of part ".repeat(25)] {
        let loaded = stl([binary(b"", 4, &tetrahedron(), &[0]), trailer].concat()).unwrap();
        assert_eq!(loaded.triangles(), tetrahedron());
        loaded.assert_one_warning("after the last triangle");
    }
}

#[test]
fn binary_mistakes_are_named() {
    let whole = binary(b"solid", 4, &tetrahedron(), &[0]);
    for length in [84 + 50, 84 + 150, whole.len() - 1] {
        assert_refused(stl(&whole[..length]), &["part.stl", "truncated", "claims 4"]);
    }
    assert_refused(stl(binary(b"", u32::MAX, &tetrahedron(), &[0])), &["claims 4294967295"]);
    assert_refused(stl([1, 0, 0, 0, 1]), &["truncated"]);
    let broken = [TRIANGLE, [[f64::INFINITY; 3]; 3]];
    assert_refused(stl(binary(b"", 2, &broken, &[0])), &["triangle 2", "infinite"]);
}

#[test]
fn colours_are_read_where_the_header_declares_them() {
    let loaded =
        stl(binary(b"COLOR=\0\xff\0\xff", 4, &tetrahedron(), &[31, 0x8000, 31 << 10])).unwrap();
    let mesh = loaded.mesh(0);
    let colors = [0, 1, 2].map(|triangle| at_corners(mesh, &mesh.colors, triangle)[0]);
    assert_eq!(colors, [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);
    let grey = stl(binary(b"COLOR=\xa0\xa0\xa0\xff", 4, &tetrahedron(), &[0x4e73])).unwrap();
    assert!(grey.mesh(0).colors.is_empty());
}

#[test]
fn damaged_files_never_panic() {
    let text = format!("solid a\n{FACET}{FACET}endsolid a\n");
    survive_mutations(&[("part.stl", text.as_bytes())], 0);
    survive_mutations(&[("part.stl", &binary(b"COLOR=abcd", 4, &tetrahedron(), &[1, 2]))], 0);
}

#[test]
fn viscam_colours_are_read_where_the_words_show_them() {
    let first_color = |header: &[u8], words: &[u16]| {
        let loaded = stl(binary(header, 4, &tetrahedron(), words)).unwrap();
        let mesh = loaded.mesh(0);
        (!mesh.colors.is_empty()).then(|| at_corners(mesh, &mesh.colors, 0)[0])
    };
    for words in [&[0xfc00, 0x801f][..], &[0xfc00, 0], &[0xfc00]] {
        assert_eq!(first_color(b"", words), Some([1.0, 0.0, 0.0, 1.0]));
    }
    for junk in [&[0xffff][..], &[0xcdcd], &[0xbaad], &[0x2020], &[0, 0xffff], &[0xfc00, 0x1234]] {
        assert_eq!(first_color(b"", junk), None, "{junk:x?}");
    }
    assert!(first_color(b"VisCAM", &[0xbaad]).is_some());
}
