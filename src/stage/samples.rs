//! A few places that stand for a model's whole surface, and its colour there.

use glam::{DVec3, DVec4, Vec2, Vec3, Vec4};

use super::triangles::{Face, area_vector, each_face};
use crate::scene::{AlphaMode, Object, Shape, Texture, Wrap};
use crate::srgb;

const SAMPLES: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub position: DVec3,
    /// A point of a cloud has none.
    pub normal: Option<DVec3>,
}

/// Spread evenly by area, and over the points of clouds and bulks.
pub(super) fn sample(objects: &[Object]) -> Vec<Sample> {
    sample_with(objects, |sample, _, _| sample)
}

/// `make` also gets the object, and the colour and coverage of its vertices and maps there.
pub(super) fn sample_with<T>(
    objects: &[Object],
    make: impl Fn(Sample, &Object, DVec4) -> T,
) -> Vec<T> {
    let mut total = 0.0;
    each_face(objects, |face| total += area_vector(face.corners).length());
    let (mut samples, mut passed) = (Vec::new(), 0.0);
    each_face(objects, |face| {
        let area = area_vector(face.corners);
        passed += area.length();
        while samples.len() as f64 + 0.5 < passed / total * SAMPLES as f64 {
            let ([a, b, c], weights) = (face.corners, spread_weights(samples.len()));
            let position = a + (b - a) * weights.y + (c - a) * weights.z;
            let sample = Sample { position, normal: area.try_normalize() };
            samples.push(make(sample, face.object, paint(&face, weights)));
        }
    });
    for object in objects {
        let Shape::Points(cloud) = &object.shape else { continue };
        let step = (cloud.positions.len() * objects.len() / SAMPLES).max(1);
        samples.extend(cloud.points().enumerate().step_by(step).map(|(index, point)| {
            let position = object.transform.0.transform_point3(point);
            let color = cloud.colors.get(index).map_or(Vec3::ONE, |&color| color.into());
            make(Sample { position, normal: None }, object, color.extend(1.0).as_dvec4())
        }));
    }
    for object in objects {
        let Shape::Bulk(bulk) = &object.shape else { continue };
        let step = (bulk.points.len() * objects.len() / SAMPLES).max(1);
        samples.extend(bulk.points.iter().enumerate().step_by(step).map(|(index, &point)| {
            let position = object.transform.apply(point).into();
            let color = bulk.colors.get(index).map_or(Vec3::ONE, |&color| color.into());
            make(Sample { position, normal: None }, object, color.extend(1.0).as_dvec4())
        }));
    }
    samples
}

/// The weights of a triangle's corners at the `n`th of places that cover it evenly.
pub(super) fn spread_weights(n: usize) -> DVec3 {
    // Steps by the powers of the plastic number cover a square evenly.
    let [u, v] = [0.754_877_666, 0.569_840_291].map(|r| (r * n as f64 + 0.3) % 1.0);
    DVec3::new(1.0 - u.sqrt(), u.sqrt() * (1.0 - v), u.sqrt() * v)
}

/// What multiplies the diffuse colour at a place on a face, and the coverage there.
pub(super) fn paint(face: &Face, weights: DVec3) -> DVec4 {
    let (mut color, mut uv) = (Vec4::ZERO, Vec2::ZERO);
    for (vertex, weight) in face.vertices.into_iter().zip(weights.as_vec3().to_array()) {
        color += face.mesh.colors.get(vertex as usize).map_or(Vec4::ONE, |&c| c.into()) * weight;
        uv += face.mesh.uvs.get(vertex as usize).map_or(Vec2::ZERO, |&uv| uv.into()) * weight;
    }
    let Some(material) = &face.object.material else { return color.with_w(1.0).as_dvec4() };
    let look_up = |map: &Option<Texture>| map.as_ref().map_or([u8::MAX; 4], |map| texel(map, uv));
    let [r, g, b, a] = look_up(&material.maps.diffuse);
    let light = Vec3::from([r, g, b].map(|level| srgb::LIGHTS[usize::from(level)]));
    let color = (color * light.extend(f32::from(a) / 255.0)).as_dvec4();
    let opacity = material.opacity * f64::from(look_up(&material.maps.opacity)[0]) / 255.0;
    color.with_w(match material.alpha_mode {
        AlphaMode::Opaque => opacity,
        AlphaMode::Blend => opacity * color.w,
        AlphaMode::Mask(cutoff) => f64::from(opacity * color.w >= cutoff),
    })
}

/// The nearest one, unfiltered.
fn texel(texture: &Texture, uv: Vec2) -> [u8; 4] {
    let [x, y] = [0, 1].map(|axis| {
        let at = DVec3::from(texture.uv_transform[axis]).dot(uv.as_dvec2().extend(1.0));
        let within = match texture.wrap[axis] {
            Wrap::Repeat => at.rem_euclid(1.0),
            Wrap::Clamp => at,
            Wrap::Mirror => 1.0 - (at.rem_euclid(2.0) - 1.0).abs(),
        };
        let side = texture.image.size[axis] as usize;
        ((within * side as f64) as usize).min(side - 1)
    });
    texture.image.texels[y * texture.image.size[0] as usize + x]
}
