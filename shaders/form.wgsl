// The analytic shapes at unit size, as `src/scene/form.rs` defines them.

// A solid's record.
struct Solid {
    header: vec4u,
    to_form: mat3x4f,
}

// Where `p . (squares p) + slopes . p + offset <= 0`.
struct Quadric {
    squares: mat3x3f,
    slopes: vec3f,
    offset: f32,
}

fn load_solid(address: u32) -> Solid {
    return Solid(heap(address), heap_affine(address + 1u));
}

fn load_quadric(address: u32) -> Quadric {
    let diagonal = heap_floats(address);
    let mixed = heap_floats(address + 1u);
    let squares = mat3x3f(diagonal.x, mixed.x, mixed.y, mixed.x, diagonal.y, mixed.z, mixed.y, mixed.z, diagonal.z);
    return Quadric(squares, heap_floats(address + 2u).xyz, diagonal.w);
}

fn form_of(tag: u32) -> u32 {
    return (tag >> TAG_FORM_SHIFT) & 15u;
}

// Known at compile time if the scene has none of this form, or no other.
fn is_form(solid: Solid, form: u32) -> bool {
    return has(FORMS, 1u << form) & ((FORMS == 1u << form) | (form_of(solid.header.x) == form));
}

fn is_cone(solid: Solid) -> bool {
    return is_form(solid, FORM_CONE) | is_form(solid, FORM_TUBE);
}

fn is_flat(solid: Solid) -> bool {
    return is_form(solid, FORM_HALF_SPACE) | is_form(solid, FORM_DISC);
}

// Whether all of it lies behind the tangent plane at each of its points.
fn is_convex(solid: Solid) -> bool {
    return !is_form(solid, FORM_TORUS) & !is_form(solid, FORM_QUADRIC);
}

// A cone's slope, a disc's inner radius or a torus's minor radius.
fn parameter_of(solid: Solid) -> f32 {
    return bitcast<f32>(solid.header.y);
}

fn face_count(solid: Solid) -> u32 {
    return solid.header.z & 0xffffu;
}

fn cone_radius(slope: f32, y: f32) -> f32 {
    return 1.0 - abs(slope) + slope * y;
}

// The face that `p` is farthest outside of.
fn outermost_face(solid: Solid, p: vec3f) -> u32 {
    var face = 0u;
    if CUBES && is_form(solid, FORM_CUBE) {
        let most = largest(abs(p));
        let faces = vec3u(0u, 2u, 4u) + vec3u(p < vec3f(0.0));
        face = select(select(faces.z, faces.y, abs(p.y) == most), faces.x, abs(p.x) == most);
    }
    if CONES && is_cone(solid) && abs(p.y) - 1.0 > length(p.xz) - cone_radius(parameter_of(solid), p.y) {
        face = 1u + u32(p.y < 0.0);
    }
    if POLYHEDRA && is_form(solid, FORM_POLYHEDRON) {
        var most = NEVER;
        for (var i = 0u; i < face_count(solid); i++) {
            let height = dot(heap_floats(solid.header.y + i), vec4f(p, 1.0));
            face = select(face, i, height >= most);
            most = max(most, height);
        }
        steps -= i32(face_count(solid));
    }
    return face;
}

// A function that is 0 on a face and negative behind it, as its gradient and value at `p`.
fn form_field(solid: Solid, p: vec3f, face: u32) -> vec4f {
    let outward = unit_or(vec3f(p.x, 0.0, p.z), vec3f(1.0, 0.0, 0.0));
    let side = select(1.0, -1.0, has(face, 1u));
    var field = vec4f(UP, p.y);
    if is_form(solid, FORM_SPHERE) {
        field = vec4f(unit_or(p, UP), length(p) - 1.0);
    }
    if CUBES && is_form(solid, FORM_CUBE) {
        let normal = select(vec3f(0.0), vec3f(side), vec3u(face >> 1u) == vec3u(0u, 1u, 2u));
        field = vec4f(normal, dot(normal, p) - 1.0);
    }
    if CONES && is_cone(solid) {
        let slope = parameter_of(solid);
        let around = vec4f(outward - UP * slope, length(p.xz) - cone_radius(slope, p.y));
        field = select(vec4f(UP * -side, p.y * -side - 1.0), around, face == 0u);
    }
    if TORI && is_form(solid, FORM_TORUS) {
        field = vec4f(unit_or(p - outward, UP), length(p - outward) - parameter_of(solid));
    }
    if POLYHEDRA && is_form(solid, FORM_POLYHEDRON) {
        let plane = heap_floats(solid.header.y + face);
        field = vec4f(plane.xyz, dot(plane, vec4f(p, 1.0)));
    }
    if QUADRICS && is_form(solid, FORM_QUADRIC) {
        let quadric = load_quadric(solid.header.y);
        let product = quadric.squares * p;
        field = vec4f(product * 2.0 + quadric.slopes, dot(p, product + quadric.slopes) + quadric.offset);
    }
    return field;
}

// The size of the numbers that `form_field` works with at `p`, as a length.
fn rounding_scale(solid: Solid, p: vec3f) -> f32 {
    if is_flat(solid) {
        return 0.0;
    }
    return select(1.0, length(p), is_form(solid, FORM_POLYHEDRON) | is_form(solid, FORM_QUADRIC));
}
