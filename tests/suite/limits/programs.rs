//! POV-Ray scenes, which can ask for any amount of time or memory.

use super::assert_refused;
use super::stated::{PROGRAM_BYTES, PROGRAM_BYTES_A_BYTE, PROGRAM_CALLS, PROGRAM_STEPS};

#[test]
fn an_endless_loop_is_stopped() {
    // A long comment takes its steps quickly.
    let text = format!("#while (1) #declare A = 1; //{}\n#end", "-".repeat(1000));
    assert_refused("a.pov", text, &[&format!("limit of {PROGRAM_STEPS} steps")]);
}

#[test]
fn endless_recursion_is_stopped() {
    let words = [&*format!("limit of {PROGRAM_CALLS} levels"), "included at a.pov:1:1"];
    assert_refused("a.pov", "#include \"a.pov\"", &words);
}

#[test]
fn endless_growth_is_stopped() {
    let limit = format!("limit of {} MiB, plus {PROGRAM_BYTES_A_BYTE} times", PROGRAM_BYTES >> 20);
    assert_refused(
        "a.pov",
        "#declare A = \"a\" #while (1) #declare A = concat(A, A) #end",
        &[&limit],
    );
    assert_refused(
        "a.pov",
        "#declare A = box { 0, 1 } #for (I, 0, 1e9) A A A A A A A A #end",
        &[&limit],
    );
}
