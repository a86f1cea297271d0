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

#[test]
fn a_cloud_skips_points_that_are_not_finite() {
    let header = format!("element vertex 4\n{XYZ}{}", RGB.replace("uchar", "float"));
    let data = "0 0 0 1 0 0\nnan nan nan nan nan nan\n0 0 -inf 0 1 0\n1 0 0 0 0 1\n";
    let loaded = ply(ascii(&header, data)).unwrap();
    assert_eq!(loaded.cloud().colors, [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
    loaded.assert_one_warning("are skipped (2)");
    assert_refused(ply(ascii(&format!("element vertex 1\n{XYZ}"), "nan 0 0")), &["every point"]);
}

#[test]
fn a_texture_may_be_named_after_the_file_and_have_nan_coordinates() {
    let text = textured().replace("b c.png", "<this>_b.png").replace("6 0 0 1", "6 nan 0 1");
    let png = image_file(ImageFormat::Png, &[[2; 4]]);
    let loaded =
        load(&[("scan.ply", text.as_bytes()), ("a.png", &png), ("scan_b.png", &png)]).unwrap();
    assert!(loaded.material(1).maps.diffuse.is_some());
    assert_eq!(at_corners(loaded.mesh(1), &loaded.mesh(1).uvs, 0)[0], [0.0, 1.0]);
    loaded.assert_one_warning("taken for 0 (1)");
}

fn properties(scalar: &str, names: &str) -> String {
    names.split(' ').map(|name| format!("property {scalar} {name}\n")).collect()
}

#[test]
fn nearly_clear_splats_are_left_out() {
    let header =
        format!("element vertex 3\n{}", properties("float", "x y z f_dc_0 f_dc_1 f_dc_2 opacity"));
    let loaded = ply(ascii(&header, "0 0 0 0 0 0 inf\n9 9 9 0 0 0 -3\n1 0 0 0 0 0 -2\n")).unwrap();
    assert_eq!(loaded.cloud().positions, [[0.0; 3], [1.0, 0.0, 0.0]]);
    loaded.assert_one_warning("without the 1 that");
}

/// Two chunks. The first splat is clear, and the last is alone in the second chunk.
fn packed_splats() -> String {
    let ranges = "min_x min_y min_z max_x max_y max_z min_r min_g min_b max_r max_g max_b";
    let header = format!(
        "element chunk 2\n{}element vertex 257\n{}element sh 1\nproperty uchar f_rest_0\n",
        properties("float", ranges),
        properties("uint", "packed_position packed_color"),
    );
    let last = format!("{} {}", 2047_u32 << 21 | 341 << 11, 0xff00_ffff_u32);
    let chunks = "0 0 0 1 1 1 0 0 0 1 1 1\n1 0 5 2 3 6 0 0 0 1 1 .5";
    ascii(&header, &format!("{chunks}\n0 9\n{}{last}\n7\n", "2047 255\n".repeat(255)))
}

#[test]
fn packed_splats_take_the_ranges_of_their_chunk() {
    let loaded = ply(packed_splats()).unwrap();
    let cloud = loaded.cloud();
    assert_eq!((cloud.positions.len(), cloud.positions[0]), (256, [0.0, 0.0, 1.0]));
    assert_near(&cloud.positions[255], &[2.0, 1.0, 5.0]);
    assert_near(&cloud.colors[255], &[1.0, 0.0, 0.214]);
    loaded.assert_one_warning("Gaussian splats");
    survive_mutations(&[("scan.ply", packed_splats().as_bytes())], 0);
}

#[test]
fn edges_are_tubes_and_other_vertices_stay_points() {
    let edges = format!("element edge 1\n{}{RGB}", properties("int", "vertex1 vertex2"));
    let text = ascii(&format!("element vertex 3\n{XYZ}{edges}"), &format!("{POINTS}0 2 255 0 0\n"));
    let loaded = ply(&text).unwrap();
    assert_eq!(
        (loaded.model.lines, Vec::from_iter(loaded.cloud().points())),
        (1, vec![TRIANGLE[1].into()])
    );
    assert_eq!(loaded.mesh(1).colors[0], [1.0, 0.0, 0.0, 1.0]);
    let beside = triangle().replace("end_header", &format!("{edges}end_header")) + "0 1 0 0 0\n";
    let beside = ply(beside).unwrap();
    assert_eq!((beside.triangles(), beside.model.tubes), (vec![TRIANGLE], 1));
    assert_refused(ply(text.replace("0 2 255", "0 3 255")), &["index 3", "`edge` 1 of 1"]);
    survive_mutations(&[("scan.ply", text.as_bytes())], 0);
}
