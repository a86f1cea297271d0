// The light that lamps send to the lit point, one shadow ray at a time.

// Keeps a pinpoint highlight on a polished surface from sparkling as samples hit or miss it.
const BRIGHTEST_HIGHLIGHT = 12.0;
// Shadow rays go this share of the way to a lamp, so that a surface which it lies on, such as
// a ceiling or its own bulb, does not block it.
const SHORT_OF_LAMP = 1.0 - 1.0 / 4096.0;
// Marks a lit point that has had all its light.
const ALL_GATHERED = 0xffffffffu;

// A lamp as seen from a point.
struct Arrival {
    // l, of unit length.
    direction: vec3f,
    distance: f32,
    // I, after falloff, range and the spot's cone.
    color: vec3f,
    // The sine of half the angle that a ball or a sun fills.
    size: f32,
}

// `position` is the place on the lamp that shines.
fn arrive(lamp: Lamp, position: vec3f, point: vec3f) -> Arrival {
    if has(lamp.flags, LAMP_SUN) {
        let reach = select(FAR, clamp(lamp.shadow_start - dot(lamp.position, point), 0.0, FAR), LAMP_OPTIONS);
        return Arrival(lamp.position, reach, lamp.color, select(0.0, lamp.radius, SOFT_LIGHTS));
    }
    let distance = max(length(position - point), 1e-12);
    let direction = (position - point) / distance;
    var color = lamp.color / select(1.0, distance * distance, has(lamp.flags, LAMP_INVERSE_SQUARE));
    if RANGES {
        color *= 1.0 - square(square(min(distance * lamp.inverse_range, 1.0)));
    }
    if LAMP_OPTIONS {
        let law = lamp.attenuation;
        color /= max(law.x + law.y * distance + select(0.0, wide_power(law.z * distance, law.w), law.z > 0.0), 1e-12);
    }
    if SPOTS {
        color *= left_in_beam(lamp, direction);
    }
    return Arrival(direction, distance, color, select(0.0, min(lamp.radius / distance, 1.0), SOFT_LIGHTS));
}

// The share of a spot's light that goes out against `toward`.
fn left_in_beam(lamp: Lamp, toward: vec3f) -> f32 {
    let cosine = -dot(toward, lamp.spot_axis);
    let t = saturate(lamp.spot_offset + cosine * lamp.spot_scale);
    if !LAMP_OPTIONS {
        return t * t;
    }
    let angle = angle_of(length(cross(toward, lamp.spot_axis)), cosine);
    let curved = t * t * select(1.0, 3.0 - 2.0 * t, has(lamp.flags, LAMP_SMOOTH_EDGE));
    let share = select(curved, saturate(lamp.spot_offset + angle * lamp.spot_scale), has(lamp.flags, LAMP_LINEAR_EDGE));
    return share * select(1.0, lobe(cosine, lamp.spot_exponent), lamp.spot_exponent > 0.0);
}

fn is_matte(lamp: Lamp) -> bool {
    return LAMP_OPTIONS & has(lamp.flags, LAMP_MATTE);
}

fn gather(light: vec3f) {
    if CATCHERS && state.gathers_clear != 0u {
        state.clear += (light.r + light.g + light.b) / 3.0;
    } else {
        state.color += light;
    }
}

fn lights_remain() -> bool {
    return state.next_light < rules().lamp_count + u32(OCCLUSION);
}

// Takes the lit point's next lamp, or last its ambient light, and starts the shadow ray for it
// if one is needed.
fn begin_next_light() {
    let lit = lit_point();
    let number = state.next_light;
    state.next_light++;
    let ambient = OCCLUSION & (number == rules().lamp_count);
    var pair = vec2f(0.5);
    if SOFT_LIGHTS || OCCLUSION {
        pair = sample_pair(lit.path, select(FOR_LIGHTS + number, FOR_OCCLUSION, ambient));
    }
    var origin: vec3f;
    var direction: vec3f;
    var reach: f32;
    var needed: bool;
    var unblocked: vec3f;
    var glint = BLACK;
    if OCCLUSION && ambient {
        direction = kept_on_side(above_disc(lit.normal, on_disc(pair)), lit.facing);
        origin = shadow_origin(lit, direction);
        reach = frame.occlusion;
        unblocked = lit_ambient().light;
        needed = lit_ambient().may_be_occluded != 0u;
        state.counts.occlusion += u32(needed);
    } else {
        let lamp = load_lamp(number);
        var chosen = lamp.position;
        if SOFT_LIGHTS {
            let snapped = (floor(pair * lamp.grid) + 0.5) / max(lamp.grid, vec2f(1.0));
            let on = select(pair, snapped, LAMP_OPTIONS & (lamp.grid.x > 0.0)) - 0.5;
            chosen += lamp.first_edge * on.x + lamp.second_edge * on.y;
        }
        let centered = (CATCHERS & has(lit.model, LIT_CENTERED)) | (LAMP_OPTIONS & has(lamp.flags, LAMP_CENTERED));
        let light = arrive(lamp, select(chosen, lamp.position, centered), lit.start.point);
        let faces = (dot(lit.normal, light.direction) > 0.0) | (LAYERED && layers_face(light.direction));
        let shines = faces & any(light.color != BLACK);
        var share = select(reflected_share(lit, light), matte_share(lit, light.direction), is_matte(lamp));
        if CLASSIC && is_classic(lit.model) {
            let lighted = classic_light(lit, lamp, light);
            share = lighted.shaded;
            glint = select(BLACK, lighted.glint, shines);
        }
        unblocked = select(BLACK, light.color * share, shines);
        needed = shines & has(lamp.flags, LAMP_SHADOWS);
        state.counts.shadow += u32(needed);
        if !needed {
            gather(with_glint(unblocked, glint));
        }

        origin = shadow_origin(lit, light.direction);
        direction = light.direction;
        reach = light.distance;
        let placed = !has(lamp.flags, LAMP_SUN);
        if (VERTEX_NORMALS || SOFT_LIGHTS) && placed {
            direction = unit_or(chosen - origin, direction);
            reach = length(chosen - origin);
        }
        reach *= SHORT_OF_LAMP;
        if SOFT_LIGHTS && light.size > 0.0 {
            let sideways = on_disc(pair) * light.size;
            let depth = sqrt(max(square(light.size) - dot(sideways, sideways), 0.0));
            // To the ball's near side. Inside the ball, nothing is in the way.
            reach *= select(1.0, sqrt(max(1.0 - dot(sideways, sideways), 0.0)) - depth, placed);
            direction = above_disc(direction, sideways);
        }
    }
    if needed {
        set_shadow(Shadow(select(with_glint(unblocked, glint), unblocked, FILTERS), lit.media));
        if GLINTS && FILTERS {
            state.glint = glint;
        }
        // A shading normal may face a light that the true surface turns from.
        let departed = select(MISSED, lit.start.departed, dot(direction, lit.facing) > 0.0);
        var start = Start(origin, departed);
        if TRANSLUCENCY && is_backlit(direction) {
            set_shadow(Shadow(unblocked, layered().media_beyond));
            start = layered().beyond;
        }
        set_route(TASK_SHADOW, Route(start, direction, reach));
    }
}

fn with_glint(light: vec3f, glint: vec3f) -> vec3f {
    return select(light, light + glint, GLINTS);
}

// Rays that graze a smooth mesh start from the curved surface that its normals describe.
fn shadow_origin(lit: Lit, toward: vec3f) -> vec3f {
    if !VERTEX_NORMALS {
        return lit.start.point;
    }
    return lit.start.point + lit.bulge * (1.0 - smoothstep(0.2, 0.5, dot(lit.facing, toward)));
}

// `kd n.l`, or for a lamp behind a translucent surface what comes through.
fn matte_share(lit: Lit, toward: vec3f) -> vec3f {
    let n_l = dot(lit.normal, toward);
    return select(lit.diffuse * n_l, -n_l * layered().through * lit.weight, LAYERED & (n_l < 0.0));
}

// `kd n.l + ks highlight`, where n.l is above 0.
fn reflected_share(lit: Lit, light: Arrival) -> vec3f {
    if LAYERED && has(lit.model, LIT_LAYERED) {
        return layered_share(lit, light);
    }
    let model = lit.model & 7u;
    let n_l = dot(lit.normal, light.direction);
    let halfway = unit_or(lit.view + light.direction, BLACK);
    if PHYSICAL && model == SHADING_PHYSICAL {
        return lit.diffuse * n_l + lit.weight * microfacet(lit, light, halfway, max(n_l, 1e-6));
    }
    let mirrored = 2.0 * n_l * lit.normal - light.direction;
    let cosine = select(dot(lit.normal, halfway), dot(mirrored, lit.view), model == SHADING_PHONG);
    return lit.diffuse * n_l + lit.specular * lobe(cosine, lit.sharpness);
}

// GGX with height-correlated masking and Schlick's Fresnel term, times pi n.l.
fn microfacet(lit: Lit, light: Arrival, halfway: vec3f, n_l: f32) -> vec3f {
    let spread = square(square(max(lit.sharpness, 0.06))) + square(light.size / 4.0);
    let n_v = max(dot(lit.normal, lit.view), 1e-3);
    // The cross product gives 1 - (n.h)^2 without cancellation.
    let off_axis = cross(lit.normal, halfway);
    let density = spread / max(square(dot(off_axis, off_axis) + square(dot(lit.normal, halfway)) * spread), 1e-20);
    let masked = sqrt(vec2f(n_v * n_v, n_l * n_l) * (1.0 - spread) + spread);
    let visibility = 0.5 / dot(vec2f(n_l, n_v), masked);
    let fresnel = mix(lit.specular, select(WHITE, lit.grazing, TINTED_GRAZING), fifth_power(max(1.0 - dot(lit.view, halfway), 0.0)));
    return min(fresnel * (density * visibility * n_l), vec3f(BRIGHTEST_HIGHLIGHT));
}
