// The shading equation, unrolled: each term is weighted and added to the sample, or left waiting
// as a light to gather or a ray to follow.

// Bounced rays see the sky this blurred, so that a small bright sun in it leaves no speckles.
const BOUNCE_BLUR = 0.4;
// Scattered rays off a physical material see the sky blurred by this share of the roughness.
const SCATTER_BLUR = 0.7;
// Rays off a rougher surface are noisy light to the denoiser.
const NOISY_ROUGHNESS = 0.15;
// The denoiser expects a scattered or faint ray to see this much light, which only scales a ratio.
const GUESSED_LIGHT = 0.25;
// The same for a rough reflection or a bounce, beyond the blurred sky.
const GUESSED_BEYOND_SKY = 0.05;

// The kinds of ray, as they enter a path's hash.
const RAY_REFLECTION = 1u;
const RAY_REFRACTION = 2u;
const RAY_BOUNCE = 3u;
const RAY_COAT = 4u;
const RAY_THROUGH = 5u;

// Leaves the point's lamps and rays waiting, and returns the terms that need the sky.
fn shade(ray: Ray, surface: Surface, response: Response, passage: Passage) -> Glow {
    var glow: Glow;
    if (response.flags & 7u) != SHADING_UNLIT || is_catcher(response.flags) {
        glow = shade_lit(ray, surface, response, passage);
    } else {
        let material = material_at(response);
        state.color += ray.weight * (material.diffuse + material.emission);
    }
    return glow;
}

fn shade_lit(ray: Ray, surface: Surface, response: Response, passage: Passage) -> Glow {
    let material = material_at(response);
    let normal = select(response.normal, surface.rounded, is_catcher(material.head.flags));
    let start = before_surface(surface, ray.direction);
    var terms = shading_terms(material, dot(response.normal, -ray.direction));
    if CLASSIC && is_classic(material.head.flags) {
        terms = classic_terms(material, response, dot(response.normal, -ray.direction));
    }
    var model = shading_of(material);
    if LAYERED && has_layers(material) {
        terms = layered_terms(material, -ray.direction, surface, response, passage);
        model |= LIT_LAYERED;
    } else if LAYERED {
        set_layered(Layered());
    }
    let exposed = ray.weight * response.exposure;
    let mirrored = reflect(ray.direction, normal);
    // The traced share of a rough reflection is expected to see what the rest does.
    let guessed = select(BLACK, terms.reflection, keeps_apart(ray) & scatters(material.roughness));
    var glow = Glow(
        GLOW_OF_SURFACE, mirrored, material.roughness, ceiling_of(1.0), (terms.sheen + guessed) * exposed,
        largest(guessed) / max(largest(terms.sheen + guessed), 1e-30), normal, terms.ambient * exposed,
        may_bounce(ray) & any(terms.diffuse != BLACK),
    );
    if CATCHERS && is_catcher(material.head.flags) {
        terms = Terms();
        model = LIT_CENTERED;
        glow = glow_of_catcher(ray, normal);
    }
    if DENOISE {
        // Open ground in plain view has no noise, and must get none.
        let is_ground = is_catcher(material.head.flags) & (depth_of(ray) == 1u);
        model |= select(LIT_NOISE, 0u, keeps_apart(ray)) | select(0u, LIT_CHANCY, (largest(ray.weight) < 1.0) & !is_ground);
    }

    state.color += ray.weight * terms.emission;
    let specular = terms.specular * select(ray.weight, WHITE, is_physical(material) | is_classic(material.head.flags));
    set_lit(Lit(
        start, normal, terms.sharpness, -ray.direction, model, terms.diffuse * ray.weight, path_of(ray),
        specular, terms.grazing, ray.weight, surface.facing, least_roughness_of(ray), surface.bulge, ray.media,
    ));
    state.next_light = 0u;
    state.gathers_clear = u32(is_catcher(material.head.flags) & sees_through(ray));

    if COAT || TRANSLUCENCY {
        add_layer_light(ray, surface, response);
    }
    if REFLECTION && any(terms.clear != BLACK) | any(terms.reflection != BLACK) {
        if DISPERSION {
            spawn_by_channel(ray, surface, material, response.normal, terms, passage);
        } else {
            spawn_specular_rays(ray, surface, material, response.normal, terms, passage);
        }
    }
    if BOUNCES && (bounces_of(ray) < rules().bounces) & any(terms.diffuse != BLACK) {
        var bounced = ray;
        bounced.start = start;
        bounced.direction = kept_on_side(above_disc(normal, on_disc(sample_pair(path_of(ray), FOR_BOUNCE))), surface.facing);
        bounced.lineage = (ray.lineage & ~UNREFLECTED) + ONE_BOUNCE;
        bounced.blur = max(ray.blur, blur_of(1.0, BOUNCE_BLUR));
        state.counts.bounce += spawn(RAY_BOUNCE, bounced, terms.diffuse, GUESSED_BEYOND_SKY);
    }
    return glow;
}

// Whether a diffuse surface that the ray has hit sends on a bounced ray.
fn may_bounce(ray: Ray) -> bool {
    return BOUNCES & (bounces_of(ray) < rules().bounces) & (depth_of(ray) < rules().max_depth);
}

// Whether the noisy light at the ray's hit has yet to be told from the rest.
fn keeps_apart(ray: Ray) -> bool {
    return DENOISE & !has(ray.lineage, IS_NOISE);
}

fn scatters(roughness: f32) -> bool {
    return GLOSS & (roughness > NOISY_ROUGHNESS);
}

// The blur of a ray that was scattered with this roughness, and so needs only `share` of it.
fn blur_of(roughness: f32, share: f32) -> f32 {
    return roughness * select(share, 1.0, SKY_SHADOWS);
}

// `(km + kr + kt F) reflected + kt (1 - F) refracted`.
fn spawn_specular_rays(ray: Ray, surface: Surface, material: Material, shading_normal: vec3f, terms: Terms, passage: Passage) {
    let view = -ray.direction;
    var normal = select(surface.facing, shading_normal, dot(shading_normal, view) > 0.0);
    var blur = material.roughness;
    var unbent = ray.direction;
    let grain = select(BLACK, layered().grain, ANISOTROPY);
    if GLOSS && (material.roughness > 0.0) | any(grain != BLACK) {
        var pair = sample_pair(path_of(ray), FOR_FACET);
        if ROUGH_RAYS && is_physical(material) & all(terms.clear == BLACK) {
            pair = unblocked_pair(normal, view, material.roughness, grain, pair);
        }
        let facet = rough_facet(normal, view, material.roughness, grain, pair);
        unbent = through_sheet(ray.direction, facet, normal, material.ior);
        normal = facet;
        blur = blur_of(blur, select(0.0, SCATTER_BLUR, is_physical(material)));
    }

    let thin = has(material.head.flags, MATERIAL_THIN);
    let iors = select(passage.iors, vec2f(1.0, material.ior), thin);
    let bent = bend(ray.direction, normal, iors);
    let refracts = REFRACTION & any(terms.clear != BLACK) & (bent.w > 0.0);
    let model = (material.head.flags >> MATERIAL_FRESNEL_SHIFT) & 3u;
    let plain = reflectance(model, iors, dot(view, normal), bent.w);
    let fresnel = select(WHITE, select(vec3f(plain), layered_fresnel(plain), REFLECTANCE || IRIDESCENCE), refracts);

    let is_scattered = f32(scatters(material.roughness));
    var child = ray;
    child.blur = max(ray.blur, blur);
    var reflection = terms.reflection + terms.clear * fresnel;
    var is_seamless = false;
    if CLASSIC && REFRACTION && is_classic(material.head.flags) {
        reflection = select(reflection, WHITE, any(terms.clear != BLACK) & !refracts);
        is_seamless = refracts & (iors.x == iors.y) & !has(material.head.flags, MATERIAL_HAS_CUTOUTS);
        // It adds no depth, so it waits below the reflected ray, as one through a cut-out does.
        if is_seamless {
            var onward = child;
            onward.start = beyond_surface(surface, ray.direction);
            onward.lineage -= 1u;
            onward.media = passage.beyond;
            state.counts.refraction += spawn(RAY_REFRACTION, onward, terms.clear, is_scattered * GUESSED_LIGHT);
        }
    }
    child.start = before_surface(surface, ray.direction);
    child.direction = kept_on_side(reflect(ray.direction, normal), surface.facing);
    child.lineage &= ~UNREFLECTED;
    state.counts.reflection += spawn(RAY_REFLECTION, child, reflection, is_scattered * GUESSED_BEYOND_SKY);
    if refracts & !is_seamless {
        child.direction = kept_on_side(select(bent.xyz, unbent, thin), -surface.facing);
        child.start = beyond_surface(surface, child.direction);
        child.lineage = ray.lineage;
        child.media = passage.beyond;
        state.counts.refraction += spawn(RAY_REFRACTION, child, terms.clear * terms.tint * (1.0 - largest(fresnel)), is_scattered * GUESSED_LIGHT);
    }
}

// Pushes a new ray, which comes with its parent's weight, depth and path, and returns 1;
// or returns 0 if it is too deep or too light. One that is scattered has a `guess` above 0.
fn spawn(kind: u32, child: Ray, coefficient: vec3f, guess: f32) -> u32 {
    var ray = child;
    ray.weight *= coefficient;
    if (depth_of(ray) >= rules().max_depth) | (largest(ray.weight) < rules().min_weight) {
        return 0u;
    }
    ray.lineage = ((ray.lineage & 0xffffu) + 1u) | (hash((path_of(ray) << 2u) | kind) & 0xffff0000u);
    if BACKGROUND_AT_MAX_DEPTH && ENVIRONMENT {
        // Where it would have come out is unknown.
        ray.blur = select(ray.blur, 1.0, depth_of(ray) == rules().max_depth);
    }
    if DENOISE {
        // A sharp reflection in plain view is always traced.
        let odds = select(1.0, min(largest(ray.weight) / FAINT, 1.0), (guess > 0.0) | (largest(child.weight) < 1.0));
        if keeps_apart(ray) & ((guess > 0.0) | (odds < 1.0)) {
            add_to_cell(TERM_INDIRECT + 1u, ray.weight * select(GUESSED_LIGHT, guess, guess > 0.0), 0.0);
            ray.lineage |= IS_NOISE;
        }
        if chance(path_of(ray), FOR_FACET) >= odds {
            return 0u;
        }
        ray.weight /= odds;
    }
    push_ray(ray, BLENDS || (CLASSIC && REFRACTION) || COAT || TRANSLUCENCY || DISPERSION || (REFLECTION && kind != RAY_REFLECTION));
    return 1u;
}
