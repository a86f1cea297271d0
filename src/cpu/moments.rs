//! What some samples say of a pixel whose noisy light is kept apart.

use glam::{Vec3A, Vec4};

use super::noisy::Cells;

/// Light is clamped to this, so that its square fits in `f32`.
const BRIGHTEST: f32 = 1e15;
/// A term whose expected light is less than this is not smoothed.
const DIMMEST: f32 = 1e-12;

#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    /// Means.
    pub color: Vec4,
    pub cells: Cells,
    /// The sum of the squared deviations that no smoothing can take away: those of the colour, had
    /// each sample the pixel's ratios of found to expected light.
    pub spread: Vec4,
    /// The sum of the squares of what those ratios leave unexplained, for each term.
    pub residuals: [f32; 2],
    pub count: f32,
    /// The squared error that the denoiser leaves, as a share of the light, times the count.
    pub noise: f32,
}

impl Moments {
    pub fn of_sample(texels: &[[f32; 4]]) -> Self {
        let limit = Vec4::splat(BRIGHTEST);
        let texel = |index: usize| {
            let texel = Vec4::from(texels[index]);
            Vec4::select(texel.abs().cmplt(limit), texel, limit)
        };
        let (color, cells) = (texel(0), [texel(1), texel(2), texel(3), texel(4)]);
        Self { color, cells, count: 1.0, ..Self::default() }
    }

    /// Takes in later samples, by the pairwise update of Chan, Golub and LeVeque (1979).
    pub fn merge(&mut self, later: &Self) {
        let share = later.count / (self.count + later.count);
        let pull = self.count * share;
        let mut step = later.color - self.color;
        self.color += step * share;
        let mut steps = later.cells;
        for (step, cell) in steps.iter_mut().zip(&mut self.cells) {
            *step -= *cell;
            *cell += *step * share;
        }
        self.count += later.count;
        let mut unexplained = Vec3A::ZERO;
        for term in 0..2 {
            self.residuals[term] += later.residuals[term];
            if self.strength(term) > 0.0 {
                let residual = Vec3A::from_vec4(steps[2 * term])
                    - Vec3A::from_vec4(steps[2 * term + 1]) * self.ratio(term);
                let residual = residual.clamp(Vec3A::splat(-BRIGHTEST), Vec3A::splat(BRIGHTEST));
                self.residuals[term] += pull * residual.length_squared() / 3.0;
                unexplained += residual;
            }
        }
        step -= self.as_color(unexplained);
        self.spread += later.spread + step * step * pull;
    }

    pub fn expected(&self, term: usize) -> Vec3A {
        Vec3A::from_vec4(self.cells[2 * term + 1])
    }

    /// The brightness of a term's expected light, or 0 if it has none to speak of.
    pub fn strength(&self, term: usize) -> f32 {
        let brightness = self.expected(term).abs().element_sum() / 3.0;
        if brightness > DIMMEST { brightness } else { 0.0 }
    }

    /// Found over expected light. A channel that the surface lacks takes the others' ratio.
    pub fn ratio(&self, term: usize) -> Vec3A {
        const BORROWED: f32 = 0.02;
        let found = Vec3A::from_vec4(self.cells[2 * term]);
        let found = found + BORROWED * found.element_sum() / 3.0;
        let ratio = found / (self.expected(term).abs() + BORROWED * self.strength(term));
        ratio.clamp(Vec3A::splat(-1e3), Vec3A::splat(1e3))
    }

    /// What more of the noisy light does to the pixel: on a catcher, it may be transparency.
    pub fn as_color(&self, light: Vec3A) -> Vec4 {
        if self.cells[3].w <= 0.0 {
            return light.extend(0.0);
        }
        let strength = (self.strength(0) + self.strength(1)).max(DIMMEST);
        let clear = (1.001 * self.cells[3].w / strength).min(1.0);
        (light * (1.0 - clear)).extend(-clear * light.element_sum() / 3.0)
    }

    /// What [`noise`](Self::noise) is a share of.
    pub fn scale(&self) -> Vec4 {
        self.as_color(self.expected(0) + self.expected(1))
    }

    /// The square of the standard error that the pixel will have once it is denoised.
    pub fn uncertainty(&self) -> Vec4 {
        (self.spread / (self.count - 1.0) + self.scale() * self.scale() * self.noise) / self.count
    }
}
