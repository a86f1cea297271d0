//! The way up, where a file tells it and its format does not.

use crate::scene::Object;
use crate::scene::extent::bounds_of;

/// Words in the headers of programs that always write Z up.
const Z_UP_EXPORTERS: [&str; 8] = [
    "from tinkercad",
    "openscad obj exporter",
    "created by freecad",
    "freecadweb org",
    "freecad org",
    "pix4d",
    // Medical images: the third axis points to the head.
    "space lps",
    "space ras",
];
/// Blender turns OBJ to Y up, and leaves PLY as it is.
const Z_UP_IN_PLY: [&str; 2] = ["created by blender", "created in blender"];

/// Whether the comments that begin a file say that Z is up, or name a program for which it is.
pub(super) fn comments_say_z<'a>(comments: impl Iterator<Item = &'a str>, is_ply: bool) -> bool {
    let words = words_of(comments);
    let has = |phrase: &str| words.contains(&format!(" {phrase} "));
    let by_exporter =
        Z_UP_EXPORTERS.into_iter().any(has) || (is_ply && Z_UP_IN_PLY.into_iter().any(has));
    !state(&words, "y") && (state(&words, "z") || by_exporter)
}

pub(super) fn comments_say_y<'a>(comments: impl Iterator<Item = &'a str>) -> bool {
    let words = words_of(comments);
    state(&words, "y") && !state(&words, "z")
}

/// Whether the words say that this axis is up.
fn state(words: &str, axis: &str) -> bool {
    let forms = [" ? up ", " ? is up ", " up ? ", " up axis ? "];
    forms.iter().any(|form| words.contains(&form.replace('?', axis)))
}

/// In lower case, each between spaces.
fn words_of<'a>(comments: impl Iterator<Item = &'a str>) -> String {
    let mut words = String::from(" ");
    // What is in quotes is the name of a file, which may be anything.
    let unquoted = comments.flat_map(|line| line.split(['\'', '"']).step_by(2));
    for word in unquoted.flat_map(|text| text.split(|c: char| !c.is_alphanumeric())) {
        if !word.is_empty() {
            words.extend([&word.to_lowercase(), " "]);
        }
    }
    words
}

/// Whether X and Y are the eastings and northings of a map, and Z is a height.
pub(super) fn lie_on_a_map(objects: &[Object]) -> bool {
    /// Above any mountain, in metres, and below the coordinates of most places on a grid.
    const FAR: f64 = 10_000.0;
    /// The same in feet.
    const HIGHEST: f64 = 30_000.0;
    let bounds = bounds_of(objects);
    let (middle, size) = (bounds.center().abs(), bounds.size());
    let is_far = |axis: usize| middle[axis] > FAR.max(2.0 * size[axis]).max(5.0 * middle.z);
    is_far(0) && is_far(1) && middle.z < HIGHEST
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Shape;

    #[test]
    fn comments_tell_the_axis_only_when_they_are_plain() {
        for (comment, is_ply, z_up) in [
            ("# Object Export From Tinkercad Server 2015", false, true),
            ("# 3D Slicer output. SPACE=LPS", false, true),
            ("# Up axis: +Z", false, true),
            ("comment Z-up", true, true),
            ("comment Created by Blender 2.93", true, true),
            ("# Created by Blender 2.93", false, false),
            ("# Blender v2.78 OBJ File: 'z_up from tinkercad.blend'", false, false),
            ("# turned from Z-up to Y-up", false, false),
            ("# jazz upright", false, false),
        ] {
            assert_eq!(comments_say_z([comment].into_iter(), is_ply), z_up, "{comment}");
        }
    }

    #[test]
    fn a_map_is_far_from_zero_along_x_and_y_alone() {
        let at = |[x, y, z]: [f64; 3]| {
            let corners = [[x, y, z], [x + 90.0, y, z], [x, y + 90.0, z + 9.0]];
            lie_on_a_map(&[Object::new(Shape::triangle(corners))])
        };
        assert!(at([5e5, 4.1e6, 200.0]) && at([-3e4, 1.2e5, -40.0]));
        for elsewhere in
            [[0.0; 3], [5e5, 200.0, -4.1e6], [4e6, 3e6, 4e6], [5e5, 0.0, 0.0], [2e4; 3]]
        {
            assert!(!at(elsewhere), "{elsewhere:?}");
        }
    }
}
