use image::ImageFormat;

use crate::Result;
use crate::formats::models::fixtures::*;
use crate::scene::Vector;

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";
const RGB: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const INDICES: &str = "property list uchar int vertex_indices\n";
const POINTS: &str = "0 0 0\n1.5 0 0\n0 .5 0\n";
const TRIANGLE: [Vector; 3] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 0.5, 0.0]];

fn ply(bytes: impl AsRef<[u8]>) -> Result<Loaded> {
    load(&[("scan.ply", bytes.as_ref())])
}

fn ascii(header: &str, data: &str) -> String {
    format!("ply\nformat ascii 1.0\n{header}end_header\n{data}")
}

fn triangle() -> String {
    let header = format!("comment modèle\nelement vertex 3\n{XYZ}element face 1\n{INDICES}");
    ascii(&header, &format!("{POINTS}3 0 1 2\n"))
}

/// Faces before vertices, doubles, and properties of no use. The data begins with a line feed.
fn binary(big_endian: bool, line_end: &str, points: [Vector; 3]) -> Vec<u8> {
    let order = if big_endian { "big" } else { "little" };
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\nelement face 1\nproperty uchar flags\n\
         property list uint8 uint16 vertex_index\nelement vertex 3\nproperty double z\n\
         property list uchar short near\nproperty float64 x\nproperty double y\nend_header\n"
    );
    let mut bytes = header.replace('\n', line_end).into_bytes();
    let short = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
    let double = if big_endian { f64::to_be_bytes } else { f64::to_le_bytes };
    bytes.extend([b'\n', 3].into_iter().chain([0, 1, 2].into_iter().flat_map(short)));
    for [x, y, z] in points {
        bytes.extend([&double(z)[..], &[1, 9, 9], &double(x), &double(y)].concat());
    }
    bytes
}

#[test]
fn ascii_is_read_however_it_was_saved() {
    let wrapped = triangle().replace("0 0 0\n1.5 0", "0 0 0 1.5\n0");
    for bytes in resaved(&triangle()).into_iter().chain([wrapped.into()]) {
        let loaded = ply(bytes).unwrap();
        assert_eq!(loaded.mesh(0).normals, [[0.0, 0.0, 1.0]; 3]);
        assert_eq!((loaded.triangles(), loaded.warnings), (vec![TRIANGLE], vec![]));
    }
}

#[test]
fn binary_is_read_in_both_orders_after_exactly_one_line_ending() {
    for big_endian in [false, true] {
        for line_end in ["\n", "\r\n", "\r"] {
            let loaded = ply(binary(big_endian, line_end, TRIANGLE)).unwrap();
            assert_eq!((loaded.triangles(), loaded.warnings), (vec![TRIANGLE], vec![]));
        }
    }
}

#[test]
fn doubles_keep_their_precision_far_from_zero() {
    let far = [[5e6, 0.0, 0.0], [5_005_000.01, 0.0, 0.0], [5e6, 1.0, 0.0]];
    assert_near(&ply(binary(false, "\n", far)).unwrap().triangles()[0][1], &far[1]);
}

#[test]
fn vertex_attributes_are_converted() {
    let extra = "property float nx\nproperty float ny\nproperty float nz\nproperty float s\nproperty float t\n";
    let header = format!("element vertex 3\n{XYZ}{RGB}{extra}element face 1\n{INDICES}");
    let data = format!("{}3 0 1 2\n", POINTS.replace('\n', " 255 128 0 0 1 0 0.5 0.25\n"));
    let text = ascii(&header, &data);
    let floats = text.replace("property uchar", "property float");
    for text in [floats.replace("255 128", "1 0.502"), floats, text] {
        let loaded = ply(text).unwrap();
        assert_near(&loaded.mesh(0).colors[0], &[1.0, 0.2159, 0.0, 1.0]);
        assert_eq!(
            (loaded.mesh(0).normals[0], loaded.mesh(0).uvs[0]),
            ([0.0, 1.0, 0.0], [0.5, 0.75])
        );
        assert!(loaded.model.objects[0].material.is_none());
    }
}

#[test]
fn faces_keep_their_own_colours() {
    let header = format!("element vertex 4\n{XYZ}element face 2\n{INDICES}{RGB}");
    let data = format!("{POINTS}1 1 0\n4 0 1 3 2 255 0 0\n3 0 1 2 0 0 255\n");
    let loaded = ply(ascii(&header, &data)).unwrap();
    let mesh = loaded.mesh(0);
    let reds = [0, 1, 2].map(|triangle| at_corners(mesh, &mesh.colors, triangle).map(|c| c[0]));
    assert_eq!(reds, [[1.0; 3], [1.0; 3], [0.0; 3]]);
}

fn textured() -> String {
    let header = format!(
        "comment TextureFile a.png\ncomment TextureFile b c.png \nelement vertex 3\n{XYZ}\
         element face 2\n{INDICES}property list uchar float texcoord\nproperty int texnumber\n{RGB}"
    );
    let faces = "3 0 1 2 6 0 0 1 0 0 .25 1 9 9 9\n3 2 1 0 6 1 1 1 1 1 1 0 9 9 9\n";
    ascii(&header, &format!("{POINTS}{faces}"))
}

#[test]
fn each_texture_gets_a_mesh() {
    let [a, b] = [1, 2].map(|level| image_file(ImageFormat::Png, &[[level; 4]]));
    let loaded =
        load(&[("scan.ply", textured().as_bytes()), ("a.png", &a), ("b c.png", &b)]).unwrap();
    assert_eq!(loaded.material(1).maps.diffuse.as_ref().unwrap().image.texels, [[2; 4]]);
    let mesh = loaded.mesh(1);
    assert_eq!(at_corners(mesh, &mesh.uvs, 0), [[0.0, 1.0], [1.0, 1.0], [0.0, 0.75]]);
    assert!(mesh.colors.is_empty());
    let lacking = load(&[("scan.ply", textured().as_bytes()), ("a.png", &a)]).unwrap();
    lacking.assert_one_warning("cannot find `b c.png`");
}

#[test]
fn strips_keep_their_winding() {
    let header = format!("element vertex 4\n{XYZ}element tristrips 1\n{INDICES}");
    let loaded = ply(ascii(&header, &format!("{POINTS}1 1 0\n8 0 1 2 3 -1 0 1 2\n"))).unwrap();
    assert_eq!(loaded.triangles().len(), 3);
    assert_eq!(loaded.mesh(0).normals, [[0.0, 0.0, 1.0]; 4]);
}

#[test]
fn points_are_sized_by_their_spacing() {
    let grid: String =
        (0..10_000).map(|n| format!("{} {} 0 255 0 0\n", n % 100, n / 100)).collect();
    let header = format!("element vertex 20001\n{XYZ}{RGB}element face 0\n{INDICES}");
    let loaded = ply(ascii(&header, &format!("{grid}{grid}900 0 0 0 0 0\n"))).unwrap();
    assert_near(&[loaded.cloud().radius], &[0.71]);
    assert_eq!(
        (loaded.cloud().positions.len(), loaded.cloud().colors[0]),
        (20_001, [1.0, 0.0, 0.0])
    );
    let few = ply(ascii(&format!("element vertex 2\n{XYZ}"), "0 0 0\n3 4 0\n")).unwrap();
    assert_near(&[few.cloud().radius], &[0.1]);
}

#[test]
fn what_is_skipped_gets_one_warning() {
    let edges = triangle().replace("end_header", "element edge 2\nproperty int a\nend_header");
    ply(edges + "0\n1\n").unwrap().assert_one_warning("`edge`");
    ply(triangle() + "3 0 1 2\n").unwrap().assert_one_warning("more data");
}

#[test]
fn mistakes_are_named_with_their_line() {
    let changed = |from: &str, to: &str| ply(triangle().replace(from, to));
    assert_refused(changed("1.5", "NaN"), &["scan.ply:12:1", "`x` is NaN", "`vertex` 2 of 3"]);
    assert_refused(changed("3 0 1 2", "3 0 1 3"), &["scan.ply:14:7", "index 3 is out of range"]);
    assert_refused(changed("3 0 1 2", "3 0 -1 2"), &["scan.ply:14:5", "index -1"]);
    assert_refused(changed("3 0 1 2", "3 0 1"), &["scan.ply:14:", "truncated"]);
    assert_refused(changed("1.5 0 0", "1.5 0 0 7"), &["scan.ply:12:9", "more numbers"]);
    assert_refused(changed("1.5 0 0", "1.5 0"), &["scan.ply:12:", "fewer numbers"]);
    assert_refused(changed("vertex 3", "vertex 4000000000"), &["scan.ply:4:16", "truncated"]);
    assert_refused(changed("float y", "real y"), &["scan.ply:6:10", "`real`"]);
    assert_refused(changed("float y", "float w"), &["scan.ply", "x, y and z"]);
    assert_refused(changed("vertex_indices", "corners"), &["`vertex_indices`"]);
    assert_refused(changed("end_header", ""), &["`end_header`"]);
    assert_refused(changed("ply", "off"), &["not a PLY file"]);
    let bytes = binary(false, "\n", TRIANGLE);
    assert_refused(ply(&bytes[..bytes.len() - 1]), &["scan.ply", "truncated", "`vertex` 3 of 3"]);
}

#[test]
fn damaged_files_never_panic() {
    survive_mutations(&[("scan.ply", textured().as_bytes())], 0);
    survive_mutations(&[("scan.ply", &binary(true, "\n", TRIANGLE))], 0);
}
