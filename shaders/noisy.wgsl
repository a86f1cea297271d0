// A sample's noisy light, kept apart for the denoiser: what was found of each term, and what would
// be expected with nothing in the way. All light is weighted, as it enters the sample.

// The first of a term's two cells. Their fourth numbers are the guide, and then how much of the
// expected light is transparency, not colour.
const TERM_LAMPS = 0u;
const TERM_INDIRECT = 2u;
const NO_TERM = 4u;

// Rays and shadow rays of less weight are left to chance.
const FAINT = 0.03;

fn clear_noisy_light() {
    for (var cell = 0u; cell < NOISY_CELLS; cell++) {
        set_noisy_cell(cell, vec4f(0.0));
    }
}

fn write_noisy_light(first_texel: u32) {
    for (var cell = 0u; cell < NOISY_CELLS; cell++) {
        textureStore(samples, texel_of(first_texel + cell), bitcast<vec4u>(noisy_cell(cell)));
    }
}

fn add_to_cell(cell: u32, light: vec3f, fourth: f32) {
    set_noisy_cell(cell, noisy_cell(cell) + vec4f(light, fourth));
}

fn add_found(term: u32, light: vec3f) {
    if DENOISE && term != NO_TERM {
        add_to_cell(term, light, 0.0);
    }
}

// For the lit point.
fn add_expected(term: u32, light: vec3f) {
    add_to_cell(term + 1u, light, 0.0);
    if CATCHERS && state.gathers_clear != 0u {
        add_to_cell(TERM_INDIRECT + 1u, BLACK, brightness(light));
    }
}

// The guide is the normal's two parts across the view, and a depth that grows by one for each
// width of a pixel. `ray` is an eye ray that has come to the surface.
fn note_surface(ray: Ray, surface: Surface) {
    let cone = rules().cone;
    let share = largest(ray.weight);
    let along = select(dot(surface.point, frame.poses[0].forward.xyz), log(max(ray.width, 1e-30)), cone.y > 0.0);
    add_to_cell(0u, BLACK, dot(surface.rounded, frame.poses[0].right.xyz) * share);
    add_to_cell(1u, BLACK, dot(surface.rounded, frame.poses[0].up.xyz) * share);
    add_to_cell(2u, BLACK, along / (2.0 * select(cone.x, cone.y, cone.y > 0.0)) * share);
}

// What the light of one of the lit point's shadow rays is multiplied by, or 0 if it is not traced.
fn boost_of(lit: Lit, weight: f32, purpose: u32) -> f32 {
    if !DENOISE || !has(lit.model, LIT_CHANCY) | (weight >= FAINT) {
        return 1.0;
    }
    return select(0.0, FAINT / max(weight, 1e-30), chance(lit.path, purpose) * FAINT < weight);
}
