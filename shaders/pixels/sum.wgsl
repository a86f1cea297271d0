// Sums a job's samples, and adds them to its pixel.

var<private> new_sum: vec4f;
var<private> new_squares: vec4f;

fn take_sample(color: vec4f, first_texel: u32) {
    new_sum += color;
    new_squares += squared(color);
}

// A straggler counts as black until a later dispatch adds it.
fn add_to_pixel(orders: Orders, pixel: vec2u) {
    let index = index_in(orders.area, pixel);
    var earlier = vec4f(0.0);
    if has(orders.flags, BATCH_KEEPS_SUMS) {
        if orders.summed != 0u {
            earlier = sums[index];
        }
        sums[index] = earlier + new_sum;
    }
    let mean = (earlier + new_sum) * orders.share;
    if has(orders.flags, BATCH_ADAPTIVE) {
        // Selection reads nine uncertainties a pixel, so they are stored in place of the squares.
        var squares = new_squares;
        if orders.summed != 0u {
            let count = f32(orders.summed);
            squares += (uncertainties[index] * (count - 1.0) + squared(earlier / count)) * count;
        }
        uncertainties[index] = max(squares * orders.share - squared(mean), vec4f(0.0)) / f32(max(orders.total, 2u) - 1u);
        sample_counts[index] = orders.total;
    }
    put_on_film(orders, pixel, mean);
}

fn squared(light: vec4f) -> vec4f {
    let clamped = min(abs(light), vec4f(BRIGHTEST_ROOT));
    return clamped * clamped;
}
