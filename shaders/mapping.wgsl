// Texture coordinates of the analytic shapes.

// Texture coordinates at a point, and the gradient of each in space.
struct Mapping {
    uv: vec2f,
    u_gradient: vec3f,
    v_gradient: vec3f,
}

// Round sides are wrapped once, with the image's centre facing +Z. Flat faces get the image
// upright: once over a box's face, a disc or a cap, and once a unit elsewhere.
fn solid_mapping(solid: Solid, point: vec3f, face: u32) -> Mapping {
    let p = map_point(solid.to_form, point);
    let ring = is_form(solid, FORM_TORUS);
    let wall = is_cone(solid) & (face == 0u);
    var mapping: Mapping;
    if is_form(solid, FORM_SPHERE) | ring | wall {
        let radius = max(length(p.xz), 1e-6);
        // The share of a turn from straight up, about the centre of the ball or the tube.
        let outside = radius - f32(ring);
        let turn = select(PI, TAU, ring);
        let down = angle_of(outside, p.y) / turn;
        let gradient = vec3f(p.x * p.y / radius, -outside, p.z * p.y / radius);
        mapping.uv = vec2f(angle_of(p.x, p.z) / TAU + 0.5, select(down + f32(down < 0.0), 0.5 - p.y / 2.0, wall));
        mapping.u_gradient = vec3f(p.z, 0.0, -p.x) / (TAU * radius * radius);
        mapping.v_gradient = select(gradient / (turn * max(outside * outside + p.y * p.y, 1e-12)), UP * -0.5, wall);
    } else {
        let once = is_cone(solid) | is_form(solid, FORM_CUBE) | is_form(solid, FORM_DISC);
        let axes = face_axes(form_field(solid, p, face).xyz) * select(1.0, 0.5, once);
        mapping = Mapping(p * axes + select(0.0, 0.5, once), axes[0], axes[1]);
    }
    return pull_mapping_back(solid.to_form, mapping);
}

// The same in the space that `to_local` starts from.
fn pull_mapping_back(to_local: mat3x4f, mapping: Mapping) -> Mapping {
    return Mapping(mapping.uv, pull_back(to_local, mapping.u_gradient), pull_back(to_local, mapping.v_gradient));
}

// `atan2` is undefined where its second argument is 0 on some drivers.
fn angle_of(sine: f32, cosine: f32) -> f32 {
    return atan2(sine, nonzero(cosine, 1e-15));
}

// Right and down, for someone who faces the side of a cube that is nearest to `normal`.
fn face_axes(normal: vec3f) -> mat2x3f {
    let size = abs(normal);
    if size.y * 1.001 >= max(size.x, size.z) {
        return mat2x3f(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 0.0, side_of(normal.y)));
    }
    let right = select(vec3f(0.0, 0.0, -side_of(normal.x)), vec3f(side_of(normal.z), 0.0, 0.0), size.z * 1.001 >= size.x);
    return mat2x3f(right, -UP);
}
