// The light that a lamp sends to a point, and the share of it that goes on to the eye.

// Keeps a pinpoint highlight on a polished surface from sparkling as samples hit or miss it.
const BRIGHTEST_HIGHLIGHT = 12.0;

// A lamp as seen from a point.
struct Arrival {
    // l, of unit length.
    direction: vec3f,
    distance: f32,
    // I, after falloff, range and the spot's cone.
    color: vec3f,
    // The sine of half the angle that a ball or a sun fills.
    size: f32,
    // Of a sample of the sky.
    faintness: f32,
}

// `position` is the place on the lamp that shines.
fn arrive(lamp: Lamp, position: vec3f, point: vec3f) -> Arrival {
    if has(lamp.flags, LAMP_SUN) {
        let reach = select(FAR, clamp(lamp.shadow_start - dot(lamp.position, point), 0.0, FAR), LAMP_OPTIONS);
        return Arrival(lamp.position, reach, lamp.color, select(0.0, lamp.radius, SOFT_LIGHTS), 0.0);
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
    return Arrival(direction, distance, color, select(0.0, min(lamp.radius / distance, 1.0), SOFT_LIGHTS), 0.0);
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
    return min(fresnel * (density * visibility * n_l * unseen(light.faintness, spread)), vec3f(BRIGHTEST_HIGHLIGHT));
}
