//! Scenes that would run for ever, or use up memory or the stack.

use super::language::LANGUAGE;
use super::{open, open_with, options};
use crate::Document;
use crate::fixtures::assert_refused;
use crate::formats::scenes::fixtures::mutations;

const FEW_STEPS: &[(&str, &str)] = &[("Step_Limit", "100000")];

#[test]
fn what_never_ends_meets_the_limit_on_steps() {
    for text in [
        "#while (1) #declare A = 1; #end",
        "#for (I, 0, 1) #declare I = 0; #end",
        "#macro M(N) #if (N) M(N - 1) M(N - 1) #end #end M(60)",
        "#declare F = function { sum(I, 0, 1e30, I) } #declare A = F(0, 0, 0);",
        "#while (1) #declare A = file_exists(\"none\"); #end",
        "polygon { 2000 #for (I, 1, 2000) <sin(I), cos(I)> #end }",
    ] {
        assert_refused(open_with(text, FEW_STEPS), &["a.pov:1:", "limit of 100000 steps"]);
    }
}

#[test]
fn a_loop_that_changes_nothing_is_refused_at_once() {
    let forgetful = "#declare I = 0; #while (I < 9) sphere { I, 1 } #end";
    assert_refused(open(forgetful), &["a.pov:1:17: this loop changes nothing"]);
    open("#declare R = seed(1); #while (rand(R) < 0.9) #end").unwrap();
}

#[test]
fn what_is_huge_is_refused_before_room_is_made() {
    for text in [
        "#declare A = array[1e9]",
        "#declare A = array[1e9][1e9][1e9][1e9]",
        "mesh2 { vertex_vectors { 1e12, 0 } }",
        "sphere_sweep { linear_spline 1e300 }",
    ] {
        assert_refused(open(text), &["a.pov:1:", "past the limit of 1024 MiB"]);
    }
    let doubling = "#declare A = box { 0, 1 } #for (I, 1, 100) #declare A = union { A A } #end A";
    assert_refused(open(doubling), &["limit of 8388608 shapes"]);
}

#[test]
fn nothing_nests_without_end() {
    let again = |first: &str, next: &str| {
        format!("#declare A = {first} #while (1) #declare A = {next} #end")
    };
    for text in [
        format!("#declare A = {}", "(".repeat(9999)),
        format!("#declare A = {}", "<".repeat(9999)),
        format!("#declare A = {}", "rgb ".repeat(9999)),
        format!("#declare A = ({}", "1 ? 1 : ".repeat(9999)),
        format!("#declare A = function {{ {}", "-".repeat(9999)),
        format!("#declare A = {}", "concat(".repeat(9999)),
        "#declare A = ".repeat(9999),
        "union { ".repeat(9999),
        format!("box {{ 0, 1 {}", "texture { checker ".repeat(9999)),
        format!("box {{ 0, 1 pigment {{ {}", "bozo pigment_map { [0 ".repeat(9999)),
        "#macro M() M() #end M()".into(),
        "#macro M(A) #declare B = M(A); #end M(1)".into(),
        "#fopen F \"self\" write #write (F, \"#include \\\"self\\\"\") #include \"self\"".into(),
        again("box { 0, 1 }", "union { A }"),
        again("box { 0, 1 }", "box { 0, 1 clipped_by { A } }"),
        again("box { 0, 1 }", "light_source { 0, 1 looks_like { A } }"),
        again("1;", "array[1] { A }"),
        again("function { 1 }", "function { A(x, y, z) }"),
        again("pigment { rgb 1 }", "pigment { checker pigment { A } }"),
    ] {
        assert_refused(open(&text), &["past the limit of", "levels"]);
    }
    assert_eq!(open(&format!("#debug str({}1, 0, 0)", "-".repeat(9999))).unwrap().printed(), "-1");
}

#[test]
fn damaged_scenes_are_read_or_refused() {
    let features = include_str!("../../../../../tests/povray/features.txt").replace("\r\n", "\n");
    let mut scenes = features.split("\n== ").skip(1).map(|scene| scene.split_once('\n').unwrap().1);
    let common = scenes.next().unwrap();
    let language = mutations(LANGUAGE, 100);
    let damaged =
        scenes.flat_map(|scene| mutations(scene, 10).map(|own| [common.as_bytes(), &own].concat()));
    for bytes in damaged.chain(language) {
        if let Err(error) = Document::from_bytes("a.pov", bytes, &options(FEW_STEPS)) {
            assert!(error.file().is_some(), "{error}");
        }
    }
}
