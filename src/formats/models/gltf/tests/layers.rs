use super::materials::first;
use super::*;
use crate::scene::Layers;

#[test]
fn each_factor_reaches_its_layer() {
    let file = File::with_material(json!({"extensions": {
        "KHR_materials_clearcoat": {"clearcoatFactor": 0.1, "clearcoatRoughnessFactor": 0.2},
        "KHR_materials_sheen": {"sheenColorFactor": [0.3, 0, 2], "sheenRoughnessFactor": 0.4},
        "KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [6, 0, -1]},
        "KHR_materials_iridescence": {"iridescenceFactor": 0.7, "iridescenceThicknessMinimum": 800},
        "KHR_materials_anisotropy": {"anisotropyStrength": 0.9, "anisotropyRotation": std::f64::consts::PI},
        "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.11},
        "KHR_materials_dispersion": {"dispersion": 12},
    }}));
    let mut layers = Layers { dispersion: 12.0, ..Layers::default() };
    (layers.coat.strength, layers.coat.roughness) = (0.1, 0.2);
    (layers.sheen.color, layers.sheen.roughness) = ([0.3, 0.0, 1.0], 0.4);
    (layers.reflectance.strength, layers.reflectance.color) = (0.5, [6.0, 0.0, 0.0]);
    (layers.iridescence.strength, layers.iridescence.thickness) = (0.7, [800.0, 400.0]);
    (layers.anisotropy.strength, layers.anisotropy.rotation) = (0.9, 180.0);
    layers.translucency.strength = 0.11;
    let found = first(&file.model());
    assert_eq!((found.layers, found.thin), (Some(layers.into()), true));

    let idle = json!({"KHR_materials_clearcoat": {}, "KHR_materials_specular": {}});
    assert_eq!(first(&File::with_material(json!({"extensions": idle})).model()).layers, None);
}

#[test]
fn each_texture_reaches_its_map() {
    let mut file = File::with_material(json!({"extensions": {
        "KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatTexture": {"index": 0},
            "clearcoatRoughnessTexture": {"index": 1}, "clearcoatNormalTexture": {"index": 2}},
        "KHR_materials_sheen": {"sheenColorFactor": [1, 1, 1], "sheenColorTexture": {"index": 3},
            "sheenRoughnessTexture": {"index": 4}},
        "KHR_materials_specular": {"specularTexture": {"index": 5}, "specularColorTexture": {"index": 6}},
        "KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceTexture": {"index": 7},
            "iridescenceThicknessTexture": {"index": 8}},
        "KHR_materials_anisotropy": {"anisotropyStrength": 1, "anisotropyTexture": {"index": 9}},
        "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 1,
            "diffuseTransmissionTexture": {"index": 10}, "diffuseTransmissionColorTexture": {"index": 11}},
    }}));
    (0..12).for_each(|number| _ = file.texture([number; 4]));
    let found: Vec<_> = first(&file.model()).textures().map(|map| map.image.texels[0][0]).collect();
    assert_eq!(found, Vec::from_iter(0..12));
}

fn bumpy() -> File {
    let mut file = File::with_material(json!({"normalTexture": {"index": 0}}));
    file.texture([128; 4]).attribute("NORMAL", "VEC3", &[0.0, 0.0, 1.0].repeat(3));
    file.attribute("TEXCOORD_0", "VEC2", &[0.0, 1.0, 1.0, 1.0, 0.5, 0.0]);
    file
}

fn tangent(file: &File) -> [f32; 4] {
    mesh(&file.model().objects[0]).tangents[0]
}

#[test]
fn tangents_are_the_files_or_else_made_and_follow_morphs_and_skins() {
    let mut file = bumpy();
    assert_eq!(tangent(&file), [1.0, 0.0, 0.0, 1.0]);
    file.attribute("TANGENT", "VEC4", &[0.0, 1.0, 0.0, -1.0].repeat(3));
    assert_eq!(tangent(&file), [0.0, 1.0, 0.0, -1.0]);
    let offsets = file.floats("VEC3", &[2.0, -2.0, 0.0].repeat(3));
    file.set_primitive("targets/0/TANGENT", offsets).set("meshes/0/weights", json!([0.5]));
    assert_eq!(tangent(&file), [1.0, 0.0, 0.0, -1.0]);
    let pull = [1.0, 0.0, 0.0, 0.0].repeat(3);
    file.attribute("JOINTS_0", "VEC4", &[0.0; 12]).attribute("WEIGHTS_0", "VEC4", &pull);
    file.set("nodes/0/skin", 0)
        .set("skins/0/joints", json!([1]))
        .set("nodes/1/scale", json!([-1, 1, 1]));
    assert_eq!(tangent(&file), [-1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_variant_is_chosen_by_name() {
    let mut file = File::with_material(json!({"emissiveFactor": [1, 0, 0]}));
    file.set("materials/1/emissiveFactor", json!([0, 1, 0]));
    file.set(
        "extensions/KHR_materials_variants/variants",
        json!([{"name": "Dusk"}, {"name": "Moss"}]),
    );
    file.set_primitive(
        "extensions/KHR_materials_variants/mappings/0",
        json!({"material": 1, "variants": [1]}),
    );
    let open = |variant: Option<&str>| {
        let mut context = Context::default();
        context.variants.wanted = variant.map(Into::into);
        let asset = super::super::parse(Path::new("a.glb"), &file.glb(), &mut context)?;
        assert_eq!(context.variants.names, ["Dusk", "Moss"]);
        context.variants.check().and(asset.model(None, 0.0)).map(|model| first(&model).emission[1])
    };
    assert_eq!([None, Some("Dusk"), Some("moss")].map(|name| open(name).unwrap()), [0.0, 0.0, 1.0]);
    crate::fixtures::assert_refused(open(Some("Mos")), &["no variant `Mos`", "`Dusk`, `Moss`"]);
}
