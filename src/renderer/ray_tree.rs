//! The rays of one pixel, recorded as the reference tracer follows them.

use std::fmt;

use glam::DVec3;
use serde::Serialize;

use crate::cpu::{self, Ending, LightReport, Observer, Ray, RayKind, Surface};
use crate::scene::{Color, Samples, Vector};
use crate::world::{Cache, World};
use crate::{Bvh, Error, Pass, RayCounts, Result, Scene};

/// The rays through the centre of one pixel. It displays as an indented listing, and serialises
/// as the JSON of `whitted trace`.
#[derive(Clone, Debug, Serialize)]
pub struct RayTree {
    pixel: [u32; 2],
    color: Color,
    alpha: f64,
    root: TracedRay,
}

#[derive(Clone, Debug, Serialize)]
struct TracedRay {
    kind: RayKind,
    depth: u32,
    origin: Vector,
    direction: Vector,
    weight: Color,
    /// What the ray sees, before its weight.
    color: Color,
    /// More than one if it passes through cut-outs.
    hits: Vec<TracedHit>,
    end: End,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
enum End {
    Background,
    /// At a surface that neither reflects nor transmits.
    Absorbed,
    /// It goes on in the rays that its hit spawned.
    Spawned,
    MaxDepth,
    MinWeight,
}

#[derive(Clone, Debug, Serialize)]
struct TracedHit {
    object: u32,
    shape: &'static str,
    source: Option<Declaration>,
    distance: f64,
    point: Vector,
    normal: Vector,
    leaving: bool,
    coverage: f64,
    lights: Vec<TracedLight>,
    rays: Vec<TracedRay>,
    withheld: Vec<WithheldRay>,
}

#[derive(Clone, Debug, Serialize)]
struct Declaration {
    file: String,
    line: u32,
    column: u32,
}

#[derive(Clone, Debug, Serialize)]
struct TracedLight {
    /// Counted from 1.
    light: usize,
    visibility: Option<Color>,
    term: Color,
}

#[derive(Clone, Debug, Serialize)]
struct WithheldRay {
    kind: RayKind,
    weight: Color,
    why: Ending,
}

impl RayTree {
    /// Traces the ray through the centre of a pixel, as a render with one sample does.
    ///
    /// # Errors
    /// If the scene is not valid, or the pixel is not in its picture.
    pub fn new(scene: &Scene, pixel: [u32; 2]) -> Result<Self> {
        scene.validate()?;
        let ([x, y], [width, height]) = (pixel, scene.image.size);
        if x >= width || y >= height {
            return Err(Error::input(format!(
                "the pixel {x},{y} is not in the {width}x{height} picture"
            )));
        }
        let mut scene = scene.clone();
        scene.image.samples = Samples::Count(1);
        let world = World::new(&scene, Bvh::default(), Pass::Color, &mut Cache::default())?;
        let mut recorder = Recorder { world: &world, open: Vec::new(), root: None };
        let [.., alpha] = cpu::trace_sample(
            &world,
            &cpu::Sample::new(&world, pixel, 0),
            &mut RayCounts::default(),
            &mut cpu::Memo::default(),
            &mut recorder,
        );
        let root = recorder.root.expect("the tracer ends every ray that it begins");
        Ok(Self { pixel, color: root.color, alpha: alpha.into(), root })
    }
}

struct Recorder<'a> {
    world: &'a World,
    /// The rays from the eye to the one being traced.
    open: Vec<TracedRay>,
    root: Option<TracedRay>,
}

impl Recorder<'_> {
    fn end_as(&mut self, end: End) {
        if let Some(ray) = self.open.last_mut() {
            ray.end = end;
        }
    }

    fn hit(&mut self) -> Option<&mut TracedHit> {
        self.open.last_mut()?.hits.last_mut()
    }
}

impl Observer for Recorder<'_> {
    fn ray_began(&mut self, kind: RayKind, ray: &Ray) {
        self.end_as(End::Spawned);
        self.open.push(TracedRay {
            kind,
            depth: ray.depth,
            origin: self.world.space.to_scene(ray.start.point).into(),
            direction: ray.direction.into(),
            weight: ray.weight.into(),
            color: [0.0; 3],
            hits: Vec::new(),
            end: End::Absorbed,
        });
    }

    fn surface_met(&mut self, surface: &Surface, normal: DVec3, coverage: f64) {
        let Some(ray) = self.open.last_mut() else { return };
        let point = self.world.space.to_scene(surface.point);
        ray.end = End::Absorbed;
        ray.hits.push(TracedHit {
            object: surface.part.object,
            shape: surface.part.shape,
            source: surface.part.place.as_ref().map(|place| Declaration {
                file: place.file.display().to_string(),
                line: place.line,
                column: place.column,
            }),
            distance: point.distance(ray.origin.into()),
            point: point.into(),
            normal: normal.into(),
            leaving: surface.leaving,
            coverage,
            lights: Vec::new(),
            rays: Vec::new(),
            withheld: Vec::new(),
        });
    }

    fn light_added(&mut self, LightReport { index, visibility, term }: LightReport) {
        if let Some(hit) = self.hit() {
            let visibility = visibility.map(Into::into);
            hit.lights.push(TracedLight { light: index + 1, visibility, term: term.into() });
        }
    }

    fn ray_withheld(&mut self, kind: RayKind, weight: DVec3, why: Ending) {
        let Some(hit) = self.hit() else { return };
        hit.withheld.push(WithheldRay { kind, weight: weight.into(), why });
        match why {
            _ if !hit.rays.is_empty() => {}
            Ending::MaxDepth => self.end_as(End::MaxDepth),
            Ending::MinWeight => self.end_as(End::MinWeight),
            Ending::TotalInternalReflection => {}
        }
    }

    fn ray_escaped(&mut self) {
        self.end_as(End::Background);
    }

    fn ray_ended(&mut self, color: DVec3) {
        let Some(ray) = self.open.pop() else { return };
        let ray = TracedRay { color: color.into(), ..ray };
        match self.hit() {
            Some(parent) => parent.rays.push(ray),
            None => self.root = Some(ray),
        }
    }
}

/// Three numbers, to four decimals or, if small, four digits.
struct Triple([f64; 3]);

impl fmt::Display for Triple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let largest = DVec3::from(self.0).abs().max_element();
        let decimals = (3.0 - largest.log10().floor()).clamp(4.0, 9.0) as usize;
        let [x, y, z] = self.0.map(|value| {
            let text = format!("{value:.decimals$}");
            let text = text.trim_end_matches('0').trim_end_matches('.');
            if text == "-0" { "0" } else { text }.to_owned()
        });
        write!(f, "({x}, {y}, {z})")
    }
}

impl fmt::Display for RayTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.pixel;
        write!(f, "pixel {x},{y}: linear colour {}, alpha {:.4}", Triple(self.color), self.alpha)?;
        self.root.list(f, "\n")
    }
}

fn name(kind: RayKind) -> &'static str {
    match kind {
        RayKind::Eye => "eye",
        RayKind::Reflection => "reflected",
        RayKind::Refraction => "refracted",
        RayKind::Bounce => "bounced",
        RayKind::Coat => "coat-reflected",
        RayKind::Through => "translucent",
    }
}

impl TracedRay {
    /// `line` starts a new line at this ray's indentation.
    fn list(&self, f: &mut fmt::Formatter<'_>, line: &str) -> fmt::Result {
        let (weight, color) = (Triple(self.weight), Triple(self.color));
        write!(
            f,
            "{line}{} ray, depth {}, weight {weight}, sees {color}",
            name(self.kind),
            self.depth
        )?;
        let line = format!("{line}  ");
        write!(f, "{line}from {} along {}", Triple(self.origin), Triple(self.direction))?;
        self.hits.iter().try_for_each(|hit| hit.list(f, &line))?;
        match self.end {
            End::Background => write!(f, "{line}ends in the background"),
            End::Absorbed => write!(f, "{line}ends: the surface neither reflects nor transmits"),
            End::Spawned | End::MaxDepth | End::MinWeight => Ok(()),
        }
    }
}

impl TracedHit {
    fn list(&self, f: &mut fmt::Formatter<'_>, line: &str) -> fmt::Result {
        let verb = if self.leaving { "hits the back of" } else { "hits" };
        write!(f, "{line}{verb} {} (object {}", self.shape, self.object)?;
        if let Some(Declaration { file, line, column }) = &self.source {
            write!(f, ", {file}:{line}:{column}")?;
        }
        write!(f, ") at {}, normal {}", Triple(self.point), Triple(self.normal))?;
        if self.coverage < 1.0 {
            write!(f, ", opacity {:.4}", self.coverage)?;
        }
        for TracedLight { light, visibility, term } in &self.lights {
            match *visibility {
                Some(seen) => write!(
                    f,
                    "{line}light {light}: visibility {}, adds {}",
                    Triple(seen),
                    Triple(*term)
                )?,
                None => write!(
                    f,
                    "{line}light {light}: does not reach: the surface faces away, or is outside its cone or range"
                )?,
            }
        }
        self.rays.iter().try_for_each(|ray| ray.list(f, line))?;
        self.withheld.iter().try_for_each(|&WithheldRay { kind, weight, why }| {
            write!(f, "{line}no {} ray: ", name(kind))?;
            match why {
                Ending::MaxDepth => write!(f, "the depth limit is reached"),
                Ending::MinWeight => write!(f, "its weight {} is below min_weight", Triple(weight)),
                Ending::TotalInternalReflection => write!(f, "total internal reflection"),
            }
        })
    }
}
