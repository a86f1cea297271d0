// The store in private memory: for software drivers, which read buffers lane by lane, and for the
// kernel that saves its place. `src/gpu/shader/variant.rs` bounds the stacks.

// A ray in few words, since WGSL clears the whole stack for every invocation.
struct Waiting {
    origin: vec3f,
    lineage: u32,
    direction: vec3f,
    width: f32,
    weight: vec3f,
    blur: f32,
    // With MANY_MEDIA, the numbers are in `media_stack` instead.
    media: u32,
    lead_in: f32,
}

struct Saved {
    state: State,
    ray: Ray,
    lit: Lit,
    shadow: Shadow,
    ambient: Ambient,
    noisy: array<vec4f, NOISY_CELLS>,
    layered: Layered,
    walk_stack: array<vec2u, WALK_STACK>,
    ray_stack: array<Waiting, RAY_STACK>,
    media_stack: array<vec4u, MEDIA_STACK>,
}

@group(1) @binding(1) var<storage, read_write> saved: array<Saved>;

// FXC cannot write by a run-time index into an array that is inside a private struct.
var<private> stacked_siblings: array<u32, WALK_STACK>;
var<private> stacked_queues: array<u32, WALK_STACK>;
var<private> ray_stack: array<Waiting, RAY_STACK>;
var<private> media_stack: array<vec4u, MEDIA_STACK>;
// The next ray is held apart from the stack, which scenes without branching never touch.
var<private> held_ray: Ray;
var<private> holds_ray: bool;
var<private> held_lit: Lit;
var<private> held_ambient: Ambient;
var<private> held_layered: Layered;
var<private> held_shadow: Shadow;
var<private> held_noisy: array<vec4f, NOISY_CELLS>;
var<private> held_sampler: Sampler;
var<private> held_rules: Rules;

// The rules are read once: inside a branch or a loop, lavapipe would read them lane by lane.
fn open_store(invocation: u32) {
    held_rules = frame.rules;
}

fn rules() -> Rules {
    return held_rules;
}

fn has_overflowed() -> bool {
    return false;
}

fn check_walk_stack() {}

fn write_walk_stack(level: u32, entry: vec2u) {
    stacked_siblings[level] = entry.x;
    stacked_queues[level] = entry.y;
}

fn read_walk_stack(level: u32) -> vec2u {
    return vec2u(stacked_siblings[level], stacked_queues[level]);
}

fn set_lit(lit: Lit) {
    held_lit = lit;
}

fn set_lit_diffuse(diffuse: vec3f) {
    held_lit.diffuse = diffuse;
}

fn set_lit_ambient(ambient: Ambient) {
    held_ambient = ambient;
}

fn lit_ambient() -> Ambient {
    return held_ambient;
}

fn lit_point() -> Lit {
    return held_lit;
}

fn set_layered(own: Layered) {
    held_layered = own;
}

fn layered() -> Layered {
    return held_layered;
}

fn set_shadow(own: Shadow) {
    held_shadow = own;
}

fn shadow() -> Shadow {
    return held_shadow;
}

fn set_sampler(own: Sampler) {
    held_sampler = own;
}

fn own_sampler() -> Sampler {
    return held_sampler;
}

fn noisy_cell(cell: u32) -> vec4f {
    return held_noisy[cell];
}

fn set_noisy_cell(cell: u32, value: vec4f) {
    held_noisy[cell] = value;
}

// The route and its walk stay in `state` from one pass of the loops to the next, so a walk can be
// paused. Mesa 22 needs that as well: a value that a loop sets and does not carry is overwritten
// for lanes that have left the loop.
const HOLDS_WALK = true;

fn set_route(task: u32, route: Route) {
    state.task = task;
    state.route = route;
}

fn recall_route() {}

fn next_ray() -> Ray {
    return held_ray;
}

// Makes this the next ray. `may_displace` is false where the hit has spawned none before it.
fn push_ray(ray: Ray, may_displace: bool) {
    if may_displace && holds_ray {
        let held = held_ray;
        let media = pack_media(held.media);
        ray_stack[state.ray_count - 1u] = Waiting(held.start.point, held.lineage, held.direction, held.width, held.weight, held.blur, media, held.lead_in);
        if MANY_MEDIA {
            media_stack[state.ray_count - 1u] = held.media;
        }
    }
    held_ray = ray;
    holds_ray = true;
    state.ray_count++;
}

// `next_ray` is undefined from here until `settle_rays`.
fn take_ray() -> Ray {
    holds_ray = false;
    state.ray_count--;
    return held_ray;
}

fn settle_rays() {
    if BRANCHES && !holds_ray & (state.ray_count > 0u) {
        let ray = ray_stack[state.ray_count - 1u];
        var media = unpack_media(ray.media);
        if MANY_MEDIA {
            media = media_stack[state.ray_count - 1u];
        }
        held_ray = Ray(Start(ray.origin, MISSED), ray.direction, ray.lineage, ray.weight, ray.width, media, ray.blur, ray.lead_in);
    }
}

fn save(slot: u32) {
    saved[slot].state = state;
    saved[slot].ray = held_ray;
    saved[slot].lit = held_lit;
    saved[slot].shadow = held_shadow;
    saved[slot].ambient = held_ambient;
    if DENOISE {
        saved[slot].noisy = held_noisy;
    }
    if LAYERED {
        saved[slot].layered = held_layered;
    }
    for (var i = 0u; i < state.walk.height; i++) {
        saved[slot].walk_stack[i] = read_walk_stack(i);
    }
    for (var i = 0u; i + 1u < state.ray_count; i++) {
        saved[slot].ray_stack[i] = ray_stack[i];
        if MANY_MEDIA {
            saved[slot].media_stack[i] = media_stack[i];
        }
    }
}

fn save_as_done(slot: u32) {
    saved[slot].state.task = TASK_DONE;
}

fn restore(slot: u32) {
    state = saved[slot].state;
    held_ray = saved[slot].ray;
    held_lit = saved[slot].lit;
    held_shadow = saved[slot].shadow;
    held_ambient = saved[slot].ambient;
    if DENOISE {
        held_noisy = saved[slot].noisy;
    }
    if LAYERED {
        held_layered = saved[slot].layered;
    }
    for (var i = 0u; i < min(state.walk.height, WALK_STACK); i++) {
        write_walk_stack(i, saved[slot].walk_stack[i]);
    }
    for (var i = 0u; i + 1u < min(state.ray_count, RAY_STACK + 1u); i++) {
        ray_stack[i] = saved[slot].ray_stack[i];
        if MANY_MEDIA {
            media_stack[i] = saved[slot].media_stack[i];
        }
    }
}
