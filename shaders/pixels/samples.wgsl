// Goes through each job's samples, in the order of their indices: one invocation a job.
// `sum.wgsl` or `denoised.wgsl` takes them, and adds them to the pixel.

// 1e30, as bits. Light beyond it is clamped, so that it shows as white and poisons no average.
const BRIGHTEST = 0x7149f2cau;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let orders = batch.orders;
    if id.x >= job_count(orders, batch.listed) {
        return;
    }
    let job = job_at(orders, id.x);
    var written = true;
    for (var i = 0u; i < orders.samples; i++) {
        let first_texel = (id.x * orders.samples + i) * orders.texels;
        let texel = textureLoad(samples, texel_of(first_texel), 0);
        let status = (texel.w & 0xffffu) ^ (orders.serial << 2u);
        if status == STATUS_FINISHED {
            take_sample(vec4f(finite(texel).rgb, unpack2x16unorm(texel.w).y), first_texel);
        } else if (status == STATUS_PAUSED) | (status == STATUS_CUT_SHORT) {
            report.stragglers[atomicAdd(&report.straggler_count, 1u)] = Job(job.pixel, job.first_sample + i);
            batch.incomplete = 1u;
        } else {
            written = false;
        }
    }
    add_count(id.x, COUNTER_JOBS, u32(written));
    add_to_pixel(orders, vec2u(job.pixel & 0xffffu, job.pixel >> 16u));
}

// By the bits, since fast math may not see an infinity or a NaN.
fn finite(bits: vec4u) -> vec4f {
    return bitcast<vec4f>(select(vec4u(BRIGHTEST), bits, (bits & vec4u(0x7fffffffu)) < vec4u(BRIGHTEST)));
}
