// A ray against a node's four boxes at once. `src/gpu/pack/node.rs` has the node's layout.

// Where the ray enters and leaves four boxes' slabs along one axis. `shift` finds the axis's low
// sides in `boxes`; the high sides are 15 bits above them.
fn slabs(boxes: vec4u, shift: u32, start: u32, per_cell: f32, entry_offset: f32, exit_offset: f32) -> mat2x4f {
    let step = bitcast<f32>(((start & 0x3ffu) << 18u) + NODE_STEP_BIAS) * per_cell;
    let corner = f32(start >> 10u) * per_cell;
    let flip = select(0u, 15u, per_cell < 0.0);
    let near = vec4f(vec4i((boxes >> vec4u(shift + flip)) & vec4u(31u)));
    let far = vec4f(vec4i((boxes >> vec4u(shift + 15u - flip)) & vec4u(31u)));
    return mat2x4f(near * step + (corner + entry_offset), far * step + (corner + exit_offset));
}

fn bits_of(distances: vec4f) -> vec4i {
    return bitcast<vec4i>(distances);
}

fn visit_node(ray: LocalRay) {
    let address = dequeue() >> 2u;
    let head = heap(address);
    let boxes = heap(address + 1u);
    let x = slabs(boxes, 0u, head.x, ray.per_cell.x, ray.entry_offset.x, ray.exit_offset.x);
    let y = slabs(boxes, 5u, head.y, ray.per_cell.y, ray.entry_offset.y, ray.exit_offset.y);
    let z = slabs(boxes, 10u, head.z, ray.per_cell.z, ray.entry_offset.z, ray.exit_offset.z);
    // As integers, floats that are not negative keep their order, and need no test for NaN.
    let enter = max(max(bits_of(x[0]), bits_of(y[0])), max(bits_of(z[0]), vec4i(0)));
    let leave = min(min(bits_of(x[1]), bits_of(y[1])), min(bits_of(z[1]), bits_of(vec4f(state.walk.limit))));
    let open = has(head.w, NODE_OPEN);
    count_work(select(4u, 0u, open), 0u, 2u);

    let children = head.w & NODE_ADDRESS;
    let kinds = boxes >> vec4u(30u);
    let sizes = ((kinds & vec4u(2u)) + 2u) << vec4u(2u);
    let places = kinds + vec4u(0u, sizes.x, sizes.x + sizes.y, sizes.x + sizes.y + sizes.z);
    let present = vec4u(0u, 1u, 2u, 3u) < vec4u((head.w >> 28u) & 7u);
    let met = ((enter <= leave) | vec4(open)) & present & (places != vec4u(state.route.start.departed - (children << 2u)));

    // Each child's queue byte rides in the low bits of its distance through a sorting network.
    // A shadow ray takes any hit, and is likeliest to find one where it runs longest in a box.
    let lengths = ~bitcast<vec4u>(bitcast<vec4f>(leave) - bitcast<vec4f>(enter));
    let order = select(bitcast<vec4u>(enter), lengths, state.task == TASK_SHADOW);
    let distances = select(order & vec4u(0x7fffff00u), vec4u(0u), open);
    let keys = select(vec4u(0xffffff00u), distances | places | vec4u(QUEUED), met);
    let low = min(keys.xz, keys.yw);
    let high = max(keys.xz, keys.yw);
    let middle = vec2u(max(low.x, low.y), min(high.x, high.y));
    let sorted = vec4u(min(low.x, low.y), min(middle.x, middle.y), max(middle.x, middle.y), max(high.x, high.y));
    let placed = (sorted & vec4u(0xffu)) << vec4u(0u, 8u, 16u, 24u);
    descend(children, placed.x | placed.y | placed.z | placed.w);
}
