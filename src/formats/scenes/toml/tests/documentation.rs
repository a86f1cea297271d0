//! The reader, the JSON Schema and the manual say the same.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::*;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn parse(text: &str) -> Value {
    toml::from_str(text).unwrap()
}

/// Checks a value against the keywords of JSON Schema that ours uses, and refuses any other.
fn conforms(value: &Value, schema: &Value, whole: &Value) -> bool {
    let fits = |value: &Value, schema: &Value| conforms(value, schema, whole);
    let entries = || value.as_object().into_iter().flatten();
    let is_frame = |key: &str| key.parse::<u32>().is_ok_and(|frame| frame > 0);
    let Some(rules) = schema.as_object() else { return schema == true };
    rules.iter().all(|(keyword, rule)| {
        let list = || rule.as_array().map_or(std::slice::from_ref(rule), Vec::as_slice).iter();
        let holds = |found: Option<f64>, test: fn(&f64, &f64) -> bool| {
            found.is_none_or(|found| test(&found, &rule.as_f64().unwrap()))
        };
        let items = value.as_array().map(|items| items.len() as f64);
        let keys = value.as_object().map(|keys| keys.len() as f64);
        match keyword.as_str() {
            "$schema" | "title" | "description" | "definitions" => true,
            "$ref" => fits(value, whole.pointer(&rule.as_str().unwrap()[1..]).unwrap()),
            "allOf" => list().all(|option| fits(value, option)),
            "anyOf" => list().any(|option| fits(value, option)),
            "oneOf" => list().filter(|option| fits(value, option)).count() == 1,
            "enum" => list().any(|option| option == value),
            "const" => rule == value,
            "type" => list().any(|name| has_type(value, name.as_str().unwrap())),
            "minimum" => holds(value.as_f64(), f64::ge),
            "maximum" => holds(value.as_f64(), f64::le),
            "exclusiveMinimum" => holds(value.as_f64(), f64::gt),
            "exclusiveMaximum" => holds(value.as_f64(), f64::lt),
            "minItems" => holds(items, f64::ge),
            "maxItems" => holds(items, f64::le),
            "minProperties" => holds(keys, f64::ge),
            "maxProperties" => holds(keys, f64::le),
            "pattern" => value.as_str().is_none_or(|hex| hex.len() == 7 && hex.starts_with('#')),
            "items" => value.as_array().into_iter().flatten().all(|item| fits(item, rule)),
            "required" => keys.is_none() || list().all(|key| entries().any(|(k, _)| k == key)),
            "properties" => entries().all(|(k, v)| rule.get(k).is_none_or(|rule| fits(v, rule))),
            "patternProperties" => {
                entries().all(|(key, v)| !is_frame(key) || fits(v, &rule["^[1-9][0-9]*$"]))
            }
            "additionalProperties" => entries().all(|(key, value)| {
                let keyframe = is_frame(key) && rules.contains_key("patternProperties");
                keyframe || schema["properties"].get(key).is_some() || fits(value, rule)
            }),
            other => panic!("this test does not know the keyword {other}"),
        }
    })
}

fn has_type(value: &Value, name: &str) -> bool {
    match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || name == "integer" && !number.is_f64(),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    }
}

/// The JSON pointer of every value.
fn pointers(value: &Value, at: &str, all: &mut Vec<String>) {
    let by_key = value.as_object().into_iter().flatten().map(|(key, v)| (key.clone(), v));
    let by_index = value.as_array().into_iter().flatten().enumerate();
    for (step, inner) in by_key.chain(by_index.map(|(index, v)| (index.to_string(), v))) {
        let at = format!("{at}/{step}");
        pointers(inner, &at, all);
        all.push(at);
    }
}

fn schema_keys() -> BTreeSet<String> {
    let mut all = Vec::new();
    pointers(&super::super::schema(), "", &mut all);
    let keys = all.iter().filter_map(|pointer| Some(pointer.rsplit_once("/properties/")?.1));
    keys.filter(|key| !key.contains('/')).map(String::from).collect()
}

#[test]
fn the_schema_and_the_reader_agree_on_every_change_of_one_value() {
    use super::super::{read::Read, shapes::File, source::Source};
    let reads = |value: &Value| {
        let text = toml::to_string(value).unwrap().into_bytes();
        let text = crate::formats::common::text::Text::decode(Path::new("a.toml"), text).ok();
        let source = Source { path: "a.toml".into(), text, overrides: Vec::new() };
        File::read(&source.parse(&mut Default::default()).unwrap(), "").is_ok()
    };
    let schema = super::super::schema();
    let Value::Object(tables) = parse(EVERY_KEY) else { panic!("not a table") };
    let changes = [json!(-0.5), json!(3), json!(200), json!("x"), json!(true), json!([1, 1, 1])];
    let changes = changes.into_iter().chain([json!({}), json!({ "x": 1 }), json!({ "2": 0.5 })]);
    let changes: Vec<Value> = changes.collect();
    for (key, table) in tables {
        let file = json!({ key: table });
        assert!(reads(&file) && conforms(&file, &schema, &schema), "{file}");
        let mut all = Vec::new();
        pointers(&file, "", &mut all);
        // No schema can say that a matrix is affine.
        for pointer in all.iter().filter(|pointer| !pointer.contains("/matrix/")) {
            for change in &changes {
                let mut file = file.clone();
                *file.pointer_mut(pointer).unwrap() = change.clone();
                assert_eq!(reads(&file), conforms(&file, &schema, &schema), "{pointer} = {change}");
            }
        }
    }
}

#[test]
fn every_key_is_tested_and_in_the_manual() {
    let pages = ["docs/scene-file.md", "docs/animation.md"];
    let manual = pages.map(|page| std::fs::read_to_string(root().join(page)).unwrap()).concat();
    let mut tested = Vec::new();
    pointers(&parse(EVERY_KEY), "", &mut tested);
    let keys = schema_keys();
    assert!(keys.len() > 100);
    for key in keys {
        assert!(manual.contains(&format!("`{key}`")), "`{key}` is not in the manual");
        // These cannot stand beside `sky` or `bounces`, so they have tests of their own.
        let apart = ["environment", "rotation", "backdrop", "max_walls"].contains(&key.as_str());
        let is_tested = tested.iter().any(|pointer| pointer.ends_with(&format!("/{key}")));
        assert!(apart || is_tested, "`{key}` is not in every_key.toml");
    }
}

/// Puts our small model or image in place of each file that an example names.
fn with_stand_ins(example: &str) -> String {
    let stand_in = |piece| match Path::new(piece).extension().and_then(|e| e.to_str()) {
        Some("obj" | "stl" | "ply" | "gltf" | "glb") => "part.obj",
        Some("png" | "jpg" | "hdr" | "exr") => "image.png",
        _ => piece,
    };
    example.split('"').map(stand_in).collect::<Vec<_>>().join("\"")
}

#[test]
fn every_example_in_the_manual_loads_and_fits_the_schema() {
    let schema = super::super::schema();
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.is_file() && path.extension().is_some_and(|e| e == "md");
    let mut count = 0;
    for page in docs.chain([root().join("README.md")]).filter(is_page) {
        let text = std::fs::read_to_string(&page).unwrap().replace('\r', "");
        let blocks = text.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.filter(|block| !block.starts_with("[dependencies]")) {
            let loaded = open(with_stand_ins(example), &LoadOptions::default())
                .and_then(|document| document.frame(document.frame_count().unwrap_or(1)));
            let about = format!("{}:\n{example}", page.display());
            loaded.unwrap_or_else(|error| panic!("{about}\n{error}"));
            assert!(conforms(&parse(example), &schema, &schema), "{about}");
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} examples were found");
}
