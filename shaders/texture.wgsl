// Filtered look-ups in images.

// The most look-ups along a footprint. A longer one is blurred across instead.
const MOST_TAPS = 8.0;

// An image's levels, and how to read them.
struct Image {
    // The address of the table of levels.
    levels: u32,
    level_count: u32,
    // A panorama's texels have a shared exponent. It is known at compile time.
    is_panorama: bool,
    is_srgb: bool,
    // A WRAP_ for each axis.
    wrap: vec2u,
    nearest: bool,
}

// The two axes of the ellipse that a beam of this width covers on a surface.
fn beam_footprint(direction: vec3f, normal: vec3f, width: f32) -> mat2x3f {
    let slant = cross(direction, normal);
    let sideways = select(tangents(normal)[0], unit_or(slant, UP), dot(slant, slant) > 1e-8);
    let stretch = 1.0 / max(abs(dot(direction, normal)), 1e-4);
    return mat2x3f(sideways * width, cross(normal, sideways) * (width * stretch));
}

// The mean over a footprint: several trilinear look-ups along its longer axis.
fn filtered(whole: Image, mapping: Mapping, footprint: mat2x3f) -> vec4f {
    let size = vec2f(heap(whole.levels).yz);
    // Clamped where the footprint has long covered any image, so that its squares stay finite.
    let u = clamp(mapping.u_gradient * footprint * size.x, vec2f(-1e8), vec2f(1e8));
    let v = clamp(mapping.v_gradient * footprint * size.y, vec2f(-1e8), vec2f(1e8));
    // The singular values of the footprint in texels, and the direction of the greater.
    let lean = (dot(u, u) - dot(v, v)) / 2.0;
    let spread = length(vec2f(lean, dot(u, v)));
    let major = sqrt((dot(u, u) + dot(v, v)) / 2.0 + spread);
    let minor = abs(u.x * v.y - u.y * v.x) / max(major, 1e-12);
    let axis = select(vec2f(dot(u, v), spread - lean), vec2f(spread + lean, dot(u, v)), lean > 0.0);

    let width = max(max(minor, major / MOST_TAPS), 1.0);
    let extent = max(major - width, 0.0);
    let taps = clamp(ceil(extent / width + 0.99), 1.0, MOST_TAPS);
    let stride = unit_or(vec3f(axis, 0.0), vec3f(0.0)).xy * extent / max(taps - 1.0, 1.0) / size;
    var image = whole;
    image.nearest &= major <= 1.0;
    var sum = vec4f(0.0);
    for (var tap = 0.0; tap < taps; tap += 1.0) {
        sum += trilinear(image, log2(width), mapping.uv + stride * (tap - (taps - 1.0) / 2.0));
    }
    return sum / taps;
}

// A look-up between two levels.
fn trilinear(image: Image, wanted: f32, uv: vec2f) -> vec4f {
    let level = clamp(wanted, 0.0, f32(image.level_count - 1u));
    var sum = vec4f(0.0);
    let finer = min(u32(level), image.level_count - 1u);
    let last = finer + u32(level > f32(finer));
    for (var index = finer; index <= last; index++) {
        sum += bilinear(image, index, uv) * (1.0 - abs(level - f32(index)));
        steps -= 2;
    }
    return sum;
}

fn bilinear(image: Image, level: u32, uv: vec2f) -> vec4f {
    let entry = heap(image.levels + level);
    let size = vec2i(entry.yz);
    let repeats = image.wrap == vec2u(WRAP_REPEAT);
    let mirrored = abs(uv - 2.0 * round(uv / 2.0));
    let folded = select(select(saturate(uv), mirrored, image.wrap == vec2u(WRAP_MIRROR)), fract(uv), repeats);
    let position = folded * vec2f(size) + 0.5;
    let after = vec2i(position);
    var shares = position - vec2f(after);
    shares = select(shares, step(vec2f(0.5), shares), image.nearest);
    let low = vec2u(select(max(after - 1, vec2i(0)), size - 1, repeats & (after == vec2i(0))));
    let high = vec2u(select(min(after, size - 1), vec2i(0), repeats & (after == size)));
    let top = entry.x + low.y * entry.y;
    let bottom = entry.x + high.y * entry.y;
    return mix(
        mix(decode_texel(texel(top + low.x), image), decode_texel(texel(top + high.x), image), shares.x),
        mix(decode_texel(texel(bottom + low.x), image), decode_texel(texel(bottom + high.x), image), shares.x),
        shares.y,
    );
}

fn decode_texel(word: u32, image: Image) -> vec4f {
    if image.is_panorama {
        let unit = bitcast<f32>(((word >> 27u) + 127u - 24u) << 23u);
        return vec4f(vec3f((vec3u(word) >> vec3u(0u, 9u, 18u)) & vec3u(511u)) * unit, 1.0);
    }
    let stored = unpack4x8unorm(word);
    let light = select(pow(max((stored.rgb + 0.055) / 1.055, vec3f(0.05)), vec3f(2.4)), stored.rgb / 12.92, stored.rgb <= vec3f(0.04045));
    return select(stored, vec4f(light, stored.a), image.is_srgb);
}
