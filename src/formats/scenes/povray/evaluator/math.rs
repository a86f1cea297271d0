//! The arithmetic that expressions and user functions share.

use std::f64::consts::PI;

/// The parts of a number, a vector or a colour.
pub(super) type Parts = [f64; 5];

/// Gives one of them, or a blend.
pub(super) type Pick = fn(&Parts) -> f64;

/// Numbers this close are equal.
pub(super) const TOLERANCE: f64 = 1e-10;

pub(super) fn is_true(number: f64) -> bool {
    number.abs() > TOLERANCE
}

/// The operator that a mark stands for. Comparisons and logic give 1 or 0.
pub(super) fn operate(mark: char, a: f64, b: f64) -> f64 {
    let are_equal = || a == b || !is_true(a - b);
    match mark {
        '+' => a + b,
        '-' => a - b,
        '*' => a * b,
        '/' => a / b,
        '<' => (a < b).into(),
        '>' => (a > b).into(),
        '≤' => (a < b || are_equal()).into(),
        '≥' => (a > b || are_equal()).into(),
        '=' => are_equal().into(),
        '≠' => (!are_equal()).into(),
        '&' => (is_true(a) && is_true(b)).into(),
        _ => (is_true(a) || is_true(b)).into(),
    }
}

pub(super) fn constant(word: &str) -> Option<f64> {
    match word {
        "pi" => Some(PI),
        "true" | "yes" | "on" => Some(1.0),
        "false" | "no" | "off" => Some(0.0),
        _ => None,
    }
}

/// What picks the part that a word after a dot names, and how many parts that takes.
pub(super) fn part(word: &str) -> Option<(Pick, u8)> {
    Some(match word {
        "x" | "u" | "red" => (|parts| parts[0], 1),
        "y" | "v" | "green" => (|parts| parts[1], 2),
        "z" | "blue" => (|parts| parts[2], 3),
        "t" | "filter" => (|parts| parts[3], 4),
        "transmit" => (|parts| parts[4], 5),
        "gray" | "grey" => (|[r, g, b, ..]| 0.297 * r + 0.589 * g + 0.114 * b, 3),
        "hf" => (|[r, g, ..]| (r + g / 255.0) * 0.996_093, 3),
        _ => return None,
    })
}

/// A built-in function of numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Math {
    /// The fewest arguments and the most.
    pub takes: [usize; 2],
    pub apply: fn(&[f64]) -> f64,
}

pub(super) fn function(word: &str) -> Option<Math> {
    let one = |apply| Math { takes: [1, 1], apply };
    let two = |apply| Math { takes: [2, 2], apply };
    let many = |apply| Math { takes: [1, usize::MAX], apply };
    Some(match word {
        "abs" => one(|a| a[0].abs()),
        "acos" => one(|a| a[0].clamp(-1.0, 1.0).acos()),
        "acosh" => one(|a| a[0].acosh()),
        "asin" => one(|a| a[0].clamp(-1.0, 1.0).asin()),
        "asinh" => one(|a| a[0].asinh()),
        "atan" => one(|a| a[0].atan()),
        "atanh" => one(|a| a[0].atanh()),
        "ceil" => one(|a| a[0].ceil()),
        "cos" => one(|a| a[0].cos()),
        "cosh" => one(|a| a[0].cosh()),
        "degrees" => one(|a| a[0] / PI * 180.0),
        "exp" => one(|a| a[0].exp()),
        "floor" => one(|a| a[0].floor()),
        "int" => one(|a| a[0].trunc()),
        "ln" => one(|a| a[0].ln()),
        "log" => one(|a| a[0].log10()),
        "radians" => one(|a| a[0] * PI / 180.0),
        "sin" => one(|a| a[0].sin()),
        "sinh" => one(|a| a[0].sinh()),
        "sqrt" => one(|a| a[0].sqrt()),
        "tan" => one(|a| a[0].tan()),
        "tanh" => one(|a| a[0].tanh()),
        "atan2" => two(|a| a[0].atan2(a[1])),
        "div" => two(|a| (a[0] / a[1]).trunc()),
        "mod" => two(|a| a[0] % a[1]),
        "pow" => two(|a| a[0].powf(a[1])),
        "max" => many(|a| a.iter().copied().fold(f64::MIN, f64::max)),
        "min" => many(|a| a.iter().copied().fold(f64::MAX, f64::min)),
        "bitwise_and" => many(|a| a.iter().fold(-1, |bits, &each| bits & each as i32).into()),
        "bitwise_or" => many(|a| a.iter().fold(0, |bits, &each| bits | each as i32).into()),
        "bitwise_xor" => many(|a| a.iter().fold(0, |bits, &each| bits ^ each as i32).into()),
        "select" => Math { takes: [3, 4], apply: select },
        _ => return None,
    })
}

fn select(arguments: &[f64]) -> f64 {
    match arguments[0] {
        ..0.0 => arguments[1],
        0.0 => arguments[2],
        _ => arguments[arguments.len() - 1],
    }
}
