// Follows one sample's rays through the world, without recursion.
//
// Drivers inline every call, so there is one call of `walk` and one of `respond`, and rays of the
// ray tree and shadow rays take turns at them.

// Traces until the sample is done or the steps run out.
fn trace() {
    loop {
        // The shadow rays of the last hit, and then the next ray.
        loop {
            // The switches show the compiler what does not last from one walk to the next.
            if !(FILTERS || HOLDS_WALK) || state.task == TASK_NONE {
                choose_route();
            } else {
                recall_route();
            }
            if !HOLDS_WALK || state.walk.queue == 0u {
                begin_walk();
            }
            walk();
            let record = state.walk.hit.record;
            if (state.task == TASK_SHADOW) & (state.walk.queue == 0u) & (record <= BLOCKED) {
                if record == MISSED {
                    let left = shadow().light * transmittance(shadow().media, state.route.reach);
                    let light = select(left, with_glint(left, state.glint), FILTERS);
                    gather(light);
                    add_found(shadow().term, light);
                }
                state.task = select(TASK_DONE, TASK_NONE, lights_remain() | (state.ray_count != 0u));
            }
            if ONE_WALK_A_ROUND | (state.task != TASK_NONE) | (steps <= 0) {
                break;
            }
        }
        if has_route() & (state.walk.queue == 0u) {
            end_walk();
        }
        steps--;
        if (state.task == TASK_DONE) | (steps <= 0) {
            break;
        }
    }
}

fn choose_route() {
    if !HOLDS_WALK {
        state.route = Route();
    }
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
        if state.ray_count != 0u {
            let ray = next_ray();
            // A ray that is too deep ends where it starts, in the background.
            let is_spent = BACKGROUND_AT_MAX_DEPTH & (depth_of(ray) == rules().max_depth);
            set_route(TASK_RAY, Route(ray.start, ray.direction, select(FAR, 0.0, is_spent)));
        }
    }
}

// Deals with the end of a ray's walk, or with a shadow ray's meeting a surface that it may cross.
//
// Each thing is read as late as it can be, so that few are in registers together. And here and in
// `shade` the long branch comes first, since Intel's compiler gives a result its registers from the
// first branch that writes it.
fn end_walk() {
    let is_shadow = FILTERS & (state.task == TASK_SHADOW);
    recall_route();
    // All that such a ray adds to the colour is the difference from here to the end.
    let noise_term = select(NO_TERM, TERM_INDIRECT, DENOISE & !is_shadow & has(next_ray().lineage, IS_NOISE));
    add_found(noise_term, -state.color);
    var glow: Glow;
    if state.walk.hit.record != MISSED {
        let width = select(next_ray().width + rules().cone.y * state.walk.hit.distance, 0.0, is_shadow);
        let surface = hit_surface(width);
        let response = respond(surface, state.route.direction, width);
        var passage = Passage(vec2f(1.0), vec4u(0u));
        if REFRACTION {
            passage = pass_surface(select(next_ray().media, shadow().media, is_shadow), surface);
        }
        if !FILTERS || !is_shadow {
            var ray = take_ray();
            ray.width = width;
            glow = meet_surface(ray, surface, response, passage);
        } else {
            filter_shadow(surface, response, passage);
        }
    } else {
        glow = meet_nothing(take_ray());
    }
    if !PROBE {
        add_glow(glow);
    }
    add_found(noise_term, state.color);
    if !is_shadow {
        settle_rays();
        state.task = select(TASK_DONE, TASK_NONE, lights_remain() | (state.ray_count != 0u));
    }
}

fn meet_nothing(arriving: Ray) -> Glow {
    if PROBE | sees_through(arriving) {
        state.clear += luma(arriving.weight);
        return Glow();
    }
    let ray = attenuated(arriving, true);
    if BACKDROP && !sees_background(ray) {
        state.color += ray.weight * sky_pattern(ray.start.point);
        return Glow();
    }
    return glow_of_miss(ray);
}

fn meet_surface(arriving: Ray, surface: Surface, response: Response, passage: Passage) -> Glow {
    var glow: Glow;
    if PROBE {
        probe(arriving, surface, response);
    } else {
        let split = split_ray(arriving, response);
        var ray = attenuated(arriving, split.met > 0.0);
        let rest = ray.weight * split.passed;
        var onward = ray;
        onward.lineage = lineage_beyond(ray, split);
        let is_too_deep = WALLS_ADD_DEPTH & (depth_of(onward) > rules().max_depth);
        if CUTOUTS && (largest(rest) > 0.0) & (largest(rest) >= rules().min_weight) & !is_too_deep {
            pass_through(onward, surface, rest);
        }
        if !CUTOUTS || split.met > 0.0 {
            state.counts.eye_hit |= u32(depth_of(ray) == 1u);
            ray.weight *= split.met;
            if DENOISE && depth_of(ray) == 1u {
                note_surface(ray, surface);
            }
            glow = shade(ray, surface, response, passage);
        }
    }
    return glow;
}

// The ray at the end of its walk, after fog and absorption. The fog's own light is added.
// Fog may wait until the ray `ends`, at a surface that it meets or in the sky.
fn attenuated(arriving: Ray, ends: bool) -> Ray {
    var ray = arriving;
    if FOG && (!LEAD_INS || ends) {
        ray.weight = through_fog(ray, state.walk.hit.distance);
    }
    if LEAD_INS {
        ray.lead_in = select(ray.lead_in + state.walk.hit.distance, 0.0, ends);
    }
    ray.weight *= transmittance(ray.media, state.walk.hit.distance);
    return ray;
}

// Sends the ray on through a cut-out. It is pushed first, so it waits below the surface's own rays
// and takes no more of the stack however many layers it passes.
fn pass_through(arriving: Ray, surface: Surface, weight: vec3f) {
    var ray = arriving;
    ray.start = beyond_surface(surface, ray.direction);
    ray.weight = weight;
    push_ray(ray, false);
}

// Dims the shadow ray by the surface that it has met, and sends it on if any light is left.
fn filter_shadow(surface: Surface, response: Response, passage: Passage) {
    var passed = shadow_share(response);
    if TRANSLUCENCY {
        passed += translucent_share(response);
    }
    let share = transmittance(shadow().media, state.walk.hit.distance) * passed;
    let light = shadow().light * share;
    set_shadow(Shadow(light, shadow().term, select(shadow().media, passage.beyond, !CUTOUTS | (response.coverage > 0.0))));
    let direction = state.route.direction;
    let glints = GLINTS & any(state.glint != BLACK) & any(share != BLACK);
    let task = select(TASK_NONE, TASK_SHADOW, any(light != BLACK) | glints);
    set_route(task, Route(beyond_surface(surface, direction), direction, state.route.reach - state.walk.hit.distance));
}

// Records the depth, normal or object of the first surface that is mostly there.
fn probe(ray: Ray, surface: Surface, response: Response) {
    if (response.coverage < 0.5) | is_catcher(response.flags) {
        pass_through(ray, surface, WHITE);
    } else {
        let depth = dot(surface.point - frame.poses[0].eye.xyz, frame.poses[0].forward.xyz);
        let number = select(f32(surface.part.y), depth * frame.scene_unit, frame.output == OUTPUT_DEPTH);
        state.color = select(vec3f(number), response.normal, frame.output == OUTPUT_NORMAL);
        state.color = select(state.color, surface.rounded * depth, frame.output == OUTPUT_EDGE_SURVEY);
        state.counts.eye_hit = 1u;
    }
}
