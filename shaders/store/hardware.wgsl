// The store for a hardware GPU, which hides the wait for memory by running many lanes in turn, and
// has room for more of them the fewer registers each takes.
//
// The walk's stack is in workgroup memory. The lit point and the rays, which no walk reads, are in
// a buffer, where unlike private memory nothing is cleared. Both stacks may be shorter than the
// worst case: a sample that overflows one gives up, and the resumable kernel traces it.

// A lane's cells are WORKGROUP_SIZE apart, so that a workgroup reads and writes whole lines.
// It has LIT_CELLS for the lit point and its shadow ray, and then RAY_CELLS for each ray.
@group(1) @binding(1) var<storage, read_write> parked: array<vec4u>;

var<workgroup> walk_stack: array<array<vec2u, WORKGROUP_SIZE>, WALK_STACK>;

// The lane's first cell.
var<private> parking: u32;

// Far below the steps that a sample can overdraw.
const OVERFLOWED = -0x40000000;

fn open_store(invocation: u32) {
    let lane = invocation % WORKGROUP_SIZE;
    parking = (invocation - lane) * (LIT_CELLS + RAY_STACK * RAY_CELLS) + lane;
}

// Read where they are used, since some GPUs keep even what all lanes share in each lane's registers.
fn rules() -> Rules {
    return frame.rules;
}

fn has_overflowed() -> bool {
    return steps <= OVERFLOWED;
}

// The level above the top must be there too, since it is written whether or not it will be kept.
fn check_walk_stack() {
    if SHORT_WALK_STACK {
        steps = select(steps, OVERFLOWED, state.walk.height >= WALK_STACK);
    }
}

fn write_walk_stack(level: u32, entry: vec2u) {
    walk_stack[level][parking % WORKGROUP_SIZE] = entry;
}

fn read_walk_stack(level: u32) -> vec2u {
    return walk_stack[level][parking % WORKGROUP_SIZE];
}

fn park(cell: u32, vector: vec3f, word: u32) {
    park_words(cell, vec4u(bitcast<vec3u>(vector), word));
}

fn park_words(cell: u32, words: vec4u) {
    parked[parking + cell * WORKGROUP_SIZE] = words;
}

fn fetch(cell: u32) -> vec4u {
    return parked[parking + cell * WORKGROUP_SIZE];
}

fn set_lit(lit: Lit) {
    park(0u, lit.start.point, lit.start.departed);
    park(1u, lit.normal, bitcast<u32>(lit.sharpness));
    park(2u, lit.view, lit.model);
    set_lit_diffuse(lit.diffuse);
    park(4u, lit.specular, lit.path);
    park(5u, lit.facing, bitcast<u32>(lit.least_roughness));
    if PHYSICAL || CLASSIC {
        park(6u, lit.weight, 0u);
    }
    if TINTED_GRAZING {
        park(14u, lit.grazing, 0u);
    }
    if VERTEX_NORMALS {
        park(8u, lit.bulge, 0u);
    }
    if REFRACTION {
        park_words(9u, lit.media);
    }
}

fn set_lit_diffuse(diffuse: vec3f) {
    park(3u, diffuse, 0u);
}

fn set_lit_ambient(ambient: Ambient) {
    park(7u, ambient.light, bitcast<u32>(ambient.reach));
}

fn lit_ambient() -> Ambient {
    return Ambient(xyz(fetch(7u)), w(fetch(7u)));
}

// Compilers drop the reads of what is not used.
fn lit_point() -> Lit {
    return Lit(
        Start(xyz(fetch(0u)), fetch(0u).w), xyz(fetch(1u)), w(fetch(1u)), xyz(fetch(2u)), fetch(2u).w,
        xyz(fetch(3u)), fetch(4u).w, xyz(fetch(4u)), xyz(fetch(14u)), xyz(fetch(6u)), xyz(fetch(5u)), w(fetch(5u)), xyz(fetch(8u)),
        select(vec4u(0u), fetch(9u), REFRACTION),
    );
}

fn set_layered(own: Layered) {
    park(FIRST_LAYERED_CELL, own.diffuse, bitcast<u32>(own.coat_roughness));
    if COAT {
        park(FIRST_LAYERED_CELL + 1u, own.coat_normal, bitcast<u32>(own.coat));
    }
    if SHEEN {
        park(FIRST_LAYERED_CELL + 2u, own.sheen, bitcast<u32>(own.sheen_roughness));
    }
    if ANISOTROPY {
        park(FIRST_LAYERED_CELL + 3u, own.grain, 0u);
    }
    if TRANSLUCENCY {
        park(FIRST_LAYERED_CELL + 4u, own.through, 0u);
        park(FIRST_LAYERED_CELL + 5u, own.beyond.point, own.beyond.departed);
        park_words(FIRST_LAYERED_CELL + 6u, own.media_beyond);
    }
    if REFRACTION && (REFLECTANCE || IRIDESCENCE) {
        park(FIRST_LAYERED_CELL + 7u, own.glass_offset, 0u);
        park(FIRST_LAYERED_CELL + 8u, own.glass_slope, 0u);
    }
}

fn layered_cell(number: u32, is_used: bool) -> vec4u {
    return select(vec4u(0u), fetch(FIRST_LAYERED_CELL + number), is_used);
}

fn layered() -> Layered {
    if !LAYERED {
        return Layered();
    }
    let base = layered_cell(0u, true);
    let coat = layered_cell(1u, COAT);
    let sheen = layered_cell(2u, SHEEN);
    let beyond = layered_cell(5u, TRANSLUCENCY);
    let tints_glass = REFRACTION & (REFLECTANCE | IRIDESCENCE);
    return Layered(
        xyz(coat), w(coat), xyz(sheen), w(sheen), xyz(base), w(base), xyz(layered_cell(3u, ANISOTROPY)),
        xyz(layered_cell(4u, TRANSLUCENCY)), Start(xyz(beyond), beyond.w), layered_cell(6u, TRANSLUCENCY),
        xyz(layered_cell(7u, tints_glass)), xyz(layered_cell(8u, tints_glass)),
    );
}

fn set_shadow(own: Shadow) {
    park(10u, own.light, own.term);
    if REFRACTION {
        park_words(11u, own.media);
    }
}

fn shadow() -> Shadow {
    return Shadow(xyz(fetch(10u)), fetch(10u).w, select(vec4u(0u), fetch(11u), REFRACTION));
}

// The denoiser's sampler is parked too, or compilers would work out much from it ahead of the loop,
// and keep that in registers.
const SAMPLER_CELL = LIT_CELLS - NOISY_CELLS - 1u;

var<private> held_sampler: Sampler;

fn set_sampler(own: Sampler) {
    held_sampler = own;
    if DENOISE {
        park_words(SAMPLER_CELL, vec4u(own.pixel, own.seed, own.index, own.frame_seed));
    }
}

fn own_sampler() -> Sampler {
    if !DENOISE {
        return held_sampler;
    }
    let words = fetch(SAMPLER_CELL);
    return Sampler(words.x, words.y, words.z, words.w);
}

fn noisy_cell(cell: u32) -> vec4f {
    return bitcast<vec4f>(fetch(LIT_CELLS - NOISY_CELLS + cell));
}

fn set_noisy_cell(cell: u32, value: vec4f) {
    park_words(LIT_CELLS - NOISY_CELLS + cell, bitcast<vec4u>(value));
}

// The route and its walk last for one pass of the loop, and take no registers outside it.
// llvmpipe through OpenGL would lose them, as `private.wgsl` says.
override HOLDS_WALK = ONE_WALK_A_ROUND;

fn set_route(task: u32, route: Route) {
    state.task = task;
    state.route = route;
    if FILTERS && task == TASK_SHADOW {
        park(12u, route.start.point, route.start.departed);
        park(13u, route.direction, bitcast<u32>(route.reach));
    }
}

// Brings the route back: a shadow ray's from its own cells, and another's from those of the ray.
fn recall_route() {
    let is_shadow = FILTERS & (state.task == TASK_SHADOW);
    let cell = select(ray_cell(state.ray_count - 1u), 12u, is_shadow);
    let start = fetch(cell);
    let direction = fetch(cell + 1u);
    state.route = Route(Start(xyz(start), start.w), xyz(direction), select(FAR, w(direction), is_shadow));
}

fn ray_cell(level: u32) -> u32 {
    return LIT_CELLS + select(0u, min(level, RAY_STACK - 1u), BRANCHES) * RAY_CELLS;
}

fn next_ray() -> Ray {
    let cell = ray_cell(state.ray_count - 1u);
    let start = fetch(cell);
    let direction = fetch(cell + 1u);
    let weight = fetch(cell + 2u);
    let rest = fetch(cell + 3u);
    var media = select(vec4u(0u), unpack_media(rest.y), REFRACTION);
    if MANY_MEDIA {
        media = fetch(cell + 4u);
    }
    return Ray(Start(xyz(start), start.w), xyz(direction), direction.w, xyz(weight), w(weight), media, bitcast<f32>(rest.x), bitcast<f32>(rest.z));
}

fn push_ray(ray: Ray, may_displace: bool) {
    let cell = ray_cell(state.ray_count);
    park(cell, ray.start.point, ray.start.departed);
    park(cell + 1u, ray.direction, ray.lineage);
    park(cell + 2u, ray.weight, bitcast<u32>(ray.width));
    park_words(cell + 3u, vec4u(bitcast<u32>(ray.blur), select(0u, pack_media(ray.media), REFRACTION), select(0u, bitcast<u32>(ray.lead_in), LEAD_INS), 0u));
    if MANY_MEDIA {
        park_words(cell + 4u, ray.media);
    }
    state.ray_count++;
    if BRANCHES {
        steps = select(steps, OVERFLOWED, state.ray_count > RAY_STACK);
    }
}

fn take_ray() -> Ray {
    let ray = next_ray();
    state.ray_count--;
    return ray;
}

fn settle_rays() {}

// This store's kernel is never resumable.
fn save(slot: u32) {}

fn save_as_done(slot: u32) {}

fn restore(slot: u32) {}
