// Where a ray's line crosses an analytic shape.

// Stands for a crossing that does not exist: it is behind every ray.
const NEVER = -1e25;

// Distances along a line. Even slots enter the form and odd slots leave it.
struct Crossings {
    distances: vec4f,
    // The face that the line enters by, and the one that it leaves by.
    faces: vec2u,
}

// The part of a line that is inside a convex form.
struct Span {
    ends: vec2f,
    faces: vec2u,
}

const WHOLE_LINE = vec2f(NEVER, -NEVER);
const NO_LINE = vec2f(-NEVER, NEVER);

// Keeps what is behind a face. The line starts `height` above it, and rises at `rate`.
fn clip_span(span: Span, height: f32, rate: f32, face: u32) -> Span {
    let parallel = abs(rate) < 1e-20;
    let distance = select(-height / nonzero(rate, 1e-20), select(-NEVER, NEVER, height > 0.0), parallel);
    let leaves = parallel | (rate > 0.0);
    let moves = vec2(!leaves & (distance > span.ends.x), leaves & (distance < span.ends.y));
    return Span(select(span.ends, vec2f(distance), moves), select(span.faces, vec2u(face), moves));
}

fn span_crossings(span: Span) -> Crossings {
    let ends = select(vec2f(NEVER), span.ends, span.ends.x <= span.ends.y);
    return Crossings(vec4f(ends, NEVER, NEVER), span.faces);
}

// Entry and exit of a sphere whose centre is `offset` behind the ray's origin.
//
// The discriminant comes from the closest approach, which keeps its digits when the sphere is
// small and far away (Haines et al., Ray Tracing Gems, 2019).
fn meet_sphere(offset: vec3f, direction: vec3f, radius: f32) -> vec2f {
    let inverse_square = 1.0 / dot(direction, direction);
    let closest = -dot(offset, direction) * inverse_square;
    let nearest = offset + direction * closest;
    let room = radius * radius - dot(nearest, nearest);
    let half_chord = sqrt(max(room * inverse_square, 0.0));
    return select(vec2f(NEVER), closest + vec2f(-half_chord, half_chord), room >= 0.0);
}

// The line is in the form's own space.
fn form_crossings(solid: Solid, origin: vec3f, direction: vec3f) -> Crossings {
    var span = Span(WHOLE_LINE, vec2u(0u));
    if is_form(solid, FORM_SPHERE) {
        span.ends = meet_sphere(origin, direction, 1.0);
    }
    if is_flat(solid) {
        span = clip_span(span, origin.y, direction.y, 0u);
    }
    if DISCS && is_form(solid, FORM_DISC) {
        let distance = clamp(-origin.y / nonzero(direction.y, 1e-20), -1e15, 1e15);
        let radius = length((origin + direction * distance).xz);
        span.ends = select(NO_LINE, span.ends, (radius <= 1.0) & (radius >= parameter_of(solid)));
    }
    if CUBES && is_form(solid, FORM_CUBE) {
        span = clip_slab(span, origin.x, direction.x, 0u);
        span = clip_slab(span, origin.y, direction.y, 2u);
        span = clip_slab(span, origin.z, direction.z, 4u);
    }
    if POLYHEDRA && is_form(solid, FORM_POLYHEDRON) {
        for (var face = 0u; face < face_count(solid); face++) {
            let plane = heap_floats(solid.header.y + face);
            span = clip_span(span, dot(plane, vec4f(origin, 1.0)), dot(plane.xyz, direction), face);
        }
        steps -= i32(face_count(solid));
        count_work(0u, 0u, face_count(solid));
    }
    var crossings = span_crossings(span);

    // These are solved with a unit direction from the line's point nearest the form's centre,
    // where the polynomial's terms are small and do not cancel.
    if is_cone(solid) || is_form(solid, FORM_QUADRIC) || is_form(solid, FORM_TORUS) {
        let inverse_length = inverseSqrt(dot(direction, direction));
        let unit = direction * inverse_length;
        let closest = -dot(origin, unit);
        let start = origin + unit * closest;
        if CONES && is_cone(solid) {
            crossings = cone_crossings(parameter_of(solid), is_form(solid, FORM_TUBE), start, unit);
        }
        if QUADRICS && is_form(solid, FORM_QUADRIC) {
            crossings = quadric_crossings(solid.header.y, start, unit);
        }
        if TORI && is_form(solid, FORM_TORUS) {
            crossings = torus_crossings(parameter_of(solid), start, unit);
        }
        crossings.distances = (crossings.distances + closest) * inverse_length;
    }
    return crossings;
}

// Keeps what is from -1 to 1 along an axis. `face` is at 1, and the next face at -1.
fn clip_slab(span: Span, start: f32, rate: f32, face: u32) -> Span {
    return clip_span(clip_span(span, start - 1.0, rate, face), -start - 1.0, -rate, face + 1u);
}

// Where `a t^2 + 2 b t + c` falls through 0 and where it rises through 0, each by the formula
// that does not cancel; or NO_LINE. A root that a vanishing `a` sends to infinity is at NEVER's
// distance.
fn quadratic(a: f32, b: f32, c: f32) -> vec2f {
    let linear = abs(a) < 1e-18;
    let discriminant = b * b - a * c;
    let q = -side_of(b) * max(abs(b) + sqrt(max(discriminant, 0.0)), 1e-18);
    let far = select(q / nonzero(a, 1e-18), side_of(b) * NEVER, linear);
    let ends = clamp(select(vec2f(far, c / q), vec2f(c / q, far), b < 0.0), vec2f(NEVER), vec2f(-NEVER));
    if linear & (abs(b) < 1e-18) {
        return select(NO_LINE, WHOLE_LINE, c < 0.0);
    }
    return select(NO_LINE, ends, discriminant > 0.0);
}

fn cone_crossings(slope: f32, open: bool, origin: vec3f, direction: vec3f) -> Crossings {
    let radius = cone_radius(slope, origin.y);
    let widening = slope * direction.y;
    let a = dot(direction.xz, direction.xz) - widening * widening;
    let b = dot(origin.xz, direction.xz) - radius * widening;
    let c = dot(origin.xz, origin.xz) - radius * radius;
    var ends = quadratic(a, b, c);
    if a < -1e-18 {
        // The line is steeper than the side, and crosses both nappes: ours is where it widens.
        ends = select(ends, vec2f(-radius / nonzero(widening, 1e-18)), all(ends == NO_LINE));
        ends = select(vec2f(NEVER, ends.y), vec2f(ends.x, -NEVER), widening > 0.0);
    }
    var crossings = span_crossings(clip_slab(Span(ends, vec2u(0u)), origin.y, direction.y, 1u));
    let missing = vec2(open) & (crossings.faces != vec2u(0u));
    crossings.distances = vec4f(select(crossings.distances.xy, vec2f(NEVER), missing), NEVER, NEVER);
    return crossings;
}

fn quadric_crossings(address: u32, origin: vec3f, direction: vec3f) -> Crossings {
    let quadric = load_quadric(address);
    let product = quadric.squares * origin;
    let a = dot(direction, quadric.squares * direction);
    let b = dot(direction, product + quadric.slopes / 2.0);
    let c = dot(origin, product + quadric.slopes) + quadric.offset;
    count_work(0u, 0u, 3u);
    return Crossings(vec4f(quadratic(a, b, c), NEVER, NEVER), vec2u(0u));
}

// The quartic's turning points cut the line into four stretches with at most one root each.
// Those are bisected on the distance from the ring, which unlike the quartic keeps its digits.
fn torus_crossings(minor_radius: f32, origin: vec3f, direction: vec3f) -> Crossings {
    const HALVINGS = 23;
    let room = square(1.0 + minor_radius) * 1.01 - dot(origin, origin);
    if room <= 0.0 {
        return Crossings(vec4f(NEVER), vec2u(0u));
    }
    let reach = sqrt(room);
    // The quartic's derivative is 4 (t^3 + p t + q).
    let p = dot(origin, origin) + 1.0 - square(minor_radius) - 2.0 * dot(direction.xz, direction.xz);
    let q = -2.0 * dot(origin.xz, direction.xz);
    let turns = clamp(cubic(p, q), vec3f(-reach), vec3f(reach));
    var near = vec4f(-reach, turns);
    var far = vec4f(turns, reach);
    let starts_inside = in_torus(minor_radius, origin, direction, near);
    let crosses = starts_inside != vec4(starts_inside.yzw, false);
    // Counted in steps, which keeps FXC from unrolling it.
    for (let last = steps - HALVINGS; steps > last; steps--) {
        let middle = (near + far) / 2.0;
        let before = in_torus(minor_radius, origin, direction, middle) == starts_inside;
        near = select(near, middle, before);
        far = select(middle, far, before);
    }
    return Crossings(select(vec4f(NEVER), (near + far) / 2.0, crosses), vec2u(0u));
}

fn in_torus(minor_radius: f32, origin: vec3f, direction: vec3f, distances: vec4f) -> vec4<bool> {
    let x = origin.x + direction.x * distances;
    let y = origin.y + direction.y * distances;
    let z = origin.z + direction.z * distances;
    let outside_ring = sqrt(x * x + z * z) - 1.0;
    return outside_ring * outside_ring + y * y < vec4f(square(minor_radius));
}

// The real roots of `t^3 + p t + q` in rising order; a lone one is repeated.
fn cubic(p: f32, q: f32) -> vec3f {
    let discriminant = q * q / 4.0 + p * p * p / 27.0;
    var roots: vec3f;
    if discriminant >= 0.0 {
        let u = -side_of(q) * pow(max(abs(q) / 2.0 + sqrt(discriminant), 1e-30), 1.0 / 3.0);
        roots = vec3f(u - p / (3.0 * u));
    } else {
        // Written with `2.0 * sqrt(-p / 3.0)` in both places, this keeps FXC's optimiser going in circles.
        let amplitude = sqrt(p * (-4.0 / 3.0));
        let angle = acos(clamp(-3.0 * q / max(-p * amplitude, 1e-30), -1.0, 1.0)) / 3.0;
        roots = amplitude * cos(angle + vec3f(TAU, -TAU, 0.0) / 3.0);
    }
    // Drivers' trigonometry may be good to only three digits; a Newton step restores the rest.
    let slopes = 3.0 * roots * roots + p;
    let steep = abs(slopes) > vec3f(0.01);
    return roots - select(vec3f(0.0), (roots * (roots * roots + p) + q) / select(WHITE, slopes, steep), steep);
}
