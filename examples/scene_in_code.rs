//! Builds a scene in code, and saves its picture as `balls.png`.

use whitted::scene::{Camera, Light, Material, Object, Pattern, PatternKind, Shape, Sky};
use whitted::{DeviceOptions, Renderer, Scene};

fn main() -> whitted::Result<()> {
    let mut scene = Scene::default();
    scene.camera = Some(Camera::new([0.0, 2.5, 7.0], [0.0, 0.9, 0.0]));
    scene.lights = Some(vec![Light::directional([1.0, -2.0, -1.0])]);
    scene.world.sky = Some(Sky::gradient([0.1, 0.3, 0.8], [0.8, 0.9, 1.0], [0.3; 3]));

    let mut tiles = Material::default();
    tiles.pattern = Some(Pattern::new(PatternKind::Checker, [[0.8; 3], [0.2; 3]], 1.0));
    scene.objects.push(Object::new(Shape::plane([0.0; 3], [0.0, 1.0, 0.0])).with_material(tiles));

    let gold = Material::physical([1.0, 0.7, 0.3], 1.0, 0.0);
    let plastic = Material::physical([0.8, 0.05, 0.05], 0.0, 0.1);
    let mut glass = Material::physical([1.0; 3], 0.0, 0.0);
    glass.transmit = [0.95; 3];
    for (x, material) in [(-2.2, gold), (0.0, glass), (2.2, plastic)] {
        scene.objects.push(Object::new(Shape::sphere([x, 1.0, 0.0], 1.0)).with_material(material));
    }

    Renderer::new(&DeviceOptions::default())?.render(&scene)?.film.save("balls.png")
}
