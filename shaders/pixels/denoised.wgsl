// Merges a job's samples, whose noisy light is kept apart, and then those with its pixel.

var<private> taken: Moments;

fn take_sample(color: vec4f, first_texel: u32) {
    var sample: Moments;
    sample.color = clamp(color, vec4f(-BRIGHTEST_ROOT), vec4f(BRIGHTEST_ROOT));
    sample.lamps = Term(load_cell(first_texel + 1u), load_cell(first_texel + 2u));
    sample.indirect = Term(load_cell(first_texel + 3u), load_cell(first_texel + 4u));
    sample.count = 1.0;
    taken = merged(taken, sample);
}

fn load_cell(texel: u32) -> vec4f {
    return clamp(finite(textureLoad(samples, texel_of(texel), 0)), vec4f(-BRIGHTEST_ROOT), vec4f(BRIGHTEST_ROOT));
}

fn add_to_pixel(orders: Orders, pixel: vec2u) {
    let index = index_in(orders.area, pixel);
    var own = taken;
    if orders.summed != 0u {
        own = merged(moments[index], taken);
    }
    moments[index] = own;
    sums[index] = own.color * f32(orders.total);
    uncertainties[index] = uncertainty(own);
    sample_counts[index] = orders.total;
}
