// A ray against one or two triangles.
//
// They have four corners between them: the first is x, y, z and the second w, z, y.
// The three columns of `triangles` are the corners' x, y and z.

fn corners_of(triangles: mat3x4f, second: bool) -> mat3x3f {
    let x = select(triangles[0].xyz, triangles[0].wzy, second);
    let y = select(triangles[1].xyz, triangles[1].wzy, second);
    let z = select(triangles[2].xyz, triangles[2].wzy, second);
    return transpose(mat3x3f(x, y, z));
}

// Watertight, after Woop, Benthin and Wald (2013): a corner is projected along the ray the same
// way in every triangle that has it. Each edge compares two rounded products instead of
// subtracting them, so that no fused multiply-add can make neighbours disagree.
fn meet_triangles(ray: LocalRay, address: u32, triangles: mat3x4f) -> Meeting {
    let origin = ray.origin;
    let corners = mat3x4f(triangles[0] - origin.x, triangles[1] - origin.y, triangles[2] - origin.z);
    let x = corners * ray.first_across;
    let y = corners * ray.second_across;
    let around_first = surrounds(x.xyz, y.xyz);
    let around_second = surrounds(x.wzy, y.wzy);
    // Besides the work that it saves, leaving here frees the projection's registers for the planes.
    if !(around_first | around_second) {
        return Meeting(-1.0, 0u);
    }
    let first = plane_hit(ray, corners_of(triangles, false));
    let second = plane_hit(ray, corners_of(triangles, true));
    var in_first = around_first & (first.x > 0.0);
    var in_second = around_second & (second.x > 0.0);
    if SINGLE_SIDED && in_first | in_second {
        var tags = vec2u(ray.tag);
        if ray.tag == 0u {
            tags = heap(address).xy;
            count_work(0u, 0u, 1u);
        }
        in_first = in_first && meets_side(tags.x, first.y > 0.0);
        in_second = in_second && meets_side(tags.y, second.y > 0.0);
    }
    // The two may be the front and the back of one triangle, and then the front shows.
    let fronts = (first.y > 0.0) & (second.y < 0.0) & (second.x <= first.x * (1.0 + PRECISION));
    let backs = (first.y < 0.0) & (second.y > 0.0) & (first.x <= second.x * (1.0 + PRECISION));
    let takes_second = in_second & (!in_first | fronts | (!backs & (second.x < first.x)));
    let met = select(first, second, takes_second);
    return Meeting(select(-1.0, met.x, in_first | in_second), 2u * u32(takes_second) + u32(met.y > 0.0));
}

// A shadow ray runs against the light, so it comes from behind where the lamp is in front.
// `src/world/sides.rs` has the rules.
fn meets_side(tag: u32, from_behind: bool) -> bool {
    let is_shadow = state.task == TASK_SHADOW;
    var meets = (from_behind == is_shadow) | !has(tag, TAG_SINGLE_SIDED);
    if OCCLUSION && !meets & is_shadow & (state.next_light > rules().lamp_count) {
        meets = !has(heap(rules().parts + (tag >> TAG_PART_SHIFT)).w, PART_SHELL);
        count_work(0u, 0u, 1u);
    }
    return meets;
}

// Whether a flat triangle has the point (0, 0) in it or on it.
fn surrounds(x: vec3f, y: vec3f) -> bool {
    let left = x * y.yzx;
    let right = y * x.yzx;
    return all(left >= right) | all(left <= right);
}

// The distance to a triangle's plane, negative for a miss, and a number that is positive if the
// ray meets its back. The widest corner is first, so the normal is the best that f32 can give.
fn plane_hit(ray: LocalRay, corners: mat3x3f) -> vec2f {
    let to_b = corners[1] - corners[0];
    let to_c = corners[2] - corners[0];
    let normal = cross(to_b, to_c);
    let approach = dot(normal, ray.direction);
    let height = dot(normal, corners[0] - ray.origin);
    // An origin within rounding of the plane is on it. This keeps slivers from shadowing themselves.
    let terms = abs(to_b.yzx * to_c.zxy) + abs(to_b.zxy * to_c.yzx);
    let off_plane = abs(height) > dot(terms, abs(corners[0] - ray.origin)) * (PRECISION / 8.0);
    let met = off_plane & (abs(approach) > 1e-30);
    return vec2f(select(-1.0, height / select(1.0, approach, met), met), approach);
}
