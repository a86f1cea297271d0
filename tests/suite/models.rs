//! The public models of the `expected.tsv` tables: each has the right triangles and bounds, and renders.

use std::path::{Path, PathBuf};

use whitted::scene::{Quality, Samples};
use whitted::{DeviceChoice, DeviceOptions, Document, LoadOptions, Renderer};

struct Row {
    path: PathBuf,
    triangles: u64,
    /// The lowest corner and then the highest. The table has none for point clouds.
    bounds: Option<[f64; 6]>,
}

fn data() -> PathBuf {
    std::env::var_os("WHITTED_TEST_DATA").expect("WHITTED_TEST_DATA is not set").into()
}

/// The 3MF files have a table of their own, whose figures are lib3mf's.
fn rows() -> Vec<Row> {
    [rows_in(&data(), 69), rows_in(&data().join("formats/3mf"), 7)].into_iter().flatten().collect()
}

fn rows_in(data: &Path, least: usize) -> Vec<Row> {
    let table = std::fs::read_to_string(data.join("expected.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        // Where no other reader confirmed the figures, the note has them.
        let (triangles, bounds) = match cells[8].rsplit_once(" triangles, bounds ") {
            Some((before, after)) if cells[1] == "-" => (
                before.rsplit(' ').next().unwrap(),
                after.trim_end_matches(']').split(' ').collect(),
            ),
            _ => (cells[1], cells[2..8].to_vec()),
        };
        let bounds =
            (bounds[0] != "-").then(|| std::array::from_fn(|i| bounds[i].parse().unwrap()));
        Row { path: data.join(cells[0]), triangles: triangles.parse().unwrap(), bounds }
    });
    let rows: Vec<Row> = rows.collect();
    assert!(rows.len() >= least, "the table has only {} rows", rows.len());
    rows
}

/// Checks every row before failing, so that one run shows all that is wrong.
fn check_every_row(mut check: impl FnMut(&Row) -> Result<(), Box<dyn std::error::Error>>) {
    let failure = |row: Row| Some(format!("{}: {}", row.path.display(), check(&row).err()?));
    let failures: Vec<String> = rows().into_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn every_model_has_the_expected_triangles_and_bounds() {
    check_every_row(|row| {
        let summary = Document::open(&row.path, &LoadOptions::default())?.summary()?;
        if summary.triangles != row.triangles {
            return Err(format!("{} triangles, not {}", summary.triangles, row.triangles).into());
        }
        let found = summary.bounds.ok_or("no bounds")?;
        let Some(expected) = row.bounds else {
            return if summary.points > 0 { Ok(()) } else { Err("no points".into()) };
        };
        // The table has seven digits, and was computed in `f32` in places.
        let tolerance = 1e-5 * (0..3).map(|i| expected[i + 3] - expected[i]).fold(0.0, f64::max);
        let mut pairs = found.min.into_iter().chain(found.max).zip(expected);
        if pairs.any(|(found, expected)| (found - expected).abs() > tolerance) {
            return Err(format!("{found:?}, not {expected:?}").into());
        }
        Ok(())
    });
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn a_required_beam_lattice_is_named() {
    let error = whitted::load(data().join("formats/3mf/beam_pyramid.3mf")).unwrap_err();
    assert!(error.message().contains("not supported: beam lattices"), "{error}");
}

fn every_model_shows_on(device: DeviceChoice) {
    let mut device_options = DeviceOptions::default();
    device_options.device = device;
    let mut renderer = Renderer::new(&device_options).unwrap();
    let mut options = LoadOptions::default();
    options.size = Some([48, 36]);
    options.quality = Some(Quality::Draft);
    // With no ground, only the model can cover a pixel.
    options.staging.ground = false;
    check_every_row(|row| {
        let mut scene = Document::open(&row.path, &options)?.scene()?;
        scene.image.samples = Samples::Count(2);
        scene.image.transparent = true;
        let rendering = renderer.render(&scene)?;
        let picture = rendering.film.to_rgba8();
        let is_lit = |pixel: &[u8]| pixel[3] > 0 && pixel[..3].iter().any(|&level| level > 16);
        match (picture.chunks(4).any(is_lit), rendering.stats.pixels_finished_on_cpu) {
            (false, _) => Err("the picture is blank or black".into()),
            (true, 0) => Ok(()),
            (true, count) => Err(format!("{count} pixels were finished on the CPU").into()),
        }
    });
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn every_model_renders_on_the_cpu() {
    every_model_shows_on(DeviceChoice::Cpu);
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn every_model_renders_on_the_gpu() {
    every_model_shows_on(DeviceChoice::Gpu);
}

#[test]
fn no_example_gets_a_warning() {
    for path in crate::support::project_files("assets/scenes", "toml") {
        let document = whitted::Document::open(&path, &Default::default()).unwrap();
        assert_eq!(document.warnings(), [""; 0], "{}", path.display());
    }
}
