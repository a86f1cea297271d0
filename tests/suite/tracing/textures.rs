//! Image textures.

use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::Scene;
use whitted::scene::{AlphaMode, Bitmap, Material, Object, Shading, Shape, Texture, Wrap};

use crate::support::*;

fn texture([width, height]: [u32; 2], texel: impl Fn(u32, u32) -> [u8; 4]) -> Texture {
    let texels = (0..width * height).map(|i| texel(i % width, i / width)).collect();
    Texture::new(Arc::new(Bitmap::new([width, height], texels)))
}

fn plain(texel: [u8; 4]) -> Option<Texture> {
    Some(texture([1, 1], |_, _| texel))
}

fn opaque(level: u8) -> [u8; 4] {
    [level, level, level, 255]
}

fn unlit(texture: Texture) -> Material {
    let mut material = Material::default();
    (material.diffuse, material.shading) = ([1.0; 3], Some(Shading::Unlit));
    material.maps.diffuse = Some(texture);
    material
}

/// A floor, whose u is x and whose v is z.
fn floor(size: [u32; 2], toml: &str, material: Material) -> Scene {
    let mut scene = scene(size, toml);
    scene
        .objects
        .push(Object::new(Shape::plane([0.0; 3], [0.0, 1.0, 0.0])).with_material(material));
    scene
}

#[test]
fn srgb_texels_are_decoded_and_come_back_unchanged() {
    let level = |x: u32, y: u32| (16 * y + x) as u8;
    let image = texture([16, 16], |x, y| opaque(level(x, y)));
    let scene = floor([16, 16], &from_above([0.5; 2], 1.0), unlit(image.clone()));
    for picture in both(&scene) {
        picture.assert_each("ramp", EXACT, |x, y| grey(srgb_to_linear(level(x, y))));
        assert_eq!(picture.film.to_rgba8(), image.image.texels.concat());
    }
}

#[test]
fn magnified_texels_blend_in_linear_light_or_stay_square() {
    for nearest in [false, true] {
        let mut image = texture([2, 1], |x, _| opaque(255 * x as u8));
        (image.wrap, image.nearest) = ([Wrap::Clamp; 2], nearest);
        for picture in both(&floor([8, 1], &from_above([0.5; 2], 0.125), unlit(image))) {
            picture.assert_each("two texels", EXACT, |x, _| {
                let share = ((f64::from(x) - 1.5) / 4.0).clamp(0.0, 1.0);
                grey(if nearest { share.round() } else { share })
            });
        }
    }
}

#[test]
fn a_point_between_two_unblended_texels_takes_the_later() {
    let mut image = texture([2, 1], |x, _| opaque(255 * (1 - x) as u8));
    (image.nearest, image.uv_transform) = (true, [[0.0; 3]; 2]);
    for picture in both(&floor([1, 1], &from_above([0.5; 2], 0.125), unlit(image))) {
        picture.assert_mean("the texel from 0 to a half", grey(1.0), EXACT);
    }
}

#[test]
fn each_axis_repeats_clamps_or_mirrors() {
    let wraps = [
        (Wrap::Repeat, [0, 1, 2, 0, 1, 2, 0, 1, 2]),
        (Wrap::Clamp, [0, 0, 0, 0, 1, 2, 2, 2, 2]),
        (Wrap::Mirror, [2, 1, 0, 0, 1, 2, 2, 1, 0]),
    ];
    for ((u_wrap, columns), (v_wrap, rows)) in (0..3).map(|i| (wraps[i], wraps[(i + 1) % 3])) {
        let mut image = texture([3, 3], |x, y| [100 * x as u8, 100 * y as u8, 0, 255]);
        image.wrap = [u_wrap, v_wrap];
        for picture in both(&floor([9, 9], &from_above([0.5; 2], 3.0), unlit(image))) {
            picture.assert_each(&format!("{u_wrap:?} {v_wrap:?}"), EXACT, |x, y| {
                let [red, green] = [columns[x as usize], rows[y as usize]];
                dvec3(srgb_to_linear(100 * red), srgb_to_linear(100 * green), 0.0)
            });
        }
    }
}

#[test]
fn a_distant_texture_fades_to_its_mean_in_linear_light() {
    let image = texture([60, 36], |x, y| opaque(if (x / 2 + y / 2) % 2 == 0 { 255 } else { 0 }));
    let camera = "camera = { position = [0, 5, 0], look_at = [7, 0, -20], fov = 25 }";
    for picture in agreed(&floor([32, 24], camera, unlit(image))) {
        picture.assert_each("fine checks", 0.04, |_, _| grey(0.5));
    }
}

#[test]
fn a_texture_seen_at_a_slant_stays_sharp_across_the_view() {
    // A pixel covers one texel across the stripes, and six along them.
    let image = texture([16, 16], |x, _| opaque(if x % 2 == 0 { 255 } else { 0 }));
    let camera = "camera = { position = [0, 1, 6], projection = 'orthographic', height = 1 }";
    for picture in both(&floor([16, 16], camera, unlit(image))) {
        picture.assert_each("stripes", 0.01, |x, _| grey(f64::from(1 - x % 2)));
    }
}

/// Its red is u and its green is v, to within 0.005.
fn coordinates() -> Texture {
    let level = |i: u32| {
        let error = |level: &u8| (srgb_to_linear(*level) - (f64::from(i) + 0.5) / 32.0).abs();
        (0..=255).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap()
    };
    let levels: Vec<u8> = (0..32).map(level).collect();
    texture([32, 32], |x, y| [levels[x as usize], levels[y as usize], 0, 255])
}

#[test]
fn each_analytic_shape_wears_the_image_upright() {
    let (zero, up, down) = ([0.0; 3], [0.0, 1.0, 0.0], [0.0, -1.0, 0.0]);
    let shapes = [
        Shape::sphere(zero, 2.0),
        Shape::cuboid([-1.0, -2.0, -4.0], [1.0, 2.0, 4.0]),
        Shape::cylinder(down, up, 2.0),
        Shape::cone(down, up, 2.0, 0.0),
        Shape::torus(zero, up, 2.0, 0.5),
        Shape::disc(zero, [0.0, 0.0, 1.0], 2.0, 0.0),
    ];
    let (root, x, y, z) = (2_f64.sqrt(), DVec3::X, DVec3::Y, DVec3::Z);
    // A shape, a point on it, the side that it is seen from, and u and v there.
    let cases = [
        (0, z * 2.0, z, [0.5, 0.5]),
        (0, dvec3(root, root, 0.0), x, [0.75, 0.25]),
        (1, dvec3(0.5, 1.0, 4.0), z, [0.75, 0.25]),
        (1, dvec3(0.5, 1.0, -4.0), -z, [0.25, 0.25]),
        (1, dvec3(1.0, -1.0, 2.0), x, [0.25, 0.75]),
        (1, dvec3(-1.0, -1.0, 2.0), -x, [0.75, 0.75]),
        (1, dvec3(0.5, 2.0, 2.0), y, [0.75, 0.75]),
        (1, dvec3(0.5, -2.0, 2.0), -y, [0.75, 0.25]),
        (2, dvec3(-2.0, 0.5, 0.0), -x, [0.25, 0.25]),
        (2, dvec3(1.0, 1.0, -1.0), y, [0.75, 0.25]),
        (3, dvec3(0.0, -0.5, 1.5), z, [0.5, 0.75]),
        (4, x * 2.5, x, [0.75, 0.25]),
        (4, dvec3(0.0, -0.5, 2.0), -y, [0.5, 0.5]),
        (5, dvec3(1.0, 1.0, 0.0), z, [0.75, 0.25]),
    ];
    // All stand in one scene, each on a shelf of its own.
    let shelf = |shape: usize| dvec3(0.0, 10.0 * shape as f64, 0.0);
    let material = Arc::new(unlit(coordinates()));
    let place = |(number, shape): (usize, Shape)| {
        let lift = whitted::scene::Transform::translate(shelf(number).into());
        Object::new(shape).with_material(material.clone()).transformed(lift)
    };
    let objects: Vec<Object> = shapes.into_iter().enumerate().map(place).collect();
    for (shape, point, side, [u, v]) in cases {
        let target = shelf(shape) + point;
        let toml =
            format!("camera = {{ position = {}, look_at = {target}, fov = 1 }}", target + side);
        let mut scene = scene([1, 1], &toml);
        scene.objects = objects.clone();
        for picture in both(&scene) {
            picture.assert_mean(&format!("shape {shape} at {point}"), dvec3(u, v, 0.0), 0.005);
        }
    }
}

#[test]
fn a_mesh_follows_its_coordinates_and_the_textures_transform() {
    let mut mesh = meshes::tiles(2);
    mesh.uvs = mesh.positions.iter().map(|[x, _, z]| [0.5 + 0.4 * x, 0.5 - 0.3 * z]).collect();
    let mut image = coordinates();
    image.uv_transform = [[0.0, 0.5, 0.1], [1.0, 0.0, 0.0]];
    let mut scene = scene([12, 12], "camera = { position = [0.3, 2, 1], fov = 20 }");
    scene.objects.push(meshes::object(mesh).with_material(unlit(image)));
    for picture in agreed(&scene) {
        picture.assert_each("quad", 0.005, |x, y| {
            let point = floor_point(&scene, x, y);
            dvec3(0.35 - 0.15 * point.z, 0.5 + 0.4 * point.x, 0.0)
        });
    }
}

#[test]
fn a_normal_map_tilts_right_with_red_and_up_the_image_with_green() {
    // Each channel is the cosine to one light.
    let toml = from_above([0.0; 2], 1.0)
        + "
        world.ambient = 0
        light = [
            { direction = [-3, -4, 0], color = [1, 0, 0] },
            { direction = [0, -1, 0], color = [0, 1, 0] },
            { direction = [0, -4, -3], color = [0, 0, 1] },
        ]";
    let [right, up, out] = [191.0, 160.0, 230.0].map(|level| level / 127.5 - 1.0);
    let cases = [
        (1.0, [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], dvec3(right, out, -up)),
        (0.5, [[3.0, 0.0, 0.0], [0.0, 1.0, 0.0]], dvec3(right / 2.0, out, -up / 2.0)),
        (1.0, [[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], dvec3(-right, out, -up)),
        (1.0, [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]], dvec3(up, out, right)),
    ];
    for (strength, uv_transform, normal) in cases {
        let mut image = plain([191, 160, 230, 255]).unwrap();
        (image.strength, image.uv_transform) = (strength, uv_transform);
        let mut material = Material::default();
        (material.diffuse, material.maps.normal) = ([1.0; 3], Some(image));
        let n = normal.normalize();
        let expected = dvec3(0.6 * n.x + 0.8 * n.y, n.y, 0.6 * n.z + 0.8 * n.y);
        for picture in both(&floor([1, 1], &toml, material)) {
            picture.assert_mean(&format!("{uv_transform:?}"), expected, EXACT);
        }
    }
}

#[test]
fn alpha_cuts_or_blends_a_surface_and_its_shadow() {
    let alphas = [0, 102, 153, 255];
    let cases = [
        (AlphaMode::Opaque, [1.0; 4]),
        (AlphaMode::Mask(0.5), [0.0, 0.0, 1.0, 1.0]),
        (AlphaMode::Blend, [0.0, 0.4, 0.6, 1.0]),
    ];
    for (mode, coverage) in cases {
        let mut image = texture([4, 1], |x, _| [255, 0, 0, alphas[x as usize]]);
        image.nearest = true;
        let mut veil = unlit(image);
        veil.alpha_mode = mode;
        // The light slants by one texel on its way from the veil to the green ground.
        let toml = from_above([0.5; 2], 0.25)
            + "
            world.ambient = 0
            light = [{ direction = [3, -4, 0], intensity = 1.25 }]
            plane = [{ point = [0, -0.3333, 0], material.diffuse = [0, 1, 0] }]";
        for picture in both(&floor([4, 1], &toml, veil)) {
            picture.assert_each(&format!("{mode:?}"), EXACT, |x, _| {
                let [seen, shading] = [x, (x + 3) % 4].map(|texel| coverage[texel as usize]);
                dvec3(seen, (1.0 - seen) * (1.0 - shading), 0.0)
            });
        }
    }
}

#[test]
fn the_other_maps_multiply_their_values() {
    let toml = "camera.position = [0, 3, 4]
        world = { ambient = 0.5, background = [0.2, 0.4, 0.6] }
        render.gloss = false
        light = [{ direction = [0, -3, 3] }]";
    let colour = [102, 153, 204].map(srgb_to_linear);
    for shading in [Shading::Phong, Shading::Physical] {
        let mut constant = Material::physical([0.5; 3], 0.8, 0.6);
        (constant.emission, constant.specular, constant.transmit) = (colour, colour, [0.4; 3]);
        (constant.opacity, constant.shading) = (0.4, Some(shading));
        let mut mapped = Material::physical([0.5; 3], 1.0, 1.0);
        (mapped.emission, mapped.specular, mapped.transmit) = ([1.0; 3], [1.0; 3], [1.0; 3]);
        mapped.shading = Some(shading);
        let maps = &mut mapped.maps;
        for map in [&mut maps.emission, &mut maps.specular, &mut maps.transmit, &mut maps.opacity] {
            *map = plain([102, 153, 204, 255]);
        }
        maps.metallic_roughness = plain([0, 153, 204, 255]);
        // A map of white changes nothing, and lets the two scenes share a shader.
        constant.maps.diffuse = plain([255; 4]);
        let [mapped, constant] = [mapped, constant].map(|material| floor([6, 6], toml, material));
        assert_same_picture(&format!("{shading:?}"), &mapped, &constant, 0.0);
    }

    let mut material = Material::default();
    material.maps.occlusion = plain([102, 0, 0, 255]);
    for picture in both(&floor([1, 1], toml, material)) {
        picture.assert_mean("occlusion", grey(0.8 * (0.5 * 0.4 + 0.5_f64.sqrt())), EXACT);
    }
}
