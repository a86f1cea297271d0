//! How much a surface of GGX facets reflects in all, and where its rays go.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::optics::{rough_facet, squashed};
use super::sampler::hash;

/// Fits from `scripts/albedo_fits.py`. Of the light that meets a second facet...
const LOSS: [[f64; 4]; 4] = [
    [-0.0688, 2.416, -4.9762, 2.6932],
    [-1.7174, 4.8557, -3.9936, 0.7185],
    [14.7732, -43.9262, 47.7159, -18.4329],
    [-6.8433, 20.2122, -21.3313, 7.932],
];
/// ...and of what roughness adds to Schlick's fifth power.
const RISE: [[f64; 4]; 4] = [
    [0.106, -1.3574, 3.152, -1.5882],
    [-0.3463, 11.2583, -31.5024, 16.3718],
    [-5.6357, 12.103, 9.6625, -11.2558],
    [3.6322, -13.847, 10.6354, -2.3706],
];

/// On the roughest surface, one ray in a hundred is still blocked after so many.
const MOST_TRIES: u32 = 12;

pub(super) fn bicubic(rows: &[[f64; 4]; 4], x: f64, y: f64) -> f64 {
    let powers = |t: f64| DVec4::new(1.0, t, t * t, t * t * t);
    powers(x).dot(DMat4::from_cols_array_2d(rows) * powers(y))
}

/// What one kind of surface reflects.
#[derive(Clone, Copy)]
pub(super) struct Lobe {
    /// Of light that comes alike from all around.
    pub albedo: DVec3,
    /// The two ends of Schlick's term in its highlights.
    pub head_on: DVec3,
    pub grazing: DVec3,
}

/// A rough surface, from one direction.
#[derive(Clone, Copy)]
pub(super) struct Facets {
    /// The mean of Schlick's fifth power, and the reflectance that it leads up to.
    rise: f64,
    polish: f64,
    /// E, the share of the light that leaves after one reflection, and its mean over all views.
    /// `None` if the rest is not followed.
    single: Option<[f64; 2]>,
}

impl Facets {
    #[inline(always)]
    pub fn new(roughness: f64, cos_view: f64, scatters_again: bool) -> Self {
        let cosine = cos_view.clamp(0.0, 1.0);
        let rise = (1.0 - cosine).powi(5);
        if !scatters_again {
            return Self { rise, polish: 1.0 - roughness, single: None };
        }
        let alpha = roughness * roughness;
        let [x, y] = [alpha, roughness].map(|width| width / (width + cosine).max(1e-6));
        let single = (1.0 - x * bicubic(&LOSS, x, alpha)).min(1.0);
        let mean = 1.0 - 0.6 * alpha * (0.2 + 2.0 * alpha).min(1.0);
        let rise = (rise + y * bicubic(&RISE, y, roughness)).clamp(0.0, 1.0);
        Self { rise, polish: 1.0, single: Some([single, mean]) }
    }

    /// For facets whose reflectance runs from `head_on` to `grazing`. Light that meets further
    /// facets is tinted by each (Kulla and Conty, 2017), and leaves as the rest does (Turquin, 2019).
    #[inline(always)]
    pub fn lobe(self, head_on: DVec3, grazing: DVec3) -> Lobe {
        let albedo = head_on + (head_on.max(grazing * self.polish) - head_on) * self.rise;
        let Some([single, mean]) = self.single else { return Lobe { albedo, head_on, grazing } };
        let each = head_on.lerp(grazing, 1.0 / 21.0).min(DVec3::ONE);
        let further = each * mean / (1.0 - each * (1.0 - mean));
        let gain = 1.0 + further * (1.0 / single - 1.0);
        Lobe { albedo: albedo * gain * single, head_on: head_on * gain, grazing: grazing * gain }
    }
}

/// Numbers for [`rough_facet`] whose reflected ray no other facet blocks: `pair`, or else others
/// that follow from it. Rays are then spread just as the highlight is, and all weigh the same.
pub(super) fn unblocked_pair(
    normal: DVec3,
    view: DVec3,
    roughness: f64,
    grain: DVec3,
    mut pair: DVec2,
) -> DVec2 {
    let masked = |v: DVec3| squashed(v, normal, roughness, grain).length();
    let (n_v, of_view) = (normal.dot(view), masked(view));
    for _ in 0..MOST_TRIES {
        let reflected = (-view).reflect(rough_facet(normal, view, roughness, grain, pair));
        let n_l = normal.dot(reflected);
        let bits = (pair * 65536.0).as_uvec2();
        let bits = hash(bits.x | bits.y << 16);
        let chance = f64::from(bits >> 16) / 65536.0;
        // Against the share of the facets in view that the ray's own way is open from.
        if n_l > 0.0 && chance * (n_l * of_view + n_v * masked(reflected)) < n_l * (n_v + of_view) {
            break;
        }
        let next = hash(!bits);
        pair = (DVec2::new(f64::from(next & 0xffff), f64::from(next >> 16)) + 0.5) / 65536.0;
    }
    pair
}
