// The terms of a classic finish. `src/gpu/pack/classic.rs` has its record.

struct Classic {
    emission: vec3f,
    // CLASSIC_ bits.
    flags: u32,
    ambient: vec3f,
    diffuse: f32,
    reflection: vec3f,
    falloff: f32,
    grazing: vec3f,
    reflect_metallic: f32,
    // Its strength and its exponent.
    outline: vec2f,
    // f and t.
    clear: vec2f,
}

fn is_classic(flags: u32) -> bool {
    return CLASSIC & ((flags & 7u) == SHADING_CLASSIC);
}

fn classic_address(finish: u32) -> u32 {
    return load_material_head(finish).maps - CLASSIC_CELLS_BACK;
}

fn load_classic(finish: u32) -> Classic {
    let address = classic_address(finish);
    let first = heap(address);
    let second = heap_floats(address + 1u);
    let last = heap_floats(address + 4u);
    var own = Classic(xyz(first), first.w, second.xyz, second.w, BLACK, 1.0, BLACK, 0.0, last.xy, last.zw);
    if CLASSIC_MIRRORS {
        let head_on = heap_floats(address + 2u);
        let grazing = heap_floats(address + 3u);
        own.reflection = head_on.xyz;
        own.falloff = head_on.w;
        own.grazing = grazing.xyz;
        own.reflect_metallic = grazing.w;
    }
    return own;
}

// `specular` is the surface colour C, and `sharpness` the number of the finish.
fn classic_terms(material: Material, response: Response, n_v: f32) -> Terms {
    let own = load_classic(response.finish);
    let color = material.diffuse;
    let clear = clear_shares(own, response);
    let filtered = clear.x * select(1.0, largest(color), has(own.flags, CLASSIC_DIMS_BY_PEAK));
    let body = color * max(1.0 - filtered - clear.y, 0.0);
    var outlined = body;
    if OUTLINES {
        outlined *= 1.0 - own.outline.x * power(1.0 - n_v * n_v, own.outline.y);
    }
    let reflection = classic_reflection(own, material, n_v);
    let refracts = REFRACTION & !has(material.head.flags, MATERIAL_THIN);
    return Terms(
        material.emission + body * own.emission,
        outlined * own.ambient,
        outlined * own.diffuse,
        color,
        WHITE,
        f32(response.finish),
        reflection,
        BLACK,
        select(BLACK, classic_tint(color, clear) * unreflected_share(own, reflection), refracts),
        WHITE,
    );
}

// f and t at the point.
fn clear_shares(own: Classic, response: Response) -> vec2f {
    let alpha = select(1.0, response.color.a, has(own.flags, CLASSIC_BLEND));
    return (own.clear + response.clear) * alpha + vec2f(0.0, 1.0 - alpha);
}

// `f C + t`.
fn classic_tint(color: vec3f, clear: vec2f) -> vec3f {
    return max(color * clear.x + clear.y, BLACK);
}

fn unreflected_share(own: Classic, reflection: vec3f) -> vec3f {
    return select(WHITE, max(1.0 - reflection, BLACK), CLASSIC_MIRRORS & has(own.flags, CLASSIC_CONSERVES));
}

// R.
fn classic_reflection(own: Classic, material: Material, cosine: f32) -> vec3f {
    if !CLASSIC_MIRRORS {
        return BLACK;
    }
    let n_v = min(abs(cosine), 1.0);
    var share = power(1.0 - n_v, own.falloff);
    if has(own.flags, CLASSIC_FRESNEL) {
        let iors = vec2f(1.0, material.ior);
        let cos_out = bend(vec3f(sqrt(1.0 - n_v * n_v), -n_v, 0.0), UP, iors).w;
        share = select(1.0, reflectance(FRESNEL_EXACT, iors, n_v, cos_out), cos_out > 0.0);
    }
    return mix(own.reflection, own.grazing, share) * metal_tint(own.reflect_metallic, material.diffuse, n_v);
}

// What a lamp adds, where n.l is above 0.
struct Lighted {
    // Times the light that arrives.
    shaded: vec3f,
    // In full, if any arrives.
    glint: vec3f,
}

fn classic_light(lit: Lit, lamp: Lamp, light: Arrival) -> Lighted {
    let address = classic_address(u32(lit.sharpness));
    let lobes = heap_floats(address + 5u);
    let rest = heap(address + 6u);
    let n_l = dot(lit.normal, light.direction);
    let n_h = saturate(dot(lit.normal, unit_or(lit.view + light.direction, BLACK)));
    let r_v = dot(2.0 * n_l * lit.normal - light.direction, lit.view);
    let fraction = n_h / max(lobes.y * (1.0 - n_h) + n_h, 1e-30);
    let blinn = select(lobe(n_h, lobes.y), fraction, has(rest.z, CLASSIC_FAST_BLINN));
    let strength = select(lobes.x * blinn + lobes.z * lobe(r_v, lobes.w), 0.0, is_matte(lamp));
    let shine = lit.weight * strength * metal_tint(bitcast<f32>(rest.y), lit.specular, n_l);
    let diffuse = lit.diffuse * power(n_l, bitcast<f32>(rest.x));
    let is_full = GLINTS & has(rest.z, CLASSIC_FULL_HIGHLIGHTS | CLASSIC_SURFACE_HIGHLIGHTS);
    let shown = select(lamp.color, lit.specular, has(rest.z, CLASSIC_SURFACE_HIGHLIGHTS));
    return Lighted(diffuse + select(shine, BLACK, is_full), select(BLACK, shine * shown, is_full));
}

// M: towards C head on, and white at a glance.
fn metal_tint(metallic: f32, color: vec3f, cosine: f32) -> vec3f {
    if !METAL_TINTS {
        return WHITE;
    }
    let slant = acos(saturate(cosine)) / (PI / 2.0);
    let glancing = saturate(0.014567 / square(slant - 1.12) - 0.011613);
    return mix(WHITE, color, metallic * (1.0 - glancing));
}
