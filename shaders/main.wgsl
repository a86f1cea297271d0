// The entry point: one invocation for each sample of each job.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = id.x;
    // What all invocations share is read before the spare ones leave, while that is one read.
    let orders = batch.orders;
    let jobs = job_count(orders, batch.listed);
    open_store(index);
    steps = i32(orders.steps);
    let number = index / orders.samples;
    let job = job_at(orders, min(number, max(jobs, 1u) - 1u));
    start_sampler(job.pixel, job.first_sample + (index - number * orders.samples));
    time = 0.5;
    if MOTION && !has(rules().flags, FRAME_CENTERED) {
        time = sample_pair(0u, FOR_TIME).x;
    }
    let ray = eye_ray(job.pixel);
    if number >= jobs {
        return;
    }
    push_ray(ray, false);
    if DENOISE {
        clear_noisy_light();
    }
    state.next_light = ALL_GATHERED;
    if RESUMABLE && has(orders.flags, BATCH_RESUME) {
        restore(index);
    }

    let was_done = state.task == TASK_DONE;
    trace();
    if RESUMABLE {
        save(index);
    }

    let is_done = (state.task == TASK_DONE) & !has_overflowed();
    let status = select(STATUS_CUT_SHORT, select(STATUS_PAUSED, STATUS_FINISHED, is_done), loops_still_run(orders.two));
    if RESUMABLE && status == STATUS_CUT_SHORT {
        // The CPU takes the sample over, so later dispatches must not finish and count it too.
        save_as_done(index);
    }
    if (status == STATUS_FINISHED) & !was_done {
        add_counts(index);
    }
    var color = state.color;
    var alpha = saturate(1.0 - state.clear);
    if COUNT_WORK && frame.output == OUTPUT_COST {
        color = vec3f(vec3u(state.counts.box_tests, state.counts.primitive_tests, 16u * state.counts.cells_read));
        alpha = 1.0;
    }
    let mark = (u32(alpha * 65535.0 + 0.5) << 16u) | (orders.serial << 2u) | status;
    let first_texel = index * select(1u, DENOISED_TEXELS, DENOISE);
    textureStore(samples, texel_of(first_texel), vec4u(bitcast<vec3u>(color), mark));
    if DENOISE {
        write_noisy_light(first_texel + 1u);
    }
}

// Mesa's software drivers end every loop after one pass once about 65,535 iterations have run,
// and say nothing. The compiler cannot know that `two` is 2, so this loop stays a loop.
fn loops_still_run(two: u32) -> bool {
    var bits = two;
    var passes = 0u;
    loop {
        bits >>= 1u;
        passes++;
        if bits == 0u {
            break;
        }
    }
    return passes == 2u;
}

fn add_counts(invocation: u32) {
    let counts = state.counts;
    add_count(invocation, 0u, 1u);
    add_count(invocation, 1u, counts.eye_hit);
    add_count(invocation, 2u, counts.reflection);
    add_count(invocation, 3u, counts.refraction);
    add_count(invocation, 4u, counts.shadow);
    add_count(invocation, 5u, counts.occlusion);
    add_count(invocation, 6u, counts.bounce);
    add_count(invocation, 7u, counts.box_tests);
    add_count(invocation, 8u, counts.primitive_tests);
    add_count(invocation, 9u, counts.cells_read);
}
