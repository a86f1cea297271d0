//! Seeded scenes. Each has every kind of shape, so that all share a shader.

use fastrand::Rng;
use glam::{DAffine3, DMat3, DQuat, DVec3};
use whitted::Scene;
use whitted::scene::{
    Absorption, Fresnel, Material, Operation, Pattern, PatternKind, Shading, Shadows,
};

use super::solid::Solid;
use super::{meshes, scene};

/// Each coordinate is from -1 to 1.
pub fn vector(random: &mut Rng) -> DVec3 {
    DVec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0
}

/// Stretches, shears, turns and at times mirrors.
pub fn distortion(random: &mut Rng) -> DAffine3 {
    let mut stretch = DMat3::from_diagonal(1.0 + vector(random) * 0.3);
    stretch.y_axis.x = random.f64() - 0.5;
    stretch.z_axis *= if random.bool() { -1.0 } else { 1.0 };
    DAffine3::from_mat3(DMat3::from_quat(DQuat::from_scaled_axis(vector(random) * 3.0)) * stretch)
}

/// One of each bounded kind, about a unit in radius.
pub fn bounded_solids(random: &mut Rng) -> Vec<Solid> {
    vec![
        Solid::ball(vector(random) * 0.2, 0.8),
        Solid::block(vector(random) * 0.2 - 0.6, vector(random) * 0.2 + 0.6),
        Solid::cone(DVec3::NEG_Y * 0.7, DVec3::Y * 0.7, [0.5; 2]),
        Solid::cone(DVec3::NEG_X * 0.7, DVec3::ONE * 0.5, [0.7, random.f64() * 0.4]),
        Solid::torus(DVec3::ZERO, vector(random), 0.7, 0.15 + random.f64() * 0.25),
        Solid::pyramid(),
    ]
}

/// A floor with solids, booleans and meshes of every classic material, under three lights.
pub fn still_life(seed: u64, size: [u32; 2]) -> Scene {
    let random = &mut Rng::with_seed(seed);
    let eye = (DVec3::new(0.0, 7.0, 7.0) + vector(random) * 1.5).to_array();
    let lamp = (DVec3::new(3.0, 7.0, 3.0) + vector(random) * 2.0).to_array();
    let sun = (DVec3::new(1.0, -2.0, 0.0) + vector(random)).to_array();
    let mut scene = scene(
        size,
        &format!(
            "camera = {{ position = {eye:?}, look_at = [0, 0.5, 0] }}
             render = {{ max_depth = 6 }}
             world = {{ background = [0.2, 0.3, 0.5] }}
             fog = {{ distance = 60, height = 3 }}
             light = [
                 {{ position = {lamp:?}, intensity = 0.5 }},
                 {{ direction = {sun:?}, color = [0.4, 0.3, 0.2] }},
                 {{ position = [-3, 4, 2], intensity = 5, falloff = 'inverse-square', range = 7 }},
             ]
             plane = [{{ material = {{ pattern = 'checker', reflect = 0.1 }} }}]"
        ),
    );
    scene.render.shadows = random.choice([Shadows::Tinted, Shadows::Tinted, Shadows::Off]).unwrap();

    let mut solids = bounded_solids(random);
    for operation in [Operation::Union, Operation::Intersection, Operation::Difference] {
        let mut members = bounded_solids(random);
        random.shuffle(&mut members);
        members.truncate(2);
        solids.push(Solid::boolean(operation, members));
    }
    let waist = Solid::quadric([1.0, -0.6, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.1]);
    solids.push(Solid::boolean(Operation::Intersection, vec![waist, solids[0].clone()]));
    let mut objects: Vec<_> =
        solids.into_iter().map(|solid| solid.transformed(distortion(random)).object).collect();
    objects.push(Solid::ball(DVec3::ZERO, 0.8).object);
    objects.push(meshes::object(meshes::smooth_ball(5)));
    random.shuffle(&mut objects);
    for (object, i) in objects.into_iter().zip(0..) {
        let cell = DVec3::new(f64::from(i % 4) - 1.5, 0.45, f64::from(i / 4) - 1.0);
        let place =
            whitted::scene::Transform::translate((cell * 2.0 + vector(random) * 0.4).into());
        scene.objects.push(object.transformed(place).with_material(material(random, i)));
    }
    scene
}

fn material(random: &mut Rng, kind: u32) -> Material {
    let mut color = |most: f64| ((vector(random) + 1.0) / 2.0 * most).to_array();
    let mut material = Material::default();
    (material.diffuse, material.specular) = (color(0.9), color(0.6));
    match kind % 6 {
        0 => material.reflect = color(0.6),
        1 => material.mirror = color(1.0),
        2 => (material.diffuse, material.transmit) = (color(0.1), [0.9; 3]),
        3 => {
            (material.diffuse, material.transmit) = ([0.0; 3], [1.0; 3]);
            material.absorption = Some(Absorption::new(color(1.0), 1.0));
        }
        4 => material.pattern = Some(Pattern::new(PatternKind::Stripes, [color(1.0); 2], 0.3)),
        _ => material.emission = color(0.2),
    }
    if let Some(pattern) = &mut material.pattern {
        pattern.colors[1] = color(0.5);
    }
    material.shading = random.choice([Shading::BlinnPhong, Shading::Phong, Shading::Whitted]);
    material.fresnel = random.choice([Fresnel::Exact, Fresnel::Schlick, Fresnel::None]).unwrap();
    material.shininess = 2.0 + random.f64() * 100.0;
    material.ior = 1.1 + random.f64();
    material
}
