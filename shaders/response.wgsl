// A material at one point: its patterns and textures looked up.

struct Response {
    // With the values that vary over the surface replaced.
    material: Material,
    // The shading normal, on the side that the ray came from.
    normal: vec3f,
    // The share of rays that meet the surface here.
    coverage: f32,
    // The share of ambient light that an occlusion map lets through.
    exposure: f32,
}

fn shading_of(material: Material) -> u32 {
    return material.flags & 7u;
}

fn is_physical(material: Material) -> bool {
    return PHYSICAL & (shading_of(material) == SHADING_PHYSICAL);
}

fn is_catcher(material: Material) -> bool {
    return CATCHERS & has(material.flags, MATERIAL_CATCHER);
}

// `width` is that of the beam that arrives along `direction`.
fn respond(surface: Surface, direction: vec3f, width: f32) -> Response {
    let material = load_material(surface.part.x);
    var response = Response(material, surface.rounded, select(1.0, material.opacity, GAPS), 1.0);
    if PATTERNS && surface.part.z != 0u {
        apply_patterns(&response, surface);
    }
    var color = surface.color;
    if TEXTURES && material.map_count != 0u {
        color *= apply_maps(&response, surface, beam_footprint(direction, surface.facing, width));
    }
    response.material.diffuse *= color.rgb;
    if GAPS {
        if has(material.flags, MATERIAL_BLEND) {
            response.coverage = saturate(response.coverage * color.a);
        }
        if has(material.flags, MATERIAL_MASK) {
            response.coverage = f32(response.coverage * color.a >= material.alpha_cutoff);
        }
        if is_catcher(material) {
            response.coverage *= f32(!surface.leaving);
        }
    }
    return response;
}

// kt as light on its straight way through sees it.
fn shadow_tint(material: Material) -> vec3f {
    return material.transmit * select(WHITE, material.diffuse * (1.0 - material.metallic), is_physical(material));
}

fn apply_patterns(response: ptr<function, Response>, surface: Surface) {
    let material = (*response).material;
    let side = select(1.0, -1.0, surface.leaving);
    let local = map_point(surface.to_tree, surface.point);
    let kind = (material.flags >> MATERIAL_PATTERN_SHIFT) & 7u;
    if kind != PATTERN_NONE {
        // From just inside, so that a floor that lies between two layers of a checker shows one.
        let to_pattern = heap_affine(surface.part.z);
        let inward = map_vector(to_pattern, map_vector(surface.to_tree, surface.facing * -side));
        let point = map_point(to_pattern, local) + inward * surface.clearance + unit_or(inward, BLACK) * 1e-4;
        (*response).material.diffuse = mix(material.diffuse, material.second_color, pattern_mix(kind, point));
    }
    if NOISE && material.bump_strength != 0.0 {
        let to_bumps = heap_affine(surface.part.z + 3u);
        let own = noise(map_point(to_bumps, local)).xyz;
        let slope = unit_or(pull_back(surface.to_tree, pull_back(to_bumps, own)), BLACK) * length(own);
        let normal = (*response).normal;
        (*response).normal = normalize(normal - across(slope, normal) * (material.bump_strength * side));
    }
}

// Returns the diffuse map's colour and alpha.
fn apply_maps(response: ptr<function, Response>, surface: Surface, footprint: mat2x3f) -> vec4f {
    var color = vec4f(1.0);
    let own = surface.mapping;
    for (var i = 0u; i < (*response).material.map_count; i++) {
        let address = (*response).material.maps + 3u * i;
        let header = heap(address);
        let u_row = heap_floats(address + 1u);
        let v_row = heap_floats(address + 2u);
        let mapping = Mapping(
            vec2f(dot(u_row.xyz, vec3f(own.uv, 1.0)), dot(v_row.xyz, vec3f(own.uv, 1.0))),
            own.u_gradient * u_row.x + own.v_gradient * u_row.y,
            own.u_gradient * v_row.x + own.v_gradient * v_row.y,
        );
        let wrap = vec2u(header.w, header.w >> 2u) & vec2u(3u);
        let image = Image(header.y, header.z, (header.w >> 4u) & 1u, wrap, has(header.w, MAP_NEAREST));
        let value = filtered(image, mapping, footprint);
        let strength = u_row.w;
        switch header.x {
            case SLOT_DIFFUSE: { color = value; }
            case SLOT_OPACITY: { (*response).coverage *= value.r; }
            case SLOT_TRANSMIT: { (*response).material.transmit *= value.r; }
            case SLOT_METALLIC_ROUGHNESS: {
                (*response).material.roughness *= value.g;
                (*response).material.metallic *= value.b;
            }
            case SLOT_EMISSION: { (*response).material.emission *= value.rgb; }
            case SLOT_SPECULAR: { (*response).material.specular *= value.rgb; }
            case SLOT_OCCLUSION: { (*response).exposure = mix(1.0, value.r, strength); }
            case SLOT_NORMAL, default: {
                let signed_strength = select(strength, -strength, surface.leaving);
                (*response).normal = tilt_normal((*response).normal, mapping, value.rgb * 2.0 - 1.0, signed_strength);
            }
        }
    }
    return color;
}

// The tangent frame follows the texture coordinates.
fn tilt_normal(normal: vec3f, mapping: Mapping, tilted: vec3f, strength: f32) -> vec3f {
    let right = unit_or(across(mapping.u_gradient, normal), BLACK);
    let down = unit_or(across(mapping.v_gradient, normal), BLACK);
    return normalize((right * tilted.x - down * tilted.y) * strength + normal * max(tilted.z, 1e-3));
}
