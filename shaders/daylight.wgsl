// A sky that casts shadows: its peaks are a lamp, and rays see only the rest.

// Smoother surfaces count as this rough, so that a sun is a highlight and does not sparkle.
const LEAST_ROUGHNESS = 0.15;

// How many times its headroom a ray sees of the peaks, off a surface whose roughness has this
// fourth power.
fn headrooms(spread: f32) -> f32 {
    return max(1.0 / max(spread, square(square(LEAST_ROUGHNESS))) - 1.0, 0.0);
}

// The share of a light that such a ray does not see, and a highlight must show.
fn unseen(faintness: f32, spread: f32) -> f32 {
    return select(1.0, max(1.0 - faintness * headrooms(spread), 0.0), SKY_SHADOWS);
}

// The most that a ray off a surface of this roughness sees of the sky.
fn ceiling_of(roughness: f32) -> f32 {
    return frame.sky_level + frame.sky_headroom * headrooms(square(square(roughness)));
}

fn capped(light: vec3f, ceiling: f32) -> vec3f {
    return select(light, light * (ceiling / max(brightness(light), 1e-30)), SKY_SHADOWS & (brightness(light) > ceiling));
}

// The lamp as seen from a point, or if it is the sky's peaks, the sample that `pair` picks.
fn arrive_from(lamp: Lamp, position: vec3f, point: vec3f, pair: vec2f) -> Arrival {
    if SKY_SHADOWS && has(lamp.flags, LAMP_SKY) {
        let cell = vec2u(pair * f32(SKY_GRID));
        let address = frame.sky_samples + 2u * (cell.x * SKY_GRID + cell.y);
        let toward = heap_floats(address);
        return Arrival(toward.xyz, FAR, heap_floats(address + 1u).rgb, 0.0, toward.w);
    }
    return arrive(lamp, position, point);
}
