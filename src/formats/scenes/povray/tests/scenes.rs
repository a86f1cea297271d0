//! What blocks become. `tests/suite/cli/povray` holds their pictures against POV-Ray's.

use std::sync::Arc;

use super::{open, open_with, scene};
use crate::fixtures::{assert_near, assert_refused};
use crate::scene::{Encoding, Mesh, Object, Samples, Shape};

fn mesh_of(object: &Object) -> &Arc<Mesh> {
    match &object.shape {
        Shape::Mesh(mesh) => mesh,
        other => panic!("{other:?} is no mesh"),
    }
}

#[test]
fn a_mesh_for_every_triangle_becomes_one_mesh() {
    let text = "#for (I, 0, 99) mesh2 { vertex_vectors { 3, x, y, I * z }
        texture_list { 2, texture { pigment { rgb I / 100 } } texture { pigment { rgb z } } }
        face_indices { 1, <0, 1, 2>, 0, 0, 1 } translate x } #end";
    let scene = scene(text);
    let [object] = &scene.objects[..] else { panic!("{:?}", scene.objects) };
    let mesh = mesh_of(object);
    assert_eq!(mesh.triangles.len(), 100);
    assert_near(&mesh.positions[150], &[2.0, 0.0, 0.0]);
    assert_near(mesh.colors[151..153].as_flattened(), &[0.5, 0.5, 0.5, 1.0, 0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn what_is_declared_is_stored_once() {
    let text = "#declare M = mesh { triangle { 0, x, y } triangle { 0, x, z } }
        #declare U = union { sphere { 0, 1 } sphere { x, 1 } }
        #for (I, 0, 1) object { M pigment { rgb I } translate I } object { U translate I } #end";
    let objects = scene(text).objects;
    assert!(Arc::ptr_eq(mesh_of(&objects[0]), mesh_of(&objects[2])));
    assert_eq!(
        [0, 2].map(|index| objects[index].material.as_ref().unwrap().diffuse[0]),
        [0.0, 1.0]
    );
    let (Shape::Group(first), Shape::Group(second)) = (&objects[1].shape, &objects[3].shape) else {
        panic!()
    };
    assert!(Arc::ptr_eq(first, second));
}

#[test]
fn a_box_clips_only_by_the_faces_that_cut() {
    let text =
        "#for (I, -2, 2, 2) sphere { <I, 9, 9>, 1 clipped_by { box { 0, <99, 99, 2e9> } } } #end";
    let objects = scene(text).objects;
    let [cut, whole] = &objects[..] else { panic!("{objects:?}") };
    assert!(
        matches!(&cut.clip.as_ref().unwrap().shape, Shape::Polyhedron(one) if one == &[[-1.0, 0.0, 0.0, 0.0]])
    );
    assert!(whole.clip.is_none());
}

#[test]
fn a_polygon_is_what_an_odd_number_of_outlines_hold() {
    for (points, expected) in [
        ("9, 0, 4 * x, <4, 4>, 4 * y, 0, <1, 1>, <3, 1>, <2, 3>, <1, 1>", 14.0),
        ("5, 0, <2, 2>, 2 * x, 2 * y, 0", 2.0),
    ] {
        let scene = scene(&format!("polygon {{ {points} rotate 30 }}"));
        let mesh = mesh_of(&scene.objects[0]);
        let corners =
            mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.vertex(index)));
        assert_near(
            &[corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum::<f64>()],
            &[expected],
        );
    }
}

#[test]
fn gamma_and_alpha_follow_the_last_version() {
    for (text, encoding, gamma, is_clear) in [
        ("", Encoding::Direct, 1.0, true),
        ("#version 3.7;", Encoding::Srgb, 1.0, false),
        ("#include \"colors.inc\"", Encoding::Srgb, 1.0, false),
        ("#version 3.7; #version 3.6; #include \"finish.inc\"", Encoding::Direct, 1.0, true),
        ("global_settings { assumed_gamma 2 }", Encoding::Srgb, 2.0, true),
        ("#version 3.7; global_settings { assumed_gamma srgb }", Encoding::Direct, 1.0, false),
    ] {
        let document =
            open_with(&format!("{text} background {{ rgb 1 }}"), &[("Output_Alpha", "1")]);
        let image = document.unwrap().scene().unwrap().image;
        assert_eq!(
            (image.encoding, image.gamma, image.transparent),
            (encoding, gamma, is_clear),
            "{text}"
        );
    }
}

#[test]
fn the_picture_has_square_pixels_and_one_ray_unless_it_needs_more() {
    assert_eq!(scene("camera {}").image.size, [800, 600]);
    assert_eq!(scene("camera { right -2 * x }").image.size, [800, 400]);
    for (light, samples) in [("", Samples::Count(1)), ("area_light x, y, 3, 3", Samples::Auto)] {
        let document =
            open_with(&format!("light_source {{ 0, 1 {light} }}"), &[("Antialias", "0")]);
        assert_eq!(document.unwrap().scene().unwrap().image.samples, samples);
    }
}

#[test]
fn a_missing_shape_is_refused_only_if_it_is_placed() {
    let declared = "#declare Word = union { box { 0, 1 }\n text { ttf \"a.ttf\", \"a\", 1, 0 } }";
    assert!(open(declared).unwrap().warnings().is_empty());
    let placed = open(&format!("{declared}\nobject {{ Word }}"));
    assert_refused(placed, &["a.pov:2:2: `text` is not supported", "places it at a.pov:3:1"]);
    let cut = "difference { box { 0, 1 } mesh { triangle { 0, x, y } inside_vector z } }";
    assert_refused(open(cut), &["a.pov:1:27: `inside_vector` is not supported"]);
}

#[test]
fn each_look_that_is_drawn_otherwise_has_one_warning() {
    for (feature, modifiers) in [
        ("granite", "pigment { granite color_map { [0 rgb 0] [1 rgb 1] } }"),
        ("turbulence", "pigment { gradient x turbulence 0.3 octaves 2 }"),
        ("hexagon", "pigment { hexagon rgb x, rgb y, rgb z }"),
        ("normal", "normal { crackle 0.3 form x scale 2 slope_map { [0 <0, 1>] } }"),
        ("a layered texture", "texture { pigment { rgb 1 } } texture { pigment { rgbt 0.5 } }"),
        (
            "a pattern of whole textures",
            "texture { checker texture {} texture { finish { phong 1 } } }",
        ),
        ("media", "interior { media { emission 1 density { spherical } } }"),
        ("irid", "finish { irid { 0.3 thickness 1 } }"),
        ("interior_texture", "interior_texture { pigment { rgb 1 } }"),
        ("filter and transmit beyond 0 to 1", "pigment { rgbt 2 }"),
        ("a negative colour", "pigment { rgb -1 }"),
    ] {
        let declared = format!("#declare A = box {{ 0, 1 {modifiers} }}");
        assert!(open(&declared).unwrap().warnings().is_empty(), "{feature}");
        let document = open(&format!("{declared} A box {{ 0, 2 {modifiers} }}")).unwrap();
        let [warning] = document.warnings() else { panic!("{feature}: {:?}", document.warnings()) };
        assert!(
            warning.starts_with("a.pov:1:")
                && warning.contains(&format!("`{feature}` is not supported")),
            "{warning}"
        );
    }
}

#[test]
fn radiosity_becomes_bounces() {
    let document =
        open("global_settings { radiosity { count 50, 9 recursion_limit 3 media on } }").unwrap();
    assert_eq!(document.scene().unwrap().render.bounces, 3);
    assert!(document.warnings()[0].contains("`radiosity` is not supported"));
}
