// The frame that normal maps tilt in.

// Where red and green of a normal map point on the surface's front, across `normal`.
// Without tangents, red runs along the image's rows. Both are zero if nothing tells.
fn tangent_frame(surface: Surface, normal: vec3f, mapping: Mapping) -> mat2x3f {
    let front = select(1.0, -1.0, surface.leaving);
    let row = cross(surface.facing * front, mapping.v_gradient);
    let of_triangle = vec4f(row, 1.0) * side_of(dot(row, mapping.u_gradient));
    let tangent = select(of_triangle, surface.tangent, TANGENTS & (surface.tangent.w != 0.0));
    let right = unit_or(across(tangent.xyz, normal), BLACK);
    return mat2x3f(right, cross(normal, right) * (tangent.w * front));
}

// `normal`, as a texel of a normal map tilts it. The back of a surface is the negative of its front.
fn tilted(surface: Surface, normal: vec3f, mapping: Mapping, value: vec4f, strength: f32) -> vec3f {
    let tilt = value.rgb * 2.0 - 1.0;
    let sideways = tangent_frame(surface, normal, mapping) * tilt.xy * select(strength, -strength, surface.leaving);
    return normalize(sideways + normal * max(tilt.z, 1e-3));
}
