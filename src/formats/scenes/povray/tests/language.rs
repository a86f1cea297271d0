//! Directives, expressions and mistakes.

use std::fs;
use std::path::Path;

use super::super::tokenizer::KEYWORDS;
use super::{open, options};
use crate::fixtures::{assert_refused, folder_with};
use crate::formats::scenes::fixtures::open_files;
use crate::{Document, LoadOptions};

pub(super) const LANGUAGE: &str = include_str!("../../../../../tests/povray/language.pov");

#[test]
fn the_language_prints_what_povray_prints() {
    let switches = options(&[("Clock", "0.25"), ("Declare", "Given=7")]);
    let options = LoadOptions { size: Some([8, 6]), ..switches };
    let document = Document::from_bytes("a.pov", LANGUAGE, &options).unwrap();
    let expected = include_str!("../../../../../tests/povray/language.txt");
    assert_eq!(
        document.printed().lines().collect::<Vec<_>>(),
        expected.lines().collect::<Vec<_>>()
    );
}

#[test]
fn a_texture_is_declared_before_what_follows_it_runs() {
    let text = "#macro Use(Any) sphere { 0, 1 texture { Any } } #end
        #macro Make() #local Inner = texture { pigment { rgb 1 } } Use(Inner) #end
        #declare Outer = texture { pigment { rgb 1 } } #ifdef (Outer) Make() #end";
    assert_eq!(open(text).unwrap().scene().unwrap().objects.len(), 1);
}

#[test]
fn a_mistake_names_its_place_and_is_not_called_unsupported() {
    for (text, words) in [
        ("sphere { 0, 1", "1:14: expected a keyword or `}`, found the end of the file"),
        ("sphere { 0, Big }", "1:13: `Big` has not been declared"),
        ("sphear { 0, 1 } spere", "1:1: `sphear` has not been declared"),
        ("shpere { 0, 1 }", "did you mean `sphere`?"),
        ("sphere { 0, x }", "1:13: expected a number, found a vector"),
        ("sphere { 0, 1 phong 1 }", "1:15: `phong` has no meaning within `object`"),
        (
            "#declare A = \"a\" box { A, 1 }",
            "1:24: expected a number or a vector, found `A`, a string",
        ),
        ("\n #if (1) box { 0, 1 }", "2:2: this has no `#end`"),
        ("#while (0)", "1:1: this has no `#end`"),
        ("#else", "1:1: this `#else` belongs to nothing"),
        ("#declare box = 1;", "1:10: `box` is reserved"),
        ("#macro M(A) #end M(1, 2)", "1:18: the macro `M` takes 1 arguments, and is given more"),
        ("#declare A = array[2] #declare B = A[2];", "the index is 2, and the last is 1"),
        (
            "#declare A = array[2] #declare B = A[1];",
            "1:36: this element of the array has no value",
        ),
        ("#declare A = sqrt(-1);", "1:14: `sqrt` has no value for -1"),
        ("#error concat(\"no \", \"way\")", "1:1: no way"),
        ("#include \"absent.inc\"", "1:10: cannot find `absent.inc`"),
        ("camera { look_at 0 }", "1:1: the camera's `location` and `look_at` are the same"),
        ("box { 0, 1 }\nsphere { 0, 1 / 0 }", "2:1: sphere: "),
        ("mesh2 { vertex_vectors { 1, 0 } face_indices { 1, <0, 0, 1> } }", "1:51: the index is 1"),
    ] {
        let message = open(text).unwrap_err().to_string();
        assert!(message.contains(words) && !message.contains("not supported"), "{text}: {message}");
    }
}

#[test]
fn a_mistake_has_the_chain_that_led_to_it() {
    let files: [(&str, &[u8]); 3] = [
        ("main.pov", b"#include \"macros.inc\"\n  #include \"use.inc\""),
        ("macros.inc", b"#macro Inner() box { 0 } #end\n#macro Outer() Inner() #end"),
        ("use.inc", b"\n\nOuter()"),
    ];
    let message = open_files(&files, &options(&[])).unwrap_err().to_string();
    let places = ["macros.inc:1:24", "`Inner`", "macros.inc:2:16", "use.inc:3:1", "main.pov:2:3"];
    assert!(places.map(|place| message.find(place).unwrap()).is_sorted(), "{message}");
}

#[test]
fn includes_are_sought_in_libraries_then_beside_the_scene_then_within() {
    let folder = folder_with(&[
        (
            "scene/a.pov",
            b"#include \"one\" #include \"two\" #include \"empty\" #include \"glass.inc\"",
        ),
        ("scene/one", b"#debug \"beside \""),
        ("scene/two", b"#debug \"beside\""),
        ("scene/empty", b""),
        ("library/one", b"#debug \"library \""),
    ]);
    let mut options = options(&[("Library_Path", folder.path().join("library").to_str().unwrap())]);
    for (confine, printed) in [(false, "library beside"), (true, "beside beside")] {
        options.confine = confine;
        let document = Document::open(folder.path().join("scene/a.pov"), &options).unwrap();
        assert_eq!(document.printed(), printed);
        assert!(document.files().contains(&folder.path().join("scene/two")));
    }
}

#[test]
fn a_confined_scene_learns_nothing_of_other_folders() {
    let folder = folder_with(&[("in/a", b"1"), ("outside.txt", b"1")]);
    let open =
        |text: &str| Document::from_bytes(folder.path().join("in/a.pov"), text, &options(&[]));
    for name in ["../outside.txt".into(), folder.path().join("outside.txt").display().to_string()] {
        for text in [
            "#include \"@\"",
            "#fopen F \"@\" read",
            "box { 0, 1 pigment { image_map { \"@\" } } }",
        ] {
            assert_refused(open(&text.replace('@', &name)), &["confined"]);
        }
        let asked =
            open(&format!("#debug str(file_exists(\"{name}\") + 2 * file_exists(\"a\"), 0, 0)"));
        assert_eq!(asked.unwrap().printed(), "2");
    }
}

#[test]
fn what_a_scene_writes_stays_in_memory() {
    let folder = folder_with(&[("kept.inc", b"#debug \"old \"")]);
    let text = r##"#fopen F "kept.inc" append #write (F, "#debug \"more \"") #fclose F
        #fopen F "new.inc" write #write (F, "#debug \"new\"") #fclose F
        #include "kept.inc" #include "new.inc""##;
    let document = Document::from_bytes(folder.path().join("a.pov"), text, &options(&[])).unwrap();
    assert_eq!(document.printed(), "old more new");
    assert!(document.warnings()[1].contains("not supported: `new.inc` is not written"));
    assert_eq!(fs::read(folder.path().join("kept.inc")).unwrap(), b"#debug \"old \"");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

/// A word that is matched but not reserved would never be seen.
#[test]
fn every_word_that_the_evaluator_matches_is_reserved() {
    let evaluator =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("src/formats/scenes/povray/evaluator");
    let entries = [evaluator.join("blocks"), evaluator].map(|folder| fs::read_dir(folder).unwrap());
    let mut count = 0;
    for file in entries.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let source = fs::read_to_string(&file).unwrap_or_default().replace("'\"'", "");
        let pieces: Vec<&str> = source.split('"').collect();
        for pair in pieces[1..].chunks_exact(2).filter(|pair| !pair[0].contains(' ')) {
            if ["=>", "|"].iter().any(|mark| pair[1].trim_start().starts_with(mark)) {
                assert!(KEYWORDS.split(' ').any(|word| word == pair[0]), "{}", pair[0]);
                count += 1;
            }
        }
    }
    assert!(count > 250, "only {count} were found");
}
