//! The built-in constants, variables and functions that give numbers or vectors.

use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};

use glam::{DQuat, DVec3};

use super::super::sources::Lack;
use super::super::switches::{CLOCK_WORDS, Switches};
use super::Evaluator;
use super::math;
use super::stream::take_declared;
use super::value::{Array, Numbers, Value};
use crate::Result;
use crate::scene::Transform;

const DAYS_FROM_1970_TO_2000: f64 = 10_957.0;

type BuiltIn = fn(&mut Evaluator) -> Result<Numbers>;

fn lookup(word: &str) -> Option<BuiltIn> {
    Some(match word {
        "x" => |_| Ok(DVec3::X.into()),
        "y" => |_| Ok(DVec3::Y.into()),
        "z" => |_| Ok(DVec3::Z.into()),
        "t" => |_| Ok(Numbers { parts: [0.0, 0.0, 0.0, 1.0, 0.0], count: 4 }),
        "u" => |_| Ok(Numbers { count: 2, ..DVec3::X.into() }),
        "v" => |_| Ok(Numbers { count: 2, ..DVec3::Y.into() }),
        "version" => |e| Ok(e.description.version.unwrap_or(3.7).into()),
        "image_width" => |e| Ok(e.picture_side(0)),
        "image_height" => |e| Ok(e.picture_side(1)),
        "now" => |_| {
            let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
            Ok((elapsed.as_secs_f64() / 86_400.0 - DAYS_FROM_1970_TO_2000).into())
        },
        "defined" => |e| Ok(e.is_defined()?.into()),
        "seed" => |e| e.seed(),
        "rand" => |e| e.rand(),

        "vlength" => |e| e.vectors().map(|[a]| a.length().into()),
        "vnormalize" => |e| e.vectors().map(|[a]| a.normalize_or_zero().into()),
        "vdot" => |e| e.vectors().map(|[a, b]| a.dot(b).into()),
        "vcross" => |e| e.vectors().map(|[a, b]| a.cross(b).into()),
        "vrotate" => |e| {
            let [point, degrees] = e.vectors()?;
            Ok(Transform::rotate(degrees.into()).0.transform_point3(point).into())
        },
        "vaxis_rotate" => |e| {
            let [point, axis, degrees] = e.vectors()?;
            let turn = DQuat::from_scaled_axis(axis.normalize_or_zero() * degrees.x.to_radians());
            Ok((turn * point).into())
        },

        "asc" => |e| Ok(first_code(e.bracketed(Evaluator::string)?.chars()).into()),
        "strlen" => |e| Ok((e.bracketed(Evaluator::string)?.chars().count() as f64).into()),
        "val" => |e| {
            let text = e.bracketed(Evaluator::string)?;
            Ok(fast_float2::parse_partial(text.trim_start()).map_or(0.0, |found| found.0).into())
        },
        "strcmp" => |e| e.bracketed(Evaluator::string_difference),
        "file_exists" => |e| {
            let name = e.bracketed(Evaluator::file_name)?;
            Ok(e.exists(&name)?.into())
        },

        "dimensions" => |e| Ok((e.bracketed(Evaluator::named_array)?.sizes.len() as f64).into()),
        "dimension_size" => |e| {
            let (array, number) = e.bracketed(|e| Ok((e.named_array()?, e.number()?)))?;
            let size = array.sizes.get((number as usize).wrapping_sub(1));
            Ok(size.map_or(0.0, |&size| size as f64).into())
        },

        "min_extent" => |e| e.bracketed(Evaluator::extents).map(|[min, _]| min.into()),
        "max_extent" => |e| e.bracketed(Evaluator::extents).map(|[_, max]| max.into()),
        "inside" => |e| e.bracketed(Evaluator::inside),
        "trace" => |e| e.bracketed(Evaluator::trace),
        "vturbulence" => |e| Err(e.sources.refusal(Lack { feature: "vturbulence", at: e.spot })),
        _ => return None,
    })
}

fn first_code(mut characters: impl Iterator<Item = char>) -> f64 {
    characters.next().map_or(0.0, |first| u32::from(first).into())
}

impl Evaluator<'_> {
    pub(super) fn is_built_in(word: &str) -> bool {
        lookup(word).is_some()
            || math::function(word).is_some()
            || math::constant(word).is_some()
            || CLOCK_WORDS.contains(&word)
    }

    /// At a word for which [`Self::is_built_in`] holds.
    pub(super) fn built_in(&mut self, word: &str) -> Result<Numbers> {
        let at = self.spot;
        self.advance();
        if let Some(built_in) = lookup(word) {
            self.changes += u64::from(matches!(word, "rand" | "seed" | "trace" | "now"));
            return built_in(self);
        }
        let Some(function) = math::function(word) else {
            let clock = CLOCK_WORDS.iter().position(|&known| known == word);
            let number = clock.map(|index| self.switches.clock[index]).or(math::constant(word));
            return Ok(number.unwrap_or_default().into());
        };
        let arguments = self.arguments(function.takes)?;
        match (function.apply)(&arguments) {
            result if result.is_nan() && matches!(word, "sqrt" | "ln" | "log" | "pow") => {
                Err(self.sources.error(at, format!("`{word}` has no value for {}", arguments[0])))
            }
            result => Ok(result.into()),
        }
    }

    fn picture_side(&self, side: usize) -> Numbers {
        f64::from(self.switches.size.unwrap_or(Switches::USUAL_SIZE)[side]).into()
    }

    fn vectors<const N: usize>(&mut self) -> Result<[DVec3; N]> {
        self.bracketed(|e| {
            let mut vectors = [DVec3::ZERO; N];
            for vector in &mut vectors {
                *vector = e.vector_and_comma()?;
            }
            Ok(vectors)
        })
    }

    /// The number of a new stream.
    fn seed(&mut self) -> Result<Numbers> {
        let state = self.bracketed_number()? as i64 as u32;
        self.allowance.push(&mut self.random, state)?;
        Ok(((self.random.len() - 1) as f64).into())
    }

    /// A linear congruential generator, which gives the numbers that POV-Ray prints.
    fn rand(&mut self) -> Result<Numbers> {
        let stream = self.bracketed_number()?;
        let Some(state) = self.random.get_mut(stream as usize).filter(|_| stream >= 0.0) else {
            return Err(self.error("`rand` takes what `seed` has given"));
        };
        *state = state.wrapping_mul(1_812_433_253).wrapping_add(12_345);
        Ok((f64::from(*state) / f64::from(u32::MAX)).into())
    }

    fn string_difference(&mut self) -> Result<Numbers> {
        let first = self.string()?;
        self.comma()?;
        let second = self.string()?;
        let same = first.chars().zip(second.chars()).take_while(|(a, b)| a == b).count();
        Ok((first_code(first.chars().skip(same)) - first_code(second.chars().skip(same))).into())
    }

    /// With any comma after it.
    fn named_array(&mut self) -> Result<Rc<Array>> {
        let Some(array) = take_declared!(self, Array)? else { return self.expected("an array") };
        self.comma().map(|()| array)
    }
}
