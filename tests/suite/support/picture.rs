//! A tracer's picture, and comparisons of it.

use std::path::PathBuf;

use glam::{DVec3, Vec4};
use whitted::{Film, Stats};

pub struct Picture {
    pub tracer: &'static str,
    pub film: Film,
    pub stats: Stats,
}

impl Picture {
    pub fn color(&self, x: u32, y: u32) -> DVec3 {
        Vec4::from(self.film.pixel(x, y)).truncate().as_dvec3()
    }

    pub fn alpha(&self, x: u32, y: u32) -> f64 {
        self.film.pixel(x, y)[3].into()
    }

    /// Every pixel's column and row.
    pub fn places(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let [width, height] = self.film.size();
        (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    pub fn colors(&self) -> impl Iterator<Item = DVec3> {
        self.places().map(|(x, y)| self.color(x, y))
    }

    pub fn mean(&self) -> DVec3 {
        self.colors().sum::<DVec3>() / self.places().count() as f64
    }

    #[track_caller]
    pub fn assert_mean(&self, name: &str, expected: DVec3, tolerance: f64) {
        let (tracer, found) = (self.tracer, self.mean());
        assert!(
            found.abs_diff_eq(expected, tolerance),
            "{tracer}: {found}, not {expected}: {name}"
        );
    }

    /// Checks each pixel for which `expected` has a colour; there must be some.
    #[track_caller]
    pub fn assert_each<C: Into<Option<DVec3>>>(
        &self,
        name: &str,
        tolerance: f64,
        expected: impl Fn(u32, u32) -> C,
    ) {
        let known: Vec<_> =
            self.places().filter_map(|(x, y)| Some((x, y, expected(x, y).into()?))).collect();
        assert!(!known.is_empty(), "{name}: no pixel was checked");
        let wrong: Vec<_> = known
            .iter()
            .filter(|&&(x, y, c)| !self.color(x, y).abs_diff_eq(c, tolerance))
            .collect();
        if let Some(&&(x, y, expected)) = wrong.first() {
            panic!(
                "{}: {name}: {} of {} pixels are wrong; ({x}, {y}) is {}, not {expected}; see {}",
                self.tracer,
                wrong.len(),
                known.len(),
                self.color(x, y),
                self.keep(name).display()
            );
        }
    }

    /// The share of pixels that are more than `levels` of 255 from those of an RGBA image.
    pub fn share_apart(&self, other: &[u8], levels: u8) -> f64 {
        let own = self.film.to_rgba8();
        assert_eq!(own.len(), other.len());
        let apart =
            |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > levels);
        own.chunks(4).zip(other.chunks(4)).filter(apart).count() as f64 / (own.len() / 4) as f64
    }

    /// A complaint if over `most` of the pixels are more than one level from the other's.
    pub fn unlike(&self, name: &str, other: &Self, most: f64) -> Option<String> {
        let share = self.share_apart(&other.film.to_rgba8(), 1);
        (share > most).then(|| {
            format!(
                "{}: {name}: {:.3}% of pixels differ; see {} and {}",
                self.tracer,
                share * 100.0,
                self.keep(name).display(),
                other.keep(&format!("{name} expected")).display()
            )
        })
    }

    /// Saves the picture for whoever looks into a failure.
    pub fn keep(&self, name: &str) -> PathBuf {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let stem = format!("{test:.100} {name:.80} {}", self.tracer);
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(stem + ".png");
        self.film.save(&path).unwrap();
        path
    }
}
