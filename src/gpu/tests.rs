//! What is on the device, and in how many bindings.

use std::sync::Arc;

use super::{Gpu, Wanted};
use crate::film::{Round, Schedule};
use crate::scene::{Bitmap, Material, Mesh, Object, Samples, Shape, Texture, Transform};
use crate::world::{Cache, World};
use crate::{Bvh, ErrorKind, Pass, Region, Scene};

/// A textured, wavy sheet of 2 side^2 triangles.
fn sheet(side: u32) -> Scene {
    let places = || {
        (0..=side)
            .flat_map(|y| (0..=side).map(move |x| [x, y].map(|i| f64::from(i) / f64::from(side))))
    };
    let vertices: Vec<_> =
        places().map(|[x, y]| [x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos()]).collect();
    let corners = (0..side).flat_map(|y| (0..side).map(move |x| y * (side + 1) + x));
    let triangles =
        corners.flat_map(|i| [[i, i + 1, i + side + 2], [i, i + side + 2, i + side + 1]]);
    let mut mesh = Mesh::new(&vertices, triangles.collect());
    mesh.uvs = places().map(|uv| uv.map(|c| c as f32)).collect();
    let texels = (0..1u32 << 16).map(|i| [i as u8, (i >> 8) as u8, 128, 255]).collect();
    let mut material = Material::default();
    material.maps.diffuse = Some(Texture::new(Arc::new(Bitmap::new([256, 256], texels))));
    let mut scene = Scene { animated: true, ..Scene::default() };
    scene.objects.push(Object::new(Shape::Mesh(Arc::new(mesh))).with_material(material));
    (scene.image.size, scene.image.samples) = ([160, 160], Samples::Count(1));
    scene
}

fn trace(gpu: &mut Gpu, scene: &Scene, cache: &mut Cache) -> crate::Result<Vec<[f32; 4]>> {
    let world = World::new(scene, Bvh::Sah, Pass::Color, cache)?;
    let uploaded = gpu.upload(&world)?;
    let band = Region { x: 0, y: 0, width: 160, height: 160 };
    let rounds = vec![Round { wanted: band, have: 0, total: 1, threshold: None }];
    let schedule = Schedule { band, area: band, rounds, gain: 1.0, srgb: true, denoises: false };
    let mut pixels = vec![[0.0; 4]; band.pixel_count()];
    gpu.session(&world, &uploaded, false)?.fill(&schedule, &mut pixels, &mut |_| Ok(()))?;
    assert!(pixels.iter().filter(|pixel| pixel[2] > 0.0).count() > 5000);
    Ok(pixels)
}

fn open() -> Gpu {
    Gpu::open(Wanted::Any, None, &mut Vec::new()).unwrap().unwrap()
}

#[test]
fn a_mesh_that_only_moves_is_neither_built_nor_uploaded_again() {
    let (mut gpu, mut cache, mut scene) = (open(), Cache::default(), sheet(40));
    trace(&mut gpu, &scene, &mut cache).unwrap();
    let first = gpu.dispatcher.device.usage().bytes.uploaded;
    scene.objects[0].transform = Transform::rotate([0.0, 30.0, 10.0]);
    let reused = trace(&mut gpu, &scene, &mut cache).unwrap();
    let second = gpu.dispatcher.device.usage().bytes.uploaded;
    // 350 kB of texels, and 1600 pairs of triangles at 128 bytes. Every frame also sends
    // its view, its materials and its orders.
    assert!(first > 550_000 && second < 4000, "{first} bytes, then {second}");
    assert!(reused == trace(&mut gpu, &scene, &mut Cache::default()).unwrap());
}

#[test]
fn a_scene_larger_than_a_binding_is_spread_over_several_or_refused() {
    let scene = sheet(40);
    let with_bindings_of = |bytes: u64, scene: &Scene| {
        let mut gpu = open();
        gpu.dispatcher.device.limits.max_storage_buffer_binding_size = bytes;
        trace(&mut gpu, scene, &mut Cache::default())
    };
    // 350 kB of texels, and 300 kB of geometry for the larger sheet: two pages of either.
    let mut plain = scene.clone();
    plain.objects[0].material = None;
    for scene in [&plain, &sheet(30)] {
        let (paged, whole) =
            (with_bindings_of(1 << 18, scene).unwrap(), with_bindings_of(1 << 27, scene).unwrap());
        assert!(
            paged
                .as_flattened()
                .iter()
                .zip(whole.as_flattened())
                .all(|(a, b)| (a - b).abs() < 1e-4)
        );
    }
    let mut gpu = open();
    gpu.dispatcher.device.limits.max_storage_buffer_binding_size = 1 << 16;
    gpu.dispatcher.device.limits.max_storage_buffers_per_shader_stage = 8;
    let error = trace(&mut gpu, &scene, &mut Cache::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::Device && error.message().contains("too large"), "{error}");
}
