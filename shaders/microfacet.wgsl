// How much a surface of GGX facets reflects in all, and where its rays go.

// Fits from `scripts/albedo_fits.py`. Of the light that meets a second facet...
const LOSS = mat4x4f(
    -0.0688, 2.416, -4.9762, 2.6932,
    -1.7174, 4.8557, -3.9936, 0.7185,
    14.7732, -43.9262, 47.7159, -18.4329,
    -6.8433, 20.2122, -21.3313, 7.932,
);
// ...and of what roughness adds to Schlick's fifth power.
const RISE = mat4x4f(
    0.106, -1.3574, 3.152, -1.5882,
    -0.3463, 11.2583, -31.5024, 16.3718,
    -5.6357, 12.103, 9.6625, -11.2558,
    3.6322, -13.847, 10.6354, -2.3706,
);

// On the roughest surface, one ray in a hundred is still blocked after so many.
const MOST_TRIES = 12u;

fn bicubic(rows: mat4x4f, x: f32, y: f32) -> f32 {
    return dot(vec4f(1.0, x, x * x, x * x * x), rows * vec4f(1.0, y, y * y, y * y * y));
}

// What one kind of surface reflects.
struct Lobe {
    // Of light that comes alike from all around.
    albedo: vec3f,
    // The two ends of Schlick's term in its highlights.
    head_on: vec3f,
    grazing: vec3f,
}

// A rough surface, from one direction.
struct Facets {
    // The mean of Schlick's fifth power, and the reflectance that it leads up to.
    rise: f32,
    polish: f32,
    // E, the share of the light that leaves after one reflection, and its mean over all views.
    single: f32,
    mean: f32,
}

fn facets_of(roughness: f32, cos_view: f32) -> Facets {
    let cosine = saturate(cos_view);
    let rise = fifth_power(1.0 - cosine);
    if !ROUGH_RAYS {
        return Facets(rise, 1.0 - roughness, 1.0, 1.0);
    }
    let alpha = square(roughness);
    let x = alpha / max(alpha + cosine, 1e-6);
    let y = roughness / max(roughness + cosine, 1e-6);
    let single = min(1.0 - x * bicubic(LOSS, x, alpha), 1.0);
    let mean = 1.0 - 0.6 * alpha * min(0.2 + 2.0 * alpha, 1.0);
    return Facets(saturate(rise + y * bicubic(RISE, y, roughness)), 1.0, single, mean);
}

// For facets whose reflectance runs from `head_on` to `grazing`. Light that meets further facets
// is tinted by each (Kulla and Conty, 2017), and leaves as the rest does (Turquin, 2019).
fn lobe_of(facets: Facets, head_on: vec3f, grazing: vec3f) -> Lobe {
    let albedo = mix(head_on, max(head_on, grazing * facets.polish), facets.rise);
    if !ROUGH_RAYS {
        return Lobe(albedo, head_on, grazing);
    }
    let each = min(mix(head_on, grazing, 1.0 / 21.0), WHITE);
    let further = each * facets.mean / (1.0 - each * (1.0 - facets.mean));
    let gain = 1.0 + further * (1.0 / facets.single - 1.0);
    return Lobe(albedo * gain * facets.single, head_on * gain, grazing * gain);
}

// Numbers for `rough_facet` whose reflected ray no other facet blocks: `first`, or else others
// that follow from it. Rays are then spread just as the highlight is, and all weigh the same.
fn unblocked_pair(normal: vec3f, view: vec3f, roughness: f32, grain: vec3f, first: vec2f) -> vec2f {
    let of_view = length(squashed(view, normal, roughness, grain));
    let n_v = dot(normal, view);
    var pair = first;
    for (var tries = 0u; tries < MOST_TRIES; tries++) {
        let reflected = reflect(-view, rough_facet(normal, view, roughness, grain, pair));
        let n_l = dot(normal, reflected);
        let whole = vec2u(pair * 65536.0);
        let bits = hash(whole.x | (whole.y << 16u));
        let chance = f32(bits >> 16u) / 65536.0;
        let masked = vec2f(of_view, length(squashed(reflected, normal, roughness, grain)));
        // Against the share of the facets in view that the ray's own way is open from.
        if (n_l > 0.0) & (chance * dot(vec2f(n_l, n_v), masked) < n_l * (n_v + masked.x)) {
            break;
        }
        let next = hash(~bits);
        pair = (vec2f(vec2u(next & 0xffffu, next >> 16u)) + 0.5) / 65536.0;
        steps--;
    }
    return pair;
}
