// What rays that hit nothing see.

// The sky along a direction, as a surface of roughness `blur` reflects it.
fn sky(direction: vec3f, blur: f32) -> vec3f {
    if GRADIENT_SKY {
        let y = direction.y;
        let odd = mix(y, 2.0 * y / 3.0, blur * blur);
        let even = mix(abs(y), (27.0 + 15.0 * y * y) / 64.0, blur * blur);
        let above = (frame.zenith - frame.horizon) * (even + odd);
        return frame.horizon + (above + (frame.nadir - frame.horizon) * (even - odd)) / 2.0;
    }
    if ENVIRONMENT {
        let uv = vec2f(
            0.5 + angle_of(direction.x, -direction.z) / TAU + frame.sky_turn,
            angle_of(length(direction.xz), direction.y) / PI,
        );
        let wrap = vec2u(WRAP_REPEAT, WRAP_CLAMP);
        let image = Image(frame.sky_levels, frame.sky_level_count, true, false, wrap, false);
        return trilinear(image, blur * f32(frame.sky_level_count - 1u), uv).rgb * frame.sky_intensity;
    }
    if PATTERN_SKY {
        return sky_pattern(direction);
    }
    return frame.background;
}

fn sky_pattern(point: vec3f) -> vec3f {
    return pigment_at(frame.sky_levels, map_point(heap_affine(frame.sky_levels + 1u), point), 0.0).color.rgb;
}

// The cosine-weighted mean of the sky about a normal, if the sky sheds light.
fn skylight(normal: vec3f) -> vec3f {
    if rules().sky_light > 0.0 {
        return sky(normal, 1.0);
    }
    return BLACK;
}

// The share of that which is in Ia. Where a ray bounces, that brings it once already.
fn sky_share(bounces: bool) -> f32 {
    return select(rules().sky_light, max(rules().sky_light - 1.0, 0.0), BOUNCES & bounces);
}

// Whether a ray that hits nothing sees the background, not the sky.
fn sees_background(ray: Ray) -> bool {
    return has(ray.lineage, UNREFLECTED) & !has(rules().flags, FRAME_SHOW_SKY);
}

// Whether what the ray fails to hit becomes transparency.
fn sees_through(ray: Ray) -> bool {
    return (has(rules().flags, FRAME_TRANSPARENT) & (depth_of(ray) == 1u)) | (TRANSPARENT_GLASS & has(ray.lineage, UNREFLECTED));
}
