use super::*;
use crate::formats::scenes::fixtures::mutations;

#[test]
fn a_mistake_shows_its_place_line_cause_and_remedy() {
    let error = load_text("a.toml", "[[sphere]]\n  raduis = 1\n").unwrap_err().to_string();
    let expected = "a.toml:2:3: unknown key `raduis` in `sphere`
  2 |   raduis = 1
    |   ^
  help: did you mean `radius`?";
    assert!(error.ends_with(expected), "{error}");
}

#[test]
fn each_kind_of_mistake_is_named_where_it_is() {
    let step = |step: &str| format!("[[sphere]]\ntransform = [{{ {step} }}]");
    let matrix = |numbers: &str| step(&format!("matrix = [{numbers}]"));
    let cases: &[(&str, &[&str])] = &[
        ("[camrea]", &[":1:2:", "`camera`?"]),
        ("[[lights]]", &["`light`?"]),
        ("[material.a]\ncolor = 1", &[":2:1:", "`diffuse`?"]),
        ("[material]\ndiffuse = 1", &[":2:1:", "[material.NAME]"]),
        ("[sphere]", &["[[sphere]]"]),
        ("[[camera]]", &["must be a table"]),
        ("[render]\nshadows = 'tinetd'", &[":2:11:", "`tinted`?"]),
        ("[render]\nmax_depth = 65", &[":2:13:", "from 1 to 64, not 65"]),
        ("[image]\nsamples = 0", &[":2:11:", "\"auto\" or a whole number"]),
        ("[image]\nsize = [60000, 60000]", &[":1:1:", "limit"]),
        ("[camera]\nfov = 0", &[":2:7:", "above 0 and below 180"]),
        ("[camera]\nheight = 2", &["orthographic"]),
        ("\n[camera]\nposition = [0, 0, 0]", &[":2:1:", "the same point"]),
        ("[camera]\nposition = { x = 1 }", &[":2:14:", "not a frame number"]),
        ("[[light]]", &["needs a `position` or a `direction`"]),
        ("[[light]]\ndirection = [0, 1, 0]\nradius = 1", &["`angle`"]),
        ("[[light]]\nposition = [0, 1, 0]\ncolor = '#12345'", &[":3:9:", "#rrggbb"]),
        ("[[sphere]]\nradius = -1", &[":2:10:", "above 0, not -1"]),
        ("[[sphere]]\ncenter = [0, nan, 0]", &[":2:14:", "NaN"]),
        ("[[sphere]]\nradius = inf", &[":2:10:", "finite"]),
        ("[[sphere]]\nradius = 0,5", &[":2:11:", "decimal comma"]),
        ("sphere = [{ radius = 0,5 }]", &["decimal comma"]),
        ("[[sphere]]\ncenter = [0,5, 1, 2]", &[":2:10:", "decimal comma"]),
        ("[[sphere]]\nradius\u{a0}= 1", &[":2:", "no-break"]),
        ("[[sphere]]\nmaterial = \u{201c}a\u{201d}", &[":2:", "curly quotes"]),
        ("[[sphere]]\nradius = .5", &[":2:", "a digit on each side"]),
        ("[[sphere]]\nradius = 1\nradius = 2", &[":3:1:", "duplicate"]),
        ("[material.glass]\n[[sphere]]\nmaterial = 'glas'", &[":3:12:", "`glass`?"]),
        ("[[plane]]\nnormal = [0, 0, 0]", &[":2:10:", "zero"]),
        ("[[box]]\nmin = [0, 0, 0]", &[":1:1:", "`box` needs `max`"]),
        ("\n[[box]]\nmin = [0, 2, 0]\nmax = [1, 1, 1]", &[":2:1:", "along y", "2 | [[box]]"]),
        ("[[polygon]]\nvertices = []", &["3 or more"]),
        ("[[mesh]]\nfile = 'absent.obj'", &[":2:8:", "absent.obj"]),
        ("[[mesh]]\nfile = 'a.toml'", &[":2:8:", "OBJ"]),
        ("[[mesh]]\nfile = \"C:\\models\\a.obj\"", &[":2:", "single quotes"]),
        ("[[union]]\nshapes = [{ spere = {} }]", &[":2:13:", "`sphere`?"]),
        ("[[union]]\nshapes = [{ sphere = {}, box = {} }]", &[":2:11:", "one shape"]),
        ("[[union]]\nshapes = [\n{ disc = {} }]", &[":3:", "not a solid"]),
        ("[[sphere]]\nmotion = [{ scale = -1 }]", &[":2:10:", "negative scale"]),
        (&step("scale = [1, 0, 1]"), &[":2:24:", "singular"]),
        (&step("scale = 2, translate = [1, 0, 0]"), &[":2:14:", "exactly one"]),
        (&matrix("1,0,0,5, 0,1,0,0, 0,0,1,0, 0,0,0,1"), &[":2:25:", "not affine", "column-major"]),
        (&matrix("1,0,0,0, 2,0,0,0, 0,0,1,0, 0,0,0,1"), &[":2:25:", "singular"]),
        (
            "group.a.shapes = [{ instance.group = 'b' }]\ngroup.b.shapes = [{ instance.group = 'a' }]",
            &[":2:38:", "a -> b -> a"],
        ),
    ];
    for (text, expected) in cases {
        let Err(error) = load_text("a.toml", text) else { panic!("{text} was accepted") };
        assert_says(&error, expected);
    }
}

#[test]
fn mutated_files_give_valid_frames_or_an_error_with_the_file() {
    let mut loaded = 0;
    for bytes in mutations(EVERY_KEY, 1000) {
        let outcome = open(&bytes, &LoadOptions::default()).and_then(|document| {
            document.summary()?;
            document.frame(document.frame_count().unwrap_or(1))
        });
        match outcome {
            Ok(scene) => loaded += scene.validate().map(|()| 1).unwrap(),
            Err(error) => assert_says(&error, &["a.toml"]),
        }
    }
    assert!(loaded > 20, "only {loaded} got past the reader");
}
