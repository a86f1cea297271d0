// How a hit divides a ray between the surface and what lies straight behind it.

// The two coefficients.
struct Split {
    met: f32,
    passed: vec3f,
}

// The response's coverage is 0 where the surface is absent.
fn split_ray(ray: Ray, response: Response) -> Split {
    var split = Split(response.coverage, vec3f(1.0 - response.coverage));
    if CLASSIC_WALLS && is_classic(response.flags) & !is_cut_away(response) {
        let own = load_classic(response.finish);
        let n_v = dot(response.normal, -ray.direction);
        let edged = square(1.0 + cos(PI * (1.0 - response.coverage) * n_v)) / 4.0;
        let opacity = select(response.coverage, edged, has(own.flags, CLASSIC_EDGE_OPACITY) & (response.coverage < 1.0));
        split = Split(select(opacity, 1.0, has(own.flags, CLASSIC_ADDITIVE)), vec3f(1.0 - opacity));
        if has(response.flags, MATERIAL_THIN) {
            let material = material_at(response);
            let tint = classic_tint(material.diffuse, clear_shares(own, response));
            split.passed += split.met * tint * unreflected_share(own, classic_reflection(own, material, n_v));
        }
    }
    if WALL_LIMIT && is_wall(split) & (walls_of(ray) >= frame.max_walls) {
        split = Split(0.0, WHITE);
    }
    return split;
}

// Whether something other than the material's own opacity leaves nothing of the surface.
fn is_cut_away(response: Response) -> bool {
    return response.is_absent | ((response.coverage == 0.0) & (load_material_head(response.finish).opacity > 0.0));
}

// Whether the ray both meets the surface and passes it.
fn is_wall(split: Split) -> bool {
    return (split.met > 0.0) & any(split.passed != BLACK);
}

// Under WALL_LIMIT there are no bounces, and their bits count the walls that a ray has passed.
fn walls_of(ray: Ray) -> u32 {
    return bounces_of(ray);
}

// The lineage of the ray that goes on.
fn lineage_beyond(ray: Ray, split: Split) -> u32 {
    return ray.lineage + select(0u, u32(WALLS_ADD_DEPTH) + select(0u, ONE_BOUNCE, WALL_LIMIT), is_wall(split));
}

// Whether the object hides from the ray that has hit it, or is clipped away here.
fn is_absent(surface: Surface) -> bool {
    var absent = false;
    if CLIPS && has(surface.part.w, PART_CLIPPED) {
        absent = is_clipped(surface);
    }
    if HIDDEN && state.task == TASK_RAY {
        let hidden = select(PART_UNREFLECTED, PART_UNSEEN, has(next_ray().lineage, UNREFLECTED));
        absent |= has(surface.part.w, hidden);
    }
    return absent;
}

// A surface that lies in the clip's own, within rounding, stays.
fn is_clipped(surface: Surface) -> bool {
    let clip = heap(surface.part.z - 1u);
    let point = surface.point;
    var next = clip.y;
    while next < STEP_OUTSIDE {
        let low = heap(clip.x + 2u * next);
        let high = heap(clip.x + 2u * next + 1u);
        var passes = all(point >= xyz(low)) & all(point <= xyz(high));
        if passes & (high.w != 0u) {
            let solid = load_solid(high.w);
            let level = solid_level(solid, point, outermost_face(solid, map_point(solid.to_form, point)));
            passes = (level.height < level.error + surface.clearance) != has(solid.header.x, TAG_INSIDE_OUT);
        }
        next = select(low.w >> 16u, low.w & 0xffffu, passes);
        steps--;
    }
    return next == STEP_OUTSIDE;
}

// What the surface leaves of the light on a shadow ray.
fn shadow_share(response: Response) -> vec3f {
    let material = material_at(response);
    var tint = shadow_tint(material);
    if CLASSIC && is_classic(response.flags) {
        tint = classic_tint(material.diffuse, clear_shares(load_classic(response.finish), response));
    }
    return mix(WHITE, select(BLACK, tint, has(response.flags, MATERIAL_TINTS_SHADOWS)), response.coverage);
}
