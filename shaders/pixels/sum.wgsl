// Adds each job's samples to its pixel, in the order of their indices: one invocation a job.

@group(0) @binding(5) var samples: texture_2d<u32>;
@group(0) @binding(6) var film: texture_storage_2d<rgba32float, write>;

// 1e30, as bits. Light beyond it is clamped, so that it shows as white and poisons no average.
const BRIGHTEST = 0x7149f2cau;
// Light is clamped to this before it is squared.
const BRIGHTEST_ROOT = 1e15;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let orders = batch.orders;
    if id.x >= job_count(orders, batch.listed) {
        return;
    }
    let job = job_at(orders, id.x);
    var sum = vec4f(0.0);
    var squares = vec4f(0.0);
    var written = true;
    for (var i = 0u; i < orders.samples; i++) {
        let texel = textureLoad(samples, texel_of(id.x * orders.samples + i), 0);
        let status = (texel.w & 0xffffu) ^ (orders.serial << 2u);
        if status == STATUS_FINISHED {
            let color = vec4f(finite(texel.xyz), unpack2x16unorm(texel.w).y);
            sum += color;
            squares += squared(color);
        } else if (status == STATUS_PAUSED) | (status == STATUS_CUT_SHORT) {
            report.stragglers[atomicAdd(&report.straggler_count, 1u)] = Job(job.pixel, job.first_sample + i);
            batch.incomplete = 1u;
        } else {
            written = false;
        }
    }
    add_count(id.x, COUNTER_JOBS, u32(written));
    add_to_pixel(orders, vec2u(job.pixel & 0xffffu, job.pixel >> 16u), sum, squares);
}

// A straggler counts as black until a later dispatch adds it.
fn add_to_pixel(orders: Orders, pixel: vec2u, new_sum: vec4f, new_squares: vec4f) {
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
    if all(pixel - orders.band.xy < orders.band.zw) {
        textureStore(film, texel_of(index_in(orders.band, pixel)), mean);
    }
}

// By the bits, since fast math may not see an infinity or a NaN.
fn finite(bits: vec3u) -> vec3f {
    return bitcast<vec3f>(select(vec3u(BRIGHTEST), bits, (bits & vec3u(0x7fffffffu)) < vec3u(BRIGHTEST)));
}

fn squared(light: vec4f) -> vec4f {
    let clamped = min(abs(light), vec4f(BRIGHTEST_ROOT));
    return clamped * clamped;
}
