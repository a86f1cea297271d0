// Follows one sample's rays through the world, without recursion.
//
// Drivers inline every call, so there is one call of `walk` and one of `respond`, and rays of the
// tree and shadow rays take turns at them.

// Traces until the sample is done or the steps run out.
fn trace() {
    loop {
        // The shadow rays of the last hit, and then the next ray.
        loop {
            if state.task == TASK_NONE {
                begin_next_walk();
            }
            walk();
            let record = state.walk.hit.record;
            if (state.task == TASK_SHADOW) & (state.walk.queue == 0u) & (record <= BLOCKED) {
                if record == MISSED {
                    gather(state.pending * transmittance(state.shadow_media, state.walk.reach));
                }
                state.task = select(TASK_DONE, TASK_NONE, lights_remain() | (state.has_ray != 0u));
            }
            if ONE_WALK_A_ROUND | (state.task != TASK_NONE) | (steps <= 0) {
                break;
            }
        }
        if ((state.task == TASK_RAY) | (state.task == TASK_SHADOW)) & (state.walk.queue == 0u) {
            meet_surface();
        }
        steps--;
        if (state.task == TASK_DONE) | (steps <= 0) {
            break;
        }
    }
}

fn begin_next_walk() {
    loop {
        if lights_remain() {
            begin_next_light();
        }
        steps--;
        if (state.task != TASK_NONE) | !lights_remain() | (steps <= 0) {
            break;
        }
    }
    if (state.task == TASK_NONE) & !lights_remain() {
        state.task = TASK_DONE;
        if state.has_ray != 0u {
            begin_walk(TASK_RAY, state.ray.start, state.ray.direction, FAR);
        }
    }
}

// Deals with the end of a ray's walk, or with a shadow ray's meeting a surface that it may cross.
fn meet_surface() {
    let is_shadow = FILTERS & (state.task == TASK_SHADOW);
    let missed = state.walk.hit.record == MISSED;
    let distance = state.walk.hit.distance;
    var ray = state.ray;
    ray.width += rules.cone.y * distance;

    var surface: Surface;
    var response: Response;
    var passage = Passage(vec2f(1.0), vec4u(0u));
    let media = select(ray.media, state.shadow_media, is_shadow);
    if !missed {
        surface = hit_surface(ray.width);
        response = respond(surface, state.walk.direction, select(ray.width, 0.0, is_shadow));
        if REFRACTION {
            passage = pass_surface(media, surface);
        }
    }
    let absorbed = transmittance(media, distance);
    if FILTERS && is_shadow {
        filter_shadow(surface, response, passage, absorbed);
        return;
    }

    state.has_ray = 0u;
    if PROBE {
        probe(ray, surface, response, missed);
    } else if missed & sees_through(ray) {
        state.clear += largest(ray.weight);
    } else {
        if FOG {
            let clarity = fog_clarity(ray.start.point, ray.direction, distance);
            state.color += ray.weight * frame.fog_color * (1.0 - clarity);
            ray.weight *= clarity;
        }
        ray.weight *= absorbed;
        var behind = BLACK;
        if missed | is_catcher(response.material) {
            behind = backdrop(ray);
        }
        if missed {
            state.color += ray.weight * behind;
        } else {
            let rest = ray.weight * (1.0 - response.coverage);
            if GAPS && (largest(rest) > 0.0) & (largest(rest) >= rules.min_weight) {
                pass_through(ray, surface, rest);
            }
            if response.coverage > 0.0 {
                state.counts.eye_hit |= u32(depth_of(ray) == 1u);
                ray.weight *= response.coverage;
                shade(ray, surface, response, passage, behind);
            }
        }
    }

    if BRANCHES && (state.has_ray == 0u) & (state.rays_waiting > 0u) {
        take_on_waiting_ray();
    }
    state.task = select(TASK_DONE, TASK_NONE, lights_remain() | (state.has_ray != 0u));
}

// Sends the ray on through a gap. It is taken on first, so it waits below the surface's own rays
// and takes no more of the stack however many layers it passes.
fn pass_through(arriving: Ray, surface: Surface, weight: vec3f) {
    var ray = arriving;
    ray.start = beyond_surface(surface, ray.direction);
    ray.weight = weight;
    take_on(ray, false);
}

// Dims the shadow ray by the surface that it has met, and sends it on if any light is left.
fn filter_shadow(surface: Surface, response: Response, passage: Passage, absorbed: vec3f) {
    let tint = select(BLACK, shadow_tint(response.material), has(response.material.flags, MATERIAL_TINTS_SHADOWS));
    state.pending *= absorbed * mix(WHITE, tint, response.coverage);
    state.shadow_media = passage.beyond;
    state.task = TASK_NONE;
    if any(state.pending != BLACK) {
        let direction = state.walk.direction;
        begin_walk(TASK_SHADOW, beyond_surface(surface, direction), direction, state.walk.reach - state.walk.hit.distance);
    }
}

// Records the depth, normal or object of the first surface that is mostly there.
fn probe(ray: Ray, surface: Surface, response: Response, missed: bool) {
    if missed {
        state.clear = 1.0;
    } else if (response.coverage < 0.5) | is_catcher(response.material) {
        pass_through(ray, surface, WHITE);
    } else {
        let depth = dot(surface.point - frame.poses[0].eye.xyz, frame.poses[0].forward.xyz) * frame.scene_unit;
        let number = select(f32(surface.part.y), depth, frame.output == OUTPUT_DEPTH);
        state.color = select(vec3f(number), response.normal, frame.output == OUTPUT_NORMAL);
        state.counts.eye_hit = 1u;
    }
}
