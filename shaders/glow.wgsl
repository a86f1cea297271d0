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
    // Where the sky is looked up, how blurred and up to what brightness, and the coefficient of
    // what is found.
    direction: vec3f,
    blur: f32,
    ceiling: f32,
    sky: vec3f,
    // The share of that which a traced ray brings, and the denoiser expects of it.
    guessed: f32,
    normal: vec3f,
    // ka. For a catcher, the coefficient of the background, where it shows that and not the sky.
    ambient: vec3f,
    // A bounced ray brings the sky's light from here.
    bounces: bool,
}

fn glow_of_miss(ray: Ray) -> Glow {
    let of_sky = select(ray.weight, BLACK, sees_background(ray));
    let ceiling = select(1e30, ceiling_of(ray.blur), depth_of(ray) > 1u);
    return Glow(GLOW_OF_MISS, ray.direction, select(ray.blur, 0.0, SKY_SHADOWS), ceiling, of_sky, 0.0, UP, ray.weight - of_sky, false);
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
        seen = glow.sky * (capped(sky(glow.direction, glow.blur), glow.ceiling) + select(BLACK, frame.ambient, is_surface));
    }
    if glow.kind == GLOW_OF_MISS {
        state.color += seen;
    }
    if glow.kind >= GLOW_OF_SURFACE {
        add_ambient_light(glow, seen);
    }
}

// `seen` is a rough reflection that is not traced, or what a catcher shows where nothing shades it.
fn add_ambient_light(glow: Glow, seen: vec3f) {
    let is_ground = CATCHERS & (glow.kind == GLOW_OF_CATCHER);
    let mean = skylight(glow.normal);
    let share = sky_share(glow.bounces);
    let open = select(BLACK, frame.ambient, SKY_SHADOWS & has(rules().flags, FRAME_OPEN_AMBIENT));
    let surroundings = frame.ambient - open + mean * share;
    // Under a sky that casts shadows, the occlusion ray brings the light of its own direction.
    var surplus = BLACK;
    if SKY_SHADOWS {
        let direction = occlusion_direction(lit_point(), sample_pair(lit_point().path, FOR_OCCLUSION));
        surplus = (capped(sky(direction, 0.0), ceiling_of(1.0)) - mean) * share;
    }
    var coefficient = glow.ambient;
    var mirrored = select(seen, seen * (1.0 - glow.guessed), DENOISE);
    if is_ground {
        // With this coefficient all the diffuse light, if none is blocked, adds up to the backdrop.
        let color = select(seen, glow.sky + glow.ambient, state.gathers_clear != 0u);
        let unshadowed = unshadowed_light(glow.normal, open + surroundings + surplus);
        coefficient = select(BLACK, color / max(unshadowed, vec3f(1e-30)), unshadowed > BLACK);
        mirrored = BLACK;
        set_lit_diffuse(coefficient);
        gather(select(color, BLACK, unshadowed > BLACK));
    }
    if SKY_SHADOWS {
        gather(coefficient * open);
    }
    let expected = coefficient * surroundings + mirrored;
    let unblocked = expected + coefficient * surplus;
    let reach = select(frame.occlusion, frame.catcher_occlusion, is_ground);
    let takes_ray = OCCLUSION & (reach > 0.0) & any(expected != BLACK);
    if DENOISE && !has(lit_point().model, LIT_NOISE) {
        let of_rays = seen * glow.guessed + coefficient * mean * (rules().sky_light - share);
        add_expected(TERM_INDIRECT, of_rays + select(BLACK, select(expected, unblocked, is_ground), takes_ray));
    }
    if !takes_ray {
        gather(expected);
    }
    if OCCLUSION {
        let boost = boost_of(lit_point(), largest(coefficient + mirrored), FOR_OCCLUSION);
        set_lit_ambient(Ambient(unblocked * boost, select(0.0, reach, takes_ray & (boost > 0.0))));
    }
}

// All the diffuse light at the lit point, if nothing blocks any. It has the same samples of the sky
// as the shadow rays, so that open ground has no noise.
fn unshadowed_light(normal: vec3f, ambient: vec3f) -> vec3f {
    let point = lit_point().start.point;
    var pair = vec2f(0.5);
    if SKY_SHADOWS {
        pair = sample_pair(lit_point().path, FOR_LIGHTS + rules().lamp_count - 1u);
    }
    var sum = ambient;
    for (var i = 0u; i < rules().lamp_count; i++) {
        let lamp = load_lamp(i);
        let light = arrive_from(lamp, lamp.position, point, pair);
        sum += light.color * max(dot(normal, light.direction), 0.0);
    }
    steps -= i32(rules().lamp_count);
    return sum;
}
