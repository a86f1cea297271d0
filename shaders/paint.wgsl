// Patterns that are more than two colours: ramps, and projected images.
// `src/gpu/pack/paint.rs` has their records.

// A pattern at one point.
struct Pigment {
    // With alpha.
    color: vec4f,
    // What it adds to a classic finish's filter and transmit.
    clear: vec2f,
}

// `p` is in the pattern's own space, and `width` is that of the beam.
fn pigment_at(address: u32, p: vec3f, width: f32) -> Pigment {
    let paint = heap(address);
    var pigment: Pigment;
    if PROJECTED_IMAGES && paint.x == PATTERN_NONE {
        pigment.color = in_image(paint, p, width);
    }
    if RAMPS && paint.x != PATTERN_NONE {
        pigment = on_ramp(paint.y, paint.z, pattern_mix(paint.x, p));
    }
    return pigment;
}

fn on_ramp(stops: u32, count: u32, position: f32) -> Pigment {
    var passed = 0u;
    var end = count;
    while passed < end {
        let middle = (passed + end) / 2u;
        let is_passed = heap_floats(stops + 2u * middle).w <= position;
        passed = select(passed, middle + 1u, is_passed);
        end = select(middle, end, is_passed);
        steps--;
    }
    let first = stops + 2u * (max(passed, 1u) - 1u);
    let second = stops + 2u * min(passed, count - 1u);
    let before = heap_floats(first);
    let after = heap_floats(second);
    let share = select(0.0, (position - before.w) / max(after.w - before.w, 1e-30), after.w > before.w);
    let clear = mix(heap_floats(first + 1u).xy, heap_floats(second + 1u).xy, share);
    return Pigment(vec4f(mix(before.rgb, after.rgb, share), 1.0), clear);
}

fn in_image(paint: vec4u, p: vec3f, width: f32) -> vec4f {
    let projection = paint.w & 3u;
    let is_volume = projection == PROJECTION_VOLUME;
    let around = fract(angle_of(p.z, p.x) / TAU);
    let height = select(p.y, angle_of(length(p.xz), -p.y) / PI, projection == PROJECTION_SPHERICAL);
    let placing = heap_floats(paint.y);
    let uv = select(p.xy, vec2f(around, height), projection >= PROJECTION_CYLINDRICAL) * placing.xy + placing.zw;
    let place = select(vec3f(uv.x, 1.0 - uv.y, 0.5), vec3f(uv, p.z), is_volume);
    let blur = heap_floats(paint.y + 1u);
    let level = min(blur.x * width, blur.y);
    var sum = vec4f(0.0);
    for (var index = floor(level); index < level + 1.0; index += 1.0) {
        sum += in_level(paint, heap(paint.z + u32(min(index, blur.y))), fract(place)) * (1.0 - abs(level - index));
    }
    return select(sum, vec4f(WHITE, 0.0), has(paint.w, PAINT_ONCE) & any(place != saturate(place)));
}

// `place` is in the unit cube.
fn in_level(paint: vec4u, level: vec4u, place: vec3f) -> vec4f {
    let is_volume = (paint.w & 3u) == PROJECTION_VOLUME;
    let once = has(paint.w, PAINT_ONCE);
    let layers = paint.w >> PAINT_LAYERS_SHIFT;
    let size = vec3u(level.y, level.z / layers, layers);
    // From texel -1 up, so that truncation rounds down.
    let position = place * vec3f(size) + select(vec3f(0.5), 1.0 - place, has(paint.w, PAINT_EDGE_TO_EDGE));
    let after = vec3u(position);
    let shares = select(fract(position), step(vec3f(0.5), fract(position)), has(paint.w, PAINT_NEAREST));
    var image: Image;
    image.is_srgb = has(paint.w, PAINT_SRGB);
    var sum = vec4f(0.0);
    for (var i = 0u; i < select(4u, 8u, is_volume); i++) {
        let corner = vec3u(i, i >> 1u, i >> 2u) & vec3u(1u);
        let weights = select(1.0 - shares, shares, corner == vec3u(1u));
        // A volume's opposite faces have nothing to do with each other.
        let at = select((after + corner + size - 1u) % size, clamp(after + corner, vec3u(1u), size) - 1u, once | is_volume);
        let word = texel(level.x + (at.z * size.y + at.y) * size.x + at.x);
        sum += decode_texel(word, image) * (weights.x * weights.y * weights.z);
        steps--;
    }
    return sum;
}
