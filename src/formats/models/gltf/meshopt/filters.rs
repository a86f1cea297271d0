//! Compact forms of normals, rotations, floats and colours, expanded in place.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::Vec3;

use super::Decoded;

pub(super) fn apply(filter: &str, bytes: &mut [u8], stride: usize) -> Decoded<()> {
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4 | 8) => map_quadruples(bytes, stride, octahedral),
        ("QUATERNION", 8) => map_quadruples(bytes, stride, quaternion),
        ("COLOR", 4 | 8) => map_quadruples(bytes, stride, color),
        ("EXPONENTIAL", _) => {
            for word in bytes.as_chunks_mut::<4>().0 {
                let bits = i32::from_le_bytes(*word);
                *word = ((f64::from(bits << 8 >> 8) * 2f64.powi(bits >> 24)) as f32).to_le_bytes();
            }
        }
        _ => return Err("its filter is unknown, or does not suit its stride"),
    }
    Ok(())
}

/// `filter` gets an element's four signed components and their largest unsigned value.
fn map_quadruples(bytes: &mut [u8], stride: usize, filter: fn([i32; 4], i32) -> [f32; 4]) {
    let size = stride / 4;
    for element in bytes.chunks_exact_mut(stride) {
        let input = std::array::from_fn(|i| match size {
            1 => element[i].cast_signed().into(),
            _ => i16::from_le_bytes([element[2 * i], element[2 * i + 1]]).into(),
        });
        let output = filter(input, (1 << (8 * size)) - 1);
        for (component, value) in element.chunks_exact_mut(size).zip(output) {
            component.copy_from_slice(&(value.round() as i32).to_le_bytes()[..size]);
        }
    }
}

fn octahedral([x, y, one, w]: [i32; 4], largest: i32) -> [f32; 4] {
    let [x, y] = [x, y].map(|value| value as f32 / one as f32);
    let z = 1.0 - x.abs() - y.abs();
    let unfold = |value: f32| value - z.min(0.0).copysign(value);
    let unit = Vec3::new(unfold(x), unfold(y), z).normalize_or_zero();
    (unit * (largest / 2) as f32).extend(w as f32).into()
}

fn quaternion([x, y, z, last]: [i32; 4], largest: i32) -> [f32; 4] {
    let stored = Vec3::new(x as f32, y as f32, z as f32) * FRAC_1_SQRT_2 / (last | 3) as f32;
    let omitted = (1.0 - stored.length_squared()).max(0.0).sqrt();
    let mut output = [omitted, stored.x, stored.y, stored.z].map(|v| v * (largest / 2) as f32);
    output.rotate_right((last & 3) as usize);
    output
}

fn color([luma, orange, green, alpha]: [i32; 4], largest: i32) -> [f32; 4] {
    let (luma, alpha) = (luma & largest, alpha & largest);
    // The highest set bit of alpha marks the precision of all four.
    let one = (2 << (alpha | 1).ilog2()) - 1;
    let alpha = (alpha << 1 & one) | (alpha & 1);
    [luma + orange - green, luma + green, luma - orange - green, alpha]
        .map(|value| value as f32 * (largest as f32 / one as f32))
}
