use super::*;
use crate::scene::{LightSource, Projection, Shape};

const SCENE: &str = "[material.glass]
[[light]]
position = [0, 4, 0]
[[sphere]]
center = [0, 0, 0]
material = 'glass'
";

const NFF: &[u8] = b"v from 0 0 5 at 0 0 0 angle 45\nl 1 2 3\ns 0 0 0 1\n";

fn setting(overrides: &[&str]) -> LoadOptions {
    let pairs = overrides.iter().map(|text| text.split_once('=').unwrap());
    let overrides = pairs.map(|(key, value)| (key.into(), value.into())).collect();
    LoadOptions { overrides, ..LoadOptions::default() }
}

#[test]
fn any_value_of_a_scene_file_can_be_set() {
    let options = setting(&[
        "light.0.intensity=2",
        "light[1].direction=[0,-1,0]",
        "material.glass.ior=1.3",
        "sphere.0.center.1=.5",
        "sphere.0.transform.0.scale=2",
        "camera.position=[1,2,3]",
        "world.background=#ffffff",
        "render.shadows=off",
        "image.transparent=true",
        "image.size=[10,10]",
    ]);
    let options = LoadOptions { size: Some([20, 30]), ..options };
    let scene = open(SCENE, &options).unwrap().scene().unwrap();
    let (lights, sphere) = (scene.lights.unwrap(), &scene.objects[0]);
    assert_eq!((lights.len(), lights[0].intensity), (2, 2.0));
    assert_eq!(sphere.material.as_ref().unwrap().ior, 1.3);
    assert!(matches!(sphere.shape, Shape::Sphere { center: [0.0, 0.5, 0.0], .. }));
    assert_eq!(sphere.transform.apply([1.0; 3]), [2.0; 3]);
    assert_eq!(scene.camera.unwrap().position, [1.0, 2.0, 3.0]);
    assert_near(scene.world.background, [1.0; 3]);
    assert_eq!(scene.render.shadows, crate::scene::Shadows::Off);
    assert_eq!((scene.image.transparent, scene.image.size), (true, [20, 30]));
}

#[test]
fn a_wrong_override_is_quoted_with_its_cause() {
    for (text, expected) in [
        ("light.0.intensty=2", "`intensity`?"),
        ("light.3.intensity=2", "has 1 items"),
        ("light.intensity=2", "light.0.intensity"),
        ("material.glas.ior=1.3", "`glass`?"),
        ("material.glass.ior=1,3", "decimal comma"),
        ("sphere.0.radius=-1", "above 0"),
        ("sphere.0.material.ior=1", "as a whole"),
        ("camera.position=[1,2", "not valid TOML"),
        ("camera..fov=1", "joined by dots"),
    ] {
        let error = open(SCENE, &setting(&[text])).and_then(|it| it.scene()).unwrap_err();
        assert_says(&error, &[&format!("a.toml: cannot set {text}: "), expected]);
    }
}

#[test]
fn other_formats_keep_what_is_not_set() {
    let options = setting(&["camera.fov=20", "light.0.radius=2", "fog.distance=9", "image.seed=3"]);
    let scene = open_files(&[("a.nff", NFF)], &options).unwrap().scene().unwrap();
    let (camera, lights) = (scene.camera.unwrap(), scene.lights.unwrap());
    assert_eq!((camera.position, camera.projection), ([0., 0., 5.], Projection::Perspective(20.)));
    assert_eq!(lights[0].source, LightSource::Ball { position: [1.0, 2.0, 3.0], radius: 2.0 });
    assert_eq!((lights[0].intensity, scene.fog.unwrap().distance, scene.image.seed), (0.5, 9.0, 3));

    let dark = open_files(&[("a.nff", NFF)], &setting(&["light=[]"])).unwrap();
    assert_eq!(dark.scene().unwrap().lights, Some(vec![]));
    let error = open_files(&[("a.nff", NFF)], &setting(&["sphere.0.radius=2"])).unwrap_err();
    assert_says(&error, &["cannot set sphere.0.radius=2", "this kind of file"]);
}

#[test]
fn a_staged_model_or_a_framed_scene_starts_from_its_fitted_camera() {
    for file in [("a.obj", TRIANGLE), ("a.toml", b"[[sphere]]\ncenter = [90, 0, 0]")] {
        let load = |set: &[&str]| open_files(&[file], &setting(set)).unwrap().scene().unwrap();
        let changed = load(&["camera.aperture=0.5", "light.0.intensity=7", "render.bounces=2"]);
        let camera = changed.camera.unwrap();
        assert_eq!(
            (camera.position, camera.aperture),
            (load(&[]).camera_or_framed().position, 0.5)
        );
        assert_eq!((changed.lights.unwrap()[0].intensity, changed.render.bounces), (7.0, 2));
    }
}

#[test]
fn a_mirrored_screen_turns_with_its_camera_and_takes_its_new_size() {
    use super::super::{camera::CameraTable, read::Read, source::Source};
    let changed = |keys: &str| {
        let path = std::path::Path::new("a.toml");
        let text = crate::formats::common::text::Text::decode(path, keys.into()).ok();
        let source = Source { path: path.into(), text, overrides: Vec::new() };
        let table = CameraTable::read(&source.parse(&mut Default::default()).unwrap(), "").unwrap();
        let mut camera = crate::scene::Camera::new([0.0, 0.0, 2.0], [0.0; 3]);
        camera.screen = Some([[-3.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        table.apply(&mut camera, crate::formats::common::exposure::Exposure::FIRST).unwrap();
        camera.screen.unwrap()
    };
    let [right, up] = changed("position = [4, 0, 0]");
    assert_near(right, [0.0, 0.0, 6.0]);
    assert_near(up, [0.0, 2.0, 0.0]);
    assert_near(changed("fov = 90")[0], [-12.0, 0.0, 0.0]);
}
