// What the host supplies. `src/gpu/layout.rs` has the same structs, and says what the fields mean.
// BVHs, primitives and tables are in a heap of 16-byte cells, read with `heap(address)` and laid
// out as `src/gpu/pack/records.rs` says; images are read with `texel(address)`.

struct Pose {
    eye: vec4f,
    right: vec4f,
    up: vec4f,
    forward: vec4f,
}

struct Rules {
    grid: vec4f,
    cone: vec2f,
    sky_light: f32,
    min_weight: f32,
    flags: u32,
    max_depth: u32,
    bounces: u32,
    lamp_count: u32,
    first_siblings: u32,
    first_queue: u32,
    parts: u32,
    media: u32,
}

struct Frame {
    rules: Rules,
    poses: array<Pose, 2>,
    camera_media: vec4u,
    catcher_occlusion: f32,
    sky_level: f32,
    sky_headroom: f32,
    sky_samples: u32,
    size: vec2f,
    half_extent: vec2f,
    ambient: vec3f,
    near: f32,
    background: vec3f,
    occlusion: f32,
    zenith: vec3f,
    sky_intensity: f32,
    horizon: vec3f,
    sky_turn: f32,
    nadir: vec3f,
    fog_base: f32,
    fog_color: vec3f,
    fog_density: f32,
    fog_thinning: f32,
    lens_radius: f32,
    focus_distance: f32,
    scene_unit: f32,
    seed: u32,
    sky_levels: u32,
    sky_level_count: u32,
    output: u32,
    fog_up: vec3f,
    fog_start: f32,
    fog_tint: vec3f,
    fog_least: f32,
    shift: vec2f,
    max_walls: u32,
    padding: u32,
    lamps: array<array<vec4u, 7>>,
}

// What says how to look a material up.
struct MaterialHead {
    flags: u32,
    maps: u32,
    opacity: f32,
    alpha_cutoff: f32,
}

struct Material {
    head: MaterialHead,
    diffuse: vec3f,
    shininess: f32,
    ambient: vec3f,
    ior: f32,
    specular: vec3f,
    roughness: f32,
    reflection: vec3f,
    metallic: f32,
    mirror: vec3f,
    transmit: vec3f,
    emission: vec3f,
    second_color: vec3f,
    bump_strength: f32,
}

struct Lamp {
    position: vec3f,
    radius: f32,
    color: vec3f,
    flags: u32,
    first_edge: vec3f,
    spot_scale: f32,
    second_edge: vec3f,
    spot_offset: f32,
    spot_axis: vec3f,
    inverse_range: f32,
    attenuation: vec4f,
    grid: vec2f,
    spot_exponent: f32,
    shadow_start: f32,
}

// There is no uniform buffer: lavapipe would compile the shader again with its values built in,
// for every dispatch.
@group(0) @binding(0) var<storage, read> frame: Frame;
@group(0) @binding(1) var<storage, read> materials: array<array<vec4u, 9>>;

// Binding 1 is the store's.
@group(1) @binding(0) var<storage, read> batch: Batch;
@group(1) @binding(2) var<storage, read_write> report: Report;
@group(1) @binding(3) var samples: texture_storage_2d<rgba32uint, write>;

// Structs are read a cell at a time: a field at a time takes twice the loads.
fn load_material(number: u32) -> Material {
    let c = materials[number];
    return Material(
        load_material_head(number), xyz(c[1]), w(c[1]), xyz(c[2]), w(c[2]), xyz(c[3]), w(c[3]), xyz(c[4]), w(c[4]),
        xyz(c[5]), xyz(c[6]), xyz(c[7]), xyz(c[8]), w(c[8]),
    );
}

// After `load_material`, compilers would hold all of the material through the look-ups.
fn load_material_head(number: u32) -> MaterialHead {
    let cell = materials[number][0];
    return MaterialHead(cell.x, cell.y, bitcast<f32>(cell.z), w(cell));
}

fn load_bump_strength(number: u32) -> f32 {
    return w(materials[number][8]);
}

fn load_lamp(number: u32) -> Lamp {
    let c = frame.lamps[number];
    return Lamp(
        xyz(c[0]), w(c[0]), xyz(c[1]), c[1].w, xyz(c[2]), w(c[2]), xyz(c[3]), w(c[3]), xyz(c[4]), w(c[4]),
        bitcast<vec4f>(c[5]), xyz(c[6]).xy, xyz(c[6]).z, w(c[6]),
    );
}

fn xyz(cell: vec4u) -> vec3f {
    return bitcast<vec3f>(cell.xyz);
}

fn w(cell: vec4u) -> f32 {
    return bitcast<f32>(cell.w);
}

fn heap_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(heap(address));
}

// An affine map, stored as its three rows.
fn heap_affine(address: u32) -> mat3x4f {
    return mat3x4f(heap_floats(address), heap_floats(address + 1u), heap_floats(address + 2u));
}
