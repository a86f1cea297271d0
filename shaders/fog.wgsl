// Fog along a ray.

// The share of its colour that a ray keeps over `distance`, before the fog tints it.
fn fog_clarity(origin: vec3f, direction: vec3f, distance: f32, depth: u32) -> f32 {
    let height = frame.fog_thinning * (dot(origin, frame.fog_up) - frame.fog_base);
    let rise = frame.fog_thinning * dot(direction, frame.fog_up) * distance;
    var foggy = distance;
    if FOG_OPTIONS {
        let slant = select(1.0, dot(direction, frame.poses[0].forward.xyz), has(rules().flags, FRAME_FOG_BY_DEPTH) & (depth == 1u));
        foggy = max(distance * slant - frame.fog_start, 0.0);
    }
    // Measured from the ray's lower end, where the fog is thickest, so that nothing overflows.
    let lowest = height + min(rise, 0.0);
    var x = min(frame.fog_density * (foggy * exponential_mean(abs(rise))), 1e18) * exp(clamp(-lowest, -80.0, 40.0));
    if FOG_KIND == FOG_GROUND {
        x = frame.fog_density * (foggy * ground_mean(lowest, height + max(rise, 0.0), abs(rise)));
    }
    if FOG_KIND == FOG_SQUARED {
        x = square(min(x, 80.0));
    }
    var clarity = select(exp(-min(x, 80.0)), max(1.0 - x, 0.0), FOG_KIND == FOG_LINEAR);
    if FOG_OPTIONS {
        clarity = max(clarity, frame.fog_least);
    }
    return clarity;
}

// The mean of exp(-h) from 0 to `climb`.
fn exponential_mean(climb: f32) -> f32 {
    // The series takes over where the difference would cancel.
    let series = 1.0 - min(climb, 1.0) * (0.5 - min(climb, 1.0) / 6.0);
    return select((1.0 - exp(-min(climb, 80.0))) / max(climb, 0.01), series, climb < 0.02);
}

// The mean between two heights of 1 below 0, and 1 / (1 + h^2) above.
// `climb` is their difference, without its rounding.
fn ground_mean(low: f32, high: f32, climb: f32) -> f32 {
    let above = clamp(vec2f(low, high), vec2f(0.0), vec2f(1e18));
    let share_above = select(f32(low >= 0.0), saturate(high / max(climb, 1e-30)), (low < 0.0) & (high > 0.0));
    // The difference of two arctangents is the arctangent of this.
    let density = 1.0 / (1.0 + above.x * above.y);
    let tangent = climb * share_above * density;
    let flattening = select(atan(tangent) / max(tangent, 0.01), 1.0 - square(min(tangent, 1.0)) / 3.0, tangent < 0.1);
    return 1.0 - share_above + share_above * density * flattening;
}

// Adds the fog's own light, and returns what is left of the ray's weight.
fn through_fog(ray: Ray, distance: f32) -> vec3f {
    if FOG_OPTIONS && has(rules().flags, FRAME_FOG_KEEPS_BACKGROUND) & (distance > FAR / 2.0) {
        return ray.weight;
    }
    let lead_in = select(0.0, ray.lead_in, LEAD_INS);
    let clarity = fog_clarity(ray.start.point - ray.direction * lead_in, ray.direction, distance + lead_in, depth_of(ray));
    state.color += ray.weight * frame.fog_color * (1.0 - clarity);
    return ray.weight * clarity * select(WHITE, frame.fog_tint, FOG_OPTIONS);
}
