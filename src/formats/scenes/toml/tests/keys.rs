use std::sync::Arc;

use super::*;
use crate::scene::*;

fn members(object: &Object) -> &Arc<[Object]> {
    match &object.shape {
        Shape::Group(members) | Shape::Boolean(_, members) => members,
        other => panic!("{other:?} has no members"),
    }
}

#[test]
fn settings_camera_and_lights_reach_their_fields() {
    let scene = scene(EVERY_KEY);
    let image = ImageSettings {
        size: [64, 48],
        samples: Samples::Count(4),
        quality: Quality::Best,
        seed: 7,
        encoding: Encoding::Linear,
        gamma: 2.2,
        round_down: true,
        exposure: -1.5,
        tone_curve: ToneCurve::Soft,
        transparent: true,
        transparent_glass: true,
        edges: true,
        denoise: false,
    };
    let render = RenderSettings {
        max_depth: 5,
        background_at_max_depth: true,
        walls_add_depth: true,
        max_walls: None,
        min_weight: 0.0,
        shadows: Shadows::Opaque,
        shading: Shading::Whitted,
        occlusion: 2.0,
        catcher_occlusion: Some(3.0),
        trace_rough_metal: true,
        bounces: 3,
        gloss: false,
    };
    assert_eq!((scene.image, scene.render), (image, render));
    assert_near(scene.world.background, [1.0, 0.215_860_5, 0.0]);
    let world = Surroundings {
        ambient: [0.1, 0.2, 0.3],
        sky: Some(Sky::gradient([1.0; 3], [0.5; 3], [0.25; 3])),
        show_sky: false,
        sky_light: 0.5,
        sky_shadows: true,
        background: scene.world.background,
    };
    assert_eq!(scene.world, world);
    let fog = Fog {
        color: [0.25; 3],
        distance: 30.0,
        height: Some(4.0),
        base: -1.0,
        kind: FogKind::Ground,
        start: 2.0,
        up: [0.0, 0.0, 1.0],
        by_depth: true,
        keeps_background: true,
        transmit: 0.1,
        filter: 0.2,
    };
    assert_eq!(scene.fog, Some(fog));
    let camera = Camera {
        position: [1.0, 2.0, 3.0],
        look_at: [0.0, 1.0, 0.0],
        up: [0.0, 0.0, 1.0],
        projection: Projection::Orthographic(4.0),
        screen: Some([[-4.0, 0.0, 0.0], [0.0, 0.0, 3.0]]),
        shift: [0.1, -0.2],
        aperture: 0.1,
        focus_distance: Some(6.0),
        near: 0.5,
        motion: Some(CameraPose::new([2.0, 2.0, 3.0], [0.0, 2.0, 0.0], [0.0, 1.0, 1.0])),
    };
    assert_eq!(scene.camera, Some(camera));
    let lights = vec![
        Light {
            color: [1.0, 0.5, 0.0],
            intensity: 2.0,
            falloff: Falloff::InverseSquare,
            range: Some(9.0),
            attenuation: Some(Attenuation { power: 4.0, ..Attenuation::new(0.5, 2.0, 3.0) }),
            highlights: false,
            spot: Some(Spot {
                edge: SpotEdge::Smooth,
                exponent: 5.0,
                ..Spot::new([0.0, -4.0, 0.0], 10.0, 20.0)
            }),
            ..Light::ball([0.0, 4.0, 0.0], 0.5)
        },
        Light {
            shadows: false,
            shadow_start: Some([0.0, 9.0, 0.0]),
            ..Light::sun([0.0, -1.0, 0.0], 2.0)
        },
        Light {
            spot: Some(Spot::new([0.0, -1.0, 0.0], 22.5, 30.0)),
            centered: true,
            grid: Some([2, 3]),
            ..Light::rectangle([0.0, 5.0, 0.0], [[1.0, 0.0, 0.0], [0.0, 0.0, 2.0]])
        },
    ];
    assert_eq!(scene.lights, Some(lights));
}

#[test]
fn keys_that_exclude_others_reach_their_fields() {
    let wide = scene(
        "render.max_walls = 2
         world.backdrop = 'gradient'
         camera = { projection = 'fisheye', angle = 200 }
         sphere = [{ clip.plane = {}, visible.shadows = false }]",
    );
    let gradient = Pattern::new(PatternKind::Gradient, [[0.8; 3], [0.1; 3]], 1.0);
    assert_eq!((wide.render.max_walls, wide.world.sky), (Some(2), Some(Sky::backdrop(gradient))));
    assert_eq!(wide.camera.unwrap().projection, Projection::Fisheye(200.0));
    assert!(matches!(wide.objects[0].clip.as_ref().unwrap().shape, Shape::Plane { .. }));
    assert_eq!(wide.objects[0].visibility, Visibility { shadows: false, ..Visibility::ALL });
}

#[test]
fn materials_reach_their_fields() {
    let objects = scene(EVERY_KEY).objects;
    let material = |index: usize| objects[index].material.as_deref().unwrap();
    let mut pattern = Pattern::new(PatternKind::Wood, [[1.0; 3], [0.0; 3]], 2.0);
    pattern.transform = pattern.transform.then(Transform::translate([1.0, 0.0, 0.0]));
    let stop = ColorStop { filter: 0.3, transmit: 0.4, ..ColorStop::new(0.1, [0.2; 3]) };
    pattern.ramp = Some([stop].into());
    let all = Material {
        diffuse: [0.1; 3],
        ambient: Some([0.2; 3]),
        specular: [0.3; 3],
        shininess: 4.0,
        reflect: [0.5; 3],
        mirror: [0.6; 3],
        transmit: [0.7; 3],
        ior: 1.8,
        fresnel: Fresnel::Schlick,
        emission: [9.0; 3],
        shading: Some(Shading::Unlit),
        roughness: 0.11,
        metallic: 0.12,
        absorption: Some(Absorption { power: Some(2.0), ..Absorption::new([0.13; 3], 14.0) }),
        thin: true,
        single_sided: true,
        opacity: 0.15,
        alpha_mode: AlphaMode::Mask(0.16),
        shadow_catcher: true,
        pattern: Some(pattern),
        bumps: Some(Bumps::new(0.17, 18.0)),
        classic: Some(Arc::new(Classic {
            emission: [0.01; 3],
            ambient: [0.02; 3],
            diffuse: 0.03,
            brilliance: 4.0,
            outline: 0.05,
            outline_exponent: 6.0,
            blinn: 0.07,
            blinn_exponent: 8.0,
            fast_blinn: true,
            phong: 0.09,
            phong_exponent: 10.0,
            metallic: 0.11,
            highlights: Highlights::Full,
            reflect: [0.12; 3],
            reflect_grazing: Some([0.13; 3]),
            reflect_falloff: 14.0,
            reflect_fresnel: true,
            reflect_metallic: 0.15,
            filter: 0.16,
            transmit: 0.17,
            conserve_energy: true,
            dims_by_peak: true,
            additive: true,
            edge_opacity: true,
            signed_normals: true,
        })),
        maps: Maps::default(),
        layers: None,
    };
    assert_eq!(*material(0), all);
    assert_eq!(*material(2), Material::physical([0.8; 3], 1.0, 0.0));

    let mapped = material(1);
    let texture = mapped.maps.diffuse.as_ref().unwrap();
    assert_eq!((mapped.diffuse, mapped.emission, mapped.roughness), ([1.0; 3], [1.0; 3], 1.0));
    assert_eq!((texture.wrap, texture.nearest), ([Wrap::Clamp, Wrap::Mirror], true));
    assert_eq!(texture.uv_transform, [[2.0, 0.0, 0.25], [0.0, 3.0, 0.5]]);
    assert_eq!(mapped.maps.normal.as_ref().unwrap().strength, 2.0);
    let shared = mapped.maps.textures().filter(|map| Arc::ptr_eq(&map.image, &texture.image));
    assert_eq!(shared.count(), 8);
    let projected = mapped.pattern.as_ref().unwrap().image.as_deref().unwrap();
    let expected = ProjectedImage {
        srgb: false,
        nearest: true,
        once: true,
        edge_to_edge: true,
        blur: 6.0,
        tiles: [2.0, 3.0],
        offset: [4.0, 5.0],
        ..ProjectedImage::new(projected.image.clone(), ImageProjection::Volume)
    };
    assert_eq!(*projected, expected);

    let layers = mapped.layers.as_deref().unwrap();
    let Layers { coat, sheen, reflectance, iridescence, anisotropy, translucency, .. } = layers;
    assert_eq!(
        [coat.strength, coat.roughness, sheen.color[0], sheen.roughness],
        [0.21, 0.22, 0.23, 0.24]
    );
    assert_eq!([reflectance.strength, reflectance.color[0], iridescence.ior], [0.25, 2.6, 2.7]);
    assert_eq!((iridescence.strength, iridescence.thickness), (1.0, [280.0, 290.0]));
    assert_eq!([anisotropy.rotation, translucency.strength, layers.dispersion], [30.0, 0.31, 3.2]);
    assert_eq!(
        layers.maps().into_iter().flatten().map(|map| map.uv_set).collect::<Vec<_>>(),
        [0, 0, 0, 0, 1]
    );
}

#[test]
fn shapes_keep_their_order_places_and_values() {
    let objects = scene(EVERY_KEY).objects;
    let expected = [
        Shape::sphere([1.0, 2.0, 3.0], 4.0),
        Shape::plane([0.0, -1.0, 0.0], [0.0, 2.0, 0.0]),
        Shape::cuboid([0.0; 3], [1.0, 2.0, 3.0]),
        Shape::tube([0.0; 3], [0.0, 1.0, 0.0], 2.0, 2.0),
        Shape::sphere([0.0; 3], 1.0),
        Shape::cone([0.0; 3], [0.0, 1.0, 0.0], 2.0, 1.0),
        Shape::disc([0.0; 3], [0.0, 1.0, 0.0], 1.0, 0.5),
        Shape::torus([0.0; 3], [1.0, 0.0, 0.0], 2.0, 1.0),
        Shape::triangle([[0.0; 3]; 3]),
        Shape::Mesh(Arc::new(Mesh::new(&[], vec![[0; 3]; 2]))),
        Shape::Polyhedron(vec![[1.0, 0.0, 0.0, -1.0], [0.0, 1.0, 0.0, -2.0]]),
        Shape::Quadric([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0]),
    ];
    for (object, expected) in objects.iter().zip(expected) {
        assert_eq!(format!("{:?}", object.shape), format!("{expected:?}"));
    }
    let line_of = |object: &Object| {
        EVERY_KEY.lines().nth(object.place.as_ref().unwrap().line as usize - 1).unwrap()
    };
    assert_eq!(line_of(&objects[3]), "[[cylinder]]");
    assert!(line_of(&members(&objects[12])[1]).starts_with("    { intersection"));

    // (1, 1, 1) is scaled to (1, 2, 1), turned about x = 1 to (2, 2, 0), and moved along Z.
    assert_near(objects[0].transform.apply([1.0; 3]), [2.0, 2.0, 10.0]);
    assert_near(objects[0].motion.last().unwrap().apply([1.0; 3]), [3.0, 2.0, 10.0]);
    let in_union = &members(&members(&objects[12])[0])[0];
    assert!(Arc::ptr_eq(members(in_union), members(&objects[13])));
}

#[test]
fn what_is_left_out_is_left_to_the_renderer() {
    let bare = scene("# nothing\n");
    assert!(bare.camera.is_none() && bare.lights.is_none() && bare.objects.is_empty());
    assert_eq!(scene("light = []").lights, Some(vec![]));
    let plain = scene("[material.a]\n[[sphere]]\nmaterial = 'a'");
    assert_eq!(plain.objects[0].material.as_deref(), Some(&Material::default()));
}

#[test]
fn an_environment_is_a_file_or_a_table() {
    let turned = "world.environment = { file = 'image.png', intensity = 2, rotation = 90 }";
    for (text, expected) in [("world.environment = 'image.png'", (1.0, 0.0)), (turned, (2.0, 90.0))]
    {
        let Some(Sky::Environment { image, intensity, rotation }) = scene(text).world.sky else {
            panic!("{text} has no environment");
        };
        assert_eq!((image.size, (intensity, rotation)), ([2, 1], expected));
    }
}

#[test]
fn a_mesh_is_read_once_and_keeps_its_material_unless_given_one() {
    let text = "mesh = [{ file = 'part.obj' }, { file = './part.obj', material = { mirror = 1 } }]";
    let document = document(text);
    let objects = document.scene().unwrap().objects;
    let [kept, replaced] = [0, 1].map(|index| &members(&objects[index])[0]);
    assert_eq!(kept.material.as_ref().unwrap().diffuse, [1.0, 0.0, 0.0]);
    assert!(replaced.material.is_none() && objects[1].material.is_some());
    let (Shape::Mesh(a), Shape::Mesh(b)) = (&kept.shape, &replaced.shape) else { panic!() };
    assert!(Arc::ptr_eq(a, b));
    assert_eq!(document.files().len(), 3);
}

#[test]
fn a_missing_texture_is_a_warning() {
    let document = document("[[sphere]]\nmaterial.diffuse_map = 'absent.png'");
    let [warning] = document.warnings() else { panic!("{:?}", document.warnings()) };
    assert!(warning.contains("line 2") && warning.contains("absent.png"), "{warning}");
}

#[test]
fn booleans_nest_inline_and_deeper_through_groups() {
    let inline = |levels| {
        let wrap = |inner, _| format!("{{ union = {{ shapes = [{inner}] }} }}");
        format!("[[union]]\nshapes = [{}]", (1..levels).fold("{ sphere = {} }".into(), wrap))
    };
    let mut object = &scene(&inline(24)).objects[0];
    for _ in 0..24 {
        object = &members(object)[0];
    }
    assert!(matches!(object.shape, Shape::Sphere { .. }));
    assert_says(&load_text("a.toml", inline(500)).unwrap_err(), &["limit of 80", "[group."]);

    let chain = |levels: usize, copies: usize| {
        let link = |i: usize| {
            let inner = format!("{{ instance.group = 'g{}' }},", i - 1).repeat(copies);
            format!("group.g{i}.shapes = [{inner}]\n")
        };
        let links: String = (1..levels).map(link).collect();
        let top = format!("instance = [{{ group = 'g{}' }}]", levels - 1);
        load_text("a.toml", format!("group.g0.shapes = [{{ sphere = {{}} }}]\n{links}{top}"))
    };
    assert_eq!(chain(256, 1).unwrap().objects.len(), 1);
    assert_says(&chain(3000, 1).unwrap_err(), &["256 levels"]);
    assert_says(&chain(60, 2).unwrap_err(), &["a.toml:25:", "limit of 8388608 shapes"]);
}

#[test]
fn any_encoding_and_line_end_reads_alike() {
    let text = "# caf\u{e9}\n[[sphere]]\n\tradius = 2E+000\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        let object = &load_text("A.TOML", bytes).unwrap().objects[0];
        assert!(matches!(object.shape, Shape::Sphere { radius: 2.0, .. }));
        assert_eq!(object.place.as_ref().unwrap().line, 2);
    }
}

#[test]
fn the_summary_counts_every_instance_and_bounds_the_vertices() {
    let text = "group.g.shapes = [
            { triangle.vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]] },
            { sphere = { radius = 5, material.diffuse_map = 'image.png' } },
        ]
        instance = [{ group = 'g' }, { group = 'g', transform = [{ translate = [0, 0, 2] }] }]
        plane = [{}]";
    let summary = document(text).summary().unwrap();
    let json = serde_json::to_value(&summary).unwrap();
    assert_eq!(json["triangles"], 2);
    assert_eq!(json["bounds"], serde_json::json!({ "min": [0., 0., 0.], "max": [1., 1., 2.] }));
    assert_eq!(json["shapes"], serde_json::json!({ "triangle": 2, "plane": 1, "sphere": 2 }));
    assert_eq!((summary.materials, summary.textures), (1, 1));
    assert!(summary.to_string().contains("\nextent     (-5, -5, -5) to (5, 5, 7)\n"), "{summary}");
}
