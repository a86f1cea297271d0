// The lamps and the rays of a point that has layers.

// `reflected_share`, for a lamp on either side.
fn layered_share(lit: Lit, light: Arrival) -> vec3f {
    let own = layered();
    let n_l = dot(lit.normal, light.direction);
    var share = select(BLACK, own.through * max(-n_l, 0.0), TRANSLUCENCY);
    if n_l > 0.0 {
        let glancing = fifth_power(max(1.0 - dot(lit.view, unit_or(lit.view + light.direction, BLACK)), 0.0));
        let facets = ggx(lit.normal, lit.view, light, lit.sharpness, select(BLACK, own.grain, ANISOTROPY));
        share += own.diffuse * n_l + min(mix(lit.specular, lit.grazing, glancing) * facets, vec3f(BRIGHTEST_HIGHLIGHT));
        if SHEEN {
            share += own.sheen * sheen_highlight(own.sheen_roughness, lit.normal, lit.view, light.direction);
        }
    }
    if COAT && (own.coat > 0.0) & (dot(own.coat_normal, light.direction) > 0.0) {
        share += min(own.coat * ggx(own.coat_normal, lit.view, light, own.coat_roughness, BLACK), BRIGHTEST_HIGHLIGHT);
    }
    return share * lit.weight;
}

// The highlight of white facets that may be rougher along a grain.
fn ggx(normal: vec3f, view: vec3f, light: Arrival, roughness: f32, grain: vec3f) -> f32 {
    let along = unit_or(grain, tangents(normal)[0]);
    let axes = mat3x3f(along, cross(normal, along), normal);
    let alphas = max(square(roughness) + vec2f(dot(grain, grain), 0.0), vec2f(0.06 * 0.06));
    let widths = vec3f(sqrt(alphas * alphas + square(light.size / 4.0)), 1.0);
    let halfway = unit_or(view + light.direction, normal) * axes / widths;
    let density = unseen(light.faintness, square(widths.y)) / (widths.x * widths.y * square(dot(halfway, halfway)));
    let v = max(view * axes, vec3f(-1.0, -1.0, 1e-3));
    let l = light.direction * axes;
    return density * 0.5 * l.z / (l.z * length(v * widths) + v.z * length(l * widths));
}

// Spawns the coat's ray, and takes in the ambient and bounced light from behind.
fn add_layer_light(ray: Ray, surface: Surface, response: Response) {
    let own = layered();
    var child = ray;
    child.lineage &= ~UNREFLECTED;
    if COAT && own.coat > 0.0 {
        var normal = own.coat_normal;
        var blur = own.coat_roughness;
        if GLOSS && blur > 0.0 {
            normal = rough_facet(normal, -ray.direction, blur, BLACK, sample_pair(path_of(ray), FOR_FACET));
            blur = blur_of(blur, SCATTER_BLUR);
        }
        child.start = before_surface(surface, ray.direction);
        child.direction = kept_on_side(reflect(ray.direction, normal), surface.facing);
        child.blur = max(ray.blur, blur);
        state.counts.reflection += spawn(RAY_COAT, child, vec3f(own.coat), select(0.0, GUESSED_LIGHT, scatters(own.coat_roughness)));
    }
    if TRANSLUCENCY && any(own.through != BLACK) {
        state.color += ray.weight * own.through * response.exposure * (frame.ambient + skylight(-response.normal) * sky_share(may_bounce(ray)));
        if BOUNCES && bounces_of(ray) < rules().bounces {
            let direction = above_disc(-response.normal, on_disc(sample_pair(path_of(ray), FOR_BOUNCE)));
            child.start = own.beyond;
            child.direction = kept_on_side(direction, -surface.facing);
            child.lineage += ONE_BOUNCE;
            child.blur = max(ray.blur, blur_of(1.0, BOUNCE_BLUR));
            child.media = own.media_beyond;
            state.counts.bounce += spawn(RAY_THROUGH, child, own.through, GUESSED_LIGHT);
        }
    }
}

// What a surface's translucency adds to the share of a shadow ray that passes it. Unless bounced
// rays bring that light, a ray that started behind one such surface passes further ones, such as
// the far wall of a cup.
fn translucent_share(response: Response) -> vec3f {
    let material = material_at(response);
    if BOUNCES | !has_layers(material) | !is_backlit(state.route.direction) {
        return BLACK;
    }
    return scattered_through(material, translucency_at(material, response)) * response.coverage;
}
