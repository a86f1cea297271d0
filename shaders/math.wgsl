// Small helpers. Drivers may assume finite values, so nothing here makes an infinity or a NaN.

const PI = 3.14159265358979;
const TAU = 6.28318530717959;
const UP = vec3f(0.0, 1.0, 0.0);
const BLACK = vec3f(0.0);
const WHITE = vec3f(1.0);

fn has(flags: u32, bit: u32) -> bool {
    return (flags & bit) != 0u;
}

fn largest(v: vec3f) -> f32 {
    return max(v.x, max(v.y, v.z));
}

// Exactly the level of a grey.
fn luma(color: vec3f) -> f32 {
    return color.g + 0.299 * (color.r - color.g) + 0.114 * (color.b - color.g);
}

fn brightness(light: vec3f) -> f32 {
    return (light.r + light.g + light.b) / 3.0;
}

fn square(x: f32) -> f32 {
    return x * x;
}

fn fifth_power(x: f32) -> f32 {
    return square(square(x)) * x;
}

// Of a base from 0 to 1. `pow` is undefined at 0.
fn power(base: f32, exponent: f32) -> f32 {
    return pow(clamp(base, 1e-30, 1.0), exponent);
}

fn lobe(cosine: f32, exponent: f32) -> f32 {
    return select(0.0, power(cosine, exponent), cosine > 0.0);
}

// Of any base that is not negative. The result is bounded.
fn wide_power(base: f32, exponent: f32) -> f32 {
    return exp2(clamp(log2(max(base, 1e-30)) * exponent, -100.0, 100.0));
}

// Unlike `sign`, never 0.
fn side_of(x: f32) -> f32 {
    return select(1.0, -1.0, x < 0.0);
}

fn nonzero(x: f32, least: f32) -> f32 {
    return side_of(x) * max(abs(x), least);
}

fn unit_or(v: vec3f, otherwise: vec3f) -> vec3f {
    let squared = dot(v, v);
    return select(otherwise, v * inverseSqrt(max(squared, 1e-36)), squared > 1e-36);
}

// The part of `v` across a unit vector.
fn across(v: vec3f, unit: vec3f) -> vec3f {
    return v - unit * dot(v, unit);
}

fn map_point(affine: mat3x4f, point: vec3f) -> vec3f {
    return vec4f(point, 1.0) * affine;
}

fn map_vector(affine: mat3x4f, vector: vec3f) -> vec3f {
    return vec3f(dot(affine[0].xyz, vector), dot(affine[1].xyz, vector), dot(affine[2].xyz, vector));
}

// Takes a gradient or a normal from where the map ends back to where it starts.
fn pull_back(affine: mat3x4f, gradient: vec3f) -> vec3f {
    return (affine * gradient).xyz;
}

fn invert(affine: mat3x4f) -> mat3x4f {
    let x = affine[0].xyz;
    let y = affine[1].xyz;
    let z = affine[2].xyz;
    let scale = 1.0 / nonzero(dot(x, cross(y, z)), 1e-36);
    let columns = mat3x3f(cross(y, z) * scale, cross(z, x) * scale, cross(x, y) * scale);
    let shift = -(columns * vec3f(affine[0].w, affine[1].w, affine[2].w));
    let rows = transpose(columns);
    return mat3x4f(vec4f(rows[0], shift.x), vec4f(rows[1], shift.y), vec4f(rows[2], shift.z));
}
