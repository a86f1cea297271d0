// What the lamps and the rays of a layered point need beyond its terms.

// The coefficients that a point's layers add, without the weight of its ray. All zeros change nothing.
struct Layered {
    coat_normal: vec3f,
    // Of the coat's highlights and of its reflected ray.
    coat: f32,
    sheen: vec3f,
    sheen_roughness: f32,
    // kd without the sheen's albedo, which stands for the sheen under ambient and bounced light.
    diffuse: vec3f,
    coat_roughness: f32,
    // As `rough_facet` takes it.
    grain: vec3f,
    // kd for light from behind, and the start and the media of rays that look for it.
    through: vec3f,
    beyond: Start,
    media_beyond: vec4u,
    // Clear parts reflect the first plus F times the second more than F.
    glass_offset: vec3f,
    glass_slope: vec3f,
}

// Whether a lamp that the base faces away from may still show.
fn layers_face(toward: vec3f) -> bool {
    let own = layered();
    return (TRANSLUCENCY & any(own.through != BLACK)) | (COAT & (own.coat > 0.0) & (dot(own.coat_normal, toward) > 0.0));
}

// Whether a shadow ray looks for light that comes through the lit point's surface.
fn is_backlit(toward: vec3f) -> bool {
    let lit = lit_point();
    return any(layered().through != BLACK) & (dot(lit.normal, toward) < 0.0) & (dot(lit.facing, toward) < 0.0);
}

// What clear parts reflect in place of F.
fn layered_fresnel(plain: f32) -> vec3f {
    return saturate(plain + layered().glass_offset + layered().glass_slope * plain);
}
