// The entry point: one invocation for each sample of each job.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = id.x;
    // What all invocations share is read before the spare ones leave, while that is one read.
    rules = frame.rules;
    steps = i32(batch.steps);
    let serial = batch.serial;
    let two = batch.two;
    let job = batch.jobs[min(index, max(batch.invocations, 1u) - 1u) / batch.samples];
    start_sampler(job.pixel, job.first_sample + index % batch.samples);
    time = 0.5;
    if MOTION && !has(rules.flags, FRAME_CENTERED) {
        time = sample_pair(0u, FOR_TIME).x;
    }
    state.ray = eye_ray(job.pixel);
    if index >= batch.invocations {
        return;
    }
    state.has_ray = 1u;
    state.lit.next_light = ALL_GATHERED;
    if RESUMABLE && batch.resume != 0u {
        restore(index);
    }

    let was_done = state.task == TASK_DONE;
    trace();
    if RESUMABLE {
        save(index);
    }

    var status = select(STATUS_PAUSED, STATUS_FINISHED, state.task == TASK_DONE);
    status = select(STATUS_CUT_SHORT, status, loops_still_run(two));
    if RESUMABLE && status == STATUS_CUT_SHORT {
        // The CPU takes the sample over, so later dispatches must not finish and count it too.
        saved[index].state.task = TASK_DONE;
    }
    if (status == STATUS_FINISHED) & !was_done {
        add_counts(index / WORKGROUP_SIZE);
    }
    var color = state.color;
    var alpha = saturate(1.0 - state.clear);
    if COUNT_WORK && frame.output == OUTPUT_COST {
        color = vec3f(vec3u(state.counts.box_tests, state.counts.primitive_tests, 16u * state.counts.cells_read));
        alpha = 1.0;
    }
    let mark = (u32(alpha * 65535.0 + 0.5) << 16u) | (serial << 2u) | status;
    textureStore(film, vec2u(index % FILM_WIDTH, index / FILM_WIDTH), vec4u(bitcast<vec3u>(color), mark));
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

// Workgroups add to different copies of the counters, so that they seldom wait for each other.
fn add_counts(workgroup: u32) {
    let first = (workgroup % COUNTER_COPIES) * COUNTER_STRIDE;
    let counts = state.counts;
    add_count(first, 1u);
    add_count(first + 1u, counts.eye_hit);
    add_count(first + 2u, counts.reflection);
    add_count(first + 3u, counts.refraction);
    add_count(first + 4u, counts.shadow);
    add_count(first + 5u, counts.occlusion);
    add_count(first + 6u, counts.bounce);
    add_count(first + 7u, counts.box_tests);
    add_count(first + 8u, counts.primitive_tests);
    add_count(first + 9u, counts.cells_read);
}

fn add_count(counter: u32, amount: u32) {
    if amount != 0u {
        atomicAdd(&counters[counter], amount);
    }
}
