// The shading equation, unrolled: each term is weighted and added to the sample, or left waiting
// as a light to gather or a ray to follow.

// Bounced rays see the sky this blurred, so that a small bright sun in it leaves no speckles.
const BOUNCE_BLUR = 0.4;
// Scattered rays off a physical material see the sky blurred by this share of the roughness.
const SCATTER_BLUR = 0.7;

// The kinds of ray, as they enter a path's hash.
const RAY_REFLECTION = 1u;
const RAY_REFRACTION = 2u;
const RAY_BOUNCE = 3u;

// `behind` is the ray's backdrop, if the material is a shadow catcher.
fn shade(ray: Ray, surface: Surface, response: Response, passage: Passage, behind: vec3f) {
    let material = response.material;
    if shading_of(material) == SHADING_UNLIT && !is_catcher(material) {
        state.color += ray.weight * (material.diffuse + material.emission);
        return;
    }
    let normal = select(response.normal, surface.rounded, is_catcher(material));
    let start = before_surface(surface, ray.direction);
    let surroundings = ambient_light(normal);
    var terms = shading_terms(response, -ray.direction);
    var ambient = terms.ambient * surroundings;
    if PHYSICAL && any(terms.sheen != BLACK) {
        ambient += terms.sheen * (sky(reflect(ray.direction, normal), material.roughness) + frame.ambient);
    }
    ambient *= response.exposure;
    var model = shading_of(material) | select(0u, LIT_AMBIENT, any(ambient != BLACK));
    if CATCHERS && is_catcher(material) {
        terms = catcher_terms(start.point, normal, surroundings, select(behind, WHITE, sees_through(ray)));
        ambient = terms.diffuse * surroundings;
        model = LIT_CENTERED | select(0u, LIT_CLEAR, sees_through(ray)) | select(0u, LIT_AMBIENT, any(surroundings != BLACK));
    }

    let specular = terms.specular * select(ray.weight, WHITE, is_physical(material));
    state.lit = Lit(
        start, 0u, normal, terms.sharpness, -ray.direction, model, terms.diffuse * ray.weight, path_of(ray),
        specular, ray.weight, ambient * ray.weight, surface.facing, surface.bulge, ray.media,
    );
    gather(ray.weight * (terms.emission + select(ambient, BLACK, OCCLUSION)));

    if REFLECTION && any(terms.clear != BLACK) | any(terms.reflection != BLACK) {
        spawn_specular_rays(ray, surface, response, terms, passage);
    }
    if BOUNCES && (bounces_of(ray) < rules.bounces) & any(terms.diffuse != BLACK) & !is_catcher(material) {
        var bounced = ray;
        bounced.start = start;
        bounced.direction = kept_on_side(above_disc(normal, on_disc(sample_pair(path_of(ray), FOR_BOUNCE))), surface.facing);
        bounced.lineage = (ray.lineage & ~UNREFLECTED) + ONE_BOUNCE;
        bounced.blur = max(ray.blur, BOUNCE_BLUR);
        state.counts.bounce += spawn(RAY_BOUNCE, bounced, terms.diffuse);
    }
}

// The coefficients with which all the diffuse light, if none is blocked, adds up to `color`.
fn catcher_terms(point: vec3f, normal: vec3f, ambient: vec3f, color: vec3f) -> Terms {
    var unshadowed = ambient;
    for (var i = 0u; i < rules.lamp_count; i++) {
        let lamp = load_lamp(i);
        let light = arrive(lamp, lamp.position, point);
        unshadowed += light.color * max(dot(normal, light.direction), 0.0);
    }
    steps -= i32(rules.lamp_count);
    let lit = unshadowed > BLACK;
    var terms: Terms;
    terms.diffuse = select(BLACK, color / max(unshadowed, vec3f(1e-30)), lit);
    terms.emission = select(color, BLACK, lit);
    return terms;
}

// `(km + kr + kt F) reflected + kt (1 - F) refracted`.
fn spawn_specular_rays(ray: Ray, surface: Surface, response: Response, terms: Terms, passage: Passage) {
    let material = response.material;
    let view = -ray.direction;
    var normal = select(surface.facing, response.normal, dot(response.normal, view) > 0.0);
    var blur = material.roughness;
    if GLOSS && material.roughness > 0.0 {
        normal = rough_facet(normal, view, material.roughness, sample_pair(path_of(ray), FOR_FACET));
        blur *= select(0.0, SCATTER_BLUR, is_physical(material));
    }

    let thin = has(material.flags, MATERIAL_THIN);
    let iors = select(passage.iors, vec2f(1.0, material.ior), thin);
    let bent = bend(ray.direction, normal, iors);
    let refracts = REFRACTION & any(terms.clear != BLACK) & (bent.w > 0.0);
    let model = (material.flags >> MATERIAL_FRESNEL_SHIFT) & 3u;
    let fresnel = select(1.0, reflectance(model, iors, dot(view, normal), bent.w), refracts);

    var child = ray;
    child.blur = max(ray.blur, blur);
    child.start = before_surface(surface, ray.direction);
    child.direction = kept_on_side(reflect(ray.direction, normal), surface.facing);
    child.lineage &= ~UNREFLECTED;
    state.counts.reflection += spawn(RAY_REFLECTION, child, terms.reflection + terms.clear * fresnel);
    if refracts {
        child.direction = kept_on_side(select(bent.xyz, ray.direction, thin), -surface.facing);
        child.start = beyond_surface(surface, child.direction);
        child.lineage = ray.lineage;
        child.media = passage.beyond;
        state.counts.refraction += spawn(RAY_REFRACTION, child, terms.clear * terms.tint * (1.0 - fresnel));
    }
}

// Takes on a new ray, which comes with its parent's weight, depth and path, and returns 1;
// or returns 0 if it is too deep or too light.
fn spawn(kind: u32, child: Ray, coefficient: vec3f) -> u32 {
    var ray = child;
    ray.weight *= coefficient;
    if (depth_of(ray) >= rules.max_depth) | (largest(ray.weight) < rules.min_weight) {
        return 0u;
    }
    ray.lineage = ((ray.lineage & 0xffffu) + 1u) | (hash((path_of(ray) << 2u) | kind) & 0xffff0000u);
    take_on(ray, VEILS || (REFLECTION && kind != RAY_REFLECTION));
    return 1u;
}
