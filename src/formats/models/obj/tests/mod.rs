mod materials;

use crate::Result;
use crate::formats::models::fixtures::*;
use crate::scene::Vector;

const POINTS: &str = "v 0 0 0\nv 1.5 0 0\nv 0 .5 0\n";
const TRIANGLE: [Vector; 3] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 0.5, 0.0]];
/// For two faces, `f 1 2 3` and `f 2 1 4`, that meet at a right angle.
const FOLD: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 -1\n";
const UP: [f32; 3] = [0.0, 0.0, 1.0];

fn obj(bytes: impl AsRef<[u8]>) -> Result<Loaded> {
    load(&[("model.obj", bytes.as_ref())])
}

fn first_normal(loaded: &Loaded) -> [f32; 3] {
    at_corners(loaded.mesh(0), &loaded.mesh(0).normals, 0)[0]
}

#[test]
fn text_is_read_however_it_was_saved() {
    for bytes in resaved(&format!("# modèle\no pièce\n{POINTS}f 1 2 3 # fin\n")) {
        let loaded = obj(bytes).unwrap();
        assert!(loaded.model.objects[0].material.is_none() && !loaded.model.z_up);
        assert_eq!((loaded.triangles(), loaded.warnings), (vec![TRIANGLE], vec![]));
    }
}

#[test]
fn negative_indices_count_from_their_own_line() {
    let loaded = obj(format!("v 9 9 9\n{POINTS}f -3 -2 -1\nv 7 7 7\nf -4 -3 -1\n")).unwrap();
    assert_eq!(loaded.triangles(), [TRIANGLE, [TRIANGLE[0], TRIANGLE[1], [7.0; 3]]]);
}

#[test]
fn faces_may_come_before_their_vertices() {
    assert_eq!(obj(format!("f 1 2 3\n{POINTS}")).unwrap().triangles(), [TRIANGLE]);
}

#[test]
fn lines_are_continued_but_comments_and_names_swallow_nothing() {
    let text = "# C:\\art\\\nv 0 0 0\ng a\\\nv 1.5\\\n0 0 1\nv 0 .5 0#tip\nf 1 \\ \r\n 2\\\n3";
    assert_eq!(obj(text).unwrap().triangles(), [TRIANGLE]);
}

#[test]
fn a_concave_face_keeps_its_notch_and_its_attributes() {
    let text =
        "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nvt 0 0\nvt 2 1\nvt 4 0\nvt 2 3\nf 1/1 2/2 3/3 4/4";
    let loaded = obj(text).unwrap();
    let mesh = loaded.mesh(0);
    assert_eq!((mesh.triangles.len(), &mesh.normals[..]), (2, &[UP; 4][..]));
    assert!(mesh.positions.iter().zip(&mesh.uvs).all(|(p, uv)| *uv == [p[0], 1.0 - p[1]]));
}

#[test]
fn attributes_may_be_on_only_some_vertices() {
    let points = "v 0 0 0\nv 1 0 0 255 128 0\nv 0 1 0\nvn 1 0 0\nvt .25 .25\n";
    let loaded = obj(format!("{points}f 1 2 3\nf 1//1 2/1/1 3/1\n")).unwrap();
    let mesh = loaded.mesh(0);
    assert_eq!(at_corners(mesh, &mesh.normals, 0), [UP; 3]);
    assert_eq!(at_corners(mesh, &mesh.normals, 1), [[1.0, 0.0, 0.0], [1.0, 0.0, 0.0], UP]);
    assert_eq!(at_corners(mesh, &mesh.uvs, 1), [[0.0, 1.0], [0.25, 0.75], [0.25, 0.75]]);
    let [first, second, third] = at_corners(mesh, &mesh.colors, 0);
    assert_eq!([first, third], [[1.0; 4]; 2]);
    assert_near(&second, &[1.0, 0.2159, 0.0, 1.0]);
}

#[test]
fn smoothing_groups_outrank_the_crease_angle() {
    let normal = |first, second| {
        first_normal(&obj(format!("{FOLD}{first}\nf 1 2 3\n{second}\nf 2 1 4")).unwrap())
    };
    assert_near(&normal("s 1", ""), &[0.0, -0.5_f64.sqrt(), 0.5_f64.sqrt()]);
    assert_eq!([normal("s 1", "s 2"), normal("s 1", "s off"), normal("", "")], [UP; 3]);
}

#[test]
fn a_blanket_s_off_is_faceted_only_on_a_coarse_mesh() {
    let tube = |sides: usize| {
        let mut text = String::from("s off\n");
        for side in 0..sides {
            let (y, x) = (std::f64::consts::TAU * side as f64 / sides as f64).sin_cos();
            let (a, b) = (2 * side + 1, 2 * ((side + 1) % sides) + 1);
            text += &format!("v {x} {y} 0\nv {x} {y} 1\nf {a} {b} {} {}\n", b + 1, a + 1);
        }
        obj(text).unwrap()
    };
    assert!(tube(20).mesh(0).normals.is_empty());
    assert_near(&first_normal(&tube(600)), &[1.0, 0.0, 0.0]);
}

#[test]
fn normals_are_smooth_across_materials() {
    let text =
        format!("mtllib a.mtl\n{FOLD}s 1\nusemtl a\nf 1 2 3\nusemtl b\nf 2 1 4\nusemtl a\nf 1 1 1");
    let loaded = load(&[("model.obj", text.as_bytes()), ("a.mtl", b"newmtl a\nnewmtl b")]).unwrap();
    assert_eq!([0, 1].map(|object| loaded.mesh(object).triangles.len()), [2, 1]);
    assert_near(&first_normal(&loaded), &[0.0, -0.5_f64.sqrt(), 0.5_f64.sqrt()]);
}

#[test]
fn a_stray_vertex_costs_no_precision_far_from_zero() {
    let loaded = obj("v 0 0 0\nv 4e6 0 0\nv 4000000.01 0 0\nv 4e6 1 0\nf 2 3 4").unwrap();
    assert_near(&loaded.triangles()[0][1], &[4_000_000.01, 0.0, 0.0]);
}

#[test]
fn vertices_alone_are_a_point_cloud() {
    let loaded = obj(POINTS).unwrap();
    assert_eq!(loaded.cloud().positions.len(), 3);
    loaded.assert_one_warning("no faces");
}

#[test]
fn what_is_skipped_gets_one_warning() {
    for (lines, warning) in [
        ("curv 0 1 1 2\np 1\np 2\nf 1 2 3", "`curv`, `p`"),
        ("vt nan nan\nvt 0 1.#INF\nf 1/1 2/2 3/1", "taken for 0 (see line 4)"),
        ("#MRGB ff00ff00\nf 1 2 3", "there are 1 for 3 vertices"),
        ("f 1 2\nf 1\nf 1 2 3", "under 3 corners are skipped (see line 4)"),
        ("vn nan 0 0\nvn -1.#IND 0 0\nf 1//1 2//2 3//1", "NaN"),
        ("f 1/1 2/2 3/3", "no texture coordinates"),
        ("usemtl a\nf 1 2 3\nusemtl b\nf 1 2 3", "`a`, `b`"),
        ("mtllib gone.mtl\nusemtl a\nf 1 2 3", "cannot find `gone.mtl`"),
    ] {
        let loaded = obj(format!("{POINTS}{lines}")).unwrap();
        loaded.assert_one_warning(warning);
        assert_eq!((loaded.model.objects.len(), first_normal(&loaded)), (1, UP));
    }
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (line, words) in [
        ("f 1 2 4", [":4:7", "vertex index `4` is out of range: there are 3"]),
        ("f 0 1 2", [":4:3", "index `0`"]),
        ("f 1 2 -4", [":4:7", "index `-4`"]),
        ("f 1 2 99999999999999999999999", [":4:7", "out of range"]),
        ("vt 0 0\nf 1/1 2/1 3/2", [":5:11", "texture coordinate index `2`"]),
        ("f 1 2 3.5", [":4:7", "no corner"]),
        ("v 1 nan 0\nf 1 2 4", [":4:5", "NaN"]),
        ("l 1 4", [":4:5", "out of range"]),
        ("v 1 0 1.#INF\nl 1 4", [":4:7", "infinite"]),
        ("v 1,0,0", [":4:3", "comma"]),
        ("v1 0 0", [":4:1", "`v1`"]),
        ("f 1 2 3\n1", [":5:1", "expected a keyword"]),
        ("v 1 0", [":4:1", "truncated"]),
        ("f 1 2", [":4:1", "truncated"]),
        ("curv 0 1 1 2", ["model.obj", "`curv`"]),
    ] {
        assert_refused(obj(format!("{POINTS}{line}")), &words);
    }
    assert_refused(obj("<html>"), &["model.obj", "not OBJ"]);
}

#[test]
fn damaged_files_never_panic() {
    let model = format!(
        "mtllib a.mtl\n{FOLD}v 1 1 0 1 0 0\nvt 0 1\nvn 0 0 1\nusemtl a\ns 1\n\
         f 1/1/1 2/1/1 5/1/1 \\\n3/1/1 4\nusemtl b\ns off\nf -1//1 -2//1 -3//1\nl 1 2 5\n"
    );
    let library = "newmtl a\nKd 1 .5 0\nNs 9\nd .5\nillum 7\nmap_Kd -s 2 2 a.png\nbump a.png -bm 2\n\
         map_d -imfchan r a.png\nnewmtl b\nPr .5\nmap_Pm a.png\n";
    let image = image_file(image::ImageFormat::Png, &[[9; 4], [200; 4]]);
    let files = [("model.obj", model.as_bytes()), ("a.mtl", library.as_bytes()), ("a.png", &image)];
    survive_mutations(&files, 0);
    survive_mutations(&files, 1);
}

#[test]
fn a_cloud_skips_points_that_are_not_finite() {
    let loaded = obj("v 0 0 0 1 0 0\nv nan nan nan 0 1 0\nv 1 0 0 0 0 1\np 1").unwrap();
    assert_eq!(loaded.cloud().colors, [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
    loaded.assert_one_warning("are skipped (see line 2)");
    assert_refused(obj("v nan 0 0"), &["model.obj", "every point is NaN"]);
}

#[test]
fn zbrush_colours_are_read_from_comments() {
    let loaded = obj(format!("{POINTS}#MRGB ffff000000008000\n#MRGB ff0000FF\nf 1 2 3")).unwrap();
    let colors = at_corners(loaded.mesh(0), &loaded.mesh(0).colors, 0);
    assert_near(colors.as_flattened(), &[1., 0., 0., 1., 0., 0.2159, 0., 1., 0., 0., 1., 1.]);
}

#[test]
fn without_usemtl_the_only_material_is_used() {
    let text = format!("mtllib a.mtl\n{POINTS}f 1 2 3");
    let with = |library: &[u8]| load(&[("m.obj", text.as_bytes()), ("a.mtl", library)]).unwrap();
    let one = with(b"newmtl skin\nKd 1 0 0");
    assert_eq!(one.material(0).diffuse, [1.0, 0.0, 0.0]);
    one.assert_one_warning("the only material, `skin`");
    let two = with(b"newmtl a\nnewmtl b");
    assert!(two.model.objects[0].material.is_none());
    two.assert_one_warning("none of the library's materials");
}

#[test]
fn lines_are_tubes_alone_and_beside_faces() {
    let alone = obj("v 0 0 0\nv 600 0 0\nv 600 800 0\nl 1 2 -1").unwrap();
    assert_eq!((alone.model.lines, alone.model.tubes, alone.warnings.len()), (2, 1, 0));
    let least_x = alone.mesh(0).positions.iter().map(|p| p[0]).fold(0.0, f32::min);
    assert_near(&[least_x], &[-3.2]);
    let text = format!("mtllib a.mtl\n{POINTS}usemtl a\nf 1 2 3\nusemtl b\nl 1 2");
    let library = b"newmtl a\nnewmtl b\nKd 0 0 1";
    let both = load(&[("m.obj", text.as_bytes()), ("a.mtl", library)]).unwrap();
    assert_eq!((both.triangles(), both.material(1).diffuse), (vec![TRIANGLE], [0.0, 0.0, 1.0]));
}

#[test]
fn the_header_may_say_that_z_is_up() {
    let header = "# Object Export From Tinkercad Server 2015\n";
    assert!(obj(format!("{header}{POINTS}f 1 2 3")).unwrap().model.z_up);
    assert!(!obj(format!("{POINTS}{header}f 1 2 3")).unwrap().model.z_up);
}

#[test]
fn a_float_image_is_a_colour_or_data_as_its_statement_says() {
    let flat = image::ImageBuffer::from_pixel(1, 1, image::Rgb([0.5_f32, 0.5, 1.0])).into();
    let text = format!("mtllib a.mtl\nusemtl a\n{POINTS}vt 0 0\nf 1/1 2/1 3/1");
    let loaded = load(&[
        ("m.obj", text.as_bytes()),
        ("a.mtl", b"newmtl a\nmap_Kd a.exr\nbump a.exr\nmap_d a.exr"),
        ("a.exr", &encoded(&flat, image::ImageFormat::OpenExr)),
    ]);
    let maps = loaded.unwrap().material(0).maps.clone();
    let texels = [maps.diffuse, maps.normal].map(|map| map.unwrap().image.texels[0]);
    assert_eq!((texels, maps.opacity), ([[188, 188, 255, 255], [128, 128, 255, 255]], None));
}
