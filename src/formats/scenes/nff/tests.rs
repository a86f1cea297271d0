use super::*;
use crate::formats::scenes::fixtures::{load_text, mutations};

const SAMPLE: &str = "# a comment
v from 0 0 5 at 0 0 0
up 0 1 0
ANGLE 45 hither .5 resolution 64 32
b 0.1 0.2 0.3
l 1 2 3 # 9 9 9
l 4 5 6 1 0 0
l 0 0 9 l 0 9 0
f 1 0.5 0 0.8 0.25 30 0.5 1.3
  s 0 0 0 -1
c
0 0 0 1
0 2 0 0
f 1 1 1 1 0 1 0 0
p 4 0 0 0  2 1 0  0 2 0  1 1 0
f 1 0.5 0 0.8 0.25 30 0.5 1.3
PP 3
0 0 0 0 0 2
1 0 0 0 0 1
0 1 0 0 1 0
";

#[test]
fn every_entity_is_read() {
    let scene = load_text("a.nff", SAMPLE).unwrap();
    let camera = scene.camera.unwrap();
    assert_eq!(camera.projection, Projection::PerspectiveAcrossCenters(45.0));
    assert_eq!((camera.position, camera.near), ([0.0, 0.0, 5.0], 0.5));
    assert_eq!((scene.image.size, scene.image.encoding), ([64, 32], Encoding::Linear));
    assert_eq!((scene.world.background, scene.world.ambient), ([0.1, 0.2, 0.3], [0.25; 3]));
    let levels: Vec<_> = scene.lights.unwrap().iter().map(|l| (l.color[1], l.intensity)).collect();
    assert_eq!(levels, [(1.0, 0.25), (0.0, 1.0), (1.0, 0.25), (1.0, 0.25)]);

    let [sphere, cone, dart, patch] = &scene.objects[..] else { panic!("{:?}", scene.objects) };
    let place = sphere.place.as_ref().unwrap();
    assert_eq!((place.line, place.column), (10, 3));
    assert!(matches!(sphere.shape, Shape::Sphere { radius: -1.0, .. }));
    assert!(matches!(cone.shape, Shape::Cone { open: true, top: [0.0, 2.0, 0.0], .. }));
    let glass = sphere.material.as_ref().unwrap();
    assert_eq!((glass.diffuse, glass.reflect), ([0.8, 0.4, 0.0], [0.25; 3]));
    assert_eq!((glass.transmit, glass.ior, glass.fresnel), ([0.5; 3], 1.3, Fresnel::None));
    assert!(Arc::ptr_eq(glass, patch.material.as_ref().unwrap()));

    let (Shape::Mesh(dart), Shape::Mesh(patch)) = (&dart.shape, &patch.shape) else { panic!() };
    let corners = dart.triangles.iter().map(|triangle| triangle.map(|index| dart.vertex(index)));
    let areas: Vec<f64> = corners.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).collect();
    assert_eq!(areas, [0.5, 0.5]);
    assert_eq!(patch.normals, [[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn mistakes_are_named_at_their_place() {
    for (text, expected) in [
        ("s 0 0 0 1\nq 1", "a.nff:2:1: `q` does not begin"),
        ("s 0\u{a0}0 0 1", "a.nff:1:3: there is a no-break"),
        ("v from 0 0 1 at 0 0 0\nangle\u{a0}40", "a.nff:2:1: there is a no-break"),
        ("s 0 0 0", "a.nff:1:7: the file is truncated"),
        ("s 0 nan 0 1", "a.nff:1:5: the sphere's centre"),
        ("p 4000000000\n0 0 0", "truncated"),
        ("p 2 0 0 0 1 1 1", "a.nff:1:3: the number of vertices"),
        ("\nv from 0 0 1 angle 40", "a.nff:2:1: the view has no `at`"),
        ("f 1 1 1 1 0 1 0.5 0", "a.nff:1:19: the index of refraction"),
        ("\nc 0 0 0 -1 0 1 0 1", "a.nff:2:1: cone: one radius is negative"),
    ] {
        let message = load_text("a.nff", text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mutated_files_load_or_name_the_file() {
    for bytes in mutations(SAMPLE, 600) {
        if let Err(error) = load_text("a.nff", &bytes) {
            assert!(error.to_string().contains("a.nff"), "{error}");
        }
    }
}
