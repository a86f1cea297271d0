// A physical material's layers at one point, and what they make of its terms.

// What a coat reflects head on.
const COAT_HEAD_ON = 0.04;
// From this anisotropy up, the reflection is traced however rough: the blurred sky has no grain.
const TRACED_ANISOTROPY = 0.25;

// What the layers' maps hold at a point.
struct LayerTexels {
    coat_normal: vec3f,
    // Its strength and its roughness.
    coat: vec2f,
    // A colour, and then a roughness or a strength.
    sheen: vec4f,
    reflectance: vec4f,
    translucency: vec4f,
    // Its strength, and where its thickness lies between the two.
    film: vec2f,
    // A heading in the tangent frame, and a strength.
    anisotropy: vec3f,
}

fn no_layer_texels(normal: vec3f) -> LayerTexels {
    return LayerTexels(normal, vec2f(1.0), vec4f(1.0), vec4f(1.0), vec4f(1.0), vec2f(1.0), vec3f(1.0, 0.0, 1.0));
}

fn with_layer_texel(before: LayerTexels, slot: u32, value: vec4f) -> LayerTexels {
    return LayerTexels(
        before.coat_normal,
        select(before.coat, value.rg, vec2u(slot) == vec2u(SLOT_COAT, SLOT_COAT_ROUGHNESS)),
        select(before.sheen, value, vec4u(slot) == vec4u(vec3u(SLOT_SHEEN_COLOR), SLOT_SHEEN_ROUGHNESS)),
        select(before.reflectance, value, vec4u(slot) == vec4u(vec3u(SLOT_REFLECTANCE_COLOR), SLOT_REFLECTANCE)),
        select(before.translucency, value, vec4u(slot) == vec4u(vec3u(SLOT_TRANSLUCENCY_COLOR), SLOT_TRANSLUCENCY)),
        select(before.film, value.rg, vec2u(slot) == vec2u(SLOT_IRIDESCENCE, SLOT_FILM_THICKNESS)),
        select(before.anisotropy, vec3f(value.rg * 2.0 - 1.0, value.b), slot == SLOT_ANISOTROPY),
    );
}

fn has_layers(material: Material) -> bool {
    return LAYERED & has(material.head.flags, MATERIAL_LAYERED) & is_physical(material);
}

// One cell of the record that `src/gpu/pack/layers.rs` writes.
fn layer_cell(material: Material, cell: u32) -> vec4f {
    return heap_floats(material.head.maps - 1u - LAYER_RECORD_CELLS + cell);
}

// The translucency's colour and strength.
fn translucency_at(material: Material, response: Response) -> vec4f {
    return select(vec4f(0.0), layer_cell(material, 5u) * response.layers.translucency, TRANSLUCENCY);
}

// The share of the light that enters the surface and is scattered out of the other side.
fn scattered_through(material: Material, translucency: vec4f) -> vec3f {
    return (1.0 - material.metallic) * (1.0 - material.transmit) * translucency.rgb * translucency.a;
}

// Also stores what the lamps and the rays need of the layers.
fn layered_terms(material: Material, view: vec3f, surface: Surface, response: Response, passage: Passage) -> Terms {
    let texels = response.layers;
    let cos_view = saturate(dot(response.normal, view));
    var own: Layered;
    var traced = 0.0;
    if ANISOTROPY {
        let cell = layer_cell(material, 4u);
        let heading = mat2x2f(cell.xy, vec2f(-cell.y, cell.x)) * texels.anisotropy.xy;
        let strength = cell.z * texels.anisotropy.z;
        own.grain = brushed_along(surface, response.normal, heading) * (strength * sqrt(max(1.0 - square(material.roughness), 0.0)));
        traced = select(0.0, min(strength / TRACED_ANISOTROPY, 1.0), GLOSS);
    }
    let facets = facets_of(sqrt(square(material.roughness) + dot(own.grain, own.grain) / 2.0), cos_view);

    let reflectance = select(vec4f(1.0), layer_cell(material, 2u) * texels.reflectance, REFLECTANCE);
    let plain = square((material.ior - 1.0) / (material.ior + 1.0));
    let head_on = min(reflectance.rgb * plain, WHITE) * reflectance.a;
    var slope = (reflectance.a - head_on) / max(1.0 - plain, 1e-6);
    own.glass_offset = head_on - slope * plain;
    var metal = lobe_of(facets, material.diffuse, WHITE);
    var dielectric = lobe_of(facets, head_on, vec3f(reflectance.a));
    if IRIDESCENCE {
        let cell = layer_cell(material, 3u);
        let thickness = mix(cell.z, cell.w, texels.film.y);
        let strength = select(0.0, cell.x * texels.film.x, thickness > 0.0);
        let on_metal = film_reflectance(cell.y, thickness, material.diffuse, cos_view);
        let on_dielectric = film_reflectance(cell.y, thickness, head_on, cos_view);
        metal = mix_lobes(metal, lobe_of(facets, on_metal, on_metal), strength);
        dielectric = mix_lobes(dielectric, lobe_of(facets, on_dielectric, on_dielectric), strength);
        own.glass_offset = mix(own.glass_offset, on_dielectric, strength);
        slope *= 1.0 - strength;
    }
    own.glass_slope = slope - 1.0;
    var terms = terms_of_lobes(material, metal, dielectric, traced);

    if COAT {
        let coat = layer_cell(material, 0u).xy * texels.coat;
        own.coat_normal = select(surface.facing, texels.coat_normal, dot(texels.coat_normal, view) > 0.0);
        own.coat = coat.x * mix(COAT_HEAD_ON, 1.0, fifth_power(1.0 - saturate(dot(own.coat_normal, view))));
        own.coat_roughness = coat.y;
    }
    var fibres = BLACK;
    if SHEEN {
        let sheen = layer_cell(material, 1u) * texels.sheen;
        fibres = sheen.rgb * sheen_albedo(sheen.a, cos_view);
        own.sheen = sheen.rgb * (1.0 - own.coat);
        own.sheen_roughness = sheen.a;
    }
    let under = (1.0 - own.coat) * (1.0 - largest(fibres));
    let translucency = translucency_at(material, response);
    own.diffuse = terms.diffuse * (under * (1.0 - translucency.a));
    own.through = scattered_through(material, translucency) * (under * (1.0 - largest(dielectric.albedo)));
    own.beyond = beyond_surface(surface, -surface.facing);
    own.media_beyond = passage.beyond;
    set_layered(own);
    terms.emission *= 1.0 - own.coat;
    terms.ambient = own.diffuse + fibres * (1.0 - own.coat);
    terms.diffuse = terms.ambient;
    terms.specular *= under;
    terms.grazing *= under;
    terms.reflection *= under;
    terms.sheen *= under;
    terms.clear *= under;
    return terms;
}

// A surface with no texture coordinates is brushed around the Y axis.
fn brushed_along(surface: Surface, normal: vec3f, heading: vec2f) -> vec3f {
    var axes = tangent_frame(surface, normal, surface.mapping);
    if all(axes[0] == BLACK) {
        let around = cross(UP, normal);
        let right = select(tangents(normal)[0], unit_or(around, UP), dot(around, around) > 1e-6);
        axes = mat2x3f(right, cross(normal, right));
    }
    return unit_or(axes * heading, axes[0]);
}

fn mix_lobes(first: Lobe, second: Lobe, share: f32) -> Lobe {
    return Lobe(mix(first.albedo, second.albedo, share), mix(first.head_on, second.head_on, share), mix(first.grazing, second.grazing, share));
}
