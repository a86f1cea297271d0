use std::io::Cursor;

use image::{DynamicImage, ImageBuffer, ImageFormat, Rgba};

use super::*;
use crate::scene::{Absorption, AlphaMode, Material, Shading, Wrap};

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

impl File {
    pub(super) fn with_material(material: Value) -> Self {
        let mut file = Self::triangle();
        file.attribute("TEXCOORD_0", "VEC2", &[0.25; 6]).attribute(
            "TEXCOORD_1",
            "VEC2",
            &[0.75; 6],
        );
        file.set("materials/0", material).set_primitive("material", 0);
        file
    }

    /// Adds a texture of one texel.
    pub(super) fn texture(&mut self, texel: [u8; 4]) -> &mut Self {
        let view =
            self.view(&encoded(ImageBuffer::from_pixel(1, 1, Rgba(texel)), ImageFormat::Png));
        let source = self.push("images", json!({"bufferView": view}));
        self.push("textures", json!({"source": source}));
        self
    }
}

pub(super) fn first(model: &Model) -> Material {
    model.objects[0].material.as_deref().unwrap().clone()
}

fn converted(material: Value) -> Material {
    first(&File::with_material(material).model())
}

#[test]
fn factors_and_their_defaults() {
    let default = Material { single_sided: true, ..Material::physical([1.0; 3], 1.0, 1.0) };
    assert_eq!(converted(json!({})), default);
    let found = converted(json!({
        "doubleSided": true,
        "pbrMetallicRoughness":
            {"baseColorFactor": [0.1, 0.2, 0.3, 0.4], "metallicFactor": 0.5, "roughnessFactor": 0.6},
        "emissiveFactor": [1, 0.5, 0],
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
    }));
    let plain = Material::physical([0.1, 0.2, 0.3], 0.5, 0.6);
    assert_eq!(found, Material { emission: [4.0, 2.0, 0.0], ..plain });
}

#[test]
fn alpha_counts_only_under_mask_and_blend() {
    for (mode, expected) in [
        ("OPAQUE", (AlphaMode::Opaque, 1.0)),
        ("BLEND", (AlphaMode::Blend, 0.4)),
        ("MASK", (AlphaMode::Mask(0.5), 0.4)),
    ] {
        let pbr = json!({"baseColorFactor": [1, 1, 1, 0.4]});
        let found = converted(json!({"alphaMode": mode, "pbrMetallicRoughness": pbr}));
        assert_eq!((found.alpha_mode, found.opacity), expected);
    }
}

#[test]
fn glass_is_thin_unless_it_has_a_volume() {
    let glass = |thickness: f64| {
        converted(json!({"extensions": {
            "KHR_materials_transmission": {"transmissionFactor": 0.9},
            "KHR_materials_ior": {"ior": 1.33},
            "KHR_materials_volume": {"thicknessFactor": thickness, "attenuationDistance": 2,
                "attenuationColor": [1, 0.5, 0]},
        }}))
    };
    let (pane, block) = (glass(0.0), glass(0.1));
    assert_eq!((pane.transmit, pane.ior, pane.thin, pane.absorption), ([0.9; 3], 1.33, true, None));
    assert_eq!(
        (block.thin, block.absorption),
        (false, Some(Absorption::new([1.0, 0.5, 0.0], 2.0)))
    );
}

#[test]
fn unlit_ignores_emission() {
    let found =
        converted(json!({"emissiveFactor": [1, 1, 1], "extensions": {"KHR_materials_unlit": {}}}));
    assert_eq!((found.shading, found.emission), (Some(Shading::Unlit), [0.0; 3]));
}

#[test]
fn maps_samplers_and_transforms() {
    let transform =
        json!({"offset": [5, 6], "scale": [2, 3], "rotation": std::f64::consts::FRAC_PI_2});
    let mut file = File::with_material(json!({
        "pbrMetallicRoughness": {
            "baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": transform}},
            "metallicRoughnessTexture": {"index": 1},
        },
        "occlusionTexture": {"index": 1, "strength": 0.5},
        "normalTexture": {"index": 0, "scale": 2},
    }));
    file.texture([1, 2, 3, 4]).texture([5, 6, 7, 8]).set("textures/0/sampler", 0);
    file.set("samplers/0", json!({"magFilter": 9728, "wrapS": 33071, "wrapT": 33648}));
    file.set("images/2/uri", "unused and absent.png");
    let maps = first(&file.model()).maps;
    let [color, finish, occlusion, normal] =
        [maps.diffuse, maps.metallic_roughness, maps.occlusion, maps.normal].map(Option::unwrap);
    assert_eq!((color.image.texels[0], finish.image.texels[0]), ([1, 2, 3, 4], [5, 6, 7, 8]));
    assert_eq!((color.wrap, color.nearest), ([Wrap::Clamp, Wrap::Mirror], true));
    assert_near(color.uv_transform[0], [0.0, 3.0, 5.0]);
    assert_near(color.uv_transform[1], [-2.0, 0.0, 6.0]);
    assert_eq!((occlusion.strength, normal.strength), (0.5, 2.0));
    assert!(Arc::ptr_eq(&finish.image, &occlusion.image));
}

#[test]
fn webp_and_sixteen_bit_images() {
    let webp = encoded(ImageBuffer::from_pixel(1, 1, Rgba([9u8, 8, 7, 255])), ImageFormat::WebP);
    let deep = encoded(ImageBuffer::from_pixel(1, 1, Rgba([0x4040u16; 4])), ImageFormat::Png);
    let mut file = File::with_material(json!({"normalTexture": {"index": 0}}));
    file.set("textures/0/extensions/EXT_texture_webp/source", 0);
    for (bytes, texel) in [(webp, [9, 8, 7, 255]), (deep, [0x40; 4])] {
        file.set("images/0/uri", format!("data:image/x;base64,{}", BASE64_STANDARD.encode(bytes)));
        assert_eq!(first(&file.model()).maps.normal.unwrap().image.texels, [texel]);
    }
}

#[test]
fn a_damaged_ktx2_image_gives_way_to_its_fallback() {
    let mut file = File::with_material(json!({"emissiveTexture": {"index": 0}}));
    let view = file.texture([7; 4]).view(b"\xabKTX 20\xbb\r\n\x1a\n");
    file.set("images/1/bufferView", view).set("textures/0/extensions/KHR_texture_basisu/source", 1);
    assert_eq!(
        first(&file.warns("KTX2 image is damaged")).maps.emission.unwrap().image.texels,
        [[7; 4]]
    );
}

#[test]
fn a_mesh_keeps_the_two_sets_of_coordinates_that_matter_most() {
    let mut file = File::with_material(json!({
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "texCoord": 1}},
        "emissiveTexture": {"index": 0},
        "occlusionTexture": {"index": 0, "texCoord": 2},
    }));
    let model = file.texture([0; 4]).warns("third set of texture coordinates");
    let (mesh, maps) = (mesh(&model.objects[0]), first(&model).maps);
    assert_eq!([mesh.uvs[0], mesh.second_uvs[0]], [[0.75; 2], [0.25; 2]]);
    let sets = [maps.diffuse, maps.emission, maps.occlusion].map(|map| Some(map?.uv_set));
    assert_eq!(sets, [Some(0), Some(1), None]);
}

#[test]
fn a_missing_emission_map_is_a_warning_and_no_glow() {
    let mut file =
        File::with_material(json!({"emissiveTexture": {"index": 0}, "emissiveFactor": [1, 1, 1]}));
    file.set("textures/0/source", 0).set("images/0/uri", "glow.png");
    assert_eq!(first(&file.warns("glow.png")).emission, [0.0; 3]);
}

#[test]
fn specular_glossiness_factors() {
    let old = |diffuse: [f64; 4], specular: [f64; 3]| {
        converted(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness":
            {"diffuseFactor": diffuse, "specularFactor": specular, "glossinessFactor": 0.75}}}))
    };
    assert_eq!(
        old([0.5, 0.1, 0.0, 1.0], [0.04; 3]),
        Material { single_sided: true, ..Material::physical([0.5, 0.1, 0.0], 0.0, 0.25) }
    );
    let gold = old([0.0, 0.0, 0.0, 1.0], [1.0, 0.766, 0.336]);
    assert_near(gold.diffuse, [1.0, 0.766, 0.336]);
    assert!((gold.metallic - 1.0).abs() < 1e-9);
    // Half-metallic grey 0.6 has specular 0.32, and diffuse 0.6 * 0.96 * 0.5 / 0.68.
    let half = old([0.423_53; 4], [0.32; 3]);
    assert_near([half.diffuse[0], half.metallic, half.roughness], [0.6, 0.5, 0.25]);
}

#[test]
fn specular_glossiness_maps_are_converted_texel_by_texel() {
    let maps = json!({"diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 1}});
    let mut file =
        File::with_material(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": maps}}));
    let maps = first(&file.texture([0, 0, 0, 77]).texture([255, 200, 100, 205]).model()).maps;
    assert_eq!(maps.diffuse.unwrap().image.texels, [[255, 200, 100, 77]]);
    assert_eq!(maps.metallic_roughness.unwrap().image.texels, [[0, 50, 255, 255]]);
}

#[test]
fn a_specular_factor_below_a_dielectrics_lowers_the_index_of_refraction() {
    // Head on, an index n reflects ((n - 1) / (n + 1))^2.
    for (specular, ior) in [(0.0, 1.0), (1.0 / 81.0, 1.25), (0.04, 1.5)] {
        let old = json!({"specularFactor": vec![specular; 3]});
        let found = converted(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": old}}));
        assert_near([found.ior, found.metallic, found.diffuse[0]], [ior, 0.0, 1.0]);
    }
}

#[test]
fn specular_glossiness_maps_keep_their_own_samplers_and_transforms() {
    let old = json!({"diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 1}});
    let mut file =
        File::with_material(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": old}}));
    file.texture([0, 0, 0, 255]);
    let stripes = ImageBuffer::from_fn(2, 1, |x, _| Rgba([255 * x as u8; 4]));
    let stripes = file.view(&encoded(stripes, ImageFormat::Png));
    file.set("images/1/bufferView", stripes).set("samplers/0/wrapS", 33071);
    let maps = first(&file.set("textures/1", json!({"source": 1, "sampler": 0})).model()).maps;
    let wraps = [maps.diffuse, maps.metallic_roughness].map(|map| map.unwrap().wrap[0]);
    assert_eq!(wraps, [Wrap::Repeat, Wrap::Clamp]);

    let info =
        "materials/0/extensions/KHR_materials_pbrSpecularGlossiness/specularGlossinessTexture";
    file.set(&format!("{info}/extensions/KHR_texture_transform/scale"), json!([4, 4]));
    let maps = first(&file.warns("transforms differ")).maps;
    let [base, finish] = [maps.diffuse, maps.metallic_roughness].map(Option::unwrap);
    assert_eq!([base.uv_transform[0][0], finish.uv_transform[0][0]], [1.0, 4.0]);
    // Black under a mean specular of one half is a metal of that colour, which is 188 in sRGB.
    assert_eq!(base.image.texels, [[188, 188, 188, 255]]);
    assert_eq!(finish.image.texels, [[0, 255, 0, 255], [0, 0, 255, 255]]);
}

#[test]
fn textured_points_are_not_flattened_in_silence() {
    let mut file = File::with_material(json!({"emissiveTexture": {"index": 0}}));
    file.texture([255; 4]).set_primitive("mode", 0);
    file.warns("textured points show a single texel");
}
