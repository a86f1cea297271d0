//! The streams are the arrays that these tests spell out, packed by meshoptimizer's encoder.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::*;

const VERSION_0: &str = "\
    oFVVVVUAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAAgACAAIAA\
    VVVVVRAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQIA\
    AAAAAAAAAH8AAAAAh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4fAAAAA+WoAAAAE\
    ZkZmRmZGZkZkZmRmZGZkZkZmRmZGZkbAAAAA/38AAAAAV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dX\
    V1dXV1dXV1dXV1fAAAAAl1UAAAAXVXVdAwMDVdVdVQMD1V1XVQMDA8AAAACaAAAAAB8AAAAAP7/AQD+/wEA/v8BAP7/A\
    QD+/wEA/v8BAP7/AQD+/wMAAAABACgAAAABoEUk8K6UCeBBpwbSjInUAAAAAAYAAAAABQAAAAAAAAAAAAAAAAAAAAAAA\
    AAAAAAAAAAAAAAAAAAAAAAABAAAAAGDqAAAAAA==";
const VERSION_1: &str = "\
    oaUAigAAAAAAAQIBAQICAQECAgEBAgIBAQICAQECAgEBAgIBAQICAQECAgEBAgIBAQICAQECAgEBAgIBAQICAQECAgEB\
    AgJVVVVVECQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJAkCQJ\
    AlUAAAD+/3h4eHh4eHh4eHh4eHh4eP//eHh4eHh4eHh4eHh4eHh4eP//eHh4eHh4eHh4eHh4eHh4eAEABn8AAAAFVVVV\
    VVVVVVVVVVVVVVVVVVVVVVVVVVUBAP9VAAAA/v9XV1dXV1dXV1dXV1dXV1f//1dXV1dXV1dXV1dXV1dXV1f//1dXV1dX\
    V1dXV1dXV1dXV1cBAGhqAAAAKqqqqqqqqqqqqqqqAQCZFQAAAP7/BxsjDx8TKxc3CzM/LwM7//8nJzsDLz8zCzcXKxMf\
    DyMbAQAHr6qqAgAAAAEAAAAAAAAAAAAAAAAAAQAAAABg6gAAAAAAATI=";
const TRIANGLES: &str = "\
    4fAQ/vAW/xIWARUAFQDAEBUAFAAUAMAQFAAUABQA/v4QQXMA/4gO2LcIAAB2h1ZneKmGZYlomAFpAAA=";
const SEQUENCE: &str = "\
    0RQEoR8EBQ7dsw4AAAAA";

fn view(mode: &str, count: usize, byte_stride: usize) -> Meshopt {
    Meshopt { mode: mode.into(), count, byte_stride, ..Meshopt::default() }
}

fn words(stream: &str, view: &Meshopt) -> Vec<u32> {
    let bytes = decode(&BASE64_STANDARD.decode(stream).unwrap(), view).unwrap();
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

/// Two blocks, whose three channels suit the three kinds of difference.
#[test]
fn attributes_of_both_versions() {
    let element = |i: u32| {
        [
            i >> 3 | u32::from(i.is_multiple_of(5)) << 8,
            if i < 48 { (i * 700) | (60_000 - i * 300) << 16 } else { 7 },
            if i < 32 { (i * i * 7 % 64) << 13 } else { 0 },
        ]
    };
    let expected: Vec<u32> = (0..260).flat_map(element).collect();
    assert_eq!(words(VERSION_0, &view("ATTRIBUTES", 260, 12)), expected);
    assert_eq!(words(VERSION_1, &view("ATTRIBUTES", 260, 12)), expected);
}

#[test]
fn triangles_keep_their_order_and_winding() {
    let mut expected = vec![0, 1, 2, 2, 1, 3, 0, 3, 4, 5, 6, 7, 7, 6, 1];
    for a in (0..3).flat_map(|y| (0..4).map(move |x| y * 5 + x)) {
        expected.extend([a, a + 1, a + 5, a + 5, a + 1, a + 6]);
    }
    expected.extend([900, 70_000, 20, 0, 1, 2, 2, 1, 3]);
    let found = words(TRIANGLES, &view("TRIANGLES", expected.len(), 4));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.chunks(3).zip(expected.chunks(3)) {
        assert!(expected.repeat(2).windows(3).any(|turned| turned == found), "{found:?}");
    }
}

#[test]
fn a_sequence_of_indices() {
    assert_eq!(words(SEQUENCE, &view("INDICES", 7, 4)), [5, 6, 1000, 7, 1001, 3, 60_000]);
}

#[test]
fn filters_give_back_what_was_encoded() {
    let filtered = |filter: &str, input: &[u8]| {
        let mut bytes = input.to_vec();
        filters::apply(filter, &mut bytes, input.len()).unwrap();
        bytes
    };
    let assert_shorts = |bytes: Vec<u8>, expected: [f64; 4]| {
        for (&short, expected) in bytes.as_chunks().0.iter().zip(expected) {
            assert!((f64::from(i16::from_le_bytes(short)) / 32_767.0 - expected).abs() < 1e-3);
        }
    };
    assert_eq!(filtered("OCTAHEDRAL", &[127, 73, 127, 127]), [76, 0, 154, 127]);
    let normal = filtered("OCTAHEDRAL", &[197, 253, 202, 2, 255, 7, 1, 128]);
    assert_shorts(normal, [-0.48, 0.6, 0.64, -1.0]);
    assert_shorts(filtered("QUATERNION", &[89, 250, 167, 5, 33, 1, 253, 7]), [0.1, 0.7, -0.5, 0.5]);
    let floats = [1.5f32, -1024.0].map(f32::to_le_bytes).concat();
    assert_eq!(filtered("EXPONENTIAL", &[12, 0, 0, 253, 0, 224, 255, 253]), floats);
    assert_eq!(filtered("COLOR", &[128, 102, 231, 204]), [255, 103, 51, 152]);
}

#[test]
fn damaged_streams_never_panic_or_give_a_wrong_length() {
    let mut random = fastrand::Rng::with_seed(1);
    let filtered =
        |filter: &str| Meshopt { filter: Some(filter.into()), ..view("ATTRIBUTES", 260, 12) };
    for (stream, view) in [
        (VERSION_0, filtered("NONE")),
        (VERSION_1, filtered("EXPONENTIAL")),
        (TRIANGLES, view("TRIANGLES", 96, 2)),
        (SEQUENCE, view("INDICES", 7, 2)),
    ] {
        let whole = BASE64_STANDARD.decode(stream).unwrap();
        for at in 0..whole.len() {
            assert!(decode(&whole[..at], &view).is_err());
            let mut damaged = whole.clone();
            damaged[at] = random.u8(..);
            let length = view.count * view.byte_stride;
            assert!(decode(&damaged, &view).ok().is_none_or(|bytes| bytes.len() == length));
        }
    }
}
