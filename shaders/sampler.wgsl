// Low-discrepancy numbers that depend only on pixel, sample index, seed and purpose.

// What a pair of numbers is for. Light i takes FOR_LIGHTS + i.
const FOR_PIXEL = 0u;
const FOR_LENS = 1u;
const FOR_TIME = 2u;
const FOR_FACET = 3u;
const FOR_BOUNCE = 4u;
const FOR_OCCLUSION = 5u;
const FOR_LIGHTS = 6u;

// `src/cpu/sampler.rs` says what these are.
const LATTICE = 165u;
const COLUMN_SHIFT = vec2u(0x66bf0cf7u, 0xcfb3c05fu);
const ROW_SHIFT = vec2u(0x8f01c525u, 0xe6e06147u);

struct Sampler {
    // Its column, plus its row times 65536.
    pixel: u32,
    // Of the pixel.
    seed: u32,
    index: u32,
    frame_seed: u32,
}

fn start_sampler(pixel: u32, index: u32) {
    set_sampler(Sampler(pixel, hash(pixel ^ hash(frame.seed)), index, hash(frame.seed)));
}

// A number from 0 to 1, which decides whether a faint ray is traced.
fn chance(path: u32, purpose: u32) -> f32 {
    let own = own_sampler();
    return units(vec2u(reverseBits(scramble(own.index, hash(own.seed + purpose + (path << 16u)))))).x;
}

// A point of the unit square. `path` tells the rays of one tree apart. For the denoiser, the numbers
// for an eye ray's hit are evenly spread over any patch of pixels too.
fn sample_pair(path: u32, purpose: u32) -> vec2f {
    let own = own_sampler();
    if DENOISE && (path == 0u) & (purpose >= FOR_FACET) {
        let seed = hash(own.frame_seed ^ purpose);
        let along = scramble(reverseBits(own.index), seed);
        let shift = COLUMN_SHIFT * (own.pixel & 0xffffu) + ROW_SHIFT * (own.pixel >> 16u);
        return units(vec2u(along, along * LATTICE + seed) + shift);
    }
    let seed = hash(own.seed ^ hash(purpose + (path << 16u)));
    let index = reverseBits(scramble(reverseBits(own.index), seed));
    var second = index;
    second ^= (second >> 1u) & 0x55555555u;
    second ^= (second >> 2u) & 0x33333333u;
    second ^= (second >> 4u) & 0x0f0f0f0fu;
    second ^= (second >> 8u) & 0x00ff00ffu;
    second ^= second >> 16u;
    let bits = vec2u(scramble(index, hash(seed ^ 1u)), scramble(second, hash(seed ^ 2u)));
    return units(reverseBits(bits));
}

fn units(bits: vec2u) -> vec2f {
    return (vec2f(bits >> vec2u(16u)) + 0.5) / 65536.0;
}

// The angle stays within a half turn of 0, where drivers' sines are accurate.
fn on_circle(share: f32) -> vec2f {
    let angle = TAU * (share - 0.5);
    return vec2f(cos(angle), sin(angle));
}

fn on_disc(pair: vec2f) -> vec2f {
    return on_circle(pair.y) * sqrt(pair.x);
}

fn hash(value: u32) -> u32 {
    var x = (value ^ (value >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

// A permutation in which each bit depends only on the bits below it.
fn scramble(value: u32, seed: u32) -> u32 {
    var x = value ^ (value * 0x3d20adeau);
    x = (x + seed) * ((seed >> 16u) | 1u);
    x ^= x * 0x05526c56u;
    return x ^ (x * 0x53a22864u);
}
