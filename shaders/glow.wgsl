// The light that comes from the sky and the ambient term, not from lamps.
//
// A look-up in a panorama takes many registers. So these terms come last, when the rest of the hit
// is done with, and misses, catchers and surfaces share one look-up along a direction.

// What a ray has met.
const GLOW_NONE = 0u;
const GLOW_OF_MISS = 1u;
const GLOW_OF_SURFACE = 2u;
const GLOW_OF_CATCHER = 3u;

// Its coefficients include the weight of the ray, and the share that an occlusion map leaves.
struct Glow {
    kind: u32,
    // Where the sky is looked up and how blurred, and the coefficient of what is found.
    direction: vec3f,
    blur: f32,
    sky: vec3f,
    normal: vec3f,
    // ka. For a catcher, the coefficient of the background, where it shows that and not the sky.
    ambient: vec3f,
}

fn glow_of_miss(ray: Ray) -> Glow {
    let of_sky = select(ray.weight, BLACK, sees_background(ray));
    return Glow(GLOW_OF_MISS, ray.direction, ray.blur, of_sky, UP, ray.weight - of_sky);
}

fn glow_of_catcher(ray: Ray, normal: vec3f) -> Glow {
    var glow = glow_of_miss(ray);
    glow.kind = GLOW_OF_CATCHER;
    glow.normal = normal;
    return glow;
}

fn add_glow(glow: Glow) {
    let is_surface = glow.kind == GLOW_OF_SURFACE;
    var seen = select(glow.ambient * frame.background, BLACK, is_surface);
    if any(glow.sky != BLACK) {
        seen = glow.sky * (sky(glow.direction, glow.blur) + select(BLACK, frame.ambient, is_surface));
    }
    if glow.kind == GLOW_OF_MISS {
        state.color += seen;
    }
    if glow.kind < GLOW_OF_SURFACE {
        return;
    }
    let surroundings = ambient_light(glow.normal);
    var ambient = glow.ambient * surroundings + seen;
    var may_be_occluded = any(ambient != BLACK);
    if CATCHERS && !is_surface {
        // The coefficients with which all the diffuse light, if none is blocked, adds up to the backdrop.
        let color = select(seen, glow.sky + glow.ambient, state.gathers_clear != 0u);
        let unshadowed = unshadowed_light(glow.normal, surroundings);
        let diffuse = select(BLACK, color / max(unshadowed, vec3f(1e-30)), unshadowed > BLACK);
        set_lit_diffuse(diffuse);
        gather(select(color, BLACK, unshadowed > BLACK));
        ambient = diffuse * surroundings;
        may_be_occluded = any(surroundings != BLACK);
    }
    if OCCLUSION {
        set_lit_ambient(Ambient(ambient, u32(may_be_occluded)));
    } else {
        gather(ambient);
    }
}

// All the diffuse light at the lit point, if nothing blocks any.
fn unshadowed_light(normal: vec3f, ambient: vec3f) -> vec3f {
    let point = lit_point().start.point;
    var sum = ambient;
    for (var i = 0u; i < rules().lamp_count; i++) {
        let lamp = load_lamp(i);
        let light = arrive(lamp, lamp.position, point);
        sum += light.color * max(dot(normal, light.direction), 0.0);
    }
    steps -= i32(rules().lamp_count);
    return sum;
}
