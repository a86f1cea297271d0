// The sheen of fibres (Conty and Kulla, 2017).

// Below this, the rim is too narrow to see.
const LEAST_SHEEN_ROUGHNESS = 0.15;

// A fit from `scripts/albedo_fits.py`.
const ALBEDO = mat4x4f(
    0.107, 2.3307, 7.4625, -5.4938,
    -0.5186, -6.5752, -29.9028, 23.9024,
    0.6777, 9.5047, 35.6516, -30.1895,
    -0.1054, -4.7842, -13.9008, 12.7615,
);

// What a white sheen reflects of light that comes alike from all around.
fn sheen_albedo(own_roughness: f32, cos_view: f32) -> f32 {
    let roughness = max(own_roughness, LEAST_SHEEN_ROUGHNESS);
    let slant = pow(clamp(1.0 - cos_view, 1e-6, 1.0), 1.0 / roughness);
    return saturate(bicubic(ALBEDO, slant, sqrt(roughness)));
}

// What a white sheen shows under a light of 1 that is above it.
fn sheen_highlight(roughness: f32, normal: vec3f, view: vec3f, light: vec3f) -> f32 {
    let alpha = square(max(roughness, LEAST_SHEEN_ROUGHNESS));
    let off_axis = cross(normal, unit_or(view + light, BLACK));
    let density = (2.0 + 1.0 / alpha) * pow(clamp(dot(off_axis, off_axis), 1e-12, 1.0), 0.5 / alpha);
    let cosines = clamp(vec2f(dot(normal, view), dot(normal, light)), vec2f(1e-3), vec2f(1.0));
    let hidden = hidden_fibres(alpha, cosines);
    return density / (8.0 * cosines.x * (1.0 + hidden.x + hidden.y));
}

// Smith's lambda at two cosines, by the authors' fit.
fn hidden_fibres(alpha: f32, cosines: vec2f) -> vec2f {
    let polish = square(1.0 - alpha);
    let x = max(vec3f(min(cosines, 1.0 - cosines), 0.5), vec3f(1e-12));
    let fall = 1.0 + mix(3.82987, 3.32435, polish) * pow(x, vec3f(mix(0.19823, 0.16801, polish)));
    let curve = mix(21.5473, 25.3245, polish) / fall - mix(1.9776, 1.27393, polish) * x - mix(4.32054, 4.85967, polish);
    return exp(select(2.0 * curve.z - curve.xy, curve.xy, cosines < vec2f(0.5)));
}
