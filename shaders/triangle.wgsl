// A ray against a triangle.

// The distance to the triangle, which is negative for a miss, and a number that is positive if
// the ray meets its back.
//
// Watertight, after Woop, Benthin and Wald (2013): a corner is projected along the ray the same
// way in every triangle that has it. Each edge compares two rounded products instead of
// subtracting them, so that no fused multiply-add can make neighbours disagree.
fn meet_triangle(course: Course, a: vec3f, b: vec3f, c: vec3f) -> vec2f {
    let corners = mat3x3f(a - course.origin, b - course.origin, c - course.origin);
    let x = course.first_across * corners;
    let y = course.second_across * corners;
    let left = x * y.yzx;
    let right = y * x.yzx;
    let inside = all(left >= right) | all(left <= right);

    // The host puts the widest corner first, so these edges give the best normal that f32 can.
    let normal = cross(b - a, c - a);
    let approach = dot(normal, course.direction);
    let height = dot(normal, corners[0]);
    // An origin within rounding of the plane is on it. This keeps slivers from shadowing themselves.
    let terms = abs((b - a).yzx * (c - a).zxy) + abs((b - a).zxy * (c - a).yzx);
    let off_plane = abs(height) > dot(terms, abs(corners[0])) * (PRECISION / 8.0);
    let met = inside & off_plane & (abs(approach) > 1e-30);
    return vec2f(select(-1.0, height / nonzero(approach, 1e-30), met), approach);
}
