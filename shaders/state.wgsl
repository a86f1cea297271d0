// What a sample knows between two steps.
//
// `State` is what stays in registers. The rays to come, the lit point and the walk's stack are in
// a store, since hardware and software want them in different places: `store/` has one of each.

// Where a ray starts.
struct Start {
    point: vec3f,
    // A record of the top BVH that the ray has left and cannot meet again, or MISSED.
    departed: u32,
}

// A ray of the ray tree.
struct Ray {
    start: Start,
    direction: vec3f,
    // From the low end: 7 bits of depth, 7 of bounces, UNREFLECTED, IS_NOISE, and from bit 16 its path.
    lineage: u32,
    weight: vec3f,
    // Of its beam at the origin, for filtering textures.
    width: f32,
    media: vec4u,
    // The greatest roughness on its way so far, which decides how it sees the sky.
    blur: f32,
    // How far it has come through surfaces that were not there, with no fog added yet.
    lead_in: f32,
}

const ONE_BOUNCE = 0x80u;
// Nothing has reflected the ray, so it sees the background where the sky is hidden.
const UNREFLECTED = 0x4000u;
// All that it sees is noisy light already, for the denoiser.
const IS_NOISE = 0x8000u;

fn depth_of(ray: Ray) -> u32 {
    return ray.lineage & 0x7fu;
}

fn bounces_of(ray: Ray) -> u32 {
    return (ray.lineage >> 7u) & 0x7fu;
}

fn path_of(ray: Ray) -> u32 {
    return ray.lineage >> 16u;
}

// Where a ray meets a primitive.
struct Hit {
    distance: f32,
    // The address of the primitive's record times four, plus its KIND_; or MISSED or BLOCKED.
    record: u32,
    // The address of the instance's record, or 0.
    instance: u32,
    // Its CLASS_, or 0 for a clear surface that the ray is leaving; then 24 bits of part.
    rank: u32,
    // Twice the face's number, plus 1 if the ray comes from behind it.
    side: u32,
    // The lowest rank of another surface that coincides with this one, or UNTIED.
    tied: u32,
}

const MISSED = 0u;
const BLOCKED = 1u;
const UNTIED = 0xffffffffu;
const PART_MASK = 0xffffffu;

// The stretch of a line that a walk searches.
struct Route {
    start: Start,
    direction: vec3f,
    reach: f32,
}

// How far a route has come through the BVHs.
struct Walk {
    // Hits beyond this can neither beat the best nor tie with it.
    limit: f32,
    // Siblings yet to visit: the address of the first, and a byte for each, nearest lowest.
    // A byte is QUEUED, plus four times the offset in cells, plus the KIND_.
    siblings: u32,
    queue: u32,
    height: u32,
    // The instance that the walk is in, or 0, and the stack's height when it was entered.
    instance: u32,
    outer_height: u32,
    hit: Hit,
}

// A point whose lights are being gathered. Its coefficients include the weight of its ray.
struct Lit {
    start: Start,
    normal: vec3f,
    // The exponent of the highlight, or its roughness.
    sharpness: f32,
    view: vec3f,
    // A SHADING_ for the highlight, or LIT_CENTERED.
    model: u32,
    diffuse: vec3f,
    path: u32,
    // Under physical and classic shading these two alone leave the weight out, and `weight` supplies it.
    specular: vec3f,
    grazing: vec3f,
    weight: vec3f,
    facing: vec3f,
    // Of its highlights.
    least_roughness: f32,
    bulge: vec3f,
    media: vec4u,
}

// Rectangular lamps shine from their centres.
const LIT_CENTERED = 0x100u;
// The store has its `Layered` too.
const LIT_LAYERED = 0x200u;
// Its ray IS_NOISE.
const LIT_NOISE = 0x400u;
// Its faint shadow rays are left to chance.
const LIT_CHANCY = 0x800u;

// The lit point's ambient light, times the weight of its ray.
struct Ambient {
    light: vec3f,
    // Of its occlusion ray, or 0 if it takes none.
    reach: f32,
}

// What the shadow ray adds if it gets through, and the media that it is in.
struct Shadow {
    light: vec3f,
    // The kind of noisy light that it is, or NO_TERM.
    term: u32,
    media: vec4u,
}

struct Counts {
    eye_hit: u32,
    reflection: u32,
    refraction: u32,
    shadow: u32,
    occlusion: u32,
    bounce: u32,
    box_tests: u32,
    primitive_tests: u32,
    cells_read: u32,
}

// What the walk is for.
const TASK_NONE = 0u;
const TASK_RAY = 1u;
const TASK_SHADOW = 2u;
const TASK_DONE = 3u;

struct State {
    color: vec3f,
    // The share of the sample that is transparent.
    clear: f32,
    task: u32,
    // Counts the lit point's lamps, and then ambient occlusion.
    next_light: u32,
    // 1 if the light that is gathered is transparency, not colour.
    gathers_clear: u32,
    // Rays in the store. The next is the one being walked, or during shadow rays the one to come.
    ray_count: u32,
    // A highlight that the shadow ray adds in full if any of its light gets through.
    glint: vec3f,
    route: Route,
    walk: Walk,
    counts: Counts,
}

var<private> state: State;

// Loop iterations left to this dispatch. Every loop takes its share.
var<private> steps: i32;
// From 0, when the shutter opens, to 1.
var<private> time: f32;

// Four bits for each medium, which is all of its number unless there are MANY_MEDIA.
fn pack_media(media: vec4u) -> u32 {
    let bytes = ((media | (media >> vec4u(12u))) & vec4u(0xffu)) << vec4u(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

fn unpack_media(packed: u32) -> vec4u {
    let bytes = vec4u(packed) >> vec4u(0u, 8u, 16u, 24u);
    return (bytes & vec4u(0xfu)) | ((bytes & vec4u(0xf0u)) << vec4u(12u));
}

fn count_work(box_tests: u32, primitive_tests: u32, cells_read: u32) {
    if COUNT_WORK {
        state.counts.box_tests += box_tests;
        state.counts.primitive_tests += primitive_tests;
        state.counts.cells_read += cells_read;
    }
}
