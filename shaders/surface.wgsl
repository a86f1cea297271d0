// The geometry at a hit.

// A surface as seen from a point very near it.
struct Level {
    // Outward, of unit length.
    normal: vec3f,
    // Of the point above the surface.
    height: f32,
    // The bound on the error of `height`.
    error: f32,
}

// The geometry at a hit, in the world's space.
struct Surface {
    point: vec3f,
    leaving: bool,
    // The true normal, on the side that the ray came from.
    facing: vec3f,
    // The interpolated normal, on the same side.
    rounded: vec3f,
    // How far from the surface new rays start, so that rounding cannot put them behind it.
    clearance: f32,
    // How far rays on the near side start above that, to be clear of a flat triangle's own box
    // and its neighbours'. It saves tests, and is never more than a sliver of a pixel.
    box_margin: f32,
    // The hit's record, for the near side and the far side, if it curves away from that side, so
    // that rays which leave there cannot meet it again.
    departed: vec2u,
    // From a flat triangle up to the curved surface that its normals describe.
    bulge: vec3f,
    // Of the vertices or the point, with alpha.
    color: vec4f,
    mapping: Mapping,
    // Of a mesh's second coordinates; else the same.
    second_mapping: Mapping,
    // A mesh's own, with its hand; else zero.
    tangent: vec4f,
    // From the world's space to that of the hit's BVH.
    to_local: mat3x4f,
    // The part's record.
    part: vec4u,
}

// `magnitudes` bound the coordinates, axis by axis, that the height came from.
fn make_level(normal: vec3f, height: f32, magnitudes: vec3f) -> Level {
    return Level(normal, height, PRECISION * dot(abs(normal), magnitudes));
}

fn solid_level(solid: Solid, point: vec3f, face: u32) -> Level {
    let local = map_point(solid.to_form, point);
    let field = form_field(solid, local, face) * select(1.0, -1.0, has(solid.header.x, TAG_INSIDE_OUT));
    let height = field.w * inverseSqrt(max(dot(field.xyz, field.xyz), 1e-30));
    let level = make_level(unit_or(field.xyz, UP), height, vec3f(rounding_scale(solid, local)));
    return pull_level_back(level, solid.to_form, point);
}

// The same surface in the space that `to_local` starts from, where the point is `point`.
fn pull_level_back(level: Level, to_local: mat3x4f, point: vec3f) -> Level {
    let gradient = pull_back(to_local, level.normal);
    let magnitudes = map_point(mat3x4f(abs(to_local[0]), abs(to_local[1]), abs(to_local[2])), abs(point));
    let error = level.error + PRECISION * dot(abs(level.normal), magnitudes);
    let scale = inverseSqrt(dot(gradient, gradient));
    return Level(gradient * scale, level.height * scale, error * scale);
}

// The surface at the hit of the walk that has just ended.
// `width` is that of the beam there.
fn hit_surface(width: f32) -> Surface {
    let hit = state.walk.hit;
    let address = hit.record >> 2u;
    let kind = hit.record & 3u;
    let near_point = state.route.start.point + state.route.direction * hit.distance;
    let instanced = INSTANCES && hit.instance != 0u;

    var surface: Surface;
    surface.leaving = has(hit.side, 1u);
    surface.color = vec4f(1.0);
    surface.part = heap(rules().parts + (hit.rank & PART_MASK));
    surface.to_local = mat3x4f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    var local = near_point;
    if instanced {
        surface.to_local = instance_to_local(hit.instance, heap(hit.instance));
        local = map_point(surface.to_local, near_point);
    }

    let first = heap(address);
    var rows: mat3x4f;
    if (TRIANGLES || FORMS != 0u) && kind != KIND_SPHERE {
        rows = heap_affine(address + 1u);
    }
    var level = Level(UP, 0.0, 0.0);
    // Whether the record's surface stays off its own outside, and off its inside.
    var convex = vec2(false);
    if TRIANGLES && kind == KIND_TRIANGLES {
        let second = has(hit.side, 2u);
        let corners = corners_of(rows, second);
        let normal = unit_or(cross(corners[1] - corners[0], corners[2] - corners[0]), UP);
        let magnitudes = max(abs(corners[0]), max(abs(corners[1]), abs(corners[2])));
        level = make_level(normal, dot(normal, local - corners[0]), magnitudes);
        let fold = dot(normal, corners_of(rows, !second)[0] - corners[0]);
        convex = vec2f(fold, -fold) <= vec2f(level.error);
        surface.box_margin = 3.0 * PRECISION * largest(magnitudes) + 4.0 * rules().grid.w;
        let carried = select(first.w, first.w >> 8u, second) & 255u;
        if (VERTEX_NORMALS || VERTEX_COLORS || MAPPED) && carried != 0u {
            interpolate(&surface, first.z + select(0u, first.w >> 16u, second), carried, corners, local);
        }
    }
    if SPHERES && kind == KIND_SPHERE {
        let sphere = bitcast<vec4f>(first);
        let offset = local - sphere.xyz;
        let height = (length(offset) - abs(sphere.w)) * side_of(sphere.w);
        level = make_level(unit_or(offset, UP) * side_of(sphere.w), height, abs(sphere.xyz) + abs(sphere.w));
        convex = vec2f(sphere.w, -sphere.w) > vec2f(0.0);
        if VERTEX_COLORS {
            surface.color = vec4f(heap_floats(address + 1u).xyz, 1.0);
        }
    }
    if FORMS != 0u && kind == KIND_OTHER {
        let solid = Solid(first, rows);
        level = solid_level(solid, local, hit.side >> 1u);
        let inside_out = has(first.x, TAG_INSIDE_OUT);
        convex = vec2(is_flat(solid)) | (vec2(is_convex(solid)) & vec2(!inside_out, inside_out));
        if SOLID_COLORS && has(surface.part.w, PART_COLORED) {
            surface.color = vec4f(heap_floats(first.z).xyz, 1.0);
        }
        if MAPPED {
            surface.mapping = solid_mapping(solid, local, hit.side >> 1u);
            surface.second_mapping = surface.mapping;
        }
    }
    if instanced {
        level = pull_level_back(level, surface.to_local, near_point);
        surface.rounded = pull_back(surface.to_local, surface.rounded);
        surface.mapping = pull_mapping_back(surface.to_local, surface.mapping);
        if SECOND_UVS {
            surface.second_mapping = pull_mapping_back(surface.to_local, surface.second_mapping);
        }
        if TANGENTS {
            surface.tangent = tangent_in_world(surface.to_local, surface.tangent);
        }
        surface.bulge = map_vector(invert(surface.to_local), surface.bulge);
    }

    // One Newton step onto the surface rids the point of the error of the ray's whole length.
    surface.point = near_point - level.normal * level.height;
    surface.facing = select(level.normal, -level.normal, surface.leaving);
    if VERTEX_NORMALS {
        let front = select(surface.rounded, level.normal, SIGNED_NORMALS & has(surface.part.w, PART_SIGNED_NORMALS));
        surface.rounded = unit_or(surface.rounded * side_of(dot(front, surface.facing)), surface.facing);
        surface.bulge = select(vec3f(0.0), surface.bulge, dot(surface.bulge, surface.facing) > 0.0);
    } else {
        surface.rounded = surface.facing;
    }
    // A plane through zero has no error of its own, but rays must still start off it.
    let least = PRECISION / 64.0 * (largest(abs(near_point)) + hit.distance);
    surface.clearance = max(level.error + least, select(2.0 * tie_distance(hit.distance), 0.0, hit.tied == UNTIED));
    surface.box_margin = select(min(surface.box_margin, width / 32.0), 0.0, instanced);
    let departs = select(convex, convex.yx, surface.leaving) & vec2(!instanced);
    surface.departed = select(vec2u(MISSED), vec2u(hit.record), departs);
    return surface;
}

// Fills in what a triangle's vertices carry, from the cells at `start`.
fn interpolate(surface: ptr<function, Surface>, start: u32, carried: u32, corners: mat3x3f, point: vec3f) {
    let to_b = corners[1] - corners[0];
    let to_c = corners[2] - corners[0];
    let normal = cross(to_b, to_c);
    let dual = normal / max(dot(normal, normal), 1e-36);
    let b_gradient = cross(to_c, dual);
    let c_gradient = cross(dual, to_b);
    let along = saturate(vec2f(dot(b_gradient, point - corners[0]), dot(c_gradient, point - corners[0])));
    let shares = vec3f(max(1.0 - along.x - along.y, 0.0), along);

    var address = start;
    if VERTEX_NORMALS && has(carried, CARRIES_NORMALS) {
        let folded = heap(address);
        let normals = mat3x3f(unfold_normal(folded.x), unfold_normal(folded.y), unfold_normal(folded.z));
        (*surface).rounded = normals * shares;
        // Hanika, "Hacking the Shadow Terminator" (2021): the mean of the point's projections on
        // the corners' tangent planes.
        let lifts = vec3f(
            dot(corners[0] - point, normals[0]),
            dot(corners[1] - point, normals[1]),
            dot(corners[2] - point, normals[2]),
        );
        (*surface).bulge = normals * (lifts * shares);
    }
    address += u32(has(carried, CARRIES_NORMALS));
    if VERTEX_COLORS && has(carried, CARRIES_COLORS) {
        let first = heap(address);
        let last = heap(address + 1u);
        (*surface).color = mat3x4f(unpack_color(first.xy), unpack_color(first.zw), unpack_color(last.xy)) * shares;
    }
    address += 2u * u32(has(carried, CARRIES_COLORS));
    if MAPPED && has(carried, CARRIES_UVS) {
        (*surface).mapping = triangle_mapping(address, along, b_gradient, c_gradient);
        (*surface).second_mapping = (*surface).mapping;
    }
    address += 2u * u32(has(carried, CARRIES_UVS));
    if SECOND_UVS && has(carried, CARRIES_SECOND_UVS) {
        (*surface).second_mapping = triangle_mapping(address, along, b_gradient, c_gradient);
    }
    address += 2u * u32(has(carried, CARRIES_SECOND_UVS));
    if TANGENTS && has(carried, CARRIES_TANGENTS) {
        let folded = heap(address);
        let own = mat3x3f(unfold_normal(folded.x), unfold_normal(folded.y), unfold_normal(folded.z));
        (*surface).tangent = vec4f(own * shares, w(folded));
    }
}

// `along` has the shares of the last two corners, whose gradients follow.
fn triangle_mapping(address: u32, along: vec2f, b_gradient: vec3f, c_gradient: vec3f) -> Mapping {
    let first = heap_floats(address);
    let at_b = first.zw - first.xy;
    let at_c = heap_floats(address + 1u).xy - first.xy;
    return Mapping(
        first.xy + at_b * along.x + at_c * along.y,
        b_gradient * at_b.x + c_gradient * at_c.x,
        b_gradient * at_b.y + c_gradient * at_c.y,
    );
}

// From the space that `to_local` ends in. A mirror changes its hand.
fn tangent_in_world(to_local: mat3x4f, tangent: vec4f) -> vec4f {
    let volume = dot(to_local[0].xyz, cross(to_local[1].xyz, to_local[2].xyz));
    return vec4f(map_vector(invert(to_local), tangent.xyz), tangent.w * side_of(volume));
}

// From two 16-bit coordinates on an unfolded octahedron.
fn unfold_normal(folded: u32) -> vec3f {
    let flat = unpack2x16snorm(folded);
    let z = 1.0 - abs(flat.x) - abs(flat.y);
    return normalize(vec3f(flat - vec2f(side_of(flat.x), side_of(flat.y)) * max(-z, 0.0), z));
}

fn unpack_color(words: vec2u) -> vec4f {
    return vec4f(unpack2x16unorm(words.x), unpack2x16unorm(words.y));
}

// Where rays on the near side start. Stepping back along the arriving ray as well keeps the point
// inside a corner.
fn before_surface(surface: Surface, arriving: vec3f) -> Start {
    let point = surface.point + (surface.facing - arriving) * surface.clearance + surface.facing * surface.box_margin;
    return Start(point, surface.departed.x);
}

// Where rays on the far side start.
fn beyond_surface(surface: Surface, departing: vec3f) -> Start {
    return Start(surface.point + (departing - surface.facing) * surface.clearance, surface.departed.y);
}
