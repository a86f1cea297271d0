// Finds what a ray hits. The walk can stop after any step and go on later.

// A walk's rounding errors, as a share of the coordinates involved: 16 roundings of f32.
const PRECISION = 1.0 / 1048576.0;

// The ray in the space of one BVH. Distances along it are the world's.
struct LocalRay {
    origin: vec3f,
    direction: vec3f,
    first_across: vec3f,
    second_across: vec3f,
    // The distance to a plane of the BVH's grid is its coordinate times `per_cell`, plus an offset.
    // The two offsets thicken the ray by its rounding errors.
    per_cell: vec3f,
    entry_offset: vec3f,
    exit_offset: vec3f,
    // The tag of all the BVH's triangles, or 0 if they have their own.
    tag: u32,
}

// Where a ray meets one primitive.
struct Meeting {
    // Negative for a miss.
    distance: f32,
    // Twice the number of the face or the triangle, plus 1 if the ray comes from behind it.
    side: u32,
}

// With no route to walk, the queue is empty.
fn begin_walk() {
    let hit = Hit(state.route.reach, MISSED, 0u, 0u, 0u, UNTIED);
    // A floor is the first of the siblings, and rays that leave it need not test it.
    let passed = state.route.start.departed == queued_record(rules().first_siblings, rules().first_queue);
    let queue = select(rules().first_queue, rules().first_queue >> 8u, passed);
    state.walk = Walk(state.route.reach, rules().first_siblings, select(0u, queue, has_route()), 0u, 0u, 0u, hit);
}

fn has_route() -> bool {
    return (state.task == TASK_RAY) | (state.task == TASK_SHADOW);
}

// From the world's space to an instance's, at the sample's time.
fn instance_to_local(instance: u32, header: vec4u) -> mat3x4f {
    if MOTION && header.w > 1u {
        let position = time * f32(header.w - 1u);
        let key = min(u32(position), header.w - 2u);
        let early = heap_affine(header.z + 3u * key);
        let late = heap_affine(header.z + 3u * key + 3u);
        return invert(early + (late - early) * (position - f32(key)));
    }
    return heap_affine(instance + 1u);
}

fn local_ray() -> LocalRay {
    var origin = state.route.start.point;
    var direction = state.route.direction;
    var grid = rules().grid;
    var tag = 0u;
    if INSTANCES && state.walk.instance != 0u {
        let header = heap(state.walk.instance);
        let to_local = instance_to_local(state.walk.instance, header);
        origin = map_point(to_local, origin);
        direction = map_vector(to_local, direction);
        grid = heap_floats(header.y - 1u);
        tag = select(0u, header.x, has(header.x, TAG_CLASS));
        count_work(0u, 0u, 5u);
    }
    // A clamped reciprocal keeps infinities out of the tests of axis-parallel rays.
    let backward = direction < vec3f(0.0);
    let slowness = 1.0 / max(abs(direction), vec3f(1e-18));
    let inverse = select(slowness, -slowness, backward);
    let offset = (grid.xyz - origin) * inverse;
    let slack = (largest(abs(origin)) * PRECISION + 2.0 * grid.w) * slowness;
    let first = select(
        vec3f(0.0, direction.z, -direction.y),
        vec3f(-direction.z, 0.0, direction.x),
        abs(direction.x) > abs(direction.y),
    );
    let second = cross(direction, first);
    return LocalRay(origin, direction, first, second, inverse * grid.w, offset - slack, offset + slack, tag);
}

// Walks until the queue is empty or the steps run out.
fn walk() {
    var ray: LocalRay;
    if !INSTANCES {
        ray = local_ray();
    }
    var ray_instance = 0xffffffffu;
    loop {
        if INSTANCES && ray_instance != state.walk.instance {
            ray = local_ray();
            ray_instance = state.walk.instance;
        }
        // Lanes descend together, and then test their primitives together.
        loop {
            // The stack is read and written ahead of the node's test, so that neither waits for it.
            let top = top_of_stack();
            stack_the_rest(state.walk.queue >> 8u);
            if next_is_node() {
                visit_node(ray);
            }
            refill_queue(top);
            steps--;
            if !next_is_node() | (steps <= 0) {
                break;
            }
        }
        let top = top_of_stack();
        if (state.walk.queue != 0u) & !next_is_node() {
            visit_leaf(ray);
        }
        if INSTANCES && (state.walk.queue == 0u) & (state.walk.height == state.walk.outer_height) {
            state.walk.instance = 0u;
            state.walk.outer_height = 0u;
        }
        refill_queue(top);
        steps--;
        if (state.walk.queue == 0u) | (steps <= 0) {
            break;
        }
    }
}

fn visit_leaf(ray: LocalRay) {
    let record = dequeue();
    let address = record >> 2u;
    let kind = record & 3u;
    // Kinds share their reads, so that lanes on different kinds wait for memory once.
    var first = vec4u(0u);
    if (SPHERES || INSTANCES || FORMS != 0u) && kind != KIND_TRIANGLES {
        first = heap(address);
        count_work(0u, 0u, 1u);
    }
    let is_instance = INSTANCES & (kind == KIND_OTHER) & (form_of(first.x) == FORM_INSTANCE);
    var rows: mat3x4f;
    if (TRIANGLES || FORMS != 0u) && (kind != KIND_SPHERE) & !is_instance {
        rows = heap_affine(address + 1u);
        count_work(0u, 0u, 3u);
    }
    count_work(0u, 1u, 0u);

    var met = Meeting(-1.0, 0u);
    var tag = first.x;
    if TRIANGLES && kind == KIND_TRIANGLES {
        met = meet_triangles(ray, address, rows);
        tag = ray.tag;
    }
    if SPHERES && kind == KIND_SPHERE {
        let sphere = bitcast<vec4f>(first);
        let ends = meet_sphere(ray.origin - sphere.xyz, ray.direction, sphere.w);
        let inside = ends.x <= 0.0;
        met = Meeting(select(ends.x, ends.y, inside), u32(inside != (sphere.w < 0.0)));
        tag = 0u;
    }
    if FORMS != 0u && (kind == KIND_OTHER) & !is_instance {
        met = meet_solid(ray, Solid(first, rows));
    }
    if INSTANCES && is_instance {
        stack_the_rest(state.walk.queue);
        descend(first.y, QUEUED | KIND_NODE);
        state.walk.instance = address;
        state.walk.outer_height = state.walk.height;
    }
    let in_reach = (met.distance > 0.0) & (met.distance <= state.walk.limit);
    if (TRIANGLES || SPHERES) && in_reach & (tag == 0u) & needs_tag() {
        let tags = heap(address + u32(kind == KIND_SPHERE));
        tag = select(select(tags.x, tags.y, has(met.side, 2u)), tags.w, kind == KIND_SPHERE);
        count_work(0u, 0u, 1u);
    }
    if in_reach {
        offer(met.distance, record, tag, met.side);
    }
}

// Where nothing filters light, a shadow ray ends at any hit, whatever it is on.
fn needs_tag() -> bool {
    return FILTERS | (state.task != TASK_SHADOW);
}

// The nearest crossing of a solid that its boolean, if it has one, leaves standing.
fn meet_solid(ray: LocalRay, solid: Solid) -> Meeting {
    let origin = map_point(solid.to_form, ray.origin);
    let crossings = form_crossings(solid, origin, map_vector(solid.to_form, ray.direction));
    var met = next_crossing(crossings, 0.0);
    if BOOLEANS && solid.header.w != 0u {
        while met.distance <= state.walk.limit {
            if is_boundary(solid, met.side >> 1u, ray.origin + ray.direction * met.distance) {
                break;
            }
            met = next_crossing(crossings, met.distance);
        }
    }
    met.side ^= u32(has(solid.header.x, TAG_INSIDE_OUT));
    return met;
}

fn next_crossing(crossings: Crossings, after: f32) -> Meeting {
    let ahead = select(vec4f(-NEVER), crossings.distances, crossings.distances > vec4f(after));
    let nearest = min(ahead.xy, ahead.zw);
    let leaves = nearest.y < nearest.x;
    return Meeting(min(nearest.x, nearest.y), select(2u * crossings.faces.x, 2u * crossings.faces.y + 1u, leaves));
}

// Surfaces that are nearer to each other than this along the ray coincide.
fn tie_distance(distance: f32) -> f32 {
    return PRECISION * (largest(abs(state.route.start.point)) + distance);
}

// From the top: the class, the side if both are faces, the part, the side.
fn claim_of(rank: u32, side: u32, are_faces: bool) -> u32 {
    let is_front = ~side & 1u;
    return ((rank & ~PART_MASK) << 2u) | (select(0u, is_front, are_faces) << 25u) | ((rank & PART_MASK) << 1u) | is_front;
}

// Keeps the nearer of this hit and the best so far. Between coincident surfaces the rank decides,
// and then a front beats a back, so that the order of the walk does not. Between triangles that
// comes before the order of the parts, since they may be the two sides of one face.
fn offer(distance: f32, record: u32, tag: u32, side: u32) {
    if state.task == TASK_SHADOW && (!FILTERS || has(tag, TAG_BLOCKS_LIGHT)) {
        state.walk.hit.record = BLOCKED;
        state.walk.queue = 0u;
        state.walk.height = 0u;
        state.walk.outer_height = 0u;
        return;
    }
    if SHADOWLESS && state.task == TASK_SHADOW && has(heap(rules().parts + (tag >> TAG_PART_SHIFT)).w, PART_SHADOWLESS) {
        return;
    }
    let precedence = tag & TAG_CLASS;
    let rank = (select(precedence, 0u, (precedence == CLASS_CLEAR) & has(side, 1u)) << 24u) | (tag >> TAG_PART_SHIFT);
    let best = state.walk.hit;
    // A cone may be in several leaves, and does not tie with itself. Cones in bulk share a rank.
    if CONES && ((record & 3u) == KIND_OTHER) & (best.record != MISSED) & (rank == best.rank) & (distance == best.distance) {
        return;
    }
    let tie = tie_distance(distance);
    let coincides = (best.record != MISSED) & (distance >= best.distance - tie);
    let are_faces = TRIANGLES & ((record & 3u) == KIND_TRIANGLES) & ((best.record & 3u) == KIND_TRIANGLES);
    let claim = claim_of(rank, side, are_faces);
    let best_claim = claim_of(best.rank, best.side, are_faces);
    if !coincides | (claim > best_claim) | ((claim == best_claim) & (distance < best.distance)) {
        state.walk.hit = Hit(distance, record, state.walk.instance, rank, side, UNTIED);
        state.walk.limit = min(state.route.reach, distance + tie);
    }
    if coincides {
        state.walk.hit.tied = min(best.tied, min(rank, best.rank));
    }
}
