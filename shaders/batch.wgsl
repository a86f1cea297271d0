// One dispatch's work and its report, which all kernels share. `src/gpu/layout.rs` has the same
// structs, and says what the fields mean. A rectangle is its left, top, width and height.

struct Job {
    pixel: u32,
    first_sample: u32,
}

struct Batch {
    orders: Orders,
    // What the last selection listed. The host may queue work before it knows.
    listed: u32,
    // 1 while the sums lack samples that the host has yet to finish.
    incomplete: u32,
    padding: vec2u,
    jobs: array<Job>,
}

struct Orders {
    wanted: vec4u,
    area: vec4u,
    band: vec4u,
    first_job: u32,
    end_job: u32,
    samples: u32,
    first_sample: u32,
    flags: u32,
    scatter: u32,
    steps: u32,
    serial: u32,
    two: u32,
    summed: u32,
    total: u32,
    share: f32,
    threshold: f32,
    gain: f32,
    denoise_pass: u32,
    texels: u32,
}

struct Report {
    serial: u32,
    listed: atomic<u32>,
    straggler_count: atomic<u32>,
    padding: array<u32, 13>,
    counters: array<atomic<u32>, COUNTER_COPIES * COUNTER_STRIDE>,
    // The samples that were not finished, each as a job of one.
    stragglers: array<Job>,
}

fn job_count(orders: Orders, listed: u32) -> u32 {
    let end = select(orders.end_job, min(orders.end_job, listed), has(orders.flags, BATCH_LISTED));
    return max(end, orders.first_job) - orders.first_job;
}

// The dispatch's job with this number.
fn job_at(orders: Orders, number: u32) -> Job {
    if has(orders.flags, BATCH_LISTED) {
        return batch.jobs[orders.first_job + number];
    }
    let pixel = wanted_pixel(orders, orders.first_job + number);
    return Job(pixel.x | (pixel.y << 16u), orders.first_sample);
}

// Goes through the wanted rectangle in strips of 8 rows, in squares of 64 pixels, each in Z order,
// so that lanes that run together walk the same nodes. Runs of SCATTERED_RUN pixels come in a
// scattered order, so that the time of one dispatch foretells that of the next.
fn wanted_pixel(orders: Orders, number: u32) -> vec2u {
    let size = orders.wanted.zw;
    let runs = size.x * size.y / SCATTERED_RUN;
    let run = number / SCATTERED_RUN;
    let place = select(number, (run * orders.scatter) % max(runs, 1u) * SCATTERED_RUN + number % SCATTERED_RUN, run < runs);
    let strip = place / (8u * size.x);
    let within = place - strip * 8u * size.x;
    let rows = min(size.y - 8u * strip, 8u);
    let bits = vec2u(within, within >> 1u);
    var pixel = ((bits & vec2u(1u)) | ((bits >> vec2u(1u)) & vec2u(2u)) | ((bits >> vec2u(2u)) & vec2u(4u))) + vec2u(within / 64u * 8u, 0u);
    if (rows < 8u) | (pixel.x >= (size.x & ~7u)) {
        pixel = vec2u(within / rows, within % rows);
    }
    return orders.wanted.xy + pixel + vec2u(0u, 8u * strip);
}

// The textures hold lists, FILM_WIDTH to a row, so their size does not depend on the picture's shape.
fn texel_of(index: u32) -> vec2u {
    return vec2u(index % FILM_WIDTH, index / FILM_WIDTH);
}

// Workgroups add to different copies of the counters, so that they seldom wait for each other.
fn add_count(invocation: u32, counter: u32, amount: u32) {
    if amount != 0u {
        atomicAdd(&report.counters[invocation / WORKGROUP_SIZE % COUNTER_COPIES * COUNTER_STRIDE + counter], amount);
    }
}
