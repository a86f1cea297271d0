// A material at one point: its patterns and textures looked up.

// What varies over a surface. The rest of its material is read only when it is needed.
struct Response {
    finish: u32,
    // The material's.
    flags: u32,
    // The shading normal, on the side that the ray came from.
    normal: vec3f,
    // The share of rays that meet the surface here.
    coverage: f32,
    // The share of ambient light that an occlusion map lets through.
    exposure: f32,
    // Of the pattern's second colour.
    second_share: f32,
    // These multiply the material's own values.
    color: vec4f,
    transmit: f32,
    roughness: f32,
    metallic: f32,
    emission: vec3f,
    specular: vec3f,
    // What a ramp adds to the filter and transmit of a classic finish.
    clear: vec2f,
    // The object hides from the ray, or is clipped away.
    is_absent: bool,
    layers: LayerTexels,
}

fn shading_of(material: Material) -> u32 {
    return material.head.flags & 7u;
}

fn is_physical(material: Material) -> bool {
    return PHYSICAL & (shading_of(material) == SHADING_PHYSICAL);
}

fn map_count(material: MaterialHead) -> u32 {
    return material.flags >> MATERIAL_MAP_COUNT_SHIFT;
}

fn is_catcher(flags: u32) -> bool {
    return CATCHERS & has(flags, MATERIAL_CATCHER);
}

// `width` is that of the beam that arrives along `direction`.
fn respond(surface: Surface, direction: vec3f, width: f32) -> Response {
    let material = load_material_head(surface.part.x);
    var response = Response(
        surface.part.x, material.flags, surface.rounded, select(1.0, material.opacity, CUTOUTS), 1.0, 0.0,
        surface.color, 1.0, 1.0, 1.0, WHITE, WHITE, vec2f(0.0), false, no_layer_texels(surface.rounded),
    );
    if PATTERNS && surface.part.z != 0u {
        apply_pattern(&response, material, surface, width);
        response.normal = bumped_normal(surface);
    }
    if TEXTURES && map_count(material) != 0u {
        apply_maps(&response, material, surface, beam_footprint(direction, surface.facing, width));
    }
    if CUTOUTS {
        if has(material.flags, MATERIAL_BLEND) {
            response.coverage = saturate(response.coverage * response.color.a);
        }
        if has(material.flags, MATERIAL_MASK) {
            response.coverage = f32(response.coverage * response.color.a >= material.alpha_cutoff);
        }
        if has(material.flags, MATERIAL_CUTS_OUT_BACK) & (surface.leaving != (state.task == TASK_SHADOW)) {
            response.coverage = 0.0;
        }
        if is_catcher(material.flags) {
            response.coverage *= f32(!surface.leaving);
        }
        response.is_absent = is_absent(surface);
        response.coverage *= f32(!response.is_absent);
    }
    return response;
}

// The material, with its values at the point.
fn material_at(response: Response) -> Material {
    var material = load_material(response.finish);
    if PATTERNS {
        material.diffuse = mix(material.diffuse, material.second_color, response.second_share);
    }
    material.diffuse *= response.color.rgb;
    material.transmit *= response.transmit;
    material.roughness *= response.roughness;
    material.metallic *= response.metallic;
    if HIGHLIGHT_OR_EMISSION_MAPS {
        material.emission *= response.emission;
        material.specular *= response.specular;
    }
    return material;
}

// kt as light on its straight way through sees it.
fn shadow_tint(material: Material) -> vec3f {
    return material.transmit * select(WHITE, material.diffuse * (1.0 - material.metallic), is_physical(material));
}

fn apply_pattern(response: ptr<function, Response>, material: MaterialHead, surface: Surface, width: f32) {
    let kind = (material.flags >> MATERIAL_PATTERN_SHIFT) & 7u;
    if kind == PATTERN_NONE {
        return;
    }
    // From just inside, so that a floor that lies between two layers of a checker shows one.
    let to_pattern = heap_affine(surface.part.z);
    let inward = map_vector(to_pattern, map_vector(surface.to_local, select(-surface.facing, surface.facing, surface.leaving)));
    let point = map_point(to_pattern, map_point(surface.to_local, surface.point));
    let inside = point + inward * surface.clearance + unit_or(inward, BLACK) * 1e-4;
    if (RAMPS || PROJECTED_IMAGES) && has(material.flags, MATERIAL_PAINTED) {
        let pigment = pigment_at(material.maps - 1u, inside, width);
        (*response).color *= pigment.color;
        (*response).clear = pigment.clear;
    } else {
        (*response).second_share = pattern_mix(kind, inside);
    }
}

fn bumped_normal(surface: Surface) -> vec3f {
    let strength = load_bump_strength(surface.part.x);
    var normal = surface.rounded;
    if NOISE && strength != 0.0 {
        let to_bumps = heap_affine(surface.part.z + 3u);
        let own = noise(map_point(to_bumps, map_point(surface.to_local, surface.point))).xyz;
        let slope = unit_or(pull_back(surface.to_local, pull_back(to_bumps, own)), BLACK) * length(own);
        normal = normalize(normal - across(slope, normal) * (strength * select(1.0, -1.0, surface.leaving)));
    }
    return normal;
}

fn apply_maps(response: ptr<function, Response>, material: MaterialHead, surface: Surface, footprint: mat2x3f) {
    for (var i = 0u; i < map_count(material); i++) {
        let address = material.maps + 3u * i;
        let header = heap(address);
        var own = surface.mapping;
        if SECOND_UVS && has(header.w, MAP_SECOND_UVS) {
            own = surface.second_mapping;
        }
        let u_row = heap_floats(address + 1u);
        let v_row = heap_floats(address + 2u);
        let mapping = Mapping(
            vec2f(dot(u_row.xyz, vec3f(own.uv, 1.0)), dot(v_row.xyz, vec3f(own.uv, 1.0))),
            own.u_gradient * u_row.x + own.v_gradient * u_row.y,
            own.u_gradient * v_row.x + own.v_gradient * v_row.y,
        );
        let wrap = vec2u(header.w, header.w >> 2u) & vec2u(3u);
        let image = Image(header.y, header.z, false, ((header.w >> 4u) & 1u) == TEXELS_SRGB, wrap, has(header.w, MAP_NEAREST));
        let value = filtered(image, mapping, footprint);
        let strength = u_row.w;
        switch header.x {
            case SLOT_DIFFUSE: { (*response).color *= value; }
            case SLOT_OPACITY: { (*response).coverage *= value.r; }
            case SLOT_TRANSMIT: { (*response).transmit *= value.r; }
            case SLOT_METALLIC_ROUGHNESS: {
                (*response).roughness *= value.g;
                (*response).metallic *= value.b;
            }
            case SLOT_EMISSION: { (*response).emission *= value.rgb; }
            case SLOT_SPECULAR: { (*response).specular *= value.rgb; }
            case SLOT_OCCLUSION: { (*response).exposure = mix(1.0, value.r, strength); }
            case SLOT_NORMAL: { (*response).normal = tilted(surface, (*response).normal, mapping, value, strength); }
            default: {
                if COAT && header.x == SLOT_COAT_NORMAL {
                    (*response).layers.coat_normal = tilted(surface, surface.rounded, mapping, value, strength);
                }
                if LAYERED {
                    (*response).layers = with_layer_texel((*response).layers, header.x, value);
                }
            }
        }
    }
}
