// The light that reaches the lit point, one shadow ray at a time.

// Shadow rays go this share of the way to a lamp, so that a surface which it lies on, such as
// a ceiling or its own bulb, does not block it.
const SHORT_OF_LAMP = 1.0 - 1.0 / 4096.0;
// Marks a lit point that has had all its light.
const ALL_GATHERED = 0xffffffffu;
// Highlights are at least this rough to a bounced ray.
const BOUNCED_ROUGHNESS = 0.7;

fn gather(light: vec3f) {
    if CATCHERS && state.gathers_clear != 0u {
        state.clear += brightness(light);
    } else {
        state.color += light;
    }
}

fn lights_remain() -> bool {
    return state.next_light < rules().lamp_count + u32(OCCLUSION);
}

// Takes the lit point's next lamp, or last its ambient light, and starts the shadow ray for it
// if one is needed.
fn begin_next_light() {
    let lit = lit_point();
    let number = state.next_light;
    state.next_light++;
    let ambient = OCCLUSION & (number == rules().lamp_count);
    var pair = vec2f(0.5);
    if SOFT_LIGHTS || OCCLUSION {
        pair = sample_pair(lit.path, select(FOR_LIGHTS + number, FOR_OCCLUSION, ambient));
    }
    var origin: vec3f;
    var direction: vec3f;
    var reach: f32;
    var needed: bool;
    var unblocked: vec3f;
    var glint = BLACK;
    var term = TERM_INDIRECT;
    if OCCLUSION && ambient {
        direction = occlusion_direction(lit, pair);
        origin = shadow_origin(lit, direction);
        reach = lit_ambient().reach;
        unblocked = lit_ambient().light;
        needed = reach > 0.0;
        state.counts.occlusion += u32(needed);
    } else {
        let lamp = load_lamp(number);
        var chosen = lamp.position;
        if SOFT_LIGHTS {
            let snapped = (floor(pair * lamp.grid) + 0.5) / max(lamp.grid, vec2f(1.0));
            let on = select(pair, snapped, LAMP_OPTIONS & (lamp.grid.x > 0.0)) - 0.5;
            chosen += lamp.first_edge * on.x + lamp.second_edge * on.y;
        }
        let centered = (CATCHERS & has(lit.model, LIT_CENTERED)) | (LAMP_OPTIONS & has(lamp.flags, LAMP_CENTERED));
        let light = arrive_from(lamp, select(chosen, lamp.position, centered), lit.start.point, pair);
        let lighted = sent_on(lit, lamp, light);
        unblocked = lighted.shaded;
        glint = lighted.glint;
        needed = shines(lit, light) & has(lamp.flags, LAMP_SHADOWS);
        term = select(NO_TERM, TERM_INDIRECT, DENOISE & has(lit.model, LIT_NOISE));
        if DENOISE && has(lamp.flags, LAMP_SOFT) {
            if term == NO_TERM {
                // The sky's two shares of the ground's light differ from sample to sample.
                let is_ground = CATCHERS & has(lit.model, LIT_CENTERED);
                term = select(TERM_LAMPS, TERM_INDIRECT, SKY_SHADOWS & is_ground & has(lamp.flags, LAMP_SKY));
                var expected = with_glint(unblocked, glint);
                if WANDERING_LAMPS && has(lamp.flags, LAMP_WANDERS) & !is_ground {
                    expected = expected_of(lit, lamp);
                }
                add_expected(term, expected);
            }
            if needed {
                let boost = boost_of(lit, largest(with_glint(unblocked, glint)) / largest(light.color), FOR_LIGHTS + number);
                unblocked *= boost;
                glint *= boost;
                needed = boost > 0.0;
            }
        }
        state.counts.shadow += u32(needed);
        if !needed {
            gather(with_glint(unblocked, glint));
            add_found(term, with_glint(unblocked, glint));
        }

        origin = shadow_origin(lit, light.direction);
        direction = light.direction;
        reach = light.distance;
        let placed = !has(lamp.flags, LAMP_SUN);
        if (VERTEX_NORMALS || SOFT_LIGHTS) && placed {
            direction = unit_or(chosen - origin, direction);
            reach = length(chosen - origin);
        }
        reach *= SHORT_OF_LAMP;
        if SOFT_LIGHTS && light.size > 0.0 {
            let sideways = on_disc(pair) * light.size;
            let depth = sqrt(max(square(light.size) - dot(sideways, sideways), 0.0));
            // To the ball's near side. Inside the ball, nothing is in the way.
            reach *= select(1.0, sqrt(max(1.0 - dot(sideways, sideways), 0.0)) - depth, placed);
            direction = above_disc(direction, sideways);
        }
    }
    if needed {
        set_shadow(Shadow(select(with_glint(unblocked, glint), unblocked, FILTERS), term, lit.media));
        if GLINTS && FILTERS {
            state.glint = glint;
        }
        // A shading normal may face a light that the true surface turns from.
        let departed = select(MISSED, lit.start.departed, dot(direction, lit.facing) > 0.0);
        var start = Start(origin, departed);
        if TRANSLUCENCY && is_backlit(direction) {
            set_shadow(Shadow(unblocked, term, layered().media_beyond));
            start = layered().beyond;
        }
        set_route(TASK_SHADOW, Route(start, direction, reach));
    }
}

fn occlusion_direction(lit: Lit, pair: vec2f) -> vec3f {
    return kept_on_side(above_disc(lit.normal, on_disc(pair)), lit.facing);
}

fn shines(lit: Lit, light: Arrival) -> bool {
    let faces = (dot(lit.normal, light.direction) > 0.0) | (LAYERED && layers_face(light.direction));
    return faces & any(light.color != BLACK);
}

// What the lit point sends on to the eye of a lamp's light, if nothing is in the way.
fn sent_on(lit: Lit, lamp: Lamp, arriving: Arrival) -> Lighted {
    var light = arriving;
    if BOUNCES || SKY_SHADOWS {
        light.size = max(light.size, 4.0 * square(lit.least_roughness));
    }
    var own = Lighted(select(reflected_share(lit, light), matte_share(lit, light.direction), is_matte(lamp)), BLACK);
    if CLASSIC && is_classic(lit.model) {
        own = classic_light(lit, lamp, light);
    }
    return Lighted(select(BLACK, light.color * own.shaded, shines(lit, light)), select(BLACK, own.glint, shines(lit, light)));
}

// About the mean light of a lamp whose samples come from different sides, with no noise.
fn expected_of(lit: Lit, lamp: Lamp) -> vec3f {
    let center = arrive(lamp, lamp.position, lit.start.point);
    let head_on = sent_on(lit, lamp, center);
    let is_weighted = ((lit.model & 7u) != SHADING_PHYSICAL) & !is_classic(lit.model);
    // Light from all sides alike gives a surface a quarter of what it would head on.
    let from_all_sides = center.color * (lit.diffuse + lit.specular * select(lit.weight, WHITE, is_weighted)) / 4.0;
    return mix(with_glint(head_on.shaded, head_on.glint), from_all_sides, square(center.size));
}

// Of the highlights that a ray sees. A sharp one that a scattered ray happens on is a firefly.
fn least_roughness_of(ray: Ray) -> f32 {
    return max(select(0.0, ray.blur, SKY_SHADOWS), select(0.0, BOUNCED_ROUGHNESS, BOUNCES & (bounces_of(ray) > 0u)));
}

fn with_glint(light: vec3f, glint: vec3f) -> vec3f {
    return select(light, light + glint, GLINTS);
}

// Rays that graze a smooth mesh start from the curved surface that its normals describe.
fn shadow_origin(lit: Lit, toward: vec3f) -> vec3f {
    if !VERTEX_NORMALS {
        return lit.start.point;
    }
    return lit.start.point + lit.bulge * (1.0 - smoothstep(0.2, 0.5, dot(lit.facing, toward)));
}
