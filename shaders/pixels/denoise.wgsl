// Smooths the ratios of found to expected light: one invocation a pixel, and one dispatch a pass.
// `src/cpu/denoise.rs` explains the filter and its constants.

const SHARPEST_TURN = 0.2;
const DEPTH_LEEWAY = vec2f(0.5, 0.3);
const MOST_VARIANCES = vec4f(24.0, 18.0, 12.0, 8.0);
const MOST_CHANGE = vec4f(99.0, 1.0, 0.5, 0.3);
const BLUR_WEIGHT = 4.0;
const BLUR_NOISE = 0.1;

// A term's ratio in red, green and blue, and the variance of that.
struct Ratios {
    lamps: vec4f,
    indirect: vec4f,
}

struct Smoothing {
    // Two parts of the normal, and the depth.
    guide: vec3f,
    strengths: vec2f,
    // For each term, the square of what has been smoothed away that was not noise.
    blurs: vec2f,
    // Passes write each in turn.
    ratios: array<Ratios, 2>,
}

@group(0) @binding(8) var<storage, read_write> smoothing: array<Smoothing>;

// For each of the eight taps: its weight by the guides, its terms' strengths, and its ratios.
var<private> likenesses: array<f32, 8>;
var<private> tapped_strengths: array<vec2f, 8>;
var<private> tapped_ratios: array<Ratios, 8>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = id.y * (ROW_OF_WORKGROUPS * WORKGROUP_SIZE) + id.x;
    let orders = batch.orders;
    let size = orders.area.zw;
    if index >= size.x * size.y {
        return;
    }
    add_count(index, COUNTER_JOBS, 1u);
    if orders.denoise_pass == 0u {
        begin(index);
        return;
    }
    let place = vec2u(index % size.x, index / size.x);
    let ratios = smoothed(place, size, orders.denoise_pass - 1u);
    smoothing[index].ratios[orders.denoise_pass % 2u] = ratios;
    if orders.denoise_pass == DENOISE_PASSES {
        if has(orders.flags, BATCH_FINISHES) {
            put_on_film(orders, orders.area.xy + place, denoised(moments[index], ratios));
        } else {
            weigh(index, ratios);
        }
    }
}

fn begin(index: u32) {
    let own = moments[index];
    let strengths = vec2f(strength(own.lamps), strength(own.indirect));
    let variances = own.residuals / (own.count * max(own.count - 1.0, 1.0));
    let relative = min(variances, 1e6 * strengths * strengths) / max(strengths * strengths, vec2f(1e-30));
    smoothing[index].guide = vec3f(own.lamps.found.w, own.lamps.expected.w, own.indirect.found.w);
    smoothing[index].strengths = strengths;
    smoothing[index].blurs = vec2f(0.0);
    smoothing[index].ratios[0] = Ratios(
        select(vec4f(0.0), vec4f(ratio(own.lamps), relative.x), strengths.x > 0.0),
        select(vec4f(0.0), vec4f(ratio(own.indirect), relative.y), strengths.y > 0.0),
    );
}

// That of the pixel itself, if the offset leads out of the area.
fn index_at(place: vec2u, size: vec2u, offset: vec2i) -> u32 {
    let moved = vec2u(vec2i(place) + offset);
    let own = select(place, moved, all(moved < size));
    return own.y * size.x + own.x;
}

fn tap_offset(tap: u32) -> vec2i {
    let cell = i32(tap + u32(tap >= 4u));
    return vec2i(cell % 3 - 1, cell / 3 - 1);
}

fn smoothed(place: vec2u, size: vec2u, number: u32) -> Ratios {
    let center = place.y * size.x + place.x;
    let step = i32(1u << number);
    let own = smoothing[center].ratios[number % 2u];
    let strengths = smoothing[center].strengths;
    if all(strengths == vec2f(0.0)) {
        return own;
    }
    var noise = own.lamps.w + own.indirect.w;
    for (var tap = 0u; tap < 8u; tap++) {
        tapped_ratios[tap] = smoothing[index_at(place, size, tap_offset(tap) * step)].ratios[number % 2u];
        noise += tapped_ratios[tap].lamps.w + tapped_ratios[tap].indirect.w;
    }
    if noise == 0.0 {
        return own;
    }
    let guide = smoothing[center].guide;
    let slope = slope_at(place, size, guide.z);
    let leeway = 1.0 + f32(step) * (DEPTH_LEEWAY.x + DEPTH_LEEWAY.y * (abs(slope.x) + abs(slope.y)));
    for (var tap = 0u; tap < 8u; tap++) {
        let offset = tap_offset(tap);
        let index = index_at(place, size, offset * step);
        let difference = smoothing[index].guide - guide;
        let off_plane = (difference.z - dot(slope, vec2f(offset * step))) / leeway;
        let unlike = dot(difference.xy, difference.xy) / SHARPEST_TURN + square(min(abs(off_plane), 1.0));
        let tent = select(0.25, 0.5, offset.x * offset.y == 0);
        likenesses[tap] = select(tent * max(1.0 - unlike, 0.0), 0.0, index == center);
        tapped_strengths[tap] = smoothing[index].strengths;
    }
    var blurs = vec2f(0.0);
    let ratios = Ratios(blend(own.lamps, strengths.x, true, number, &blurs), blend(own.indirect, strengths.y, false, number, &blurs));
    smoothing[center].blurs += blurs;
    return ratios;
}

// The change in depth from one pixel to the next, on the side where there is no step.
fn slope_at(place: vec2u, size: vec2u, depth: f32) -> vec2f {
    let before = depth - vec2f(depth_at(place, size, vec2i(-1, 0)), depth_at(place, size, vec2i(0, -1)));
    let after = vec2f(depth_at(place, size, vec2i(1, 0)), depth_at(place, size, vec2i(0, 1))) - depth;
    return select(after, before, abs(before) < abs(after));
}

fn depth_at(place: vec2u, size: vec2u, offset: vec2i) -> f32 {
    return smoothing[index_at(place, size, offset)].guide.z;
}

fn tapped_ratio(tap: u32, of_lamps: bool) -> vec4f {
    return select(tapped_ratios[tap].indirect, tapped_ratios[tap].lamps, of_lamps);
}

// The ratio of a dim neighbour says little of a bright pixel.
fn trust(tap: u32, of_lamps: bool, own_strength: f32) -> f32 {
    return likenesses[tap] * min(select(tapped_strengths[tap].y, tapped_strengths[tap].x, of_lamps), own_strength) / own_strength;
}

// The weighted mean of a ratio and those of its neighbours, and the variance of that mean.
fn blend(own: vec4f, own_strength: f32, of_lamps: bool, number: u32, blurs: ptr<function, vec2f>) -> vec4f {
    if own_strength == 0.0 {
        return own;
    }
    var pooled = vec2f(own.w, 1.0);
    for (var tap = 0u; tap < 8u; tap++) {
        pooled += vec2f(tapped_ratio(tap, of_lamps).w, 1.0) * trust(tap, of_lamps, own_strength);
    }
    let noise = pooled.x / pooled.y;
    let strictness = 1.0 / max(3.0 * of_pass(MOST_VARIANCES, number) * noise, 1e-20);
    var change = BLACK;
    var variance = own.w;
    var total = 1.0;
    for (var tap = 0u; tap < 8u; tap++) {
        let other = tapped_ratio(tap, of_lamps);
        let difference = other.rgb - own.rgb;
        let weight = trust(tap, of_lamps, own_strength) * max(1.0 - dot(difference, difference) * strictness, 0.0);
        change += difference * weight;
        variance += other.w * weight * weight;
        total += weight;
    }
    change /= total;
    let size = dot(change, change) / 3.0;
    let blur = select(BLUR_WEIGHT * max(size - BLUR_NOISE * noise, 0.0), 0.0, number == 0u);
    *blurs += select(vec2f(0.0, blur), vec2f(blur, 0.0), of_lamps);
    let most = noise * of_pass(MOST_CHANGE, number);
    change *= select(1.0, sqrt(most / max(size, 1e-30)), size > most);
    return vec4f(own.rgb + change, variance / (total * total));
}

fn of_pass(values: vec4f, number: u32) -> f32 {
    return dot(values, vec4f(vec4u(number) == vec4u(0u, 1u, 2u, 3u)));
}

// Notes the error that is left, for the selections to come.
fn weigh(index: u32, ratios: Ratios) {
    var own = moments[index];
    let strengths = smoothing[index].strengths;
    let shares = strengths / max(strengths.x + strengths.y, 1e-30);
    own.noise = dot(shares * shares, vec2f(ratios.lamps.w, ratios.indirect.w) + smoothing[index].blurs) * own.count;
    moments[index].noise = own.noise;
    uncertainties[index] = uncertainty(own);
}

fn denoised(own: Moments, ratios: Ratios) -> vec4f {
    let change = change_of(own.lamps, ratios.lamps) + change_of(own.indirect, ratios.indirect);
    let color = max(own.color + as_color(own, change), min(own.color, vec4f(0.0)));
    return vec4f(color.rgb, min(color.a, 1.0));
}

fn change_of(term: Term, smoothed_ratio: vec4f) -> vec3f {
    return select(BLACK, abs(term.expected.rgb) * (smoothed_ratio.rgb - ratio(term)), strength(term) > 0.0);
}
