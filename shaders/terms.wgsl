// The coefficients of the shading equation at one point.

// What each kind of light is multiplied by.
struct Terms {
    emission: vec3f,
    // ka, kd, and ks or the physical reflectance at normal incidence.
    ambient: vec3f,
    diffuse: vec3f,
    specular: vec3f,
    // The physical reflectance at a glance.
    grazing: vec3f,
    // The exponent of the highlight, or its roughness.
    sharpness: f32,
    // Of the reflected ray, apart from the Fresnel share of `clear`.
    reflection: vec3f,
    // Of the blurred sky in the mirror direction, which stands in for a very rough reflection.
    sheen: vec3f,
    // kt, which F divides between the reflected and the refracted ray.
    clear: vec3f,
    // Colours the refracted ray alone.
    tint: vec3f,
}

fn shading_terms(material: Material, cos_view: f32) -> Terms {
    if PHYSICAL && (!PHONG || is_physical(material)) {
        return physical_terms(material, cos_view);
    }
    let local = 1.0 - material.mirror;
    let as_mirror = select(BLACK, material.specular, shading_of(material) == SHADING_WHITTED);
    return Terms(
        material.emission * local,
        select(material.diffuse, material.ambient, has(material.head.flags, MATERIAL_OWN_AMBIENT)) * local,
        material.diffuse * local,
        (material.specular - as_mirror) * local,
        WHITE,
        material.shininess,
        material.mirror + material.reflection + as_mirror,
        BLACK,
        select(BLACK, material.transmit, REFRACTION),
        WHITE,
    );
}

fn physical_terms(material: Material, cos_view: f32) -> Terms {
    let head_on = vec3f(square((material.ior - 1.0) / (material.ior + 1.0)));
    let facets = facets_of(material.roughness, cos_view);
    return terms_of_lobes(material, lobe_of(facets, material.diffuse, WHITE), lobe_of(facets, head_on, WHITE), 0.0);
}

// A mix of three surfaces: metal, clear dielectric, and dielectric over a diffuse base.
// At least the share `least_traced` of the reflection is traced.
fn terms_of_lobes(material: Material, metal: Lobe, dielectric: Lobe, least_traced: f32) -> Terms {
    let base = material.diffuse;
    let opaque = (1.0 - material.metallic) * (1.0 - material.transmit);
    let reflection = metal.albedo * material.metallic + dielectric.albedo * opaque;
    let of_metal = select(0.0, saturate(2.5 * material.metallic - 0.75), ROUGH_METAL);
    let traced = select(max(1.0 - smoothstep(0.2, 0.45, material.roughness), max(least_traced, of_metal)), 1.0, ROUGH_RAYS);
    let diffuse = base * opaque * (1.0 - largest(dielectric.albedo));
    return Terms(
        material.emission,
        diffuse,
        diffuse,
        mix(dielectric.head_on, metal.head_on, material.metallic),
        mix(dielectric.grazing, metal.grazing, material.metallic),
        material.roughness,
        reflection * traced,
        reflection * (1.0 - traced),
        select(BLACK, material.transmit * (1.0 - material.metallic), REFRACTION),
        base,
    );
}
