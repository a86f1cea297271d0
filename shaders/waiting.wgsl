// The rays of the tree that wait their turn. `src/gpu/variant.rs` bounds their number.

// A ray in few words, since WGSL clears the whole stack for every invocation.
struct Waiting {
    origin: vec3f,
    lineage: u32,
    direction: vec3f,
    width: f32,
    weight: vec3f,
    blur: f32,
    // Four bits for each medium. With MANY_MEDIA, the numbers are in `media_stack` instead.
    media: u32,
}

var<private> ray_stack: array<Waiting, RAY_STACK>;
var<private> media_stack: array<vec4u, MEDIA_STACK>;

// Makes this the next ray. `may_displace` is false where no other can be in its place, which
// spares scenes without branching their stack.
fn take_on(ray: Ray, may_displace: bool) {
    if may_displace && state.has_ray != 0u {
        set_aside(state.ray);
    }
    state.ray = ray;
    state.has_ray = 1u;
}

fn set_aside(ray: Ray) {
    let bytes = ((ray.media | (ray.media >> vec4u(12u))) & vec4u(0xffu)) << vec4u(0u, 8u, 16u, 24u);
    let media = bytes.x | bytes.y | bytes.z | bytes.w;
    ray_stack[state.rays_waiting] = Waiting(ray.start.point, ray.lineage, ray.direction, ray.width, ray.weight, ray.blur, media);
    if MANY_MEDIA {
        media_stack[state.rays_waiting] = ray.media;
    }
    state.rays_waiting++;
}

fn take_on_waiting_ray() {
    state.rays_waiting--;
    let ray = ray_stack[state.rays_waiting];
    let bytes = vec4u(ray.media) >> vec4u(0u, 8u, 16u, 24u);
    var media = (bytes & vec4u(0xfu)) | ((bytes & vec4u(0xf0u)) << vec4u(12u));
    if MANY_MEDIA {
        media = media_stack[state.rays_waiting];
    }
    take_on(Ray(Start(ray.origin, MISSED), ray.direction, ray.lineage, ray.weight, ray.width, media, ray.blur), false);
}
