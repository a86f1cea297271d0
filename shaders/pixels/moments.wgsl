// What some samples say of a pixel whose noisy light is kept apart.

// The fourth numbers of the two terms are the guide, and then how much of the expected light is
// transparency, not colour.
struct Term {
    found: vec4f,
    expected: vec4f,
}

struct Moments {
    // Means.
    color: vec4f,
    lamps: Term,
    indirect: Term,
    // The sum of the squared deviations that no smoothing can take away.
    spread: vec4f,
    // The sum of the squares of what each term's ratio leaves unexplained.
    residuals: vec2f,
    count: f32,
    // The squared error that the denoiser leaves, as a share of the light, times the count.
    noise: f32,
}

@group(0) @binding(7) var<storage, read_write> moments: array<Moments>;

// A term whose expected light is less than this is not smoothed.
const DIMMEST = 1e-12;

// The pairwise update of Chan, Golub and LeVeque (1979). Either may have no samples.
fn merged(earlier: Moments, later: Moments) -> Moments {
    var own = earlier;
    own.count += later.count;
    let share = select(later.count / max(own.count, 1.0), 1.0, earlier.count == 0.0);
    let pull = earlier.count * share;
    let lamps = difference(later.lamps, earlier.lamps);
    let indirect = difference(later.indirect, earlier.indirect);
    own.color += (later.color - earlier.color) * share;
    own.lamps = moved(earlier.lamps, lamps, share);
    own.indirect = moved(earlier.indirect, indirect, share);
    let of_lamps = unexplained(own.lamps, lamps);
    let of_indirect = unexplained(own.indirect, indirect);
    own.residuals += later.residuals + vec2f(dot(of_lamps, of_lamps), dot(of_indirect, of_indirect)) * (pull / 3.0);
    let step = later.color - earlier.color - as_color(own, of_lamps + of_indirect);
    own.spread += later.spread + step * step * pull;
    return own;
}

fn difference(a: Term, b: Term) -> Term {
    return Term(a.found - b.found, a.expected - b.expected);
}

fn moved(term: Term, step: Term, share: f32) -> Term {
    return Term(term.found + step.found * share, term.expected + step.expected * share);
}

fn unexplained(term: Term, step: Term) -> vec3f {
    let residual = clamp(step.found.rgb - step.expected.rgb * ratio(term), vec3f(-BRIGHTEST_ROOT), vec3f(BRIGHTEST_ROOT));
    return select(BLACK, residual, strength(term) > 0.0);
}

// The brightness of a term's expected light, or 0 if it has none to speak of.
fn strength(term: Term) -> f32 {
    let own = brightness(abs(term.expected.rgb));
    return select(0.0, own, own > DIMMEST);
}

// Found over expected light. A channel that the surface lacks takes the others' ratio.
fn ratio(term: Term) -> vec3f {
    const BORROWED = 0.02;
    let found = term.found.rgb + BORROWED * brightness(term.found.rgb);
    return clamp(found / (abs(term.expected.rgb) + BORROWED * max(strength(term), DIMMEST)), vec3f(-1e3), vec3f(1e3));
}

// What more of the noisy light does to the pixel: on a catcher, it may be transparency.
fn as_color(own: Moments, light: vec3f) -> vec4f {
    let clear = saturate(1.001 * own.indirect.expected.w / max(strength(own.lamps) + strength(own.indirect), DIMMEST));
    return vec4f(light * (1.0 - clear), -clear * brightness(light));
}

// The square of the standard error that the pixel will have once it is denoised.
fn uncertainty(own: Moments) -> vec4f {
    let scale = as_color(own, own.lamps.expected.rgb + own.indirect.expected.rgb);
    return (own.spread / max(own.count - 1.0, 1.0) + scale * scale * own.noise) / max(own.count, 1.0);
}
