//! Colours and materials, as a newcomer writes them.

use super::*;
use crate::scene::Material;
use crate::scene::preset::MaterialPreset;

fn material(scene: &Scene) -> Material {
    Material::clone(scene.objects[0].material.as_ref().unwrap())
}

#[test]
fn css_names_are_colours_in_any_letter_case() {
    let scene = scene("world.background = 'White'\n[[sphere]]\nmaterial.diffuse = 'teal'");
    assert_eq!(scene.world.background, [1.0; 3]);
    assert_near(material(&scene).diffuse, [0.0, 0.215_860_5, 0.215_860_5]);
    for (color, help) in [("oragne", "`orange`?"), ("ff8800", "\"#ff8800\"")] {
        let error = load_text("a.toml", format!("world.background = '{color}'")).unwrap_err();
        assert_says(&error, &[":1:20:", help]);
    }
}

#[test]
fn a_preset_serves_unless_the_file_has_that_name_and_an_override_changes_it() {
    let (ball, glass) = ("[[sphere]]\nmaterial = 'glass'\n", MaterialPreset::Glass.material());
    assert_eq!(material(&scene(ball)), glass);
    let own = scene(&format!("{ball}[material.glass]\nior = 2"));
    assert_eq!(material(&own), Material { ior: 2.0, ..Material::default() });
    let overrides = vec![("material.glass.ior".into(), "2".into())];
    let set = open(ball, &LoadOptions { overrides, ..LoadOptions::default() }).unwrap();
    assert_eq!(material(&set.scene().unwrap()), Material { ior: 2.0, ..glass });
    assert_says(
        &load_text("a.toml", "[[sphere]]\nmaterial = 'crome'").unwrap_err(),
        &["`chrome`?"],
    );
}

#[test]
fn a_key_of_the_material_on_a_shape_is_answered_with_how_to_write_it() {
    for (text, help) in [
        ("[[sphere]]\ncolor = 'red'", "material = { diffuse = \"red\" }"),
        ("[[box]]\ncolour = [1, 0.5, 0]", "material = { diffuse = [1, 0.5, 0] }"),
        ("[[union]]\nshapes = [{ sphere.roughness = 0.2 }]", "material = { roughness = 0.2 }"),
    ] {
        assert_says(&load_text("a.toml", text).unwrap_err(), &[":2:", help]);
    }
}

#[test]
fn a_colour_out_of_255_gets_a_warning_with_what_was_meant() {
    for (keys, meant) in [
        ("material.a.diffuse = [255, 128, 0]", Some("#ff8000")),
        ("sphere = [{ material.diffuse = 200 }]", Some("#c8c8c8")),
        ("material.a.pattern = { kind = 'wood', colors = [0, [9, 0, 16]] }", Some("#090010")),
        ("world.background = [135, 206, 235]", Some("#87ceeb")),
        ("material.a = { diffuse = 1.2, emission = [255, 0, 0], shininess = 200 }", None),
        ("light = [{ position = [9, 9, 9], color = [255, 200, 100] }]", None),
    ] {
        match (document(&format!("\n{keys}")).warnings(), meant) {
            ([], None) => {}
            ([only], Some(meant)) if only.contains("line 2") && only.contains(meant) => {}
            (warnings, _) => panic!("{keys}: {warnings:?}"),
        }
    }
}
