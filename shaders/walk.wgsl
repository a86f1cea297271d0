// Finds what a ray hits. The walk can stop after any step and go on later.

// A walk's rounding errors, as a share of the coordinates involved: 16 roundings of f32.
const PRECISION = 1.0 / 1048576.0;

// The queue's byte for a tree's root.
const ROOT = 0x80u;

// The ray in the space of one tree, at the world's pace.
struct Course {
    origin: vec3f,
    direction: vec3f,
    first_across: vec3f,
    second_across: vec3f,
    // The distance to a plane of the tree's grid is its coordinate times `pace`, plus an offset.
    // The two offsets thicken the ray by its rounding errors.
    pace: vec3f,
    entry_offset: vec3f,
    exit_offset: vec3f,
    // The tag of all the tree's triangles, or 0 if they have their own.
    tag: u32,
}

fn begin_walk(task: u32, origin: vec3f, direction: vec3f, reach: f32) {
    state.task = task;
    let hit = Hit(reach, MISSED, 0u, 0u, 0u, UNTIED);
    state.walk = Walk(origin, reach, direction, reach, frame.root, ROOT, 0u, 0u, 0u, hit);
}

// From the world's space to an instance's, at the sample's time.
fn instance_to_tree(instance: u32, header: vec4u) -> mat3x4f {
    if MOTION && header.w > 1u {
        let position = time * f32(header.w - 1u);
        let key = min(u32(position), header.w - 2u);
        let early = heap_affine(header.z + 3u * key);
        let late = heap_affine(header.z + 3u * key + 3u);
        return invert(early + (late - early) * (position - f32(key)));
    }
    return heap_affine(instance + 1u);
}

fn set_course() -> Course {
    var origin = state.walk.origin;
    var direction = state.walk.direction;
    var grid = frame.grid;
    var tag = 0u;
    if INSTANCES && state.walk.instance != 0u {
        let header = heap(state.walk.instance);
        let to_tree = instance_to_tree(state.walk.instance, header);
        origin = map_point(to_tree, origin);
        direction = map_vector(to_tree, direction);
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
    return Course(origin, direction, first, second, inverse * grid.w, offset - slack, offset + slack, tag);
}

// Walks until the queue is empty or the steps run out.
fn walk() {
    var course: Course;
    if !INSTANCES {
        course = set_course();
    }
    var course_instance = 0xffffffffu;
    loop {
        if INSTANCES && course_instance != state.walk.instance {
            course = set_course();
            course_instance = state.walk.instance;
        }
        // Lanes descend together, and then test their primitives together.
        loop {
            if next_is_node() {
                visit_node(course);
            }
            refill_queue();
            steps--;
            if !next_is_node() | (steps <= 0) {
                break;
            }
        }
        if (state.walk.queue != 0u) & !next_is_node() {
            visit_leaf(course);
        }
        if INSTANCES && (state.walk.queue == 0u) & (state.walk.height == state.walk.outer_height) {
            state.walk.instance = 0u;
            state.walk.outer_height = 0u;
        }
        refill_queue();
        steps--;
        if (state.walk.queue == 0u) | (steps <= 0) {
            break;
        }
    }
}

fn next_is_node() -> bool {
    return (state.walk.queue & 0x83u) == (0x80u | KIND_NODE);
}

// Takes the nearest sibling off the queue, as its address times four plus its kind.
fn dequeue() -> u32 {
    let record = (state.walk.siblings << 2u) + (state.walk.queue & 0x3fu);
    state.walk.queue >>= 8u;
    return record;
}

// Goes down to other siblings, if there are any, and leaves the rest of the present ones on the
// stack. They are written whether or not they stay there, which keeps the lanes together.
fn descend(siblings: u32, queue: u32) {
    walk_stack[state.walk.height] = vec2u(state.walk.siblings, state.walk.queue);
    state.walk.height += u32((state.walk.queue != 0u) & (queue != 0u));
    state.walk.siblings = select(state.walk.siblings, siblings, queue != 0u);
    state.walk.queue = select(state.walk.queue, queue, queue != 0u);
}

fn refill_queue() {
    if (state.walk.queue == 0u) & (state.walk.height > select(0u, state.walk.outer_height, INSTANCES)) {
        state.walk.height--;
        let top = walk_stack[state.walk.height];
        state.walk.siblings = top.x;
        state.walk.queue = top.y;
    }
}

// Where the ray enters and leaves four boxes' slabs along one axis. `shift` finds the axis's low
// sides in `boxes`; the high sides are 15 bits above them.
fn slabs(boxes: vec4u, shift: u32, start: u32, pace: f32, entry_offset: f32, exit_offset: f32) -> mat2x4f {
    let step = bitcast<f32>(((start & 0x3ffu) << 18u) + NODE_STEP_BIAS) * pace;
    let corner = f32(start >> 10u) * pace;
    let flip = select(0u, 15u, pace < 0.0);
    let near = vec4f(vec4i((boxes >> vec4u(shift + flip)) & vec4u(31u)));
    let far = vec4f(vec4i((boxes >> vec4u(shift + 15u - flip)) & vec4u(31u)));
    return mat2x4f(near * step + (corner + entry_offset), far * step + (corner + exit_offset));
}

fn visit_node(course: Course) {
    let address = dequeue() >> 2u;
    let head = heap(address);
    let boxes = heap(address + 1u);
    let x = slabs(boxes, 0u, head.x, course.pace.x, course.entry_offset.x, course.exit_offset.x);
    let y = slabs(boxes, 5u, head.y, course.pace.y, course.entry_offset.y, course.exit_offset.y);
    let z = slabs(boxes, 10u, head.z, course.pace.z, course.entry_offset.z, course.exit_offset.z);
    let enter = max(max(x[0], y[0]), max(z[0], vec4f(0.0)));
    let leave = min(min(x[1], y[1]), min(z[1], vec4f(state.walk.limit)));
    let open = has(head.w, NODE_OPEN);
    let met = ((enter <= leave) | vec4(open)) & (vec4u(0u, 1u, 2u, 3u) < vec4u((head.w >> 28u) & 7u));
    count_work(select(4u, 0u, open), 0u, 2u);

    // Each child's queue byte rides in the low bits of its distance through a sorting network.
    let kinds = boxes >> vec4u(30u);
    let sizes = ((kinds & vec4u(2u)) + 2u) << vec4u(2u);
    let bytes = kinds + vec4u(0u, sizes.x, sizes.x + sizes.y, sizes.x + sizes.y + sizes.z) + 0x80u;
    // A shadow ray takes any hit, and is likeliest to find one where it runs longest in a box.
    let lengths = ~bitcast<vec4u>(leave - enter);
    let order = select(bitcast<vec4u>(enter), lengths, state.task == TASK_SHADOW);
    let distances = select(order & vec4u(0x7fffff00u), vec4u(0u), open);
    let keys = select(vec4u(0xffffff00u), distances | bytes, met);
    let low = min(keys.xz, keys.yw);
    let high = max(keys.xz, keys.yw);
    let middle = vec2u(max(low.x, low.y), min(high.x, high.y));
    let sorted = vec4u(min(low.x, low.y), min(middle.x, middle.y), max(middle.x, middle.y), max(high.x, high.y));
    let placed = (sorted & vec4u(0xffu)) << vec4u(0u, 8u, 16u, 24u);
    descend(head.w & NODE_ADDRESS, placed.x | placed.y | placed.z | placed.w);
}

fn visit_leaf(course: Course) {
    let record = dequeue();
    let address = record >> 2u;
    let kind = record & 3u;
    var distance = -1.0;
    var tag = 0u;
    var side = 0u;
    if TRIANGLES && kind == KIND_TRIANGLES {
        let met = meet_triangles(course, load_triangles(address));
        distance = met.distance;
        side = met.side;
        tag = course.tag;
        count_work(0u, 1u, 3u);
    }
    var first = vec4u(0u);
    let tagged_triangle = (distance > 0.0) & (distance <= state.walk.limit) & (tag == 0u) & needs_tag();
    if ((SPHERES || INSTANCES || FORMS != 0u) & (kind != KIND_TRIANGLES)) | tagged_triangle {
        first = heap(address);
        tag = select(first.x, first.y, has(side, 2u));
        count_work(0u, 0u, 1u);
    }
    if SPHERES && kind == KIND_SPHERE {
        let sphere = bitcast<vec4f>(first);
        let ends = meet_sphere(course.origin - sphere.xyz, course.direction, sphere.w);
        let inside = ends.x <= 0.0;
        distance = select(ends.x, ends.y, inside);
        side = u32(inside != (sphere.w < 0.0));
        count_work(0u, 1u, 0u);
        if (distance > 0.0) & (distance <= state.walk.limit) & needs_tag() {
            tag = heap(address + 1u).w;
            count_work(0u, 0u, 1u);
        }
    }
    if (INSTANCES || FORMS != 0u) && kind == KIND_OTHER {
        if INSTANCES && form_of(first.x) == FORM_INSTANCE {
            descend(first.y, ROOT);
            state.walk.instance = address;
            state.walk.outer_height = state.walk.height;
            count_work(0u, 1u, 0u);
        } else if FORMS != 0u {
            let met = meet_solid(course, Solid(first, heap_affine(address + 1u)));
            distance = met.distance;
            side = met.side;
            count_work(0u, 1u, 3u);
        }
    }
    if (distance > 0.0) & (distance <= state.walk.limit) {
        offer(distance, record, tag, side);
    }
}

// Where nothing filters light, a shadow ray ends at any hit, whatever it is on.
fn needs_tag() -> bool {
    return FILTERS | (state.task != TASK_SHADOW);
}

struct SolidHit {
    distance: f32,
    side: u32,
}

// The nearest crossing of a solid that its boolean, if it has one, leaves standing.
fn meet_solid(course: Course, solid: Solid) -> SolidHit {
    let origin = map_point(solid.to_form, course.origin);
    let crossings = form_crossings(solid, origin, map_vector(solid.to_form, course.direction));
    var met = next_crossing(crossings, 0.0);
    if BOOLEANS && solid.header.w != 0u {
        for (var i = 0; (i < 4) & (met.distance <= state.walk.limit); i++) {
            if is_boundary(solid, met.side >> 1u, course.origin + course.direction * met.distance) {
                break;
            }
            met = next_crossing(crossings, met.distance);
        }
    }
    met.side ^= u32(has(solid.header.x, TAG_INSIDE_OUT));
    return met;
}

fn next_crossing(crossings: Crossings, after: f32) -> SolidHit {
    let ahead = select(vec4f(-NEVER), crossings.distances, crossings.distances > vec4f(after));
    let nearest = min(ahead.xy, ahead.zw);
    let leaves = nearest.y < nearest.x;
    return SolidHit(min(nearest.x, nearest.y), select(2u * crossings.faces.x, 2u * crossings.faces.y + 1u, leaves));
}

// Surfaces that are nearer to each other than this along the ray coincide.
fn tie_distance(distance: f32) -> f32 {
    return PRECISION * (largest(abs(state.walk.origin)) + distance);
}

// Keeps the nearer of this hit and the best so far. Between coincident surfaces the rank decides,
// so that the order of the walk does not.
fn offer(distance: f32, record: u32, tag: u32, side: u32) {
    if state.task == TASK_SHADOW && (!FILTERS || has(tag, TAG_BLOCKS_LIGHT)) {
        state.walk.hit.record = BLOCKED;
        state.walk.queue = 0u;
        state.walk.height = 0u;
        state.walk.outer_height = 0u;
        return;
    }
    let precedence = tag & TAG_CLASS;
    let rank = (select(precedence, 0u, (precedence == CLASS_CLEAR) & has(side, 1u)) << 24u) | (tag >> TAG_PART_SHIFT);
    let best = state.walk.hit;
    let tie = tie_distance(distance);
    let coincides = (best.record != MISSED) & (distance >= best.distance - tie);
    if !coincides | (rank > best.rank) | ((rank == best.rank) & (distance < best.distance)) {
        state.walk.hit = Hit(distance, record, state.walk.instance, rank, side, UNTIED);
        state.walk.limit = min(state.walk.reach, distance + tie);
    }
    if coincides {
        state.walk.hit.tied = min(best.tied, min(rank, best.rank));
    }
}
