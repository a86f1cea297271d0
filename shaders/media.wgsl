// Which transparent media a ray is in: eight 16-bit numbers, innermost lowest. 0 is empty space.

// A ray's way through a surface.
struct Passage {
    // The index of refraction before the surface, and after it.
    iors: vec2f,
    beyond: vec4u,
}

fn innermost(media: vec4u) -> u32 {
    return media.x & 0xffffu;
}

// What absorption leaves of light after `distance` here. Beyond half of FAR is for ever.
fn transmittance(media: vec4u, distance: f32) -> vec3f {
    if !ABSORPTION {
        return WHITE;
    }
    let endless = distance > FAR / 2.0;
    let address = rules().media + 3u * innermost(media);
    let cell = heap_floats(address + u32(endless)).xyz;
    var left = exp(-min(cell * distance, vec3f(80.0)));
    if POWER_FADES {
        let fade = heap_floats(address + 2u);
        let faded = mix(fade.rgb, WHITE, 1.0 / (1.0 + wide_power(cell.x * distance, fade.w)));
        left = select(left, faded, fade.w > 0.0);
    }
    return select(left, cell, endless);
}

fn pass_surface(media: vec4u, surface: Surface) -> Passage {
    let hit = state.walk.hit;
    let medium = surface.part.w & 0xffffu;
    var before = innermost(media);
    var beyond = media;
    if (hit.tied <= PART_MASK) & (hit.tied != hit.rank) {
        beyond = leave_medium(beyond, heap(rules().parts + hit.tied));
    }
    if (medium != 0u) & !surface.leaving {
        beyond = (beyond << vec4u(16u)) | vec4u(medium, beyond.xyz >> vec3u(16u));
    } else if medium != 0u {
        let outside = leave_medium(beyond, surface.part);
        // An open mesh can be left without having been entered.
        before = select(before, medium, all(outside == beyond));
        beyond = outside;
    }
    let iors = vec2f(heap_floats(rules().media + 3u * before).w, heap_floats(rules().media + 3u * innermost(beyond)).w);
    return Passage(iors, beyond);
}

// No change if the ray is not in the part's medium. A boolean may be entered by one member and
// left by another, so leaving it leaves the innermost medium if not its own.
fn leave_medium(media: vec4u, part: vec4u) -> vec4u {
    let medium = vec4u(part.w & 0xffffu);
    let even = vec4u(0u, 2u, 4u, 6u);
    let found = select(select(vec4u(8u), even + 1u, (media >> vec4u(16u)) == medium), even, (media & vec4u(0xffffu)) == medium);
    var depth = min(min(found.x, found.y), min(found.z, found.w));
    depth = select(depth, 0u, (depth == 8u) & has(part.w, PART_MEMBER));
    depth = select(depth, 8u, medium.x == 0u);
    let lowered = (media >> vec4u(16u)) | vec4u(media.yzw << vec3u(16u), 0u);
    let kept = select(select(vec4u(0u), vec4u(0xffffu), even < vec4u(depth)), vec4u(0xffffffffu), even + 1u < vec4u(depth));
    return (media & kept) | (lowered & ~kept);
}
