//! The layers' maps, a mesh's tangents, and its second texture coordinates.

use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::Scene;
use whitted::scene::{Bitmap, Layers, Material, Mesh, Texture, Transform};

use crate::support::reflection::ggx;
use crate::support::*;

const VIEW: DVec3 = dvec3(0.0, 0.6, 0.8);
const LIGHT: DVec3 = dvec3(2.0 / 7.0, 6.0 / 7.0, -3.0 / 7.0);

fn texture(texels: &[[u8; 4]]) -> Option<Texture> {
    let mut texture = Texture::new(Arc::new(Bitmap::new([texels.len() as u32, 1], texels.into())));
    texture.nearest = true;
    Some(texture)
}

fn every_layer() -> Layers {
    let mut layers = Layers::default();
    (layers.coat.strength, layers.coat.roughness) = (1.0, 0.8);
    (layers.sheen.color, layers.sheen.roughness) = ([0.9; 3], 0.9);
    (layers.reflectance.color, layers.iridescence.strength) = ([5.0; 3], 0.8);
    (layers.anisotropy.strength, layers.translucency.strength) = (0.9, 0.5);
    layers
}

fn layered(layers: Layers, metallic: f64) -> Material {
    let mut material = Material::physical([0.8; 3], metallic, 0.5);
    (material.layers, material.thin) = (Some(layers.into()), true);
    material
}

/// A square on the floor, whose u is x. Its tangents are turned, and its second u is z.
fn tile(hand: f32) -> Mesh {
    let mut mesh = meshes::tiles(1);
    mesh.normals = vec![[0.0, 1.0, 0.0]; 4];
    mesh.tangents = vec![[0.6, 0.0, -0.8, hand]; 4];
    mesh.uvs = mesh.positions.iter().map(|[x, _, z]| [x / 4.0 + 0.25, *z]).collect();
    mesh.second_uvs = mesh.positions.iter().map(|[x, _, z]| [z / 4.0 + 0.75, *x]).collect();
    mesh
}

/// Far off is a speck with every feature, so that these scenes share a kernel.
fn lit(eye: DVec3, lights: &str, mesh: Mesh, material: Material, placing: Transform) -> Scene {
    let toml = format!(
        "camera = {{ position = {eye}, fov = 0.5 }}\nworld.ambient = 0\nlight = [{lights}]"
    );
    let mut scene = scene([1, 1], &toml);
    let mut speck = layered(every_layer(), 0.0);
    speck.maps.normal = texture(&[[128; 4]]);
    speck.maps.normal.iter_mut().for_each(|map| map.uv_set = 1);
    let far = Transform::scale([0.001; 3]).then(Transform::translate([31.0, 7.0, 13.0]));
    scene.objects.push(meshes::object(tile(1.0)).with_material(speck).transformed(far));
    scene.objects.push(meshes::object(mesh).with_material(material).transformed(placing));
    // Which makes every mesh an instance.
    scene.animated = true;
    scene
}

fn lamp(toward: DVec3) -> String {
    format!("{{ direction = {} }},", -toward)
}

#[test]
fn each_map_multiplies_its_value_by_its_own_channels() {
    const TEXEL: [u8; 4] = [51, 102, 153, 204];
    fn times_color(color: &mut [f64; 3]) {
        (0..3).for_each(|i| color[i] *= srgb_to_linear(TEXEL[i]));
    }
    type Case = (fn(&mut Layers) -> &mut Option<Texture>, fn(&mut Layers));
    let cases: [Case; 11] = [
        (|it| &mut it.coat.map, |it| it.coat.strength *= 0.2),
        (|it| &mut it.coat.roughness_map, |it| it.coat.roughness *= 0.4),
        (|it| &mut it.sheen.color_map, |it| times_color(&mut it.sheen.color)),
        (|it| &mut it.sheen.roughness_map, |it| it.sheen.roughness *= 0.8),
        (|it| &mut it.reflectance.map, |it| it.reflectance.strength *= 0.8),
        (|it| &mut it.reflectance.color_map, |it| times_color(&mut it.reflectance.color)),
        (|it| &mut it.iridescence.map, |it| it.iridescence.strength *= 0.2),
        (|it| &mut it.iridescence.thickness_map, |it| it.iridescence.thickness[1] = 220.0),
        (|it| &mut it.translucency.map, |it| it.translucency.strength *= 0.8),
        (|it| &mut it.translucency.color_map, |it| times_color(&mut it.translucency.color)),
        (
            |it| &mut it.anisotropy.map,
            |it| {
                (it.anisotropy.strength, it.anisotropy.rotation) =
                    (0.54, (-0.2_f64).atan2(-0.6).to_degrees())
            },
        ),
    ];
    let lights = lamp(LIGHT) + &lamp(DVec3::NEG_Y);
    let seen =
        |layers| both(&lit(VIEW, &lights, tile(1.0), layered(layers, 0.2), Transform::default()));
    let plain = seen(every_layer())[0].mean();
    for (number, (map, factor)) in cases.into_iter().enumerate() {
        let [mut mapped, mut scaled] = [every_layer(), every_layer()];
        *map(&mut mapped) = texture(&[TEXEL]);
        factor(&mut scaled);
        let expected = seen(scaled)[0].mean();
        assert!(!expected.abs_diff_eq(plain, 5.0 * EXACT), "map {number} does not show");
        seen(mapped)
            .iter()
            .for_each(|it| it.assert_mean(&format!("map {number}"), expected, EXACT));
    }
}

#[test]
fn a_texture_follows_the_set_of_coordinates_that_it_asks_for() {
    for (uv_set, has_second, expected) in
        [(0, true, DVec3::X), (1, true, DVec3::Z), (1, false, DVec3::X)]
    {
        let (mut mesh, mut material) = (tile(1.0), Material::physical([1.0; 3], 0.0, 1.0));
        mesh.second_uvs.retain(|_| has_second);
        (material.ior, material.maps.diffuse) =
            (1.0, texture(&[[255, 0, 0, 255], [0, 0, 255, 255]]));
        material.maps.diffuse.iter_mut().for_each(|map| map.uv_set = uv_set);
        for picture in both(&lit(DVec3::Y, &lamp(DVec3::Y), mesh, material, Transform::default())) {
            picture.assert_mean(&format!("set {uv_set}"), expected, EXACT);
        }
    }
}

#[test]
fn normal_maps_tilt_along_a_meshs_tangents_wherever_it_is_put() {
    let texel = [191, 160, 230, 255];
    let [right, up, out] = [0, 1, 2].map(|i| f64::from(texel[i]) / 127.5 - 1.0);
    let mut matt = Material::physical([1.0; 3], 0.0, 1.0);
    (matt.ior, matt.maps.normal) = (1.0, texture(&[texel]));
    let mut varnish = Layers::default();
    (varnish.coat.strength, varnish.coat.roughness, varnish.coat.normal_map) =
        (1.0, 0.7, texture(&[texel]));
    varnish.reflectance.strength = 0.0;
    let mut coated = layered(varnish, 0.0);
    coated.diffuse = [0.0; 3];
    // A hand, a scale, and where the tangent and the bitangent then point.
    for (hand, scale, tangent, bitangent) in [
        (1.0, [1.0; 3], dvec3(0.6, 0.0, -0.8), dvec3(-0.8, 0.0, -0.6)),
        (-1.0, [1.0; 3], dvec3(0.6, 0.0, -0.8), dvec3(0.8, 0.0, 0.6)),
        (1.0, [-1.0, 1.0, 1.0], dvec3(-0.6, 0.0, -0.8), dvec3(0.8, 0.0, -0.6)),
        (1.0, [16.0 / 9.0, 1.0, 1.0], dvec3(0.8, 0.0, -0.6), dvec3(-0.6, 0.0, -0.8)),
    ] {
        let normal = (tangent * right + bitangent * up + DVec3::Y * out).normalize();
        let level = glam::DQuat::from_rotation_arc(normal, DVec3::Y);
        let coat = (0.04 + 0.96 * (1.0 - normal.y).powi(5))
            * ggx([0.7; 2], level * DVec3::Y, level * LIGHT);
        for (material, side, animated, expected) in [
            (&matt, 1.0, true, normal.dot(LIGHT)),
            (&matt, -1.0, true, normal.dot(LIGHT)),
            (&matt, 1.0, false, normal.dot(LIGHT)),
            (&coated, 1.0, true, coat),
        ] {
            let mut scene = lit(
                DVec3::Y * side,
                &lamp(LIGHT * side),
                tile(hand),
                material.clone(),
                Transform::scale(scale),
            );
            scene.animated = animated;
            for picture in both(&scene) {
                picture.assert_mean(
                    &format!("{hand} {scale:?} {side} {animated}"),
                    grey(expected),
                    2.0 * EXACT,
                );
            }
        }
    }
}

#[test]
fn without_tangents_red_runs_along_the_images_rows_however_they_are_sheared() {
    let mut mesh = tile(1.0);
    mesh.tangents.clear();
    mesh.uvs = mesh.positions.iter().map(|[x, _, z]| [x + z, *z]).collect();
    let mut matt = Material::physical([1.0; 3], 0.0, 1.0);
    (matt.ior, matt.maps.normal) = (1.0, texture(&[[204, 153, 255, 255]]));
    for picture in both(&lit(DVec3::Y, &lamp(LIGHT), mesh, matt, Transform::default())) {
        picture.assert_mean("sheared", grey(dvec3(0.6, 1.0, -0.2).normalize().dot(LIGHT)), EXACT);
    }
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn the_tracers_agree_on_khronoss_samples_of_each_layer() {
    let names = [
        "AnisotropyBarnLamp/AnisotropyBarnLamp.gltf",
        "ClearcoatWicker/ClearcoatWicker.glb",
        "GlamVelvetSofa/GlamVelvetSofa.glb",
        "IridescenceSuzanne/IridescenceSuzanne.glb",
        "MultiUVTest/MultiUVTest.glb",
    ];
    assert_none(names.into_iter().filter_map(|name| {
        let path = test_data().join("khronos").join(name);
        assert_eq!(
            whitted::Document::open(&path, &Default::default()).unwrap().warnings(),
            [""; 0]
        );
        let mut scene = load(path, [160, 120]);
        // Longer chains of reflections inside a glass mesh magnify rounding, with or without layers.
        scene.render.max_depth = 6;
        disagreement(name, &both(&scene))
    }));
}
