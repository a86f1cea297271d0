// Whether a member's surface is the surface of its boolean.

// Whether there is material just behind a point of a member's face, and none just before it.
//
// "Just" is the sum of two members' error bounds, so faces that coincide within rounding count as
// one. The boolean is a program of tests and jumps, which is run once for each side.
fn is_boundary(solid: Solid, face: u32, near_point: vec3f) -> bool {
    let own = solid_level(solid, near_point, face);
    let point = near_point - own.normal * own.height;
    let start = solid.header.z >> 16u;
    var next = start;
    var side = -1.0;
    while next < STEP_OUTSIDE {
        let low = heap(solid.header.w + 2u * next);
        let high = heap(solid.header.w + 2u * next + 1u);
        var passes = all(point >= bitcast<vec3f>(low.xyz)) & all(point <= bitcast<vec3f>(high.xyz));
        count_work(0u, 0u, 2u);
        if passes & (high.w != 0u) {
            let other = load_solid(high.w);
            let level = solid_level(other, point, outermost_face(other, map_point(other.to_form, point)));
            let shift = side * dot(own.normal, level.normal) * (own.error + level.error);
            let itself = other.header.x == solid.header.x;
            passes = (select(level.height + shift, side, itself) < 0.0) != has(other.header.x, TAG_INSIDE_OUT);
            count_work(0u, u32(!itself), 4u);
        }
        next = select(low.w >> 16u, low.w & 0xffffu, passes);
        if (next == STEP_INSIDE) & (side < 0.0) {
            next = start;
            side = 1.0;
        }
        steps--;
    }
    return (next == STEP_OUTSIDE) & (side > 0.0);
}
