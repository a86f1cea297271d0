// Reflection, refraction and scattering of directions.

// Snell's law: the new direction, and its cosine, which is 0 under total internal reflection.
fn bend(direction: vec3f, normal: vec3f, iors: vec2f) -> vec4f {
    let ratio = select(iors.x / iors.y, 1.0, iors.x == iors.y);
    let cos_in = -dot(direction, normal);
    let cos_out = sqrt(max((1.0 - ratio * ratio) + square(ratio * cos_in), 0.0));
    return vec4f(direction * ratio + normal * (ratio * cos_in - cos_out), cos_out);
}

// F, short of total internal reflection. Between equal media there is no boundary to reflect.
fn reflectance(model: u32, iors: vec2f, cos_in: f32, cos_out: f32) -> f32 {
    let head_on = square((iors.x - iors.y) / (iors.x + iors.y));
    let schlick = mix(head_on, 1.0, fifth_power(1.0 - select(cos_out, cos_in, iors.x < iors.y)));
    let amplitudes = (iors * cos_in - iors.yx * cos_out) / max(iors * cos_in + iors.yx * cos_out, vec2f(1e-20));
    let share = select(schlick, dot(amplitudes, amplitudes) / 2.0, model == FRESNEL_EXACT);
    return select(share, 0.0, (model == FRESNEL_NONE) | (iors.x == iors.y));
}

// Mirrors a direction that a shading normal has sent through the true surface back to `side`.
fn kept_on_side(direction: vec3f, side: vec3f) -> vec3f {
    return unit_or(direction - side * (2.0 * min(dot(direction, side), 0.0)), side);
}

// Two unit vectors across a unit one (Duff et al., 2017), with the seam moved off z = 0.
fn tangents(n: vec3f) -> mat2x3f {
    let pole = select(-1.0, 1.0, n.z >= -0.3);
    let a = -1.0 / (pole + n.z);
    let b = n.x * n.y * a;
    return mat2x3f(vec3f(1.0 + pole * n.x * n.x * a, pole * b, -pole * n.x), vec3f(b, pole + n.y * n.y * a, -n.y));
}

// The direction that a point of the unit disc lies under. Evenly spread points give directions
// spread by the cosine to `axis`.
fn above_disc(axis: vec3f, point: vec2f) -> vec3f {
    return tangents(axis) * point + axis * sqrt(max(1.0 - dot(point, point), 0.0));
}

// A GGX microfacet that `view` can see, by spherical caps (Dupuy and Benyoub, 2023).
fn rough_facet(normal: vec3f, view: vec3f, roughness: f32, grain: vec3f, pair: vec2f) -> vec3f {
    let seen = unit_or(squashed(view, normal, roughness, grain), normal);
    let height = 1.0 - pair.x * (1.0 + dot(seen, normal));
    let around = on_circle(pair.y) * sqrt(max(1.0 - height * height, 0.0));
    return unit_or(squashed(tangents(normal) * around + normal * height + seen, normal, roughness, grain), normal);
}

// Scales what lies across the normal by GGX's alpha. That is the square of the roughness, and
// along `grain` the square of its length more.
fn squashed(v: vec3f, normal: vec3f, roughness: f32, grain: vec3f) -> vec3f {
    let even = normal * dot(v, normal) + across(v, normal) * square(roughness);
    return select(even, even + grain * dot(v, grain), ANISOTROPY);
}

// Where a ray goes through a rough sheet: as its facet would reflect it, mirrored to the far side.
// A sheet that is hardly denser than air scatters less.
fn through_sheet(direction: vec3f, facet: vec3f, normal: vec3f, ior: f32) -> vec3f {
    let scattered = reflect(reflect(direction, facet), normal);
    return unit_or(mix(direction, scattered, min(2.0 * abs(ior - 1.0), 1.0)), direction);
}
