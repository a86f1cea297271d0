// Glass that bends red, green and blue apart.
//
// A ray is split into three at the first such surface. Its weight then tells which it is.

// `spawn_specular_rays` with each channel of the weight alone, if the surface disperses light.
fn spawn_by_channel(ray: Ray, surface: Surface, material: Material, normal: vec3f, terms: Terms, passage: Passage) {
    var dispersion = 0.0;
    if has(material.head.flags, MATERIAL_LAYERED) & any(terms.clear != BLACK) {
        dispersion = layer_cell(material, 0u).w;
    }
    let splits = dispersion > 0.0;
    for (var channel = 0u; channel < select(1u, 3u, splits); channel++) {
        var part = ray;
        part.weight = select(ray.weight, BLACK, vec3(splits) & (vec3u(channel) != vec3u(0u, 1u, 2u)));
        // The Abbe number tells the spread from red to blue, and green lies in the middle.
        let spread = max(1.0 + (f32(channel) - 1.0) * dispersion / 40.0, 0.0);
        var own = passage;
        own.iors = select(passage.iors, 1.0 + (passage.iors - 1.0) * spread, splits);
        if !splits | any(part.weight > BLACK) {
            spawn_specular_rays(part, surface, material, normal, terms, own);
        }
        steps--;
    }
}
