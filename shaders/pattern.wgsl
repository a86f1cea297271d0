// Procedural patterns and the noise behind them.

// The share of the pattern's second colour at a point of its own space.
fn pattern_mix(kind: u32, p: vec3f) -> f32 {
    let odd = floor(p) - 2.0 * floor(p / 2.0);
    var share = odd.x;
    if kind == PATTERN_CHECKER {
        share = abs(abs(odd.x - odd.y) - odd.z);
    }
    if kind == PATTERN_GRADIENT {
        share = saturate(p.y);
    }
    if kind == PATTERN_SAWTOOTH {
        share = fract(p.y);
    }
    if NOISE && kind >= PATTERN_MARBLE {
        let marble = kind == PATTERN_MARBLE;
        let turbulence = fractal(select(p, p * vec3f(0.25, 0.03125, 0.25), kind == PATTERN_WOOD), select(16.0, 1.0, kind == PATTERN_NOISE));
        let wave = sin(PI * fract(p.x + 2.5 * turbulence));
        let season = fract(length(p.xz) + 1.2 * turbulence);
        share = select(season * season * (1.0 - smoothstep(0.85, 1.0, season)), square(1.0 - wave), marble);
        share = select(share, saturate(0.5 + turbulence), kind == PATTERN_NOISE);
    }
    return share;
}

fn fractal(p: vec3f, finest: f32) -> f32 {
    var sum = 0.0;
    for (var pitch = 1.0; pitch <= finest; pitch *= 2.0) {
        sum += noise(p * pitch).w / pitch;
    }
    return sum;
}

// Gradient noise with a quintic fade (Perlin, 2002), as its gradient and its value.
// It repeats every 256 cells.
fn noise(point: vec3f) -> vec4f {
    let p = point + vec3f(0.375, 0.3125, 0.4375);
    let cell = floor(p);
    let t = p - cell;
    let fade = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let fade_slope = 30.0 * t * t * (t - 1.0) * (t - 1.0);
    var sum = vec4f(0.0);
    for (var i = 0u; i < 8u; i++) {
        let corner = vec3u(i, i >> 1u, i >> 2u) & vec3u(1u);
        let lattice = (bitcast<vec3u>(vec3i(cell)) + corner) & vec3u(255u);
        let bits = hash(lattice.x | (lattice.y << 8u) | (lattice.z << 16u) | 0x1000000u);
        let tilt = vec3f(vec3u(bits, bits >> 10u, bits >> 20u) & vec3u(1023u)) / 511.5 - 1.0;
        let toward = vec3f(corner) * 2.0 - 1.0;
        let weights = 1.0 - vec3f(corner) + toward * fade;
        let weight = weights.x * weights.y * weights.z;
        let height = dot(tilt, t - vec3f(corner));
        sum += vec4f(tilt * weight + toward * fade_slope * weights.yzx * weights.zxy * height, height * weight);
    }
    steps -= 10;
    return sum;
}
