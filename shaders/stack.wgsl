// The children that a walk has yet to visit: a queue of siblings, and a stack of earlier queues.

fn next_is_node() -> bool {
    return (state.walk.queue & (QUEUED | 3u)) == (QUEUED | KIND_NODE);
}

// The nearest sibling, as its address times four plus its kind.
fn queued_record(siblings: u32, queue: u32) -> u32 {
    return (siblings << 2u) + (queue & 0x3fu);
}

fn dequeue() -> u32 {
    let record = queued_record(state.walk.siblings, state.walk.queue);
    state.walk.queue >>= 8u;
    return record;
}

// Writes the present siblings above the top of the stack. Doing so whether or not they will stay
// there keeps the lanes together.
fn stack_the_rest(queue: u32) {
    write_walk_stack(state.walk.height, vec2u(state.walk.siblings, queue));
}

// Goes down to other siblings, if there are any, and keeps the stacked ones if any are left.
fn descend(siblings: u32, queue: u32) {
    state.walk.height += u32((state.walk.queue != 0u) & (queue != 0u));
    state.walk.siblings = select(state.walk.siblings, siblings, queue != 0u);
    state.walk.queue = select(state.walk.queue, queue, queue != 0u);
    check_walk_stack();
}

fn top_of_stack() -> vec2u {
    return read_walk_stack(max(state.walk.height, 1u) - 1u);
}

// Whatever empties the queue has stacked nothing, so `top` may be from before it.
fn refill_queue(top: vec2u) {
    if (state.walk.queue == 0u) & (state.walk.height > select(0u, state.walk.outer_height, INSTANCES)) {
        state.walk.height--;
        state.walk.siblings = top.x;
        state.walk.queue = top.y;
    }
}
