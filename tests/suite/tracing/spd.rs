//! Ray counts of the Standard Procedural Databases, against Embree's.

use crate::support::*;

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn ray_counts_are_within_half_a_percent_of_embrees() {
    let folder = test_data().join("spd");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert_eq!(rows.len(), 7);
    let mut complaints = Vec::new();
    for row in rows {
        let name = row[0];
        let mut scene = load(folder.join(format!("{name}.nff")), [513, 513]);
        (scene.render.max_depth, scene.render.min_weight) = (5, 0.0);
        let expected: Vec<u64> = row[5..9].iter().map(|cell| cell.parse().unwrap()).collect();
        for Picture { tracer, stats, .. } in both(&scene) {
            let rays = stats.rays;
            let found = [rays.eye_hit, rays.reflection, rays.refraction, rays.shadow];
            println!("{name} {tracer} {found:?}");
            if found.iter().zip(&expected).any(|(&a, &b)| a.abs_diff(b) * 200 > b) {
                complaints.push(format!("{tracer}: {name}: {found:?}, not {expected:?}"));
            }
        }
    }
    assert_none(complaints);
}
