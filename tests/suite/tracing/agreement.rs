//! The shader against the reference, on whole pictures.

use std::sync::Arc;

use whitted::scene::Material;

use crate::support::*;

#[test]
fn the_tracers_agree_on_every_example() {
    assert_none(project_files("assets/scenes", "toml").into_iter().filter_map(|path| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        disagreement(&name, &both(&load(path, [192, 108])))
    }));
}

#[test]
fn the_tracers_agree_on_random_scenes() {
    assert_none((0..24).filter_map(|seed| {
        disagreement(&format!("seed {seed}"), &both(&random::still_life(seed, [80, 60])))
    }));
}

#[test]
fn the_comparison_catches_a_small_shading_error() {
    let errors: [fn(&mut Material); 3] = [
        |material| material.diffuse = material.diffuse.map(|kd| kd * 1.03),
        |material| material.shininess *= 1.2,
        |material| material.ior *= 1.01,
    ];
    let right = random::still_life(0, [80, 60]);
    for (number, error) in errors.into_iter().enumerate() {
        let mut wrong = right.clone();
        let materials = wrong.objects.iter_mut().filter_map(|object| object.material.as_mut());
        materials.for_each(|material| error(Arc::make_mut(material)));
        let ([cpu, _], [_, gpu]) = (both(&right), both(&wrong));
        assert!(disagreement("planted", &[cpu, gpu]).is_some(), "error {number} went unseen");
    }
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn the_tracers_agree_on_the_textured_models() {
    let table = std::fs::read_to_string(test_data().join("expected.tsv")).unwrap();
    let names = table.lines().filter_map(|row| row.split('\t').next());
    let textured = ["spot", "duck", "damaged-helmet", "flight-helmet", "attenuation-test"];
    let is_textured =
        |name: &&str| textured.iter().any(|t| name.starts_with(&format!("models/{t}")));
    let names: Vec<&str> = names.filter(is_textured).collect();
    assert!(names.len() >= textured.len());
    assert_none(
        names.into_iter().filter_map(|name| {
            disagreement(name, &both(&load(test_data().join(name), [160, 120])))
        }),
    );
}
