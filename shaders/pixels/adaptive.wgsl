// Lists the wanted pixels that are in doubt, as the jobs of the next round: one invocation a pixel.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let number = id.y * (ROW_OF_WORKGROUPS * WORKGROUP_SIZE) + id.x;
    let orders = batch.orders;
    if (number >= orders.wanted.z * orders.wanted.w) | (batch.incomplete != 0u) {
        return;
    }
    add_count(number, COUNTER_JOBS, 1u);
    let pixel = wanted_pixel(orders, number);
    if sample_counts[index_in(orders.area, pixel)] == orders.summed && is_doubtful(orders, pixel) {
        // The order of the list may vary, but no pixel depends on it.
        batch.jobs[atomicAdd(&report.listed, 1u)] = Job(pixel.x | (pixel.y << 16u), orders.first_sample);
    }
}

// Whether the pixel's error would show as more levels of 255 than the threshold. The error is a
// weighted mean over the pixel and its eight neighbours. One sample tells no error, so half the
// range of those nine pixels stands for it.
fn is_doubtful(orders: Orders, pixel: vec2u) -> bool {
    let area = orders.area;
    let before = max(pixel, area.xy + 1u) - 1u;
    let after = min(pixel + 1u, area.xy + area.zw - 1u);
    let rows = (vec3u(before.y, pixel.y, after.y) - area.y) * area.z - area.x;
    if orders.summed == 1u {
        let left = range_of(rows + before.x);
        let middle = range_of(rows + pixel.x);
        let right = range_of(rows + after.x);
        return shows(orders, min(min(left[0], middle[0]), right[0]), max(max(left[1], middle[1]), right[1]));
    }
    let error = sqrt(column(rows + before.x) + 4.0 * column(rows + pixel.x) + column(rows + after.x)) / 6.0;
    let mean = sums[index_in(area, pixel)] / f32(orders.summed);
    return shows(orders, mean - error, mean + error);
}

// The lowest and the highest of three pixels' means.
fn range_of(indices: vec3u) -> mat2x4f {
    let a = sums[indices.x] / f32(sample_counts[indices.x]);
    let b = sums[indices.y] / f32(sample_counts[indices.y]);
    let c = sums[indices.z] / f32(sample_counts[indices.z]);
    return mat2x4f(min(min(a, b), c), max(max(a, b), c));
}

fn shows(orders: Orders, low: vec4f, high: vec4f) -> bool {
    let span = shown(orders, high) - shown(orders, low);
    return max(largest(span.rgb), span.a) * 127.5 > orders.threshold;
}

fn column(indices: vec3u) -> vec4f {
    return uncertainties[indices.x] + 4.0 * uncertainties[indices.y] + uncertainties[indices.z];
}

// The square root is near enough to sRGB, and the offset stands for its linear toe.
fn shown(orders: Orders, light: vec4f) -> vec4f {
    let level = saturate(vec4f(min(light.rgb, vec3f(1.0 / orders.gain)) * orders.gain, light.a));
    return select(level, vec4f(sqrt(level.rgb + 0.002), level.a), has(orders.flags, BATCH_SRGB));
}
