use std::fs;
use std::io::Write;

use super::*;
use crate::scene::{Encoding, ToneCurve};

/// One row of pixels.
fn film(pixels: &[[f32; 4]], adjust: impl FnOnce(&mut Film)) -> Film {
    let width = pixels.len() as u32;
    let settings = ImageSettings { size: [width, 1], ..ImageSettings::default() };
    let region = Region { x: 0, y: 0, width, height: 1 };
    let mut film = Film { settings, region, pass: Pass::Color, pixels: pixels.to_vec() };
    adjust(&mut film);
    film
}

fn noise(width: u32, height: u32, transparent: bool) -> Film {
    let mut random = fastrand::Rng::with_seed(5);
    let pixels: Vec<_> = (0..width * height).map(|_| [(); 4].map(|()| random.f32())).collect();
    film(&pixels, |film| {
        film.region = Region { x: 0, y: 0, width, height };
        film.settings.size = [width, height];
        film.settings.transparent = transparent;
    })
}

#[test]
fn light_is_exposed_clamped_and_encoded() {
    let pixel = [[0.18, 0.5, 3.0, 1.0]];
    assert_eq!(film(&pixel, |_| {}).to_rgba8(), [118, 188, 255, 255]);
    let linear = |film: &mut Film| film.settings.encoding = Encoding::Linear;
    assert_eq!(film(&pixel, linear).to_rgba8(), [46, 128, 255, 255]);
    let darker = film(&pixel, |film| {
        linear(film);
        film.settings.exposure = -2.0;
    });
    assert_eq!(darker.to_rgba8(), [11, 32, 191, 255]);
    let words = film(&pixel, |_| {}).develop(BitDepth::Sixteen).all_rows();
    assert_eq!(words, [30_235_u16, 48_192, 65_535].map(u16::to_be_bytes).concat());
}

#[test]
fn a_region_is_put_back_among_black_or_clear_pixels() {
    for (transparent, empty) in [(false, [0.0, 0.0, 0.0, 1.0]), (true, [0.0; 4])] {
        let region = film(&[[1.0; 4], [0.5; 4]], |film| {
            (film.settings.size, film.settings.transparent) = ([3, 2], transparent);
            (film.region.x, film.region.y) = (1, 1);
        });
        assert_eq!(region.uncropped().pixels, [empty, empty, empty, empty, [1.0; 4], [0.5; 4]]);
    }
}

#[test]
fn a_power_comes_before_the_encoding_and_values_may_be_rounded_down() {
    let shown = |encoding, gamma, round_down| {
        film(&[[0.25, 0.5, 0.999_999_9, 1.0]], |film| {
            film.settings = ImageSettings { encoding, gamma, round_down, ..film.settings };
        })
    };
    assert_eq!(shown(Encoding::Srgb, 0.5, false).to_rgba8(), [188, 219, 255, 255]);
    assert_eq!(shown(Encoding::Srgb, 0.5, true).to_rgba8(), [187, 218, 255, 255]);
    assert_eq!(shown(Encoding::Direct, 1.0, false).to_rgba8(), [64, 128, 255, 255]);
    assert_eq!(shown(Encoding::Direct, 1.0, true).to_rgba8(), [63, 127, 255, 255]);
}

#[test]
fn a_white_edge_stays_white() {
    let edge = film(&[[0.25; 4], [0.0; 4]], |film| film.settings.transparent = true);
    assert_eq!(edge.to_rgba8(), [255, 255, 255, 64, 0, 0, 0, 0]);
}

#[test]
fn the_soft_curve_leaves_dim_colours_and_keeps_the_hue_of_bright_ones() {
    let shown = |[r, g, b]: [f32; 3]| {
        let soft = film(&[[r, g, b, 1.0]], |film| {
            film.settings.tone_curve = ToneCurve::Soft;
            film.settings.encoding = Encoding::Linear;
        });
        soft.to_rgba8()[..3].to_vec()
    };
    assert_eq!(shown([0.8, 0.4, 0.0]), [204, 102, 0]);
    // 1 - 0.04 / 0.8 = 0.95 at the peak; 1 / (1 + 0.15 * 0.45) of the colour is kept.
    assert_eq!(shown([1.4, 0.7, 0.0]), [242, 129, 15]);
    assert_eq!(shown([f32::INFINITY, 1.0, 0.0]), [255; 3]);
    let greys: Vec<_> = (70..400).map(|i| shown([i as f32 / 100.0; 3])[0]).collect();
    assert!(greys.windows(2).all(|pair| pair[0] <= pair[1] && pair[1] - pair[0] <= 3));
}

#[test]
fn passes_are_shown_by_their_own_rules() {
    let shown = |pass, pixels: &[[f32; 4]]| {
        let film = film(pixels, |film| {
            film.pass = pass;
            film.settings.exposure = 3.0;
        });
        film.develop(BitDepth::Eight).all_rows()
    };
    let grey = |value| [value, value, value, 1.0];
    let depths = shown(Pass::Depth, &[grey(2.0), grey(3.0), grey(6.0), [0.0; 4]]);
    assert_eq!(depths, [[255; 3], [140; 3], [26; 3], [0; 3]].concat());
    assert_eq!(shown(Pass::Normal, &[[0.0, -1.0, 0.0, 1.0], [0.0; 4]]), [128, 0, 128, 0, 0, 0]);
    assert_eq!(shown(Pass::Cost, &[[9e3, 1e3, 5.0, 1.0], [0.0; 4]]), [255, 255, 255, 0, 0, 0]);
    let ids: Vec<_> = (0..5000).map(|id| grey(id as f32)).collect();
    let colors = shown(Pass::ObjectId, &ids);
    assert_eq!(colors.chunks(3).collect::<std::collections::HashSet<_>>().len(), ids.len());
}

#[test]
fn a_png_holds_the_pixels_and_declares_its_colour_space() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.PNG");
    let header = || {
        let file = std::io::BufReader::new(fs::File::open(&path).unwrap());
        png::Decoder::new(file).read_info().unwrap().info().clone()
    };
    for transparent in [false, true] {
        // Large enough to be written in several bands.
        let film = noise(701, 523, transparent);
        film.save(&path).unwrap();
        let read = image::open(&path).unwrap();
        assert_eq!(read.color().has_alpha(), transparent);
        assert!(read.to_rgba8().into_raw() == film.to_rgba8());
        assert!(header().srgb.is_some());
    }
    film(&[[0.5; 4]], |film| film.settings.encoding = Encoding::Linear).save(&path).unwrap();
    assert_eq!(header().gamma().map(png::ScaledFloat::into_value), Some(1.0));
}

#[test]
fn an_exr_holds_exposed_premultiplied_light_unclamped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.exr");
    for transparent in [false, true] {
        let mut film = noise(19, 37, transparent);
        film.settings.exposure = 2.0;
        film.settings.tone_curve = ToneCurve::Soft;
        film.save(&path).unwrap();
        for (x, y, read) in image::open(&path).unwrap().to_rgba32f().enumerate_pixels() {
            let [r, g, b, a] = film.pixel(x, y);
            assert_eq!(read.0, [4.0 * r, 4.0 * g, 4.0 * b, if transparent { a } else { 1.0 }]);
        }
    }
}

#[test]
fn a_jpeg_is_close_and_refuses_alpha() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.jpg");
    let mut ramp = noise(9, 150, false);
    for (index, pixel) in ramp.pixels.iter_mut().enumerate() {
        *pixel = [0.5, 0.18 + (index / 9) as f32 / 200.0, 0.1, 1.0];
    }
    ramp.save(&path).unwrap();
    let refusal = noise(2, 2, true).save(&path).unwrap_err();
    assert_eq!(refusal.message(), "JPEG cannot be transparent");
    let read = image::open(&path).unwrap().to_rgba8();
    assert_eq!(read.dimensions(), (9, 150));
    assert!(read.iter().zip(ramp.to_rgba8()).all(|(a, b)| a.abs_diff(b) <= 3));
}

#[test]
fn an_abandoned_output_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    fs::write(&path, "earlier").unwrap();
    let mut output = Output::create(&path).unwrap();
    output.write_all(&[7; 200_000]).unwrap();
    drop(output);
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn bad_paths_are_named_for_what_they_are() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("folder.png")).unwrap();
    for (name, cause) in [
        ("folder.png", "it is a folder"),
        ("missing/a.png", "there is no folder"),
        ("a.tiff", "cannot write .tiff"),
        ("a", "no extension"),
    ] {
        let error = noise(1, 1, false).save(folder.path().join(name)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn links_devices_and_permissions_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [link, real, plain] = ["link.png", "real.png", "plain"].map(|n| folder.path().join(n));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    let film = noise(3, 3, false);

    symlink("real.png", &link).unwrap();
    fs::write(&plain, "").unwrap();
    film.save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(mode(&real), mode(&plain));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    film.save(&link).unwrap();
    assert_eq!(mode(&real), 0o640);

    film.save("/dev/null").unwrap();
    assert!(!fs::metadata("/dev/null").unwrap().is_file());
    assert!(film.save("/dev/full").unwrap_err().message().contains("No space left"));
}

#[test]
fn memory_gets_the_bytes_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let film = noise(19, 37, false);
    for name in ["a.png", "a.jpg", "a.exr"] {
        let path = folder.path().join(name);
        film.save(&path).unwrap();
        assert!(film.encode(PictureFormat::of(name).unwrap()).unwrap() == fs::read(path).unwrap());
    }
    let refusal = noise(2, 2, true).encode(PictureFormat::Jpeg).unwrap_err();
    assert!(refusal.to_string().starts_with("JPEG cannot be transparent"), "{refusal}");
}

#[test]
fn sixteen_bits_are_those_of_the_png() {
    assert_eq!(
        film(&[[0.18, 0.5, 3.0, 1.0]], |_| {}).to_rgba16(),
        [30_235, 48_192, 65_535, 65_535]
    );
    for transparent in [false, true] {
        let film = noise(7, 5, transparent);
        let png = film.develop(BitDepth::Sixteen).encode(PictureFormat::Png).unwrap();
        assert_eq!(image::load_from_memory(&png).unwrap().to_rgba16().into_raw(), film.to_rgba16());
    }
}

#[test]
fn an_animation_refuses_what_it_cannot_hold() {
    let frame = |width, transparent| Ok(noise(width, 2, transparent));
    for (format, magic) in [(AnimationFormat::Png, b"\x89PNG"), (AnimationFormat::Gif, b"GIF8")] {
        let encode = |pace, frames: Vec<_>| Animation::new(format, pace).encode(frames.into_iter());
        assert!(encode(24.0, vec![frame(3, false), frame(3, false)]).unwrap().starts_with(magic));
        for (pace, frames, cause) in [
            (24.0, vec![], "no frames"),
            (24.0, vec![frame(3, false), frame(4, false)], "frame 2 is 4x2 and opaque"),
            (24.0, vec![frame(3, false), frame(3, true)], "frame 2 is 3x2 and transparent"),
            (24.0, vec![frame(3, false), Err(crate::Error::input("its own"))], "its own"),
            (0.0, vec![frame(3, false)], "above 0"),
            (f64::NAN, vec![frame(3, false)], "above 0"),
        ] {
            let error = encode(pace, frames).unwrap_err();
            assert!(error.message().contains(cause), "{error}");
        }
    }
}

#[test]
fn a_part_keeps_any_fingerprint() {
    let folder = tempfile::tempdir().unwrap();
    let (film, fingerprint) = (noise(3, 2, false), "\"é\" \u{1f3a5}\n\0");
    for format in [PictureFormat::Png, PictureFormat::Exr] {
        let path = folder.path().join("part");
        let part = film.develop_part(format.usual_depth(), fingerprint, "cpu");
        part.write(format, Output::create(&path).unwrap()).unwrap();
        let parts = [PartFile::open(&path).unwrap()];
        assert_eq!((parts[0].fingerprint(), parts[0].region()), (fingerprint, film.region));
        assert!(merge(&parts).unwrap().encode(format).unwrap() == film.encode(format).unwrap());
    }
}

#[test]
fn films_are_compared_by_their_levels() {
    let (black, blue) = ([0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 0.5, 1.0]);
    let [a, b, short] = [&[black, black][..], &[black, blue], &[black]].map(|p| film(p, |_| {}));
    let figures = Difference::of_films(&a, &b).unwrap().figures(1.0);
    assert_eq!([figures.max_difference, figures.mean_difference], [188.0, 188.0 / 6.0]);
    assert_eq!(figures.percent_beyond_tolerance, 50.0);
    let error = Difference::of_films(&a, &short).unwrap_err();
    assert_eq!(error.message(), "the first film is 2x1, but the second is 1x1");
}
